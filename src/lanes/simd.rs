//! The back end for CPUs with a vector unit, on `wide`.

use bytemuck::must_cast;
use wide::{i8x16, i16x8, i32x4, i64x2};

use super::span::EACH_BYTE;
use super::{
    FRACTION_BITS, KEY_LLR_LIMIT, Kernels, Key, Lanes, NO_KEY, Octet, Span, Stage, Vector,
};
use crate::target::{apply, inlined};

pub(crate) struct Simd;

/// Lane j of entry b is -1 where bit j of b, from the top, is set.
static BIT_MASKS: [Octet; 256] = {
    let mut table = [Octet([0; 8]); 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (byte, lane) = (entry / 8, entry % 8);
        table[byte].0[lane] = -((byte >> (7 - lane) & 1) as i16);
        entry += 1;
    }
    table
};

static REVERSED: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = (byte as u8).reverse_bits();
        byte += 1;
    }
    table
};

/// Lane w of entry c is -1 where word w has a one, at a position where the rows have the bits c.
static WORD_MASKS: [[Octet; 2]; 16] = {
    let mut table = [[Octet([0; 8]); 2]; 16];
    let mut entry = 0usize;
    while entry < 16 * 16 {
        let (column, word) = (entry / 16, entry % 16);
        table[column][word / 8].0[word % 8] = -(((column & word).count_ones() % 2) as i16);
        entry += 1;
    }
    table
};

/// Entry c numbers the first c words and fills the rest with `NO_KEY`.
static NUMBERS: [[Octet; 2]; 32] = {
    let mut table = [[Octet([NO_KEY; 8]); 2]; 32];
    let mut entry = 0;
    while entry < 32 * 16 {
        let (count, word) = (entry / 16, entry % 16);
        if word < count {
            table[count][word / 8].0[word % 8] = word as i16;
        }
        entry += 1;
    }
    table
};

#[apply(inlined)]
impl Vector for i16x8 {
    type Stored = Octet;

    fn load(octet: &Octet) -> Self {
        must_cast(*octet)
    }

    fn stored(self) -> Octet {
        must_cast(self)
    }

    fn splat(value: i16) -> Self {
        Self::splat(value)
    }

    fn add(self, other: Self) -> Self {
        self.saturating_add(other)
    }

    fn sub(self, other: Self) -> Self {
        self.saturating_sub(other)
    }

    fn min(self, other: Self) -> Self {
        Self::min(self, other)
    }

    fn max(self, other: Self) -> Self {
        Self::max(self, other)
    }

    fn and(self, other: Self) -> Self {
        self & other
    }

    fn xor(self, other: Self) -> Self {
        self ^ other
    }

    fn doubled(self) -> Self {
        self + self
    }

    fn less(self, other: Self) -> Self {
        self.simd_lt(other)
    }

    fn count(self, marks: Self) -> Self {
        self - marks
    }

    fn transpose(rows: &mut [Self; 8]) {
        *rows = Self::transpose(*rows);
    }
}

#[apply(inlined)]
impl Lanes for i16x8 {
    fn sign_bits(pair: [Self; 2]) -> u16 {
        i8x16::from_i16x16_saturate(must_cast(pair)).to_bitmask() as u16
    }

    fn least(self) -> i16 {
        across(self, Self::min).to_array()[0]
    }

    fn sum(self) -> i16 {
        across(self, |a, b| a + b).to_array()[0]
    }

    fn flip(self, bits: u8) -> Self {
        let mask = Self::load(&BIT_MASKS[usize::from(bits)]);
        (self ^ mask).saturating_sub(mask)
    }
}

#[apply(inlined)]
impl Kernels for Simd {
    type Lanes = i16x8;
    type Wide = i16x8;

    #[inline(never)]
    fn apart<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    fn widen(llrs: &[i8; 8], out: &mut Octet) {
        let bytes: i8x16 = must_cast(i64x2::from_array([must_cast(*llrs), 0]));
        *out = (must_cast::<_, i16x8>(bytes.interleave_low(bytes)) >> 8u32).stored();
    }

    fn f(a: &Octet, b: &Octet, out: &mut Octet) {
        *out = i16x8::load(a).min_sum(i16x8::load(b)).stored();
    }

    fn g(a: &Octet, b: &Octet, bits: u8, out: &mut Octet) {
        *out = i16x8::load(b)
            .saturating_add(i16x8::load(a).flip(bits))
            .stored();
    }

