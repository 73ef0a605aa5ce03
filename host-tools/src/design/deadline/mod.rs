//! The search for the least Eb/N0 at which a decoder with a budget or a list reaches a target FER.
//!
//! Each iteration draws the hard frames at the working point. On them it races profiles from a
//! quick model, and then tunings of the rewards. The winner's FER moves the working point.

mod course;
mod crowding;
mod descent;
mod genie;
mod hard_frames;
mod hardness;
mod near_words;
mod rewards;

use libm::{exp2, log};
use rand::{Rng, RngCore};
use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use super::caps::EBN0_RANGE;
use super::settings::{DeadlineSettings, Settings, visits_in};
use super::space::Space;
use super::strategy::{Findings, Strategy, random_stream};
use super::workers::Workers;
use crate::bounds;
use crate::code::spec::CodeSpec;
use crate::error::{Error, Result};
use course::{Course, Entry, winner};
use crowding::Crowding;
use descent::{Descent, WordCost, WrongTurns, loads};
use rewards::{Penalties, Tuning};

/// How far above the normal approximation the search starts.
const FIRST_GAP_DB: f64 = 0.7;
/// About the FER that a unit of crowding stands for, until that is measured.
const FIRST_WEIGHT: f64 = 0.03;
/// And a unit of a wrong turn's risk.
const FIRST_CAUTION: f64 = 0.02;
/// The descent counts words down to this share of the target each.
const FAINTEST_WORD: f64 = 1e-4;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct State {
    best: Candidate,
    tuning: Tuning,
    bias: Vec<u8>,
    /// Where the best code is thought to reach the target.
    ebn0_db: f64,
}

pub(super) struct Deadline<'a> {
    settings: &'a Settings,
    goal: &'a DeadlineSettings,
    pub(super) state: State,
}

impl<'a> Deadline<'a> {
    pub(super) fn new(
        settings: &'a Settings,
        goal: &'a DeadlineSettings,
        space: &Space,
        state: Option<State>,
        workers: &Workers,
    ) -> Result<Self> {
        let size = settings.size;
        let is_new = state.is_none();
        let state = state.unwrap_or_else(|| State {
            best: settings.first_code(space),
            tuning: Tuning::FIRST,
            bias: Vec::new(),
            ebn0_db: size.ebn0_db_for(goal.target_fer) + FIRST_GAP_DB,
        });
        settings.check_member(space, &state.best)?;
        if !is_new && (!EBN0_RANGE.contains(&state.ebn0_db) || state.bias.len() != size.shape.n) {
            return Err(Error::input(
                "its working point or its bias does not suit the code",
            ));
        }
        let mut search = Self {
            settings,
            goal,
            state,
        };
        if is_new {
            search.make_first_guess(workers)?;
        }
        Ok(search)
    }

    fn make_first_guess(&mut self, workers: &Workers) -> Result<()> {
        if self.settings.start.is_empty() {
            let descent = Descent {
                settings: self.settings,
                crowding: &Crowding::new(&self.settings.size, self.state.ebn0_db)?,
                turns: &self.wrong_turns()?,
                words: &self.word_cost(FAINTEST_WORD),
                room: self.room(),
                weight: FIRST_WEIGHT,
                caution: FIRST_CAUTION,
            };
            // A command with no iterations must give this code again, so the clock has no say.
            let unhurried = Workers {
                deadline: None,
                ..*workers
            };
            let found = descent.run(
                self.state.best,
                &mut random_stream(self.settings.seed, 0, 0),
                &unhurried,
            );
            self.state.best = found.unwrap_or(self.state.best);
        }
        self.state.bias = self
            .penalties()?
            .bias(&self.state.best.data, self.state.tuning);
        Ok(())
    }

    /// Without the CRC, and without the interleaver, which white noise does not notice.
    fn bare_spec(&self, code: &Candidate, bias: Vec<u8>, tuning: Tuning) -> Result<CodeSpec> {
        CodeSpec::new(
            "",
            code.profile()?,
            code.taps,
            self.settings.size.shape.length,
        )?
        .with_bias(bias)?
        .with_threshold_step(tuning.step)
    }

    fn wrong_turns(&self) -> Result<WrongTurns> {
        WrongTurns::new(
            &self.settings.size,
            self.state.ebn0_db,
            self.goal.target_fer,
        )
    }

    fn esn0_db(&self) -> f64 {
        self.settings.size.esn0_db(self.state.ebn0_db)
    }

    /// Always on the same noise, so that a tuning means the same rewards from one iteration to the next.
    fn penalties(&self) -> Result<Penalties> {
        Penalties::sample(self.settings.size.shape, self.esn0_db(), self.settings.seed)
    }

