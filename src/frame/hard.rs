//! Packed hard bits as LLRs.

use crate::bits::{copy_into, count_ones, spread, spread_nibble};
use crate::code::Code;
use crate::error::Error;
use crate::target::{SMALL_CORE, apply, inlined};

#[derive(Clone, Copy, Debug)]
pub(crate) struct HardBits<'a> {
    bytes: &'a [u8],
    /// Packed like the bytes, with a one for each bit that is unknown.
    pub(super) erasures: Option<&'a [u8]>,
    pub(super) lsb_first: bool,
    routines: &'static Routines,
}

/// Reached through the frame, so that an image which takes no hard bits links none of them.
#[derive(Debug)]
struct Routines {
    count_erased: fn(&HardBits, &Code) -> usize,
    write_signs: fn(&HardBits, &mut [u8]) -> Option<()>,
    expand: fn(&HardBits, &Code, &mut [[u32; 2]]),
}

#[apply(inlined)]
impl<'a> HardBits<'a> {
    pub(super) const fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            erasures: None,
            lsb_first: false,
            routines: &Routines {
                count_erased,
                write_signs,
                expand,
            },
        }
    }

    pub(super) fn check(&self, code: &Code) -> Result<(), Error> {
        code.check_frame(self.bytes)?;
        code.check_frame(self.erasures.unwrap_or(self.bytes))
    }

    /// Writes the bits with the first on top, unless some are erased.
    pub(crate) fn write_signs(&self, signs: &mut [u8]) -> Option<()> {
        (self.routines.write_signs)(self, signs)
    }

    pub(super) fn mask(&self) -> &'a [u8] {
        self.erasures.unwrap_or_default()
    }

    /// The sent bits that are not erased.
    pub(super) fn heard(&self, code: &Code) -> usize {
        match self.erasures {
            Some(_) => code
                .sent_bits()
                .saturating_sub((self.routines.count_erased)(self, code)),
            None => code.sent_bits(),
        }
    }

    /// The size of an LLR. The more bits are erased, the fewer of the rest can be wrong in a frame
    /// that can be decoded, so the surer each is taken to be.
    pub(super) fn level(&self, code: &Code) -> i8 {
        let erased = code.sent_bits() - self.heard(code);
        if erased == 0 {
            return code.hard_llr;
        }
        let share = (16 * erased).checked_div(code.sent_bits().saturating_sub(code.k()));
        let sixteenths = share.unwrap_or(16).min(16) as i32;
        (i32::from(code.hard_llr) * (256 + 4 * sixteenths * sixteenths) / 256) as i8
    }

    fn in_order(&self, byte: u8) -> u8 {
        if self.lsb_first { reversed(byte) } else { byte }
    }

    pub(super) fn llr(&self, level: i8, sent: usize) -> i8 {
        let mask = if self.lsb_first {
            1 << (sent % 8)
        } else {
            0x80 >> (sent % 8)
        };
        let is_set = |bytes: &[u8]| bytes.get(sent / 8).is_some_and(|byte| byte & mask != 0);
        match (is_set(self.mask()), is_set(self.bytes)) {
            (true, _) => 0,
            (_, true) => level.wrapping_neg(),
            _ => level,
        }
    }

    /// Writes eight LLRs for each byte, as two words whose lowest byte is the first.
    pub(super) fn expand(&self, code: &Code, llrs: &mut [[u32; 2]]) {
        (self.routines.expand)(self, code, llrs);
    }
}

fn count_erased(bits: &HardBits, code: &Code) -> usize {
    let Some([most @ .., last]) = bits.erasures else {
        return 0;
    };
    let (fours, rest) = most.as_chunks();
    let in_words: u32 = fours
        .iter()
        .map(|&four| u32::from_ne_bytes(four).count_ones())
        .sum();
    let in_last = bits.in_order(*last) >> (code.sent_bits().wrapping_neg() % 8);
    in_words as usize + count_ones(rest) + in_last.count_ones() as usize
}

fn write_signs(bits: &HardBits, signs: &mut [u8]) -> Option<()> {
    copy_into(signs, bits.bytes);
    if bits.lsb_first {
        signs.iter_mut().for_each(|byte| *byte = reversed(*byte));
    }
    bits.erasures.is_none().then_some(())
}

fn expand(bits: &HardBits, code: &Code, llrs: &mut [[u32; 2]]) {
    let level = u32::from(bits.level(code) as u8);
    let (zeros, rise) = (level * 0x0101_0101, 256 - 2 * level);
    for (eight, &byte) in llrs.iter_mut().zip(bits.bytes) {
        let [first, second] = lanes(byte);
        *eight = [
            (zeros + first * rise).to_le(),
            (zeros + second * rise).to_le(),
        ];
    }
    if bits.lsb_first {
        for eight in llrs.iter_mut().take(bits.bytes.len()) {
            *eight = [eight[1].swap_bytes(), eight[0].swap_bytes()];
        }
    }
    for (eight, &byte) in llrs.iter_mut().zip(bits.mask()) {
        let [first, second] = lanes(!bits.in_order(byte));
        *eight = [
            eight[0] & (first * 0xFF).to_le(),
            eight[1] & (second * 0xFF).to_le(),
        ];
    }
}

/// Out of line, since a Cortex-M0 takes a dozen instructions.
#[inline(never)]
fn reversed(byte: u8) -> u8 {
    byte.reverse_bits()
}

/// A byte of 0 or 1 for each bit.
#[inline(always)]
fn lanes(byte: u8) -> [u32; 2] {
    if SMALL_CORE {
        return [
            spread_nibble(u32::from(byte) >> 4),
            spread_nibble(byte.into()),
        ];
    }
    let eight = u64::from_le_bytes(spread(byte));
    [eight as u32, (eight >> 32) as u32]
}
