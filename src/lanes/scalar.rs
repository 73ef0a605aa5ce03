//! The back end for cores without a vector unit, and the twin that the others are tested against.

use core::array::from_fn;

use super::span::EACH_BYTE;
use super::{
    FRACTION_BITS, Kernels, Key, Lanes, NO_KEY, Octet, Span, Stage, Vector, pairs, shared_f,
    shared_g,
};
use crate::target::{apply, inlined};

#[derive(Clone, Copy)]
pub(crate) struct Scalar(Octet);

#[apply(inlined)]
impl Scalar {
    /// A one for each negative LLR, the first on top.
    pub(crate) fn signs_of_eight(llrs: [i8; 8]) -> u8 {
        // A multiplier with one bit for each byte, which moves the two marks in it to the top byte.
        const GATHER: u32 = 1 << 27 | 1 << 18 | 1 << 9 | 1;
        let [first, second] = bytemuck::must_cast::<_, [u32; 2]>(llrs);
        let marks =
            u32::from_le(first) >> 3 & EACH_BYTE << 4 | u32::from_le(second) >> 7 & EACH_BYTE;
        (marks.wrapping_mul(GATHER) >> 24) as u8
    }

    fn zip(self, other: Self, combine: impl Fn(i16, i16) -> i16) -> Self {
        Self(Octet(from_fn(|i| combine(self.0.0[i], other.0.0[i]))))
    }
}

#[apply(inlined)]
impl Vector for Scalar {
    type Stored = Octet;

    fn load(octet: &Octet) -> Self {
        Self(*octet)
    }

    fn stored(self) -> Octet {
        self.0
    }

    fn splat(value: i16) -> Self {
        Self(Octet([value; 8]))
    }

    fn add(self, other: Self) -> Self {
        self.zip(other, i16::saturating_add)
    }

    fn sub(self, other: Self) -> Self {
        self.zip(other, i16::saturating_sub)
    }

    fn min(self, other: Self) -> Self {
        self.zip(other, Ord::min)
    }

    fn max(self, other: Self) -> Self {
        self.zip(other, Ord::max)
    }

    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    fn xor(self, other: Self) -> Self {
        self.zip(other, |a, b| a ^ b)
    }

    fn doubled(self) -> Self {
        self.zip(self, i16::wrapping_add)
    }

    fn less(self, other: Self) -> Self {
        self.zip(other, |a, b| -i16::from(a < b))
    }

    fn count(self, marks: Self) -> Self {
        self.zip(marks, i16::wrapping_sub)
    }

    fn transpose(rows: &mut [Self; 8]) {
        for i in 0..8 {
            for j in 0..i {
                (rows[i].0.0[j], rows[j].0.0[i]) = (rows[j].0.0[i], rows[i].0.0[j]);
            }
        }
    }
}

#[apply(inlined)]
impl Lanes for Scalar {
    fn sign_bits(pair: [Self; 2]) -> u16 {
        let lanes = pair.iter().flat_map(|vector| &vector.0.0);
        lanes.fold(0, |signs, &lane| signs >> 1 | lane as u16 & 0x8000)
    }

    fn least(self) -> i16 {
        self.0.0.into_iter().fold(i16::MAX, Ord::min)
    }

    fn sum(self) -> i16 {
        self.0.0.into_iter().fold(0, i16::wrapping_add)
    }

    fn flip(self, bits: u8) -> Self {
        let marks = Self(Octet(from_fn(|lane| -i16::from(bits << lane >= 0x80))));
        self.xor(marks).sub(marks)
    }
}

#[apply(inlined)]
impl Kernels for Scalar {
    type Lanes = Self;
    type Wide = Self;

    #[inline(never)]
    fn apart<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    fn widen(llrs: &[i8; 8], out: &mut Octet) {
        pairs::widen(llrs, out);
    }

    fn f(a: &Octet, b: &Octet, out: &mut Octet) {
        pairs::f(a, b, out);
    }

    fn g(a: &Octet, b: &Octet, bits: u8, out: &mut Octet) {
        pairs::g(a, b, bits, out);
    }

    /// Written out, since a build for size would keep a loop. So is the next.
    fn f_block<const SIZE: usize>(a: &[Octet; SIZE], b: &[Octet; SIZE], out: &mut [Octet; SIZE]) {
        shared_f::<Self>(&a[0], &b[0], &mut out[0]);
        shared_f::<Self>(&a[1], &b[1], &mut out[1]);
        if SIZE == 4 {
            shared_f::<Self>(&a[2], &b[2], &mut out[2]);
            shared_f::<Self>(&a[3], &b[3], &mut out[3]);
        }
    }

