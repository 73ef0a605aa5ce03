//! `pacfec simulate`

use std::time::Instant;

use pac_fec::link::MAX_PAYLOAD;

use super::link_options::LinkOptions;
use super::options::{CodeOptions, DecoderOptions, ReceiverOptions, ThreadOptions, parse_count};
use super::results::ResultOptions;
use super::values::{self, Sweep};
use crate::bounds;
use crate::code::spec::CodeSpec;
use crate::error::{Error, Result};
use crate::receive::limit::Request;
use crate::simulate::record::{Record, Shard, ShardCounts};
use crate::simulate::report::Style;
use crate::simulate::setup::Setup;
use crate::simulate::{self, Frames, MAX_DB, Packets, Settings, Tally, Trial, channel};
use crate::system::console::Progress;
use crate::system::interrupt;

const DEFAULT_FRAMES: u64 = 1_000_000;
const DEFAULT_ERRORS: u64 = 100;
/// Ends a point that has only an error limit, and too few errors.
const FRAMES_FOR_ERRORS: u64 = 100_000_000;

#[derive(clap::Args)]
pub struct Args {
    /// Built-in names, code files or HEX:TAPS
    #[arg(value_name = "CODE", required_unless_present = "packet")]
    #[arg(conflicts_with_all = ["packet", "LinkOptions", "known_start"])]
    codes: Vec<String>,
    /// In place of codes, send whole packets with payloads of these lengths
    #[arg(long, value_name = "BYTES,..", value_delimiter = ',')]
    #[arg(value_parser = values::count_up_to(MAX_PAYLOAD as u64))]
    #[arg(conflicts_with_all = ["CodeOptions", "ReceiverOptions", "decoder", "list", "budget"])]
    packet: Vec<u64>,
    /// Eb/N0 in dB: one value, a comma list or START:STEP:END
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = values::parse_sweep)]
    #[arg(required_unless_present = "esn0")]
    ebn0: Option<Sweep>,
    /// In its place, Es/N0: the energy of each sent bit
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = values::parse_sweep)]
    #[arg(conflicts_with = "ebn0")]
    esn0: Option<Sweep>,
    /// End a point after this many frames [default: 1e6; with --errors, 1e8]
    #[arg(long, value_name = "MAX", value_parser = parse_count)]
    frames: Option<u64>,
    /// End a point after this many frame errors [default: 100; with --frames, no limit]
    #[arg(long, value_name = "MAX", value_parser = parse_count)]
    errors: Option<u64>,
    /// Decides every message and all the noise
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    threads: ThreadOptions,
    /// Run only this part of --frames, and write JSON for `merge`; I counts from 1
    #[arg(long, value_name = "I/COUNT", value_parser = values::parse_shard)]
    #[arg(conflicts_with_all = ["csv", "plot"])]
    shard: Option<Shard>,
    /// awgn, rayleigh, blocks:B, hard, erase:BITS, burst:BITS or jam:BITS
    #[arg(long, value_name = "NAME", default_value = "awgn")]
    channel: channel::Kind,
    /// Add this many amplitudes of the signal to every sample, as FSK off its frequency does
    #[arg(
        long,
        value_name = "AMPLITUDES",
        default_value_t = 0.0,
        allow_negative_numbers = true
    )]
    #[arg(value_parser = values::number_in(-100.0..=100.0))]
    shift: f64,
    /// Decode only the signs, as packed bytes, with no knowledge of the noise
    #[arg(long, conflicts_with_all = ["scale", "limiter", "offset"])]
    hard_bits: bool,
    /// Send no signal, so that every frame accepted is an undetected error
    #[arg(long)]
    noise_only: bool,
    #[command(flatten)]
    link: LinkOptions,
    /// Tell the receiver each packet's start, length and polarity, to see what finding them costs
    #[arg(long)]
    known_start: bool,
    #[command(flatten)]
    decoder: DecoderOptions,
    #[command(flatten)]
    receiver: ReceiverOptions,
    #[command(flatten)]
    options: CodeOptions,
    #[command(flatten)]
    results: ResultOptions,
}

pub fn run(args: Args) -> Result<()> {
    let specs: Vec<_> = args
        .codes
        .iter()
        .map(|code| args.options.resolve(code))
        .collect::<Result<_>>()?;
    let (run_frames, max_errors) = args.limits()?;
    let settings = args.settings(run_frames, max_errors);
    let mut points = Vec::new();
    let frames = specs.iter().map(|spec| args.frames(spec));
    let packets = args
        .packet
        .iter()
        .map(|&bytes| args.packets(bytes as usize));
    let trials: Vec<_> = frames.chain(packets).collect::<Result<_>>()?;
    for trial in &trials {
        args.channel.check(trial.size()?.0)?;
        points.extend(
            args.sweep(trial)?
                .into_iter()
                .map(|ebn0_db| (trial, ebn0_db)),
        );
    }
    let style = if args.shard.is_some() {
        Style::Json
    } else {
        Style::Table
    };
    let mut results = args.results.open(style, &args.codes)?;
    interrupt::install();

    for (point, &(trial, ebn0_db)) in (1..).zip(&points) {
        let (mut record, tally) = run_point(trial, &settings, ebn0_db, args.threads.count())?;
        record.shard = args.shard.map(|shard| ShardCounts {
            shard,
            point,
            points: points.len(),
            run_frames,
            visits: tally.visits,
            visit_counts: tally.visit_counts.buckets().collect(),
        });
        results.add(record)?;
        if interrupt::requested() {
            results.finish()?;
            return Err(Error::failed(format!(
                "interrupted in point {point} of {}",
                points.len()
            )));
        }
    }
    results.finish()
}

