//! Opens and ranks the steps of one leaf.

use super::Search;
use crate::code::Code;
use crate::fano::tree::{Column, Step};
use crate::lanes::{FRACTION_BITS, KEY_LLR_LIMIT, Kernels, Key, Stage};
use crate::target::{apply, inlined, stage};
use crate::work;

/// A leaf's best word, the metric after it, and the most that the metric can be after any other.
pub(super) struct Best {
    pub(super) word: u8,
    pub(super) metric: i32,
    pub(super) hope: i32,
}

impl Best {
    /// For a leaf whose preview comes first. It clears no threshold.
    const UNKNOWN: Self = Self {
        word: 0,
        metric: i32::MIN,
        hope: 0,
    };
}

#[apply(inlined)]
impl<K: Kernels> Search<'_, K> {
    /// Prepares the steps of a leaf whose LLRs are ready. Returns its best word.
    ///
    /// Most leaves with several data bits are clean: their signs are one of their words, which is
    /// then the best and costs nothing. Their other words are ranked only if the search could use one.
    pub(super) fn open_leaf(&mut self, index: usize, metric: i32) -> Option<Best> {
        let (code, column) = (self.code, self.tree.columns.get_mut(index)?);
        let (leaf, offset) = (code.leaf(index), code.offset(index, column.pending));
        let halfway = metric + leaf.reward(Stage::Preview);
        let ceiling = halfway + leaf.reward(Stage::Finish);
        let step = |metric, ceiling, [best, next]: [Key; 2], coset, halves| Step {
            metric,
            ceiling,
            best,
            taken: best,
            next,
            coset,
            halves,
        };
        if leaf.is_often_clean() {
            let word = K::signs(&column.llrs);
            if code.convolution.carrier(word ^ offset) & !leaf.data == 0
                && let weakest @ 1.. = i32::from(K::weakest(&column.llrs))
            {
                let least =
                    (weakest << leaf.log_distance()).min(KEY_LLR_LIMIT.into()) << FRACTION_BITS;
                let (keys, split) = ([0, !least as Key], leaf.has_preview());
                if split {
                    column.steps[Stage::Preview as usize] = step(metric, halfway, keys, offset, 1);
                }
                column.steps[Stage::Finish as usize] =
                    step(halfway, ceiling, keys, word, 2 - u8::from(split));
                return Some(Best {
                    word,
                    metric: ceiling,
                    hope: ceiling - least,
                });
            }
            if leaf.has_preview() {
                let unknown = [0, Step::UNKNOWN];
                column.steps = [
                    step(metric, halfway, unknown, offset, 1),
                    step(halfway, ceiling, unknown, offset, 1),
                ];
                self.at.charge(rank::<K>(code, column, 2 * index, 0));
                return Some(Best::UNKNOWN);
            }
        }
        let finish = &mut column.steps[Stage::Finish as usize];
        (finish.metric, finish.ceiling, finish.coset, finish.halves) =
            (halfway, ceiling, offset, 2);
        self.at.charge(rank::<K>(
            code,
            column,
            2 * index + Stage::Finish as usize,
            0,
        ));
        let finish = &column.steps[Stage::Finish as usize];
        Some(Best {
            word: column.word(Stage::Finish),
            metric: finish.metric_after(finish.best),
            hope: finish.metric_after(finish.next),
        })
    }
}

/// Ranks the steps of a clean leaf, which leaves its word as it was. Like the next two, it returns its work.
#[inline(always)]
pub(super) fn rank_clean_leaf<K: Kernels>(code: &Code, column: &mut Column, index: usize) -> u32 {
    let finish = &mut column.steps[Stage::Finish as usize];
    finish.coset = code.offset(index, column.pending);
    let (halfway, halves) = (finish.metric, finish.halves);
    let spent = rank::<K>(code, column, 2 * index + usize::from(halves) - 1, 0);
    match halves {
        1 => spent + close_preview::<K>(code, column, index, halfway),
        _ => spent,
    }
}

/// Prepares the finish after a preview that led to `metric`. A finish scores the whole leaf again,
/// so its ceiling does not depend on the preview's word.
#[apply(stage)]
pub(super) fn close_preview<K: Kernels>(
    code: &Code,
    column: &mut Column,
    index: usize,
    metric: i32,
) -> u32 {
    let coset = column.word(Stage::Preview);
    let finish = &mut column.steps[Stage::Finish as usize];
    (finish.metric, finish.coset) = (metric, coset);
    rank::<K>(code, column, 2 * index + Stage::Finish as usize, 0)
}

/// From key 0, takes the best word of the step in `slot` and finds the next. From a later key, finds
/// only the next.
#[apply(stage)]
pub(super) fn rank<K: Kernels>(code: &Code, column: &mut Column, slot: usize, from: Key) -> u32 {
    let stage = if slot.is_multiple_of(2) {
        Stage::Preview
    } else {
        Stage::Finish
    };
    let (span, step) = (
        code.span(slot / 2, stage),
        &mut column.steps[stage as usize],
    );
    column.rows = span.rows;
    let [first, second] = K::rank(&column.llrs, stage, step.coset, span, from);
    if from > 0 {
        step.next = first;
    } else {
        (step.best, step.taken, step.next) = (first, first, second);
    }
    work::rank(span.words)
}
