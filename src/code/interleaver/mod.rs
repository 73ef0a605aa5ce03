//! The order and the whitening of an interleaved frame. Both are a wire format, which
//! `docs/formats.md` specifies, so they never change.

mod permute;
mod stored;

use crate::bits::{Bits, MAX_BITS};
use crate::lanes;
use crate::target::SMALL_CORE;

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
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interleaver {
    modulus: u16,
    sent_bits: u16,
    /// Reached through the code, so that an image with no interleaved one links none of them.
    routines: &'static permute::Routines,
}

impl PartialEq for Interleaver {
    fn eq(&self, other: &Self) -> bool {
        self.sent_bits == other.sent_bits
    }
}

impl Eq for Interleaver {}

impl Interleaver {
    /// Takes the least modulus above `sent_bits` whose every non-zero residue is a power of two.
    pub(crate) const fn new(sent_bits: usize) -> Self {
        let mut modulus = sent_bits.next_multiple_of(2) as u16 + 1;
        loop {
            let (mut power, mut period) = (2, 1);
            while power != 1 {
                power *= 2;
                if power >= modulus {
                    power -= modulus;
                }
                period += 1;
            }
            if period == modulus - 1 {
                let (sent_bits, routines) = (sent_bits as u16, &permute::ROUTINES);
                return Self {
                    modulus,
                    sent_bits,
                    routines,
                };
            }
            modulus += 2;
        }
    }

    pub(crate) const fn walk(self) -> Walk {
        Walk {
            place: 0,
            sent_bits: self.sent_bits as usize,
            modulus: self.modulus as usize,
        }
    }

    #[inline(always)]
    pub(crate) fn whitening(self) -> &'static [u8] {
        self.routines.whitening
    }

    /// Writes the bits of the `plain` frame in the order that they are sent. It spoils `plain`.
    #[inline(always)]
    pub(crate) fn gather(self, places: &Places, plain: &mut Bits, frame: &mut [u8]) {
        (self.routines.gather)(self.walk(), self.table(places), plain, frame);
    }

    /// Puts each of `llrs` in its place.
    #[inline(always)]
    pub(crate) fn scatter(self, places: &Places, llrs: &[i8], lanes: &mut [i16]) -> Option<()> {
        (self.routines.scatter)(self.walk(), self.table(places), llrs, lanes)
    }

    #[inline(always)]
    fn table(self, built: &Places) -> &[u16] {
        if SMALL_CORE {
            self.routines.stored
        } else {
            &built.0
        }
    }

    /// Writes the walk's places, as far as they and the table go.
    const fn places<const N: usize>(self, table: &mut [u16; N]) {
        let (mut place, mut filled) = (0, 0);
        while filled < self.sent_bits as usize && filled < N {
            place = 2 * place + 1;
            if place >= self.modulus {
                place -= self.modulus;
            }
            if place < self.sent_bits {
                table[filled] = place;
                filled += 1;
            }
        }
    }
}

/// The places in the plain frame, in the order that they are sent.
pub(crate) struct Walk {
    place: usize,
    sent_bits: usize,
    modulus: usize,
}

impl Walk {
    /// The next place. The walk comes back to its first, so this ends.
    #[inline(always)]
    pub(crate) fn step(&mut self) -> usize {
        self.place = lanes::next_place(self.place, self.sent_bits, self.modulus);
        self.place
    }
}

/// The walk's first places as a table, which a large core reads several times faster than it walks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Places([u16; if SMALL_CORE { 0 } else { MAX_BITS }]);

impl Places {
    pub(crate) const EMPTY: Self = Self([0; _]);

    pub(crate) const fn assign(&mut self, order: Option<Interleaver>) {
        *self = Self::EMPTY;
        if let Some(order) = order {
            order.places(&mut self.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sent_length_has_a_permutation() {
        for sent_bits in 5..=2 * MAX_BITS {
            let (mut walk, mut seen) = (Interleaver::new(sent_bits).walk(), [false; 2 * MAX_BITS]);
            for _ in 0..sent_bits {
                let place = walk.step();
                assert!(!core::mem::replace(&mut seen[place], true), "{sent_bits}");
            }
        }
    }
}
