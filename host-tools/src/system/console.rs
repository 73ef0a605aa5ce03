//! Standard error: warnings and the progress line. A failure to write there stops nothing.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::system::inert;

pub fn note(message: impl Display) {
    // Messages quote input, which must not drive the terminal.
    for line in message.to_string().lines() {
        let _ = writeln!(io::stderr(), "{}", inert::line(line));
    }
}

pub fn warn(message: impl Display) {
    note(format_args!("warning: {message}"));
}

/// One line that is redrawn in place, and only on a terminal.
pub struct Progress {
    line: Option<Mutex<Line>>,
}

struct Line {
    drawn_at: Instant,
    width: usize,
}

impl Progress {
    const INTERVAL: Duration = Duration::from_millis(200);
    /// A line that wraps cannot be redrawn.
    const MAX_WIDTH: usize = 79;

    pub fn new() -> Self {
        let line = Line {
            drawn_at: Instant::now(),
            width: 0,
        };
        Self {
            line: io::stderr().is_terminal().then(|| Mutex::new(line)),
        }
    }

    /// Redraws the line if it is due; `text` is called only then.
    pub fn show(&self, text: impl FnOnce() -> String) {
        if let Some(Ok(mut line)) = self.line.as_ref().map(Mutex::try_lock)
            && line.drawn_at.elapsed() >= Self::INTERVAL
        {
            let text: String = inert::line(&text()).chars().take(Self::MAX_WIDTH).collect();
            let _ = write!(io::stderr(), "\r{text:<0$}", line.width);
            line.drawn_at = Instant::now();
            line.width = text.chars().count();
        }
    }

    /// Erases the line, so that a result can take its place.
    pub fn clear(&self) {
        if let Some(Ok(mut line)) = self.line.as_ref().map(Mutex::lock)
            && line.width > 0
        {
            let _ = write!(io::stderr(), "\r{:1$}\r", "", line.width);
            line.width = 0;
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
