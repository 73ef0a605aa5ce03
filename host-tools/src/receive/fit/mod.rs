//! Judges from the decoded frames whether the input was what the decoder took it for.

mod gain;
mod order;

use libm::{exp, log};
use pac_fec::{Channel, Code, Received, Report, llr};

use crate::error::{Result, Warn};
use crate::spectrum::bounds;
use gain::Gain;
use order::Orders;

/// Frames are judged in windows, so that a stream which slips is noticed.
const WINDOW: u32 = 64;
/// Evidence costs more than a decode, so after these frames only a sample is judged.
const ALL_JUDGED: u64 = 256;
const SAMPLED: u64 = 16;
/// Frames this noisy must raise no alarm.
const WORST_GOOD_FER: f64 = 0.015;
const FALSE_ALARM: f64 = 1e-3;

/// A level of evidence that noise seldom reaches.
#[derive(Clone, Copy)]
struct Bar {
    bits: u32,
    /// More than the share of good frames that stay below it.
    share: f64,
    /// The frames of this window that did.
    below: u32,
}

pub struct Fit<'a> {
    code: &'a Code<'a>,
    /// A low one, which a few frames can fail, and one for frames that fit a little.
    bars: [Bar; 2],
    frames: u64,
    judged: u32,
    orders: Orders<'a>,
    /// None where the decoder does not depend on the user's gain.
    gain: Option<Gain>,
    warned: bool,
}

impl<'a> Fit<'a> {
    /// A short or high-rate code leaves little evidence, so the bars come from frames of this one.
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
        let bar = |rank: usize, most: u32, margin: f64| {
            let bits = evidence[rank].clamp(1, most);
            let share = evidence.partition_point(|&found| found < bits) as f64 / TRIALS as f64;
            Bar {
                bits,
                share: share + margin,
                below: 0,
            }
        };
        Ok(Self {
            code,
            bars: [bar(TRIALS / 12, 8, 0.05), bar(TRIALS / 3, 16, 0.12)],
            frames: 0,
            judged: 0,
            orders: Orders::new(code),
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
        for bar in &mut self.bars {
            bar.below += u32::from(evidence < bar.bits);
        }
        self.orders.add(llrs, evidence);
        if self.judged == WINDOW {
            self.report(warn);
        }
        Ok(())
    }

    /// Judges the frames since the last report, and warns at most once.
    pub fn report(&mut self, warn: Warn) {
        let judged = std::mem::take(&mut self.judged);
        let failed = |bar: &&Bar| chance_of_at_least(bar.below, judged, bar.share) < FALSE_ALARM;
        let weak = self.bars.iter().find(failed).map(|bar| bar.below);
        let misfit = match (self.orders.better(), weak) {
            _ if self.warned => return,
            (Some(order), _) => Some(format!("they fit far better with {order}")),
            (None, weak) => weak.map(|weak| {
                format!(
                    "{weak} of the last {judged} judged, up to frame {}, could be noise; check the \
                     --format, the bit order, where the first frame starts, and the code and its options",
                    self.frames
                )
            }),
        };
        // Frames that are mostly wrong say nothing of the gain.
        let gain = self
            .gain
            .as_mut()
            .and_then(|gain| std::mem::take(gain).fault());
        let is_mostly_wrong =
            self.orders.better().is_some() || 2 * weak.unwrap_or(self.bars[0].below) >= judged;
        let gain = gain.filter(|_| !is_mostly_wrong);
        if let Some(fault) = gain {
            warn(format!(
                "the gain looks too {fault} for LLRs, which costs frames; if the format is right, \
                 pass --scale auto"
            ));
        }
        if let Some(cause) = &misfit {
            warn(format!(
                "the frames do not fit the code, so do not trust the messages: {cause}"
            ));
        }
        self.warned = gain.is_some() || misfit.is_some();
        self.bars.iter_mut().for_each(|bar| bar.below = 0);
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
