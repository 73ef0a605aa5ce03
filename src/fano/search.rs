//! Fano's algorithm over the steps of a code's leaves.
//!
//! The metric is max-log: each step earns a reward from the bias, less the |LLR|s that its word
//! disagrees with. The search goes forward while the metric stays at or above a threshold, backs up
//! to try next-best words when it does not, and lowers the threshold when nothing else is left.

use core::marker::PhantomData;

use super::tree::{self, Column, Step};
use crate::Code;
use crate::code::leaves::{FRACTION_BITS, Stage};
use crate::lanes::{KEY_LLR_LIMIT, Key, Lanes, NO_KEY, NUMBER_MASK};

/// The spacing of thresholds, in metric units: 1.5 nats. A wider one is faster and loses frames.
pub(crate) const THRESHOLD_STEP: i32 = 96;

/// Where a search stands. Together with the tree, this is all that resuming needs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    /// Twice the leaf, plus the stage.
    slot: usize,
    /// The steps up to this slot hold for the words taken before them.
    computed: usize,
    /// The word to try next.
    key: Key,
    threshold: i32,
    pub(super) visits: u32,
    pub(super) budget: u32,
}

impl Cursor {
    pub(super) const ZERO: Self = Self {
        slot: 0,
        computed: 0,
        key: 0,
        threshold: 0,
        visits: 0,
        budget: 0,
    };
}

pub(super) enum Outcome {
    Found,
    OutOfBudget,
}

/// Every `None` here is an index outside the tree, which a consistent search never makes.
pub(super) struct Search<'a, V> {
    code: &'a Code<'a>,
    columns: &'a mut [Column],
    backend: PhantomData<V>,
}

#[inline(always)]
fn metric_after(step: &Step, key: Key) -> i32 {
    step.ceiling.wrapping_sub((key & !NUMBER_MASK).into())
}

#[inline(always)]
fn threshold_at_or_below(metric: i32) -> i32 {
    // Lifted above any path's loss, so that an unsigned remainder rounds down.
    const LIFT: i32 = THRESHOLD_STEP << 20;
    metric.wrapping_sub((metric.wrapping_add(LIFT) as u32 % THRESHOLD_STEP as u32) as i32)
}

impl<'a, V: Lanes> Search<'a, V> {
    #[inline(always)]
    pub(super) fn new(code: &'a Code<'a>, columns: &'a mut [Column]) -> Self {
        Self {
            code,
            columns,
            backend: PhantomData,
        }
    }

    /// Stands at the root of the tree, whose top level holds the channel's LLRs.
    #[inline(never)]
    pub(super) fn start(&mut self, cursor: &mut Cursor, budget: u32) -> Option<()> {
        tree::descend_first::<V>(self.columns, self.code.levels())?;
        *cursor = Cursor {
            budget,
            ..Cursor::ZERO
        };
        self.open_leaf(cursor, 0, 0, 0)
    }

    #[inline(never)]
    pub(super) fn run(mut self, cursor: &mut Cursor) -> Option<Outcome> {
        if !V::PARALLEL {
            return self.walk(cursor);
        }
        // Local copies stay in registers, where there are enough.
        let (mut search, mut local) = (self, *cursor);
        let outcome = search.walk(&mut local);
        *cursor = local;
        outcome
    }

    #[inline(always)]
    fn walk(&mut self, at: &mut Cursor) -> Option<Outcome> {
        let last_slot = self.code.live_bits.div_ceil(8) * 2 - 1;
        loop {
            let step = self.step(at.slot)?;
            let metric = metric_after(step, at.key);
            if metric < at.threshold {
                self.retreat(at)?;
                continue;
            }

            let visits = 4 * u32::from(step.halves);
            if at.budget.saturating_sub(at.visits) < visits {
                return Some(Outcome::OutOfBudget);
            }
            at.visits += visits;
            // Only a first visit may tighten the threshold, or the search would loop.
            if step.metric < at.threshold + THRESHOLD_STEP {
                at.threshold = threshold_at_or_below(metric);
            }
            if at.key != step.taken {
                self.retake(at.slot, at.key)?;
                at.computed = at.slot;
            }

            if at.slot < at.computed {
                at.slot += 1;
                if at.slot % 2 == Stage::Preview as usize
                    && !self.code.leaf(at.slot / 2).has_preview()
                {
                    at.slot += 1;
                }
                at.key = self.step(at.slot)?.best;
                continue;
            }
            let leaf = at.slot / 2;
            if at.slot % 2 == Stage::Preview as usize {
                at.key = self.close_preview(leaf, at.key, metric)?;
                (at.slot, at.computed) = (at.slot + 1, at.slot + 1);
                continue;
            }
            let (word, pending) = self.close_leaf(leaf, at.key)?;
            if at.slot == last_slot {
                return Some(Outcome::Found);
            }
            tree::descend::<V>(self.columns, leaf + 1, word)?;
            self.open_leaf(at, leaf + 1, pending, metric)?;
        }
    }

