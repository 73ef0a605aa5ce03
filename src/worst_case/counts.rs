//! The most work that each part of a call can be charged, from a code's structure.

use crate::code::Code;
use crate::fano::polarity::{Attempt, short_visits};
use crate::frame::evidence;
use crate::report::Budget;
use crate::work;

pub(super) const fn larger(a: u64, b: u64) -> u64 {
    if a > b { a } else { b }
}

pub(super) const fn smaller(a: u64, b: u64) -> u64 {
    if a < b { a } else { b }
}

pub(super) const fn evidence(code: &Code) -> u64 {
    (evidence::most_steps(code.sent_bits()) * code.work.evidence_step) as u64
}

const fn pass(code: &Code) -> u64 {
    code.work.pass as u64
}

/// The dearest phase that is not a search.
pub(super) const fn longest_phase(code: &Code) -> u64 {
    let ends = larger(code.work.intake as u64, code.work.unpack as u64);
    larger(ends, larger(pass(code), code.work.evidence_step as u64))
}

/// One search of `visits`. A step takes at least four, and each may be the dearest in the tree.
const fn search(code: &Code, visits: u32) -> u64 {
    let (steps, leaves) = (visits as u64 / 4 + 1, code.n() / 8);
    let each = work::FULL_STEP + work::blocks(code.levels().saturating_sub(1));
    // Only the first 4 N visits try a last block whole, and only the start tries the frame.
    let tries = smaller(steps, code.n() as u64) + 2;
    steps * each as u64 + tries * work::try_whole(leaves / 2) as u64
}

/// From a path to a delivered payload, with the check against inverted signs if the code needs it.
const fn checking(code: &Code, is_work: bool) -> u64 {
    let probe = match (code.needs_inversion_probe, is_work) {
        (false, _) => return pass(code) + code.work.unpack as u64 + evidence(code),
        (true, true) => (code.work.short_search + work::dearest_move(code.levels())) as u64,
        (true, false) => search(code, 4 * code.n() as u32),
    };
    code.work.unpack as u64 + evidence(code) + 3 * pass(code) + probe
}

/// What a call may be charged beyond a budget in work: the move or the intake that overdraws it, and
/// the checks of the word found. Any later search then ends before its first move.
pub(super) const fn overdraft(code: &Code) -> u64 {
    let last = larger(
        code.work.intake as u64 + pass(code),
        work::dearest_move(code.levels()) as u64,
    );
    let later = if code.needs_inversion_probe {
        Attempt::MOST - 1
    } else {
        0
    };
    last + checking(code, true) + 2 * later as u64 * pass(code)
}

pub(super) const fn fano(code: &Code, budget: Budget, two_searches: bool) -> u64 {
    if budget.is_work() {
        return budget.get() as u64 + overdraft(code);
    }
    let long = search(code, budget.get()) + checking(code, false);
    let short = search(code, short_visits(code.n(), budget.get())) + checking(code, false);
    let searches = if two_searches {
        2 * (short + long + 2 * pass(code))
    } else {
        long
    };
    code.work.intake as u64 + pass(code) + searches
}

/// The least budget in work that decodes a frame with no wrong or erased bit. Where that cannot be
/// taken whole, it needs one pass over the tree.
pub(super) const fn least_budget(code: &Code) -> u64 {
    let search = if code.first_sent > 0 {
        work::straight_search(code.levels(), 0)
    } else {
        1
    };
    code.work.intake as u64 + pass(code) + search as u64
}

/// A systematic message is multiplied by a K by K matrix, a word of a row at a time.
pub(super) const fn encode(code: &Code) -> u64 {
    let (leaves, k) = (code.n() as u64 / 8, code.k() as u64);
    let taps = code.taps().bits().count_ones() as u64;
    let per_sent_bit = if code.is_interleaved() { 16 } else { 4 };
    let matrix = if code.is_systematic() {
        600 + k * (80 + k / 3)
    } else {
        0
    };
    400 + leaves * 70
        + leaves.div_ceil(4) * 12 * taps
        + 2 * k
        + per_sent_bit * code.sent_bits() as u64
        + matrix
}
