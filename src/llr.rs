//! The decoders' input: one `i8` log-likelihood ratio a sent bit.
//!
//! An LLR is ln P(0)/P(1), stored in quarters, so the range is about ±32. Every `i8` is valid.
//! Inside the decoders LLRs are 16 bits wide and saturate.

use bytemuck::must_cast;
use wide::{f32x4, i8x16, i16x8, i32x4, i32x8};

use crate::error::Error;
use crate::target::SMALL_CORE;

/// The value that stands for an LLR of 1.0.
pub const UNITS_PER_NAT: i8 = 4;
/// Nothing is known of the bit.
pub const ERASED: i8 = 0;
/// The bit is certainly 0.
pub const CERTAIN_ZERO: i8 = 127;
/// The bit is certainly 1.
pub const CERTAIN_ONE: i8 = -127;

/// Quantises `scale` times each of `values`. Use a scale of 1 for true LLRs, 2/σ² for BPSK
/// samples, and a negative one for the opposite sign convention.
///
/// Values round to the nearest unit, ties to even. NaN is [`ERASED`]; anything too large,
/// infinities included, is certain.
///
/// # Errors
/// If the lengths differ, or `scale` is zero or not finite.
pub fn quantise(values: &[f32], scale: f32, llrs: &mut [i8]) -> Result<(), Error> {
    check_scale(scale)?;
    if values.len() != llrs.len() {
        let (expected, found) = (llrs.len(), values.len());
        return Err(Error::LlrCount { expected, found });
    }
    let vectorised = if !SMALL_CORE {
        quantise_vectors(values, scale, llrs)
    } else {
        0
    };
    let (llrs, values) = (
        llrs.iter_mut().skip(vectorised),
        values.iter().skip(vectorised),
    );
    for (llr, value) in llrs.zip(values) {
        *llr = round(value * scale * f32::from(UNITS_PER_NAT));
    }
    Ok(())
}

/// Multiplies `i8` soft bits by `scale` in place, with the rounding of [`quantise`]. A source
/// that writes an LLR of 1.0 as 16 needs a scale of 0.25.
///
/// # Errors
/// If `scale` is zero or not finite.
pub fn rescale(llrs: &mut [i8], scale: f32) -> Result<(), Error> {
    check_scale(scale)?;
    llrs.iter_mut()
        .for_each(|l| *l = round(f32::from(*l) * scale));
    Ok(())
}

/// The LLR of a hard decision: ±4.0, which suits a channel that flips about one bit in 50.
pub const fn from_hard_bit(bit: bool) -> i8 {
    if bit {
        -4 * UNITS_PER_NAT
    } else {
        4 * UNITS_PER_NAT
    }
}

fn check_scale(scale: f32) -> Result<(), Error> {
    if scale.is_finite() && scale != 0.0 {
        Ok(())
    } else {
        Err(Error::Scale)
    }
}

fn round(units: f32) -> i8 {
    // The cast takes NaN to 0 and saturates.
    (libm::rintf(units) as i8).max(CERTAIN_ONE)
}

/// Quantises whole vectors, and returns the number of values done.
fn quantise_vectors(values: &[f32], scale: f32, llrs: &mut [i8]) -> usize {
    // Near this number a float's last place is 1, so adding it rounds, ties to even, on every CPU.
    const UNIT_PLACE: f32 = (3 << 22) as f32;
    let limit = f32x4::splat(CERTAIN_ZERO.into());
    let (chunks, _) = values.as_chunks::<16>();
    for (chunk, out) in chunks.iter().zip(llrs.as_chunks_mut().0) {
        let mut rounded = [i32x4::ZERO; 4];
        for (rounded, &four) in rounded.iter_mut().zip(chunk.as_chunks().0) {
            let units = f32x4::from_array(four) * scale * f32::from(UNITS_PER_NAT);
            let numbers = units & units.simd_eq(units);
            *rounded = must_cast::<_, i32x4>(numbers.fast_min(limit).fast_max(-limit) + UNIT_PLACE)
                - must_cast::<_, i32x4>(f32x4::splat(UNIT_PLACE));
        }
        let [low, high]: [i32x8; 2] = must_cast(rounded);
        let halves = [
            i16x8::from_i32x8_saturate(low),
            i16x8::from_i32x8_saturate(high),
        ];
        *out = i8x16::from_i16x16_saturate(must_cast(halves)).to_array();
    }
    chunks.len() * 16
}
