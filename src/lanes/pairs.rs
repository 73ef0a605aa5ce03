//! The steps of the scalar kernels on two lanes in a word, the first in its low half. `arm_dsp` has
//! the same functions in one or a few instructions each.

use bytemuck::{must_cast, must_cast_mut};

use super::{FRACTION_BITS, KEY_LLR_LIMIT, Key, NO_KEY, Octet};
use crate::target::{apply, inlined};

#[inline(always)]
pub(super) fn widen(llrs: &[i8; 8], out: &mut Octet) {
    // Written out, since a build for size would keep a loop.
    let [a, b, c, d, e, f, g, h] = *llrs;
    out.0 = [
        a as i16, b as i16, c as i16, d as i16, e as i16, f as i16, g as i16, h as i16,
    ];
}

#[inline(always)]
pub(super) fn f(a: &Octet, b: &Octet, out: &mut Octet) {
    for ((out, &a), &b) in out.0.iter_mut().zip(&a.0).zip(&b.0) {
        let (a, b) = (i32::from(a), i32::from(b));
        let (low, high) = if a < b { (a, b) } else { (b, a) };
        *out = low.max(-high) as i16;
    }
}

#[inline(always)]
pub(super) fn g(a: &Octet, b: &Octet, bits: u8, out: &mut Octet) {
    let mut bits = i32::from(bits) << 24;
    for ((out, &a), &b) in out.0.iter_mut().zip(&a.0).zip(&b.0) {
        let (a, b) = (i32::from(a), i32::from(b));
        let sum = if bits < 0 { b - a } else { b + a };
        *out = sum as i16;
        // Only shortened bits are large enough to saturate. Hidden, so that it stays a rare branch.
        if i32::from(*out) != sum {
            *out = core::hint::black_box(sum >> 31) as i16 ^ i16::MAX;
        }
        bits <<= 1;
    }
}

#[inline(always)]
pub(super) fn flip(llrs: &mut Octet, bits: u8) {
    const SIGNS: u32 = 0x8000_8000;
    static MASKS: [u32; 4] = must_cast([[0_i16, 0], [0, -1], [-1, 0], [-1, -1]]);
    // Adding one below the sign bits carries nothing into the other lane.
    let flipped = |pair: u32, two_bits: u8| {
        let mask = MASKS[usize::from(two_bits % 4)];
        (((pair ^ mask) & !SIGNS) + (mask & 0x0001_0001)) ^ (pair ^ mask) & SIGNS
    };
    let [a, b, c, d]: &mut [u32; 4] = must_cast_mut(llrs);
    (*a, *b) = (flipped(*a, bits >> 6), flipped(*b, bits >> 4));
    (*c, *d) = (flipped(*c, bits >> 2), flipped(*d, bits));
}

#[inline(always)]
pub(super) fn min_sum(a: u32, b: u32) -> u32 {
    let lane =
        |shift: u32| u32::from(min_sum_lane((a >> shift) as i16, (b >> shift) as i16) as u16);
    lane(0) | lane(16) << 16
}

#[inline(always)]
fn each(pair: u32, work: impl Fn(i32) -> i32) -> u32 {
    work((pair as i16).into()) as u32 | (work(pair as i32 >> 16) as u32) << 16
}

/// What a one costs in each lane, and what a zero does.
#[inline(always)]
pub(super) fn costs(llrs: u32) -> [u32; 2] {
    let sizes = each(llrs, |llr| llr.abs().min(KEY_LLR_LIMIT.into()));
    let signs = llrs >> 15 & 0x0001_0001;
    let of_zero = sizes & ((signs << 8) - signs);
    [sizes ^ of_zero, of_zero]
}

/// The sum of the eight bytes.
#[inline(always)]
pub(super) fn byte_sum([first, second]: [u32; 2]) -> u32 {
    const EVEN: u32 = 0x00FF_00FF;
    let pairs = (first & EVEN) + (first >> 8 & EVEN) + (second & EVEN) + (second >> 8 & EVEN);
    pairs.wrapping_add(pairs << 16) >> 16
}

#[inline(always)]
pub(super) fn weakest(llrs: &Octet) -> i16 {
    let sizes = llrs.0.iter().map(|&llr| i32::from(llr).abs());
    sizes.fold(KEY_LLR_LIMIT.into(), i32::min) as i16
}

/// Takes `place` to twice itself plus one, modulo `modulus`, until that is below `end`.
#[inline(always)]
pub(crate) fn next_place(mut place: usize, end: usize, modulus: usize) -> usize {
    loop {
        let doubled = 2 * place + 1;
        // As a branch, this would be mispredicted on every other bit.
        place = core::hint::select_unpredictable(
            doubled < modulus,
            doubled,
            doubled.wrapping_sub(modulus),
        );
        if place < end {
            return place;
        }
    }
}

/// Puts the lowest bit of `source` at bit `AT` of `bits`, which is zero.
#[inline(always)]
pub(crate) fn insert_bit<const AT: u32>(bits: u32, source: u32) -> u32 {
    bits | (source & 1) << AT
}

/// `value` held within 0 to `LIMIT`.
#[inline(always)]
pub(super) fn clamp_to<const LIMIT: i16>(value: i32) -> i32 {
    value.max(0).min(LIMIT.into())
}

#[inline(always)]
fn min_sum_lane(a: i16, b: i16) -> i16 {
    let (a, b) = (i32::from(a), i32::from(b));
    a.min(b).max(-a.max(b)).min(i16::MAX.into()) as i16
}

/// The two least keys from a bound on, among words that come two at a time in order of number.
pub(super) struct Leaders {
    /// All are less the bound, so that keys below it wrap around to the top, past `NO_KEY`.
    first: u32,
    second: u32,
    number: u32,
    from: u32,
}

#[apply(inlined)]
impl Leaders {
    pub(super) fn new(from: Key) -> Self {
        let from = from as u32;
        let none = NO_KEY as u32 - from;
        Self {
            first: none,
            second: none,
            number: from.wrapping_neg(),
            from,
        }
    }

    /// Each word is the eight bytes that it disagrees with.
    pub(super) fn add(&mut self, even: [u32; 2], odd: [u32; 2]) {
        let mut add = |cost: u32| {
            let key = (cost << FRACTION_BITS).wrapping_add(self.number);
            if key < self.second {
                (self.first, self.second) = (self.first.min(key), self.first.max(key));
            }
            self.number = self.number.wrapping_add(1);
        };
        add(byte_sum(even));
        add(byte_sum(odd));
    }

    pub(super) fn keys(&self) -> [Key; 2] {
        [
            (self.first + self.from) as Key,
            (self.second + self.from) as Key,
        ]
    }
}
