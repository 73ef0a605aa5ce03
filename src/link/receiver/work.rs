//! What each step of a receiver is charged, in the units of a Fano search: about one instruction
//! of a Cortex-M4 at the step's dearest.

use super::sample::Input;
use super::search::GROUP_OF_A_SMALL_CORE;
use crate::link::wire::{Block, Layout};

/// Choosing the next step.
pub(super) const STEP: u32 = 500;
/// Sifting 32 positions.
pub(super) const WORD: u32 = 420;
/// Reading a header, and judging the head.
pub(super) const HEAD: u32 = 19_000;
/// Entering and leaving the Fano search.
pub(super) const SEARCH: u32 = 1500;
/// Measuring the level of one sample.
pub(super) const LEVEL: u32 = 36;
/// The samples whose level one step measures.
pub(super) const LEVEL_SAMPLES: usize = 384;

/// Testing one position for the sync word; or for bits, all those of a word.
pub(super) const fn sync(input: Input) -> u32 {
    match input {
        Input::Bits => 700,
        Input::Integers => 1300,
        Input::Floats => 2600,
    }
}

/// Making the decoder's tables.
pub(super) const fn build(leaves: usize) -> u32 {
    12_000 + 480 * leaves as u32
}

/// Making a block's LLRs.
pub(super) const fn gather(sent_bytes: usize) -> u32 {
    600 + 360 * sent_bytes as u32
}

/// Keeping a block's bits, and counting those that it corrected.
pub(super) const fn keep(leaves: usize) -> u32 {
    600 + 220 * leaves as u32
}

/// Checking the message.
pub(super) const fn check(data_bits: usize) -> u32 {
    1200 + 2 * data_bits as u32
}

/// The most by which a step of the receiver's own overdraws a call's work.
pub(in crate::link) const fn dearest_step(input: Input, largest: &Block) -> u32 {
    const GROUP: u32 = GROUP_OF_A_SMALL_CORE as u32;
    let steps = [
        WORD * (GROUP + 2)
            + sync(input)
                * if matches!(input, Input::Bits) {
                    GROUP
                } else {
                    1
                }
            + HEAD,
        LEVEL * LEVEL_SAMPLES as u32,
        build(largest.leaves()),
        gather(largest.sent_bytes()),
        keep(largest.leaves()),
    ];
    let (mut dearest, mut rest) = (0, steps.as_slice());
    while let [step, later @ ..] = rest {
        (dearest, rest) = (if *step > dearest { *step } else { dearest }, later);
    }
    STEP + dearest
}

/// What a step adds to a slice of the Fano search.
pub(in crate::link) const AROUND_A_SLICE: u32 = STEP + SEARCH;

/// The most times that a body is decoded.
pub(in crate::link) const fn tries(input: Input) -> u32 {
    if matches!(input, Input::Bits) { 1 } else { 2 }
}

/// All that decoding a body is charged but its searches, in one call.
pub(in crate::link) const fn body(
    input: Input,
    head_bytes: usize,
    layout: &Layout,
    largest: &Block,
) -> u32 {
    let samples = match input {
        Input::Bits => 0,
        Input::Integers | Input::Floats => 8 * (head_bytes + layout.body_bytes()),
    };
    let survey = LEVEL * samples as u32 + STEP * samples.div_ceil(LEVEL_SAMPLES) as u32;
    let blocks = layout.count() as u32;
    let builds = if blocks > 1 { 2 } else { 1 } * (STEP + build(largest.leaves()));
    let each = 3 * STEP + gather(0) + SEARCH + keep(largest.leaves());
    let one_try =
        builds + blocks * each + gather(layout.body_bytes()) + STEP + check(layout.data_bits());
    STEP + survey + tries(input) * one_try
}

/// The work that a call has left. A step may overdraw it.
pub(super) struct Meter(pub(super) u32);

impl Meter {
    #[inline(always)]
    pub(super) fn charge(&mut self, work: u32) {
        self.0 = self.0.saturating_sub(work);
    }

    #[inline(always)]
    pub(super) fn is_spent(&self) -> bool {
        self.0 == 0
    }
}
