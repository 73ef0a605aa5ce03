//! Judges from the decoded frames whether the input was what the decoder took it for.

use libm::{exp, log};
use pac_fec::{Channel, Code, Received, Report, llr};

use crate::error::{Result, Warn};
use crate::spectrum::bounds;

/// Frames are judged in windows, so that a stream which slips is noticed.
const WINDOW: u32 = 64;
/// Evidence costs more than a decode, so after these frames only a sample is judged.
const ALL_JUDGED: u64 = 256;
const SAMPLED: u64 = 16;
/// Frames this noisy must raise no alarm.
const WORST_GOOD_FER: f64 = 0.03;
const FALSE_ALARM: f64 = 1e-3;
/// The gain is reported when it is off by more than this factor.
const GAIN_TOLERANCE: f64 = 1.7;

pub struct Fit<'a> {
    code: &'a Code<'a>,
    /// A frame with less evidence than this is weak. Noise nearly always is.
    bar: u32,
    /// More than the share of good frames that are weak.
    weak_share: f64,
    frames: u64,
    judged: u32,
    weak: u32,
    /// None where the decoder does not depend on the user's gain.
    gain: Option<Gain>,
    warned: bool,
}

impl<'a> Fit<'a> {
    /// A short or high-rate code leaves little evidence, so the bar comes from frames of this one.
    pub fn new(code: &'a Code<'a>, checks_gain: bool) -> Result<Self> {
        const TRIALS: usize = 200;
        let (sent, payload) = (code.sent_bits(), vec![0; code.payload_bytes()]);
        let ebn0_db = bounds::ebn0_for(sent, code.k(), WORST_GOOD_FER);
        let mut channel = Channel::new(bounds::esn0_db(sent, code.k(), ebn0_db), 1)?;
        let (mut frame, mut nats, mut llrs) =
            (vec![0; code.sent_bytes()], vec![0.0; sent], vec![0; sent]);
        code.encode(&payload, &mut frame)?;
        let mut evidence = Vec::new();
        for _ in 0..TRIALS {
            channel.transmit(&frame, &mut nats)?;
            llr::quantise(&nats, 1.0, &mut llrs)?;
            evidence.push(code.evidence(Received::soft(&llrs), &payload)?);
        }
        evidence.sort_unstable();
        let bar = evidence[TRIALS / 20].clamp(1, 8);
        let weak = evidence.partition_point(|&bits| bits < bar) as f64 / TRIALS as f64;
        Ok(Self {
            code,
            bar,
            weak_share: weak + 0.06,
            frames: 0,
            judged: 0,
            weak: 0,
            gain: checks_gain.then(Gain::default),
            warned: false,
        })
    }

    /// Takes a frame, and its payload and report unless it was given up on.
    pub fn add(&mut self, llrs: &[i8], decoded: Option<(&[u8], Report)>, warn: Warn) -> Result<()> {
        self.frames += 1;
        if self.warned || self.frames > ALL_JUDGED && !self.frames.is_multiple_of(SAMPLED) {
            return Ok(());
        }
        let mut evidence = 0;
        if let Some((payload, report)) = decoded {
            let frame = Received::soft(llrs);
            let frame = if report.inverted() {
                frame.either_polarity()
            } else {
                frame
            };
            evidence = self.code.evidence(frame, payload)?;
            if let Some(gain) = &mut self.gain {
                gain.add(llrs, report.metric());
            }
        }
        self.judged += 1;
        self.weak += u32::from(evidence < self.bar);
        if self.judged == WINDOW {
            self.report(warn);
        }
        Ok(())
    }

    /// Judges the frames since the last report, and warns at most once.
    pub fn report(&mut self, warn: Warn) {
        let (weak, judged) = (
            std::mem::take(&mut self.weak),
            std::mem::take(&mut self.judged),
        );
        let gain_fault = self
            .gain
            .as_mut()
            .and_then(|gain| std::mem::take(gain).fault());
        let is_misfit = chance_of_at_least(weak, judged, self.weak_share) < FALSE_ALARM;
        // Frames that are mostly noise say nothing of the gain.
        if let Some(fault) = gain_fault.filter(|_| 2 * weak < judged) {
            warn(format!(
                "the gain looks too {fault} for LLRs, which costs frames; if the format is right, \
                 pass --scale auto"
            ));
        } else if !is_misfit {
            return;
        }
        if is_misfit {
            warn(format!(
                "the frames do not fit the code: {weak} of the last {judged} judged, up to frame {}, \
                 could be noise, so do not trust the messages; check the --format, the bit order, \
                 where the first frame starts, and the code and its options",
                self.frames
            ));
        }
        self.warned = true;
    }
}

/// The tail of a binomial distribution.
fn chance_of_at_least(least: u32, trials: u32, share: f64) -> f64 {
    let share = share.min(0.999);
    let (mut term, mut below) = (exp(f64::from(trials) * log(1.0 - share)), 0.0);
    for count in 0..least {
        below += term;
        term *= f64::from(trials - count) / f64::from(count + 1) * share / (1.0 - share);
    }
    1.0 - below
}

/// A true LLR says how often its sign is wrong, on any channel. This compares the metrics found
/// with those that the LLRs would promise at a lower and at a higher gain.
#[derive(Default)]
struct Gain {
    metric: f64,
    /// The mean and the variance, for each of the two.
    promised: [(f64, f64); 2],
}

impl Gain {
    fn add(&mut self, llrs: &[i8], metric: u32) {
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

    fn fault(&self) -> Option<&'static str> {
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
