//! The search on exact counts: walkers that try profiles and taps under a limit on ANV.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use super::effort::{EffortModel, measure_anv};
use super::light_words::{LightWords, Prices};
use super::settings::{ExactSettings, Settings};
use super::space::Space;
use super::strategy::{Findings, Strategy, random_stream};
use super::walker::{Find, Landscape, Walker};
use super::workers::Workers;
use crate::bounds::union_bound;
use crate::error::{Error, Result};

/// The default limit on ANV, as a multiple of the starting code's.
const ANV_ALLOWANCE: f64 = 1.25;
/// With fewer words than this in view, the next weight matters too.
const FEW_WORDS: usize = 24;
/// How many of an iteration's finds may have their ANV measured.
const TRIALS: usize = 3;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct State {
    walkers: Vec<Walker>,
    best: Candidate,
    best_anv: f64,
    /// `None` when the user lifted the limit.
    anv_limit: Option<f64>,
    /// The modelled effort that is thought to match the limit on ANV.
    effort_limit: f64,
    /// The heaviest words that count.
    max_weight: usize,
}

pub(super) struct Exact<'a> {
    settings: &'a Settings,
    anv_ebn0_db: f64,
    space: &'a Space,
    model: EffortModel,
    /// The best code's cost and counts up to the state's weight.
    best_cost: u64,
    best_counts: BTreeMap<usize, u128>,
    /// Walkers often find the same code again.
    measured_anv: HashMap<Candidate, f64>,
    pub(super) state: State,
}

impl<'a> Exact<'a> {
    pub(super) fn new(
        settings: &'a Settings,
        exact: &ExactSettings,
        space: &'a Space,
        state: Option<State>,
        workers: &Workers,
    ) -> Result<Self> {
        let model = EffortModel::new(&settings.size, exact.anv_ebn0_db)?;
        let is_new = state.is_none();
        let state = match state {
            Some(state) => state,
            None => Self::first_state(settings, exact, space, &model, workers)?,
        };
        settings.check_restored(
            space,
            state.walkers.iter().map(|walker| &walker.code),
            &state.best,
        )?;
        if state.max_weight > settings.size.shape.sent_bits() {
            return Err(Error::input("it counts words longer than the code"));
        }
        let anv_ebn0_db = exact.anv_ebn0_db;
        let mut search = Self {
            settings,
            anv_ebn0_db,
            space,
            model,
            best_cost: 0,
            best_counts: BTreeMap::new(),
            measured_anv: HashMap::new(),
            state,
        };
        search.count_best(is_new);
        Ok(search)
    }

    fn first_state(
        settings: &Settings,
        exact: &ExactSettings,
        space: &Space,
        model: &EffortModel,
        workers: &Workers,
    ) -> Result<State> {
        let mut rng = random_stream(settings.seed, 0, 0);
        let best = settings.first_code(space);
        let best_anv = measure_anv(settings, &best, exact.anv_ebn0_db, workers.threads)?;
        let anv_limit = Some(exact.max_anv.unwrap_or(ANV_ALLOWANCE * best_anv))
            .filter(|limit| limit.is_finite());
        let walker = |index: usize| {
            let code = match settings.start.get(index) {
                Some(&given) => given,
                None if index == 0 => best,
                None => settings.with_new_taps(best, &mut rng),
            };
            Walker::new(code, &mut rng)
        };
        Ok(State {
            walkers: (0..settings.population).map(walker).collect(),
            best,
            best_anv,
            anv_limit,
            effort_limit: anv_limit.map_or(f64::MAX, |limit| {
                model.effort(&best.data) * headroom(best_anv, limit)
            }),
            max_weight: 0,
        })
    }

    fn esn0_db(&self) -> f64 {
        self.settings.size.esn0_db(self.settings.fitness_ebn0_db)
    }

    /// Counts the best code's words. If `may_widen`, heavier words count too from now on where
    /// the lighter ones are few, or where it costs little.
    fn count_best(&mut self, may_widen: bool) {
        let shape = self.settings.size.shape;
        let mut weight = self.state.max_weight;
        let mut affordable = u64::MAX;
        loop {
            let prices = Prices::new(weight, self.esn0_db());
            let lightest = self
                .best_counts
                .keys()
                .next()
                .filter(|_| weight > self.state.max_weight);
            if lightest.is_some_and(|&lightest| prices.dwarfs_the_heaviest(lightest)) {
                break;
            }
            let found = LightWords::find(shape, &self.state.best, &prices);
            let Some(words) = found.filter(|words| words.steps <= affordable) else {
                break;
            };
            if weight > self.state.max_weight {
                self.state.max_weight = weight;
                self.state
                    .walkers
                    .iter_mut()
                    .for_each(Walker::forget_record);
            }
            self.best_cost = words.cost;
            self.best_counts.clear();
            for &weight in &words.weights {
                *self.best_counts.entry(weight).or_default() += 1;
            }
            if !may_widen || weight == shape.sent_bits() {
                break;
            }
            if words.weights.len() >= FEW_WORDS {
                affordable = affordable.min(words.steps + words.steps / 4);
            }
            // An odd limit would favour even codes, whose next words lie just past it.
            weight = (weight + 2).min(shape.sent_bits());
        }
    }

