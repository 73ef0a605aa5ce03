//! `pacfec simulate`

use std::time::Instant;

use super::options::{CodeOptions, DecoderOptions, ReceiverOptions, ThreadOptions, parse_count};
use super::results::ResultOptions;
use super::values::{self, Sweep};
use crate::code::spec::CodeSpec;
use crate::error::{Error, Result};
use crate::simulate::record::{Record, Setup, Shard, ShardCounts};
use crate::simulate::report::Style;
use crate::simulate::{self, Settings, Tally, channel};
use crate::system::console::Progress;
use crate::system::interrupt;

const DEFAULT_FRAMES: u64 = 1_000_000;
const DEFAULT_ERRORS: u64 = 100;
/// Ends a point that has only an error limit, and too few errors.
const FRAMES_FOR_ERRORS: u64 = 100_000_000;

#[derive(clap::Args)]
pub struct Args {
    /// Built-in names, code files or HEX:TAPS
    #[arg(value_name = "CODE", required = true)]
    codes: Vec<String>,
    /// Eb/N0 in dB: one value, a comma list or START:STEP:END
    #[arg(long, value_name = "DB", allow_hyphen_values = true, value_parser = values::parse_sweep)]
    ebn0: Sweep,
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
    let settings: Vec<_> = specs
        .iter()
        .map(|spec| args.settings(spec, run_frames, max_errors))
        .collect::<Result<_>>()?;
    let style = if args.shard.is_some() {
        Style::Json
    } else {
        Style::Table
    };
    let mut results = args.results.open(style, &args.codes)?;
    interrupt::install();

    let points = specs.len() * args.ebn0.0.len();
    let mut point = 0;
    for (spec, settings) in specs.iter().zip(&settings) {
        for &ebn0_db in &args.ebn0.0 {
            point += 1;
            let (mut record, tally) = run_point(spec, settings, ebn0_db, args.threads.count())?;
            record.shard = args.shard.map(|shard| ShardCounts {
                shard,
                point,
                points,
                run_frames,
                visits: tally.visits,
                visit_counts: tally.visit_counts.buckets().collect(),
            });
            results.add(record)?;
            if interrupt::requested() {
                results.finish()?;
                return Err(Error::failed(format!(
                    "interrupted in point {point} of {points}"
                )));
            }
        }
    }
    results.finish()
}

impl Args {
    fn settings(&self, spec: &CodeSpec, frames: u64, max_errors: Option<u64>) -> Result<Settings> {
        self.channel.check(spec.code().sent_bits())?;
        let decoder = self.decoder.choose(spec, self.receiver.either_polarity)?;
        Ok(Settings {
            decoder,
            receiver: self.receiver.choose(spec, decoder, self.hard_bits)?,
            channel: self.channel,
            shift: self.shift as f32,
            seed: self.seed,
            frames: self.shard.map_or(0..frames, |shard| shard.frames(frames)),
            max_errors,
            noise_only: self.noise_only,
            stepwise: false,
        })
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
    spec: &CodeSpec,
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
    let tally = simulate::measure_while(spec, settings, ebn0_db, threads, &|tally| {
        progress.show(|| {
            let (done, errors) = (share_done(tally), tally.frame_errors());
            let left = started.elapsed().as_secs_f64() * (1.0 - done) / done;
            let percent = 100.0 * done;
            format!(
                "{ebn0_db} dB: {percent:.0}%, {errors} errors in {} frames, {left:.0} s left",
                tally.frames
            )
        });
        !interrupt::requested()
    })?;
    let complete = tally.frames == frames || Some(tally.frame_errors()) == settings.max_errors;
    let seconds = started.elapsed().as_secs_f64();
    Ok((
        Record::new(
            Setup::new(spec, settings),
            ebn0_db,
            &tally,
            seconds,
            complete,
        ),
        tally,
    ))
}
