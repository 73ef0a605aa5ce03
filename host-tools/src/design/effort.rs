//! How hard the Fano decoder works on a code: a quick model to steer by, and a measurement.

use super::candidate::Candidate;
use super::caps::Size;
use super::settings::Settings;
use crate::error::Result;
use crate::simulate;
use crate::spectrum::Positions;

/// The expected number of wrong paths that look as good as the right one, summed over the
/// positions, for a random tree code with the same profile. ANV - 1 grows with it.
pub(super) struct EffortModel {
    /// The Bhattacharyya parameter of each position.
    confusions: Vec<f64>,
}

impl EffortModel {
    pub(super) fn new(size: &Size, ebn0_db: f64) -> Result<Self> {
        let mut rates = size.cutoff_rates(size.shape.n.ilog2(), ebn0_db)?;
        // Shortened positions come last, and tell no path from another.
        rates.truncate(size.shape.usable().last().map_or(0, |last| last + 1));
        Ok(Self {
            confusions: rates
                .iter()
                .map(|rate| libm::exp2(1.0 - rate) - 1.0)
                .collect(),
        })
    }

    pub(super) fn effort(&self, data: &Positions) -> f64 {
        let mut rivals = 0.0;
        // Never zero, and never out of range, so that efforts can be divided.
        let mut sum = 1e-9;
        for (position, confusion) in self.confusions.iter().enumerate() {
            rivals *= 1.0 + confusion;
            rivals = if data.contains(position) {
                rivals + confusion
            } else {
                0.5 * rivals
            };
            sum += rivals;
        }
        sum.min(1e100)
    }
}

/// The ANV of the library's decoder, always on the same noise so that codes compare fairly.
pub(super) fn measure_anv(
    settings: &Settings,
    code: &Candidate,
    ebn0_db: f64,
    threads: usize,
) -> Result<f64> {
    // A budget keeps one frame of the heavy tail from deciding the mean.
    let budget = 512 * code.n as u32;
    let frames = (1 << 21) / code.n.max(64) as u64;
    let run = simulate::Settings::fano(budget, frames, settings.seed);
    Ok(simulate::measure(&settings.spec(code, "trial")?, &run, ebn0_db, threads)?.anv(code.n))
}
