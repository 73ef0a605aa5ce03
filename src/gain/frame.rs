//! A frame of any type of sample, as the estimators see it.

use super::probe::Survey;
use super::sample::{MAX_BITS, Sample};
use super::scale::{CENTRE_BITS, Scale};
use super::vectorised;
use crate::target::SMALL_CORE;

/// The estimators take this as a trait object, so that their code exists once for all types.
pub(super) trait Frame {
    /// The most bits in the size of a value.
    fn bits(&self) -> u32;

    /// The value that stands for "unknown", with [`CENTRE_BITS`] of fraction.
    fn centre(&self) -> i32;

    fn len(&self) -> usize;

    fn value(&self, index: usize) -> Option<i32>;

    /// Every value, scaled.
    fn write(&self, scale: Scale, llrs: &mut [i8]);

    /// Here, so that each type has a loop of its own.
    fn survey(&self) -> Survey {
        Survey::new(self)
    }

    fn scale(&self, level: i32) -> Scale {
        Scale::new(level, self.bits(), self.centre())
    }
}

/// A frame that can be read about another centre.
pub(super) trait Movable: Frame {
    fn move_to(&mut self, centre: i32);
}

#[derive(Clone, Copy)]
pub(super) struct Samples<'a, S> {
    samples: &'a [S],
    origin: i32,
    centre: i32,
}

impl<'a, S: Sample> Samples<'a, S> {
    pub(super) fn new(samples: &'a [S], top: Option<u16>) -> Self {
        Self {
            samples,
            origin: S::origin(samples, top),
            centre: 0,
        }
    }

    #[inline(always)]
    fn read(&self, sample: S) -> i32 {
        sample.value(self.origin, self.centre >> CENTRE_BITS)
    }
}

impl<S: Sample> Frame for Samples<'_, S> {
    fn bits(&self) -> u32 {
        S::BITS
    }

    fn centre(&self) -> i32 {
        self.centre
    }

    fn len(&self) -> usize {
        self.samples.len()
    }

    #[inline(always)]
    fn value(&self, index: usize) -> Option<i32> {
        self.samples.get(index).map(|&it| self.read(it))
    }

    fn write(&self, scale: Scale, llrs: &mut [i8]) {
        #[cfg(arm_dsp)]
        let done = S::scale_packed(self.samples, scale.fixed().0, scale.fixed().1, llrs);
        #[cfg(not(arm_dsp))]
        let done = 0;
        let samples = self.samples.get(done..).unwrap_or_default();
        let (llrs, this) = (llrs.get_mut(done..).unwrap_or_default(), *self);
        let raised = i16::BITS.saturating_sub(S::BITS);
        match scale.in_halves(raised) {
            Some(llr) if S::IS_NARROW && !SMALL_CORE => {
                vectorised!(scale_each(
                    samples,
                    llrs,
                    #[inline(always)]
                    move |it| { llr((this.read(it) as i16) << i16::BITS.saturating_sub(S::BITS)) }
                ));
            }
            _ => vectorised!(scale_each(
                samples,
                llrs,
                #[inline(always)]
                move |it| scale.llr(this.read(it))
            )),
        }
    }
}

impl<S: Sample> Movable for Samples<'_, S> {
    fn move_to(&mut self, centre: i32) {
        let most = 1 << (S::BITS + CENTRE_BITS);
        // Floats need no fraction, and without one a NaN reads as exactly the centre.
        let dropped = if S::BITS == MAX_BITS { CENTRE_BITS } else { 0 };
        self.centre = centre.clamp(-most, most) >> dropped << dropped;
    }
}

#[inline(always)]
fn scale_each<S: Copy>(samples: &[S], llrs: &mut [i8], llr: impl Fn(S) -> i8) {
    match (samples.last_chunk(), llrs.last_chunk_mut()) {
        // The last block overlaps the others, so that no sample is left to go alone.
        (Some(last), Some(out)) if !SMALL_CORE => {
            scale_block(last, out, &llr);
            for (out, block) in llrs.as_chunks_mut().0.iter_mut().zip(samples.as_chunks().0) {
                scale_block(block, out, &llr);
            }
        }
        _ => {
            for (out, &sample) in llrs.iter_mut().zip(samples) {
                *out = llr(sample);
            }
        }
    }
}

/// A known length narrows to bytes in whole vectors.
#[inline(always)]
fn scale_block<S: Copy>(block: &[S; 32], out: &mut [i8; 32], llr: &impl Fn(S) -> i8) {
    let mut bytes = [0; 32];
    for (byte, &sample) in bytes.iter_mut().zip(block) {
        *byte = llr(sample);
    }
    *out = bytes;
}
