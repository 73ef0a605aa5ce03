//! What each step of a receiver is charged, in the units of a Fano search: about one instruction
//! of a Cortex-M4 at the step's dearest.

use super::sample::Input;

/// Choosing the next step.
pub(in crate::link) const STEP: u32 = 500;
/// Sifting 32 positions.
pub(super) const WORD: u32 = 420;
/// Reading a header, and judging the head.
pub(super) const HEAD: u32 = 17_000;
/// Measuring the level of one sample.
pub(super) const LEVEL: u32 = 36;
/// The samples whose level one step measures.
pub(super) const LEVEL_SAMPLES: usize = 384;

/// Testing one position for the sync word.
pub(super) const fn sync(input: Input) -> u32 {
    match input {
        Input::Bits => 120,
        Input::Integers => 1300,
        Input::Floats => 2600,
    }
}

/// Making the decoder's tables.
pub(super) const fn build(leaves: usize) -> u32 {
    8000 + 400 * leaves as u32
}

/// Making a block's LLRs.
pub(super) const fn gather(sent_bytes: usize) -> u32 {
    600 + 360 * sent_bytes as u32
}

/// Keeping a block's bits, and counting those that it corrected.
pub(super) const fn keep(leaves: usize) -> u32 {
    600 + 220 * leaves as u32
}

/// Clearing the message, or checking it.
pub(super) const fn check(data_bits: usize) -> u32 {
    1200 + 2 * data_bits as u32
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
