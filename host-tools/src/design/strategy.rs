//! What the three searches have in common.

use std::collections::BTreeMap;

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64;

use super::candidate::Candidate;
use super::workers::Workers;
use crate::error::Result;

/// A way to search. Its state after an iteration depends only on the settings.
pub(super) trait Strategy {
    /// Runs iteration number `iteration`, counted from 1, and returns the best fitness. If told to
    /// stop first, it changes nothing and returns `None`.
    fn iterate(&mut self, iteration: u64, workers: &Workers) -> Result<Option<f64>>;

    /// Whether more iterations could find anything.
    fn can_improve(&self) -> bool {
        true
    }

    fn best(&self) -> Candidate;

    /// A few words on the best code, for the progress line.
    fn progress(&self, fitness: f64) -> String;

    fn findings(&self, iterations: usize) -> Findings;
}

/// What only one method knows.
#[derive(serde::Serialize)]
#[serde(untagged)]
pub(crate) enum Findings {
    Exact {
        anv: f64,
        anv_ebn0_db: f64,
        max_anv: Option<f64>,
    },
    Deadline {
        estimated_ebn0_db: f64,
        threshold_step: u8,
        bias: Vec<u8>,
    },
    List {
        /// The population's size times the iterations.
        profiles: usize,
        /// How many profiles were evaluated with each list size.
        evaluations: BTreeMap<usize, usize>,
        /// The best code's least weight and its count, as the list saw them.
        list_spectrum: BTreeMap<usize, u64>,
    },
}

/// Random numbers of their own for each task of each iteration, whichever thread runs it.
pub(super) fn random_stream(seed: u64, iteration: u64, task: usize) -> Pcg64 {
    let mix = |seed: u64, part: u64| Pcg64::seed_from_u64(seed).next_u64() ^ part;
    Pcg64::seed_from_u64(mix(mix(seed, iteration), task as u64))
}