    /// Whether the best code is too slow to decode.
    fn is_over_limit(&self) -> bool {
        self.state
            .anv_limit
            .is_some_and(|limit| self.state.best_anv > limit)
    }

    /// Whether the best code's words are all too heavy to count. The search then keeps them out of
    /// view, and lowers the ANV.
    fn is_past_counting(&self) -> bool {
        self.best_counts.is_empty() && self.state.max_weight > 0
    }

    /// Measures the ANV of the most promising finds, and keeps one that beats the best code.
    /// Returns the new state, so that an interrupted iteration changes nothing.
    fn judge(&mut self, mut finds: Vec<Find>, threads: usize) -> Result<State> {
        let mut state = self.state.clone();
        finds.sort_by(|a, b| a.energy.total_cmp(&b.energy));
        finds.dedup_by_key(|find| find.code);
        let limit = state.anv_limit.unwrap_or(f64::INFINITY);
        for (rank, find) in finds.iter().take(TRIALS).enumerate() {
            let is_level = self.is_past_counting() && find.cost == 0;
            let is_cheaper = find.cost < self.best_cost;
            let calibrates = rank == 0 && limit.is_finite();
            if !is_cheaper && !is_level && !calibrates {
                continue;
            }
            let anv = match self.measured_anv.get(&find.code) {
                Some(&anv) => anv,
                None => measure_anv(self.settings, &find.code, self.anv_ebn0_db, threads)?,
            };
            self.measured_anv.insert(find.code, anv);
            if calibrates {
                let effort = self.model.effort(&find.code.data);
                state.effort_limit = steered(state.effort_limit, effort, headroom(anv, limit));
            }
            let wins = if self.is_over_limit() || is_level {
                anv < state.best_anv
            } else {
                is_cheaper && anv <= limit
            };
            if wins {
                (state.best, state.best_anv) = (find.code, anv);
                break;
            }
        }
        Ok(state)
    }
}

impl Strategy for Exact<'_> {
    fn iterate(&mut self, iteration: u64, workers: &Workers) -> Result<Option<f64>> {
        let prices = Prices::new(self.state.max_weight, self.esn0_db());
        let land = Landscape {
            settings: self.settings,
            best: self.state.best,
            space: self.space,
            prices: &prices,
            model: &self.model,
            effort_limit: match self.is_past_counting() {
                true => self.model.effort(&self.state.best.data) / 2.0,
                false => self.state.effort_limit,
            },
        };
        let n = self.settings.size.shape.n.min(64) as u64;
        let walks = workers.map(&self.state.walkers, |index, walker| {
            let mut rng = random_stream(self.settings.seed, iteration, index);
            let mut walker = *walker;
            let finds = walker.walk(&land, 256 * n * n, &mut rng, workers);
            (walker, finds)
        });
        if workers.should_stop() {
            return Ok(None);
        }
        let mut state = self.judge(
            walks.iter().flat_map(|(_, finds)| finds).copied().collect(),
            workers.threads,
        )?;
        if workers.should_stop() {
            return Ok(None);
        }
        state.walkers = walks.into_iter().map(|(walker, _)| walker).collect();
        let has_improved = state.best != self.state.best;
        self.state = state;
        if has_improved {
            self.count_best(true);
        }
        // With no word in view, one just out of view stands for them.
        let unseen = self
            .best_counts
            .is_empty()
            .then_some((self.state.max_weight + 1, 1));
        let counts = self.best_counts.clone().into_iter().chain(unseen);
        Ok(Some(union_bound(counts, self.esn0_db())))
    }

    fn can_improve(&self) -> bool {
        // With no weight that can be counted, no code can look better than this one.
        self.state.max_weight > 0 || self.is_over_limit()
    }

    fn findings(&self, _iterations: usize) -> Findings {
        Findings::Exact {
            anv: self.state.best_anv,
            anv_ebn0_db: self.anv_ebn0_db,
            max_anv: self.state.anv_limit,
        }
    }

    fn best(&self) -> Candidate {
        self.state.best
    }

    fn progress(&self, fitness: f64) -> String {
        let counts = self
            .best_counts
            .iter()
            .take(2)
            .map(|(weight, count)| format!("A{weight} = {count}, "));
        format!(
            "fitness {fitness:.2e}, {}ANV {:.2}",
            counts.collect::<String>(),
            self.state.best_anv
        )
    }
}

/// The factor by which a code's effort could grow before its ANV reached the limit.
fn headroom(anv: f64, limit: f64) -> f64 {
    (limit - 1.0).max(1e-3) / (anv - 1.0).max(1e-3)
}

/// Moves the limit on effort so that the next finds come nearer to the limit on ANV. It stays
/// close to the finds' own effort, where a change has an effect.
fn steered(limit: f64, effort: f64, headroom: f64) -> f64 {
    let moved = limit * headroom.clamp(0.5, 3.0).sqrt();
    moved.min(effort * headroom.max(1.0)).max(0.5 * effort)
}
