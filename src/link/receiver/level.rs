//! A packet's offset and gain, and the LLRs that follow from them.

use core::hint::select_unpredictable;

use super::fit::Limits;
use super::sample::{Input, linear};
use super::stream::Ring;
use crate::code::WHITENING;
use crate::link::wire::Places;

/// Levels are in this part of a sample's unit, since samples may be as coarse as 0 and 1.
pub(super) const FRACTION: i32 = 16;

/// In amplitudes from the centre: a sample counts as no further than the first, and one beyond the
/// second is an impulse that says nothing.
const FURTHEST: i32 = 3;
const IMPULSE: i32 = 6;

const GAIN_BITS: u32 = 22;

/// `FRACTION` times the quotient, where that product would overflow.
pub(super) fn ratio(dividend: i32, divisor: i32) -> i32 {
    let whole = dividend.checked_div(divisor).unwrap_or(0);
    let part = (FRACTION * (dividend - whole * divisor)).checked_div(divisor);
    FRACTION * whole + part.unwrap_or(0)
}

#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) centre: i32,
    pub(super) amplitude: i32,
    /// The exponent of the scale that floats are read on.
    pub(super) top: u8,
}

/// Refines a head's level over the whole packet. The centre is halfway between the means of the
/// samples on either side of the head's, which unlike one mean does not move with the share of ones.
#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    pub(super) count: usize,
    above: i32,
    /// Of the distances from the head's centre: with their signs, and without.
    sum: i32,
    sizes: i32,
    /// The samples within half an amplitude of it.
    weak: i32,
}

impl Survey {
    /// Takes in the `count` samples from `first` on in the ring.
    #[inline(never)]
    pub(super) fn add(&mut self, ring: &Ring, first: usize, count: usize, head: &Level) {
        for piece in ring.pieces(first, count) {
            let piece = piece.iter();
            match ring.stream.input {
                Input::Floats => self.add_values(piece.map(|&x| linear(x, head.top)), head),
                Input::Integers | Input::Bits => self.add_values(piece.copied(), head),
            }
        }
        self.count += count;
    }

    #[inline(always)]
    fn add_values(&mut self, values: impl Iterator<Item = i16>, head: &Level) {
        let pivot = head.centre.div_euclid(FRACTION);
        let furthest = (FURTHEST + 1) * head.amplitude.max(0) / FRACTION + 1;
        let weak = head.amplitude / (2 * FRACTION);
        let mut own = *self;
        for value in values {
            let distance = (i32::from(value) - pivot).min(furthest).max(-furthest);
            own.above += i32::from(distance > 0);
            own.sum += distance;
            own.sizes += distance.abs();
            own.weak += i32::from(distance.abs() < weak);
        }
        *self = own;
    }

    pub(super) fn scale(&self, head: &Level, limits: &Limits) -> Scale {
        let high = ratio((self.sizes + self.sum) / 2, self.above);
        let low = ratio((self.sizes - self.sum) / 2, self.count as i32 - self.above);
        let amplitude = ((high + low) / 2).max(1);
        // With hardly a weak sample these are hard bits, or so strong that any gain will do.
        let llr = match 32 * self.weak < self.count as i32 {
            true => limits.hard_llr,
            false => limits.soft_llr,
        };
        Scale {
            level: Level {
                centre: FRACTION * head.centre.div_euclid(FRACTION) + (high - low) / 2,
                amplitude,
                top: head.top,
            },
            gain: (llr << GAIN_BITS).checked_div(amplitude).unwrap_or(0),
            furthest: FURTHEST * amplitude,
            // Where many samples are far above the head's, the gain has risen.
            impulse: if 4 * amplitude > 5 * head.amplitude {
                i32::MAX
            } else {
                IMPULSE * amplitude
            },
        }
    }
}

/// From a packet's samples to its LLRs.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    level: Level,
    gain: i32,
    /// The distances from the centre at which a sample is limited, and beyond which it is erased.
    furthest: i32,
    impulse: i32,
}

impl Scale {
    pub(super) const fn hard(limits: &Limits) -> Self {
        Self {
            level: Level {
                centre: 0,
                amplitude: FRACTION,
                top: 0,
            },
            gain: (limits.hard_llr << GAIN_BITS) / FRACTION,
            furthest: FRACTION,
            impulse: i32::MAX,
        }
    }

    /// Trusts no sample much more than a hard bit. Behind an FM discriminator the largest are clicks.
    pub(super) fn limit(&mut self, limits: &Limits) {
        let amplitude = self.level.amplitude;
        self.gain = (limits.hard_llr << GAIN_BITS)
            .checked_div(amplitude)
            .unwrap_or(0);
        self.furthest = amplitude + amplitude / 4;
    }

    /// Writes the next block's LLRs, without their whitening. The body starts at `first` in the ring.
    #[inline(never)]
    pub(super) fn gather(
        &self,
        ring: &Ring,
        first: usize,
        places: &mut Places,
        inverted: bool,
        llrs: &mut [i8],
    ) {
        let mut walk = *places;
        let mut next = || ring.stream.wrapped(first + walk.next());
        match ring.stream.input {
            Input::Bits => {
                let llr = self.llr(1);
                fill(llrs, inverted, || llr * i32::from(ring.sign(next())));
            }
            Input::Integers => fill(llrs, inverted, || self.llr(ring.stored(next()))),
            Input::Floats => fill(llrs, inverted, || {
                self.llr(linear(ring.stored(next()), self.level.top))
            }),
        }
        *places = walk;
    }

    #[inline(always)]
    fn llr(&self, value: i16) -> i32 {
        let distance = FRACTION * i32::from(value) - self.level.centre;
        let furthest = self.furthest;
        let is_impulse = distance.abs() > self.impulse;
        let counted = select_unpredictable(is_impulse, 0, distance.min(furthest).max(-furthest));
        (counted * self.gain + (1 << (GAIN_BITS - 1))) >> GAIN_BITS
    }
}

#[inline(always)]
fn fill(llrs: &mut [i8], inverted: bool, mut next: impl FnMut() -> i32) {
    for (eight, &whitening) in llrs.as_chunks_mut::<8>().0.iter_mut().zip(&WHITENING) {
        let mut flips = i32::from(if inverted { !whitening } else { whitening }) << 24;
        for llr in eight {
            let flip = flips >> 31;
            (*llr, flips) = (((next() ^ flip) - flip) as i8, flips << 1);
        }
    }
}
