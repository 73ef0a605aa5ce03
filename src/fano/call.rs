//! One call of the decoder: the phases that lead from a frame to a report.

use core::marker::PhantomData;
use core::task::Poll;

use bytemuck::must_cast;

use super::polarity::Attempt;
use super::search::{self, Outcome, Shortcuts};
use super::state::{Failure, Phase, State};
use super::too_small;
use super::tree::{Notes, Tree};
use crate::bits::{Bits, copy_into};
use crate::code::{Code, carrier};
use crate::error::Error;
use crate::frame::evidence::Inquiry;
use crate::frame::{Received, Values, deliver, intake, message};
use crate::lanes::{FRACTION_BITS, Job, Kernels, Scalar, apart_if_large};
use crate::report::Report;
use crate::target::{apply, inlined, stage};
use crate::work;

/// The work of a call that is not a slice.
pub(super) const UNSLICED: u32 = u32::MAX;
/// The most work that a search is given at a time, so that its meter cannot overflow.
const MOST_FUEL: u32 = 1 << 30;

/// Takes a frame that has been checked through its phases, until it is settled or `slice` is spent.
pub(super) struct Call<'a> {
    pub(super) state: &'a mut State,
    pub(super) notes: &'a mut Notes,
    pub(super) storage: &'a mut [u8],
    pub(super) code: &'a Code<'a>,
    pub(super) frame: &'a Received<'a>,
    pub(super) slice: u32,
    pub(super) payload: &'a mut [u8],
}

/// How a phase ends, unless the frame is lost.
type Progress = Result<Poll<Report>, Error>;
const ONWARD: Progress = Ok(Poll::Pending);

#[apply(inlined)]
impl Job for Call<'_> {
    type Output = Poll<Result<Report, Error>>;

    fn run<K: Kernels>(self) -> Self::Output {
        let (code, payload) = (self.code, self.payload);
        let Some(tree) = Tree::new(self.storage, self.notes, code.n()) else {
            self.state.phase = Phase::Idle;
            return Poll::Ready(Err(too_small(code)));
        };
        let mut phases = Phases::<K> {
            state: self.state,
            tree,
            code,
            frame: self.frame,
            slice: self.slice,
            kernels: PhantomData,
        };
        loop {
            let result = match phases.next(payload) {
                Ok(Poll::Pending) if phases.slice > 0 => continue,
                Ok(Poll::Pending) => return Poll::Pending,
                Ok(Poll::Ready(report)) => Ok(report),
                Err(error) => Err(error),
            };
            if phases.state.phase != Phase::Exhausted {
                phases.state.phase = Phase::Idle;
            }
            return Poll::Ready(deliver(result, payload));
        }
    }
}

struct Phases<'a, K> {
    state: &'a mut State,
    tree: Tree<'a>,
    code: &'a Code<'a>,
    frame: &'a Received<'a>,
    slice: u32,
    kernels: PhantomData<K>,
}

