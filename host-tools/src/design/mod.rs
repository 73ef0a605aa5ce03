//! Searches for good codes: the paper's DRPO, a faster one on exact weight counts, and one for a
//! decoder with a deadline.

mod candidate;
mod caps;
mod checkpoint;
mod deadline;
mod drpo;
mod effort;
mod exact;
mod light_words;
mod list_fitness;
mod settings;
mod space;
mod strategy;
mod walker;
mod workers;

use std::path::Path;
use std::time::{Duration, Instant};

pub(crate) use candidate::Candidate;
pub(crate) use caps::{Caps, EBN0_RANGE, Size};
use checkpoint::{Checkpoint, Resumable, State};
use deadline::Deadline;
use drpo::Drpo;
use exact::Exact;
pub(crate) use settings::{
    DeadlineSettings, ExactSettings, ListSettings, Method, Settings, visits_in,
};
use space::Space;
pub(crate) use strategy::Findings;
pub(crate) use workers::Workers;

use crate::error::{Error, Result};
use crate::system::console::{self, Progress};

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(30);

/// What a search found.
pub(crate) struct Outcome {
    pub(crate) best: Candidate,
    /// The best fitness after each iteration.
    pub(crate) history: Vec<f64>,
    pub(crate) findings: Findings,
}

/// Searches until `iterations` are done in all or the workers are told to stop. With a checkpoint
/// file, it goes on from that file if there is one, and keeps it up to date.
pub(crate) fn run(
    settings: &Settings,
    iterations: u64,
    workers: &Workers,
    checkpoint: Option<&Path>,
) -> Result<Outcome> {
    let (space, command) = (settings.space()?, settings.command());
    let saved = checkpoint
        .map(|path| Checkpoint::load(path, &command))
        .transpose()?
        .flatten();
    let (mut search, mut history) = match saved.zip(checkpoint) {
        Some((saved, path)) => {
            let search = strategy(settings, &space, Some(saved.state), workers)
                .map_err(|cause| cause.context(path.display()))?;
            console::note(format_args!(
                "resuming {} after iteration {}",
                path.display(),
                saved.history.len()
            ));
            if saved.history.len() as u64 > iterations {
                console::warn(format_args!(
                    "that is past iteration {iterations}, so the code is the checkpoint's"
                ));
            }
            (search, saved.history)
        }
        None => (strategy(settings, &space, None, workers)?, Vec::new()),
    };
    // A checkpoint that cannot be written is no reason to lose the search as well.
    let save = |search: &dyn Resumable, history: &[f64]| {
        if let Some(path) = checkpoint.filter(|_| !history.is_empty())
            && let Err(cause) =
                Checkpoint::new(command.clone(), history.to_vec(), search.saved()).save(path)
        {
            console::warn(cause);
        }
    };

    let progress = Progress::new();
    let mut saved_at = Instant::now();
    for iteration in history.len() as u64 + 1..=iterations {
        // An iteration that finds all its work in a cache does not ask.
        if workers.should_stop() {
            break;
        }
        if !search.can_improve() {
            progress.clear();
            console::warn(
                "the search ends here: this code's lightest words take too long to count",
            );
            break;
        }
        let Some(fitness) = search.iterate(iteration, workers)? else {
            break;
        };
        history.push(fitness);
        progress.show(|| format!("iteration {iteration}: {}", search.progress(fitness)));
        if saved_at.elapsed() >= CHECKPOINT_INTERVAL {
            save(&*search, &history);
            saved_at = Instant::now();
        }
    }
    save(&*search, &history);
    Ok(Outcome {
        best: search.best(),
        findings: search.findings(history.len()),
        history,
    })
}

fn strategy<'a>(
    settings: &'a Settings,
    space: &'a Space,
    state: Option<State>,
    workers: &Workers,
) -> Result<Box<dyn Resumable + 'a>> {
    Ok(match (&settings.method, state) {
        (Method::Exact(exact), None) => {
            Box::new(Exact::new(settings, exact, space, None, workers)?)
        }
        (Method::Exact(exact), Some(State::Exact(state))) => {
            Box::new(Exact::new(settings, exact, space, Some(state), workers)?)
        }
        (Method::List(list), None) => Box::new(Drpo::new(settings, list, space, None)?),
        (Method::List(list), Some(State::List(state))) => {
            Box::new(Drpo::new(settings, list, space, Some(state))?)
        }
        (Method::Deadline(goal), None) => {
            Box::new(Deadline::new(settings, goal, space, None, workers)?)
        }
        (Method::Deadline(goal), Some(State::Deadline(state))) => {
            Box::new(Deadline::new(settings, goal, space, Some(state), workers)?)
        }
        _ => return Err(Error::input("it holds the state of the other --fitness")),
    })
}

/// Reads a checkpoint as one of a small search, and runs one more iteration. For fuzzing.
pub(crate) fn resume_from_text(text: &str) -> Result<()> {
    let saved = Checkpoint::parse(text)?;
    let method = match saved.state {
        State::Exact(_) => Method::Exact(ExactSettings {
            max_anv: None,
            anv_ebn0_db: 6.0,
        }),
        State::Deadline(_) => Method::Deadline(DeadlineSettings {
            decoder: crate::receive::choice::Choice::fano(64),
            target_fer: 0.1,
        }),
        State::List(_) => Method::List(ListSettings {
            sizes: vec![4, 32],
            alpha: 1.2,
            elite_percent: 5.0,
            distance: 1,
            count: None,
            conventional: false,
        }),
    };
    let shape = crate::spectrum::Shape {
        n: 16,
        length: pac_fec::Length::Full,
    };
    let settings = Settings {
        interleave: false,
        size: Size {
            shape,
            k: 8,
            payload_bits: 8,
        },
        crc: None,
        taps: None,
        steps: 1,
        design_ebn0_db: 6.0,
        fitness_ebn0_db: 8.0,
        population: 2,
        start: Vec::new(),
        retuned: None,
        seed: 1,
        method,
    };
    let (space, workers) = (
        settings.space()?,
        Workers {
            threads: 1,
            deadline: None,
        },
    );
    let mut search = strategy(&settings, &space, Some(saved.state), &workers)?;
    search.iterate(saved.history.len() as u64 + 1, &workers)?;
    assert!(space.contains(&search.best().data));
    Ok(())
}
