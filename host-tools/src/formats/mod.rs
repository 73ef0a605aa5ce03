//! Frames and messages as files hold them. Every reader streams, a frame at a time.

pub mod bits;
pub mod cells;
pub mod llrs;
pub mod payloads;
pub mod table;

mod binary;
mod heading;
mod lines;
mod npy;
mod numbers;
mod rows;
mod signature;

use std::io::{self, Read};

use crate::error::Error;

fn unreadable(cause: io::Error) -> Error {
    Error::input(format!("cannot read it: {cause}"))
}

/// Waits for some bytes, and returns how many came: none only at the end.
fn read_some(source: &mut impl Read, buffer: &mut [u8]) -> Result<usize, Error> {
    loop {
        match source.read(buffer) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            result => return result.map_err(unreadable),
        }
    }
}

/// Fills `buffer` unless the input ends first, and returns how much it filled.
fn read_fully(source: &mut impl Read, buffer: &mut [u8]) -> Result<usize, Error> {
    let mut filled = 0;
    while filled < buffer.len() {
        match read_some(source, &mut buffer[filled..])? {
            0 => break,
            count => filled += count,
        }
    }
    Ok(filled)
}
