//! The rare frames that a search loses, each with the probability that it stands for.
//!
//! Subset simulation finds them: each level keeps its hardest frames, and Markov chains grow those
//! into the next level. The real decoder then judges every code on the same frames.

use pac_fec::{Channel, Code, Received, llr};

use super::hardness::{Gauge, Hardness, Sender};
use crate::code::spec::CodeSpec;
use crate::design::settings::DeadlineSettings;
use crate::design::workers::Workers;
use crate::error::Result;
use crate::receive::choice::Choice;
use crate::receive::decoder::Decoder;

/// Independent runs, which threads can share.
const RUNS: u64 = 4;
/// A run's level has this many bits, or else the least number of frames.
const LEVEL_BITS: usize = 1 << 18;
const LEAST_FRAMES: usize = 384;
/// By each measure, one frame in this many seeds the next level.
const THINNING: usize = 7;
const MOVES_PER_FRAME: usize = 3;
/// The levels kept, as multiples of the target. Commoner frames are too easy to be lost.
const COMMONEST: f64 = 3000.0;
const RAREST: f64 = 0.3;

pub(super) struct HardFrames {
    /// The frames of the all-zero word, each with its probability.
    frames: Vec<(Vec<i8>, f64)>,
    esn0_db: f64,
}

#[derive(Clone)]
struct Sample {
    llrs: Vec<f32>,
    quantised: Vec<i8>,
    hardness: Hardness,
}

impl Sample {
    fn clears(&self, bars: Hardness) -> bool {
        // No bar is above a lost frame.
        self.hardness[0] > bars[0] || self.hardness[1] > bars[1].min(f32::MAX)
    }
}

struct Sampler<'a> {
    channel: Channel,
    gauge: Gauge<'a>,
    zeros: Vec<u8>,
    mean: f32,
    /// The share of its noise that a move renews.
    freshness: f32,
}

impl Sampler<'_> {
    fn draw(&mut self, old: &[f32], freshness: f32) -> Result<Sample> {
        let (mut llrs, kept) = (vec![0.0; old.len()], (1.0 - freshness * freshness).sqrt());
        self.channel.transmit(&self.zeros, &mut llrs)?;
        for (new, old) in llrs.iter_mut().zip(old) {
            *new = self.mean + kept * (old - self.mean) + freshness * (*new - self.mean);
        }
        let mut quantised = vec![0; llrs.len()];
        llr::quantise(&llrs, 1.0, &mut quantised)?;
        Ok(Sample {
            hardness: [self.gauge.crowd(&llrs), self.gauge.visits(&quantised)],
            llrs,
            quantised,
        })
    }

    /// `count` frames that clear the bars, from chains that start at `seeds`.
    fn grow(
        &mut self,
        mut seeds: Vec<Sample>,
        bars: Hardness,
        count: usize,
    ) -> Result<Vec<Sample>> {
        let mut level = Vec::with_capacity(count);
        for chain in (0..seeds.len()).cycle().take(count) {
            for _ in 0..MOVES_PER_FRAME {
                let next = self.draw(&seeds[chain].llrs, self.freshness)?;
                // This settles where about a third of the moves are taken.
                let is_taken = next.clears(bars);
                let change = if is_taken { 1.01 } else { 0.995 };
                self.freshness = (self.freshness * change).clamp(0.05, 1.0);
                if is_taken {
                    seeds[chain] = next;
                }
            }
            level.push(seeds[chain].clone());
        }
        Ok(level)
    }

    fn run(&mut self, sent_bits: usize, target: f64) -> Result<Vec<(Vec<i8>, f64)>> {
        let count = (LEVEL_BITS / sent_bits.max(128)).max(LEAST_FRAMES);
        let nothing = vec![0.0; sent_bits];
        let mut level: Vec<_> = (0..count)
            .map(|_| self.draw(&nothing, 1.0))
            .collect::<Result<_>>()?;
        let (mut frames, mut chance, mut bars) = (Vec::new(), 1.0, [f32::MIN; 2]);
        loop {
            for (measure, bar) in bars.iter_mut().enumerate() {
                let mut values: Vec<_> = level.iter().map(|at| at.hardness[measure]).collect();
                values.sort_by(|a, b| b.total_cmp(a));
                *bar = bar.max(values[count / THINNING]);
            }
            let (seeds, easier): (Vec<_>, _) = level.into_iter().partition(|at| at.clears(bars));
            let weighed = |sample: Sample| (sample.quantised, chance / count as f64);
            // Once most frames are lost ones, there is nothing harder to find.
            if chance < RAREST * target || !(1..count / 2).contains(&seeds.len()) {
                frames.extend(seeds.into_iter().chain(easier).map(weighed));
                return Ok(frames);
            }
            if chance <= COMMONEST * target {
                frames.extend(easier.into_iter().map(weighed));
            }
            chance *= seeds.len() as f64 / count as f64;
            level = self.grow(seeds, bars, count)?;
        }
    }
}

impl HardFrames {
    /// The frames that decide a FER near the target, for codes like `spec`, which has no interleaver.
    pub(super) fn sample(
        spec: &CodeSpec,
        goal: &DeadlineSettings,
        esn0_db: f64,
        seed: u64,
        workers: &Workers,
    ) -> Result<Self> {
        let sent_bits = spec.code().sent_bits();
        let runs = workers.map(&Vec::from_iter(0..RUNS), |_, &run| {
            let mut sampler = Sampler {
                channel: Channel::new(esn0_db, seed.wrapping_add(run))?,
                gauge: Gauge::new(spec, goal.decoder.budget())?,
                zeros: vec![0; sent_bits.div_ceil(8)],
                mean: 4.0 * libm::exp10(esn0_db / 10.0) as f32,
                freshness: 0.6,
            };
            sampler.run(sent_bits, goal.target_fer)
        });
        let mut frames = runs.into_iter().collect::<Result<Vec<_>>>()?.concat();
        // One stray loss of a common frame must not decide a comparison.
        let rarest = frames.iter().map(|frame| frame.1).fold(1.0, f64::min);
        let most = (goal.target_fer / 4.0).max(rarest);
        for (_, chance) in &mut frames {
            *chance = most.min(*chance / RUNS as f64);
        }
        Ok(Self { frames, esn0_db })
    }

    /// The chance that `choice` loses a frame that maximum likelihood would not. The code must have
    /// no interleaver.
    pub(super) fn loss(&self, code: &Code, choice: Choice) -> Result<f64> {
        let mut decoder = Decoder::new(choice, code, self.esn0_db)?;
        let mut sender = Sender::new(code)?;
        let (mut found, mut lost) = (vec![0; code.payload_bytes()], 0.0);
        for (noise, chance) in &self.frames {
            sender.next_message(code)?;
            let frame = Received::soft(sender.with_noise(noise));
            let result = decoder.decode(code, &[], frame, &mut found);
            if !result.is_ok_and(|report| sender.excuses(&found, report.metric(), noise)) {
                lost += chance;
            }
        }
        Ok(lost)
    }
}
