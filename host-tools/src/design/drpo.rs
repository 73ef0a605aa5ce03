//! The paper's Algorithm 2: a genetic search that spends large lists only on promising profiles.

use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeMap, HashSet};

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use super::list_fitness::{Estimate, ListFitness};
use super::settings::{ListSettings, Settings};
use super::space::Space;
use super::strategy::{Findings, Strategy, random_stream};
use super::workers::Workers;
use crate::error::Result;

/// Threads are left idle rather than let their lists take more memory than this together.
const LIST_MEMORY: usize = 3 << 29;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct State {
    population: Vec<Candidate>,
    best: Candidate,
    /// The distance and count to beat.
    distance: usize,
    count: Option<u64>,
    /// The last estimate of every code evaluated, by its `HEX:TAPS`.
    seen: BTreeMap<String, Estimate>,
}

pub(super) struct Drpo<'a> {
    settings: &'a Settings,
    list: &'a ListSettings,
    space: &'a Space,
    fitness: ListFitness,
    pub(super) state: State,
}

impl<'a> Drpo<'a> {
    pub(super) fn new(
        settings: &'a Settings,
        list: &'a ListSettings,
        space: &'a Space,
        state: Option<State>,
    ) -> Result<Self> {
        let state = state.unwrap_or_else(|| {
            let mut rng = random_stream(settings.seed, 0, 0);
            // Given codes fill the population, and spread out by mutation.
            let mut population: Vec<_> = settings
                .start
                .iter()
                .copied()
                .cycle()
                .take(settings.population)
                .collect();
            population.resize_with(settings.population, || {
                settings.candidate(space.random_reed_muller(&mut rng))
            });
            State {
                best: population[0],
                population,
                distance: list.distance,
                count: list.count,
                seen: BTreeMap::new(),
            }
        });
        settings.check_restored(space, state.population.iter(), &state.best)?;
        let largest = list.sizes[list.sizes.len() - 1];
        let esn0_db = settings.size.esn0_db(settings.fitness_ebn0_db);
        let fitness = ListFitness::new(settings.size.shape, esn0_db, largest);
        Ok(Self {
            settings,
            list,
            space,
            fitness,
            state,
        })
    }

    /// The test that earns a profile a larger list, and at the largest its fitness.
    fn is_promising(&self, estimate: &Estimate) -> bool {
        let within_alpha = |best: u64| estimate.count as f64 <= self.list.alpha * best as f64;
        self.list.conventional
            || match estimate.distance.cmp(&self.state.distance) {
                Ordering::Equal => self.state.count.is_none_or(within_alpha),
                order => order.is_gt(),
            }
    }

    /// `None` if the search was told to stop first.
    fn evaluate(&self, candidate: &Candidate, workers: &Workers) -> Result<Option<Estimate>> {
        let mut last: Option<Estimate> = None;
        for &list_size in &self.list.sizes {
            if workers.should_stop() {
                return Ok(None);
            }
            let estimate = match last {
                // A list that already held every word has no more to show.
                Some(last) if last.list_size.ilog2() as usize >= self.settings.size.k => {
                    Estimate { list_size, ..last }
                }
                _ => self.fitness.estimate(candidate, list_size)?,
            };
            last = Some(estimate);
            if !self.is_promising(&estimate) {
                break;
            }
        }
        Ok(last)
    }

    fn estimate_of(&self, candidate: &Candidate) -> Option<&Estimate> {
        self.state.seen.get(&candidate.to_string())
    }

    /// The distinct members of the population, fittest first.
    fn ranking(&self) -> Vec<(Candidate, Estimate)> {
        let members = distinct(self.state.population.iter().copied());
        let mut ranking: Vec<_> = members
            .filter_map(|member| Some((member, *self.estimate_of(&member)?)))
            .collect();
        // The paper gives every unpromising profile a fitness of 1. Among those, the one that
        // lasted longer comes first, so that a population without a promising member still moves.
        let class =
            |estimate: &Estimate| Reverse((self.is_promising(estimate), estimate.list_size));
        ranking.sort_by(|(_, a), (_, b)| {
            class(a)
                .cmp(&class(b))
                .then(a.union_bound.total_cmp(&b.union_bound))
        });
        ranking
    }

