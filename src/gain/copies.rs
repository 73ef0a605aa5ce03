//! Several copies of a frame, read as one.

use super::AutoGain;
use super::frame::{Frame, Samples};
use super::level::Gain;
use super::sample::{MAX_BITS, Sample};
use super::scale::Scale;
use super::weights::{self, Moments};

const _: () = assert!(weights::TOTAL * 128 <= 1 << MAX_BITS);

/// One copy, and what makes LLRs of it alone. As LLRs all copies have about one size, however loud
/// they came.
#[derive(Clone, Copy)]
pub(super) struct Heard<'a, S> {
    pub(super) samples: Samples<'a, S>,
    pub(super) gain: Gain,
}

impl<S: Sample> Heard<'_, S> {
    #[inline(always)]
    fn llr(&self, index: usize) -> i32 {
        let Gain { scale, limit } = self.gain;
        let llr = scale.llr(self.samples.value(index).unwrap_or(0));
        llr.min(limit).max(-limit).into()
    }
}

/// The weighted sum of the copies. It is worked out whenever it is read, and so needs no buffer.
pub(super) struct Sum<'a, S> {
    copies: &'a [Heard<'a, S>],
    weights: [i32; AutoGain::MAX_COPIES],
    bits: usize,
}

impl<'a, S: Sample> Sum<'a, S> {
    #[inline(never)]
    pub(super) fn new(copies: &'a [Heard<'a, S>], bits: usize) -> Self {
        let (mut moments, mut llrs) = (Moments::new(copies.len()), [0; AutoGain::MAX_COPIES]);
        for index in 0..bits {
            for (llr, copy) in llrs.iter_mut().zip(copies) {
                *llr = copy.llr(index);
            }
            moments.add(llrs.get(..copies.len()).unwrap_or_default());
        }
        Self {
            copies,
            weights: moments.weights(),
            bits,
        }
    }

    /// The copy that stands alone, if no second one counts.
    pub(super) fn only_copy(&self) -> Option<&Heard<'a, S>> {
        let weighted = self.copies.iter().zip(self.weights);
        let mut counted = weighted.filter_map(|(copy, weight)| (weight != 0).then_some(copy));
        match (counted.next(), counted.next()) {
            (None, _) => self.copies.first(),
            (only, None) => only,
            _ => None,
        }
    }

    #[inline(never)]
    fn at(&self, index: usize) -> i32 {
        let weighted = self.copies.iter().zip(&self.weights);
        weighted
            .map(|(copy, weight)| weight * copy.llr(index))
            .sum()
    }
}

impl<S: Sample> Frame for Sum<'_, S> {
    fn bits(&self) -> u32 {
        MAX_BITS
    }

    fn centre(&self) -> i32 {
        0
    }

    fn len(&self) -> usize {
        self.bits
    }

    fn value(&self, index: usize) -> Option<i32> {
        Some(self.at(index))
    }

    fn write(&self, scale: Scale, llrs: &mut [i8]) {
        for (index, llr) in llrs.iter_mut().enumerate() {
            *llr = scale.llr(self.at(index));
        }
    }
}
