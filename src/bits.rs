//! Up to 1024 bits in machine words, first bit most significant, and the word-parallel steps of
//! the encoder. Indices wrap, which keeps these `const` functions free of panics.

use bytemuck::{must_cast_mut, must_cast_ref};

pub(crate) const MAX_BITS: usize = 1024;
const WORDS: usize = MAX_BITS / 64;
const BYTES: usize = MAX_BITS / 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bits([u64; WORDS]);

#[inline(always)]
const fn byte_address(index: usize) -> usize {
    (index ^ if cfg!(target_endian = "little") { 7 } else { 0 }) % BYTES
}

/// A word whose first `count` bits are set.
#[inline]
pub(crate) const fn leading_ones(count: usize) -> u64 {
    if count >= 64 { !0 } else { !(!0 >> count) }
}

/// The first halves of the blocks of 2, 4, .. 64 bits in a word.
pub(crate) const FIRST_HALVES: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// The polar transform of each byte of `word`, which is its own inverse.
#[inline]
pub(crate) const fn transform_bytes(mut word: u64) -> u64 {
    word ^= (word << 1) & FIRST_HALVES[0];
    word ^= (word << 2) & FIRST_HALVES[1];
    word ^ (word << 4) & FIRST_HALVES[2]
}

impl Bits {
    pub(crate) const ZERO: Self = Self([0; WORDS]);

    #[inline]
    pub(crate) const fn word(&self, index: usize) -> u64 {
        self.0[index % WORDS]
    }

    #[inline]
    pub(crate) const fn word_mut(&mut self, index: usize) -> &mut u64 {
        &mut self.0[index % WORDS]
    }

    #[cfg(vector_unit)]
    #[inline]
    pub(crate) fn pair_mut(&mut self, index: usize) -> &mut [u64; 2] {
        &mut must_cast_mut::<_, [[u64; 2]; WORDS / 2]>(&mut self.0)[index % (WORDS / 2)]
    }

    #[inline]
    pub(crate) const fn get(&self, position: usize) -> bool {
        self.byte(position / 8) << (position % 8) >= 0x80
    }

    #[inline]
    pub(crate) const fn set(&mut self, position: usize, bit: bool) {
        let shift = 63 - position % 64;
        let word = self.word_mut(position / 64);
        *word = *word & !(1 << shift) | (bit as u64) << shift;
    }

    #[inline]
    pub(crate) const fn byte(&self, index: usize) -> u8 {
        must_cast_ref::<_, [u8; BYTES]>(&self.0)[byte_address(index)]
    }

    /// Small cores work in bytes where they can: a 64-bit shift costs them a dozen instructions.
    #[inline]
    pub(crate) fn byte_mut(&mut self, index: usize) -> &mut u8 {
        &mut must_cast_mut::<_, [u8; BYTES]>(&mut self.0)[byte_address(index)]
    }

    /// The eight bits from `position` on.
    #[inline]
    pub(crate) const fn eight(&self, position: usize) -> u8 {
        let pair = [self.byte(position / 8), self.byte(position / 8 + 1)];
        (u16::from_be_bytes(pair) << (position % 8) >> 8) as u8
    }

    /// XORs `byte` into the eight bits from `position` on.
    #[inline]
    pub(crate) fn toggle_eight(&mut self, position: usize, byte: u8) {
        let [first, second] = (u16::from(byte) << 8 >> (position % 8)).to_be_bytes();
        *self.byte_mut(position / 8) ^= first;
        *self.byte_mut(position / 8 + 1) ^= second;
    }

    /// The 64 bits from `position` on.
    #[cfg(vector_unit)]
    #[inline]
    pub(crate) const fn window(&self, position: usize) -> u64 {
        let (index, shift) = (position / 64, position % 64);
        self.word(index) << shift | self.word(index + 1) >> 1 >> (63 - shift)
    }

    /// XORs `window` into the 64 bits from `position` on.
    #[inline]
    pub(crate) const fn toggle(&mut self, position: usize, window: u64) {
        let (index, shift) = (position / 64, position % 64);
        *self.word_mut(index) ^= window >> shift;
        *self.word_mut(index + 1) ^= window << 1 << (63 - shift);
    }

