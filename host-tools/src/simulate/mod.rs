//! Error rates over a simulated channel.
//!
//! A frame depends only on the seed and its index, and frames are counted in the order of their
//! indices. So the counts do not depend on threads, on block sizes or on shards.

pub mod channel;
pub mod curves;
pub mod merge;
pub mod record;
pub mod report;

mod bench;
mod ledger;
mod statistics;
mod tally;

use std::ops::Range;
use std::thread;
use std::time::{Duration, Instant};

use bench::Bench;
use ledger::Ledger;
pub use tally::Tally;

use crate::code::spec::CodeSpec;
use crate::error::{Error, Result};
use crate::receive::choice::Choice;
use crate::receive::receiver::Receiver;

/// The limit, on either side of zero, of any figure in decibels.
pub const MAX_DB: f64 = 60.0;

/// Long enough to hide the lock and the clock, short enough for Ctrl-C and `--errors`.
const BLOCK_TIME: Duration = Duration::from_millis(1);

#[derive(Clone)]
pub struct Settings {
    pub decoder: Choice,
    pub seed: u64,
    /// The indices of the frames to send.
    pub frames: Range<u64>,
    /// The point ends with the frame that brings the errors to this count.
    pub max_errors: Option<u64>,
    pub receiver: Receiver,
    pub channel: channel::Kind,
    /// An offset of every sample, in amplitudes of the signal.
    pub shift: f32,
    /// Leaves the signal out, so that every frame accepted is an error.
    pub noise_only: bool,
    /// Counts every visit of the published algorithm, so that a design does not move when the
    /// decoder learns a shortcut.
    pub stepwise: bool,
}

impl Settings {
    /// A fixed number of frames through the stepwise Fano decoder.
    pub fn fano(budget: u32, frames: u64, seed: u64) -> Self {
        Self {
            decoder: Choice::fano(budget),
            seed,
            frames: 0..frames,
            max_errors: None,
            receiver: Receiver::PLAIN,
            channel: channel::Kind::Awgn,
            shift: 0.0,
            noise_only: false,
            stepwise: true,
        }
    }
}

/// Simulates one point to its end, even after Ctrl-C.
pub fn measure(
    spec: &CodeSpec,
    settings: &Settings,
    ebn0_db: f64,
    threads: usize,
) -> Result<Tally> {
    measure_while(spec, settings, ebn0_db, threads, &|_| true)
}

/// Simulates one point. `go_on` sees the counts after each block, and can end the point early.
pub fn measure_while(
    spec: &CodeSpec,
    settings: &Settings,
    ebn0_db: f64,
    threads: usize,
    go_on: &(dyn Fn(&Tally) -> bool + Sync),
) -> Result<Tally> {
    let (code, esn0_db) = (spec.code(), spec.esn0_db(ebn0_db));
    let ledger = Ledger::new(settings, threads, go_on);
    let work = || {
        // However this thread ends, the others must not wait for its block.
        let _guard = ledger.guard();
        let mut bench = Bench::new(&code, settings, esn0_db)?;
        let mut size = 1;
        while let Some(frames) = ledger.claim(size) {
            let started = Instant::now();
            let block = bench.run(frames)?;
            let grown = if started.elapsed() < BLOCK_TIME {
                2 * size
            } else {
                size / 2
            };
            size = grown.clamp(1, bench.capacity());
            ledger.enter(block);
        }
        Ok::<_, Error>(())
    };
    thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..threads).map_while(spawn).collect();
        work()?;
        helpers.into_iter().try_for_each(|helper| {
            helper
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    })?;
    Ok(ledger.into_tally())
}
