//! A random walk over profiles that favours a low union bound and a low decoding effort.

use libm::{exp, exp10, log};
use rand::Rng;
use rand::seq::IndexedRandom;
use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use super::effort::EffortModel;
use super::light_words::{LightWords, MAX_STEPS, Prices};
use super::settings::Settings;
use super::space::Space;
use super::workers::Workers;
use crate::spectrum::Positions;

/// A swap this many temperatures worse than staying is not worth pricing in full.
const HOPELESS: f64 = 6.0;
/// Taps differ more in the codes they allow than further walks with the same taps do.
const NEW_TAPS_CHANCE: f64 = 0.9;
/// How many random taps compete for each fresh start.
const TAPS_TRIALS: usize = 48;
/// What a move is charged besides its search, in search steps.
const MOVE_STEPS: u64 = 64;

/// What all walkers of one iteration share.
pub(super) struct Landscape<'a> {
    pub(super) settings: &'a Settings,
    pub(super) best: Candidate,
    pub(super) space: &'a Space,
    pub(super) prices: &'a Prices,
    pub(super) model: &'a EffortModel,
    pub(super) effort_limit: f64,
}

impl Landscape<'_> {
    fn of_cost(cost: u64) -> f64 {
        log((cost + Prices::UNIT) as f64)
    }

    fn of_effort(&self, data: &Positions) -> f64 {
        // Gentle at first, so that a walk can cross the limit, but soon steeper than any gain.
        let excess = log((self.model.effort(data) / self.effort_limit).max(1.0));
        excess * (2.0 + 50.0 * excess)
    }

    /// The profile with the best of some new taps. Trying taps costs one count, and walking with
    /// them hundreds.
    fn with_promising_taps(
        &self,
        code: Candidate,
        steps: &mut u64,
        rng: &mut impl Rng,
    ) -> Candidate {
        let trials = (0..TAPS_TRIALS).map(|_| self.settings.with_new_taps(code, rng));
        let trials = trials.take_while(|&trial| trial != code);
        let shape = self.space.size.shape;
        let (best, spent) = self.prices.cheapest(shape, trials, u64::MAX, 2 * MAX_STEPS);
        *steps = steps.saturating_sub(spent);
        best.unwrap_or(code)
    }
}

/// The best code of a walk.
#[derive(Clone, Copy)]
pub(super) struct Find {
    pub(super) code: Candidate,
    pub(super) cost: u64,
    pub(super) energy: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Walker {
    pub(super) code: Candidate,
    temperature: f64,
    /// The lowest energy met, and the moves made since.
    record: Option<f64>,
    idle_moves: u64,
}

impl Walker {
    pub(super) fn new(code: Candidate, rng: &mut impl Rng) -> Self {
        // No one temperature suits every size of code.
        let temperature = 0.003 * exp10(1.5 * rng.random::<f64>());
        Self {
            code,
            temperature,
            record: None,
            idle_moves: 0,
        }
    }

    /// Energies under different prices do not compare.
    pub(super) fn forget_record(&mut self) {
        self.record = None;
    }

    /// Walks for about `steps` search steps, starting afresh whenever it stops improving. Returns
    /// the best code of each start.
    pub(super) fn walk(
        &mut self,
        land: &Landscape,
        mut steps: u64,
        rng: &mut impl Rng,
        workers: &Workers,
    ) -> Vec<Find> {
        let mut finds = Vec::new();
        while steps > 0 && !workers.should_stop() {
            let find = self.descend(land, &mut steps, rng, workers);
            finds.extend(find);
            if find.is_none() || self.is_spent() {
                let code = if rng.random_bool(0.5) {
                    land.best
                } else {
                    self.code
                };
                let code = if rng.random_bool(NEW_TAPS_CHANCE) {
                    land.with_promising_taps(code, &mut steps, rng)
                } else {
                    code
                };
                *self = Self::new(if find.is_none() { land.best } else { code }, rng);
            }
        }
        finds
    }

    /// Whether most positions have been tried in vain.
    fn is_spent(&self) -> bool {
        self.idle_moves > self.code.n as u64
    }

    /// Moves until it is spent or the steps run out. Finds nothing if the code is out of reach.
    fn descend(
        &mut self,
        land: &Landscape,
        steps: &mut u64,
        rng: &mut impl Rng,
        workers: &Workers,
    ) -> Option<Find> {
        let allowed = std::mem::take(steps);
        let mut words = LightWords::find(land.space.size.shape, &self.code, land.prices)?;
        // However dear the first count was, it is followed by some moves.
        let last_step = words.steps + allowed;
        let mut best: Option<Find> = None;
        loop {
            self.code.data = words.data;
            let energy = Landscape::of_cost(words.cost) + land.of_effort(&words.data);
            if best.is_none_or(|best| energy < best.energy) {
                best = Some(Find {
                    code: self.code,
                    cost: words.cost,
                    energy,
                });
            }
            if self.record.is_none_or(|record| energy < record) {
                (self.record, self.idle_moves) = (Some(energy), 0);
            }
            words.steps += MOVE_STEPS;
            if self.is_spent() || words.steps >= last_step || workers.should_stop() {
                *steps = allowed.saturating_sub(words.steps);
                return best;
            }
            self.swap(&mut words, energy, land, rng);
            self.idle_moves += 1;
        }
    }

    /// Adds a random position, then freezes one with a chance that falls with the energy left.
    fn swap(&self, words: &mut LightWords, energy: f64, land: &Landscape, rng: &mut impl Rng) {
        let (space, data) = (land.space, words.data);
        let frozen: Vec<usize> = space
            .positions
            .iter()
            .copied()
            .filter(|&position| !data.contains(position))
            .collect();
        let Some(&added) = frozen.choose(rng) else {
            return;
        };
        if !words.add(added, exp(energy + HOPELESS * self.temperature) as u64) {
            return;
        }
        // The least of the energies, each less some Gumbel noise, is a draw from their Boltzmann law.
        let mut noise = || self.temperature * log(-log(1.0 - rng.random::<f64>()));
        let mut choice = (added, energy + noise());
        let loads = space.caps.loads(&data);
        for removed in data
            .iter()
            .filter(|&removed| space.may_swap(&loads, removed, added))
        {
            let mut score = Landscape::of_cost(words.cost_without(removed));
            if score > energy + HOPELESS * self.temperature {
                continue;
            }
            let mut swapped = words.data;
            swapped.toggle(removed);
            score += land.of_effort(&swapped) + noise();
            if score < choice.1 {
                choice = (removed, score);
            }
        }
        words.remove(choice.0);
    }
}
