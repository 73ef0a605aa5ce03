//! Scores a step's words for eight paths at once, one path a lane.

use super::forest::{Forest, Path};
use crate::code::Code;
use crate::lanes::{Lanes, Octet, Stage};
use crate::target::{apply, inlined};

/// The most that one position adds to a score, so that eight of them fit. A metric from here on
/// may have been clipped, and is recomputed from the codeword.
pub(super) const LLR_LIMIT: i16 = 2047;

/// The words of one step, by number.
pub(super) struct Words {
    pub(super) stage: Stage,
    pub(super) count: usize,
    /// What each adds to a path's word.
    pub(super) whole: [u8; 16],
}

#[apply(inlined)]
impl Words {
    #[apply(stage)]
    pub(super) fn new(code: &Code, leaf: usize, stage: Stage) -> Self {
        let span = code.span(leaf, stage);
        Self {
            stage,
            count: usize::from(span.words).clamp(1, 16),
            whole: span.all_words(),
        }
    }
}

#[apply(inlined)]
impl Forest<'_> {
    /// Calls `score` for each word in turn, with the sum of the |LLR|s that it disagrees with on
    /// each path.
    pub(super) fn score<V: Lanes>(
        &self,
        paths: &[Path; 8],
        words: &Words,
        mut score: impl FnMut(usize, V),
    ) {
        let mut agreement = [V::splat(0); 8];
        for (row, path) in agreement.iter_mut().zip(paths) {
            *row = V::load(self.leaf_llrs(path).unwrap_or(&Octet([0; 8]))).flip(path.word);
        }
        V::transpose(&mut agreement);

        // A word costs what the path's coset does, plus the agreement where the word has ones.
        let mut own_cost = V::splat(0);
        let mut clip = |llr: V| {
            let llr = llr.min(V::splat(LLR_LIMIT)).max(V::splat(-LLR_LIMIT));
            own_cost = own_cost.sub(llr.min(V::splat(0)));
            llr
        };
        let numbered = words.whole.iter().take(words.count).enumerate();
        if words.stage == Stage::Preview {
            for position in 0..4 {
                agreement[position] = clip(agreement[position].min_sum(agreement[position + 4]));
            }
            let costs = subset_sums(own_cost, &agreement.as_chunks().0[0]);
            for (number, &word) in numbered {
                score(number, costs[usize::from(word ^ word >> 4) % 16]);
            }
        } else {
            for llr in &mut agreement {
                *llr = clip(*llr);
            }
            if words.count == 1 {
                return score(0, own_cost);
            }
            let (halves, _) = agreement.as_chunks();
            let (high, low) = (
                subset_sums(own_cost, &halves[0]),
                subset_sums(V::splat(0), &halves[1]),
            );
            for (number, &word) in numbered {
                score(
                    number,
                    high[usize::from(word) / 16].add(low[usize::from(word) % 16]),
                );
            }
        }
    }
}

/// Entry e is `start` plus the terms at the ones of e, the first term at its top bit.
#[inline(always)]
fn subset_sums<V: Lanes>(start: V, terms: &[V; 4]) -> [V; 16] {
    let mut sums = [start; 16];
    for entry in 1..16usize {
        sums[entry] = sums[entry & (entry - 1)].add(terms[3 - entry.trailing_zeros() as usize % 4]);
    }
    sums
}
