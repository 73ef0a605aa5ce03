//! One point's result, as `--json` writes it and `merge` and `plot` read it.

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use pac_fec::Budget;
use serde::{Deserialize, Serialize};

use super::statistics::confidence_interval;
use super::{Settings, Tally, channel};
use crate::code::spec::CodeSpec;
use crate::code::{crc_name, file as code_file};
use crate::error::{Error, Result};
use crate::receive::choice::Choice;
use crate::receive::receiver::Receiver;
use crate::system::{files, inert};

const NEWEST_VERSION: u64 = 3;
const MAX_FILE_BYTES: u64 = 64 << 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    format_version: u64,
    pub ebn0_db: f64,
    pub frames: u64,
    pub frame_errors: u64,
    pub gave_up: u64,
    pub failed_crc: u64,
    pub undetected_errors: u64,
    pub bit_errors: u64,
    pub fer: f64,
    pub fer_low: f64,
    pub fer_high: f64,
    pub ber: f64,
    pub anv: Option<f64>,
    pub visits_p50: Option<u32>,
    pub visits_p99: Option<u32>,
    pub visits_p999: Option<u32>,
    pub visits_max: Option<u32>,
    pub decode_ns: f64,
    pub payload_mbps: f64,
    /// Wall time; for merged shards, the sum of theirs.
    pub seconds: f64,
    /// False if an interrupt or a missing shard left frames out.
    pub complete: bool,
    pub backend: String,
    #[serde(flatten)]
    pub setup: Setup,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shard: Option<ShardCounts>,
}

/// All that decides the outcome of a frame, but for its index and the Eb/N0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub code: String,
    pub n: usize,
    pub k: usize,
    pub payload_bits: usize,
    pub sent_bits: usize,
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
    pub seed: u64,
    #[serde(flatten)]
    pub receiver: Receiver,
    #[serde(default)]
    pub channel: channel::Kind,
    #[serde(default)]
    shift: f32,
    pub noise_only: bool,
    pacfec_version: String,
}

/// One of `count` equal parts of a run's frames. The first is 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

/// What `merge` needs besides the rest of the record.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShardCounts {
    #[serde(flatten)]
    pub shard: Shard,
    /// Which of the run's points this is, from 1.
    pub point: usize,
    pub points: usize,
    pub run_frames: u64,
    pub visits: u64,
    pub visit_counts: Vec<(u32, u64)>,
}

impl Shard {
    pub fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.index)
    }

    pub fn frames(self, run_frames: u64) -> Range<u64> {
        let edge =
            |part: u64| (u128::from(run_frames) * u128::from(part) / u128::from(self.count)) as u64;
        edge(self.index - 1)..edge(self.index)
    }
}

impl Setup {
    pub fn new(spec: &CodeSpec, settings: &Settings) -> Self {
        let code = spec.code();
        let fnv1a = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        Self {
            code: spec.name().to_owned(),
            n: code.n(),
            k: code.k(),
            payload_bits: code.payload_bits(),
            sent_bits: code.sent_bits(),
            profile: spec.profile().to_string(),
            taps: spec.taps().to_string(),
            crc: spec.crc().map(crc_name::format),
            length: code_file::length_name(spec.length()).to_owned(),
            systematic: spec.systematic_table().is_some(),
            interleave: spec.is_interleaved(),
            bias_checksum: format!(
                "{:08x}",
                spec.bias()
                    .iter()
                    .chain(&spec.threshold_step())
                    .fold(0x811c_9dc5, fnv1a)
            ),
            decoder: settings.decoder,
            seed: settings.seed,
            receiver: settings.receiver,
            channel: settings.channel,
            shift: settings.shift,
            noise_only: settings.noise_only,
            pacfec_version: env!("CARGO_PKG_VERSION").to_owned(),
        }
    }

    /// An older reader would pass over the later fields, and take the result for another.
    fn format_version(&self) -> u64 {
        let is_plain = self.receiver.is_plain() && self.channel == channel::Kind::Awgn;
        let counts_work = self.decoder.budget().is_some_and(Budget::is_work);
        match is_plain && !self.interleave {
            _ if counts_work || self.receiver.auto_offset || self.shift != 0.0 => 3,
            true => 1,
            false => 2,
        }
    }

    /// A few words for each thing that sets the run apart from true LLRs on white noise.
    pub fn conditions(&self) -> Vec<String> {
        let channel = (self.channel != channel::Kind::Awgn).then(|| self.channel.to_string());
        let noise_only = self.noise_only.then(|| "noise only".to_owned());
        channel
            .into_iter()
            .chain((self.shift != 0.0).then(|| format!("shift of {}", self.shift)))
            .chain(self.receiver.describe())
            .chain(noise_only)
            .collect()
    }

