//! All that decides the outcome of a frame, but for its index and the Eb/N0.

use pac_fec::Budget;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use super::bench::Settings;
use super::channel;
use super::frames::Frames;
use super::packets::Packets;
use super::trial::Trial;
use crate::code::{crc_name, file as code_file};
use crate::error::Result;
use crate::receive::choice::Choice;
use crate::receive::receiver::Receiver;

/// More than a packet of any rate could have.
const MAX_PACKET_BITS: usize = 1 << 16;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub code: String,
    pub payload_bits: usize,
    pub sent_bits: usize,
    pub seed: u64,
    #[serde(default)]
    pub channel: channel::Kind,
    #[serde(default)]
    shift: f32,
    pub noise_only: bool,
    pacfec_version: String,
    #[serde(flatten)]
    pub subject: Subject,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Subject {
    Frames(Coding),
    Packets(Packets),
}

/// By hand, since an untagged enum would not say which field is at fault.
impl<'de> Deserialize<'de> for Subject {
    fn deserialize<D: Deserializer<'de>>(fields: D) -> Result<Self, D::Error> {
        let fields = serde_json::Value::deserialize(fields)?;
        let subject = match fields.get("rate") {
            Some(_) => Packets::deserialize(fields).map(Self::Packets),
            None => Coding::deserialize(fields).map(Self::Frames),
        };
        subject.map_err(D::Error::custom)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Coding {
    pub n: usize,
    k: usize,
    profile: String,
    taps: String,
    crc: Option<String>,
    length: String,
    systematic: bool,
    #[serde(default)]
    interleave: bool,
    bias_checksum: String,
    #[serde(flatten)]
    pub decoder: Choice,
    #[serde(flatten)]
    receiver: Receiver,
}

impl Coding {
    fn new(frames: &Frames) -> Self {
        let (spec, profile) = (frames.spec, frames.spec.profile());
        let fnv1a = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        let step = spec.threshold_step();
        let checksum = spec.bias().iter().chain(&step).fold(0x811c_9dc5, fnv1a);
        Self {
            n: profile.n(),
            k: profile.k(),
            profile: profile.to_string(),
            taps: spec.taps().to_string(),
            crc: spec.crc().map(crc_name::format),
            length: code_file::length_name(spec.length()).to_owned(),
            systematic: spec.systematic_table().is_some(),
            interleave: spec.is_interleaved(),
            bias_checksum: format!("{checksum:08x}"),
            decoder: frames.decoder,
            receiver: frames.receiver,
        }
    }
}

impl Setup {
    pub fn new(trial: &Trial, settings: &Settings) -> Result<Self> {
        let (sent_bits, payload_bits) = trial.size()?;
        let (code, subject) = match trial {
            Trial::Frames(frames) => (
                frames.spec.name().to_owned(),
                Subject::Frames(Coding::new(frames)),
            ),
            Trial::Packets(packets, bytes) => (
                format!("{bytes}-byte packets at rate {}", packets.rate),
                Subject::Packets(packets.clone()),
            ),
        };
        Ok(Self {
            code,
            payload_bits,
            sent_bits,
            seed: settings.seed,
            channel: settings.channel,
            shift: settings.shift,
            noise_only: settings.noise_only,
            pacfec_version: env!("CARGO_PKG_VERSION").to_owned(),
            subject,
        })
    }

    /// None for packets.
    pub fn coding(&self) -> Option<&Coding> {
        match &self.subject {
            Subject::Frames(coding) => Some(coding),
            Subject::Packets(_) => None,
        }
    }

    /// An older reader would pass over the later fields, and take the result for another.
    pub fn format_version(&self) -> u64 {
        let Some(coding) = self.coding() else {
            return 3;
        };
        let counts_work = coding.decoder.budget().is_some_and(Budget::is_work);
        let is_plain = coding.receiver.is_plain() && self.channel == channel::Kind::Awgn;
        match is_plain && !coding.interleave {
            _ if counts_work || coding.receiver.auto_offset || self.shift != 0.0 => 3,
            true => 1,
            false => 2,
        }
    }

    /// The decoder, in words that are the same for every code under one deadline.
    pub fn decoder_label(&self) -> String {
        match &self.subject {
            Subject::Frames(coding) => coding.decoder.label(),
            Subject::Packets(packets) => packets.to_string(),
        }
    }

    /// A few words for each thing that sets the run apart from true LLRs on white noise.
    pub fn conditions(&self) -> Vec<String> {
        let mut words = Vec::new();
        words.extend((self.channel != channel::Kind::Awgn).then(|| self.channel.to_string()));
        words.extend((self.shift != 0.0).then(|| format!("shift of {}", self.shift)));
        match &self.subject {
            Subject::Frames(coding) => words.extend(coding.receiver.describe()),
            Subject::Packets(packets) => {
                words.extend(packets.hard_bits.then(|| "hard bits".to_owned()));
                words.extend(packets.known_start.then(|| "known start".to_owned()));
            }
        }
        words.extend(self.noise_only.then(|| "noise only".to_owned()));
        words
    }

    /// Whether the bounds for soft decisions on white noise apply.
    pub fn has_bounds(&self) -> bool {
        let hard_bits = match &self.subject {
            Subject::Frames(coding) => coding.receiver.hard_bits,
            Subject::Packets(packets) => packets.hard_bits,
        };
        self.channel == channel::Kind::Awgn && !self.noise_only && !hard_bits
    }

    pub fn is_possible(&self) -> bool {
        let most_bits = match self.coding() {
            Some(coding) if (8..=1024).contains(&coding.n) => 2 * coding.n,
            Some(_) => 0,
            None => MAX_PACKET_BITS,
        };
        (1..=most_bits).contains(&self.sent_bits)
            && (1..=self.sent_bits).contains(&self.payload_bits)
    }
}
