//! Up to 1024 packed bits, first bit most significant, and the polar transform. Indices wrap, which
//! keeps these functions free of panics.

use bytemuck::{Pod, Zeroable};

use crate::target::{apply, inlined, stage};

pub(crate) const MAX_BITS: usize = 1024;
pub(crate) const MAX_BYTES: usize = MAX_BITS / 8;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(4))]
pub(crate) struct Bits(pub(crate) [u8; MAX_BYTES]);

/// The first halves of the blocks of 2, 4, .. 64 bits in a word.
pub(crate) const FIRST_HALVES: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

#[apply(inlined)]
impl Bits {
    pub(crate) const ZERO: Self = Self([0; MAX_BYTES]);

    pub(crate) const fn byte(&self, index: usize) -> u8 {
        self.0[index % MAX_BYTES]
    }

    pub(crate) const fn byte_mut(&mut self, index: usize) -> &mut u8 {
        &mut self.0[index % MAX_BYTES]
    }

    /// The whole bytes in the first `bits`.
    pub(crate) fn first_mut(&mut self, bits: usize) -> &mut [u8] {
        &mut self.0[..(bits / 8).min(MAX_BYTES)]
    }

    pub(crate) const fn get(&self, position: usize) -> bool {
        self.byte(position / 8) << (position % 8) >= 0x80
    }

    pub(crate) const fn toggle(&mut self, position: usize) {
        *self.byte_mut(position / 8) ^= 0x80 >> (position % 8);
    }

    /// The eight bits from `position` on.
    pub(crate) const fn eight(&self, position: usize) -> u8 {
        let pair = [self.byte(position / 8), self.byte(position / 8 + 1)];
        (u16::from_be_bytes(pair) << (position % 8) >> 8) as u8
    }

    /// The 64 bits of word `index`.
    pub(crate) fn word(&self, index: usize) -> u64 {
        u64::from_be_bytes(self.0.as_chunks().0[index % (MAX_BYTES / 8)])
    }

    pub(crate) fn set_word(&mut self, index: usize, word: u64) {
        self.0.as_chunks_mut().0[index % (MAX_BYTES / 8)] = word.to_be_bytes();
    }
}

/// XORs `from` into `to`, as far as both go.
#[inline(always)]
pub(crate) fn xor_into(to: &mut [u8], from: &[u8]) {
    mask_and_xor(to, from, !0);
}

/// Copies as far as both go. `copy_from_slice` would link a `memcpy` of nearly 1 KiB on a small
/// core, and cost a call on a large one.
#[inline(always)]
pub(crate) fn copy_into(to: &mut [u8], from: &[u8]) {
    mask_and_xor(to, from, hidden_zero(to));
}

/// As `fill(0)`, which would link a `memset`.
#[apply(stage)]
pub(crate) fn clear(bytes: &mut [u8]) {
    let none = hidden_zero(bytes) as u8;
    bytes.iter_mut().for_each(|byte| *byte &= none);
}

/// A zero that the compiler cannot see, so that it does not turn a loop into a library call.
#[inline(always)]
pub(crate) fn hidden_zero(bytes: &[u8]) -> usize {
    bytes.len() >> 16
}

#[apply(stage)]
fn mask_and_xor(to: &mut [u8], from: &[u8], mask: usize) {
    const WORD: usize = size_of::<usize>();
    let count = to.len().min(from.len());
    let ((own_words, own_bytes), (words, bytes)) = (
        to[..count].as_chunks_mut::<WORD>(),
        from[..count].as_chunks(),
    );
    for (own, word) in own_words.iter_mut().zip(words) {
        *own = (usize::from_ne_bytes(*own) & mask ^ usize::from_ne_bytes(*word)).to_ne_bytes();
    }
    for (own, byte) in own_bytes.iter_mut().zip(bytes) {
        *own = *own & mask as u8 ^ byte;
    }
}

/// The polar transform of each byte of `word`, which is its own inverse.
pub(crate) const fn transform_bytes(mut word: u64) -> u64 {
    word ^= (word << 1) & FIRST_HALVES[0];
    word ^= (word << 2) & FIRST_HALVES[1];
    word ^ (word << 4) & FIRST_HALVES[2]
}

/// The steps of the transform that join whole bytes, for a power of two of them. It leads from the
/// words of a block's leaves to the block's word, and back.
#[apply(stage)]
pub(crate) fn join_bytes(bytes: &mut [u8]) {
    if let [first, second] = bytes {
        *first ^= *second;
    }
    let words = bytes.as_chunks_mut::<4>().0;
    for own in words.iter_mut() {
        let mut word = u32::from_le_bytes(*own);
        word ^= word >> 8 & 0x00FF_00FF;
        *own = (word ^ word >> 16).to_le_bytes();
    }
    join_words(words);
}

/// The steps of the transform that join whole words.
#[apply(stage)]
pub(crate) fn join_words(words: &mut [[u8; 4]]) {
    let mut half = words.len() / 2;
    while half > 0 {
        let mut index = half;
        while let Some(&second) = words.get(index) {
            if let Some(first) = words.get_mut(index - half) {
                *first = (u32::from_ne_bytes(*first) ^ u32::from_ne_bytes(second)).to_ne_bytes();
            }
            index = (index + 1) | half;
        }
        half /= 2;
    }
}

/// Eight bytes that are each 0 or 1: the bits of `byte`, from the top.
pub(crate) const fn spread(byte: u8) -> [u8; 8] {
    // Copies that lie nine bits apart put each bit at the top of a byte of its own.
    const COPIES: u64 = 0x8040_2010_0804_0201;
    ((byte as u64).wrapping_mul(COPIES) >> 7 & 0x0101_0101_0101_0101).to_le_bytes()
}

/// As [`spread`] for the low four bits, in a word whose lowest byte is the first.
pub(crate) const fn spread_nibble(nibble: u32) -> u32 {
    (nibble % 16).wrapping_mul(0x0804_0201) >> 3 & 0x0101_0101
}

/// A word whose first `count` bits are set.
pub(crate) const fn leading_ones(count: usize) -> u64 {
    if count >= 64 { !0 } else { !(!0 >> count) }
}

/// Bit `position` of packed `bytes`; false past their end.
pub(crate) const fn packed_bit(bytes: &[u8], position: usize) -> bool {
    position / 8 < bytes.len() && bytes[position / 8] << (position % 8) >= 0x80
}

/// Clears what follows the first `bits` in the last byte.
pub(crate) fn clear_spare_bits(bytes: &mut [u8], bits: usize) {
    if let Some(last) = bytes.last_mut() {
        *last &= 0xFF << (bits.wrapping_neg() % 8);
    }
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
