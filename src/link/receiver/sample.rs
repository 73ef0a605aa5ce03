//! The types that a stream comes in, each kept in 16 bits or fewer.

use bytemuck::{must_cast_slice, must_cast_slice_mut};

use super::fit::unrolled;
use crate::bits::copy_into;
use crate::target::{SMALL_CORE, apply, stage};

/// What a receiver is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Input {
    /// Hard bits, eight to a `u8`.
    Bits,
    /// An `i8` or an `i16` for each bit.
    Integers,
    /// An `f32` for each bit, at any scale from 1e-18 to 1e18. NaN counts as zero.
    Floats,
}

impl Input {
    /// The bytes that hold a multiple of eight samples.
    pub(super) const fn bytes(self, samples: usize) -> usize {
        match self {
            Self::Bits => samples / 8,
            Self::Integers | Self::Floats => 2 * samples,
        }
    }

    /// The samples in one item of a slice.
    pub(super) const fn samples_per_item(self) -> usize {
        match self {
            Self::Bits => 8,
            Self::Integers | Self::Floats => 1,
        }
    }
}

/// An item of a stream: `u8` for eight packed bits, or `i8`, `i16` or `f32` for one soft sample.
///
/// Convert unsigned samples to any of the signed types; their offset does not matter.
pub trait Sample: Sealed {
    /// The receivers that take it.
    const INPUT: Input;
}

/// Not exported, so that no other crate can implement it.
pub trait Sealed: Copy {
    /// Writes `items` to `ring` from its sample `first` on, as far as it goes.
    #[doc(hidden)]
    fn store(items: &[Self], lsb_first: bool, ring: &mut [i16], first: usize);
}

impl Sample for u8 {
    const INPUT: Input = Input::Bits;
}

/// The ring has the first bit of a byte lowest, where a shift to the right moves along the stream.
impl Sealed for u8 {
    #[inline(always)]
    fn store(items: &[Self], lsb_first: bool, ring: &mut [i16], first: usize) {
        let bytes: &mut [u8] = must_cast_slice_mut(ring);
        let bytes = bytes.get_mut(first / 8..).unwrap_or_default();
        if lsb_first {
            return copy_into(bytes, items);
        }
        for (own, byte) in bytes.iter_mut().zip(items) {
            *own = byte.reverse_bits();
        }
    }
}

macro_rules! soft {
    ($($type:ty, $input:ident, $convert:expr;)*) => {$(
        impl Sample for $type {
            const INPUT: Input = Input::$input;
        }

        impl Sealed for $type {
            #[inline(always)]
            fn store(items: &[Self], _: bool, ring: &mut [i16], first: usize) {
                let own = ring.get_mut(first..).unwrap_or_default();
                own.iter_mut().zip(items).for_each(|(own, &item)| *own = $convert(item));
            }
        }
    )*};
}

soft! {
    i8, Integers, i16::from;
    f32, Floats, narrow;
}

impl Sample for i16 {
    const INPUT: Input = Input::Integers;
}

impl Sealed for i16 {
    #[inline(always)]
    fn store(items: &[Self], _: bool, ring: &mut [i16], first: usize) {
        copy_samples(ring.get_mut(first..).unwrap_or_default(), items);
    }
}

/// Copies as far as both go, and is quick at any alignment, which a small core's `memcpy` is not.
#[apply(stage)]
pub(super) fn copy_samples(to: &mut [i16], from: &[i16]) {
    let count = to.len().min(from.len());
    if !SMALL_CORE {
        return to[..count].copy_from_slice(&from[..count]);
    }
    let (own_eights, own_rest) = must_cast_slice_mut(&mut to[..count]).as_chunks_mut::<16>();
    let (eights, rest) = must_cast_slice(&from[..count]).as_chunks::<16>();
    // A zero that the compiler cannot see keeps it from making this loop a `memcpy`.
    let zero = core::hint::black_box(0);
    for (own, eight) in own_eights.iter_mut().zip(eights) {
        let (own, pairs) = (own.as_chunks_mut().0, eight.as_chunks().0);
        unrolled!(for pair in [0, 1, 2, 3] {
            own[pair] = (u32::from_ne_bytes(pairs[pair]) ^ zero).to_ne_bytes();
        });
    }
    copy_into(own_rest, rest);
}

/// A narrow float has a sign, seven bits of exponent and these of mantissa. No one scale suits a
/// whole stream, so floats stay floats until a packet gives them one.
const MANTISSA_BITS: u32 = 8;
/// The octaves that a linear value has above the largest sample of a packet's sync word.
const HEADROOM: i32 = 3;

/// Narrow floats compare as the numbers do.
#[inline(always)]
fn narrow(sample: f32) -> i16 {
    let bits = sample.to_bits() as i32;
    let size = (bits & i32::MAX) >> (23 - MANTISSA_BITS);
    let size = match bits & i32::MAX > f32::INFINITY.to_bits() as i32 {
        true => 0,
        false => (size - (64 << MANTISSA_BITS)).clamp(0, i16::MAX.into()),
    };
    (if bits < 0 { -size } else { size }) as i16
}

/// The exponent for [`linear`] that suits these narrow floats.
#[inline(always)]
pub(super) fn top_exponent(narrow: &[i16]) -> u8 {
    let largest = narrow.iter().fold(0, |most, x| x.unsigned_abs().max(most));
    (largest >> MANTISSA_BITS) as u8 + HEADROOM as u8
}

/// A narrow float on a scale whose last octave has the exponent `top`. Larger ones stay in that octave.
#[inline(always)]
pub(super) fn linear(narrow: i16, top: u8) -> i16 {
    let (size, one) = (i32::from(narrow).abs(), 1 << MANTISSA_BITS);
    let below = (i32::from(top) - (size >> MANTISSA_BITS)).clamp(0, 15);
    let mantissa = if size < one {
        0
    } else {
        one | size & (one - 1)
    };
    let size = mantissa << (14 - MANTISSA_BITS) >> below;
    (if narrow < 0 { -size } else { size }) as i16
}