#[apply(inlined)]
impl<K: Kernels> Phases<'_, K> {
    fn next(&mut self, payload: &mut [u8]) -> Progress {
        match self.state.phase {
            Phase::Idle | Phase::Exhausted => Err(Error::NothingToResume),
            Phase::Intake => self.take_in(),
            Phase::Restart => self.start_attempt(true),
            Phase::Search | Phase::Probe => self.search(),
            Phase::Unpack => self.unpack(),
            Phase::Doubt => self.start_probe(),
            Phase::Weigh => self.weigh(payload),
        }
    }

    fn charge(&mut self, work: u32) {
        self.state.work = self.state.work.saturating_add(work);
        if self.slice != UNSLICED {
            self.slice = self.slice.saturating_sub(work);
        }
    }

    fn take_in(&mut self) -> Progress {
        let (code, frame) = (self.code, self.frame);
        self.charge(code.work.intake);
        frame.check_heard(code)?;
        // A frame with no wrong sign needs no tree.
        let (budget, visits, mut try_whole) = (self.state.budget, code.n() as u32, true);
        if intake::is_plain(code)
            && (budget.is_work() || budget.get() >= visits)
            && self.state.attempt == Attempt::Only
            && self.state.shortcuts == Shortcuts::Taken
            && let Some(is_word) = take_frame::<K>(code, frame, &mut self.tree.notes.carrier)
        {
            if is_word {
                self.state.restart(0, false);
                (self.state.unavoidable, self.state.penalty) = (0, 0);
                (self.state.report.visits, self.state.phase) = (visits, Phase::Unpack);
                return ONWARD;
            }
            try_whole = false;
        }
        let (room, channel) = self.tree.channel().ok_or(too_small(code))?;
        let unavoidable = intake::receive::<K>(code, frame, room, channel);
        self.state.unavoidable = unavoidable.ok_or(too_small(code))?;
        self.start_attempt(try_whole)
    }

    #[stage]
    fn start_attempt(&mut self, try_whole: bool) -> Progress {
        let State {
            attempt, budget, ..
        } = *self.state;
        self.turn_channel(attempt.is_inverted());
        self.state
            .restart(attempt.limit(budget, self.code.levels()), try_whole);
        self.state.phase = Phase::Search;
        ONWARD
    }

    fn turn_channel(&mut self, is_turned: bool) {
        if is_turned != self.state.is_turned
            && let Some((_, channel)) = self.tree.channel()
        {
            intake::finish::<K>(self.code, channel, 0, 0xFF);
            self.state.is_turned = is_turned;
            self.charge(work::invert(self.code.n() / 8));
        }
    }

    fn search(&mut self) -> Progress {
        let state = &mut *self.state;
        let allowed = match state.budget.is_work() {
            true => state.work_limit.saturating_sub(state.work),
            false => u32::MAX,
        };
        let fuel = allowed.min(self.slice).min(MOST_FUEL) as i32;
        state.cursor.fuel = fuel;
        let (code, tree, cursor) = (self.code, &mut self.tree, &mut state.cursor);
        let outcome = apart_if_large!(K, search::run::<K>(code, tree, cursor));
        let spent = (fuel - cursor.fuel) as u32;
        self.charge(spent);
        let penalty = match outcome {
            Some(Outcome::OutOfFuel) if spent < allowed => return ONWARD,
            Some(Outcome::Found) => Some(search::penalty(self.tree.columns, &self.state.cursor)),
            _ => None,
        };
        if self.state.phase == Phase::Probe {
            return self.end_probe(penalty);
        }
        let state = &mut *self.state;
        state.report.visits = state.report.visits.saturating_add(state.cursor.visits());
        let Some(penalty) = penalty else {
            return self.fail(Failure::Budget);
        };
        (state.penalty, state.phase) = (penalty, Phase::Unpack);
        ONWARD
    }

    fn unpack(&mut self) -> Progress {
        let code = self.code;
        self.charge(code.work.unpack);
        let carrier = &mut self.tree.notes.carrier;
        let Some(inverted) = message::check(code, carrier, self.frame.either_polarity) else {
            return self.fail(Failure::Crc);
        };
        let state = &mut *self.state;
        let metric = state.penalty + state.unavoidable;
        let inverted = inverted || state.attempt.is_inverted();
        state.report = message::report(code, state.report.visits, metric, inverted);
        state.inquiry = Inquiry::NEW;
        state.phase = match code.needs_inversion_probe && is_doubtful(code, state) {
            true => Phase::Doubt,
            false => Phase::Weigh,
        };
        ONWARD
    }

    fn start_probe(&mut self) -> Progress {
        // The probe's path will take the message's place.
        for (column, &byte) in self.tree.columns.iter_mut().zip(&self.tree.notes.carrier.0) {
            column.kept = byte;
        }
        self.turn_channel(!self.state.is_turned);
        let state = &mut *self.state;
        let limit = match state.budget.is_work() {
            true => state
                .work
                .saturating_add(work::short_search(self.code.levels())),
            false => 4 * self.code.n() as u32,
        };
        state.restart(limit, true);
        state.phase = Phase::Probe;
        ONWARD
    }

    fn end_probe(&mut self, penalty: Option<u32>) -> Progress {
        self.charge(work::invert(self.code.n() / 8));
        if penalty.is_some_and(|other| other <= self.state.penalty) {
            return self.fail(Failure::Inverted);
        }
        for (byte, column) in self
            .tree
            .notes
            .carrier
            .0
            .iter_mut()
            .zip(&*self.tree.columns)
        {
            *byte = column.kept;
        }
        self.state.phase = Phase::Weigh;
        ONWARD
    }

    fn weigh(&mut self, payload: &mut [u8]) -> Progress {
        let (code, report) = (self.code, self.state.report);
        if self.frame.min_evidence > 0 {
            self.charge(work::evidence_step(code.sent_bits()));
            match self
                .frame
                .weigh(code, &mut self.state.inquiry, report.metric)
            {
                None => return ONWARD,
                Some(false) => return self.fail(Failure::Evidence),
                Some(true) => {}
            }
        }
        message::write_payload(code, &self.tree.notes.carrier, payload);
        Ok(Poll::Ready(report))
    }

    fn fail(&mut self, failure: Failure) -> Progress {
        end_attempt(self.state, self.frame, failure).map(|()| Poll::Pending)
    }
}

/// Goes on to the next attempt, if there is one.
#[inline(never)]
fn end_attempt(state: &mut State, frame: &Received, failure: Failure) -> Result<(), Error> {
    // Where either polarity will do, a better fit of the other is no reason to give.
    if failure != Failure::Inverted || state.attempt == Attempt::Only {
        state.failure = failure;
    }
    if let Some(next) = state.attempt.next() {
        (state.attempt, state.phase) = (next, Phase::Restart);
        return Ok(());
    }
    if failure == Failure::Budget && frame.asks_nothing() {
        state.phase = Phase::Exhausted;
    }
    Err(state.failure.error(state.report.visits))
}

/// Whether the signs of a plain frame are a codeword, whose bits of v are then in `bits`. None if
/// only the intake can read them.
#[apply(stage)]
fn take_frame<K: Kernels>(code: &Code, frame: &Received, bits: &mut Bits) -> Option<bool> {
    let signs = bits.first_mut(code.n());
    match frame.values {
        // On a noisy frame the first leaf nearly always tells, at a third of the cost.
        Values::Soft(llrs) if !first_leaf_fits(code, llrs) => return Some(false),
        Values::Soft(llrs) => K::sent_signs(llrs, signs),
        Values::Hard(bytes) => copy_into(signs, frame.hard_bits(bytes).as_sent()?),
    }
    Some(carrier::word_to_carrier::<K>(code, 0, 0, signs))
}

#[inline(always)]
fn first_leaf_fits(code: &Code, llrs: &[i8]) -> bool {
    let eights = llrs.as_chunks().0.iter();
    let sum = eights.fold(0, |sum, &eight: &[i8; 8]| sum ^ must_cast::<_, u64>(eight));
    let mut word = [0];
    Scalar::sent_signs(&must_cast::<_, [i8; 8]>(sum), &mut word);
    code.convolution.carrier(word[0]) & !code.leaf(0).data == 0
}

/// Where all-ones is no codeword an inverted frame is like noise, and would pass a CRC by chance.
/// Noise takes a long search, or ends below the metric that it started from.
#[inline(always)]
fn is_doubtful(code: &Code, state: &State) -> bool {
    state.cursor.visits() > 2 * code.n() as u32
        || state.penalty << FRACTION_BITS > code.total_reward
}
