//! Judges from the decoded frames whether they are frames of this code.

use std::sync::{Arc, OnceLock};

use libm::{exp, log};
use pac_fec::{Channel, Code, Error, Received, Report, llr};

use super::cures::{self, Suspect};
use super::gain::Gain;
use super::setup::Setup;
use crate::bounds;

/// Frames this noisy must raise no alarm.
const WORST_GOOD_FER: f64 = 0.015;
const FALSE_ALARM: f64 = 1e-3;
/// The bits of evidence that a message needs to be beyond doubt, and to fit more than a little.
const LOW_BAR: u32 = 8;
const HIGH_BAR: u32 = 16;
/// The frames of a window on which cures are tried.
const MOST_POOR: usize = 16;
const MOST_FAIR: usize = 8;

/// A level of evidence that noise seldom reaches.
#[derive(Clone, Copy)]
struct Bar {
    bits: u32,
    /// More than the share of good frames that stay below it.
    share: f64,
}

/// One code's bars, which are found when they are first needed. Clones share them.
#[derive(Clone, Default)]
pub struct Bars(Arc<OnceLock<[Bar; 2]>>);

pub struct Fit<'a> {
    code: &'a Code<'a>,
    setup: Setup,
    pub bars: Bars,
    is_first: bool,
    window: Window,
}

struct Window {
    lost: u32,
    /// That of each message.
    evidence: Vec<u32>,
    poor: Vec<Suspect>,
    fair: Vec<Suspect>,
    gain: Gain,
}

impl Window {
    const EMPTY: Self = Self {
        lost: 0,
        evidence: Vec::new(),
        poor: Vec::new(),
        fair: Vec::new(),
        gain: Gain::EMPTY,
    };

    fn below(&self, bits: u32) -> u32 {
        self.evidence.iter().filter(|&&found| found < bits).count() as u32
    }
}

impl<'a> Fit<'a> {
    pub fn new(code: &'a Code<'a>, setup: Setup) -> Self {
        Self {
            code,
            setup,
            bars: Bars::default(),
            is_first: true,
            window: Window::EMPTY,
        }
    }

    /// The frames of this window.
    pub fn judged(&self) -> u64 {
        u64::from(self.window.lost) + self.window.evidence.len() as u64
    }

    pub fn add(
        &mut self,
        values: &[f32],
        llrs: &[i8],
        decoded: Option<(&[u8], Report)>,
    ) -> Result<(), Error> {
        let (window, setup, mut evidence) = (&mut self.window, &self.setup, 0);
        if let Some((payload, report)) = decoded {
            let frame = match report.inverted() {
                true => Received::soft(llrs).either_polarity(),
                false => Received::soft(llrs),
            };
            evidence = self.code.evidence(frame, payload)?;
            window.evidence.push(evidence);
            if setup.searches && !setup.auto_scale && !setup.reading.hard {
                window.gain.add(llrs, report.metric());
            }
        } else {
            window.lost += 1;
        }
        let low_bar = self.bars.0.get().map_or(LOW_BAR, |[low, _]| low.bits);
        let (kept, room) = match decoded {
            // Nothing fits better than a word with no wrong sign.
            Some((_, report)) if report.metric() == 0 => return Ok(()),
            _ if evidence < low_bar => (&mut window.poor, MOST_POOR),
            _ if self.is_first && !self.code.is_interleaved() => (&mut window.fair, MOST_FAIR),
            _ => return Ok(()),
        };
        if kept.len() < room {
            kept.push(Suspect {
                values: values.to_vec(),
                llrs: llrs.to_vec(),
                evidence,
            });
        }
        Ok(())
    }

    /// Ends the window, which reaches up to frame `last`, and says what was wrong with it.
    pub fn judge(&mut self, last: u64) -> Option<String> {
        let judged = self.judged() as u32;
        let window = std::mem::replace(&mut self.window, Window::EMPTY);
        let (code, setup) = (self.code, self.setup);
        // Where noise is expected, the same cures would be tried on it for ever.
        let is_first = std::mem::take(&mut self.is_first);
        if setup.expects_noise && !is_first {
            return None;
        }
        // A caller with one good frame at a time should not pay for trials.
        let fair = if judged < 4 { &[] } else { &window.fair[..] };
        let cure = cures::find(code, &setup, &window.poor, fair);
        if setup.expects_noise && cure.is_none() {
            return None;
        }
        let (doubtful, good) = self.sort(&window);
        let is_hopeless = 8 * good < judged && judged >= 4;

        // Frames that are mostly wrong say nothing of the gain.
        let gain = window.gain.fault().filter(|_| 2 * good > judged);
        if let Some(fault) = gain.filter(|_| matches!(cure, None | Some(cures::Cure::Scale))) {
            return Some(format!(
                "the gain looks too {fault} for LLRs, which costs frames; {}",
                setup.spelling.rescale()
            ));
        }
        let cause = match cure {
            Some(cure) => cure.advice(code, &setup, good > 0),
            None if doubtful > 0 || is_hopeless => format!(
                "{} of {judged} judged{} could be noise; unless the signal is that weak, check {}the \
                 bit order, where the first frame starts, and the code and its options",
                doubtful.max(judged - good),
                setup.spelling.pick(&format!(", up to frame {last},"), ""),
                setup.spelling.pick("the --format, ", ""),
            ),
            None => return None,
        };
        let is_unchecked = code.crc().is_none() && !window.evidence.is_empty();
        let doubt = match doubtful > 0 || is_unchecked && !setup.expects_noise {
            true => ", so do not trust the messages",
            false => "",
        };
        Some(format!("the frames do not fit the code{doubt}: {cause}"))
    }

    /// The messages with little evidence, if they are too many for a good link; and the good ones.
    /// A frame that was given up on casts no doubt on the others.
    fn sort(&self, window: &Window) -> (u32, u32) {
        let messages = window.evidence.len() as u32;
        // A CRC's own bits are evidence, so what fits only a little fails it.
        let bars = if self.code.crc().is_some() { 1 } else { 2 };
        let is_alarm = |bar: &&Bar| {
            chance_of_at_least(window.below(bar.bits), messages, bar.share) < FALSE_ALARM
        };
        // A code's own bars are no stricter than these.
        let strictest = [(LOW_BAR, LOW_MARGIN), (HIGH_BAR, HIGH_MARGIN)];
        let strictest = strictest.map(|(bits, share)| Bar { bits, share });
        if !strictest[..bars].iter().any(|bar| is_alarm(&bar)) {
            return (0, messages - window.below(LOW_BAR));
        }
        let own = self
            .bars
            .0
            .get_or_init(|| find_bars(self.code).unwrap_or(strictest));
        let failed = own[..bars].iter().find(is_alarm);
        (
            failed.map_or(0, |bar| window.below(bar.bits)),
            messages - window.below(failed.unwrap_or(&own[0]).bits),
        )
    }
}

/// What each bar allows beyond the share of simulated frames below it.
const LOW_MARGIN: f64 = 0.05;
const HIGH_MARGIN: f64 = 0.12;

/// A short or high-rate code leaves little evidence, so the bars come from frames of this one.
fn find_bars(code: &Code) -> Result<[Bar; 2], Error> {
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
        }
    };
    Ok([
        bar(TRIALS / 12, LOW_BAR, LOW_MARGIN),
        bar(TRIALS / 3, HIGH_BAR, HIGH_MARGIN),
    ])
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
