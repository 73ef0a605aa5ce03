//! One point's result, as `--json` writes it and `merge` and `plot` read it.

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Tally;
use super::setup::Setup;
use super::statistics::confidence_interval;
use crate::error::{Error, Result};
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

impl Record {
    pub fn new(setup: Setup, ebn0_db: f64, tally: &Tally, seconds: f64, complete: bool) -> Self {
        let (fer_low, fer_high) = confidence_interval(tally.frame_errors(), tally.frames);
        let coding = setup.coding();
        let search = coding.filter(|coding| coding.decoder.limit().is_some());
        let percentile = |thousandths| search.map(|_| tally.visit_counts.percentile(thousandths));
        let decode_ns = tally.per_frame(tally.decode_time.as_nanos() as f64);
        let backend = if coding.is_none_or(|coding| coding.decoder.is_integer()) {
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
            anv: search.map(|coding| tally.anv(coding.n)),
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
        self.gave_up.checked_add(self.undetected_errors) == Some(self.frame_errors)
            && self.frame_errors <= self.frames
            && (0.0..=1.0).contains(&self.fer)
            && self.ebn0_db.abs() <= super::MAX_DB
            && self.setup.is_possible()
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
