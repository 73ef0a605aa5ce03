//! The order and the whitening of an interleaved frame. Both are a wire format, which
//! `docs/formats.md` specifies, so they never change.

use core::hint::select_unpredictable;
use core::num::NonZero;

use crate::bits::MAX_BITS;
use crate::target::{apply, inlined};

/// What is added to the codeword: the sequence w_i = w_(i-9) + w_(i-11), from 11001010100. That
/// start is balanced at every block length, and no common radio whitens with this polynomial, so
/// none undoes it.
pub(crate) static WHITENING: [u8; MAX_BITS / 8] = {
    let (mut bytes, mut register, mut index) = ([0; MAX_BITS / 8], 0b110_0101_0100_u32, 0);
    while index < MAX_BITS {
        bytes[index / 8] = bytes[index / 8] << 1 | (register >> 10 & 1) as u8;
        register = register << 1 | (register >> 10 ^ register >> 8) & 1;
        index += 1;
    }
    bytes
};

/// Sends bit 2^t - 1 of the plain frame, modulo a prime, for t = 1, 2, .., and passes over the
/// values that lie beyond the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interleaver {
    modulus: NonZero<u16>,
}

impl Interleaver {
    /// Takes the least modulus above `sent_bits` whose every non-zero residue is a power of two.
    pub(crate) const fn new(sent_bits: usize) -> Self {
        let mut modulus = NonZero::<u16>::MIN.saturating_add(sent_bits.next_multiple_of(2) as u16);
        loop {
            let (mut power, mut period) = (2, 1);
            while power != 1 {
                power *= 2;
                if power >= modulus.get() {
                    power -= modulus.get();
                }
                period += 1;
            }
            if period == modulus.get() - 1 {
                return Self { modulus };
            }
            modulus = modulus.saturating_add(2);
        }
    }

    /// A walk whose places are counted from `first`.
    #[inline(always)]
    pub(crate) const fn walk(self, first: usize) -> Walk {
        let modulus = self.modulus.get() as usize;
        Walk {
            place: first,
            increment: core::hint::black_box(1usize.wrapping_sub(first)),
            end: first + modulus,
            modulus,
        }
    }
}

/// The places in the plain frame, in the order that they are sent.
pub(crate) struct Walk {
    place: usize,
    increment: usize,
    end: usize,
    modulus: usize,
}

#[apply(inlined)]
impl Walk {
    /// The next place, which may lie beyond the frame.
    pub(crate) fn step(&mut self) -> usize {
        let doubled = (2 * self.place).wrapping_add(self.increment);
        // As a branch, this would be mispredicted on every other bit.
        self.place = select_unpredictable(
            doubled >= self.end,
            doubled.wrapping_sub(self.modulus),
            doubled,
        );
        self.place
    }

    /// The next place up to `last`. The walk comes back to its first, so this ends.
    pub(crate) fn next_up_to(&mut self, last: usize) -> usize {
        while self.step() > last {}
        self.place
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sent_length_has_a_permutation() {
        for sent_bits in 5..=2 * MAX_BITS {
            let (mut walk, mut seen) = (Interleaver::new(sent_bits).walk(0), [false; 2 * MAX_BITS]);
            for _ in 0..sent_bits {
                let place = walk.next_up_to(sent_bits - 1);
                assert!(!core::mem::replace(&mut seen[place], true), "{sent_bits}");
            }
        }
    }
}
