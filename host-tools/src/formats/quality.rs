//! Spots input that parses, but is not LLRs as the decoders expect them.

use crate::error::Warn;

/// Noise never rounds so many neighbours to zero.
const ERASED_RUN: usize = 8;

/// What the user has left to chance.
#[derive(Clone, Copy, Default)]
pub struct Checks {
    pub signs: bool,
    pub scale: bool,
    pub erased_runs: bool,
}

#[derive(Default)]
pub struct Quality {
    checks: Checks,
    frames: u64,
    values: u64,
    zeros_and_ones: u64,
    ones: u64,
    negatives: u64,
    greatest: f32,
    not_numbers: u64,
    clipped: u64,
    rounded_to_zero: u64,
    with_erased_runs: u64,
    warned: [bool; 4],
}

fn count<T: Copy>(values: &[T], test: impl Fn(T) -> bool) -> u64 {
    let ones = values.iter().map(|&value| u32::from(test(value)));
    ones.sum::<u32>().into()
}

impl Quality {
    pub fn new(checks: Checks) -> Self {
        Self {
            checks,
            ..Self::default()
        }
    }

    /// Counts one frame, as it was read and as it was quantised.
    pub fn add(&mut self, read: &[f32], quantised: &[i8]) {
        let ones = count(read, |value| value == 1.0);
        self.frames += 1;
        self.values += read.len() as u64;
        self.ones += ones;
        self.zeros_and_ones += ones + count(read, |value| value == 0.0);
        if self.negatives == 0 {
            self.negatives = count(read, |value| value < 0.0);
            self.greatest = read.iter().copied().fold(self.greatest, f32::max);
        }
        self.not_numbers += count(read, f32::is_nan);
        self.clipped += count(quantised, |llr| {
            llr.unsigned_abs() >= pac_fec::llr::CERTAIN_ZERO.unsigned_abs()
        });
        let zeros = count(quantised, |llr| llr == 0) as usize;
        self.rounded_to_zero += zeros as u64;
        if (ERASED_RUN..quantised.len() / 2).contains(&zeros) {
            let mut runs = quantised.split(|&llr| llr != 0);
            self.with_erased_runs += u64::from(runs.any(|run| run.len() >= ERASED_RUN));
        }
    }

    /// Gives each warning that the frames so far deserve, once.
    pub fn report(&mut self, warn: Warn) {
        let signs = self.sign_fault();
        let scale = self.scale_fault().filter(|_| signs.is_none());
        let runs = (self.checks.erased_runs && self.with_erased_runs > 0).then(|| {
            format!(
                "{} of {} frames have a long run of erased bits, after which a wrong message can \
                 fit well; --decoder hybrid helps, and --interleave at both ends cures it",
                self.with_erased_runs, self.frames
            )
        });
        let not_numbers = (self.not_numbers > 0)
            .then(|| "the input holds NaN, which counts as an erased bit".to_owned());
        for (warning, warned) in [signs, scale, runs, not_numbers]
            .into_iter()
            .zip(&mut self.warned)
        {
            if let Some(warning) = warning
                && !std::mem::replace(warned, true)
            {
                warn(warning);
            }
        }
    }

    fn sign_fault(&self) -> Option<String> {
        if !self.checks.signs || self.negatives > 0 || self.greatest == 0.0 {
            None
        } else if self.ones > 0 && self.zeros_and_ones == self.values {
            Some(
                "the input holds only 0 and 1, which are hard bits and not LLRs; pass --hard-bits"
                    .to_owned(),
            )
        } else {
            let top = (self.greatest.ceil().min(65535.0) as u32 + 1).next_power_of_two() - 1;
            Some(format!(
                "no value is negative, so every bit reads as 0; if they run from 0 for a sure 0 to \
                 {top} for a sure 1, pass --top {top} --scale auto, and for the opposite order \
                 --invert as well"
            ))
        }
    }

    fn scale_fault(&self) -> Option<String> {
        let faults = [
            (self.clipped, "clip"),
            (self.rounded_to_zero, "round to zero"),
        ];
        let (count, fate) = faults
            .into_iter()
            .find(|(count, _)| 2 * count > self.values)?;
        self.checks.scale.then(|| {
            format!(
                "{}% of the LLRs {fate}; if the --format is right, they are not in nats: pass --scale auto",
                100 * count / self.values
            )
        })
    }
}
