//! Work shared among threads, with results that do not depend on how many there are.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use crate::system::interrupt;

#[derive(Clone, Copy)]
pub(crate) struct Workers {
    pub(crate) threads: usize,
    pub(crate) deadline: Option<Instant>,
}

impl Workers {
    /// Whether time is up or the user pressed Ctrl-C. Once true, it stays true.
    pub(super) fn should_stop(&self) -> bool {
        interrupt::requested()
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(super) fn at_most(&self, threads: usize) -> Self {
        Self {
            threads: self.threads.min(threads).max(1),
            ..*self
        }
    }

    /// Applies `work` to each item and its index, and returns the results in order.
    pub(super) fn map<T: Sync, R: Send + Sync>(
        &self,
        items: &[T],
        work: impl Fn(usize, &T) -> R + Sync,
    ) -> Vec<R> {
        let results: Vec<_> = items.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        let drain = || loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { break };
            results[index].get_or_init(|| work(index, item));
        };
        std::thread::scope(|scope| {
            for _ in 1..self.threads.min(items.len()) {
                // If no more threads can be had, those that run do all the work.
                let _ = std::thread::Builder::new().spawn_scoped(scope, drain);
            }
            drain();
        });
        results
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect()
    }
}
