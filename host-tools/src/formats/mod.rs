//! Frames and messages as files hold them. Every reader streams, a frame at a time.

pub mod bits;
pub mod cells;
pub mod llrs;
pub mod quality;

mod binary;
mod heading;
mod lines;
mod npy;
mod rows;
mod signature;
mod table;

use std::io::{self, Read};

use crate::error::Error;

fn unreadable(cause: io::Error) -> Error {
    Error::input(format!("cannot read it: {cause}"))
}

/// Fills `buffer` unless the input ends first, and returns how much it filled.
fn read_fully(source: &mut impl Read, buffer: &mut [u8]) -> Result<usize, Error> {
    let mut filled = 0;
    while filled < buffer.len() {
        match source.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(unreadable(cause)),
        }
    }
    Ok(filled)
}
