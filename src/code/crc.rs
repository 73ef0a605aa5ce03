//! Cyclic redundancy checks over any number of bits.

use crate::error::Error;
use crate::target::SMALL_CORE;

/// A CRC that follows the payload in the data positions, most significant bit first, with no
/// reflection and no final XOR.
///
/// The named ones have the 5G NR polynomials and start from all ones, so that an all-zero message
/// is never valid. 5G itself mostly starts from zero: its CRC16 is `Crc::new(16, 0x1021, 0)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Crc {
    width: u32,
    polynomial: u32,
    initial: u32,
}

impl Crc {
    /// x^6 + x^5 + 1.
    pub const CRC6: Self = Self::from_ones(6, 0x21);
    /// x^11 + x^10 + x^9 + x^5 + 1.
    pub const CRC11: Self = Self::from_ones(11, 0x621);
    /// x^16 + x^12 + x^5 + 1.
    pub const CRC16: Self = Self::from_ones(16, 0x1021);
    /// x^24 + x^23 + x^21 + x^20 + x^17 + x^15 + x^13 + x^12 + x^8 + x^4 + x^2 + x + 1.
    pub const CRC24C: Self = Self::from_ones(24, 0xB2_B117);

    const fn from_ones(width: u32, polynomial: u32) -> Self {
        Self {
            width,
            polynomial,
            initial: !0 >> (32 - width),
        }
    }

    /// A CRC of `width` bits. Bit j of `polynomial` is the coefficient of x^j, without x^width.
    ///
    /// # Errors
    /// [`Error::CrcParameters`] unless the width is from 1 to 32, the polynomial is odd, and both
    /// values fit the width.
    pub const fn new(width: u32, polynomial: u32, initial: u32) -> Result<Self, Error> {
        let fits = (polynomial | initial).unbounded_shr(width) == 0;
        if width > 32 || !fits || polynomial & 1 == 0 {
            return Err(Error::CrcParameters);
        }
        Ok(Self {
            width,
            polynomial,
            initial,
        })
    }

    /// The number of check bits.
    pub const fn width(&self) -> u32 {
        self.width
    }

    /// The polynomial without its top term.
    pub const fn polynomial(&self) -> u32 {
        self.polynomial
    }

    /// The register's value before the first bit.
    pub const fn initial(&self) -> u32 {
        self.initial
    }

    /// Registers are left-aligned, so that one routine serves every width.
    const fn aligned(&self, value: u32) -> u32 {
        value.wrapping_shl(32u32.wrapping_sub(self.width))
    }

    /// The register after one more bit.
    pub(crate) const fn shift(&self, register: u32, bit: bool) -> u32 {
        let feedback = register >> 31 ^ bit as u32;
        register << 1 ^ self.aligned(self.polynomial) & feedback.wrapping_neg()
    }
}

/// A large core takes a word at a time, with a table for each of its nibbles.
const TABLES: usize = if SMALL_CORE { 1 } else { 8 };

/// A CRC with its tables for four bits at a time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CrcTable {
    pub(crate) crc: Crc,
    /// What a nibble at the top of the register becomes after 4, 8, .. shifts.
    steps: [[u32; 16]; TABLES],
}

impl CrcTable {
    pub(crate) const fn new(crc: Crc) -> Self {
        let mut steps = [[0; 16]; TABLES];
        let mut nibble = 0;
        while nibble < 16 {
            let (mut register, mut shifts) = ((nibble as u32) << 28, 0);
            while shifts < 4 * TABLES {
                register = crc.shift(register, false);
                steps[shifts / 4][nibble] = register;
                shifts += 1;
            }
            nibble += 1;
        }
        Self { crc, steps }
    }

    /// The left-aligned register after the first `count` bits: zero if they end in their own CRC.
    #[inline(never)]
    pub(crate) fn register(&self, bytes: &[u8], count: usize) -> u32 {
        let mut register = self.crc.aligned(self.crc.initial);
        let mut whole = bytes.get(..count / 8).unwrap_or(bytes);
        while !SMALL_CORE && let Some((&four, rest)) = whole.split_first_chunk() {
            let word = register ^ u32::from_be_bytes(four);
            let terms = self.steps.iter().enumerate();
            register = terms.fold(0, |sum, (i, table)| {
                sum ^ table[(word >> (4 * i)) as usize % 16]
            });
            whole = rest;
        }
        for &byte in whole {
            register ^= u32::from(byte) << 24;
            register = register << 4 ^ self.steps[0][(register >> 28) as usize];
            register = register << 4 ^ self.steps[0][(register >> 28) as usize];
        }
        if let Some(&last) = bytes.get(count / 8) {
            register ^= u32::from(last & !(0xFF >> (count % 8))) << 24;
        }
        (0..count % 8).fold(register, |register, _| self.crc.shift(register, false))
    }

    /// Writes the CRC of the first `count` bits after them.
    #[inline(never)]
    pub(crate) fn append(&self, bytes: &mut [u8], count: usize) {
        let check = self.register(bytes, count);
        if let Some([first, rest @ ..]) = bytes.get_mut(count / 8..) {
            *first = *first & !(0xFF >> (count % 8)) | (check >> 24 >> (count % 8)) as u8;
            let mut check = check << (8 - count % 8);
            for byte in rest.iter_mut().take(4) {
                (*byte, check) = ((check >> 24) as u8, check << 8);
            }
        }
    }
}
