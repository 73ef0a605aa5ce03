//! The types that samples come in, each read as a signed integer.

#[cfg(arm_dsp)]
use super::packed;
use super::probe;

/// The most bits in a sample's size. Its product with a gain then fits an `i32`, with an offset too.
pub(super) const MAX_BITS: u32 = 20;

/// A type that [`AutoGain`](super::AutoGain) reads: `i8`, `i16`, `u8`, `u16` or `f32`.
pub trait Sample: Sealed {}

/// Not exported, so that no other crate can implement or call it.
pub trait Sealed: Copy {
    /// The most bits in the size of a value.
    const BITS: u32;

    /// Whether a sample is its own value, and fits a 16-bit lane.
    const IS_NARROW: bool = false;

    /// What `value` must know of the whole frame.
    fn origin(samples: &[Self], top: Option<u16>) -> i32;

    /// Positive means 0. A sample that is no number reads as `blank`.
    fn value(self, origin: i32, blank: i32) -> i32;

    /// Scales the first samples with packed instructions, if the type suits them, and counts them.
    #[cfg(arm_dsp)]
    fn scale_packed(_: &[Self], _factor: i32, _addend: i32, _: &mut [i8]) -> usize {
        0
    }
}

macro_rules! integers {
    ($($signed:ty, $unsigned:ty, $packed:ident;)*) => {$(
        impl Sample for $signed {}

        impl Sealed for $signed {
            const BITS: u32 = Self::BITS;
            const IS_NARROW: bool = true;

            fn origin(_: &[Self], _: Option<u16>) -> i32 {
                0
            }

            #[inline(always)]
            fn value(self, _: i32, _: i32) -> i32 {
                self.into()
            }

            #[cfg(arm_dsp)]
            fn scale_packed(samples: &[Self], factor: i32, addend: i32, llrs: &mut [i8]) -> usize {
                packed::$packed(samples, factor, addend, llrs)
            }
        }

        impl Sample for $unsigned {}

        impl Sealed for $unsigned {
            const BITS: u32 = Self::BITS + 1;

            fn origin(_: &[Self], top: Option<u16>) -> i32 {
                top.map_or(Self::MAX.into(), |top| i32::from(top).min(Self::MAX.into()))
            }

            /// Doubled, since the middle lies between two values.
            #[inline(always)]
            fn value(self, top: i32, _: i32) -> i32 {
                top - 2 * i32::from(self)
            }
        }
    )*};
}

integers! {
    i8, u8, scale_bytes;
    i16, u16, scale_halves;
}

const MANTISSA_BITS: u32 = 23;
const NOT_FINITE: u32 = 255;
/// The octaves above a frame's typical sample that a value can hold. Thirteen remain below it.
const HEADROOM: u32 = 6;

/// The mean exponent of the normal numbers, which no outlier moves far.
fn mean_exponent(samples: impl Iterator<Item = f32>) -> Option<u32> {
    let (mut sum, mut count) = (0, 0);
    for exponent in samples.map(|sample| sample.to_bits() << 1 >> (MANTISSA_BITS + 1)) {
        if (1..NOT_FINITE).contains(&exponent) {
            (sum, count) = (sum + exponent, count + 1);
        }
    }
    sum.checked_div(count)
}

impl Sample for f32 {}

impl Sealed for f32 {
    const BITS: u32 = MAX_BITS;

    /// The exponent of the largest values.
    fn origin(samples: &[Self], _: Option<u16>) -> i32 {
        let probed = probe::places(samples.len()).filter_map(|place| samples.get(place));
        let typical =
            mean_exponent(probed.copied()).or_else(|| mean_exponent(samples.iter().copied()));
        (typical.unwrap_or(NOT_FINITE) + HEADROOM).min(NOT_FINITE - 1) as i32
    }

    #[inline(always)]
    fn value(self, highest: i32, blank: i32) -> i32 {
        let (bits, highest) = (self.to_bits() as i32, highest as u32);
        let magnitude = (bits & i32::MAX) as u32;
        let held = magnitude.min(((highest + 1) << MANTISSA_BITS) - 1);
        let shift = highest + (31 - MAX_BITS) - (held >> MANTISSA_BITS);
        // Any exponent but zero's carries into the top bit.
        let leading_one = (held + (NOT_FINITE << MANTISSA_BITS)) & 1 << 31;
        let mantissa = (held << (31 - MANTISSA_BITS) | leading_one) >> 1;
        let size = (mantissa >> shift.min(31)) as i32;
        if magnitude > NOT_FINITE << MANTISSA_BITS {
            blank
        } else {
            (size ^ bits >> 31) - (bits >> 31)
        }
    }
}
