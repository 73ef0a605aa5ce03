//! The back end for CPUs with a vector unit, on `wide`.

use bytemuck::must_cast;
use wide::{i8x16, i16x8, i32x4, i64x2};

use super::{KEY_LLR_LIMIT, Key, Lanes, NO_KEY, Octet, Vector};
use crate::code::leaves::{FRACTION_BITS, Span, Stage};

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

impl Vector for i16x8 {
    type Stored = Octet;

    #[inline(always)]
    fn load(octet: &Octet) -> Self {
        must_cast(*octet)
    }

    #[inline(always)]
    fn stored(self) -> Octet {
        must_cast(self)
    }

    #[inline(always)]
    fn splat(value: i16) -> Self {
        Self::splat(value)
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.saturating_add(other)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.saturating_sub(other)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::min(self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::max(self, other)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self & other
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self ^ other
    }

    #[inline(always)]
    fn doubled(self) -> Self {
        self + self
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self {
        self.simd_lt(other)
    }

    #[inline(always)]
    fn count(self, marks: Self) -> Self {
        self - marks
    }
}

impl Lanes for i16x8 {
    const PARALLEL: bool = true;

    #[inline(always)]
    fn signs(pair: [Self; 2]) -> u16 {
        i8x16::from_i16x16_saturate(must_cast(pair)).to_bitmask() as u16
    }

    #[inline(always)]
    fn least(self) -> i16 {
        across(self, Self::min).to_array()[0]
    }

    #[inline(always)]
    fn sum(self) -> i16 {
        across(self, |a, b| a + b).to_array()[0]
    }

    #[inline(always)]
    fn transpose(rows: &mut [Self; 8]) {
        *rows = Self::transpose(*rows);
    }

    #[inline(always)]
    fn flip(self, bits: u8) -> Self {
        let mask = Self::load(&BIT_MASKS[usize::from(bits)]);
        (self ^ mask).saturating_sub(mask)
    }

    #[inline(always)]
    fn widen(llrs: &[i8; 8], out: &mut Octet) {
        let bytes: i8x16 = must_cast(i64x2::from_array([must_cast(*llrs), 0]));
        *out = (must_cast::<_, Self>(bytes.interleave_low(bytes)) >> 8u32).stored();
    }

    #[inline(always)]
    fn hard_decisions(llrs: &Octet) -> Option<u8> {
        let llrs = Self::load(llrs);
        let signs = Self::signs([llrs, llrs.simd_eq(Self::ZERO)]);
        REVERSED.get(usize::from(signs)).copied()
    }

    /// Scores all 16 words at once: the coset's own cost, plus the LLRs where a word differs from it.
    #[inline(always)]
    fn rank(llrs: &Octet, stage: Stage, coset: u8, span: Span, from: Key) -> [Key; 2] {
        let mut agreement = Self::load(llrs).flip(coset);
        let (mut rows, mut positions) = (span.rows, 8);
        if stage == Stage::Preview {
            let second_half = pairs(agreement, [2, 3, 2, 3]);
            agreement = agreement.min_sum(second_half) & Self::load(&BIT_MASKS[0xF0]);
            (rows, positions) = (span.folded().rows, 4);
        }
        let limit = Self::splat(KEY_LLR_LIMIT);
        let agreement = agreement.min(limit).max(-limit) << FRACTION_BITS;
        let doubled = [
            agreement.interleave_low(agreement),
            agreement.interleave_high(agreement),
        ];
        let mut costs = [-across(agreement.min(Self::ZERO), |a, b| a + b); 2];
        for position in 0..positions {
            // A build for size would fill `[pair; 4]` in a loop, and then check each index.
            let pair = position % 4;
            let llr = pairs(doubled[position / 4 % 2], [pair, pair, pair, pair]);
            let column = (rows >> (7 - position) & 0x0101_0101).wrapping_mul(0x1020_4080) >> 28;
            for (cost, mask) in costs.iter_mut().zip(&WORD_MASKS[column as usize]) {
                *cost += llr & Self::load(mask);
            }
        }
        let numbers = &NUMBERS[usize::from(span.words) % 32];
        let mut low = costs[0] | Self::load(&numbers[0]);
        let mut high = costs[1] | Self::load(&numbers[1]);

        if from > 0 {
            low = without(low, low.simd_lt(Self::splat(from)));
            high = without(high, high.simd_lt(Self::splat(from)));
        }
        let first = across(low.min(high), Self::min);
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
