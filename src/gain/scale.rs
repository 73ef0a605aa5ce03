//! A gain as a logarithm, and the multiplication that applies it.

use crate::llr::{CERTAIN_ONE, CERTAIN_ZERO};
use crate::target::SMALL_CORE;

/// A *level* is the logarithm of a gain, in these steps to the octave.
pub(super) const OCTAVE: i32 = 64;
/// A centre has this many bits below one step of the samples.
pub(super) const CENTRE_BITS: u32 = 4;
/// A factor is this many bits, and a leading one.
const FACTOR_BITS: i32 = 8;
/// Under a gain of 128, a sample of 1 is already certain.
const MAX_LEVEL: i32 = 7 * OCTAVE - 1;

/// The level of `value`, within one step. Zero counts as one.
pub(super) fn level_of(value: u32) -> i32 {
    let zeros = value.max(1).leading_zeros();
    let x = (value << zeros << 1 >> 24) as i32;
    // log2(1 + x) lies above x by about 0.345 x (1 - x).
    OCTAVE * (31 - zeros as i32) + ((x * (65_536 + 88 * (256 - x)) + (1 << 17)) >> 18)
}

/// An LLR is a value times `factor`, plus `addend`, over 2^`shift`.
///
/// Evidence needs sizes that do not depend on signs, so no product may lie halfway between two
/// LLRs. The factor is odd and above 256, which puts every such product beyond the largest LLR.
#[derive(Clone, Copy, Default)]
pub(super) struct Scale {
    factor: i32,
    addend: i32,
    shift: u32,
}

impl Scale {
    /// For values of at most `bits`, about `centre`.
    pub(super) fn new(level: i32, bits: u32, centre: i32) -> Self {
        let level = level.clamp(-OCTAVE * bits as i32, MAX_LEVEL);
        let (octaves, x) = (level.div_euclid(OCTAVE), level.rem_euclid(OCTAVE));
        // 2^x lies below 1 + x by about 0.344 x (1 - x).
        let factor = (256 + 4 * x - ((x * (OCTAVE - x) * 11) >> 9)) | 1;
        let shift = (FACTOR_BITS - octaves) as u32;
        let fraction = centre & ((1 << CENTRE_BITS) - 1);
        let at_centre = (centre >> CENTRE_BITS) * factor + ((fraction * factor) >> CENTRE_BITS);
        // The packed kernels keep eight bits below an LLR's unit, so every core drops the rest.
        let dropped = shift.saturating_sub(8);
        Self {
            factor,
            addend: (1 << shift >> 1) - (at_centre >> dropped << dropped),
            shift,
        }
    }

    pub(super) fn negated(self) -> Self {
        Self {
            factor: -self.factor,
            addend: (1 << self.shift) - self.addend,
            shift: self.shift,
        }
    }

    #[inline(always)]
    pub(super) fn llr(self, value: i32) -> i8 {
        let units = value.wrapping_mul(self.factor).wrapping_add(self.addend) >> self.shift;
        if SMALL_CORE && !cfg!(arm_dsp) {
            // One test, which nearly every sample passes.
            if units.wrapping_add(CERTAIN_ZERO.into()) as u32 <= 2 * CERTAIN_ZERO as u32 {
                return units as i8;
            }
            return if units < 0 { CERTAIN_ONE } else { CERTAIN_ZERO };
        }
        // In two steps, since CPUs have an instruction for the first.
        (units.clamp(i8::MIN.into(), CERTAIN_ZERO.into()) as i8).max(CERTAIN_ONE)
    }

    /// [`llr`](Self::llr) in 16-bit steps, for values that are shifted up by `raised` bits. It is
    /// none if those would lose a bit that counts: at a high gain, or about another centre.
    #[inline(always)]
    pub(super) fn in_halves(self, raised: u32) -> Option<impl Fn(i16) -> i8> {
        // The factor fills a lane, and the high half of the product lacks its last ten bits.
        let (factor, shift) = (
            (self.factor << 6) as i16,
            (self.shift + raised).wrapping_sub(10),
        );
        let is_exact = (1..15).contains(&shift) && self.addend == 1 << self.shift >> 1;
        is_exact.then_some(
            #[inline(always)]
            move |value| {
                let high = ((i32::from(value) * i32::from(factor)) >> 16) as i16;
                let units = (high + (1 << shift >> 1)) >> shift;
                (units.clamp(i8::MIN.into(), CERTAIN_ZERO.into()) as i8).max(CERTAIN_ONE)
            },
        )
    }

    /// The distance between centres whose LLRs lie `sixteenths` of a unit apart.
    pub(super) fn centre_step(self, sixteenths: i32) -> i32 {
        let fine = (sixteenths << 16).checked_div(self.factor).unwrap_or(0);
        ((i64::from(fine) << self.shift) >> 16) as i32
    }

    /// The factor in 2^-24 and the addend in 2^-8, for values of at most 16 bits.
    #[cfg(arm_dsp)]
    pub(super) fn fixed(self) -> (i32, i32) {
        let addend = match self.shift.checked_sub(8) {
            Some(dropped) => self.addend >> dropped,
            None => self.addend << (8 - self.shift),
        };
        (self.factor << (24 - self.shift), addend)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_and_factors_are_logarithms_and_powers() {
        for value in 1..100_000 {
            let exact = f64::from(OCTAVE) * libm::log2(value.into());
            assert!((f64::from(level_of(value)) - exact).abs() < 1.3, "{value}");
        }
        for level in -16 * OCTAVE..=MAX_LEVEL {
            let Scale { factor, shift, .. } = Scale::new(level, 16, 0);
            let found = libm::log2(factor.into()) - f64::from(shift);
            assert!((found * f64::from(OCTAVE) - f64::from(level)).abs() < 0.8);
        }
    }

    #[test]
    fn no_size_depends_on_a_sign() {
        for level in (-16 * OCTAVE..=MAX_LEVEL).step_by(13) {
            let scale = Scale::new(level, 16, 0);
            for value in 0..=1 << 15 {
                assert_eq!(scale.llr(-value), -scale.llr(value));
                assert_eq!(scale.negated().llr(value), -scale.llr(value));
            }
        }
    }

    #[test]
    fn halves_give_what_words_do() {
        let mut compared = 0;
        for level in (-16 * OCTAVE..=MAX_LEVEL).step_by(13) {
            for raised in [0, 8] {
                let scale = Scale::new(level, 16 - raised, 0).negated();
                let Some(llr) = scale.in_halves(raised) else {
                    continue;
                };
                for value in i16::MIN >> raised..=i16::MAX >> raised {
                    assert_eq!(llr(value << raised), scale.llr(value.into()));
                }
                compared += 1;
            }
        }
        assert!(compared > 150);
    }
}
