//! One call of the decoder: the phases that lead from a frame to a report.

use core::mem::replace;

use bytemuck::must_cast;

use super::polarity::Attempt;
use super::search::{self, Shortcuts, Stop};
use super::state::{Failure, Phase, Probe, State};
use super::tree::Tree;
use crate::bits::Bits;
use crate::code::{Code, carrier};
use crate::frame::{Received, Values, intake, message};
use crate::lanes::{FRACTION_BITS, Job, Kernels, Scalar};
use crate::target::{apply, inlined};

/// Takes a frame that has been checked through its phases, until it is settled or the fuel is spent.
pub(super) struct Call<'a> {
    pub(super) state: &'a mut State,
    pub(super) tree: Tree<'a>,
    pub(super) code: &'a Code<'a>,
    pub(super) frame: &'a Received<'a>,
}

#[apply(inlined)]
impl Job for &mut Call<'_> {
    type Output = ();

    fn run<K: Kernels>(self) {
        // In their usual order, since a jump through a table would be mispredicted.
        while self.state.phase.is_under_way() && self.state.cursor.fuel > 0 {
            if self.is_due(Phase::Intake) {
                self.take_in::<K>();
            }
            if self.is_due(Phase::Restart) {
                self.restart::<K>();
            }
            if self.is_due(Phase::Search) {
                self.search::<K>();
            }
            if self.is_due(Phase::Tally) {
                self.tally();
            }
            if self.is_due(Phase::Unpack) {
                self.unpack();
            }
            if self.is_due(Phase::Weigh) {
                self.weigh();
            }
        }
    }
}

