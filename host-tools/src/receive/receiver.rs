//! What a receiver does around its decoder: from samples to LLRs, and which words it accepts.

use pac_fec::{AutoGain, Code, Received, llr};
use serde::{Deserialize, Serialize};

use super::decoder::Asked;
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
    pub auto_offset: bool,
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

/// Room for a frame's hard bits, and for the mask of those that are erased.
pub struct Packed([Vec<u8>; 2]);

impl Packed {
    pub fn new(code: &Code) -> Self {
        Self([(); 2].map(|()| vec![0; code.sent_bytes()]))
    }
}

impl Receiver {
    /// Takes the samples as LLRs, and accepts any word.
    pub const PLAIN: Self = Self {
        scale: 1.0,
        auto_scale: false,
        auto_offset: false,
        limiter: false,
        hard_bits: false,
        min_evidence: 0,
        either_polarity: false,
    };

    /// Whether it does no more than scale the samples.
    pub fn is_plain(self) -> bool {
        Self { scale: 1.0, ..self } == Self::PLAIN
    }

    /// None unless the scale is automatic.
    pub fn gain(&self) -> Option<AutoGain> {
        let mut gain = AutoGain::new();
        if self.limiter {
            gain = gain.with_limiter();
        }
        if self.auto_offset {
            gain = gain.with_auto_offset();
        }
        (self.auto_scale && !self.hard_bits).then_some(gain)
    }

    pub fn asked(&self) -> Asked {
        Asked {
            min_evidence: self.min_evidence,
            either_polarity: self.either_polarity,
        }
    }

    /// Makes what the integer decoders take.
    pub fn quantise(&self, code: &Code, samples: &[f32], llrs: &mut [i8]) -> Result<()> {
        if self.hard_bits {
            for (llr, sample) in llrs.iter_mut().zip(samples) {
                *llr = match sample.is_nan() {
                    true => llr::ERASED,
                    false => llr::from_hard_bit(sample.is_sign_negative()),
                };
            }
        } else if let Some(gain) = self.gain() {
            gain.apply(code, samples, llrs)?;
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

    /// A frame as the library takes it.
    #[inline]
    pub fn frame<'a>(&self, llrs: &'a [i8], packed: &'a mut Packed) -> Received<'a> {
        let Packed([bytes, mask]) = packed;
        let mut frame = Received::soft(llrs);
        if self.hard_bits {
            bits::pack(llrs, |llr| llr < 0, bytes);
            frame = Received::hard(bytes);
            if llrs.contains(&llr::ERASED) {
                bits::pack(llrs, |llr| llr == llr::ERASED, mask);
                frame = frame.with_erasures(mask);
            }
        }
        self.asked().of(frame)
    }

    /// A few words for each setting that is not the plain one.
    pub fn describe(&self) -> impl Iterator<Item = String> {
        let flags = [
            (self.scale != 1.0, format!("LLRs x {}", self.scale)),
            (self.auto_scale, "automatic scale".to_owned()),
            (self.auto_offset, "automatic offset".to_owned()),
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
