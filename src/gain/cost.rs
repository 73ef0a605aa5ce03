//! The most instructions that the gain takes on a microcontroller.

use super::Sample;

/// For [`AutoGain::apply`](super::AutoGain::apply) with any options, on a core of this kind: 0 has
/// the packed instructions, 1 is another Armv7-M or Armv8-M, 2 is the Cortex-M0 and 3 is RV32.
#[allow(dead_code)]
pub(crate) const fn most_instructions<S: Sample>(kind: u8, sent_bits: usize) -> u64 {
    let each = [300, 350, 600, 400][kind as usize % 4] * if S::BITS > 17 { 2 } else { 1 };
    20_000 + each * sent_bits as u64
}
