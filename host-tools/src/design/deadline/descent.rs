//! Swaps data bits for as long as that lowers the modelled losses of the search and the union bound
//! together.

use std::cmp::Reverse;

use libm::{erfc, exp, exp10, sqrt};
use rand::Rng;

use super::crowding::{Crowding, mean_llr};
use super::genie::LEAF_BITS;
use crate::bounds::ln_pairwise_error;
use crate::design::candidate::Candidate;
use crate::design::caps::Size;
use crate::design::light_words::{LightWords, MAX_STEPS, Prices};
use crate::design::settings::Settings;
use crate::design::workers::Workers;
use crate::error::Result;
use crate::spectrum::{Positions, Shape};

const MAX_SWEEPS: usize = 12;
const TAPS_TRIALS: usize = 8;
/// A swap must gain this share of the whole.
const LEAST_GAIN: f64 = 1e-3;

/// The union bound over the words that matter and can be counted.
pub(super) struct WordCost {
    pub(super) prices: Prices,
    /// The FER that one unit of a price stands for.
    unit: f64,
    pub(super) of_start: f64,
}

impl WordCost {
    /// Counts the words whose chance is at least `faintest`. `undetected` is the share of wrong
    /// words that the decoder does not recover from.
    pub(super) fn new(
        shape: Shape,
        start: &Candidate,
        esn0_db: f64,
        faintest: f64,
        undetected: f64,
    ) -> Self {
        let chance = |weight| undetected * exp(ln_pairwise_error(weight, esn0_db));
        let matters = |&weight: &usize| chance(weight) >= faintest;
        let mut weight = (1..=shape.sent_bits())
            .take_while(matters)
            .last()
            .unwrap_or(0);
        loop {
            let prices = Prices::new(weight, esn0_db);
            if let Some(cost) = LightWords::find(shape, start, &prices).map(|words| words.cost) {
                let unit = chance(weight) / Prices::UNIT as f64;
                return Self {
                    prices,
                    unit,
                    of_start: cost as f64 * unit,
                };
            }
            // No word weighs nothing, so this ends.
            weight = weight.saturating_sub(2);
        }
    }
}

/// What a search risks by a wrong turn at each position, beyond the crowding of its leaf.
pub(super) struct WrongTurns {
    /// The positions that may take a data bit. At the others, the rewards still to come can cover
    /// the cost of a wrong turn, so that the search keeps it though the right word fits better.
    pub(super) safe: Vec<usize>,
    /// The cube of the chance of one. An unreliable position is followed by others, which are slow
    /// to expose it, and the losses were seen to grow about so.
    risks: Vec<f64>,
}

impl WrongTurns {
    pub(super) fn new(size: &Size, ebn0_db: f64, target: f64) -> Result<Self> {
        /// About what a position's reward exceeds the right path's penalty by, in nats; and the
        /// most of that which comes before a wrong path has paid.
        const SLACK: f64 = 0.12;
        const MOST_SLACK: f64 = 40.0;
        let (shape, mean) = (size.shape, 4.0 * exp10(size.esn0_db(ebn0_db) / 10.0));
        let below = |limit: f64, mean: f64| erfc((mean - limit) / sqrt(4.0 * mean.max(1e-9))) / 2.0;
        let rates = size.cutoff_rates(u32::MAX, ebn0_db)?;
        let chances: Vec<_> = rates
            .iter()
            .map(|&rate| below(0.0, mean_llr(rate)))
            .collect();
        let is_safe = |&position: &usize| {
            let slack = (SLACK * (shape.n - position) as f64).min(MOST_SLACK);
            let is_kept = below(slack, mean * shape.row_weight(position) as f64);
            chances[position] * is_kept < target / 3.0
        };
        Ok(Self {
            safe: shape.usable().filter(is_safe).collect(),
            risks: chances.iter().map(|p| p * p * p).collect(),
        })
    }
}

pub(super) struct Descent<'a> {
    pub(super) settings: &'a Settings,
    pub(super) crowding: &'a Crowding,
    pub(super) turns: &'a WrongTurns,
    pub(super) words: &'a WordCost,
    /// The decoder is taken to hold 2^`room` paths.
    pub(super) room: usize,
    /// The FER that one unit of crowding stands for.
    pub(super) weight: f64,
    /// And one unit of a wrong turn's risk.
    pub(super) caution: f64,
}

