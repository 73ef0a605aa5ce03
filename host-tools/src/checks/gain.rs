//! Whether LLRs have their true scale.

use libm::exp;
use pac_fec::llr;

/// The gain is reported when it is off by more than this factor.
pub const GAIN_TOLERANCE: f64 = 1.7;

/// A true LLR says how often its sign is wrong, on any channel. This compares the metrics found
/// with those that the LLRs would promise at a lower and at a higher gain.
pub struct Gain {
    frames: u32,
    metric: f64,
    /// How many LLRs had each size.
    sizes: [u32; 129],
}

impl Gain {
    pub const EMPTY: Self = Self {
        frames: 0,
        metric: 0.0,
        sizes: [0; _],
    };

    pub fn add(&mut self, llrs: &[i8], metric: u32) {
        self.frames += 1;
        self.metric += f64::from(metric);
        for llr in llrs {
            self.sizes[usize::from(llr.unsigned_abs())] += 1;
        }
    }

    pub fn fault(&self) -> Option<&'static str> {
        // Frames with no wrong sign decode at any gain, and a few say too little.
        if self.metric == 0.0 || self.frames < 4 {
            None
        } else if self.excess(GAIN_TOLERANCE) < -4.0 {
            Some("low")
        } else {
            (self.excess(1.0 / GAIN_TOLERANCE) > 6.0).then_some("high")
        }
    }

    /// The deviations by which the metric is above what `factor` times the LLRs would promise.
    fn excess(&self, factor: f64) -> f64 {
        let (mut mean, mut variance) = (0.0, 0.0);
        for (size, count) in (0..).map(f64::from).zip(self.sizes) {
            let odds = exp(factor * size / f64::from(llr::UNITS_PER_NAT));
            let wrong = f64::from(count) / (1.0 + odds);
            mean += size * wrong;
            variance += size * size * wrong;
        }
        (self.metric - mean) / variance.sqrt()
    }
}