    fn update_best(&mut self, ranking: &[(Candidate, Estimate)]) {
        let order = |estimate: &Estimate| {
            (
                Reverse((estimate.list_size, estimate.distance)),
                estimate.count,
                estimate.union_bound.to_bits(),
            )
        };
        let incumbent = self
            .estimate_of(&self.state.best)
            .map(|estimate| (self.state.best, *estimate));
        let contenders = incumbent.into_iter().chain(ranking.iter().copied());
        let Some((best, estimate)) = contenders.min_by_key(|(_, estimate)| order(estimate)) else {
            return;
        };
        self.state.best = best;
        // A small list undercounts, so only the largest may set the mark, and it never slackens.
        let mark = (
            Reverse(self.state.distance),
            self.state.count.unwrap_or(u64::MAX),
        );
        if self.list.sizes.last() == Some(&estimate.list_size)
            && (Reverse(estimate.distance), estimate.count) < mark
        {
            (self.state.distance, self.state.count) = (estimate.distance, Some(estimate.count));
        }
    }

    /// What the search believes of its best code.
    fn best_estimate(&self) -> Option<Estimate> {
        self.estimate_of(&self.state.best).copied()
    }
}

impl Strategy for Drpo<'_> {
    fn iterate(&mut self, iteration: u64, workers: &Workers) -> Result<Option<f64>> {
        let members = distinct(self.state.population.iter().copied());
        let unseen: Vec<_> = members
            .filter(|member| self.estimate_of(member).is_none())
            .collect();
        let workers = workers.at_most(LIST_MEMORY / self.fitness.bytes_per_thread());
        let estimates = workers.map(&unseen, |_, member| self.evaluate(member, &workers));
        let Some(estimates) = estimates.into_iter().collect::<Result<Option<Vec<_>>>>()? else {
            return Ok(None);
        };
        self.state
            .seen
            .extend(unseen.iter().map(Candidate::to_string).zip(estimates));

        let mut elite = self.ranking();
        let fittest = elite[0].1;
        let fitness = if self.is_promising(&fittest) {
            fittest.union_bound
        } else {
            1.0
        };
        self.update_best(&elite);
        let population = self.settings.population;
        elite.truncate((population as f64 * self.list.elite_percent / 100.0).ceil() as usize);

        let mut rng = random_stream(self.settings.seed, iteration, 0);
        self.state.population = elite.iter().map(|&(member, _)| member).collect();
        self.state.population.resize_with(population, || {
            let (parent, _) = elite[rng.random_range(0..elite.len())];
            Candidate {
                data: self.space.mutate(&parent.data, &mut rng),
                ..parent
            }
        });
        Ok(Some(fitness))
    }

    fn best(&self) -> Candidate {
        self.state.best
    }

    fn progress(&self, fitness: f64) -> String {
        match self.best_estimate() {
            Some(best) => format!(
                "fitness {fitness:.2e}, A{} >= {}",
                best.distance, best.count
            ),
            None => format!("fitness {fitness:.2e}"),
        }
    }

    fn findings(&self, iterations: usize) -> Findings {
        let reached = |size| {
            self.state
                .seen
                .values()
                .filter(|estimate| estimate.list_size >= size)
                .count()
        };
        Findings::List {
            profiles: iterations * self.settings.population,
            evaluations: self
                .list
                .sizes
                .iter()
                .map(|&size| (size, reached(size)))
                .collect(),
            list_spectrum: self
                .best_estimate()
                .iter()
                .map(|best| (best.distance, best.count))
                .collect(),
        }
    }
}

fn distinct(members: impl Iterator<Item = Candidate>) -> impl Iterator<Item = Candidate> {
    let mut met = HashSet::new();
    members.filter(move |member| met.insert(*member))
}
