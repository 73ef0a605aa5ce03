//! The grid that a Fano search's threshold moves on.

use crate::lanes::FRACTION_BITS;

/// The bits of the reciprocal's fraction: enough for any gap between a metric and its threshold.
const SHIFT: u32 = 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Thresholds {
    step: i32,
    /// Saves a division, which a Cortex-M0 does not have.
    reciprocal: i32,
}

impl Thresholds {
    /// 1.5 nats. Without a budget, a wider step is faster and loses frames.
    pub(super) const USUAL_UNITS: u8 = 6;
    pub(super) const MAX_UNITS: u8 = 64;

    /// A step of this many LLR units.
    pub(super) const fn new(units: u8) -> Self {
        let units = if units == 0 { 1 } else { units as i32 };
        Self {
            step: units << FRACTION_BITS,
            reciprocal: ((1 << SHIFT) + units / 2) / units,
        }
    }

    /// In the units of the metric.
    pub(crate) const fn step(self) -> i32 {
        self.step
    }

    /// The whole steps in a penalty of up to 2,000 LLR units.
    pub(crate) const fn steps_in(self, penalty: u32) -> u32 {
        (2 * penalty + 1).wrapping_mul(self.reciprocal as u32) >> (SHIFT + 1)
    }

    /// The highest threshold up to `metric`, given another within a step's greatest cost of it.
    pub(crate) const fn at_or_below(self, metric: i32, near: i32) -> i32 {
        // The middle of the gap's last whole unit, in halves, is never close to a multiple of the step.
        let halves = metric.wrapping_sub(near) >> (FRACTION_BITS - 1) | 1;
        near + (halves.wrapping_mul(self.reciprocal) >> (SHIFT + 1)) * self.step
    }
}

#[cfg(test)]
mod tests {
    use super::Thresholds;

    #[test]
    fn the_reciprocal_is_exact() {
        for grid in (1..=64).map(Thresholds::new) {
            for gap in -34_000..34_000i32 {
                assert_eq!(grid.at_or_below(gap, 0), gap - gap.rem_euclid(grid.step));
            }
        }
    }
}
