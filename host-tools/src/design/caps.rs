//! The most data bits that each block of positions can carry with sequential decoding kept cheap.

use crate::bounds;
use crate::error::{Error, Result};
use crate::spectrum::{Positions, Shape};

/// Keeps a block whose cutoff rate sums to 15.9999 from losing its sixteenth bit.
const TOLERANCE: f64 = 1e-3;

/// The Eb/N0 range, in dB, that designs accept.
pub(crate) const EBN0_RANGE: std::ops::RangeInclusive<f64> = -10.0..=40.0;

/// A code's dimensions, with no choice of positions or taps yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub(crate) shape: Shape,
    pub(crate) k: usize,
    pub(crate) payload_bits: usize,
}

impl Size {
    pub(crate) fn of(code: &pac_fec::Code) -> Self {
        Self {
            shape: Shape::of(code),
            k: code.k(),
            payload_bits: code.payload_bits(),
        }
    }

    pub(crate) fn esn0_db(&self, ebn0_db: f64) -> f64 {
        bounds::esn0_db(self.shape.sent_bits(), self.payload_bits, ebn0_db)
    }

    /// Each position's cutoff rate after `steps` steps of polarization.
    pub(crate) fn cutoff_rates(&self, steps: u32, ebn0_db: f64) -> Result<Vec<f64>> {
        let mut rates = vec![0.0; self.shape.n];
        pac_fec::bias::cutoff_rates(self.shape.length, steps, self.esn0_db(ebn0_db), &mut rates)?;
        Ok(rates)
    }

    /// Blocks of 8 positions up to N = 64 and of 16 above, as in the paper's experiments.
    pub(crate) fn default_steps(&self) -> u32 {
        self.shape.n.ilog2() - if self.shape.n <= 64 { 3 } else { 4 }
    }

    /// Where the best code would lose one frame in a million, or higher if the caps need it to
    /// leave a choice.
    pub(crate) fn default_design_ebn0_db(&self, steps: u32) -> Result<f64> {
        self.working_point(1e-6, steps, 0.75)
    }

    /// Where the best code would lose one frame in a thousand. With less noise, the long searches
    /// that set codes apart are too rare for a short run to see.
    pub(crate) fn default_anv_ebn0_db(&self) -> Result<f64> {
        self.working_point(1e-3, self.default_steps(), 0.25)
    }

    /// The Eb/N0 of `fer` by the normal approximation for K bits, with a CRC counted as cost.
    pub(crate) fn ebn0_db_for(&self, fer: f64) -> f64 {
        let crc_overhead_db = 10.0 * libm::log10(self.k as f64 / self.payload_bits as f64);
        bounds::ebn0_for(self.shape.sent_bits(), self.k, fer) + crc_overhead_db
    }

    /// The Eb/N0 of `fer` by the normal approximation, but at least `margin_db` above the lowest
    /// whose caps hold K bits; in tenths of a dB.
    fn working_point(&self, fer: f64, steps: u32, margin_db: f64) -> Result<f64> {
        let at_fer = self.ebn0_db_for(fer);
        let lowest = Caps::lowest_ebn0_db(self, steps, |caps| caps.total() >= self.k)?;
        Ok((10.0 * at_fer.max(lowest + margin_db).min(*EBN0_RANGE.end())).round() / 10.0)
    }
}

/// One limit for each block of consecutive positions.
#[derive(Clone, Debug)]
pub(crate) struct Caps {
    pub(crate) block_len: usize,
    pub(crate) limits: Vec<usize>,
}

impl Caps {
    /// The floor of each block's summed cutoff rate.
    pub(crate) fn new(size: &Size, steps: u32, ebn0_db: f64) -> Result<Self> {
        Ok(Self::from_rates(
            size.shape,
            steps,
            &size.cutoff_rates(steps, ebn0_db)?,
        ))
    }

    /// Caps that forbid nothing.
    pub(crate) fn none(shape: Shape) -> Self {
        Self::from_rates(shape, 0, &vec![1.0; shape.n])
    }

    fn from_rates(shape: Shape, steps: u32, rates: &[f64]) -> Self {
        let block_len = shape.n >> steps;
        let mut sums = vec![TOLERANCE; 1 << steps];
        for position in shape.usable() {
            sums[position / block_len] += rates[position];
        }
        Self {
            block_len,
            limits: sums.into_iter().map(|sum| sum as usize).collect(),
        }
    }

