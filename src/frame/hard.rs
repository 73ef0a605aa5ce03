//! Packed hard bits as LLRs.

use crate::bits::{count_ones, spread, spread_nibble};
use crate::code::Code;
use crate::target::{SMALL_CORE, apply, inlined};

pub(crate) struct HardBits<'a> {
    pub(super) bytes: &'a [u8],
    /// Empty if no bit is erased.
    pub(super) erasures: &'a [u8],
    pub(super) lsb_first: bool,
}

#[apply(inlined)]
impl<'a> HardBits<'a> {
    /// The bytes, if they need no more reading.
    pub(crate) fn as_sent(&self) -> Option<&'a [u8]> {
        (self.erasures.is_empty() && !self.lsb_first).then_some(self.bytes)
    }

    /// The sent bits that are not erased.
    pub(super) fn heard(&self, code: &Code) -> usize {
        match self.erasures {
            [] => code.sent_bits(),
            _ => code.sent_bits().saturating_sub(self.erased(code)),
        }
    }

    #[apart]
    fn erased(&self, code: &Code) -> usize {
        let spare = !(0xFF << (code.sent_bits().wrapping_neg() % 8));
        let last = self.erasures.last().map_or(0, |&last| self.in_order(last));
        count_ones(self.erasures) - count_ones(&[last & spare])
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
        match (is_set(self.erasures), is_set(self.bytes)) {
            (true, _) => 0,
            (_, true) => level.wrapping_neg(),
            _ => level,
        }
    }

    /// Writes eight LLRs for each byte, as two words whose lowest byte is the first.
    #[apart]
    pub(super) fn expand(&self, code: &Code, llrs: &mut [[u32; 2]]) {
        let level = u32::from(self.level(code) as u8);
        let (zeros, rise) = (level * 0x0101_0101, 256 - 2 * level);
        for (eight, &byte) in llrs.iter_mut().zip(self.bytes) {
            let [first, second] = lanes(self.in_order(byte));
            *eight = [
                (zeros + first * rise).to_le(),
                (zeros + second * rise).to_le(),
            ];
        }
        for (eight, &byte) in llrs.iter_mut().zip(self.erasures) {
            let [first, second] = lanes(!self.in_order(byte));
            *eight = [
                eight[0] & (first * 0xFF).to_le(),
                eight[1] & (second * 0xFF).to_le(),
            ];
        }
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
