//! `pacfec design`

use std::fmt::{self, Display};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::code_report::{self, CodeReport};
use super::data_sheet::DataSheet;
use super::design_options::SearchOptions;
use super::options::ThreadOptions;
use super::values::count_up_to;
use super::values::number_in;
use crate::code::file as code_file;
use crate::code::spec::{CodeSpec, Origin};
use crate::design::{self, Findings, Method, Outcome, Settings, Workers};
use crate::emit::{self, Language};
use crate::error::{Error, Result};
use crate::plot;
use crate::spectrum::{DEFAULT_STEPS, Spectrum};
use crate::system::{console, interrupt, outputs};

const DEFAULT_ITERATIONS: u64 = 100;
const DEADLINE_ITERATIONS: u64 = 8;
const MAX_ITERATIONS: u64 = 1_000_000;
/// The final count is kept short, since it may follow a Ctrl-C.
const FINAL_COUNT_STEPS: u64 = DEFAULT_STEPS / 5;

#[derive(clap::Args)]
pub struct Args {
    /// Iterations in all, up to 1000000; the same number always gives the same code [default: 100; 8 for a deadline]
    #[arg(long, value_name = "I", value_parser = parse_iterations, conflicts_with = "seconds")]
    iterations: Option<u64>,
    /// Search for this long instead
    #[arg(long, value_name = "S", value_parser = number_in(0.0..=1e8))]
    seconds: Option<f64>,
    /// Save the search here every 30 s, and go on from here if the file exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The code's name [default: pac-SENT-PAYLOAD]
    #[arg(long)]
    name: Option<String>,
    /// Write a code file
    #[arg(long, value_name = "CODE.toml")]
    out: Option<PathBuf>,
    /// Write a const table: C if the name ends in .h or .c, TOML for .toml, else Rust
    #[arg(long, value_name = "TABLE.rs")]
    emit: Option<PathBuf>,
    /// Draw the fitness against the iteration
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Write one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    threads: ThreadOptions,
    #[command(flatten)]
    search: SearchOptions,
}

/// Zero gives the starting code, and repeats a search that was stopped in its first iteration.
fn parse_iterations(text: &str) -> Result<u64> {
    if text == "0" {
        Ok(0)
    } else {
        count_up_to(MAX_ITERATIONS)(text)
    }
}

pub fn run(args: Args) -> Result<()> {
    let started = Instant::now();
    let settings = args.search.resolve()?;
    let outputs = [&args.out, &args.emit, &args.plot, &args.checkpoint];
    outputs::check_side_outputs(outputs.into_iter().flatten(), args.search.starts())?;
    let goal = match &settings.method {
        Method::Deadline(goal) => Some(goal),
        _ => None,
    };
    interrupt::install();
    let workers = Workers {
        threads: args.threads.count(),
        deadline: args
            .seconds
            .map(|seconds| started + Duration::from_secs_f64(seconds)),
    };
    let iterations = args.iterations.unwrap_or(if args.seconds.is_some() {
        MAX_ITERATIONS
    } else if goal.is_some() {
        DEADLINE_ITERATIONS
    } else {
        DEFAULT_ITERATIONS
    });
    let outcome = design::run(&settings, iterations, &workers, args.checkpoint.as_deref())?;
    let done = outcome.history.len();

    let size = settings.size;
    let default_name = format!("pac-{}-{}", size.shape.sent_bits(), size.payload_bits);
    let command = format!("{} --iterations {done}", settings.command());
    let origin = Origin {
        command: Some(command.clone()),
        note: None,
    };
    let mut spec = settings
        .spec(&outcome.best, &default_name)?
        .with_origin(origin);
    if let Some(name) = &args.name {
        spec = spec.with_name(name.clone());
    }
    if let Findings::Deadline {
        threshold_step,
        bias,
        ..
    } = &outcome.findings
    {
        spec = spec
            .with_bias(bias.clone())?
            .with_threshold_step(*threshold_step)?;
    }
    // The code is printed even if a file fails, and the files are written even if printing does.
    let written = args.write_outputs(
        &spec,
        goal.map_or("best union bound on FER", |_| "estimated Eb/N0, dB"),
        &outcome.history,
    );

    let spectrum = Spectrum::count(&spec.code(), None, FINAL_COUNT_STEPS)?;
    warn_of_hidden_words(&outcome.findings, &spectrum);
    let code = CodeReport::new(
        &spec,
        spectrum,
        settings.steps,
        settings.design_ebn0_db,
        &[],
    )?;
    let data_sheet = match (goal, &outcome.findings) {
        (
            Some(goal),
            &Findings::Deadline {
                estimated_ebn0_db, ..
            },
        ) => Some(DataSheet::measure(
            &spec,
            goal,
            estimated_ebn0_db,
            settings.seed,
            workers.threads,
        )?),
        _ => None,
    };
    let report = Report {
        data_sheet,
        ..Report::new(code, command, &settings, outcome, started.elapsed())
    };
    let printed = code_report::print(&report, args.json);
    written.and(report.check()).and(printed)
}

