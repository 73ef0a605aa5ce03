//! Lines of text, whatever their encoding and line ends.

use std::io::{BufRead, BufReader, Read};

use super::unreadable;
use crate::error::{Error, Result};
use crate::system::unicode;

/// The longest frame, 2048 values at full precision, takes about 55 kB.
pub const MAX_LINE_BYTES: usize = 1 << 20;

/// A longer line of a stream is given in pieces.
const PIECE_BYTES: usize = 1 << 16;

pub struct Lines<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    bytes: Vec<u8>,
    text: String,
    number: u64,
    /// The last line ended at a CR, so an LF that comes next belongs to it.
    after_cr: bool,
    in_pieces: bool,
    /// What followed the last piece on its line, as far as it has been read.
    rest: Option<Vec<u8>>,
}

impl<'a> Lines<'a> {
    pub fn new(source: impl Read + 'a) -> Result<Self> {
        let utf8 = unicode::to_utf8(source).map_err(unreadable)?;
        Ok(Self {
            source: BufReader::with_capacity(1 << 16, Box::new(utf8)),
            bytes: Vec::new(),
            text: String::new(),
            number: 0,
            after_cr: false,
            in_pieces: false,
            rest: None,
        })
    }

    /// With `is_on` a line may have any length, and a long one is cut between two values.
    pub fn in_pieces(mut self, is_on: bool) -> Self {
        self.in_pieces = is_on;
        self
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The current line's number, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Moves to the next line; false at the end.
    pub fn advance(&mut self) -> Result<bool> {
        let is_new = self.rest.is_none();
        if !self.read_bytes()? {
            return Ok(false);
        }
        self.number += u64::from(is_new);
        if self.bytes.contains(&0) {
            return Err(binary_data().context(format_args!("line {}", self.number)));
        }
        self.text.clear();
        let text = String::from_utf8_lossy(&self.bytes);
        if text.is_ascii() {
            self.text.push_str(text.trim_end_matches('\u{1a}'));
        } else {
            self.text.extend(text.chars().filter_map(plain_form));
        }
        Ok(true)
    }

    fn read_bytes(&mut self) -> Result<bool> {
        self.bytes.clear();
        self.bytes.extend(self.rest.take().unwrap_or_default());
        loop {
            if self.in_pieces
                && self.bytes.len() >= PIECE_BYTES
                && let Some(cut) = place_to_cut(&self.bytes)
            {
                self.rest = Some(self.bytes.split_off(cut));
                return Ok(true);
            }
            let chunk = self.source.fill_buf().map_err(unreadable)?;
            if chunk.is_empty() {
                return Ok(!self.bytes.is_empty());
            }
            if std::mem::take(&mut self.after_cr) && chunk[0] == b'\n' {
                self.source.consume(1);
                continue;
            }
            let end = chunk
                .iter()
                .position(|&byte| byte == b'\n' || byte == b'\r');
            let length = end.unwrap_or(chunk.len());
            if self.bytes.len() + length > MAX_LINE_BYTES {
                return Err(Error::input(format!(
                    "line {} is longer than the limit of {MAX_LINE_BYTES} bytes",
                    self.number + 1
                )));
            }
            self.bytes.extend_from_slice(&chunk[..length]);
            self.after_cr = end.is_some_and(|end| chunk[end] == b'\r');
            self.source.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// The end of the last whole value; none in a comment, whose rest would be taken for data.
fn place_to_cut(line: &[u8]) -> Option<usize> {
    if line.iter().any(|byte| b"#%/".contains(byte)) {
        return None;
    }
    let after = |marks: &[u8]| {
        let at = line.iter().rposition(|byte| marks.contains(byte))?;
        Some(at + 1).filter(|&cut| 2 * cut > line.len())
    };
    // A comma may be a decimal one if there are other marks. With none, this is one string of bits.
    let digits = line
        .iter()
        .rev()
        .take_while(|byte| byte.is_ascii_hexdigit());
    after(b" \t;|")
        .or_else(|| after(b","))
        .or(Some(line.len() - digits.count() % 2))
}

pub fn binary_data() -> Error {
    Error::input("this is binary data, not text; say what it holds with --format")
}

/// No title has them, but for the escapes that colour it.
pub fn has_controls(line: &str) -> bool {
    line.contains(|c: char| c.is_control() && !c.is_whitespace() && c != '\u{1b}')
}

pub fn is_garbled(line: &str) -> bool {
    has_controls(line) || line.contains('\u{fffd}')
}

/// Undoes typesetting. A byte-order mark turns up inside a file when files are joined.
fn plain_form(c: char) -> Option<char> {
    match c {
        '\u{feff}' | '\u{200b}' | '\u{1a}' => None,
        '\u{2212}' | '\u{2013}' => Some('-'),
        '\u{201c}' | '\u{201d}' => Some('"'),
        _ if c.is_whitespace() => Some(' '),
        _ => Some(c),
    }
}
