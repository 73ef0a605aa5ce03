//! Percentiles and confidence intervals.

/// Counts of values: exact below 256, and in buckets under 1% wide above.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Histogram {
    counts: Vec<u64>,
    max: u32,
}

impl Histogram {
    /// A value keeps its leading one and this many bits after it.
    const FRACTION_BITS: u32 = 7;

    #[inline]
    pub fn add(&mut self, value: u32, count: u64) {
        let dropped = (value | 1).ilog2().saturating_sub(Self::FRACTION_BITS);
        let bucket = ((dropped << Self::FRACTION_BITS) + (value >> dropped)) as usize;
        if bucket >= self.counts.len() {
            self.counts.resize(bucket + 1, 0);
        }
        self.counts[bucket] = self.counts[bucket].saturating_add(count);
        self.max = self.max.max(value);
    }

    /// The largest value that each used bucket can hold, and its count, in ascending order.
    /// Collecting them gives the same histogram.
    pub fn buckets(&self) -> impl Iterator<Item = (u32, u64)> {
        let used = (0u32..).zip(&self.counts).filter(|(_, count)| **count > 0);
        used.map(|(bucket, &count)| {
            let dropped = (bucket >> Self::FRACTION_BITS).saturating_sub(1);
            let least = (bucket - (dropped << Self::FRACTION_BITS)) << dropped;
            (self.max.min(least | ((1 << dropped) - 1)), count)
        })
    }

    /// A value that at least `thousandths` of the values do not exceed.
    pub fn percentile(&self, thousandths: u32) -> u32 {
        let total: u128 = self.counts.iter().map(|&count| u128::from(count)).sum();
        let mut seen = 0;
        let reached = self.buckets().find(|&(_, count)| {
            seen += u128::from(count);
            1000 * seen >= u128::from(thousandths) * total
        });
        reached.map_or(0, |(value, _)| value)
    }
}

impl FromIterator<(u32, u64)> for Histogram {
    fn from_iter<I: IntoIterator<Item = (u32, u64)>>(buckets: I) -> Self {
        let mut histogram = Self::default();
        buckets
            .into_iter()
            .for_each(|(value, count)| histogram.add(value, count));
        histogram
    }
}

/// Wilson's 95% interval for a rate. Unlike the normal one, it still says something at no errors.
pub fn confidence_interval(events: u64, trials: u64) -> (f64, f64) {
    const Z: f64 = 1.959_963_984_540_054;
    let (k, n) = (events as f64, trials as f64);
    let centre = k + Z * Z / 2.0;
    let spread = Z * (k * (n - k) / n.max(1.0) + Z * Z / 4.0).sqrt();
    let low = if events == 0 {
        0.0
    } else {
        (centre - spread) / (n + Z * Z)
    };
    let high = if events == trials {
        1.0
    } else {
        (centre + spread) / (n + Z * Z)
    };
    (low, high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_within_one_percent_above_the_sorted_values() {
        let values: Vec<u32> = (1..=1000u32).map(|i| i * i * i * 4).collect();
        let histogram: Histogram = values.iter().map(|&value| (value, 1)).collect();
        for thousandths in 1..=1000 {
            let (exact, found) = (
                values[thousandths as usize - 1],
                histogram.percentile(thousandths),
            );
            assert!(
                exact <= found && found - exact <= exact / 128,
                "{exact} {found}"
            );
        }
        assert_eq!(histogram.percentile(1000), 4_000_000_000);
        assert_eq!(histogram.buckets().collect::<Histogram>(), histogram);
    }

    #[test]
    fn the_extreme_values_have_buckets() {
        let buckets = [(0, 2), (255, 1), (u32::MAX, 3)];
        assert!(
            buckets
                .into_iter()
                .collect::<Histogram>()
                .buckets()
                .eq(buckets)
        );
    }

    /// The score test that defines the interval is exactly at its limit at both ends.
    #[test]
    fn the_interval_ends_where_the_score_is_1_96() {
        for (events, trials) in [(1, 29), (81, 263), (100, 10_000_000)] {
            let (low, high) = confidence_interval(events, trials);
            let (k, n) = (events as f64, trials as f64);
            let score = |p: f64| (k - n * p) / (n * p * (1.0 - p)).sqrt();
            assert!((score(low) - 1.96).abs() < 1e-3 && (score(high) + 1.96).abs() < 1e-3);
        }
        let (low, high) = confidence_interval(0, 1_000_000);
        assert!(low == 0.0 && (high - 3.84e-6).abs() < 1e-8);
    }
}
