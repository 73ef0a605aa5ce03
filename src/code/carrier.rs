//! The ways between a message's data bits, the carrier v and the codeword.

use super::Code;
use super::leaves::Leaf;
use crate::bits::{Bits, FIRST_HALVES, MAX_BYTES, join_bytes, join_words};
use crate::lanes::Kernels;
use crate::target::{SMALL_CORE, apply, stage};

/// Turns the first K of `bits` into their codeword. `n` is the code's, and may be a constant.
#[inline(always)]
pub(crate) fn data_to_codeword(code: &Code, n: usize, bits: &mut Bits) {
    if SMALL_CORE {
        let words = n.div_ceil(32).min(MAX_BYTES / 4);
        data_to_codeword_serially(code, &mut bits.0.as_chunks_mut().0[..words]);
    } else {
        code.wide_words.data_to_codeword(bits, code.taps.bits(), n);
    }
}

/// As [`data_to_codeword`] on a small core, in just the words that the codeword has.
#[inline(never)]
pub(crate) fn data_to_codeword_serially(code: &Code, words: &mut [[u8; 4]]) {
    scatter(code, words);
    convolve(code, words);
    join_words(words);
}

/// Packs the data positions of `bits` into its first K bits. What follows them is left dirty.
#[inline(always)]
pub(crate) fn carrier_to_data(code: &Code, bits: &mut Bits) {
    if SMALL_CORE {
        gather(
            bits,
            code.live().iter().map(|leaf| (leaf.data, leaf.data_bits())),
        );
    } else {
        code.wide_words.gather(bits, code.n);
    }
}

/// Turns the word of the block that starts at leaf `first` into its bits of v, given the offsets
/// that are `pending` there. Returns false, as soon as it knows, if that is no word of the code.
#[apply(stage)]
pub(crate) fn word_to_carrier<K: Kernels>(
    code: &Code,
    first: usize,
    mut pending: u32,
    block: &mut [u8],
) -> bool {
    if let Some(is_word) =
        code.wide_words
            .word_to_carrier::<K>(code.taps.bits(), first, pending, block)
    {
        return is_word;
    }
    join_bytes(block);
    let live = code
        .leaves
        .get(first..code.live_leaves())
        .unwrap_or_default();
    let mut frozen_ones = 0;
    for (byte, leaf) in block.iter_mut().zip(live) {
        if frozen_ones != 0 {
            return false;
        }
        let own = *byte ^ (pending >> 24) as u8;
        pending = code.convolution.advance(pending, own);
        *byte = code.convolution.carrier(own);
        frozen_ones = *byte & !leaf.data;
    }
    // Shortening clears u, so v means nothing there.
    u32::from(frozen_ones) >> (code.live_bits.wrapping_neg() % 8) == 0
}

/// Spreads the first K bits over the data positions, and clears the frozen ones.
#[inline(always)]
fn scatter(code: &Code, words: &mut [[u8; 4]]) {
    // Backwards, so that nothing is overwritten before it is read.
    let mut unplaced = code.k;
    for index in (0..words.len()).rev() {
        let word = |index: usize| words.get(index).map_or(0, |&word| u32::from_be_bytes(word));
        let (before, after) = (word((unplaced / 32).wrapping_sub(1)), word(unplaced / 32));
        let mut window = before << (unplaced % 32) | after >> 1 >> (31 - unplaced % 32);
        let mut take = |leaf: &Leaf| {
            let (mut byte, data) = (window, u32::from(leaf.data));
            (window, unplaced) = (
                window >> leaf.data_bits(),
                unplaced.wrapping_sub(leaf.data_bits()),
            );
            if data & (data + 1) != 0 {
                byte = open_holes(byte, data);
            }
            (byte & data) as u8
        };
        let [a, b, c, d] = &code.leaves.as_chunks().0[index % (MAX_BYTES / 4)];
        let own = &mut words[index];
        (own[3], own[2], own[1], own[0]) = (take(d), take(c), take(b), take(a));
    }
}

/// Moves bits up past each frozen position among a leaf's `data` positions. Most leaves have one at most.
#[inline(always)]
fn open_holes(mut bits: u32, mut data: u32) -> u32 {
    loop {
        bits = bits.wrapping_add(bits & (!data | (data + 1)));
        data |= data + 1;
        if data & (data + 1) == 0 {
            return bits;
        }
    }
}

/// Packs the positions that `masks` select into the first bits. Each is a byte and its number of ones.
#[inline(always)]
pub(super) fn gather(bits: &mut Bits, masks: impl Iterator<Item = (u8, usize)>) {
    let (mut window, mut held, mut written) = (0u32, 0, 0);
    for (index, (mask, width)) in masks.enumerate() {
        let (mut byte, mut data) = (u32::from(bits.byte(index) & mask), u32::from(mask));
        while lowest(!data) < data {
            let above = lowest(!data).wrapping_neg();
            (byte, data) = (byte - (byte & above) / 2, data - (data & above) / 2);
        }
        (window, held) = (window << width | byte, held + width as u32);
        if held >= 8 {
            held -= 8;
            *bits.byte_mut(written) = window.wrapping_shr(held) as u8;
            written += 1;
        }
    }
    if held > 0 {
        *bits.byte_mut(written) = (window << 8).wrapping_shr(held) as u8;
    }
}

#[inline(always)]
fn lowest(bits: u32) -> u32 {
    bits & bits.wrapping_neg()
}

/// u = v T, then shortening, then the transform of each word.
#[inline(always)]
fn convolve(code: &Code, words: &mut [[u8; 4]]) {
    let (mut spill, mut live, taps) = (0, code.live_bits, code.taps.bits());
    for four in words.iter_mut() {
        // What a rotation has and a shift has not spills into the next word.
        let carrier = u32::from_be_bytes(*four);
        let (mut shifted, mut rotated, mut rest) = (carrier, carrier, taps - 1);
        while rest != 0 {
            let delay = rest.trailing_zeros();
            (shifted, rotated) = (
                shifted ^ carrier >> delay,
                rotated ^ carrier.rotate_right(delay),
            );
            rest &= rest - 1;
        }
        let mut word = shifted ^ core::mem::replace(&mut spill, shifted ^ rotated);
        if live < 32 {
            (word, live) = (word & !(!0 >> live), 32);
        }
        word ^= (word & !FIRST_HALVES[0] as u32) << 1;
        word ^= (word & !FIRST_HALVES[1] as u32) << 2;
        word ^= (word & !FIRST_HALVES[2] as u32) << 4;
        word ^= (word & !FIRST_HALVES[3] as u32) << 8;
        (*four, live) = ((word ^ word << 16).to_be_bytes(), live - 32);
    }
}
