//! The most instructions that the gain takes on a microcontroller.
//!
//! The dearest frame takes every round of the searches for its centre and its level, with the
//! limiter. The prices are for those passes, from QEMU, in a build for size with LTO.

use super::sample::{MAX_BITS, Sample};
use super::{centre, level};

/// Besides the rounds: two to find a sparse frame's level, one to count erasures, and the result.
const SCALINGS: u64 = (centre::ROUNDS + level::ROUNDS + 4) as u64;

/// For each kind of core, the instructions a sample to scale a signed, an unsigned and a float one.
const SCALING: [[u64; 3]; 4] = [[5, 13, 33], [13, 14, 40], [19, 22, 53], [15, 17, 38]];
/// For each kind of core, the instructions a sample in all the passes over bytes, and those a frame.
const REST: [[u64; 2]; 4] = [[180, 11_000], [235, 11_000], [340, 20_000], [250, 13_000]];
/// What the probes of a frame of floats take more.
const FLOAT_PROBES: u64 = 3000;

/// For [`AutoGain::apply`](super::AutoGain::apply) with any options, on a core of this kind: 0 has
/// the packed instructions, 1 is another Armv7-M or Armv8-M, 2 is the Cortex-M0 and 3 is RV32.
pub(crate) const fn most_instructions<S: Sample>(kind: u8, sent_bits: usize) -> u64 {
    let [signed, unsigned, float] = SCALING[kind as usize % 4];
    let [each, fixed] = REST[kind as usize % 4];
    let (scaling, probes) = match S::BITS {
        MAX_BITS => (float, FLOAT_PROBES),
        _ if S::IS_NARROW => (signed, 0),
        _ => (unsigned, 0),
    };
    fixed + probes + (SCALINGS * scaling + each) * sent_bits as u64
}
