//! What a radio channel does to a frame besides adding white noise.

use std::fmt;
use std::str::FromStr;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::formats::bits;

/// The deviation of a jammer's noise, in amplitudes of the signal.
const JAM_DEVIATION: f32 = 3.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Kind {
    #[default]
    Awgn,
    Rayleigh,
    Blocks(usize),
    Hard,
    Erase(usize),
    Burst(usize),
    Jam(usize),
}

impl Kind {
    /// The channel between packets, where there is nothing to fade or to jam.
    pub fn when_idle(self) -> Self {
        match self {
            Self::Hard | Self::Burst(_) => Self::Hard,
            _ => Self::Awgn,
        }
    }

    pub fn check(self, sent_bits: usize) -> Result<()> {
        match self {
            Self::Blocks(count) | Self::Erase(count) | Self::Burst(count) | Self::Jam(count)
                if count > sent_bits =>
            {
                Err(Error::input(format!(
                    "--channel {self}: the frame has only {sent_bits} bits"
                )))
            }
            _ => Ok(()),
        }
    }
}

impl FromStr for Kind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        let (name, count) = match text.split_once(':') {
            Some((name, count)) => (name, Some(count.parse().unwrap_or(0))),
            None => (&*text, None),
        };
        Ok(match (name, count) {
            ("awgn", None) => Self::Awgn,
            ("rayleigh", None) => Self::Rayleigh,
            ("hard", None) => Self::Hard,
            ("blocks", Some(count @ 1..)) => Self::Blocks(count),
            ("erase", Some(bits @ 1..)) => Self::Erase(bits),
            ("burst", Some(bits @ 1..)) => Self::Burst(bits),
            ("jam", Some(bits @ 1..)) => Self::Jam(bits),
            _ => {
                return Err(Error::input(
                    "expected awgn, rayleigh, blocks:B, hard, erase:BITS, burst:BITS or jam:BITS, \
                     with B and BITS from 1",
                ));
            }
        })
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Awgn => write!(f, "awgn"),
            Self::Rayleigh => write!(f, "rayleigh"),
            Self::Hard => write!(f, "hard"),
            Self::Blocks(count) => write!(f, "blocks:{count}"),
            Self::Erase(bits) => write!(f, "erase:{bits}"),
            Self::Burst(bits) => write!(f, "burst:{bits}"),
            Self::Jam(bits) => write!(f, "jam:{bits}"),
        }
    }
}

impl TryFrom<String> for Kind {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Kind> for String {
    fn from(kind: Kind) -> Self {
        kind.to_string()
    }
}

/// The library's white noise, and then what the kind of channel adds.
pub struct Channel {
    kind: Kind,
    pub white: pac_fec::Channel,
    /// The signal's part of an LLR.
    mean: f32,
    /// The true LLR of a hard decision.
    hard: f32,
    /// What is added to every LLR.
    shift: f32,
    /// The receiver weighs each sample by its fade.
    knows_fades: bool,
    noise_only: bool,
}

impl Channel {
    pub fn new(kind: Kind, esn0_db: f64, seed: u64, noise_only: bool) -> Result<Self> {
        let esn0 = libm::pow(10.0, esn0_db / 10.0);
        let wrong = (libm::erfc(esn0.sqrt()) / 2.0).max(f64::MIN_POSITIVE);
        Ok(Self {
            kind,
            white: pac_fec::Channel::new(esn0_db, seed)?,
            mean: (4.0 * esn0) as f32,
            hard: libm::log((1.0 - wrong) / wrong) as f32,
            shift: 0.0,
            knows_fades: true,
            noise_only,
        })
    }

    /// With an offset of so many amplitudes, which comes after the fading and before any decision.
    pub fn shifted(self, amplitudes: f32) -> Self {
        Self {
            shift: amplitudes * self.mean,
            ..self
        }
    }

    /// For a receiver that has only the samples, in which a fade leaves the noise as it was.
    pub fn with_unknown_fades(self) -> Self {
        Self {
            knows_fades: false,
            ..self
        }
    }

    /// The root mean square of the LLRs, but for fades and jammers.
    pub fn typical_size(&self) -> f32 {
        match self.kind.when_idle() {
            Kind::Hard => self.hard,
            _ => (self.mean * (self.mean + 2.0)).sqrt(),
        }
    }

    /// Writes the LLRs that a receiver which knows the gain and the noise level has of `frame`.
    pub fn transmit(&mut self, frame: &[u8], llrs: &mut [f32]) -> Result<()> {
        self.white.transmit(frame, llrs)?;
        let mut mean = self.mean;
        let sign = |index| if bits::bit(frame, index) { -1.0 } else { 1.0 };
        if self.noise_only {
            (0..)
                .zip(&mut *llrs)
                .for_each(|(i, llr)| *llr -= sign(i) * mean);
            mean = 0.0;
        }
        let is_hard = matches!(self.kind, Kind::Hard | Kind::Burst(_));
        if is_hard {
            for llr in &mut *llrs {
                *llr = self.hard.copysign(*llr + self.shift);
            }
        }
        if self.kind != Kind::Awgn {
            self.impair(llrs, |index| sign(index) * mean);
        }
        if !is_hard && self.shift != 0.0 {
            llrs.iter_mut().for_each(|llr| *llr += self.shift);
        }
        Ok(())
    }

    fn impair(&mut self, llrs: &mut [f32], signal: impl Fn(usize) -> f32) {
        let (sent, mut seed) = (llrs.len(), [0; 16]);
        self.white.random_payload(128, &mut seed);
        let random = &mut Pcg64Mcg::from_seed(seed);
        let mut fade = |blocks: usize| {
            for block in 0..blocks {
                let power = -libm::logf(1.0 - random.random::<f32>());
                let bits = block * sent / blocks..(block + 1) * sent / blocks;
                for (i, llr) in bits.clone().zip(&mut llrs[bits]) {
                    let noise = *llr - signal(i);
                    *llr = match self.knows_fades {
                        true => power * signal(i) + power.sqrt() * noise,
                        false => power.sqrt() * signal(i) + noise,
                    };
                }
            }
        };
        match self.kind {
            Kind::Awgn | Kind::Hard => {}
            Kind::Rayleigh => fade(sent),
            Kind::Blocks(blocks) => fade(blocks),
            Kind::Erase(bits) | Kind::Burst(bits) | Kind::Jam(bits) => {
                let start = random.random_range(0..=sent - bits);
                let jam_gain = JAM_DEVIATION * (self.mean / 2.0).sqrt();
                for (i, llr) in llrs.iter_mut().enumerate().skip(start).take(bits) {
                    *llr = match self.kind {
                        Kind::Erase(_) => 0.0,
                        Kind::Burst(_) if random.random() => self.hard,
                        Kind::Burst(_) => -self.hard,
                        _ => jam_gain * (*llr - signal(i)),
                    };
                }
            }
        }
    }
}
