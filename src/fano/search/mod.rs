//! Fano's algorithm over the steps of a code's leaves.
//!
//! The metric is max-log: each step earns a reward from the bias, less the |LLR|s that its word
//! disagrees with. The search goes forward while the metric stays at or above a threshold, backs up
//! to try next-best words when it does not, and lowers the threshold when nothing else is left.
//!
//! It has two shortcuts. Where no word that was passed over can reach the threshold, that is lowered
//! on the spot, which skips only a walk back and forth. And where the signs of the last block already
//! are one of its words, that word is taken whole. It costs nothing, so no other way to finish the
//! path is better; but stepping might have found another word, which ties with it or, after backing
//! up, differs earlier.
//!
//! The meter is read only between moves, and a pause there changes no later move or charge. So a
//! search in slices is the same as one without.

mod advance;
mod cursor;
mod steps;

use core::marker::PhantomData;

use cursor::Move;
pub(super) use cursor::{Cursor, Shortcuts};

use super::tree::{Column, Step, Tree};
use crate::code::Code;
use crate::lanes::{FRACTION_BITS, KEY_LLR_LIMIT, Kernels, NO_KEY, Stage};
use crate::target::{SMALL_CORE, apply, inlined};
use crate::work;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    /// The path is whole, or the visits have run out.
    Ended,
    OutOfFuel,
}

/// Every `None` here is an index outside the tree, which a consistent search never makes.
struct Search<'a, K> {
    at: &'a mut Cursor,
    code: &'a Code<'a>,
    tree: Tree<'a>,
    kernels: PhantomData<K>,
}

/// Goes on from the cursor until the path is whole, or the visits or the fuel run out.
#[inline(always)]
pub(super) fn run<K: Kernels>(code: &Code, tree: &mut Tree, at: &mut Cursor) -> Option<Stop> {
    let (tree, kernels) = (tree.borrow(), PhantomData::<K>);
    if SMALL_CORE {
        return Search {
            at,
            code,
            tree,
            kernels,
        }
        .run();
    }
    // In memory, each charge would wait for the one before.
    let mut copy = *at;
    let stop = Search {
        at: &mut copy,
        code,
        tree,
        kernels,
    }
    .run();
    *at = copy;
    stop
}

/// The leaf, the metric, the word and `follows`, for [`Search::advance`].
type Onward = (usize, i32, Option<u8>, bool);

/// How a run of choices ends.
enum Choice {
    Leave(Onward),
    Halt(Stop),
}

