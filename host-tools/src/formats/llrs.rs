//! Frames or streams of soft or hard bits, from any of the input formats.

use std::io::{Cursor, Read};
use std::path::Path;

use pac_fec::llr;

use super::binary::{Binary, Element};
use super::bits::{self, Bit, Bits, Notation};
use super::numbers::Numbers;
use super::table::Table;
use super::{npy, read_fully, read_some, signature};
use crate::error::{Error, Result, Warn};
use crate::reading::{Number, Reading};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// Numbers in nats: a frame a line, or a value a line
    Text,
    /// Raw little-endian floats, in nats
    F32,
    /// Raw signed bytes, in quarters of a nat
    I8,
    /// A NumPy array, with a frame a row
    Npy,
    /// Bytes, raw or in a NumPy array, from 0 for a sure 0 to 255 for a sure 1
    U8,
    /// Raw little-endian 16-bit values, from 0 for a sure 0 to 65535 for a sure 1
    U16,
    /// Raw little-endian 16-bit integers, in nats
    I16,
    /// Raw little-endian doubles, in nats
    F64,
    /// Raw little-endian complex floats, whose real parts are in nats
    Cf32,
    /// Packed bits, raw or in a NumPy array, the first at the top of the first byte
    Bytes,
}

impl Format {
    pub fn from_extension(path: &Path) -> Option<Self> {
        clap::ValueEnum::from_str(path.extension()?.to_str()?, true).ok()
    }

    /// None for a format that says for itself.
    fn element(self) -> Option<Element> {
        Some(match self {
            Self::Text | Self::Npy => return None,
            Self::F32 => Element::F32,
            Self::I8 => Element::I8,
            Self::U8 | Self::Bytes => Element::U8,
            Self::U16 => Element::U16,
            Self::I16 => Element::I16,
            Self::F64 => Element::F64,
            Self::Cf32 => Element::Complex32,
        })
    }
}

/// What the user says of an input.
#[derive(Clone, Copy, Default)]
pub struct Expected {
    /// With none, it is a NumPy file if it starts like one, and text otherwise.
    pub format: Option<Format>,
    /// The values are bits, which as text are in this notation.
    pub hard_bits: Option<Notation>,
    /// The values are unsigned, from 0 for a sure 0 to this for a sure 1.
    pub top: Option<u16>,
    pub lsb_first: bool,
    /// The values of a frame; none for a stream.
    pub width: Option<usize>,
    /// It is a regular file, whose end will come.
    pub is_stored: bool,
}

pub struct LlrReader<'a> {
    source: Source<'a>,
    reading: Reading,
    width: Option<usize>,
    bits: Vec<Bit>,
    /// The frames, or the values of a stream, that have been read.
    done: u64,
}

