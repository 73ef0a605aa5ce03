//! Successive-cancellation list decoding, a step of up to four data bits at a time.

use core::ops::Range;

use super::forest::{self, Forest, Path};
use super::score::{LLR_LIMIT, Words};
use super::select::{self, VACANT};
use crate::bits::Bits;
use crate::code::{Code, carrier};
use crate::frame::{Received, intake, message};
use crate::lanes::{Kernels, Lanes, Octet, Stage, apart, for_each_cost};
use crate::report::Report;
use crate::storage::Arena;
use crate::target::{SMALL_CORE, apply, inlined};

/// Metrics stop here, so that no score reaches `VACANT`.
const METRIC_LIMIT: i16 = VACANT - 1 - 8 * LLR_LIMIT;

/// The bytes that [`Search::new`] takes.
pub(super) const fn bytes(n: usize, size: usize) -> usize {
    let (leaves, groups) = (n / 8, size.div_ceil(8));
    let octets = (size + 1) * leaves + 16 * groups;
    let per_path = size_of::<Rank>() + forest::sum_words(n) * size_of::<u64>();
    octets * size_of::<Octet>() + groups * 2 * size_of::<[Path; 8]>() + size * per_path
}

/// A finished path's metric and slot, which order candidates.
pub(super) type Rank = [u32; 2];

/// What a caller wants who needs only the best valid word.
pub(super) struct Goal<'a> {
    /// A word counts only if its metric is below this.
    pub(super) to_beat: u32,
    /// For the second of two lists, where one cannot serve both polarities.
    pub(super) negated: bool,
    pub(super) payload: &'a mut [u8],
}

pub(super) struct Search<'a> {
    pub(super) forest: Forest<'a>,
    /// For each eight paths, an octet for each word.
    pub(super) scores: &'a mut [Octet],
    /// In groups of eight. What lies past the live ones is scored too, and then ignored.
    paths: &'a mut [[Path; 8]],
    spare: &'a mut [[Path; 8]],
    /// One for each place in the list.
    pub(super) ranks: &'a mut [Rank],
    pub(super) live: usize,
}

#[apply(inlined)]
impl<'a> Search<'a> {
    pub(super) fn new(storage: &'a mut [u8], code: &'a Code<'a>, size: usize) -> Option<Self> {
        let (mut arena, leaves, groups) = (Arena::new(storage), code.n() / 8, size.div_ceil(8));
        let llrs = arena.take((size + 1) * leaves)?;
        let scores = arena.take(16 * groups)?;
        let (paths, spare) = (arena.take(groups)?, arena.take(groups)?);
        let sums = arena.take(size * forest::sum_words(code.n()))?;
        Some(Self {
            forest: Forest {
                code,
                first_slot: size,
                llrs,
                sums,
            },
            scores,
            paths,
            spare,
            ranks: arena.take(size)?,
            live: 1,
        })
    }

    /// Leaves the survivors in `ranks`, in no order; or meets the goal early, and reports that.
    pub(super) fn run<K: Kernels>(
        &mut self,
        frame: &Received,
        mut goal: Option<&mut Goal>,
    ) -> Option<Option<Report>> {
        let (code, leaves) = (self.forest.code, self.forest.code.n() / 8);
        let (room, channel) = self.forest.channel()?;
        let negated = goal.as_ref().is_some_and(|goal| goal.negated);
        let unavoidable = intake::receive::<K>(code, frame, negated, room, channel)?;
        self.paths.first_mut()?[0].start(self.forest.first_slot);
        for leaf in 0..leaves {
            let rest = leaves - leaf;
            let mut opened = 0..0;
            if let Some(goal) = goal
                .as_deref_mut()
                .filter(|_| rest > 1 && rest.is_power_of_two())
            {
                let best = self.best_path()?;
                if leaf > 0 {
                    opened = best..best + 1;
                    self.open::<K>(opened.clone(), leaf)?;
                }
                let metric = self.paths.as_flattened().get(best)?.metric;
                let total = metric as u32 + unavoidable;
                if metric < LLR_LIMIT
                    && total < goal.to_beat
                    && self.take_signs::<K>(best, leaf).is_some()
                    && let bits = workspace(self.scores)?
                    && let Some(inverted) =
                        message::unpack(code, bits, frame.either_polarity, goal.payload)
                {
                    let inverted = inverted || negated;
                    return Some(Some(message::report(code, 0, total, inverted)));
                }
            }
            if opened.start > 0 {
                self.open::<K>(0..opened.start, leaf)?;
            }
            self.open::<K>(opened.end..self.live, leaf)?;
            if code.leaf(leaf).has_preview() {
                self.step::<K>(leaf, Stage::Preview)?;
            }
            self.step::<K>(leaf, Stage::Finish)?;
        }
        self.rank(unavoidable).map(|()| None)
    }