    fn g_block<const SIZE: usize>(
        a: &[Octet; SIZE],
        b: &[Octet; SIZE],
        bits: u32,
        out: &mut [Octet; SIZE],
    ) {
        shared_g::<Self>(&a[0], &b[0], (bits >> 24) as u8, &mut out[0]);
        shared_g::<Self>(&a[1], &b[1], (bits >> 16) as u8, &mut out[1]);
        if SIZE == 4 {
            shared_g::<Self>(&a[2], &b[2], (bits >> 8) as u8, &mut out[2]);
            shared_g::<Self>(&a[3], &b[3], bits as u8, &mut out[3]);
        }
    }

    fn flip(llrs: &mut Octet, bits: u8) {
        pairs::flip(llrs, bits);
    }

    fn signs(llrs: &Octet) -> u8 {
        const SIGNS: u32 = 0x8000_8000;
        let [a, b, c, d] = words(llrs);
        let spread = a & SIGNS | (b & SIGNS) >> 2 | (c & SIGNS) >> 4 | (d & SIGNS) >> 6;
        (spread >> 8 | spread >> 25) as u8
    }

    #[apply(stage)]
    fn sent_signs(llrs: &[i8], signs: &mut [u8]) {
        for (byte, &eight) in signs.iter_mut().zip(llrs.as_chunks().0) {
            *byte = Self::signs_of_eight(eight);
        }
    }

    fn weakest(llrs: &Octet) -> i16 {
        pairs::weakest(llrs)
    }

    /// A word's cost is the sum of the bytes that it disagrees with. Masking is linear, so adding a
    /// row to the word adds that row's bytes to them.
    fn rank(llrs: &Octet, stage: Stage, mut coset: u8, mut span: Span, from: Key) -> [Key; 2] {
        let [mut a, mut b, mut c, mut d] = words(llrs);
        if stage == Stage::Preview {
            (a, b, c, d) = (pairs::min_sum(a, c), pairs::min_sum(b, d), 0, 0);
            (coset, span) = (coset ^ coset << 4, span.folded());
        }
        let halves = [Half::new(a, b), Half::new(c, d)];
        let bytes = |word: u32| {
            [
                halves[0].sizes & NIBBLES[word as usize / 16 % 16],
                halves[1].sizes & NIBBLES[word as usize % 16],
            ]
        };
        let plus = |[a, b]: [u32; 2], [c, d]: [u32; 2]| [a ^ c, b ^ d];
        let mut against = plus(
            [halves[0].against_zero, halves[1].against_zero],
            bytes(coset.into()),
        );
        let odd = bytes(span.rows);
        // Most steps that are ranked have one or two words, and need no race.
        if span.words <= 2 && from == 0 {
            let key = |word| (pairs::byte_sum(word) << FRACTION_BITS) as Key;
            let (even, odd) = (key(against), key(plus(against, odd)) + 1);
            return match span.words {
                1 => [even, NO_KEY],
                _ => [even.min(odd), even.max(odd)],
            };
        }
        let second = bytes(span.rows >> 8);
        let third = plus(second, bytes(span.rows >> 16));
        let runs = [second, second, third, plus(third, bytes(span.rows >> 24))];
        let (mut leaders, mut number) = (pairs::Leaders::new(from), 0u32);
        loop {
            // Two words a turn. Counting up by two flips a run of rows, from the second on.
            leaders.add(against, plus(against, odd));
            number += 2;
            if number >= span.words.into() {
                return leaders.keys();
            }
            against = plus(against, runs[number.trailing_zeros() as usize % 4]);
        }
    }
}

/// Two lanes a word, the first in its low half.
#[inline(always)]
fn words(llrs: &Octet) -> [u32; 4] {
    let [a, b, c, d]: [u32; 4] = bytemuck::must_cast(*llrs);
    let turn = if cfg!(target_endian = "big") { 16 } else { 0 };
    [
        a.rotate_left(turn),
        b.rotate_left(turn),
        c.rotate_left(turn),
        d.rotate_left(turn),
    ]
}

/// Four lanes as bytes, in the order 0, 2, 1, 3 from the lowest.
struct Half {
    /// Each |LLR|, at most 255.
    sizes: u32,
    /// Those that a zero disagrees with.
    against_zero: u32,
}

#[apply(inlined)]
impl Half {
    fn new(first: u32, second: u32) -> Self {
        let ([a, b], [c, d]) = (pairs::costs(first), pairs::costs(second));
        let against_zero = b | d << 8;
        Self {
            sizes: a | c << 8 | against_zero,
            against_zero,
        }
    }
}

/// For four bits, the bytes of a [`Half`] that their ones select.
static NIBBLES: [u32; 16] = {
    let (mut table, mut nibble) = ([0; 16], 0);
    while nibble < 16 {
        let bits =
            nibble >> 3 | (nibble >> 1 & 1) << 8 | (nibble >> 2 & 1) << 16 | (nibble & 1) << 24;
        table[nibble as usize] = bits * 0xFF;
        nibble += 1;
    }
    table
};
