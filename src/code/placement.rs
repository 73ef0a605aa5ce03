//! Moves message bits to and from the data positions, a word at a time.

use crate::bits::{Bits, leading_ones};

/// A profile, with what it takes to scatter and gather a word at a time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Placement {
    mask: Bits,
    networks: [Network; 16],
}

impl Placement {
    pub(crate) const EMPTY: Self = Self {
        mask: Bits::ZERO,
        networks: [Network::new(0, 0); 16],
    };

    pub(crate) const fn assign(&mut self, profile: &[u8]) {
        self.mask = Bits::ZERO;
        let mut index = 0;
        while index < profile.len() {
            self.mask.toggle(index * 8, (profile[index] as u64) << 56);
            index += 1;
        }
        let (mut index, mut start) = (0, 0);
        while index < self.networks.len() {
            self.networks[index] = Network::new(self.mask.word(index), start);
            start += self.mask.word(index).count_ones() as usize;
            index += 1;
        }
    }

    #[inline(always)]
    pub(crate) fn scatter(&self, bits: &mut Bits, n: usize) {
        // Backwards, so that no message bit is overwritten before it is read.
        for (index, network) in self.networks.iter().enumerate().take(n.div_ceil(64)).rev() {
            let packed = if index == 0 {
                bits.word(0)
            } else {
                bits.window(network.start)
            };
            *bits.word_mut(index) = network.scatter(packed) & self.mask.word(index);
        }
    }

    #[inline]
    pub(crate) fn gather(&self, bits: &mut Bits, n: usize) {
        for (index, network) in self.networks.iter().enumerate().take(n.div_ceil(64)) {
            let word = core::mem::take(bits.word_mut(index)) & self.mask.word(index);
            bits.toggle(network.start, network.gather(word));
        }
    }
}

/// Six masked shifts that pack a word's data bits at its front: a bit with z frozen positions
/// before it moves by 2^s in stage s for each bit s of z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Network {
    movers: [u64; 6],
    /// The index in the message of this word's first data bit.
    start: usize,
}

impl Network {
    const fn new(mask: u64, start: usize) -> Self {
        let mut movers = [0; 6];
        let mut rest = mask;
        while rest != 0 {
            let position = rest.leading_zeros() as usize;
            rest ^= 1 << 63 >> position;
            let distance = (!mask & leading_ones(position)).count_ones() as usize;
            let mut stage = 0;
            while stage < 6 {
                let moved = distance % (1 << stage);
                movers[stage] |= (distance as u64 >> stage & 1) << 63 >> (position - moved);
                stage += 1;
            }
        }
        Self { movers, start }
    }

    #[inline]
    fn gather(&self, mut word: u64) -> u64 {
        for (stage, movers) in self.movers.iter().enumerate() {
            let moving = word & movers;
            word = word ^ moving | moving << (1 << stage);
        }
        word
    }

    /// Leaves stray bits in the frozen positions.
    #[inline]
    fn scatter(&self, mut word: u64) -> u64 {
        for (stage, movers) in self.movers.iter().enumerate().rev() {
            word ^= (word ^ word >> (1 << stage)) & movers;
        }
        word
    }
}

#[cfg(test)]
mod tests {
    use rand_core::RngCore;

    use super::*;
    use crate::code::positions::{gather_serially, scatter_serially};

    #[test]
    fn the_network_and_the_serial_loops_agree() {
        let mut random = rand_pcg::Pcg64Mcg::new(1);
        for round in 0..3000 {
            let (a, b) = (random.next_u64(), random.next_u64());
            let mask = [a, a & b, a | b, !0, 0][round % 5];
            let (network, word) = (Network::new(mask, 0), random.next_u64());
            let mut bits = Bits::ZERO;
            *bits.word_mut(0) = word;
            scatter_serially(
                &mut bits,
                mask.count_ones() as usize,
                mask.to_be_bytes().into_iter(),
            );
            assert_eq!(network.scatter(word) & mask, bits.word(0));

            *bits.word_mut(0) = word;
            gather_serially(&mut bits, mask.to_be_bytes().into_iter());
            assert_eq!(network.gather(word & mask), bits.word(0));
        }
    }
}