    /// Clears the bits from `from` up to the end of the first `n` bits' last word.
    #[cfg_attr(vector_unit, inline)]
    #[cfg_attr(not(vector_unit), inline(never))]
    pub(crate) const fn truncate(&mut self, from: usize, n: usize) {
        let mut index = from / 64;
        while index * 64 < n {
            *self.word_mut(index) &= leading_ones(from.saturating_sub(index * 64));
            index += 1;
        }
    }

    /// As `mem::take`, which would link a `memcpy` of nearly 1 KiB on a small core.
    #[inline]
    pub(crate) fn take(&mut self) -> Self {
        let mut taken = Self::ZERO;
        for (to, from) in taken.0.iter_mut().zip(&mut self.0) {
            core::mem::swap(to, from);
        }
        taken
    }

    /// XORs `bytes` into the first bits.
    #[cfg_attr(vector_unit, inline(always))]
    pub(crate) fn toggle_bytes(&mut self, bytes: &[u8]) {
        if !cfg!(vector_unit) {
            return (0..)
                .zip(bytes)
                .for_each(|(index, byte)| *self.byte_mut(index) ^= byte);
        }
        let (whole, rest) = bytes.as_chunks();
        for (word, chunk) in self.0.iter_mut().zip(whole) {
            *word ^= u64::from_be_bytes(*chunk);
        }
        if !rest.is_empty() {
            let last = rest.iter().rfold(0, |w, &b| w >> 8 | u64::from(b) << 56);
            *self.word_mut(whole.len()) ^= last;
        }
    }

    /// Fills `bytes` with the first bits.
    #[cfg_attr(vector_unit, inline(always))]
    pub(crate) fn store(&self, bytes: &mut [u8]) {
        if !cfg!(vector_unit) {
            return (0..)
                .zip(bytes)
                .for_each(|(index, byte)| *byte = self.byte(index));
        }
        let (whole, rest) = bytes.as_chunks_mut();
        for (word, chunk) in self.0.iter().zip(whole.iter_mut()) {
            *chunk = word.to_be_bytes();
        }
        let mut last = self.word(whole.len());
        for byte in rest {
            last = last.rotate_left(8);
            *byte = last as u8;
        }
    }

    /// u = v T for the first `n` bits. Bit j of `taps` is c_j. The rest of their last word is left dirty.
    #[cfg(any(test, not(vector_unit)))]
    pub(crate) const fn convolve(&mut self, taps: u32, n: usize) {
        let (mut index, mut previous) = (0, 0u64);
        while index * 64 < n {
            let carrier = self.word(index);
            let (mut sum, mut rest) = (carrier, taps & !1);
            while rest != 0 {
                let delay = rest.trailing_zeros();
                sum ^= carrier >> delay | previous.wrapping_shl(64 - delay);
                rest &= rest - 1;
            }
            *self.word_mut(index) = sum;
            previous = carrier;
            index += 1;
        }
    }

    /// x = u F^(kron n) for the first `n` bits; the rest of their word must be zero.
    #[cfg_attr(vector_unit, inline(always))]
    pub(crate) const fn transform(&mut self, n: usize) {
        let mut index = n.div_ceil(64);
        while index > 0 {
            index -= 1;
            let mut word = transform_bytes(self.word(index));
            word ^= (word << 8) & FIRST_HALVES[3];
            word ^= (word << 16) & FIRST_HALVES[4];
            *self.word_mut(index) = word ^ word << 32;
            self.join_blocks(index, 1, n);
        }
    }

    /// Finishes the transform of each block that starts at word `index`. The `half` words from
    /// there, and all later blocks, must be transformed already.
    #[inline(always)]
    pub(crate) const fn join_blocks(&mut self, index: usize, mut half: usize, n: usize) {
        while index & half == 0 && half * 64 < n {
            let mut left = index;
            while left < index + half {
                *self.word_mut(left) ^= self.word(left + half);
                left += 1;
            }
            half *= 2;
        }
    }
}

/// Bit `position` of packed `bytes`; false past their end.
#[inline]
pub(crate) const fn packed_bit(bytes: &[u8], position: usize) -> bool {
    position / 8 < bytes.len() && bytes[position / 8] << (position % 8) >= 0x80
}

/// The number of bits set in `bytes`.
pub(crate) const fn count_ones(mut bytes: &[u8]) -> usize {
    let mut count = 0;
    while let [first, rest @ ..] = bytes {
        count += first.count_ones() as usize;
        bytes = rest;
    }
    count
}
