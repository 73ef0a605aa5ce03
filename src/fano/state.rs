//! What a decoder remembers of a frame from one slice to the next.

use super::polarity::Attempt;
use super::search::Cursor;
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
    /// Starts an attempt or a probe, with the channel unwhitened and in its polarity.
    Restart,
    Search,
    /// Sums the penalty of the path found.
    Tally,
    /// From the path found to a payload that passes its CRC.
    Unpack,
    Weigh,
    /// The message waits to be delivered.
    Found,
    /// The last attempt has failed.
    Lost,
    /// The budget was spent, and `resume` may add to it.
    Exhausted,
}

impl Phase {
    #[inline(always)]
    pub(super) fn is_under_way(self) -> bool {
        !matches!(
            self,
            Self::Idle | Self::Found | Self::Lost | Self::Exhausted
        )
    }
}

/// The check against inverted signs: a short search of the inverted frame, which must not fit as well.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Probe {
    Needless,
    /// It follows if the path found passes the CRC.
    Due,
    UnderWay,
}

/// Why an attempt ended without a payload.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Failure {
    Crc,
    Budget,
    Inverted,
    Evidence,
    Silent,
}

impl Failure {
    pub(super) fn error(self, visits: u32) -> Error {
        match self {
            Self::Crc => Error::CrcMismatch { visits },
            Self::Budget => Error::BudgetExhausted { visits },
            Self::Inverted => Error::Inverted { visits },
            Self::Evidence => Error::WeakEvidence { visits },
            Self::Silent => Error::Silent,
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
    pub(super) probe: Probe,
    /// What has been done to the channel's LLRs since the intake.
    pub(super) is_finished: bool,
    pub(super) is_turned: bool,
    /// Where in the storage the tree starts.
    pub(super) padding: u8,
    /// With the visits of the attempts that have ended.
    pub(super) report: Report,
    pub(super) budget: Budget,
    pub(super) cursor: Cursor,
    /// That of the tree's code.
    pub(super) fingerprint: u32,
    /// The work of the frame before the cursor was last given fuel, and how much that was.
    earlier_work: u32,
    granted: i32,
    /// Under a budget in work, that by which the current search must end.
    work_limit: u32,
    /// The part of the metric that no path avoids.
    pub(super) unavoidable: u32,
    pub(super) inquiry: Inquiry,
}

/// The most fuel that is given at a time, so that the meter cannot overflow.
const MOST_FUEL: u32 = 1 << 30;

#[apply(inlined)]
impl State {
    pub(super) const IDLE: Self = Self {
        phase: Phase::Idle,
        attempt: Attempt::Only,
        failure: Failure::Crc,
        is_turned: false,
        probe: Probe::Needless,
        is_finished: false,
        padding: 0,
        report: Report {
            visits: 0,
            metric: 0,
            verified: false,
            inverted: false,
        },
        budget: Budget::visits(0),
        cursor: Cursor::ZERO,
        fingerprint: 0,
        earlier_work: 0,
        granted: 0,
        work_limit: 0,
        unavoidable: 0,
        inquiry: Inquiry::NEW,
    };

    pub(super) fn begin(&mut self, attempt: Attempt, budget: Budget) {
        (self.phase, self.attempt, self.budget) = (Phase::Intake, attempt, budget);
        (self.failure, self.probe, self.report.visits) = (Failure::Crc, Probe::Needless, 0);
        (self.is_finished, self.is_turned) = (false, false);
        (self.earlier_work, self.granted, self.cursor.fuel) = (0, 0, 0);
    }

    pub(super) const fn work(&self) -> u32 {
        self.earlier_work
            .saturating_add((self.granted - self.cursor.fuel) as u32)
    }

    /// Replaces what is left of the last slice.
    pub(super) fn refuel(&mut self, slice: u32) {
        self.earlier_work = self.work();
        self.granted = slice.clamp(1, MOST_FUEL) as i32;
        self.cursor.fuel = self.granted;
    }

    pub(super) fn fuel_beyond_limit(&self) -> i32 {
        match self.budget.is_work() {
            true => (self.cursor.fuel as u32)
                .saturating_sub(self.work_limit.saturating_sub(self.work()))
                as i32,
            false => 0,
        }
    }

    pub(super) fn has_reached_limit(&self) -> bool {
        self.budget.is_work() && self.work() >= self.work_limit
    }

    /// Starts a search whose `limit` is in the budget's unit.
    pub(super) fn start(&mut self, limit: u32, try_whole: bool) {
        let visits = if self.budget.is_work() {
            u32::MAX
        } else {
            limit
        };
        self.cursor.restart(try_whole, visits);
        (self.phase, self.work_limit) = (Phase::Search, limit);
    }

    /// Goes on to the next attempt, if there is one.
    #[inline(never)]
    pub(super) fn fail(&mut self, failure: Failure) {
        // Where either polarity will do, a better fit of the other is no reason to give.
        if failure != Failure::Inverted || self.attempt == Attempt::Only {
            self.failure = failure;
        }
        self.probe = Probe::Needless;
        (self.attempt, self.phase) = match self.attempt.next() {
            Some(next) => (next, Phase::Restart),
            None => (self.attempt, Phase::Lost),
        };
    }

    /// Lets an exhausted search go on.
    pub(super) fn extend(&mut self, more: Budget) {
        if self.budget.is_work() != more.is_work() {
            self.cursor.withdraw_visits();
            self.work_limit = self.work();
        }
        self.work_limit = self.work_limit.saturating_add(more.get());
        self.cursor
            .grant_visits(if more.is_work() { u32::MAX } else { more.get() });
        // The cursor still counts the visits that were reported.
        (self.phase, self.budget, self.report.visits) = (Phase::Search, more, 0);
    }
}
