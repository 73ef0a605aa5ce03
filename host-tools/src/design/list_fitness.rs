//! The paper's Algorithm 1: weights as a list decoder sees them on a noiseless all-zero frame.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use pac_fec::{List, list_storage_bytes};
use serde::{Deserialize, Serialize};

use super::candidate::Candidate;
use crate::bounds::union_bound;
use crate::error::Result;
use crate::receive::decoder::list_memory;
use crate::spectrum::{Shape, with_plain_code};

/// What one list shows of a code. A list misses words, so the distance may be too large and the
/// other two too small.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Estimate {
    pub(super) list_size: usize,
    pub(super) distance: usize,
    pub(super) count: u64,
    pub(super) union_bound: f64,
}

pub(super) struct ListFitness {
    shape: Shape,
    esn0_db: f64,
    largest_list: usize,
    /// Decoders not in use. Reusing them saves faulting in their memory again.
    idle: Mutex<Vec<List<Vec<u8>>>>,
}

impl ListFitness {
    pub(super) fn new(shape: Shape, esn0_db: f64, largest_list: usize) -> Self {
        Self {
            shape,
            esn0_db,
            largest_list,
            idle: Mutex::default(),
        }
    }

    /// The memory that each thread needs.
    pub(super) fn bytes_per_thread(&self) -> usize {
        list_storage_bytes(self.shape.n, self.largest_list)
    }

    /// `list_size` is at least 2, so that the list holds more than the zero word.
    pub(super) fn estimate(&self, candidate: &Candidate, list_size: usize) -> Result<Estimate> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let decoder = idle().pop();
        let mut decoder = match decoder {
            Some(decoder) => decoder,
            None => List::with_storage(list_memory(self.bytes_per_thread(), self.largest_list)?),
        };
        let mut counts = BTreeMap::new();
        with_plain_code(
            self.shape,
            &candidate.data,
            candidate.taps,
            |code| -> Result<()> {
                // With every LLR equal to 1, a path's metric is its codeword's weight.
                for word in decoder.candidates(code, &vec![1; code.sent_bits()], list_size)? {
                    *counts.entry(word.metric() as usize).or_insert(0) += 1;
                }
                Ok(())
            },
        )??;
        idle().push(decoder);
        counts.remove(&0);
        let (&distance, &count) = counts.first_key_value().unwrap_or((&0, &0));
        Ok(Estimate {
            list_size,
            distance,
            count: count as u64,
            union_bound: union_bound(counts, self.esn0_db),
        })
    }
}

#[cfg(test)]
mod tests {
    use pac_fec::{Code, codes};

    use super::*;
    use crate::design::Size;

    fn estimate(code: &Code, list_size: usize) -> (usize, u64) {
        let fitness = ListFitness::new(Size::of(code).shape, 0.0, list_size);
        let found = fitness
            .estimate(&Candidate::new(&code.profile(), code.taps()), list_size)
            .unwrap();
        (found.distance, found.count)
    }

    #[test]
    fn a_large_list_finds_the_exact_count_and_a_small_one_fewer() {
        assert_eq!(estimate(&codes::DRPO_64_32, 50_000), (10, 153));
        assert_eq!(estimate(&codes::DRPO_64_51, 10_000), (4, 76));
        assert!(estimate(&codes::DRPO_64_32, 100).1 < 100);
    }
}
