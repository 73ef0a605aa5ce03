//! How hard the Fano decoder works on a code: a quick model to steer by, and a measurement.

use super::candidate::Candidate;
use super::caps::Size;
use super::settings::Settings;
use crate::error::Result;
use crate::simulate;
use crate::spectrum::Positions;

/// The decoder moves over this many positions at a time.
const LEAF_BITS: usize = 8;

/// A figure that ANV - 1 roughly follows. It comes from the number of wrong paths that look as good
/// as the right one after each leaf, in a random tree code with as many data bits in each leaf.
pub(super) struct EffortModel {
    /// For each leaf, the chance that a wrong path survives it.
    survivals: Vec<f64>,
}

impl EffortModel {
    pub(super) fn new(size: &Size, ebn0_db: f64) -> Result<Self> {
        let mut rates = size.cutoff_rates((size.shape.n / LEAF_BITS).ilog2(), ebn0_db)?;
        // Shortened positions come last, and tell no path from another.
        rates.truncate(size.shape.usable().last().map_or(0, |last| last + 1));
        let survival = |leaf: &[f64]| libm::exp2(-leaf.iter().sum::<f64>());
        Ok(Self {
            survivals: rates.chunks(LEAF_BITS).map(survival).collect(),
        })
    }

    pub(super) fn effort(&self, data: &Positions) -> f64 {
        let leaves = data.0.iter().flat_map(|word| word.to_le_bytes());
        let (mut rivals, mut sum) = (0.0, 0.0);
        for (leaf, survival) in leaves.zip(&self.survivals) {
            let branches = f64::from(1 << leaf.count_ones());
            rivals = (rivals * branches + branches - 1.0) * survival;
            sum += f64::sqrt(rivals);
        }
        // The root and the cube were fitted to (64,32) and (128,64) codes, to within about 10%.
        (sum * sum * sum).clamp(1e-9, 1e100)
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