impl Descent<'_> {
    /// The code that it ends on; none if its words are out of reach.
    pub(super) fn run(
        &self,
        mut code: Candidate,
        rng: &mut impl Rng,
        workers: &Workers,
    ) -> Option<Candidate> {
        let (shape, prices) = (self.settings.size.shape, &self.words.prices);
        let mut words = LightWords::find(shape, &code, prices)?;
        for _ in 0..MAX_SWEEPS {
            let before = words.data;
            for position in self.additions(&before) {
                if words.steps < 2 * MAX_STEPS && !workers.should_stop() {
                    self.swap(&mut words, position);
                }
            }
            if words.data == before {
                break;
            }
        }
        code.data = words.data;
        let trials = (0..TAPS_TRIALS).map(|_| self.settings.with_new_taps(code, rng));
        let trials = trials.take_while(|_| words.cost > 0);
        let (better, _) = prices.cheapest(shape, trials, words.cost, MAX_STEPS / 2 - 1);
        Some(better.unwrap_or(code))
    }

    /// The two best frozen positions of each leaf, from the leaf with the most room.
    fn additions(&self, data: &Positions) -> Vec<usize> {
        let shape = self.settings.size.shape;
        let (_, rises) = self
            .crowding
            .with_changes(&loads(data, shape), self.room, 1);
        let frozen: Vec<_> = self
            .turns
            .safe
            .iter()
            .copied()
            .filter(|&position| !data.contains(position))
            .collect();
        let mut chosen = Vec::new();
        for leaf in frozen.chunk_by(|a, b| a / LEAF_BITS == b / LEAF_BITS) {
            let mut leaf = leaf.to_vec();
            leaf.sort_by_key(|&position| Reverse(merit(position)));
            chosen.extend(leaf.into_iter().take(2));
        }
        chosen.sort_by(|a, b| rises[a / LEAF_BITS].total_cmp(&rises[b / LEAF_BITS]));
        chosen
    }

    /// Adds a data position if freezing another then gains.
    fn swap(&self, words: &mut LightWords, added: usize) {
        let (data, unit) = (words.data, self.words.unit);
        let mut loads = loads(&data, self.settings.size.shape);
        loads[added / LEAF_BITS] += 1;
        let (crowded, falls) = self.crowding.with_changes(&loads, self.room, -1);
        let risks = &self.turns.risks;
        let risk: f64 = data.iter().chain([added]).map(|at| risks[at]).sum();
        let crowding = |removed: usize| {
            self.weight * (crowded + falls[removed / LEAF_BITS]).max(0.0)
                + self.caution * (risk - risks[removed])
        };
        let total = |words: &LightWords, removed| {
            crowding(removed) + unit * words.cost_without(removed) as f64
        };
        let to_beat = (1.0 - LEAST_GAIN) * total(words, added);
        // The new position can only bring more words, so the others need no count.
        let hopeful: Vec<_> = data
            .iter()
            .filter(|&removed| total(words, removed) < to_beat)
            .collect();
        let Some(least) = hopeful
            .iter()
            .map(|&removed| crowding(removed))
            .reduce(f64::min)
        else {
            return;
        };
        if words.add(added, ((to_beat - least) / unit).min(1e18) as u64) {
            let order = |&a: &usize, &b: &usize| {
                total(words, a)
                    .total_cmp(&total(words, b))
                    .then(merit(a).cmp(&merit(b)))
            };
            let best = hopeful
                .into_iter()
                .min_by(order)
                .filter(|&best| total(words, best) < to_beat);
            words.remove(best.unwrap_or(added));
        }
    }
}

/// Within a leaf, the heavier row and then the later one is the more reliable.
fn merit(position: usize) -> (u32, usize) {
    (position.count_ones(), position)
}

pub(super) fn loads(data: &Positions, shape: Shape) -> Vec<usize> {
    data.to_packed(shape.n)
        .iter()
        .map(|leaf| leaf.count_ones() as usize)
        .collect()
}