    fn flip(llrs: &mut Octet, bits: u8) {
        *llrs = i16x8::load(llrs).flip(bits).stored();
    }

    fn signs(llrs: &Octet) -> u8 {
        REVERSED[usize::from(i16x8::sign_bits([i16x8::load(llrs); 2]) as u8)]
    }

    fn sent_signs(llrs: &[i8], signs: &mut [u8]) {
        for (pair, &sixteen) in signs.as_chunks_mut().0.iter_mut().zip(llrs.as_chunks().0) {
            let [first, second, ..] = i8x16::from_array(sixteen).to_bitmask().to_le_bytes();
            *pair = [REVERSED[usize::from(first)], REVERSED[usize::from(second)]];
        }
        if signs.len() == 1 {
            super::Scalar::sent_signs(llrs, signs);
        }
    }

    fn weakest(llrs: &Octet) -> i16 {
        let llrs = i16x8::load(llrs);
        llrs.max(Vector::neg(llrs)).least().min(KEY_LLR_LIMIT)
    }

    /// Scores all 16 words at once: the coset's own cost, plus the LLRs where a word differs from it.
    fn rank(llrs: &Octet, stage: Stage, coset: u8, span: Span, from: Key) -> [Key; 2] {
        // A multiplier with one bit for each byte, which moves bit 0 of byte j to bit 28 + j.
        const GATHER: u32 = 1 << 28 | 1 << 21 | 1 << 14 | 1 << 7;
        let mut agreement = i16x8::load(llrs).flip(coset);
        let (mut rows, mut positions) = (span.rows, 8);
        if stage == Stage::Preview {
            let second_half = pairs(agreement, [2, 3, 2, 3]);
            agreement = agreement.min_sum(second_half) & i16x8::load(&BIT_MASKS[0xF0]);
            (rows, positions) = (span.folded().rows, 4);
        }
        let limit = i16x8::splat(KEY_LLR_LIMIT);
        let agreement = agreement.min(limit).max(-limit) << FRACTION_BITS;
        let doubled = [
            agreement.interleave_low(agreement),
            agreement.interleave_high(agreement),
        ];
        let mut costs = [-across(agreement.min(i16x8::ZERO), |a, b| a + b); 2];
        for position in 0..positions {
            // A build for size would fill `[pair; 4]` in a loop, and then check each index.
            let pair = position % 4;
            let llr = pairs(doubled[position / 4 % 2], [pair, pair, pair, pair]);
            let column = (rows >> (7 - position) & EACH_BYTE).wrapping_mul(GATHER) >> 28;
            for (cost, mask) in costs.iter_mut().zip(&WORD_MASKS[column as usize]) {
                *cost += llr & i16x8::load(mask);
            }
        }
        let numbers = &NUMBERS[usize::from(span.words) % 32];
        let mut low = costs[0] | i16x8::load(&numbers[0]);
        let mut high = costs[1] | i16x8::load(&numbers[1]);

        if from > 0 {
            low = without(low, low.simd_lt(i16x8::splat(from)));
            high = without(high, high.simd_lt(i16x8::splat(from)));
        }
        let first = across(low.min(high), i16x8::min);
        let others = without(low, low.simd_eq(first)).min(without(high, high.simd_eq(first)));
        [first.to_array()[0], others.least()]
    }
}

/// Replaces the marked keys by `NO_KEY`.
#[inline(always)]
fn without(keys: i16x8, marks: i16x8) -> i16x8 {
    keys | marks & i16x8::splat(NO_KEY)
}

/// Picks pairs of lanes. Here and elsewhere, `array::map` would not always be inlined.
#[inline(always)]
fn pairs(vector: i16x8, [a, b, c, d]: [usize; 4]) -> i16x8 {
    let source = must_cast::<_, i32x4>(vector).to_array();
    must_cast(i32x4::from_array([
        source[a], source[b], source[c], source[d],
    ]))
}

/// Combines all lanes, leaving the result in each.
#[inline(always)]
fn across(vector: i16x8, combine: impl Fn(i16x8, i16x8) -> i16x8) -> i16x8 {
    let four = combine(vector, pairs(vector, [2, 3, 0, 1]));
    let doubled = four.interleave_low(four);
    let two = combine(doubled, pairs(doubled, [2, 3, 0, 1]));
    combine(two, pairs(two, [1, 0, 3, 2]))
}
