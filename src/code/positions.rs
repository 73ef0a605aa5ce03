//! Moves message bits to and from the positions that a mask selects, with no tables.

use super::Code;
use crate::bits::Bits;

impl Code<'_> {
    #[inline]
    pub(crate) fn is_data(&self, position: usize) -> bool {
        self.leaf(position / 8).data << (position % 8) >= 0x80
    }

    /// Spreads the first K of `bits` over the data positions, and clears the frozen ones.
    #[inline(always)]
    pub(crate) fn scatter(&self, bits: &mut Bits, n: usize) {
        #[cfg(vector_unit)]
        self.wide_words.scatter(bits, n);
        #[cfg(not(vector_unit))]
        scatter_serially(bits, self.k, (0..n / 8).map(|index| self.leaf(index).data));
    }

    /// Packs the data positions of `bits` into its first K bits.
    #[inline(always)]
    pub(super) fn gather(&self, bits: &mut Bits) {
        #[cfg(vector_unit)]
        self.wide_words.gather(bits, self.n);
        #[cfg(not(vector_unit))]
        gather_serially(bits, (0..self.n / 8).map(|index| self.leaf(index).data));
    }
}

/// Packs the positions that the bytes of `mask` select into the first bits, and clears the others.
#[inline(always)]
pub(super) fn gather_serially(bits: &mut Bits, mask: impl Iterator<Item = u8>) {
    let mut start = 0;
    for (index, mask) in mask.enumerate() {
        start = gather_byte(bits, index, mask.into(), start);
    }
}

/// Moves one byte's selected bits to `start`, and returns the position after them.
#[inline(never)]
fn gather_byte(bits: &mut Bits, index: usize, mut mask: u32, start: usize) -> usize {
    let value = u32::from(core::mem::take(bits.byte_mut(index)));
    // Most masks are a run of ones at the byte's end, which can move at once.
    let run = (mask + 1) & !mask;
    let mut end = start + run.trailing_zeros() as usize;
    let mut packed = (value << 8 >> run.trailing_zeros()) & 0xFF;
    mask &= mask + 1;
    while mask != 0 {
        let rest = mask & (mask - 1);
        packed = packed >> 1 | if value & (mask ^ rest) == 0 { 0 } else { 0x80 };
        (mask, end) = (rest, end + 1);
    }
    bits.toggle_eight(start, packed as u8);
    end
}

/// Spreads the first `k` bits over the `k` positions that the bytes of `mask` select.
#[cfg(any(test, not(vector_unit)))]
pub(super) fn scatter_serially(
    bits: &mut Bits,
    mut k: usize,
    mask: impl DoubleEndedIterator<Item = u8> + ExactSizeIterator,
) {
    for (index, mut mask) in mask.enumerate().rev() {
        // The last eight message bits that are not yet placed.
        let mut message = bits.eight(k.wrapping_sub(8) % crate::bits::MAX_BITS);
        let mut byte = 0;
        while mask != 0 {
            let rest = mask & (mask - 1);
            byte |= if message & 1 == 0 { 0 } else { mask ^ rest };
            (mask, message, k) = (rest, message >> 1, k - 1);
        }
        *bits.byte_mut(index) = byte;
    }
}