    /// The share of wrong words that lose the frame.
    fn undetected(&self) -> f64 {
        // Only a list goes on to another word after one fails the CRC.
        let checks = self
            .settings
            .crc
            .filter(|_| self.goal.decoder.list_size().is_some());
        checks.map_or(1.0, |crc| exp2(-f64::from(crc.width())))
    }

    fn word_cost(&self, faintest_share: f64) -> WordCost {
        WordCost::new(
            self.settings.size.shape,
            &self.state.best,
            self.esn0_db(),
            faintest_share * self.goal.target_fer,
            self.undetected(),
        )
    }

    /// The logarithm of the paths that the decoder can explore side by side.
    fn room(&self) -> usize {
        // A wrong path lasts some leaves, and Fano walks it several times.
        const VISITS_PER_PATH: u32 = 128;
        let by_budget = self
            .goal
            .decoder
            .budget()
            .map_or(0, |budget| visits_in(budget) / VISITS_PER_PATH);
        (by_budget as usize + self.goal.decoder.list_size().unwrap_or(0))
            .max(1)
            .ilog2() as usize
    }

    /// Profiles that the model likes, under several guesses at its constants.
    fn challengers(
        &self,
        holder: &Entry,
        iteration: u64,
        workers: &Workers,
    ) -> Result<Vec<Candidate>> {
        let size = &self.settings.size;
        let crowding = &Crowding::new(size, self.state.ebn0_db)?;
        let (turns, words) = (&self.wrong_turns()?, &self.word_cost(FAINTEST_WORD));
        // The descent weighs its other terms against the union bound.
        let bound_share = (words.of_start / holder.wrong_words.max(1e-30)).clamp(0.1, 1.0);
        let found = workers.map(&vec![(); self.settings.population], |index, ()| {
            let rng = &mut random_stream(self.settings.seed, iteration, index + 1);
            let room = (self.room() + rng.random_range(0..6)).saturating_sub(4);
            let (modelled, _) =
                crowding.with_changes(&loads(&holder.code.data, size.shape), room, 0);
            let measured = bound_share * holder.search_losses.max(self.goal.target_fer / 20.0);
            let weight = exp2(rng.random_range(-2.0..2.0)) * measured / modelled.max(1e-30);
            let descent = Descent {
                settings: self.settings,
                crowding,
                turns,
                words,
                room,
                weight,
                caution: FIRST_CAUTION * exp2(rng.random_range(-7.0..3.0)),
            };
            descent.run(holder.code, rng, workers)
        });
        let mut met = std::collections::HashSet::from([holder.code]);
        Ok(found
            .into_iter()
            .flatten()
            .filter(|code| met.insert(*code))
            .collect())
    }
}

impl Strategy for Deadline<'_> {
    fn iterate(&mut self, iteration: u64, workers: &Workers) -> Result<Option<f64>> {
        let (size, target) = (self.settings.size, self.goal.target_fer);
        let seed = random_stream(self.settings.seed, iteration, 0).next_u64();
        let course = Course::new(self, seed, workers)?;
        let Some(mut best) = course.enter(&[self.state.best])?.pop() else {
            return Ok(None);
        };
        let challengers = self.challengers(&best, iteration, workers)?;
        best = winner(best, course.enter(&challengers)?);
        if self.goal.decoder.budget().is_some() {
            best = course.tune(best)?;
        }
        if workers.should_stop() {
            return Ok(None);
        }
        // Later estimates only refine the working point, so their noise is averaged.
        let miss = log((best.fer() / target).max(0.1)) / iteration.min(3) as f64;
        let ebn0_db =
            self.state.ebn0_db + miss / bounds::usual_slope(size.shape.sent_bits(), size.k, target);
        self.state = State {
            best: best.code,
            tuning: best.tuning,
            bias: course.penalties.bias(&best.code.data, best.tuning),
            ebn0_db: ebn0_db.clamp(*EBN0_RANGE.start(), *EBN0_RANGE.end()),
        };
        Ok(Some(self.state.ebn0_db))
    }

    fn best(&self) -> Candidate {
        self.state.best
    }

    fn progress(&self, fitness: f64) -> String {
        format!("about {fitness:.2} dB for FER {:e}", self.goal.target_fer)
    }

    fn findings(&self, _iterations: usize) -> Findings {
        Findings::Deadline {
            estimated_ebn0_db: self.state.ebn0_db,
            threshold_step: self.state.tuning.step,
            bias: self.state.bias.clone(),
        }
    }
}
