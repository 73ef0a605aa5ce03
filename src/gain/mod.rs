//! From samples of any gain to LLRs.

mod histogram;
mod sample;

pub use sample::Sample;

use crate::code::Code;
use crate::error::Error;
use crate::llr::CERTAIN_ZERO;
use histogram::Histogram;

/// Makes LLRs from one frame of a demodulator's samples, with no gain or noise level to know.
///
/// It finds the gain at which the frame, taken as LLRs, would just carry the code's rate. That
/// suits the Fano decoder on white noise, in fading and on hard decisions alike. It uses only
/// integers, even for `f32`, and every CPU gives the same LLRs.
///
/// ```
/// use pac_fec::{AutoGain, Budget, FanoDecoder, codes};
///
/// let code = &codes::RM_128_64;
/// let mut frame = [0; 16];
/// code.encode(b"8 bytes!", &mut frame)?;
///
/// // Three-bit soft decisions, from 0 for a sure 0 to 7 for a sure 1.
/// let samples: [u8; 128] = core::array::from_fn(|i| (frame[i / 8] << (i % 8) >> 7) * 5 + 1);
/// let (mut llrs, mut payload) = ([0; 128], [0; 8]);
/// AutoGain::new().with_top(7).apply(code, &samples, &mut llrs)?;
/// FanoDecoder::<128>::new().decode(code, &llrs, Budget::visits(20_000), &mut payload)?;
/// assert_eq!(&payload, b"8 bytes!");
/// # Ok::<(), pac_fec::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct AutoGain {
    limiter: bool,
    inverted: bool,
    top: Option<u16>,
}

impl AutoGain {
    /// For signed samples, positive means 0. For unsigned ones, 0 is a sure 0 and the type's
    /// largest value a sure 1.
    pub const fn new() -> Self {
        Self {
            limiter: false,
            inverted: false,
            top: None,
        }
    }

    /// Clips the largest samples, against impulse noise: those above about 1.2 times the frame's
    /// 60th percentile. Where large samples are good ones, as in fading, it costs frames.
    #[must_use]
    pub const fn with_limiter(self) -> Self {
        Self {
            limiter: true,
            ..self
        }
    }

    /// For samples of the opposite sign, such as GNU Radio's, where positive means 1.
    #[must_use]
    pub const fn inverted(self) -> Self {
        Self {
            inverted: true,
            ..self
        }
    }

    /// For unsigned samples that end at `top`, such as 7 for three bits or 4095 for twelve. Half of
    /// it then stands for "unknown". Signed samples ignore it.
    #[must_use]
    pub const fn with_top(self, top: u16) -> Self {
        Self {
            top: Some(top),
            ..self
        }
    }

    /// Turns [`Code::sent_bits`] samples into as many LLRs. NaN is erased, and infinity is the
    /// largest sample.
    ///
    /// # Errors
    /// [`Error::LlrCount`] if either buffer has another length; `llrs` is then unchanged.
    pub fn apply<S: Sample>(
        &self,
        code: &Code,
        samples: &[S],
        llrs: &mut [i8],
    ) -> Result<(), Error> {
        code.check_llr_count(samples.len())?;
        code.check_llr_count(llrs.len())?;
        let origin = S::origin(samples, self.top);
        let values = samples.iter().map(|sample| sample.value(origin));

        let mut histogram = Histogram::EMPTY;
        for value in values.clone() {
            histogram.add(value.unsigned_abs());
        }
        let gain = histogram.gain(S::BITS, doubt_allowed(code), code.hard_llr, self.limiter);

        let sign = if self.inverted { -1 } else { 1 };
        let (factor, half) = (sign * gain.factor, 1 << gain.shift >> 1);
        for (llr, value) in llrs.iter_mut().zip(values) {
            // Ties go away from zero: evidence needs sizes that do not depend on signs.
            let product = value * factor;
            let rounded = (product + half + (product >> 31)) >> gain.shift;
            *llr = rounded.clamp(-i32::from(CERTAIN_ZERO), CERTAIN_ZERO.into()) as i8;
        }
        if let Some(limit) = gain.limit {
            for llr in llrs {
                *llr = (*llr).min(limit).max(-limit);
            }
        }
        Ok(())
    }
}

/// The mean doubt, in 256ths, of a channel whose cutoff rate is the code's rate R: 2^(1 - R) - 1,
/// here as a parabola. Short frames work above that point, and on long ones a search grows too
/// long, so it is taken a sixteenth lower up to 128 bits, and up to an eighth higher beyond.
fn doubt_allowed(code: &Code) -> u32 {
    let (sent, k) = (code.sent_bits() as u32, code.k() as u32);
    let redundancy = (sent.saturating_sub(k) << 8).checked_div(sent).unwrap_or(0);
    let at_cutoff = redundancy * (168 * 256 + 88 * redundancy) / 256;
    let sixty_fourths = 72 - 12 * 128 / sent.max(128);
    // At a low rate the doubt is near 1, where a little more would take much of the gain.
    let most = at_cutoff + (1_u32 << 16).saturating_sub(at_cutoff) / 16;
    (((at_cutoff * sixty_fourths) >> 6).min(most) >> 8).max(2)
}