enum Source<'a> {
    Numbers(Table<'a, Numbers>),
    Bits(Table<'a, Bits>),
    Binary(Binary<'a>),
    Packed(Binary<'a>),
}

impl<'a> LlrReader<'a> {
    pub fn new(mut source: impl Read + 'a, expected: Expected, warn: Warn<'a>) -> Result<Self> {
        let Expected {
            width, lsb_first, ..
        } = expected;
        let start = peek(&mut source)?;
        let format = identify(&start, expected.format, warn)?;
        let is_packed = expected.format == Some(Format::Bytes);
        // A stream says for itself that it holds bits, so that `send` can be piped to `receive`.
        let seems_bits = format == Format::Text && width.is_none() && signature::is_bits(&start);
        let hard_bits = (expected.hard_bits).or(seems_bits.then_some(Notation::Binary));
        let source = Cursor::new(start).chain(source);
        let elements = width.map(|width| if is_packed { width.div_ceil(8) } else { width });
        let mut reading = Reading {
            hard: hard_bits.is_some() || is_packed,
            top: expected.top,
            lsb_first,
            ..Reading::default()
        };
        let binary = match (format.element(), format) {
            (Some(element), _) => Binary::raw(source, element, elements),
            (None, Format::Npy) => npy::open(source, elements)?,
            (None, _) => {
                let is_stored = expected.is_stored;
                let source = match hard_bits {
                    None => {
                        let numbers = Numbers::new(width);
                        Source::Numbers(Table::new(source, numbers, width, is_stored, warn)?)
                    }
                    Some(notation) => {
                        let bits = Bits::new(notation, width, lsb_first);
                        Source::Bits(Table::new(source, bits, width, is_stored, warn)?)
                    }
                };
                return Ok(Self::with(source, reading, width));
            }
        };
        let element = binary.element();
        if (expected.format.and_then(Format::element)).is_some_and(|asked| asked != element) {
            return Err(Error::input(
                "this NumPy array is not of the type that --format names; pass --format npy",
            ));
        }
        reading.hard |= element == Element::Bool && width.is_none();
        if element == Element::Bool && !reading.hard {
            return Err(Error::input(
                "this NumPy array is of bool, which are hard bits and not LLRs; pass --hard-bits",
            ));
        }
        if !reading.hard {
            (reading.number, reading.top) = (element.number(), reading.top.or(element.top()));
        }
        // A stream's centre is found, so a wide unsigned type may have any range.
        if width.is_none() && element.size() > 2 && reading.top.take().is_some() {
            (reading.number, reading.invert) = (Number::Float, true);
        }
        let source = match is_packed {
            true => Source::Packed(binary),
            false => Source::Binary(binary),
        };
        Ok(Self::with(source, reading, width))
    }

    fn with(source: Source<'a>, reading: Reading, width: Option<usize>) -> Self {
        Self {
            source,
            reading,
            width,
            bits: Vec::new(),
            done: 0,
        }
    }

    pub fn reading(&self) -> Reading {
        self.reading
    }

    /// Replaces `values` with the next frame, or with what has come of a stream; false at the end.
    pub fn read(&mut self, values: &mut Vec<f32>) -> Result<bool> {
        let found = match &mut self.source {
            Source::Numbers(table) => table.read(values)?,
            Source::Binary(binary) | Source::Packed(binary) => binary.read(values)?,
            Source::Bits(table) => table.read(&mut self.bits)?,
        };
        if !found {
            return Ok(false);
        }
        if let Source::Packed(_) = self.source {
            self.bits.clear();
            for &byte in &*values {
                self.bits.extend(bits::of_byte(byte as u8));
            }
            let (place, lsb_first) = (self.place(0), self.reading.lsb_first);
            bits::unpad(&place, &mut self.bits, self.width, lsb_first)?;
        }
        let hard = |bit| f32::from(llr::from_hard_bit(bit));
        if let Source::Packed(_) | Source::Bits(_) = self.source {
            values.clear();
            values.extend(self.bits.iter().map(|bit| bit.map_or(f32::NAN, hard)));
        } else if self.reading.hard {
            let is_bit = |value: f32| value == 0.0 || value == 1.0;
            self.convert(values, is_bit, |bit| hard(bit == 1.0), "bits are 0 and 1")?;
        } else if let Some(top) = self.reading.top.map(f32::from) {
            let is_in_range = |value| (0.0..=top).contains(&value);
            let rule = format!("the values run from 0 to {top}; --top sets that");
            self.convert(values, is_in_range, |value| top - 2.0 * value, &rule)?;
        }
        self.done += self.width.map_or(values.len() as u64, |_| 1);
        Ok(true)
    }

    /// Changes each value but NaN, unless one breaks the rule.
    fn convert(
        &self,
        values: &mut [f32],
        is_valid: impl Fn(f32) -> bool,
        change: impl Fn(f32) -> f32,
        rule: &str,
    ) -> Result<()> {
        for (index, value) in values.iter_mut().enumerate() {
            if is_valid(*value) {
                *value = change(*value);
            } else if !value.is_nan() {
                let place = self.place(index);
                return Err(Error::input(format!("{place} holds {value}, but {rule}")));
            }
        }
        Ok(())
    }

    /// What a message calls the place of a value that is being read.
    fn place(&self, index: usize) -> String {
        match self.width {
            Some(_) => format!("frame {}", self.done + 1),
            None => format!("sample {}", self.done + index as u64 + 1),
        }
    }
}

/// The start of the input. It waits for no more than the shortest frame, so a live stream flows.
fn peek(source: &mut impl Read) -> Result<Vec<u8>> {
    let mut start = vec![0; 4096];
    let mut filled = read_some(source, &mut start)?;
    if (1..npy::MAGIC.len()).contains(&filled) && npy::MAGIC.starts_with(&start[..filled]) {
        filled += read_fully(source, &mut start[filled..npy::MAGIC.len()])?;
    }
    start.truncate(filled);
    Ok(start)
}

fn identify(start: &[u8], asked: Option<Format>, warn: Warn) -> Result<Format> {
    let format = asked.unwrap_or(Format::Text);
    if start.starts_with(npy::MAGIC) {
        return match asked {
            None | Some(Format::Npy | Format::U8 | Format::Bytes) => Ok(Format::Npy),
            _ => Err(Error::input("this is a NumPy file; pass --format npy")),
        };
    }
    let is_raw = !matches!(format, Format::Text | Format::Npy);
    let text =
        (is_raw && signature::is_text(start)).then_some("text, not raw values; pass --format text");
    match signature::foreign(start).or(text) {
        // Any file can be a payload.
        Some(what) if format == Format::Bytes => {
            warn(format!(
                "its bytes are read as they are, but it seems to be {what}"
            ));
        }
        Some(what) => return Err(Error::input(format!("this is {what}"))),
        None => {}
    }
    Ok(format)
}
