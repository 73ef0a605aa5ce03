//! A code's low-weight words, kept up to date as data bits move.
//!
//! Freezing a position removes exactly the words whose `v` is 1 there. So after one search for the
//! words that a new data position brings, a tally by position prices every swap that adds it.

use std::ops::RangeInclusive;

use libm::exp;

use super::candidate::Candidate;
use crate::bounds::ln_pairwise_error;
use crate::spectrum::{Positions, Shape, Tree, ones_of_words};

/// A code whose words take more steps than this to find is out of the search's reach.
pub(super) const MAX_STEPS: u64 = 1 << 22;
/// So is one with more words than this.
const MAX_WORDS: usize = 1 << 18;

/// The terms of the union bound up to some weight, as integers so that sums are exact.
pub(super) struct Prices {
    by_weight: Vec<u64>,
}

impl Prices {
    /// The price of the heaviest word.
    pub(super) const UNIT: u64 = 64;

    pub(super) fn new(max_weight: usize, esn0_db: f64) -> Self {
        const DEAREST: f64 = (1_u64 << 44) as f64;
        // Any steeper, and all light weights would share the dearest price. The order is the same.
        let esn0_db = esn0_db.min(10.0);
        let ratio = |weight| {
            exp(ln_pairwise_error(weight, esn0_db) - ln_pairwise_error(max_weight, esn0_db))
        };
        let price = |weight| (Self::UNIT as f64 * ratio(weight)).min(DEAREST) as u64;
        Self {
            by_weight: (0..=max_weight).map(price).collect(),
        }
    }

    /// Whether words of this weight are so dear that the heaviest no longer matter beside them.
    /// Lighter ones still must have room to be dearer.
    pub(super) fn dwarfs_the_heaviest(&self, weight: usize) -> bool {
        self.by_weight[weight] > 1_000_000 * Self::UNIT
    }

    pub(super) fn max_weight(&self) -> usize {
        self.by_weight.len() - 1
    }

    /// A code's cost if it is below `ceiling`; the count ends as soon as it is not. Adds its
    /// search steps to `spent`.
    pub(super) fn cost_below(
        &self,
        shape: Shape,
        code: &Candidate,
        ceiling: u64,
        spent: &mut u64,
    ) -> Option<u64> {
        let (mut cost, mut steps_left) = (0_u64, MAX_STEPS);
        let outcome = Tree::new(shape, code.taps).search(
            &code.data,
            None,
            self.max_weight(),
            &mut steps_left,
            &mut |weight, _| {
                cost = cost.saturating_add(self.by_weight[weight]);
                cost < ceiling
            },
        );
        *spent += MAX_STEPS - steps_left;
        (outcome.is_ok() && cost < ceiling).then_some(cost)
    }

    /// The cheapest of `trials` below `ceiling`, and the steps spent. None starts after `most_steps`.
    pub(super) fn cheapest(
        &self,
        shape: Shape,
        trials: impl Iterator<Item = Candidate>,
        mut ceiling: u64,
        most_steps: u64,
    ) -> (Option<Candidate>, u64) {
        let (mut best, mut spent) = (None, 0);
        for trial in trials {
            if spent > most_steps {
                break;
            }
            if let Some(cost) = self.cost_below(shape, &trial, ceiling, &mut spent) {
                (best, ceiling) = (Some(trial), cost);
            }
        }
        (best, spent)
    }
}

pub(super) struct LightWords<'a> {
    tree: Tree,
    prices: &'a Prices,
    pub(super) data: Positions,
    /// The `v` of each word, `stride` machine words apiece.
    words: Vec<u64>,
    stride: usize,
    pub(super) weights: Vec<usize>,
    pub(super) cost: u64,
    /// For each position, the cost of the words that use it.
    tally: Vec<u64>,
    /// The search steps taken so far.
    pub(super) steps: u64,
}

impl<'a> LightWords<'a> {
    /// Finds the words, unless they are out of reach.
    pub(super) fn find(shape: Shape, code: &Candidate, prices: &'a Prices) -> Option<Self> {
        let mut found = Self {
            tree: Tree::new(shape, code.taps),
            prices,
            data: code.data,
            words: Vec::new(),
            stride: shape.n.div_ceil(64),
            weights: Vec::new(),
            cost: 0,
            tally: vec![0; shape.n],
            steps: 0,
        };
        found.gather(None, u64::MAX).then_some(found)
    }

    /// Makes `position` a data position, unless that is out of reach or no swap that adds it can
    /// cost `ceiling` or less. The search ends as soon as that is known.
    pub(super) fn add(&mut self, position: usize, ceiling: u64) -> bool {
        let complete = self.gather(Some(position), ceiling);
        self.data.toggle(position);
        if !complete {
            self.remove(position);
        }
        complete
    }