/// A search on list estimates favours profiles whose light words fall off the list.
fn warn_of_hidden_words(findings: &Findings, spectrum: &Spectrum) {
    if let Findings::List { list_spectrum, .. } = findings
        && let Some((weight, &count)) = spectrum.counts.first_key_value()
    {
        let seen = list_spectrum.get(weight).copied().unwrap_or(0);
        if !list_spectrum.is_empty() && u128::from(seen) < count / 2 {
            console::warn(format_args!(
                "the list saw only {seen} of {count} words of weight {weight}; use larger --lists, or --fitness exact"
            ));
        }
    }
}

impl Args {
    fn write_outputs(&self, spec: &CodeSpec, label: &str, history: &[f64]) -> Result<()> {
        let write = |path: &Option<PathBuf>, text: &dyn Fn() -> String| {
            path.as_ref()
                .map_or(Ok(()), |path| outputs::write_atomically(path, text()))
        };
        let language = self
            .emit
            .as_deref()
            .map_or(Language::Rust, Language::of_file);
        write(&self.out, &|| code_file::to_toml(spec))
            .and(write(&self.emit, &|| emit::source(spec, language)))
            .and(write(&self.plot, &|| {
                plot::fitness(spec.name(), label, history)
            }))
    }
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    code: CodeReport,
    command: String,
    iterations: usize,
    interrupted: bool,
    seconds: f64,
    fitness_ebn0_db: f64,
    /// The best after each iteration.
    fitness: Vec<f64>,
    #[serde(flatten)]
    findings: Findings,
    #[serde(skip_serializing_if = "Option::is_none")]
    data_sheet: Option<DataSheet>,
}

impl Report {
    fn new(
        code: CodeReport,
        command: String,
        settings: &Settings,
        outcome: Outcome,
        time: Duration,
    ) -> Self {
        Self {
            code,
            command,
            iterations: outcome.history.len(),
            interrupted: interrupt::requested(),
            seconds: time.as_secs_f64(),
            fitness_ebn0_db: settings.fitness_ebn0_db,
            fitness: outcome.history,
            findings: outcome.findings,
            data_sheet: None,
        }
    }

    fn check(&self) -> Result<()> {
        match self.findings {
            _ if self.interrupted => Err(Error::failed(format!(
                "interrupted after {} iterations; kept the best code so far",
                self.iterations
            ))),
            Findings::Exact {
                anv,
                max_anv: Some(limit),
                ..
            } if anv > limit => Err(Error::failed(format!(
                "no code met --max-anv {limit}; this one, with {anv:.3}, came nearest"
            ))),
            _ => Ok(()),
        }
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(sheet) = &self.data_sheet {
            let (iterations, seconds, command) = (self.iterations, self.seconds, &self.command);
            return write!(
                f,
                "{}\n{iterations} iterations, {seconds:.1} s. To repeat:\n{command}\n\n{sheet}",
                self.code
            );
        }
        writeln!(
            f,
            "{}\niteration  best fitness at {} dB, where it changed",
            self.code, self.fitness_ebn0_db
        )?;
        let mut iteration = 1;
        for run in self.fitness.chunk_by(|a, b| a == b) {
            writeln!(f, "{iteration:>9}  {:.3e}", run[0])?;
            iteration += run.len();
        }
        writeln!(f)?;
        match &self.findings {
            Findings::Deadline { .. } => {}
            Findings::Exact {
                anv,
                anv_ebn0_db,
                max_anv,
            } => {
                let limit = max_anv.map_or("none".into(), |limit| format!("{limit:.2}"));
                writeln!(
                    f,
                    "ANV {anv:.2} at {anv_ebn0_db} dB; the limit was {limit}."
                )?;
            }
            Findings::List {
                profiles,
                evaluations,
                list_spectrum,
            } => {
                writeln!(
                    f,
                    "list size  evaluations\n{:>9}  {profiles:>11}  (profiles met, repeats included)",
                    "-"
                )?;
                evaluations
                    .iter()
                    .try_for_each(|(size, count)| writeln!(f, "{size:>9}  {count:>11}"))?;
                for (weight, count) in list_spectrum {
                    writeln!(
                        f,
                        "The list found {count} words of weight {weight} (a lower bound) and none lighter."
                    )?;
                }
            }
        }
        writeln!(
            f,
            "{} iterations, {:.1} s. To repeat:\n{}",
            self.iterations, self.seconds, self.command
        )
    }
}
