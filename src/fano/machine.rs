//! The decoder without its storage's type, so that its code exists once: the checks of a call's
//! arguments, and the delivery of its result.

use core::task::Poll;

use super::call::Call;
use super::fano_storage_bytes;
use super::polarity::Attempt;
use super::state::{Failure, Phase, State};
use super::tree::{Notes, Tree};
use crate::bits::clear;
use crate::code::Code;
use crate::error::Error;
use crate::frame::{Received, message};
use crate::lanes::Backend;
use crate::report::{Budget, Report};
use crate::storage::Arena;
use crate::target::{apply, inlined};

/// As a slice: all the work that the frame needs.
const UNSLICED: u32 = u32::MAX;

#[derive(Clone)]
#[repr(C)]
pub(super) struct Machine {
    pub(super) state: State,
    notes: Notes,
}

#[apply(inlined)]
impl Machine {
    pub(super) const IDLE: Self = Self {
        state: State::IDLE,
        notes: Notes::EMPTY,
    };

    pub(super) fn check_capacity(&mut self, storage: &mut [u8], code: &Code) -> Result<(), Error> {
        let tree = Tree::new(storage, &mut self.notes, code.n());
        tree.map(drop).ok_or(too_small(code))
    }

    /// The frame has been checked.
    pub(super) fn begin(&mut self, storage: &[u8], code: &Code, frame: &Received, budget: Budget) {
        let state = &mut self.state;
        (state.fingerprint, state.padding) = (code.fingerprint, Arena::padding(storage) as u8);
        let attempt = match frame.needs_two_searches(code) {
            true => Attempt::ShortUpright,
            false => Attempt::Only,
        };
        state.begin(attempt, budget);
    }

    pub(super) fn receive(
        &mut self,
        backend: Backend,
        storage: &mut [u8],
        code: &Code,
        frame: &Received,
        budget: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.state.phase = Phase::Idle;
        frame.check(code)?;
        code.check_payload(payload)?;
        self.begin(storage, code, frame, budget);
        self.run(backend, storage, code, frame, UNSLICED);
        self.deliver(code, frame, payload)
    }

    pub(super) fn resume(
        &mut self,
        storage: &mut [u8],
        code: &Code,
        more: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.check_continuation(self.state.phase == Phase::Exhausted, storage, code, payload)?;
        self.state.extend(more);
        // No phase after the intake reads a frame that asks nothing.
        let frame = &const { Received::soft(&[]) };
        self.run(Backend::Fastest, storage, code, frame, UNSLICED);
        self.deliver(code, frame, payload)
    }

    pub(super) fn poll(
        &mut self,
        storage: &mut [u8],
        code: &Code,
        frame: &Received,
        work: u32,
        payload: &mut [u8],
    ) -> Poll<Result<Report, Error>> {
        self.check_continuation(self.state.phase.is_under_way(), storage, code, payload)?;
        frame.check(code)?;
        self.run(
            Backend::Fastest,
            storage,
            code,
            frame,
            work.min(UNSLICED - 1),
        );
        match self.state.phase.is_under_way() {
            true => Poll::Pending,
            false => Poll::Ready(self.deliver(code, frame, payload)),
        }
    }

    /// A tree means nothing with another code, or after its storage has moved to another alignment.
    fn check_continuation(
        &self,
        is_open: bool,
        storage: &[u8],
        code: &Code,
        payload: &[u8],
    ) -> Result<(), Error> {
        let place = (code.fingerprint, Arena::padding(storage) as u8);
        if !is_open || place != (self.state.fingerprint, self.state.padding) {
            return Err(Error::NothingToResume);
        }
        code.check_payload(payload)
    }

    /// Works for one slice, or until the frame is settled. Too small a storage drops the frame.
    #[inline(never)]
    fn run(
        &mut self,
        backend: Backend,
        storage: &mut [u8],
        code: &Code,
        frame: &Received,
        slice: u32,
    ) {
        let state = &mut self.state;
        let Some(tree) = Tree::new(storage, &mut self.notes, code.n()) else {
            state.phase = Phase::Idle;
            return;
        };
        let mut call = Call {
            state,
            tree,
            code,
            frame,
        };
        loop {
            call.state.refuel(slice);
            backend.run(&mut call);
            if slice != UNSLICED || !call.state.phase.is_under_way() {
                return;
            }
        }
    }

    /// A lost frame zeroes `payload`, so that no stale packet can be taken for a decoded one.
    #[apply(stage)]
    fn deliver(
        &mut self,
        code: &Code,
        frame: &Received,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        let state = &mut self.state;
        let Report {
            visits,
            metric,
            inverted,
            ..
        } = state.report;
        match core::mem::replace(&mut state.phase, Phase::Idle) {
            Phase::Found => {
                message::write_payload(code, &self.notes.carrier, payload);
                Ok(message::report(code, visits, metric, inverted))
            }
            Phase::Lost => {
                if state.failure == Failure::Budget && frame.asks_nothing() {
                    state.phase = Phase::Exhausted;
                }
                clear(payload);
                Err(state.failure.error(visits))
            }
            _ => Err(too_small(code)),
        }
    }
}

#[inline(always)]
fn too_small(code: &Code) -> Error {
    let needed = fano_storage_bytes(code.n());
    Error::StorageTooSmall { needed }
}