    /// Each word's `v` and its price.
    pub(super) fn priced(&self) -> impl Iterator<Item = (&[u64], u64)> {
        let prices = self
            .weights
            .iter()
            .map(|&weight| self.prices.by_weight[weight]);
        self.words.chunks(self.stride).zip(prices)
    }

    /// The cost that would be left if `position` were frozen.
    pub(super) fn cost_without(&self, position: usize) -> u64 {
        self.cost - self.tally[position]
    }

    /// Freezes a data position.
    pub(super) fn remove(&mut self, position: usize) {
        self.data.toggle(position);
        let mut kept = 0;
        for index in 0..self.weights.len() {
            let range = index * self.stride..(index + 1) * self.stride;
            let word = &self.words[range.clone()];
            if word[position / 64] >> (position % 64) & 1 == 1 {
                let price = self.prices.by_weight[self.weights[index]];
                self.cost -= price;
                ones_of_words(word).for_each(|used| self.tally[used] -= price);
            } else {
                self.words.copy_within(range, kept * self.stride);
                self.weights[kept] = self.weights[index];
                kept += 1;
            }
        }
        self.words.truncate(kept * self.stride);
        self.weights.truncate(kept);
    }

    fn gather(&mut self, added: Option<usize>, ceiling: u64) -> bool {
        let heaviest = self.prices.max_weight();
        if ceiling == u64::MAX {
            return self.gather_weights(added, 1..=heaviest, ceiling);
        }
        // Most swaps lose by a few light words, which a far smaller search finds.
        let [light, middle] = [4, 2].map(|less| heaviest.saturating_sub(less));
        let stages = [1..=light, light + 1..=middle, middle + 1..=heaviest];
        stages
            .into_iter()
            .all(|weights| self.gather_weights(added, weights, ceiling))
    }

    fn gather_weights(
        &mut self,
        added: Option<usize>,
        weights: RangeInclusive<usize>,
        ceiling: u64,
    ) -> bool {
        let mut steps_left = MAX_STEPS;
        let mut new_words = 0_usize;
        let is_lost = |cost: u64, tally: &[u64]| {
            cost > ceiling
                && self
                    .data
                    .iter()
                    .all(|position| cost - tally[position] > ceiling)
        };
        let mut record = |weight, word: &[u64]| {
            if !weights.contains(&weight) {
                return true;
            }
            let price = self.prices.by_weight[weight];
            self.words.extend(word);
            self.weights.push(weight);
            self.cost += price;
            ones_of_words(word).for_each(|used| self.tally[used] += price);
            new_words += 1;
            let is_worth_checking = new_words.is_multiple_of(16) || price > ceiling;
            !(is_worth_checking && is_lost(self.cost, &self.tally))
                && self.weights.len() < MAX_WORDS
        };
        let outcome = self.tree.search(
            &self.data,
            added,
            *weights.end(),
            &mut steps_left,
            &mut record,
        );
        self.steps += MAX_STEPS - steps_left + new_words as u64;
        outcome.is_ok() && !is_lost(self.cost, &self.tally)
    }
}

#[cfg(test)]
mod tests {
    use pac_fec::codes::DRPO_64_32;

    use super::*;
    use crate::design::Size;

    #[test]
    fn every_swap_costs_what_a_fresh_count_does() {
        let shape = Size::of(&DRPO_64_32).shape;
        let code = Candidate::new(&DRPO_64_32.profile(), DRPO_64_32.taps());
        let prices = Prices::new(10, 2.0);
        let mut words = LightWords::find(shape, &code, &prices).unwrap();
        assert_eq!(words.cost, 153 * Prices::UNIT);
        for added in (0..64).filter(|&position| !code.data.contains(position)) {
            assert!(words.add(added, u64::MAX));
            let fresh = |removed| {
                let mut swapped = code;
                swapped.data.toggle(added);
                swapped.data.toggle(removed);
                let cost = LightWords::find(shape, &swapped, &prices).unwrap().cost;
                assert_eq!(words.cost_without(removed), cost);
                cost
            };
            let cheapest = code.data.iter().map(fresh).min().unwrap();
            words.remove(added);

            // Stopping early must never discard a swap that is within the ceiling.
            assert!(words.add(added, cheapest));
            words.remove(added);
            if words.add(added, cheapest / 4) {
                words.remove(added);
            }
            assert_eq!((words.cost, words.data), (153 * Prices::UNIT, code.data));
        }
    }
}