    #[apply(stage)]
    fn best_path(&self) -> Option<usize> {
        let paths = self.paths.as_flattened().get(..self.live)?;
        Some(
            paths
                .iter()
                .enumerate()
                .min_by_key(|(_, path)| path.metric)?
                .0,
        )
    }

    /// Leaves the best path's v in the workspace if the signs of its last block, from `leaf` on,
    /// complete it. That costs it nothing more, so no other path can overtake it.
    #[apply(stage)]
    fn take_signs<K: Kernels>(&mut self, best: usize, leaf: usize) -> Option<()> {
        let (code, path) = (self.forest.code, self.paths.as_flattened().get(best)?);
        let word = workspace(self.scores)?.first_mut(code.n());
        let level = word.len().checked_sub(leaf)?.trailing_zeros() as usize;
        // First the block alone, since that fails soonest. Then the whole word, for its message.
        for (first, pending) in [(leaf, path.pending), (0, 0)]
            .into_iter()
            .skip(usize::from(leaf == 0))
        {
            self.forest.signs::<K>(path, level, word.get_mut(leaf..)?)?;
            if first < leaf {
                self.forest.complete(path, level, word)?;
            }
            if !carrier::word_to_carrier::<K>(code, first, pending, word.get_mut(first..)?) {
                return None;
            }
        }
        Some(())
    }

    fn open<K: Kernels>(&mut self, paths: Range<usize>, leaf: usize) -> Option<()> {
        apart!(
            K,
            self.forest.open_leaf::<K>(
                self.paths.as_flattened_mut().get_mut(paths.clone())?,
                paths.start,
                leaf
            )
        )
    }

    fn step<K: Kernels>(&mut self, leaf: usize, stage: Stage) -> Option<()> {
        let words = Words::new(self.forest.code, leaf, stage);
        let bounds = if SMALL_CORE {
            self.vacate(&words)?;
            self.score_serially(&words)?
        } else {
            apart!(K, self.score::<K::Lanes>(&words))?
        };
        apart!(K, self.branch::<K::Lanes>(&words, bounds))
    }

    /// Scores every path's words. Returns the lowest score, and the highest that is a path's best.
    fn score<V: Lanes>(&mut self, words: &Words) -> Option<(i16, i16)> {
        let (mut lowest, mut highest) = (V::splat(VACANT), V::splat(0));
        for (index, group) in self.paths.iter().take(self.live.div_ceil(8)).enumerate() {
            let scores: &mut [Octet; 16] = self
                .scores
                .get_mut(index * words.count..)?
                .first_chunk_mut()?;
            let mut metrics = Octet([0; 8]);
            for (metric, path) in metrics.0.iter_mut().zip(group) {
                *metric = path.metric;
            }
            let lanes = V::load(&Octet([0, 1, 2, 3, 4, 5, 6, 7]));
            let occupied = lanes.less(V::splat((self.live - index * 8).min(8) as i16));
            let metrics = V::load(&metrics)
                .sub(V::splat(VACANT))
                .and(occupied)
                .add(V::splat(VACANT));

            let mut best = V::splat(VACANT);
            self.forest.score(group, words, |number, cost: V| {
                let score = metrics.add(cost);
                (scores[number % 16], best) = (score.stored(), best.min(score));
            });
            (lowest, highest) = (lowest.min(best), highest.max(best.and(occupied)));
        }
        Some((lowest.least(), -highest.neg().least()))
    }

