//! Moves message bits to and from the positions that a mask selects.

use crate::bits::{Bits, leading_ones};

/// A profile, with what it takes to scatter and gather a word at a time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Placement {
    pub(crate) mask: Bits,
    /// Left out on small cores, where the table costs more flash than the time is worth.
    #[cfg(vector_unit)]
    networks: [Network; 16],
}

impl Placement {
    pub(crate) const EMPTY: Self = Self {
        mask: Bits::ZERO,
        #[cfg(vector_unit)]
        networks: [Network::new(0, 0); 16],
    };

    pub(crate) const fn assign(&mut self, profile: &[u8]) {
        self.mask = Bits::ZERO;
        let mut index = 0;
        while index < profile.len() {
            self.mask.toggle(index * 8, (profile[index] as u64) << 56);
            index += 1;
        }
        #[cfg(vector_unit)]
        {
            let (mut index, mut start) = (0, 0);
            while index < self.networks.len() {
                self.networks[index] = Network::new(self.mask.word(index), start);
                start += self.mask.word(index).count_ones() as usize;
                index += 1;
            }
        }
    }

    /// Spreads the first K of `bits` over the data positions, and clears the frozen ones.
    #[inline(always)]
    pub(crate) fn scatter(&self, bits: &mut Bits, n: usize) {
        // Backwards, so that no message bit is overwritten before it is read.
        #[cfg(vector_unit)]
        for (index, network) in self.networks.iter().enumerate().take(n.div_ceil(64)).rev() {
            let packed = if index == 0 {
                bits.word(0)
            } else {
                bits.window(network.start)
            };
            *bits.word_mut(index) = network.scatter(packed) & self.mask.word(index);
        }
        #[cfg(not(vector_unit))]
        scatter_serially(bits, n, &self.mask);
    }

    /// Packs the data positions of `bits` into its first K bits.
    #[inline]
    pub(crate) fn gather(&self, bits: &mut Bits, n: usize) {
        #[cfg(vector_unit)]
        for (index, network) in self.networks.iter().enumerate().take(n.div_ceil(64)) {
            let word = core::mem::take(bits.word_mut(index)) & self.mask.word(index);
            bits.toggle(network.start, network.gather(word));
        }
        #[cfg(not(vector_unit))]
        gather_serially(bits, n, |index| self.mask.byte(index));
    }
}

/// Packs the positions that `mask_byte` selects into the first bits, and clears the others.
pub(crate) fn gather_serially(bits: &mut Bits, n: usize, mask_byte: impl Fn(usize) -> u8) {
    let mut start = 0;
    for index in 0..n.div_ceil(64) {
        let mut word = core::mem::take(bits.word_mut(index));
        let (mut packed, mut count) = (0u64, 0);
        for byte in index * 8..index * 8 + 8 {
            word = word.rotate_left(8);
            let (mut mask, mut value) = (u32::from(mask_byte(byte)) << 24, (word as u32) << 24);
            while mask != 0 {
                if mask >> 31 == 1 {
                    packed = packed << 1 | u64::from(value >> 31);
                    count += 1;
                }
                (mask, value) = (mask << 1, value << 1);
            }
        }
        bits.toggle(
            start,
            packed.rotate_right(count as u32) & leading_ones(count),
        );
        start += count;
    }
}

#[cfg(any(test, not(vector_unit)))]
fn scatter_serially(bits: &mut Bits, n: usize, masks: &Bits) {
    for index in (0..n.div_ceil(64)).rev() {
        let start = (0..index)
            .map(|earlier| masks.word(earlier).count_ones() as usize)
            .sum();
        let (mut packed, mut mask, mut word) = (bits.window(start), masks.word(index), 0);
        for _ in 0..64 {
            word <<= 1;
            if mask >> 63 == 1 {
                word |= packed >> 63;
                packed <<= 1;
            }
            mask <<= 1;
        }
        *bits.word_mut(index) = word;
    }
}

/// Six masked shifts that pack a word's data bits at its front: a bit with z frozen positions
/// before it moves by 2^s in stage s for each bit s of z.
#[cfg(vector_unit)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Network {
    movers: [u64; 6],
    /// The index in the message of this word's first data bit.
    start: usize,
}

#[cfg(vector_unit)]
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

#[cfg(all(test, vector_unit))]
mod tests {
    use rand_core::RngCore;

    use super::*;

    #[test]
    fn the_network_and_the_serial_loops_agree() {
        let mut random = rand_pcg::Pcg64Mcg::new(1);
        for round in 0..3000 {
            let (a, b) = (random.next_u64(), random.next_u64());
            let mask = [a, a & b, a | b, !0, 0][round % 5];
            let (network, word) = (Network::new(mask, 0), random.next_u64());
            let (mut bits, mut masks) = (Bits::ZERO, Bits::ZERO);
            (*bits.word_mut(0), *masks.word_mut(0)) = (word, mask);
            scatter_serially(&mut bits, 64, &masks);
            assert_eq!(network.scatter(word) & mask, bits.word(0));

            *bits.word_mut(0) = word;
            gather_serially(&mut bits, 64, |index| mask.to_be_bytes()[index]);
            assert_eq!(network.gather(word & mask), bits.word(0));
        }
    }
}
