//! A decoder finds a nearest message in anything, so these check that its input was what it was
//! taken for. They are cheap on good frames: what is dear waits until frames look poor.

mod cures;
mod fit;
mod gain;
mod length;
mod setup;
mod values;

use pac_fec::{Code, Error, Report};

pub use fit::Bars;
use fit::Fit;
pub use length::length_warning;
pub use setup::{Setup, Spelling};
use values::Values;

/// Frames are judged in windows, so that a stream which slips is noticed.
const WINDOW: u64 = 64;
/// Evidence costs more than a decode, so after these frames only a sample is fitted.
const ALL_FITTED: u64 = 256;
const SAMPLED: u64 = 16;

/// Takes frames with their results, and gives warnings that name their cures.
pub struct Checks<'a> {
    values: Values<'a>,
    /// None once the cause of poor frames has been named.
    fit: Option<Fit<'a>>,
    frames: u64,
    warnings: Vec<String>,
}

impl<'a> Checks<'a> {
    pub fn new(code: &'a Code<'a>, setup: Setup) -> Self {
        Self {
            values: Values::new(code, setup),
            fit: Some(Fit::new(code, setup)),
            frames: 0,
            warnings: Vec::new(),
        }
    }

    /// For a caller that checks one code many times, and keeps `bars` with that code.
    #[must_use]
    pub fn keeping(mut self, bars: &Bars) -> Self {
        self.fit.iter_mut().for_each(|fit| fit.bars = bars.clone());
        self
    }

    /// Takes a frame as [`Reading`](crate::reading::Reading) holds it and as it was quantised, with
    /// its payload and report unless it was given up on.
    pub fn add(
        &mut self,
        values: &[f32],
        llrs: &[i8],
        decoded: Option<(&[u8], Report)>,
    ) -> Result<(), Error> {
        self.frames += 1;
        self.values
            .add(values, llrs, decoded.map(|(_, report)| report));
        let step = if self.frames > ALL_FITTED { SAMPLED } else { 1 };
        if let Some(fit) = &mut self.fit
            && self.frames.is_multiple_of(step)
        {
            fit.add(values, llrs, decoded)?;
        }
        if self.frames.is_multiple_of(WINDOW) {
            self.judge(self.fit.as_ref().is_some_and(|fit| fit.judged() >= WINDOW));
        }
        Ok(())
    }

    /// The warnings that have come since the last call, for a stream that may never end.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// Judges the last frames, and gives the warnings that have not been taken.
    pub fn finish(mut self) -> Vec<String> {
        self.judge(true);
        self.warnings
    }

    fn judge(&mut self, ends_window: bool) {
        // A fault in the values explains the misfit too, and says more.
        let fault = self.values.fault().or_else(|| {
            let fit = self.fit.as_mut().filter(|_| ends_window)?;
            fit.judge(self.frames)
        });
        if let Some(fault) = fault {
            self.warnings.push(fault);
            self.fit = None;
        }
        self.warnings.extend(self.values.remarks());
    }
}