    /// Backs up to a step whose next word clears the threshold. Where the way back is below the
    /// threshold too, lowers it far enough for some move and starts on that step's words again.
    #[inline(always)]
    fn retreat(&mut self, at: &mut Cursor) -> Option<()> {
        loop {
            let step = *self.step(at.slot)?;
            // Before the first step this wraps to no step.
            let slot = at.slot.wrapping_sub(step.halves.into());
            let way_back = self.step(slot).map_or(i32::MIN, |previous| previous.metric);
            if way_back < at.threshold {
                let nearest = metric_after(&step, step.best).max(way_back);
                at.threshold = threshold_at_or_below(nearest.min(at.threshold - 1));
                at.key = step.best;
                return Some(());
            }
            if self.step(slot)?.next == Step::UNRANKED {
                Search::<V>::new(self.code, self.columns).rank_clean_leaf(slot / 2)?;
            }
            let previous = self.step(slot)?;
            (at.slot, at.key) = (slot, previous.next);
            if at.key != NO_KEY && metric_after(previous, at.key) >= at.threshold {
                return Some(());
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, slot: usize) -> Option<&mut Step> {
        Some(&mut self.columns.get_mut(slot / 2)?.steps[slot % 2])
    }

    /// Makes `key` a step's word, and finds the word after it.
    #[inline(always)]
    fn retake(&mut self, slot: usize, key: Key) -> Option<Key> {
        let step = self.step(slot)?;
        step.taken = key;
        let coset = step.coset;
        if slot % 2 == Stage::Preview as usize {
            self.rank(slot / 2, Stage::Preview, coset, key + 1)
        } else {
            self.rank(slot / 2, Stage::Finish, coset, key + 1)
        }
    }

    /// Stands before a leaf whose LLRs are ready.
    ///
    /// Most leaves are clean: their hard decisions are one of their words, which is then the best
    /// and costs nothing. Their other words are ranked only if the search comes back.
    #[inline(always)]
    fn open_leaf(
        &mut self,
        at: &mut Cursor,
        index: usize,
        pending: u32,
        metric: i32,
    ) -> Option<()> {
        let split = self.code.leaf(index).has_preview();
        let (clean, offset) = self.reset_leaf(index, pending, metric)?;
        at.slot = 2 * index + usize::from(!split);
        if clean {
            (at.key, at.computed) = (0, 2 * index + 1);
        } else {
            at.key = if split {
                self.rank(index, Stage::Preview, offset, 0)?
            } else {
                self.rank(index, Stage::Finish, offset, 0)?
            };
            at.computed = at.slot;
        }
        Some(())
    }

    /// Leaves a leaf's steps unranked, and returns whether it is clean, and its offset.
    #[cfg_attr(vector_unit, inline(always))]
    #[cfg_attr(not(vector_unit), inline(never))]
    fn reset_leaf(&mut self, index: usize, pending: u32, metric: i32) -> Option<(bool, u8)> {
        let (column, leaf) = (self.columns.get_mut(index)?, self.code.leaf(index));
        let offset = self.code.offset(index, pending);
        (column.pending, column.offset) = (pending, offset);
        let split = leaf.has_preview();
        let halfway = metric + i32::from(leaf.reward(Stage::Preview));
        let ceiling = halfway + i32::from(leaf.reward(Stage::Finish));
        column.steps = [
            Step::unranked(metric, halfway, offset, 1),
            Step::unranked(halfway, ceiling, offset, 2 - u8::from(split)),
        ];
        let is_word = |&word: &u8| self.code.convolution.carrier(word ^ offset) & !leaf.data == 0;
        let Some(word) = V::hard_decisions(&column.llrs[0]).filter(is_word) else {
            return Some((false, offset));
        };
        column.steps[Stage::Finish as usize].coset = word;
        Some((true, offset))
    }

    /// Ranks the steps of a clean leaf, which leaves its word as it was.
    #[cfg_attr(vector_unit, inline(never))]
    #[cfg_attr(not(vector_unit), inline(always))]
    fn rank_clean_leaf(mut self, index: usize) -> Option<()> {
        let column = self.columns.get(index)?;
        let (offset, halfway) = (column.offset, column.steps[Stage::Finish as usize].metric);
        if self.code.leaf(index).has_preview() {
            let key = self.rank(index, Stage::Preview, offset, 0)?;
            self.close_preview(index, key, halfway).map(drop)
        } else {
            self.rank(index, Stage::Finish, offset, 0).map(drop)
        }
    }

    /// Prepares the finish after a preview, and returns its best key. A finish scores the whole
    /// leaf again, so its ceiling does not depend on the preview's word.
    #[inline(always)]
    fn close_preview(&mut self, index: usize, key: Key, metric: i32) -> Option<Key> {
        let column = self.columns.get_mut(index)?;
        let word = self.code.word(index, Stage::Preview, key as usize);
        column.steps[Stage::Finish as usize].metric = metric;
        let coset = column.offset ^ word;
        self.rank(index, Stage::Finish, coset, 0)
    }

    /// From key 0, takes a step's best word and finds the next. From a later key, finds only the
    /// next. Returns the first key found.
    #[cfg_attr(vector_unit, inline(always))]
    #[cfg_attr(not(vector_unit), inline(never))]
    fn rank(&mut self, index: usize, stage: Stage, coset: u8, from: Key) -> Option<Key> {
        let (column, span) = (self.columns.get_mut(index)?, self.code.span(index, stage));
        let [first, second] = V::rank(&column.llrs[0], stage, coset, span, from);
        let step = &mut column.steps[stage as usize];
        if from > 0 {
            step.next = first;
        } else {
            (step.best, step.taken, step.next, step.coset) = (first, first, second, coset);
        }
        Some(first)
    }

    /// Records a leaf's word, and returns it with the offsets pending after it.
    #[inline(always)]
    fn close_leaf(&mut self, index: usize, key: Key) -> Option<(u8, u32)> {
        let (column, convolution) = (self.columns.get_mut(index)?, &self.code.convolution);
        let mut word = column.steps[Stage::Finish as usize].coset;
        // Word 0 adds nothing. A large CPU would pay more for the branch than for the sum.
        if V::PARALLEL || key & NUMBER_MASK != 0 {
            word ^= self.code.word(index, Stage::Finish, key as usize);
        }
        let own = word ^ column.offset;
        (column.word, column.carrier) = (word, convolution.carrier(own));
        Some((word, convolution.advance(column.pending, own)))
    }
}

/// The sum of the |LLR|s that a found path disagrees with.
#[inline]
pub(super) fn penalty(path: &[Column]) -> u32 {
    let cost =
        |column: &Column| (column.steps[Stage::Finish as usize].taken >> FRACTION_BITS) as u32;
    let total = path.iter().map(cost).sum();
    if total < KEY_LLR_LIMIT as u32 {
        total
    } else {
        unclipped_penalty(path)
    }
}

#[cold]
fn unclipped_penalty(path: &[Column]) -> u32 {
    let mut total = 0;
    for position in 0..path.len() * 8 {
        if let Some(column) = path.get(position / 8) {
            let llr = column.llrs[0].0[position % 8];
            if (llr < 0) != (column.word << (position % 8) >= 0x80) {
                total += u32::from(llr.unsigned_abs());
            }
        }
    }
    total
}

/// The metric of a found path, from its last column.
#[inline]
pub(super) fn final_metric(last: &Column) -> i32 {
    let step = &last.steps[Stage::Finish as usize];
    metric_after(step, step.taken)
}
