//! A frame of any type of sample, as the estimators see it.

use super::probe::{self, PROBES};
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

    /// The values at [`probe::places`].
    fn probe(&self, values: &mut [i32; PROBES]);

    /// Every value, scaled.
    fn write(&self, scale: Scale, llrs: &mut [i8]);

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

    #[inline(always)]
    pub(super) fn value(&self, index: usize) -> i32 {
        self.samples.get(index).map_or(0, |&it| self.read(it))
    }
}

impl<S: Sample> Frame for Samples<'_, S> {
    fn bits(&self) -> u32 {
        S::BITS
    }

    fn centre(&self) -> i32 {
        self.centre
    }

    fn probe(&self, values: &mut [i32; PROBES]) {
        for (value, place) in values.iter_mut().zip(probe::places(self.samples.len())) {
            *value = self.value(place);
        }
    }

    fn write(&self, scale: Scale, llrs: &mut [i8]) {
        #[cfg(arm_dsp)]
        let done = S::scale_packed(self.samples, scale.fixed().0, scale.fixed().1, llrs);
        #[cfg(not(arm_dsp))]
        let done = 0;
        let samples = self.samples.get(done..).unwrap_or_default();
        let (llrs, this) = (llrs.get_mut(done..).unwrap_or_default(), *self);
        vectorised!(scale_each(samples, llrs, move |it| scale.llr(this.read(it))));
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
fn scale_each<S: Copy>(mut samples: &[S], mut llrs: &mut [i8], llr: impl Fn(S) -> i8) {
    if !SMALL_CORE {
        // A block of known length narrows to bytes in whole vectors.
        let (blocks, outs);
        ((blocks, samples), (outs, llrs)) = (samples.as_chunks::<32>(), llrs.as_chunks_mut::<32>());
        for (out, &block) in outs.iter_mut().zip(blocks) {
            let mut bytes = [0; 32];
            for (byte, sample) in bytes.iter_mut().zip(block) {
                *byte = llr(sample);
            }
            *out = bytes;
        }
    }
    for (out, &sample) in llrs.iter_mut().zip(samples) {
        *out = llr(sample);
    }
}
