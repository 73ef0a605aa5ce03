//! The input and output of the commands that filter a stream.

use std::cell::RefCell;
use std::io::{self, BufReader, BufWriter, IsTerminal, Read, StdoutLock, Write};
use std::path::Path;

use crate::error::{Result, Warn};
use crate::formats::bits::Notation;
use crate::system::{console, files};

const BUFFER_BYTES: usize = 1 << 16;

/// Buffered standard output.
pub struct Output(RefCell<BufWriter<StdoutLock<'static>>>);

impl Output {
    /// Writes `bytes`, and empties them.
    pub fn write(&self, bytes: &mut Vec<u8>) -> io::Result<()> {
        self.0.borrow_mut().write_all(bytes)?;
        bytes.clear();
        Ok(())
    }

    pub fn flush(&self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum OutFormat {
    /// A line of bits or of hex for each
    Text,
    /// Packed bits, with nothing between them
    Bytes,
}

/// Hex with `--hex`.
pub fn notation(hex: bool) -> Notation {
    if hex { Notation::Hex } else { Notation::Binary }
}

/// Only a regular file is sure to have its next frame ready.
pub fn is_stored(path: &Path) -> bool {
    !files::is_dash(path) && path.is_file()
}

/// Flushes the output before each wait for input, so a live stream's results are not held back.
struct Input<'a> {
    source: Box<dyn Read>,
    output: &'a Output,
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // What fails to go stays in the buffer, so a later write or flush reports it.
        let _ = self.output.flush();
        self.source.read(buffer)
    }
}

/// Runs `filter` from a file to standard output. It returns how many `items` it read.
pub fn run(
    path: &Path,
    items: &str,
    filter: impl FnOnce(&mut dyn Read, &Output, Warn) -> Result<u64>,
) -> Result<()> {
    run_on(files::open(path)?, path, items, filter)
}

/// As [`run`], on a file that has been opened.
pub fn run_on(
    source: impl Read + 'static,
    path: &Path,
    items: &str,
    filter: impl FnOnce(&mut dyn Read, &Output, Warn) -> Result<u64>,
) -> Result<()> {
    let name = files::input_name(path);
    let warn = |message| console::warn(format_args!("{name}: {message}"));
    if files::is_dash(path) && io::stdin().is_terminal() {
        console::note("reading from the terminal; Ctrl-D ends the input");
    }
    let output = Output(RefCell::new(BufWriter::with_capacity(
        BUFFER_BYTES,
        io::stdout().lock(),
    )));
    let input = Input {
        source: Box::new(source),
        output: &output,
    };
    let frames = filter(
        &mut BufReader::with_capacity(BUFFER_BYTES, input),
        &output,
        &warn,
    );
    let flushed = output.flush();
    let frames = frames.map_err(|error| match error.kind() {
        crate::error::Kind::Input => error.context(&name),
        _ => error,
    })?;
    if frames == 0 {
        warn(format!("it holds no {items}"));
    }
    Ok(flushed?)
}
