//! The back end for cores without a vector unit, and the twin that the others are tested against.

use core::array::from_fn;

use super::{KEY_LLR_LIMIT, Key, Lanes, NO_KEY, Octet};
use crate::code::leaves::{FRACTION_BITS, Span, Stage};

#[derive(Clone, Copy)]
pub(crate) struct Scalar(Octet);

impl Scalar {
    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(i16, i16) -> i16) -> Self {
        Self(Octet(from_fn(|i| combine(self.0.0[i], other.0.0[i]))))
    }
}

impl Lanes for Scalar {
    const UNROLL: bool = false;

    #[inline(always)]
    fn load(octet: &Octet) -> Self {
        Self(*octet)
    }

    #[inline(always)]
    fn octet(self) -> Octet {
        self.0
    }

    #[inline(always)]
    fn splat(value: i16) -> Self {
        Self(Octet([value; 8]))
    }

    #[inline]
    fn add(self, other: Self) -> Self {
        self.zip(other, i16::saturating_add)
    }

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.zip(other, i16::saturating_sub)
    }

    #[inline]
    fn min(self, other: Self) -> Self {
        self.zip(other, Ord::min)
    }

    #[inline]
    fn max(self, other: Self) -> Self {
        self.zip(other, Ord::max)
    }

    #[inline]
    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    #[inline]
    fn xor(self, other: Self) -> Self {
        self.zip(other, |a, b| a ^ b)
    }

    #[inline]
    fn shift_left(self, bits: u32) -> Self {
        self.zip(self, |a, _| a.wrapping_shl(bits))
    }

    #[inline]
    fn less(self, other: Self) -> Self {
        self.zip(other, |a, b| -i16::from(a < b))
    }

    #[inline]
    fn count(self, marks: Self) -> Self {
        self.zip(marks, i16::wrapping_sub)
    }

    #[inline]
    fn signs(pair: [Self; 2]) -> u16 {
        let lanes = pair.iter().flat_map(|vector| &vector.0.0);
        lanes.fold(0, |signs, &lane| signs >> 1 | lane as u16 & 0x8000)
    }

    #[inline]
    fn least(self) -> i16 {
        self.0.0.into_iter().fold(i16::MAX, Ord::min)
    }

    #[inline]
    fn sum(self) -> i16 {
        self.0.0.into_iter().fold(0, i16::wrapping_add)
    }

    #[inline(always)]
    fn transpose(rows: &mut [Self; 8]) {
        for i in 0..8 {
            for j in 0..i {
                (rows[i].0.0[j], rows[j].0.0[i]) = (rows[j].0.0[i], rows[i].0.0[j]);
            }
        }
    }

    #[inline]
    fn flip(mut self, bits: u8) -> Self {
        for (lane, llr) in self.0.0.iter_mut().enumerate() {
            if bits << lane >= 0x80 {
                *llr = llr.saturating_neg();
            }
        }
        self
    }

    #[cfg(arm_dsp)]
    #[inline(always)]
    fn f(a: &Octet, b: &Octet, out: &mut Octet) {
        super::arm_dsp::f(a, b, out);
    }

    #[cfg(arm_dsp)]
    #[inline(always)]
    fn g(a: &Octet, b: &Octet, bits: u8, out: &mut Octet) {
        super::arm_dsp::g(a, b, bits, out);
    }

    #[inline(always)]
    fn hard_decisions(llrs: &Octet) -> Option<u8> {
        let push =
            |word: u32, &llr: &i16| (llr != 0).then_some(word << 1 | i32::from(llr) as u32 >> 31);
        llrs.0.iter().try_fold(0, push).map(|word| word as u8)
    }

    /// Looks each word's cost up by the nibbles of its disagreement with the hard decisions.
    #[inline(never)]
    fn rank(llrs: &Octet, stage: Stage, mut coset: u8, mut span: Span, from: Key) -> [Key; 2] {
        let mut costs = [[0; 16]; 2];
        let mut wrong = 0;
        let [a, b, c, d, e, f, g, h] = llrs.0.map(i32::from);
        if stage == Stage::Preview {
            let fold = |a: i32, b: i32| a.min(b).max(-a.max(b));
            let folded = [fold(a, e), fold(b, f), fold(c, g), fold(d, h)];
            wrong = nibble_costs(folded, &mut costs[0]) << 4;
            (coset, span) = ((coset ^ coset << 4) & 0xF0, span.folded());
        } else {
            for (half, table) in llrs.0.as_chunks().0.iter().zip(&mut costs) {
                wrong = wrong << 4 | nibble_costs(half.map(i32::from), table);
            }
        }
        wrong ^= coset;

        // Keys below `from` wrap around to the top.
        let from = from as u32;
        let (mut first, mut second) = (u32::MAX, u32::MAX);
        for number in 0..u32::from(span.words) {
            let errors = usize::from(wrong ^ span.word(number as usize));
            let cost = u32::from(costs[0][errors / 16]) + u32::from(costs[1][errors % 16]);
            let key = ((cost << FRACTION_BITS) + number).wrapping_sub(from);
            if key < second {
                (first, second) = (first.min(key), first.max(key));
            }
        }
        [first, second].map(|key| key.saturating_add(from).min(NO_KEY as u32) as Key)
    }
}

/// Fills in the cost of each pattern of errors in four positions; returns their hard decisions.
#[inline(always)]
fn nibble_costs(llrs: [i32; 4], costs: &mut [u16; 16]) -> u8 {
    let [a, b, c, d] = llrs.map(|llr| llr.unsigned_abs().min(KEY_LLR_LIMIT as u32));
    // Two entries at a time: without and with the last position.
    let low = [d << 16, (d << 16) + c * 0x1_0001];
    for (four, high) in costs
        .as_chunks_mut::<4>()
        .0
        .iter_mut()
        .zip([0, b, a, a + b])
    {
        let [x, y] = low.map(|pair| pair + high * 0x1_0001);
        *four = [x as u16, (x >> 16) as u16, y as u16, (y >> 16) as u16];
    }
    llrs.iter()
        .fold(0, |hard, &llr| hard << 1 | u8::from(llr < 0))
}
