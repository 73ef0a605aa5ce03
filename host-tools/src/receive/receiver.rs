//! What a receiver does around its decoder: from samples to LLRs, and which words it accepts.

use pac_fec::{AutoGain, Code, Received, llr};
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::formats::bits;

/// The fields but `scale` are absent from the first version of results.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Receiver {
    /// Multiplies the samples, unless the scale is automatic.
    pub scale: f32,
    #[serde(default)]
    pub auto_scale: bool,
    #[serde(default)]
    pub limiter: bool,
    /// Only the signs reach the decoder, as packed bytes.
    #[serde(default)]
    pub hard_bits: bool,
    #[serde(default)]
    pub min_evidence: u32,
    #[serde(default)]
    pub either_polarity: bool,
}

impl Receiver {
    /// Takes the samples as LLRs, and accepts any word.
    pub const PLAIN: Self = Self {
        scale: 1.0,
        auto_scale: false,
        limiter: false,
        hard_bits: false,
        min_evidence: 0,
        either_polarity: false,
    };

    /// Whether it does no more than scale the samples.
    pub fn is_plain(self) -> bool {
        Self { scale: 1.0, ..self } == Self::PLAIN
    }

    /// Makes what the integer decoders take.
    pub fn quantise(&self, code: &Code, samples: &[f32], llrs: &mut [i8]) -> Result<()> {
        if self.hard_bits {
            for (llr, sample) in llrs.iter_mut().zip(samples) {
                *llr = llr::from_hard_bit(sample.is_sign_negative());
            }
        } else if self.limiter {
            AutoGain::new().with_limiter().apply(code, samples, llrs)?;
        } else if self.auto_scale {
            AutoGain::new().apply(code, samples, llrs)?;
        } else {
            llr::quantise(samples, self.scale, llrs)?;
        }
        Ok(())
    }

    /// Turns samples into what the floating-point decoder takes, after [`quantise`](Self::quantise).
    pub fn to_nats(self, samples: &mut [f32], llrs: &[i8]) {
        for (sample, &llr) in samples.iter_mut().zip(llrs) {
            *sample = match self.auto_scale || self.hard_bits {
                true => f32::from(llr) / f32::from(llr::UNITS_PER_NAT),
                false => *sample * self.scale,
            };
        }
    }

    /// A frame as the library takes it. Hard bits are packed into `bytes`.
    #[inline]
    pub fn frame<'a>(&self, llrs: &'a [i8], bytes: &'a mut [u8]) -> Received<'a> {
        let frame = if self.hard_bits {
            bits::pack(llrs, |llr| llr < 0, bytes);
            Received::hard(bytes)
        } else {
            Received::soft(llrs)
        };
        let frame = frame.min_evidence(self.min_evidence);
        if self.either_polarity {
            frame.either_polarity()
        } else {
            frame
        }
    }

    /// A few words for each setting that is not the plain one.
    pub fn describe(&self) -> impl Iterator<Item = String> {
        let flags = [
            (self.scale != 1.0, format!("LLRs x {}", self.scale)),
            (self.auto_scale, "automatic scale".to_owned()),
            (self.limiter, "limiter".to_owned()),
            (self.hard_bits, "hard bits".to_owned()),
            (
                self.min_evidence > 0,
                format!("evidence of {}", self.min_evidence),
            ),
            (self.either_polarity, "either polarity".to_owned()),
        ];
        flags
            .into_iter()
            .filter_map(|(is_set, words)| is_set.then_some(words))
    }
}
