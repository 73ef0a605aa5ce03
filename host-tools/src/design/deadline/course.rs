//! Races codes and tunings on one iteration's frames.

use std::sync::Arc;

use super::Deadline;
use super::descent::WordCost;
use super::hard_frames::HardFrames;
use super::near_words::NearWords;
use super::rewards::{Penalties, Tuning};
use crate::design::candidate::Candidate;
use crate::design::light_words::LightWords;
use crate::design::workers::Workers;
use crate::error::Result;

/// Words count down to this share of the target each.
const FAINTEST_WORD: f64 = 5e-6;
/// With the heavier words, simulation finds about this many times the wrong words.
const UNCOUNTED: f64 = 1.8;

/// A code and its tuning, with the two parts of its FER.
#[derive(Clone)]
pub(super) struct Entry {
    pub(super) code: Candidate,
    pub(super) tuning: Tuning,
    near_words: Arc<NearWords>,
    pub(super) wrong_words: f64,
    pub(super) search_losses: f64,
}

impl Entry {
    pub(super) fn fer(&self) -> f64 {
        self.wrong_words + self.search_losses
    }
}

pub(super) fn winner(holder: Entry, others: Vec<Entry>) -> Entry {
    let better = |best: Entry, entry: Entry| {
        if entry.fer() < best.fer() {
            entry
        } else {
            best
        }
    };
    others.into_iter().fold(holder, better)
}

pub(super) struct Course<'a> {
    search: &'a Deadline<'a>,
    frames: HardFrames,
    words: WordCost,
    pub(super) penalties: Penalties,
    seed: u64,
    workers: &'a Workers,
}

impl<'a> Course<'a> {
    pub(super) fn new(search: &'a Deadline, seed: u64, workers: &'a Workers) -> Result<Self> {
        let state = &search.state;
        let spec = search.bare_spec(&state.best, state.bias.clone(), state.tuning)?;
        Ok(Self {
            search,
            frames: HardFrames::sample(&spec, search.goal, search.esn0_db(), seed, workers)?,
            words: search.word_cost(FAINTEST_WORD),
            penalties: search.penalties()?,
            seed: !seed,
            workers,
        })
    }

    /// Measures those codes whose words can be counted, under the present tuning.
    pub(super) fn enter(&self, codes: &[Candidate]) -> Result<Vec<Entry>> {
        let shape = self.search.settings.size.shape;
        let entries = self.workers.map(codes, |_, code| {
            let words = LightWords::find(shape, code, &self.words.prices)?;
            let near_words = Arc::new(NearWords::pick(&words));
            Some(self.measure(*code, self.search.state.tuning, near_words))
        });
        entries.into_iter().flatten().collect()
    }

    fn measure(
        &self,
        code: Candidate,
        tuning: Tuning,
        near_words: Arc<NearWords>,
    ) -> Result<Entry> {
        let (search, mut wrong_words, mut search_losses) = (self.search, 1.0, 1.0);
        if !self.workers.should_stop() {
            let (decoder, esn0_db) = (search.goal.decoder, search.esn0_db());
            let spec = search.bare_spec(&code, self.penalties.bias(&code.data, tuning), tuning)?;
            wrong_words = UNCOUNTED
                * search.undetected()
                * near_words.loss(&spec.code(), decoder, esn0_db, self.seed)?;
            let spec = spec.with_options(search.settings.crc, None, false, false)?;
            search_losses = self.frames.loss(&spec.code(), decoder)?;
        }
        Ok(Entry {
            code,
            tuning,
            near_words,
            wrong_words,
            search_losses,
        })
    }

    /// Tries each knob both ways, and then all the turns that gained together.
    pub(super) fn tune(&self, start: Entry) -> Result<Entry> {
        let turns: Vec<_> = (0..Tuning::KNOBS)
            .flat_map(|knob| [(knob, false), (knob, true)])
            .collect();
        let turned = |tuning: Tuning, &(knob, is_up): &(usize, bool)| tuning.turned(knob, is_up);
        let retuned = |tuning| self.measure(start.code, tuning, start.near_words.clone());
        let entries = self
            .workers
            .map(&turns, |_, turn| retuned(turned(start.tuning, turn)));
        let mut entries = entries.into_iter().collect::<Result<Vec<_>>>()?;
        let gains = turns
            .iter()
            .zip(&entries)
            .filter(|(_, entry)| entry.fer() < start.fer());
        let together = gains.map(|(turn, _)| turn).fold(start.tuning, turned);
        entries.push(retuned(together)?);
        Ok(winner(start, entries))
    }
}
