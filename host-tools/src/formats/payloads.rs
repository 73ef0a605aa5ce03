//! Payloads of any length, one a line in hex.

use std::io::Read;

use super::cells;
use super::lines::{self, Lines};
use crate::error::{Error, Result};
use crate::system::inert::excerpt;

pub struct Payloads<'a> {
    lines: Lines<'a>,
    /// Whether there has been a line with no comment, and one with a payload.
    has_line: bool,
    has_payload: bool,
}

impl<'a> Payloads<'a> {
    pub fn new(source: impl Read + 'a) -> Result<Self> {
        Ok(Self {
            lines: Lines::new(source)?,
            has_line: false,
            has_payload: false,
        })
    }

    /// Replaces `payload` with the next one, of 1 to `longest` bytes; false at the end.
    pub fn read(&mut self, payload: &mut Vec<u8>, longest: usize) -> Result<bool> {
        while self.lines.advance()? {
            let (text, number) = (self.lines.text(), self.lines.number());
            let line = cells::without_comment(text);
            self.has_line |= line == text;
            let is_payload = parse(line, payload, longest).map_err(|fault| {
                let fault = match lines::is_garbled(line) {
                    true => Error::input("this is binary data, but a payload is a line of hex"),
                    false => fault,
                };
                fault.context(format_args!("line {number}"))
            })?;
            if is_payload {
                self.has_payload = true;
                return Ok(true);
            }
        }
        // Blank lines may stand between payloads, but alone they can only have been meant as one.
        match self.has_line && !self.has_payload {
            true => Err(empty(longest)),
            false => Ok(false),
        }
    }
}

fn empty(longest: usize) -> Error {
    Error::input(format!(
        "the payload is empty, but a packet holds 1 to {longest} bytes"
    ))
}

/// False for a blank line.
fn parse(line: &str, payload: &mut Vec<u8>, longest: usize) -> Result<bool> {
    payload.clear();
    let mut is_blank = true;
    let pieces = line.split([',', ':', '{', '}']);
    for cell in pieces.flat_map(|piece| cells::split(piece, 0)) {
        is_blank = false;
        let digits = cells::after_hex_prefix(cell).unwrap_or(cell).chars();
        let digits: Option<Vec<_>> = digits.map(|digit| digit.to_digit(16)).collect();
        let fault = |what| Error::input(format!("{} {what}", excerpt(cell)));
        let digits = digits.ok_or_else(|| fault("is not hex"))?;
        let (pairs, []) = digits.as_chunks() else {
            return Err(fault(
                "has an odd number of hex digits, but each byte needs two",
            ));
        };
        payload.extend(pairs.iter().map(|[high, low]| (high << 4 | low) as u8));
    }
    match payload.len() {
        0 if !is_blank => Err(empty(longest)),
        found if found > longest => Err(Error::input(format!(
            "the payload is too long: it has {found} bytes, but a packet holds 1 to {longest}"
        ))),
        _ => Ok(!is_blank),
    }
}
