//! How a body is cut into blocks, and where each of their bits is sent.

use super::block::Block;
use super::message::CRC_BITS;
use super::rate::Format;

/// The fewest blocks that hold a message, in at most two neighbouring sizes.
#[derive(Clone, Copy)]
pub(in crate::link) struct Layout {
    /// These come first.
    large: &'static Block,
    large_count: u8,
    small: &'static Block,
    small_count: u8,
}

impl Layout {
    pub(in crate::link) const fn new(format: &Format, payload_bytes: u8) -> Self {
        let bits = 8 * payload_bytes as usize + CRC_BITS;
        let mut count = 1;
        if !matches!(format.blocks, [.., largest] if bits <= largest.data_bits()) {
            while count * format.most_shared_bits < bits {
                count += 1;
            }
        }
        // Every format has blocks, but the compiler cannot know that.
        let (mut small, mut large, mut rest) = (&Block::NONE, &Block::NONE, format.blocks);
        while count * large.data_bits() < bits
            && let [next, later @ ..] = rest
        {
            (small, large, rest) = (large, next, later);
        }
        let mut large_count = 1;
        while large_count < count
            && large_count * large.data_bits() + (count - large_count) * small.data_bits() < bits
        {
            large_count += 1;
        }
        Self {
            large,
            large_count: large_count as u8,
            small,
            small_count: (count - large_count) as u8,
        }
    }

    pub(in crate::link) const fn count(&self) -> usize {
        self.large_count as usize + self.small_count as usize
    }

    pub(in crate::link) const fn block(&self, index: usize) -> Option<&'static Block> {
        if index < self.large_count as usize {
            Some(self.large)
        } else if index < self.count() {
            Some(self.small)
        } else {
            None
        }
    }

    pub(in crate::link) const fn body_bytes(&self) -> usize {
        self.large_count as usize * self.large.sent_bytes()
            + self.small_count as usize * self.small.sent_bytes()
    }

    pub(in crate::link) const fn data_bits(&self) -> usize {
        self.large_count as usize * self.large.data_bits()
            + self.small_count as usize * self.small.data_bits()
    }
}

/// Primes, about a fifth apart, whose every non-zero residue is a power of two.
const MODULI: [u16; 22] = [
    53, 67, 83, 101, 131, 163, 197, 269, 347, 419, 509, 613, 757, 941, 1171, 1427, 1733, 2083,
    2531, 3067, 3691, 4099,
];

/// The place in the body of each bit of each block in turn: 2^t - 1 modulo a prime, for t = 1, 2, ..,
/// without the values beyond the body. So every block is spread over all of it.
#[derive(Clone, Copy)]
pub(in crate::link) struct Places {
    place: usize,
    modulus: usize,
    body_bits: usize,
}

impl Places {
    pub(in crate::link) fn new(body_bits: usize) -> Self {
        let mut moduli = MODULI.iter().map(|&modulus| usize::from(modulus));
        Self {
            place: 0,
            modulus: moduli.find(|&modulus| modulus > body_bits).unwrap_or(1),
            body_bits,
        }
    }

    /// The walk comes back to place 0, so this ends.
    #[inline(always)]
    pub(in crate::link) fn next(&mut self) -> usize {
        loop {
            let doubled = 2 * self.place + 1;
            self.place = doubled.min(doubled.wrapping_sub(self.modulus));
            if self.place < self.body_bits {
                return self.place;
            }
        }
    }
}