    /// Marks the scores of the lanes past the last path.
    #[inline(never)]
    fn vacate(&mut self, words: &Words) -> Option<()> {
        if !self.live.is_multiple_of(8) {
            let last_group = self.scores.get_mut(self.live / 8 * words.count..)?;
            last_group.get_mut(..words.count)?.fill(Octet([VACANT; 8]));
        }
        Some(())
    }

    /// As [`score`](Self::score), a path at a time.
    #[inline(never)]
    fn score_serially(&mut self, words: &Words) -> Option<(i16, i16)> {
        let (mut lowest, mut highest) = (VACANT, 0);
        for (index, path) in self
            .paths
            .as_flattened()
            .get(..self.live)?
            .iter()
            .enumerate()
        {
            let scores: &mut [Octet; 16] = self
                .scores
                .get_mut(index / 8 * words.count..)?
                .first_chunk_mut()?;
            let (llrs, metric) = (self.forest.leaf_llrs(path)?, i32::from(path.metric));
            let mut best = i32::MAX;
            let coset = path.word;
            let own = words
                .whole
                .iter()
                .take(words.count)
                .map(|word| word ^ coset);
            for_each_cost::<LLR_LIMIT>(llrs, words.stage, own, |number, cost| {
                let score = metric + cost as i32;
                (scores[number as usize % 16].0[index % 8], best) = (score as i16, best.min(score));
            });
            (lowest, highest) = (lowest.min(best as i16), highest.max(best as i16));
        }
        Some((lowest, highest))
    }

    /// Replaces the paths by the best of their children.
    fn branch<V: Lanes>(&mut self, words: &Words, (lowest, highest): (i16, i16)) -> Option<()> {
        let scores = self.scores.get(..self.live.div_ceil(8) * words.count)?;
        let flat: &[i16] = bytemuck::must_cast_slice(scores);
        let parents = self.paths.as_flattened_mut().get_mut(..self.live)?;
        if words.count == 1 {
            for (path, &score) in parents.iter_mut().zip(flat) {
                path.metric = score.min(METRIC_LIMIT);
            }
            return Some(());
        }

        let survivors = self.ranks.len().min(self.live * words.count);
        let chosen = self.ranks.as_flattened_mut().get_mut(..survivors)?;
        let bounds = match survivors {
            all if all == self.live * words.count => VACANT - 1..=VACANT - 1,
            same if same == self.live => lowest..=highest,
            _ => lowest..=VACANT - 1,
        };
        select::lowest::<V>(scores, bounds, chosen);

        let word_bits = words.count.trailing_zeros() % 8;
        for (child, &candidate) in self.spare.as_flattened_mut().iter_mut().zip(&*chosen) {
            let (octet, lane) = (candidate as usize / 8, candidate as usize % 8);
            let parent = parents.get((octet >> word_bits) * 8 + lane)?;
            child.fork(parent, words.whole[octet & (words.count - 1) & 15]);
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
    fn rank(&mut self, unavoidable: u32) -> Option<()> {
        let paths = self.paths.as_flattened_mut().get_mut(..self.live)?;
        self.forest.close(paths)?;
        for (index, (path, rank)) in paths.iter().zip(self.ranks.iter_mut()).enumerate() {
            let slot = self.forest.first_slot + index;
            let metric = if path.metric < LLR_LIMIT {
                path.metric as u32
            } else {
                self.forest.exact_metric(slot)?
            };
            *rank = [metric + unavoidable, slot as u32];
        }
        Some(())
    }
}

/// Room for a word in the scores, which are not needed between steps.
#[inline(always)]
pub(super) fn workspace(scores: &mut [Octet]) -> Option<&mut Bits> {
    scores.first_chunk_mut::<8>().map(bytemuck::must_cast_mut)
}
