//! What a code does under the decoder that it was designed for, on noise that the search never saw.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use libm::log;
use pac_fec::{Core, fano_storage_bytes, hybrid_storage_bytes, list_storage_bytes};
use serde::Serialize;

use crate::bounds;
use crate::code::spec::CodeSpec;
use crate::design::DeadlineSettings;
use crate::error::Result;
use crate::receive::choice::Choice;
use crate::receive::limit::Limit;
use crate::receive::receiver::Receiver;
use crate::simulate::{self, Frames, Trial};
use crate::system::console::Progress;
use crate::system::interrupt;

const EASY_FER: f64 = 1e-3;
const ERRORS: u64 = 50;
/// The sent bits that one figure may take: about a minute on two cores.
const MAX_BITS: f64 = 8e9;
const MAX_TRIES: usize = 5;
/// A point within this factor of the FER sought is near enough to step from.
const NEAR: f64 = 2.5;

#[derive(Serialize)]
pub struct DataSheet {
    #[serde(flatten)]
    decoder: Choice,
    /// For FER 1e-3, and for the target if that is another.
    points: Vec<Point>,
    ram_bytes: usize,
    /// At the last point that was simulated.
    mean_visits: Option<f64>,
    /// None under a budget in work.
    worst_visits: Option<u64>,
    /// For each core.
    worst_instructions: BTreeMap<&'static str, u64>,
}

#[derive(Serialize)]
struct Point {
    fer: f64,
    ebn0_db: f64,
    /// Above the normal approximation for the payload.
    gap_db: f64,
    /// None where `ebn0_db` is an estimate.
    measured: Option<Run>,
}

#[derive(Clone, Copy, Serialize)]
struct Run {
    ebn0_db: f64,
    frames: u64,
    frame_errors: u64,
    seed: u64,
    #[serde(skip)]
    mean_visits: f64,
}

struct Survey<'a> {
    spec: &'a CodeSpec,
    decoder: Choice,
    seed: u64,
    threads: usize,
}

impl Survey<'_> {
    /// Simulates from `ebn0_db` until it is near `fer`, as far as that can be afforded.
    fn locate(&self, fer: f64, mut ebn0_db: f64, errors: u64) -> Result<Point> {
        let (code, progress) = (self.spec.code(), Progress::new());
        let slope = bounds::usual_slope(code.sent_bits(), code.k(), fer);
        let (mut affordable, mut measured) = (MAX_BITS / code.sent_bits() as f64, None);
        for _ in 0..MAX_TRIES {
            if affordable * fer < errors as f64 || interrupt::requested() {
                break;
            }
            ebn0_db = (100.0 * ebn0_db).round() / 100.0;
            let frames = affordable.min(NEAR * errors as f64 / fer) as u64;
            let settings = simulate::Settings {
                max_errors: Some(errors),
                ..simulate::Settings::plain(frames, self.seed)
            };
            let trial = Trial::Frames(Frames {
                spec: self.spec,
                decoder: self.decoder,
                receiver: Receiver::PLAIN,
                stepwise: false,
            });
            let tally =
                simulate::measure_while(&trial, &settings, ebn0_db, self.threads, &|tally| {
                    progress.show(|| {
                        format!(
                            "confirming at {ebn0_db} dB: {} errors in {} frames",
                            tally.frame_errors(),
                            tally.frames
                        )
                    });
                    !interrupt::requested()
                })?;
            if interrupt::requested() {
                break;
            }
            let run = Run {
                ebn0_db,
                frames: tally.frames,
                frame_errors: tally.frame_errors(),
                seed: self.seed,
                mean_visits: tally.per_frame(tally.visits as f64),
            };
            let miss = log(tally.per_frame(run.frame_errors.max(1) as f64) / fer);
            ebn0_db = (ebn0_db + miss / slope).clamp(-simulate::MAX_DB, simulate::MAX_DB);
            affordable -= run.frames as f64;
            if miss.abs() <= log(NEAR) {
                measured = Some(run);
                break;
            }
        }
        let gap_db = ebn0_db - bounds::ebn0_for(code.sent_bits(), code.payload_bits(), fer);
        Ok(Point {
            fer,
            ebn0_db,
            gap_db,
            measured,
        })
    }
}

impl DataSheet {
    pub fn measure(
        spec: &CodeSpec,
        goal: &DeadlineSettings,
        estimated_ebn0_db: f64,
        search_seed: u64,
        threads: usize,
    ) -> Result<Self> {
        let (code, target) = (spec.code(), goal.target_fer);
        // The work that a deadline allows depends a little on the code that was found.
        let request = goal.decoder.limit().map(Limit::request);
        let decoder = Choice::new(None, goal.decoder.list_size(), request, &code, false)?;
        let survey = Survey {
            spec,
            decoder,
            seed: search_seed.wrapping_add(1),
            threads,
        };
        let bound = |fer| bounds::ebn0_for(code.sent_bits(), code.k(), fer);
        let easy_guess = estimated_ebn0_db + 1.2 * (bound(EASY_FER) - bound(target));
        let mut points = vec![survey.locate(EASY_FER, easy_guess, 4 * ERRORS)?];
        if target != EASY_FER {
            points.push(survey.locate(target, estimated_ebn0_db, ERRORS)?);
        }
        let last_run = points.iter().rev().find_map(|point| point.measured);
        // With a CRC, the check against inverted signs may add a short search.
        let probe = code.crc().map_or(0, |_| 4 * code.n() as u64);
        Ok(Self {
            decoder,
            points,
            ram_bytes: match (decoder.budget(), decoder.list_size()) {
                (_, None) => fano_storage_bytes(code.n()),
                (None, Some(size)) => list_storage_bytes(code.n(), size),
                (Some(_), Some(size)) => hybrid_storage_bytes(code.n(), size),
            },
            mean_visits: decoder.budget().and(last_run).map(|run| run.mean_visits),
            worst_visits: (decoder.budget().filter(|budget| !budget.is_work()))
                .map(|budget| u64::from(budget.get()) + probe),
            worst_instructions: (Core::ALL.iter())
                .filter_map(|&core| Some((core.name(), decoder.worst_case(core, &code)?)))
                .collect(),
        })
    }
}

impl Display for DataSheet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "Data sheet for {}, on white noise", self.decoder)?;
        for Point {
            fer,
            ebn0_db,
            gap_db,
            measured,
        } in &self.points
        {
            let source = measured.map_or("estimated".into(), |run| {
                format!(
                    "measured: {} errors in {} frames at {} dB",
                    run.frame_errors, run.frames, run.ebn0_db
                )
            });
            writeln!(
                f,
                "  {:<14}{ebn0_db:.2} dB, {gap_db:+.2} dB from the bound ({source})",
                format!("FER {fer:e}")
            )?;
        }
        writeln!(
            f,
            "  RAM           {} bytes of decoder memory (exact)",
            self.ram_bytes
        )?;
        if let Some(mean) = self.mean_visits {
            writeln!(
                f,
                "  mean visits   {mean:.0} (measured at the last of those runs)"
            )?;
        }
        if let Some(worst) = self.worst_visits {
            writeln!(f, "  worst case    {worst} visits (a bound)")?;
        }
        writeln!(
            f,
            "  worst case    in instructions, without the gain (bounds)"
        )?;
        (self.worst_instructions.iter())
            .try_for_each(|(core, worst)| writeln!(f, "    {core:<12}{worst}"))
    }
}
