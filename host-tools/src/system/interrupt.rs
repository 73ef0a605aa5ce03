//! Ctrl-C as a request to stop and keep what there is.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::system::console;

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on Ctrl-C, or a scheduler's SIGTERM, only sets [`requested`].
///
/// A second signal does no more than the first: `timeout` sends each one twice.
pub fn install() {
    for signal in [SIGINT, SIGTERM] {
        if let Err(cause) = signal_hook::flag::register(signal, Arc::clone(&REQUESTED)) {
            console::warn(format_args!("an interrupt will lose the results: {cause}"));
        }
    }
}

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