    /// Whether the bounds for soft decisions on white noise apply.
    pub fn has_bounds(&self) -> bool {
        self.channel == channel::Kind::Awgn && !self.noise_only && !self.receiver.hard_bits
    }
}

impl Record {
    pub fn new(setup: Setup, ebn0_db: f64, tally: &Tally, seconds: f64, complete: bool) -> Self {
        let (fer_low, fer_high) = confidence_interval(tally.frame_errors(), tally.frames);
        let searches = setup.decoder.budget().is_some();
        let percentile = |thousandths| searches.then(|| tally.visit_counts.percentile(thousandths));
        let decode_ns = tally.per_frame(tally.decode_time.as_nanos() as f64);
        let backend = if setup.decoder.is_integer() {
            pac_fec::backend()
        } else {
            "scalar"
        };
        Self {
            format_version: setup.format_version(),
            ebn0_db,
            frames: tally.frames,
            frame_errors: tally.frame_errors(),
            gave_up: tally.gave_up,
            failed_crc: tally.failed_crc,
            undetected_errors: tally.undetected,
            bit_errors: tally.bit_errors,
            fer: tally.fer(),
            fer_low,
            fer_high,
            ber: tally.per_frame(tally.bit_errors as f64) / setup.payload_bits as f64,
            anv: searches.then(|| tally.anv(setup.n)),
            visits_p50: percentile(500),
            visits_p99: percentile(990),
            visits_p999: percentile(999),
            visits_max: percentile(1000),
            decode_ns,
            payload_mbps: if decode_ns > 0.0 {
                1e3 * setup.payload_bits as f64 / decode_ns
            } else {
                0.0
            },
            seconds,
            complete,
            backend: backend.to_owned(),
            setup,
            shard: None,
        }
    }

    /// The counts that a shard's record was made from; none if they contradict each other.
    pub fn tally(&self) -> Option<Tally> {
        let part = self.shard.as_ref().filter(|part| part.shard.is_valid())?;
        let due = part.shard.frames(part.run_frames);
        let due = due.end - due.start;
        let visited: u128 = part
            .visit_counts
            .iter()
            .map(|&(_, count)| u128::from(count))
            .sum();
        let is_sound = visited == u128::from(self.frames)
            && (self.frames == due || self.frames < due && !self.complete)
            && (1..=part.points).contains(&part.point);
        is_sound.then_some(Tally {
            frames: self.frames,
            gave_up: self.gave_up,
            failed_crc: self.failed_crc,
            undetected: self.undetected_errors,
            bit_errors: self.bit_errors,
            visits: part.visits,
            visit_counts: part.visit_counts.iter().copied().collect(),
            decode_time: Duration::try_from_secs_f64(self.decode_ns * self.frames as f64 / 1e9)
                .ok()?,
        })
    }

    fn is_possible(&self) -> bool {
        let Setup {
            n,
            payload_bits,
            sent_bits,
            ..
        } = self.setup;
        self.gave_up.checked_add(self.undetected_errors) == Some(self.frame_errors)
            && self.frame_errors <= self.frames
            && (0.0..=1.0).contains(&self.fer)
            && self.ebn0_db.abs() <= super::MAX_DB
            && (8..=1024).contains(&n)
            && (1..=2 * n).contains(&sent_bits)
            && (1..=sent_bits).contains(&payload_bits)
    }
}

/// Reads a file of results; `-` is standard input.
pub fn read(path: &Path) -> Result<Vec<Record>> {
    let text = files::read_text(path, MAX_FILE_BYTES)?;
    parse(&text).map_err(|error| error.context(files::input_name(path)))
}

pub fn parse(text: &str) -> Result<Vec<Record>> {
    let damaged = |cause: serde_json::Error| {
        let cause = inert::line(&cause.to_string());
        Error::input(format!(
            "this is not the output of `simulate --json`: {cause}"
        ))
    };
    // Joining files leaves byte-order marks between the records.
    let text = text.replace("\n\u{feff}", "\n");
    let mut records = Vec::new();
    for value in serde_json::Deserializer::from_str(&text).into_iter::<serde_json::Value>() {
        let value = value.map_err(damaged)?;
        let place = format!("result {}", records.len() + 1);
        if let Some(version) = value["format_version"].as_u64() {
            files::check_version(&place, version, NEWEST_VERSION)?;
        }
        let record = Record::deserialize(value).map_err(|cause| damaged(cause).context(&place))?;
        if !record.is_possible() {
            return Err(
                Error::input("it is damaged: its numbers contradict each other").context(place),
            );
        }
        records.push(record);
    }
    Ok(records)
}
