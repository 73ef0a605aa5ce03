//! Successive-cancellation list decoding, a step of up to four data bits at a time.

use super::select::{self, VACANT};
use crate::Code;
use crate::code::leaves::Stage;
use crate::forest::{Forest, Path, Words};
use crate::lanes::{Lanes, Octet};
use crate::storage::Arena;

/// The most that one position adds to a score, so that eight of them fit. A metric from here on
/// may have been clipped, and is recomputed from the codeword.
const LLR_LIMIT: i16 = 2047;

/// The bytes that [`Search::new`] takes.
pub(super) const fn bytes(n: usize, size: usize) -> usize {
    let (leaves, groups) = (n / 8, size.div_ceil(8));
    let octets = size * leaves.saturating_sub(1) + leaves + 16 * groups;
    let per_path = 2 * size_of::<Path>() + size_of::<Rank>() + 2 * leaves;
    octets * size_of::<Octet>() + size * per_path
}

/// A finished path's metric and index, which order candidates.
pub(super) type Rank = [u32; 2];

pub(super) struct Search<'a> {
    pub(super) forest: Forest<'a>,
    /// For each eight paths, an octet for each word.
    scores: &'a mut [Octet],
    paths: &'a mut [Path],
    spare: &'a mut [Path],
    pub(super) ranks: &'a mut [Rank],
    pub(super) live: usize,
}

impl<'a> Search<'a> {
    #[inline]
    pub(super) fn new(storage: &'a mut [u8], code: &'a Code<'a>, size: usize) -> Option<Self> {
        let (mut arena, leaves) = (Arena::new(storage), code.n() / 8);
        let llrs = arena.take(size * (leaves - 1) + leaves)?;
        Some(Self {
            scores: arena.take(16 * size.div_ceil(8))?,
            paths: arena.take(size)?,
            spare: arena.take(size)?,
            ranks: arena.take(size)?,
            forest: Forest {
                code,
                width: size,
                llrs,
                sums: arena.take(size * 2 * leaves)?,
            },
            live: 1,
        })
    }

    /// Leaves the survivors in `ranks`, in no order.
    #[inline]
    pub(super) fn run<V: Lanes>(&mut self, llrs: &[i8]) -> Option<()> {
        let code = self.forest.code;
        let unavoidable = code.receive::<V>(llrs, self.forest.channel(0)?.iter_mut());
        *self.paths.first_mut()? = Path::new(0);
        for index in 0..code.n() / 8 {
            self.open_leaf::<V>(index)?;
            let leaf = code.leaf(index);
            for stage in leaf.stages() {
                let words = Words::new(stage, leaf.span(stage));
                let bounds = self.score::<V>(&words)?;
                self.branch::<V>(&words, bounds)?;
            }
        }
        self.rank(llrs, unavoidable)
    }

    #[inline(never)]
    fn open_leaf<V: Lanes>(&mut self, index: usize) -> Option<()> {
        self.forest
            .open_leaf::<V>(self.paths.get_mut(..self.live)?, index)
    }

    /// Scores every path's words. Returns the lowest score, and the highest that is a path's best.
    #[inline(never)]
    fn score<V: Lanes>(&mut self, words: &Words) -> Option<(i16, i16)> {
        let groups = self.paths.get(..self.live)?.chunks(8);
        let (mut lowest, mut highest) = (V::splat(VACANT), V::splat(0));
        for (group, scores) in groups.zip(self.scores.chunks_exact_mut(words.count.max(1))) {
            let mut metrics = Octet([VACANT; 8]);
            for (metric, path) in metrics.0.iter_mut().zip(group) {
                *metric = path.metric;
            }
            self.forest
                .score(group, words, LLR_LIMIT, V::load(&metrics), scores);
            let best = scores
                .iter()
                .fold(V::splat(VACANT), |best, s| best.min(V::load(s)));
            let occupied = V::load(&metrics).less(V::splat(VACANT));
            (lowest, highest) = (lowest.min(best), highest.max(best.and(occupied)));
        }
        Some((lowest.least(), -highest.neg().least()))
    }

    /// Replaces the paths by the best of their children.
    #[inline(never)]
    fn branch<V: Lanes>(&mut self, words: &Words, (lowest, highest): (i16, i16)) -> Option<()> {
        let scores = self.scores.get(..self.live.div_ceil(8) * words.count)?;
        let flat: &[i16] = bytemuck::must_cast_slice(scores);
        if words.count == 1 {
            for (path, &score) in self.paths.get_mut(..self.live)?.iter_mut().zip(flat) {
                path.metric = score.min(METRIC_LIMIT);
            }
            return Some(());
        }

        let survivors = self.forest.width.min(self.live * words.count);
        let chosen = self.ranks.as_flattened_mut().get_mut(..survivors)?;
        let highest = if self.live == survivors {
            highest
        } else {
            VACANT - 1
        };
        select::lowest::<V>(scores, lowest, highest, chosen);

        let word_bits = words.count.trailing_zeros() % 8;
        for (child, &candidate) in self.spare.iter_mut().zip(&*chosen) {
            let (octet, lane) = (candidate as usize / 8, candidate as usize % 8);
            *child = *self.paths.get((octet >> word_bits) * 8 + lane)?;
            child.word ^= words.whole[octet & (words.count - 1) & 15];
            // A finish scores the whole leaf again, so a preview leaves the metric alone.
            if words.stage == Stage::Finish {
                child.metric = METRIC_LIMIT.min(*flat.get(candidate as usize)?);
            }
        }
        core::mem::swap(&mut self.paths, &mut self.spare);
        self.live = survivors;
        Some(())
    }

    #[inline(never)]
    fn rank(&mut self, llrs: &[i8], unavoidable: u32) -> Option<()> {
        let paths = self.paths.get(..self.live)?;
        self.forest.close(paths)?;
        for (index, (path, rank)) in (0..).zip(paths.iter().zip(self.ranks.iter_mut())) {
            let metric = if path.metric < LLR_LIMIT {
                path.metric as u32 + unavoidable
            } else {
                exact_metric(self.forest.code, self.forest.codeword(index)?, llrs)
            };
            *rank = [metric, index];
        }
        Some(())
    }
}

/// Metrics stop here, so that no score reaches `VACANT`.
const METRIC_LIMIT: i16 = VACANT - 1 - 8 * LLR_LIMIT;

#[cold]
fn exact_metric(code: &Code, codeword: &[u8], llrs: &[i8]) -> u32 {
    code.disagreements(|position| crate::bits::packed_bit(codeword, position), llrs)
        .sum()
}