#[apply(inlined)]
impl<K: Kernels> Search<'_, K> {
    fn run(&mut self) -> Option<Stop> {
        loop {
            let (index, metric, word, follows) = match self.at.next {
                Move::Settle { owed } => return Some(self.settle(owed.into())),
                _ if self.at.fuel <= 0 => return Some(Stop::OutOfFuel),
                Move::Start { try_whole } => match self.start(try_whole)? {
                    true => (0, 0, None, false),
                    false => continue,
                },
                Move::Advance {
                    word,
                    follows,
                    metric,
                } => (self.at.slot / 2, metric, Some(word), follows),
                Move::Choose | Move::Retreat => match self.choose()? {
                    Choice::Leave(onward) => onward,
                    Choice::Halt(stop) => return Some(stop),
                },
            };
            self.advance(index, metric, word, follows)?;
        }
    }

    fn settle(&mut self, owed: u32) -> Stop {
        let paid = owed.min(self.at.visits_left & !3);
        self.at.visits_left -= paid;
        self.at.next = Move::Settle {
            owed: (owed - paid) as u16,
        };
        Stop::Ended
    }

    /// Moves back and forth among the leaves that are open, until a word leads to one that is not.
    fn choose(&mut self) -> Option<Choice> {
        let mut is_retreating = matches!(self.at.next, Move::Retreat);
        while self.at.fuel > 0 {
            if is_retreating {
                is_retreating = !self.retreat()?;
                continue;
            }
            let (slot, key, threshold) = (self.at.slot, self.at.key, self.at.threshold);
            let (code, column) = (self.code, self.tree.columns.get_mut(slot / 2)?);
            let step = &mut column.steps[slot % 2];
            let metric = step.metric_after(key);
            if metric < threshold {
                self.at.charge(work::STEP + work::RETREAT);
                is_retreating = self.at.rival >= threshold;
                if !is_retreating {
                    let nearest = metric.max(self.at.rival);
                    self.at.threshold = code.thresholds.at_or_below(nearest, threshold);
                }
                continue;
            }
            let Some(left) = self.at.visits_left.checked_sub(4 * u32::from(step.halves)) else {
                self.at.next = Move::Choose;
                return Some(Choice::Halt(Stop::Ended));
            };
            self.at.visits_left = left;
            // Only a first visit may tighten the threshold, or the search would loop.
            if step.metric < threshold + code.thresholds.step() {
                self.at.threshold = code.thresholds.at_or_below(metric, threshold);
            }

            let mut spent = work::STEP + work::TURN;
            if key != step.taken {
                (step.taken, self.at.computed) = (key, slot);
                self.at.rival = self.at.rival.max(step.metric_after(step.best));
                spent += steps::rank::<K>(code, column, slot, key + 1);
            } else if slot < self.at.computed {
                let skips_preview =
                    slot % 2 == Stage::Finish as usize && !code.leaf(slot / 2 + 1).has_preview();
                self.at.slot += 1 + usize::from(skips_preview);
                self.at.key = self.step(self.at.slot)?.best;
                self.at.charge(work::STEP);
                continue;
            } else {
                self.at.rival = self.at.rival.max(step.hope());
            }
            if slot % 2 == Stage::Finish as usize {
                self.at.charge(spent);
                let word = column.word(Stage::Finish);
                return Some(Choice::Leave((slot / 2, metric, Some(word), false)));
            }
            self.at
                .charge(spent + steps::close_preview::<K>(code, column, slot / 2, metric));
            self.at.key = column.steps[Stage::Finish as usize].best;
            (self.at.slot, self.at.computed) = (slot + 1, slot + 1);
        }
        self.at.next = if is_retreating {
            Move::Retreat
        } else {
            Move::Choose
        };
        Some(Choice::Halt(Stop::OutOfFuel))
    }

    /// Backs up to a step whose next word clears the threshold. Where the way back is below the
    /// threshold too, lowers it far enough for some move and starts on that step's words again.
    /// Returns false if it has stopped on the way, to rank a clean leaf.
    fn retreat(&mut self) -> Option<bool> {
        let (mut slot, threshold, mut spent) = (self.at.slot, self.at.threshold, 0);
        let mut halves = self.step(slot)?.halves;
        let way_back = loop {
            // Before the first step this wraps to no step.
            let earlier = slot.wrapping_sub(halves.into());
            let Some(previous) = self.step(earlier) else {
                break i32::MIN;
            };
            spent += work::BACK;
            if previous.metric < threshold {
                break previous.metric;
            } else if previous.hope() < threshold || previous.next == NO_KEY {
                (slot, halves) = (earlier, previous.halves);
            } else if previous.next < 0 {
                let column = self.tree.columns.get_mut(earlier / 2)?;
                spent += steps::rank_clean_leaf::<K>(self.code, column, earlier / 2);
                self.at.slot = slot;
                self.at.charge(spent + work::RETREAT);
                return Some(false);
            } else {
                (self.at.key, self.at.slot) = (previous.next, earlier);
                self.at.charge(spent);
                return Some(true);
            }
        };
        let step = self.step(slot)?;
        let (best, metric) = (step.best, step.metric_after(step.best));
        let nearest = metric.max(way_back).min(threshold - 1);
        (self.at.slot, self.at.key) = (slot, best);
        self.at.threshold = self.code.thresholds.at_or_below(nearest, threshold);
        self.at.charge(spent);
        Some(true)
    }

    fn step(&mut self, slot: usize) -> Option<&mut Step> {
        Some(&mut self.tree.columns.get_mut(slot / 2)?.steps[slot % 2])
    }
}

/// The sum of the |LLR|s that the path disagrees with, if it is whole and paid for.
#[inline(always)]
pub(super) fn penalty(columns: &[Column], at: &Cursor) -> Option<u32> {
    let Move::Settle { owed: 0 } = at.next else {
        return None;
    };
    let path = columns.get(..at.slot / 2)?;
    let cost = |column: &Column| match column.steps[Stage::Finish as usize].taken >> FRACTION_BITS {
        cost if cost < KEY_LLR_LIMIT => cost as u32,
        _ => unclipped_cost(column),
    };
    Some(path.iter().map(cost).sum())
}

#[inline(never)]
fn unclipped_cost(column: &Column) -> u32 {
    column.llrs.cost(column.word(Stage::Finish))
}
