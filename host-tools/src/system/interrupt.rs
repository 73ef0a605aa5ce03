//! Ctrl-C as a request to stop and keep what there is.

use std::io::{self, Cursor, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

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

/// Installs the handler, and gives `source` an end at the interrupt, even while it has nothing to say.
pub fn ending(mut source: impl Read + Send + 'static) -> impl Read {
    const CHUNK_BYTES: usize = 1 << 16;
    install();
    // A signal does not end a wait for input, so another thread does the waiting.
    let (sender, chunks) = mpsc::sync_channel(1);
    thread::spawn(move || {
        let mut buffer = vec![0; CHUNK_BYTES];
        loop {
            let chunk = match source.read(&mut buffer) {
                Ok(0) => break,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
                result => result.map(|count| buffer[..count].to_vec()),
            };
            if sender.send(chunk).is_err() {
                break;
            }
        }
    });
    Ending {
        chunks,
        chunk: Cursor::default(),
    }
}

struct Ending {
    chunks: mpsc::Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
}

impl Read for Ending {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.position() == self.chunk.get_ref().len() as u64 && !requested() {
            match self.chunks.recv_timeout(Duration::from_millis(100)) {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.chunk.read(buffer)
    }
}
