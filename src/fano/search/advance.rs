//! Going forward over leaves that the path has not reached before.

use super::{Move, Search, Shortcuts};
use crate::code::{Code, carrier};
use crate::fano::tree::{Step, Tree};
use crate::lanes::{Kernels, Stage, apart};
use crate::target::{SMALL_CORE, apply, inlined};
use crate::work;

#[apply(inlined)]
impl<K: Kernels> Search<'_, K> {
    /// Computes the first leaf's LLRs from the channel's, and returns true. With `try_whole` this
    /// move only tries to take the frame whole.
    #[apply(stage)]
    pub(super) fn start(&mut self, try_whole: bool) -> Option<bool> {
        let top = self.code.levels();
        self.tree.plant::<K>(top)?;
        if try_whole && self.at.shortcuts == Shortcuts::Taken {
            self.at.next = Move::Start { try_whole: false };
            self.take_whole(0, top);
            return Some(false);
        }
        self.at
            .charge(work::LEAF + work::blocks(top.saturating_sub(1)));
        if !SMALL_CORE && top >= 4 {
            self.tree.compute::<K>(0, 4..top)?;
            return self.tree.compute::<K>(0, 0..4).map(|()| true);
        }
        self.tree.compute::<K>(0, 0..top).map(|()| true)
    }

    /// Goes on from leaf `index` at `metric`, over each leaf that needs no choice but its best word.
    /// With a `word` that leaf is done; without, it is the first to open. Leaves the cursor before
    /// the first step that needs more.
    ///
    /// From a first visit on, the threshold `follows` the metric, and is worked out only when needed.
    #[apply(stage)]
    pub(super) fn advance(
        &mut self,
        mut index: usize,
        mut metric: i32,
        mut word: Option<u8>,
        mut follows: bool,
    ) -> Option<()> {
        loop {
            if let Some(word) = word {
                if self.at.fuel <= 0 {
                    self.at.slot = 2 * index;
                    self.at.next = Move::Advance {
                        word,
                        follows,
                        metric,
                    };
                    return Some(());
                }
                if !self.leave(index, word)? {
                    return Some(());
                }
                index += 1;
            }
            let best = self.open_leaf(index, metric)?;
            let grid = self.code.thresholds;
            follows |= metric < self.at.threshold + grid.step();
            let is_safe = follows && best.metric >= self.at.rival.min(metric);
            if !is_safe || self.at.visits_left < 8 {
                if follows {
                    self.at.threshold = grid.at_or_below(metric, self.at.threshold);
                }
                if best.metric < self.at.threshold || self.at.visits_left < 8 {
                    return self.stand_before(index);
                }
            }
            self.at.visits_left -= 8;
            self.at.rival = self.at.rival.max(best.hope);
            (metric, word) = (best.metric, Some(best.word));
        }
    }

    /// Records the word of leaf `index`, and computes the next leaf's LLRs. Returns false if the
    /// path is whole instead.
    fn leave(&mut self, index: usize, word: u8) -> Option<bool> {
        let (code, next) = (self.code, index + 1);
        let (column, later) = self.tree.columns.get_mut(index..)?.split_first_mut()?;
        let own = word ^ (column.pending >> 24) as u8;
        *self.tree.notes.carrier.byte_mut(index) = code.convolution.carrier(own);
        let pending = code.convolution.advance(column.pending, own);
        if 8 * next >= code.live_bits {
            (self.at.slot, self.at.next) = (2 * next, Move::Settle { owed: 0 });
            return Some(false);
        }
        column.pass_on(later.first_mut()?, next, word, pending);
        // Half of the leaves are the second of a pair, which needs one octet.
        if next % 2 == 1 && self.tree.holds(1, next) {
            self.at.charge(work::LEAF);
            return self.tree.compute_leaf::<K>(next).map(|()| true);
        }
        // With the levels constants and the leaf's low bits spelled out, no loop or branch is left.
        if !SMALL_CORE && next % 4 == 2 && self.tree.holds(2, next) {
            return self.descend(next & !3 | 2, 2, 1);
        } else if !SMALL_CORE && next % 8 == 4 && self.tree.holds(3, next) {
            return self.descend(next & !7 | 4, 3, 2);
        } else if !SMALL_CORE && next % 16 == 8 && self.tree.holds(4, next) {
            return self.descend(next & !15 | 8, 4, 3);
        }
        let level = next.trailing_zeros() as usize % 8;
        self.descend(next, self.tree.nearest_held(level + 1, next), level)
    }

    /// Computes the LLRs of `leaf`, which starts a second half at `level`, from the block at `top`;
    /// or takes that half whole, and returns false.
    fn descend(&mut self, leaf: usize, top: usize, level: usize) -> Option<bool> {
        self.at.charge(work::LEAF + work::blocks(top - 1));
        // A long search would pay for many tries and gain little from one, as would a single leaf.
        let is_last = leaf + (1 << level) == self.tree.columns.len() && level > 0;
        // A small core saves a call where it can go down in one.
        let mut rest = 0..top;
        if !SMALL_CORE {
            self.tree.compute::<K>(leaf, level..top)?;
            rest = 0..level;
        }
        if is_last
            && self.at.visits() < 4 * self.code.n() as u32
            && self.at.shortcuts == Shortcuts::Taken
        {
            self.tree.compute::<K>(leaf, level..rest.end)?;
            if self.take_whole(leaf, level) {
                return Some(false);
            }
            rest = 0..level;
        }
        self.tree.compute::<K>(leaf, rest).map(|()| true)
    }

    /// Ends the path on the signs of the last block, which leaf `index` starts, if they are a word.
    #[apply(stage)]
    fn take_whole(&mut self, index: usize, level: usize) -> bool {
        self.at.charge(work::try_whole(1 << level));
        let (code, mut tree) = (self.code, self.tree.borrow());
        let is_word = match SMALL_CORE {
            true => take_signs::<K>(code, &mut tree, index, level).is_some(),
            // Inlined, it would take registers from the search.
            false => apart!(K, take_signs::<K>(code, &mut tree, index, level)).is_some(),
        };
        if is_word {
            let owed = 8 * code.live_leaves().wrapping_sub(index) as u16;
            (self.at.slot, self.at.next) = (2 * index, Move::Settle { owed });
        }
        is_word
    }

    fn stand_before(&mut self, index: usize) -> Option<()> {
        let steps = &self.tree.columns.get(index)?.steps;
        let finish = &steps[Stage::Finish as usize];
        let stage = usize::from(finish.halves == 2);
        (self.at.slot, self.at.key) = (2 * index + stage, steps[stage].best);
        self.at.computed = 2 * index + usize::from(finish.next != Step::UNKNOWN);
        self.at.next = Move::Choose;
        Some(())
    }
}

/// Records the bits of v that the signs of the last block stand for, if they are one of its words.
#[inline(always)]
fn take_signs<K: Kernels>(code: &Code, tree: &mut Tree, first: usize, level: usize) -> Option<()> {
    let pending = tree.columns.get(first)?.pending;
    let signs = tree.write_signs::<K>(level, first)?;
    carrier::word_to_carrier::<K>(code, first, pending, signs).then_some(())
}
