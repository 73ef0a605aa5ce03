//! A few samples from all over a frame: enough to tell its level roughly, and whether it is strong.

use super::scale::{CENTRE_BITS, OCTAVE};

pub(super) const PROBES: usize = 32;

/// Evenly from the first sample to the last. In a frame of 2^n samples the step is then no
/// multiple of the bits in a symbol.
#[inline(always)]
pub(super) fn places(count: usize) -> impl Iterator<Item = usize> {
    let step = count.saturating_sub(1) * (1_usize << 16).div_ceil(PROBES - 1);
    (0..PROBES).map(move |index| (index * step) >> 16)
}

/// What the probed values show, taken about a centre and in its units.
pub(super) struct Survey {
    /// The level of the geometric mean of the sizes that are not zero.
    pub(super) typical: Option<i32>,
    pub(super) largest: u32,
    /// The sum of the sizes, and that of their distances from their mean.
    pub(super) total: u32,
    pub(super) spread: u32,
}

impl Survey {
    #[inline(always)]
    pub(super) fn new(values: &[i32; PROBES], centre: i32) -> Self {
        let mut sizes = [0; PROBES];
        let (mut bits, mut heard, mut largest, mut total) = (0, 0, 0, 0);
        for (size, value) in sizes.iter_mut().zip(values) {
            *size = ((value << CENTRE_BITS) - centre).unsigned_abs();
            bits += u32::BITS - size.leading_zeros();
            heard += u32::from(*size != 0);
            largest = largest.max(*size);
            total += *size;
        }
        // The mean keeps its fraction, so that the result is the same for samples of every width.
        let excess = |size: &u32| (size * PROBES as u32).saturating_sub(total) >> CENTRE_BITS;
        Self {
            // A size of b bits is 2^(b - 1/2) on average.
            typical: (OCTAVE as u32 * bits)
                .checked_div(heard)
                .map(|level| level as i32 - OCTAVE / 2),
            largest,
            total,
            spread: sizes.iter().map(excess).sum(),
        }
    }
}
