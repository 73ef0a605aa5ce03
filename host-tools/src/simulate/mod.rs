//! Error rates over a simulated channel.
//!
//! A frame depends only on the seed and its index, and frames are counted in the order of their
//! indices. So the counts do not depend on threads, on block sizes or on shards.

pub mod channel;
pub mod curves;
pub mod merge;
pub mod record;
pub mod report;
pub mod setup;

mod bench;
mod frames;
mod ledger;
mod packets;
mod statistics;
mod tally;
mod trial;

use std::thread;
use std::time::{Duration, Instant};

pub use bench::Settings;
pub use frames::Frames;
use ledger::Ledger;
pub use packets::Packets;
pub use tally::Tally;
pub use trial::Trial;

use crate::error::{Error, Result};

/// The limit, on either side of zero, of any figure in decibels.
pub const MAX_DB: f64 = 60.0;

/// Long enough to hide the lock and the clock, short enough for Ctrl-C and `--errors`.
const BLOCK_TIME: Duration = Duration::from_millis(1);

/// Simulates one point to its end, even after Ctrl-C.
pub fn measure(trial: &Trial, settings: &Settings, ebn0_db: f64, threads: usize) -> Result<Tally> {
    measure_while(trial, settings, ebn0_db, threads, &|_| true)
}

/// Simulates one point. `go_on` sees the counts after each block, and can end the point early.
pub fn measure_while(
    trial: &Trial,
    settings: &Settings,
    ebn0_db: f64,
    threads: usize,
    go_on: &(dyn Fn(&Tally) -> bool + Sync),
) -> Result<Tally> {
    let ledger = Ledger::new(settings, threads, go_on);
    let work = || {
        // However this thread ends, the others must not wait for its block.
        let _guard = ledger.guard();
        let mut bench = trial.bench(settings, ebn0_db)?;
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
