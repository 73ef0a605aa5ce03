//! A few samples from all over a frame: enough to tell its level roughly, and whether it is strong.

use super::frame::Frame;
use super::scale::{CENTRE_BITS, OCTAVE, level_of};

pub(super) const PROBES: usize = 32;
/// The level of one step of the samples, in the units of a centre.
const STEP_LEVEL: i32 = OCTAVE * CENTRE_BITS as i32;

/// Evenly from the first sample to the last. In a frame of 2^n samples the step is then no
/// multiple of the bits in a symbol.
#[inline(always)]
pub(super) fn places(count: usize) -> impl Iterator<Item = usize> {
    let step = count.saturating_sub(1) * (1_usize << 16).div_ceil(PROBES - 1);
    (0..PROBES).map(move |index| (index * step) >> 16)
}

#[inline(always)]
pub(super) fn values<F: Frame + ?Sized>(frame: &F) -> impl Iterator<Item = i32> {
    places(frame.len()).map_while(|place| frame.value(place))
}

/// The distances of the probed values from the centre, in its units.
#[inline(always)]
fn sizes<F: Frame + ?Sized>(frame: &F) -> impl Iterator<Item = u32> {
    let centre = frame.centre();
    values(frame).map(move |value| ((value << CENTRE_BITS) - centre).unsigned_abs())
}

/// Sums over the probed sizes.
#[derive(Default)]
pub(super) struct Survey {
    total: u32,
    squares: u64,
    largest: u32,
}

impl Survey {
    #[inline(always)]
    pub(super) fn new<F: Frame + ?Sized>(frame: &F) -> Self {
        let mut survey = Self::default();
        for size in sizes(frame) {
            survey.total += size;
            survey.squares += u64::from(size) * u64::from(size);
            survey.largest = survey.largest.max(size);
        }
        survey
    }

    /// Whether the sizes' deviation is less than so many 256ths of their mean, up to 511.
    pub(super) fn varies_less_than(&self, in_256ths: u32) -> bool {
        // Both sides are brought to one size, so that a narrow type gets what a wide one does.
        let zeros = self.total.leading_zeros() % 32;
        let total = self.total << zeros >> 18;
        let squares = ((self.squares << (2 * zeros).saturating_sub(1)) >> 35) as u32;
        squares < total * total / (PROBES as u32 * 256) * (256 + in_256ths * in_256ths / 256)
    }

    pub(super) fn mean_level(&self) -> i32 {
        level_of(self.total) - OCTAVE * PROBES.ilog2() as i32 - STEP_LEVEL
    }

    pub(super) fn largest_level(&self) -> Option<i32> {
        (self.largest != 0).then(|| level_of(self.largest) - STEP_LEVEL)
    }
}

/// The level of the geometric mean of the probed sizes that are not zero. No outlier moves it far.
#[inline(never)]
pub(super) fn typical_level(frame: &dyn Frame) -> Option<i32> {
    let (mut octaves, mut heard) = (0, 0);
    for octave in sizes(frame).filter_map(u32::checked_ilog2) {
        (octaves, heard) = (octaves + octave, heard + 1);
    }
    let level = (OCTAVE as u32 * octaves).checked_div(heard)?;
    Some(level as i32 + OCTAVE / 2 - STEP_LEVEL)
}
