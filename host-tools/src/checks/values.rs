//! Spots input that parses, but is not LLRs as the decoders expect them.

use pac_fec::llr::CERTAIN_ZERO;
use pac_fec::{Code, Report};

use super::cures;
use super::setup::Setup;

/// Noise never rounds so many neighbours to zero.
const ERASED_RUN: usize = 8;
/// The frames that are kept while every value has one sign.
const KEPT: usize = 4;

pub struct Values<'a> {
    code: &'a Code<'a>,
    setup: Setup,
    frames: u64,
    values: u64,
    /// None once both signs have been seen.
    one_sign: Option<OneSign>,
    has_nan: bool,
    clipped: u64,
    rounded_to_zero: u64,
    /// Frames that were lost, or had wrong signs as large as a clipped one.
    troubled: u64,
    with_erased_runs: u64,
    /// Of a fault, of erased runs and of NaN.
    warned: [bool; 3],
}

#[derive(Default)]
struct OneSign {
    has_positive: bool,
    has_negative: bool,
    /// As the values were stored.
    greatest: f32,
    zeros: u64,
    ones: u64,
    frames: Vec<Vec<f32>>,
}

fn count<T: Copy>(values: &[T], test: impl Fn(T) -> bool) -> u64 {
    let ones = values.iter().map(|&value| u32::from(test(value)));
    ones.sum::<u32>().into()
}

impl<'a> Values<'a> {
    pub fn new(code: &'a Code<'a>, setup: Setup) -> Self {
        Self {
            code,
            setup,
            frames: 0,
            values: 0,
            one_sign: (!setup.reading.hard && !setup.auto_offset).then(OneSign::default),
            has_nan: false,
            clipped: 0,
            rounded_to_zero: 0,
            troubled: 0,
            with_erased_runs: 0,
            warned: [false; _],
        }
    }

    pub fn add(&mut self, values: &[f32], llrs: &[i8], report: Option<Report>) {
        let certain = CERTAIN_ZERO.unsigned_abs();
        let (zeros, not_numbers) = (count(llrs, |llr| llr == 0), count(values, f32::is_nan));
        let erased = not_numbers + count(values, |value| value == 0.0);
        self.frames += 1;
        self.values += values.len() as u64 - not_numbers;
        self.has_nan |= not_numbers > 0;
        self.clipped += count(llrs, |llr| llr.unsigned_abs() >= certain);
        self.rounded_to_zero += zeros.saturating_sub(erased);
        self.troubled += u64::from(report.is_none_or(|report| report.metric() >= certain.into()));
        if !self.code.is_interleaved() && (ERASED_RUN..llrs.len() / 2).contains(&(zeros as usize)) {
            let mut runs = llrs.split(|&llr| llr != 0);
            self.with_erased_runs += u64::from(runs.any(|run| run.len() >= ERASED_RUN));
        }
        if let Some(seen) = &mut self.one_sign {
            seen.has_positive |= count(values, |value| value > 0.0) > 0;
            seen.has_negative |= count(values, |value| value < 0.0) > 0;
            if seen.has_positive && seen.has_negative {
                self.one_sign = None;
                return;
            }
            let stored = |value| self.setup.reading.stored(value);
            let largest = |most: f32, &value| most.max(stored(value));
            seen.greatest = values.iter().fold(seen.greatest, largest);
            seen.zeros += count(values, |value| stored(value) == 0.0);
            seen.ones += count(values, |value| stored(value) == 1.0);
            if seen.frames.len() < KEPT {
                seen.frames.push(values.to_vec());
            }
        }
    }

    /// A fault that costs most frames; at most once.
    pub fn fault(&mut self) -> Option<String> {
        if self.warned[0] {
            return None;
        }
        let fault = self.sign_fault().or_else(|| self.scale_fault());
        self.warned[0] = fault.is_some();
        fault
    }

    /// The lesser warnings that the frames so far deserve, each once.
    pub fn remarks(&mut self) -> Vec<String> {
        let (spelling, mut remarks) = (self.setup.spelling, Vec::new());
        let mut is_new = |which: usize| !std::mem::replace(&mut self.warned[which], true);
        if self.with_erased_runs > 0 && is_new(1) {
            remarks.push(format!(
                "{} of {} frames judged have a long run of erased bits, after which a wrong \
                 message can fit well; {} helps, and {} at both ends cures it",
                self.with_erased_runs,
                self.frames,
                spelling.word("decoder", "hybrid"),
                spelling.flag("interleave"),
            ));
        }
        if self.has_nan && !self.setup.expects_nan && is_new(2) {
            remarks.push("the input holds NaN, which counts as an erased bit".to_owned());
        }
        remarks
    }

    fn sign_fault(&mut self) -> Option<String> {
        let (seen, spelling) = (self.one_sign.as_mut()?, self.setup.spelling);
        if seen.ones > 0 && seen.zeros > 0 && seen.zeros + seen.ones == self.values {
            return Some(format!(
                "the input holds only 0 and 1, which are hard bits and not LLRs; {}",
                spelling.pick(
                    "pass --hard-bits",
                    "pack them with numpy.packbits, for decode_hard"
                )
            ));
        }
        // Strong frames of the all-zero word have one sign too.
        let frames = std::mem::take(&mut seen.frames);
        let is_off_centre = |frame: &Vec<f32>| cures::fits_when_centred(self.code, frame);
        if !(seen.has_positive || seen.has_negative)
            || !(self.code.is_interleaved() && !self.setup.expects_noise
                || is_widely_spread(&frames.concat())
                || frames.iter().any(is_off_centre))
        {
            return None;
        }
        let offset = spelling.word("offset", "auto");
        if seen.has_negative {
            return Some(format!(
                "every bit reads as the same, since no value is on the other side of the middle; \
                 pass {offset} to find their centre"
            ));
        }
        let top = (seen.greatest.ceil().min(65535.0) as u32 + 1).next_power_of_two() - 1;
        let cause = match self.setup.reading.top {
            Some(assumed) => format!("no value is above half of {assumed}"),
            None => "no value is negative".to_owned(),
        };
        Some(format!(
            "{cause}, so every bit reads as 0; if they run from 0 for a sure 0 to {top} for a sure \
             1, pass {} and {}, and for the opposite order {} as well; if their centre is not \
             known, pass {offset}",
            spelling.number("top", top.max(1)),
            spelling.word("scale", "auto"),
            spelling.flag("invert"),
        ))
    }

    fn scale_fault(&self) -> Option<String> {
        // A strong signal's true LLRs clip as well, but then none of the large ones is wrong.
        let harmful = if 8 * self.troubled > self.frames {
            self.clipped
        } else {
            0
        };
        let (count, fate) = [(harmful, "clip"), (self.rounded_to_zero, "round to zero")]
            .into_iter()
            .find(|(count, _)| 2 * count > self.values && !self.setup.auto_scale)?;
        Some(format!(
            "{}% of the LLRs {fate}, so they are not in nats; {}",
            100 * count / self.values,
            self.setup.spelling.rescale()
        ))
    }
}

/// Whether white noise of this spread would have taken some of the values across zero.
fn is_widely_spread(values: &[f32]) -> bool {
    let (mean, deviation) = cures::mean_and_deviation(values);
    values.len() >= 256 && mean.abs() < 1.6 * deviation
}
