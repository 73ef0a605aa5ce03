//! The order and the whitening of an interleaved frame. Both are a wire format, which
//! `docs/formats.md` specifies, so they never change.

use core::hint::select_unpredictable;
use core::num::NonZero;

use crate::bits::MAX_BITS;
use crate::target::{SMALL_CORE, apply, inlined};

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

    /// The walk over a frame of `sent_bits`.
    #[inline(always)]
    pub(crate) const fn walk(self, sent_bits: usize) -> Walk {
        Walk {
            place: 0,
            sent_bits,
            modulus: self.modulus.get() as usize,
        }
    }
}

/// The places in the plain frame, in the order that they are sent.
pub(crate) struct Walk {
    place: usize,
    sent_bits: usize,
    modulus: usize,
}

#[apply(inlined)]
impl Walk {
    /// The next place. The walk comes back to its first, so this ends.
    pub(crate) fn step(&mut self) -> usize {
        loop {
            let doubled = self.place.wrapping_mul(2).wrapping_add(1);
            let reduced = doubled.wrapping_sub(self.modulus);
            if SMALL_CORE {
                // Half of the places need only the first test, which is also the bounds check.
                if doubled < self.sent_bits {
                    self.place = doubled;
                    return doubled;
                }
                if reduced < self.sent_bits {
                    self.place = reduced;
                    return reduced;
                }
                self.place = doubled.min(reduced);
            } else {
                // As a branch, this would be mispredicted on every other bit.
                self.place = select_unpredictable(doubled < self.modulus, doubled, reduced);
                if self.place < self.sent_bits {
                    return self.place;
                }
            }
        }
    }
}

/// The walk's first places as a table, which a large core reads several times faster than it walks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Places([u16; if SMALL_CORE { 0 } else { MAX_BITS }]);

impl Places {
    pub(crate) const EMPTY: Self = Self([0; _]);

    pub(crate) const fn assign(&mut self, order: Option<Interleaver>, sent_bits: usize) {
        *self = Self::EMPTY;
        let Some(Interleaver { modulus }) = order else {
            return;
        };
        let (mut place, mut filled) = (0, 0);
        while filled < sent_bits && filled < self.0.len() {
            place = (2 * place + 1) % modulus.get();
            if (place as usize) < sent_bits {
                self.0[filled] = place;
                filled += 1;
            }
        }
    }

    /// None on a small core, or if the table is too short.
    #[inline(always)]
    pub(crate) fn first(&self, count: usize) -> Option<&[u16]> {
        self.0.get(..count).filter(|_| !SMALL_CORE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sent_length_has_a_permutation() {
        for sent_bits in 5..=2 * MAX_BITS {
            let (mut walk, mut seen) = (
                Interleaver::new(sent_bits).walk(sent_bits),
                [false; 2 * MAX_BITS],
            );
            for _ in 0..sent_bits {
                let place = walk.step();
                assert!(!core::mem::replace(&mut seen[place], true), "{sent_bits}");
            }
        }
    }
}