impl Args {
    fn frames<'a>(&self, spec: &'a CodeSpec) -> Result<Trial<'a>> {
        let decoder = self.decoder.choose(spec, self.receiver.either_polarity)?;
        Ok(Trial::Frames(Frames {
            spec,
            decoder,
            receiver: self.receiver.choose(spec, decoder, self.hard_bits)?,
            stepwise: false,
        }))
    }

    fn packets<'a>(&self, bytes: usize) -> Result<Trial<'a>> {
        let (link, request) = (self.link.link(), self.decoder.work.request(None)?);
        if bytes > link.max_payload() {
            return Err(Error::input(format!(
                "--packet {bytes} is longer than --max-payload"
            )));
        }
        let packets = Packets {
            rate: link.rate().name().to_owned(),
            max_payload: link.max_payload() as u8,
            hard_bits: self.hard_bits,
            known_start: self.known_start,
            work: self.link.work(request, Packets::input(self.hard_bits))?,
            deadline: match request {
                Some(Request::Deadline(deadline)) => Some(deadline),
                _ => None,
            },
        };
        Ok(Trial::Packets(packets, bytes))
    }

    /// The Eb/N0 of each point.
    fn sweep(&self, trial: &Trial) -> Result<Vec<f64>> {
        let (sent_bits, payload_bits) = trial.size()?;
        let rate_db = bounds::esn0_db(sent_bits, payload_bits, 0.0);
        let given = self.ebn0.iter().flat_map(|sweep| sweep.0.iter().copied());
        let of_symbols = self.esn0.iter().flat_map(|sweep| &sweep.0);
        let points: Vec<_> = given
            .chain(of_symbols.map(|esn0_db| esn0_db - rate_db))
            .collect();
        match points.iter().any(|&ebn0_db| ebn0_db > MAX_DB) {
            true => Err(Error::input(format!(
                "--esn0 gives an Eb/N0 above the limit of {MAX_DB} dB"
            ))),
            false => Ok(points),
        }
    }

    fn settings(&self, frames: u64, max_errors: Option<u64>) -> Settings {
        Settings {
            channel: self.channel,
            shift: self.shift as f32,
            seed: self.seed,
            frames: self.shard.map_or(0..frames, |shard| shard.frames(frames)),
            max_errors,
            noise_only: self.noise_only,
        }
    }

    /// The most frames and errors of a point.
    fn limits(&self) -> Result<(u64, Option<u64>)> {
        match (self.frames, self.errors) {
            (None, _) | (_, Some(_)) if self.shard.is_some() => Err(Error::input(
                "--shard needs --frames, the total over all shards, and no --errors: \
                 a shard cannot know the others' errors",
            )),
            (None, None) => Ok((DEFAULT_FRAMES, Some(DEFAULT_ERRORS))),
            (frames, errors) => Ok((frames.unwrap_or(FRAMES_FOR_ERRORS), errors)),
        }
    }
}

fn run_point(
    trial: &Trial,
    settings: &Settings,
    ebn0_db: f64,
    threads: usize,
) -> Result<(Record, Tally)> {
    let frames = settings.frames.end - settings.frames.start;
    let share_done = |tally: &Tally| {
        let of_errors = settings
            .max_errors
            .map_or(0.0, |max| tally.frame_errors() as f64 / max as f64);
        of_errors.max(tally.frames as f64 / frames as f64)
    };
    let (progress, started) = (Progress::new(), Instant::now());
    let tally = simulate::measure_while(trial, settings, ebn0_db, threads, &|tally| {
        progress.show(|| {
            let (done, errors) = (share_done(tally), tally.frame_errors());
            let left = started.elapsed().as_secs_f64() * (1.0 - done) / done;
            let percent = 100.0 * done;
            format!(
                "{ebn0_db:.2} dB: {percent:.0}%, {errors} errors in {} frames, {left:.0} s left",
                tally.frames
            )
        });
        !interrupt::requested()
    })?;
    let complete = tally.frames == frames || Some(tally.frame_errors()) == settings.max_errors;
    let seconds = started.elapsed().as_secs_f64();
    Ok((
        Record::new(
            Setup::new(trial, settings)?,
            ebn0_db,
            &tally,
            seconds,
            complete,
        ),
        tally,
    ))
}