    /// As `new`, but refuses caps that cannot hold the code's K bits.
    pub(crate) fn holding(size: &Size, steps: u32, ebn0_db: f64) -> Result<Self> {
        let caps = Self::new(size, steps, ebn0_db)?;
        if caps.total() >= size.k {
            return Ok(caps);
        }
        Err(Error::input(format!(
            "at a design Eb/N0 of {ebn0_db} dB and {steps} steps the caps hold {} bits, fewer than K = {}; \
             the lowest --design-ebn0 that can hold them is {:.2}",
            caps.total(),
            size.k,
            Self::lowest_ebn0_db(size, steps, |caps| caps.total() >= size.k)?
        )))
    }

    /// The lowest design Eb/N0, in whole hundredths of a dB, whose caps are wide enough.
    pub(crate) fn lowest_ebn0_db(
        size: &Size,
        steps: u32,
        is_wide_enough: impl Fn(&Self) -> bool,
    ) -> Result<f64> {
        let hundredths = |db: &f64| (100.0 * db) as i32;
        let (mut low, mut high) = (hundredths(EBN0_RANGE.start()), hundredths(EBN0_RANGE.end()));
        while low < high {
            let middle = (low + high).div_euclid(2);
            if is_wide_enough(&Self::new(size, steps, f64::from(middle) / 100.0)?) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        Ok(f64::from(high) / 100.0)
    }

    pub(crate) fn total(&self) -> usize {
        self.limits.iter().sum()
    }

    pub(crate) fn block_of(&self, position: usize) -> usize {
        position / self.block_len
    }

    /// The data bits in each block.
    pub(crate) fn loads(&self, data: &Positions) -> Vec<usize> {
        let mut loads = vec![0; self.limits.len()];
        for position in data.iter() {
            loads[self.block_of(position)] += 1;
        }
        loads
    }

    pub(crate) fn admit(&self, data: &Positions) -> bool {
        self.loads(data)
            .iter()
            .zip(&self.limits)
            .all(|(load, limit)| load <= limit)
    }
}

#[cfg(test)]
mod tests {
    use pac_fec::{Length, codes};

    use super::*;

    fn size(n: usize, k: usize, length: Length) -> Size {
        Size {
            shape: Shape { n, length },
            k,
            payload_bits: k,
        }
    }

    #[test]
    fn the_papers_worked_example() {
        let caps = |steps| Caps::new(&size(256, 128, Length::Full), steps, 2.61).unwrap();
        assert_eq!(caps(0).limits, [131]);
        assert_eq!(caps(1).limits, [40, 100]);
        assert_eq!(caps(2).limits, [8, 35, 41, 61]);
        assert_eq!(caps(4).total(), 149);
    }

    #[test]
    fn the_papers_codes_fit_their_caps() {
        for (code, steps, ebn0_db) in [
            (codes::DRPO_256_128, 4, 2.61),
            (codes::DRPO_64_32, 3, 5.0),
            (codes::DRPO_128_105, 3, 7.0),
            (codes::DRPO_64_51, 3, 7.0),
        ] {
            let data = Positions::from_packed(code.profile().as_bytes());
            assert!(
                Caps::new(&Size::of(&code), steps, ebn0_db)
                    .unwrap()
                    .admit(&data)
            );
            assert!(
                !Caps::new(&Size::of(&code), steps, ebn0_db - 3.0)
                    .unwrap()
                    .admit(&data)
            );
        }
    }

    #[test]
    fn the_lowest_ebn0_is_the_lowest() {
        for size in [
            size(64, 32, Length::Full),
            size(8, 8, Length::Full),
            size(1024, 500, Length::Full),
            size(128, 48, Length::Punctured(96)),
        ] {
            let lowest = Caps::lowest_ebn0_db(&size, 3, |caps| caps.total() >= size.k).unwrap();
            assert!(Caps::holding(&size, 3, lowest).is_ok());
            let refusal = Caps::holding(&size, 3, lowest - 0.01)
                .unwrap_err()
                .to_string();
            assert!(refusal.ends_with(&format!("{lowest:.2}")), "{refusal}");
        }
    }

    #[test]
    fn missing_bits_hold_no_data() {
        let caps = |length| Caps::new(&size(128, 48, length), 2, 30.0).unwrap().limits;
        assert_eq!(caps(Length::Shortened(90)), [32, 32, 26, 0]);
        assert_eq!(caps(Length::Punctured(90)), [0, 26, 32, 32]);
    }
}