#[apply(inlined)]
impl Call<'_> {
    fn is_due(&self, phase: Phase) -> bool {
        self.state.phase == phase && self.state.cursor.fuel > 0
    }

    #[apply(stage)]
    fn take_in<K: Kernels>(&mut self) {
        let (code, frame, state) = (self.code, self.frame, &mut *self.state);
        state.cursor.charge(code.work.intake);
        if frame.check_heard(code).is_err() {
            (state.failure, state.phase) = (Failure::Silent, Phase::Lost);
            return;
        }
        let (limit, mut try_whole) = (state.budget.get(), true);
        if intake::is_plain(code)
            && state.attempt == Attempt::Only
            && (state.budget.is_work() || limit >= code.n() as u32)
            && state.cursor.shortcuts == Shortcuts::Taken
            && let Some(is_word) = take_frame::<K>(code, frame, &mut self.tree.notes.carrier)
        {
            // A frame with no wrong sign needs no tree.
            if is_word {
                (state.report.visits, state.report.metric) = (code.n() as u32, 0);
                state.phase = Phase::Unpack;
                return;
            }
            try_whole = false;
        }
        let channel = self.tree.channel();
        let placed = channel.and_then(|(room, own)| intake::place::<K>(code, frame, room, own));
        state.unavoidable = placed.unwrap_or(0);
        match intake::needs_finish(code) || state.attempt != Attempt::Only {
            true => state.phase = Phase::Restart,
            false => state.start(limit, try_whole),
        }
    }

    #[apply(stage)]
    fn restart<K: Kernels>(&mut self) {
        let (code, state) = (self.code, &mut *self.state);
        state.cursor.charge(code.work.pass);
        let is_probe = state.probe == Probe::UnderWay;
        let is_turned = state.attempt.is_inverted() != is_probe;
        if let Some((_, channel)) = self.tree.channel() {
            let is_whitened = !replace(&mut state.is_finished, true);
            let turns = is_turned != replace(&mut state.is_turned, is_turned);
            intake::finish::<K>(code, channel, is_whitened, turns);
        }
        let limit = match (is_probe, state.budget.is_work()) {
            (false, _) => state.attempt.limit(state.budget, code),
            (true, false) => 4 * code.n() as u32,
            (true, true) => state.work().saturating_add(code.work.short_search),
        };
        state.start(limit, true);
    }

    #[apply(stage)]
    fn search<K: Kernels>(&mut self) {
        let state = &mut *self.state;
        // The search sees only the fuel that its budget allows.
        let spare = state.fuel_beyond_limit();
        state.cursor.fuel -= spare;
        let stop = search::run::<K>(self.code, &mut self.tree, &mut state.cursor);
        state.cursor.fuel += spare;
        if stop != Some(Stop::OutOfFuel) || state.has_reached_limit() {
            state.phase = Phase::Tally;
        }
    }

    #[apply(stage)]
    fn tally(&mut self) {
        let (code, state) = (self.code, &mut *self.state);
        let penalty = search::penalty(self.tree.columns, &state.cursor);
        // A search that was cut short is charged nothing, so that resuming it changes no later move.
        state.cursor.charge(penalty.map_or(0, |_| code.work.pass));
        let visits = state.cursor.visits();
        if state.probe == Probe::UnderWay {
            if penalty.is_some_and(|other| other + state.unavoidable <= state.report.metric) {
                return state.fail(Failure::Inverted);
            }
            self.tree.swap_kept();
            state.phase = Phase::Weigh;
            return;
        }
        state.report.visits = state.report.visits.saturating_add(visits);
        let Some(penalty) = penalty else {
            return state.fail(Failure::Budget);
        };
        if code.needs_inversion_probe && is_doubtful(code, visits, penalty) {
            state.probe = Probe::Due;
        }
        (state.report.metric, state.phase) = (penalty + state.unavoidable, Phase::Unpack);
    }

    #[apply(stage)]
    fn unpack(&mut self) {
        let (code, state) = (self.code, &mut *self.state);
        state.cursor.charge(code.work.unpack);
        let carrier = &mut self.tree.notes.carrier;
        let Some(inverted) = message::check(code, carrier, self.frame.either_polarity) else {
            return state.fail(Failure::Crc);
        };
        state.report.inverted = inverted || state.attempt.is_inverted();
        state.inquiry.restart();
        state.phase = if self.frame.min_evidence > 0 {
            Phase::Weigh
        } else {
            Phase::Found
        };
        if state.probe == Probe::Due {
            // The probe's path will take the message's place.
            self.tree.swap_kept();
            (state.probe, state.phase) = (Probe::UnderWay, Phase::Restart);
        }
    }

    fn weigh(&mut self) {
        let (code, state) = (self.code, &mut *self.state);
        state.cursor.charge(code.work.evidence_step);
        match self
            .frame
            .weigh(code, &mut state.inquiry, state.report.metric)
        {
            Some(true) => state.phase = Phase::Found,
            Some(false) => state.fail(Failure::Evidence),
            None => {}
        }
    }
}

/// Whether the signs of a plain frame are a codeword, whose bits of v are then in `bits`. None if
/// only the intake can read them.
#[inline(always)]
fn take_frame<K: Kernels>(code: &Code, frame: &Received, bits: &mut Bits) -> Option<bool> {
    let signs = bits.first_mut(code.n());
    match &frame.values {
        // On a noisy frame the first leaf nearly always tells, at a third of the cost.
        Values::Soft(llrs) if !first_leaf_fits(code, llrs) => return Some(false),
        Values::Soft(llrs) => K::sent_signs(llrs, signs),
        Values::Hard(bits) => bits.write_signs(signs)?,
    }
    Some(carrier::word_to_carrier::<K>(code, 0, 0, signs))
}

#[inline(always)]
fn first_leaf_fits(code: &Code, llrs: &[i8]) -> bool {
    let eights = llrs.as_chunks().0.iter();
    let sum = eights.fold(0, |sum, &eight: &[i8; 8]| sum ^ must_cast::<_, u64>(eight));
    let word = Scalar::signs_of_eight(must_cast(sum));
    code.convolution.carrier(word) & !code.leaf(0).data == 0
}

/// Where all-ones is no codeword an inverted frame is like noise, and would pass a CRC by chance.
/// Noise takes a long search, or ends below the metric that it started from.
#[inline(always)]
fn is_doubtful(code: &Code, visits: u32, penalty: u32) -> bool {
    visits > 2 * code.n() as u32 || penalty << FRACTION_BITS > code.total_reward
}
