//! Scores the words of one leaf without a vector unit, by looking up each half of a word.

use bytemuck::{must_cast, must_cast_ref};

use super::Octet;
#[cfg(arm_dsp)]
use super::arm_dsp::clamp_to;
use crate::code::leaves::Stage;

/// Calls `visit` with the number and the cost of each of `words`: the sum of the |LLR|s, each at
/// most `LIMIT`, that it disagrees with. A preview judges the first half only.
#[inline(always)]
pub(crate) fn for_each_cost<const LIMIT: i16>(
    llrs: &Octet,
    stage: Stage,
    words: impl Iterator<Item = u8>,
    mut visit: impl FnMut(u32, u32),
) {
    let [first, second]: &[[i16; 4]; 2] = must_cast_ref(llrs);
    let (high, low);
    // A preview sees the sum of a word's halves, and the second half costs nothing yet.
    let (fold, low) = if stage == Stage::Preview {
        high = preview_costs::<LIMIT>(first, second);
        (0xF, &[0; 8])
    } else {
        (high, low) = (nibble_costs::<LIMIT>(first), nibble_costs::<LIMIT>(second));
        (0, &low)
    };
    let (high, low): (&[u16; 16], &[u16; 16]) = (must_cast_ref(&high), must_cast_ref(low));
    for (number, word) in (0..).zip(words.map(usize::from)) {
        let cost = u32::from(high[word >> 4 ^ word & fold]) + u32::from(low[word % 16]);
        visit(number, cost);
    }
}

/// One lane of [`Lanes::min_sum`](super::Lanes::min_sum).
#[inline(always)]
pub(super) fn min_sum(a: i16, b: i16) -> i16 {
    let (a, b) = (i32::from(a), i32::from(b));
    a.min(b).max(-a.max(b)).min(i16::MAX.into()) as i16
}

#[cfg(not(arm_dsp))]
#[inline(always)]
fn clamp_to<const LIMIT: i16>(value: i32) -> i32 {
    value.max(0).min(LIMIT.into())
}

#[inline(never)]
fn preview_costs<const LIMIT: i16>(first: &[i16; 4], second: &[i16; 4]) -> [u32; 8] {
    let mut folded = *first;
    for (a, &b) in folded.iter_mut().zip(second) {
        *a = min_sum(*a, b);
    }
    nibble_costs::<LIMIT>(&folded)
}

/// The costs of the 16 patterns of four bits, two to a word, so that one addition makes two.
#[inline(never)]
fn nibble_costs<const LIMIT: i16>(llrs: &[i16; 4]) -> [u32; 8] {
    const BOTH: i32 = 0x1_0001;
    const SECOND: i32 = must_cast([0_u16, 1]);
    let mut all_zeros = 0;
    // What a one costs more than a zero.
    let mut rise = |llr: i16| {
        let as_one = clamp_to::<LIMIT>(llr.into());
        let as_zero = clamp_to::<LIMIT>(-i32::from(llr));
        all_zeros += as_zero;
        as_one - as_zero
    };
    let [a, b, c, d] = [rise(llrs[0]), rise(llrs[1]), rise(llrs[2]), rise(llrs[3])];
    let (base, a, b, c) = (all_zeros * BOTH + d * SECOND, a * BOTH, b * BOTH, c * BOTH);
    let [e, f, g, h] = [base, base + c, base + b, base + b + c];
    must_cast([e, f, g, h, e + a, f + a, g + a, h + a])
}
