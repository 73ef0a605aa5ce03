//! What a decoder remembers of a frame from one slice to the next.

use super::polarity::Attempt;
use super::search::{Cursor, Shortcuts};
use crate::error::Error;
use crate::frame::evidence::Inquiry;
use crate::report::{Budget, Report};
use crate::target::{apply, inlined};

/// What a call does next. It can pause between any two of these, and within a search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// There is no frame.
    Idle,
    /// From the sent bits to the channel's LLRs.
    Intake,
    /// Starts the current attempt, with the channel in its polarity.
    Restart,
    Search,
    /// From the path found to a payload that passes its CRC.
    Unpack,
    /// Starts a short search of the inverted frame, which must not fit as well.
    Doubt,
    Probe,
    /// Weighs the evidence, and delivers.
    Weigh,
    /// The budget is spent, and `resume` may add to it.
    Exhausted,
}

/// Why an attempt ended without a payload.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Failure {
    Crc,
    Budget,
    Inverted,
    Evidence,
}

impl Failure {
    pub(super) fn error(self, visits: u32) -> Error {
        match self {
            Self::Crc => Error::CrcMismatch { visits },
            Self::Budget => Error::BudgetExhausted { visits },
            Self::Inverted => Error::Inverted { visits },
            Self::Evidence => Error::WeakEvidence { visits },
        }
    }
}

/// A new one is all zeros, so that a decoder in a `static` takes no flash.
#[derive(Clone)]
#[repr(C)] // Keeps the bytes within reach of Thumb's short offsets.
pub(super) struct State {
    pub(super) phase: Phase,
    pub(super) attempt: Attempt,
    /// What to report if every attempt fails.
    pub(super) failure: Failure,
    pub(super) shortcuts: Shortcuts,
    /// Whether the channel's LLRs are now those of the inverted frame.
    pub(super) is_turned: bool,
    /// Where in the storage the tree starts, and its code.
    pub(super) padding: u8,
    pub(super) fingerprint: u32,
    pub(super) budget: Budget,
    /// The work of the frame so far, and that at which the current search must end.
    pub(super) work: u32,
    pub(super) work_limit: u32,
    /// The part of the metric that no path avoids, and the rest of that of the path found.
    pub(super) unavoidable: u32,
    pub(super) penalty: u32,
    /// With the visits of the attempts that have ended.
    pub(super) report: Report,
    pub(super) cursor: Cursor,
    pub(super) inquiry: Inquiry,
}

#[apply(inlined)]
impl State {
    pub(super) const IDLE: Self = Self {
        phase: Phase::Idle,
        attempt: Attempt::Only,
        failure: Failure::Crc,
        shortcuts: Shortcuts::Taken,
        is_turned: false,
        padding: 0,
        fingerprint: 0,
        budget: Budget::visits(0),
        work: 0,
        work_limit: 0,
        unavoidable: 0,
        penalty: 0,
        report: Report {
            visits: 0,
            metric: 0,
            verified: false,
            inverted: false,
        },
        cursor: Cursor::ZERO,
        inquiry: Inquiry::NEW,
    };

    /// Starts a search whose `limit` is in the budget's unit.
    pub(super) fn restart(&mut self, limit: u32, try_whole: bool) {
        let visits = if self.budget.is_work() {
            u32::MAX
        } else {
            limit
        };
        self.cursor.restart(self.shortcuts, try_whole, visits);
        self.work_limit = limit;
    }

    /// Lets an exhausted search go on.
    pub(super) fn extend(&mut self, more: Budget) {
        if more.is_work() {
            let granted = if self.budget.is_work() {
                self.work_limit
            } else {
                self.work
            };
            self.work_limit = granted.saturating_add(more.get());
            self.cursor.grant_visits(u32::MAX);
        } else {
            if self.budget.is_work() {
                self.cursor.withdraw_visits();
            }
            self.cursor.grant_visits(more.get());
        }
        // The cursor still counts the visits that were reported.
        (self.phase, self.budget, self.report.visits) = (Phase::Search, more, 0);
    }
}
