//! Whether LLRs have their true scale.

use libm::exp;
use pac_fec::llr;

/// The gain is reported when it is off by more than this factor.
const GAIN_TOLERANCE: f64 = 1.7;

/// A true LLR says how often its sign is wrong, on any channel. This compares the metrics found
/// with those that the LLRs would promise at a lower and at a higher gain.
#[derive(Default)]
pub struct Gain {
    metric: f64,
    /// The mean and the variance, for each of the two.
    promised: [(f64, f64); 2],
}

impl Gain {
    pub fn add(&mut self, llrs: &[i8], metric: u32) {
        self.metric += f64::from(metric);
        for ((mean, variance), factor) in self
            .promised
            .iter_mut()
            .zip([1.0 / GAIN_TOLERANCE, GAIN_TOLERANCE])
        {
            for size in llrs.iter().map(|llr| f64::from(llr.unsigned_abs())) {
                let wrong = 1.0 / (1.0 + exp(factor * size / f64::from(llr::UNITS_PER_NAT)));
                *mean += size * wrong;
                *variance += size * size * wrong;
            }
        }
    }

    pub fn fault(&self) -> Option<&'static str> {
        let [lower, higher] = self
            .promised
            .map(|(mean, variance)| (self.metric - mean) / variance.sqrt());
        // Frames with no wrong sign decode at any gain.
        if self.metric > 0.0 && higher < -4.0 {
            Some("low")
        } else {
            (lower > 6.0).then_some("high")
        }
    }
}
