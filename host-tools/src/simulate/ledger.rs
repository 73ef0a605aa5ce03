//! Hands frames out to threads, and counts their outcomes in order.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::bench::Block;
use super::{Settings, Tally};

/// How many blocks a thread may finish while an earlier one is still out. It bounds the memory.
const WAITING_BLOCKS_PER_THREAD: usize = 4096;

pub struct Ledger<'a> {
    state: Mutex<State>,
    caught_up: Condvar,
    max_waiting: usize,
    max_errors: u64,
    go_on: &'a (dyn Fn(&Tally) -> bool + Sync),
}

struct State {
    unclaimed: Range<u64>,
    next_to_count: u64,
    waiting: BTreeMap<u64, Block>,
    tally: Tally,
}

impl<'a> Ledger<'a> {
    pub fn new(
        settings: &Settings,
        threads: usize,
        go_on: &'a (dyn Fn(&Tally) -> bool + Sync),
    ) -> Self {
        Self {
            state: Mutex::new(State {
                unclaimed: settings.frames.clone(),
                next_to_count: settings.frames.start,
                waiting: BTreeMap::new(),
                tally: Tally::default(),
            }),
            caught_up: Condvar::new(),
            max_waiting: threads.max(1) * WAITING_BLOCKS_PER_THREAD,
            max_errors: settings.max_errors.unwrap_or(u64::MAX),
            go_on,
        }
    }

    /// Up to `size` frames that no thread has yet; none when the point has ended.
    pub fn claim(&self, size: u64) -> Option<Range<u64>> {
        let is_ahead = |state: &mut State| {
            state.waiting.len() >= self.max_waiting && !state.unclaimed.is_empty()
        };
        let state = self.caught_up.wait_while(self.lock(), is_ahead);
        let unclaimed = &mut state.unwrap_or_else(PoisonError::into_inner).unclaimed;
        let claimed = unclaimed.start..unclaimed.end.min(unclaimed.start.saturating_add(size));
        unclaimed.start = claimed.end;
        (!claimed.is_empty()).then_some(claimed)
    }

    pub fn enter(&self, block: Block) {
        let state = &mut *self.lock();
        state.waiting.insert(block.first_frame, block);
        let was_full = state.waiting.len() >= self.max_waiting;
        while let Some(block) = state.waiting.remove(&state.next_to_count) {
            state.next_to_count += block.outcomes.len() as u64;
            state
                .tally
                .add_until(&block.outcomes, block.decode_time, self.max_errors);
        }
        if state.tally.frame_errors() >= self.max_errors || !(self.go_on)(&state.tally) {
            state.unclaimed = 0..0;
        }
        if was_full {
            self.caught_up.notify_all();
        }
    }

    /// Ends the point when it is dropped. Blocks that are already out are still counted.
    pub fn guard(&self) -> impl Drop {
        struct Guard<'l, 'a>(&'l Ledger<'a>);
        impl Drop for Guard<'_, '_> {
            fn drop(&mut self) {
                self.0.lock().unclaimed = 0..0;
                self.0.caught_up.notify_all();
            }
        }
        Guard(self)
    }

    pub fn into_tally(self) -> Tally {
        std::mem::take(&mut self.lock().tally)
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
