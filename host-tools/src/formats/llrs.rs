//! Frames of soft or hard bits, from any of the input formats.

use std::io::{Cursor, Read};
use std::path::Path;

use pac_fec::llr::{self, UNITS_PER_NAT};

use super::binary::{Binary, Element};
use super::bits::{self, Bits, Notation};
use super::table::{Table, Values};
use super::{cells, npy, read_fully, signature, unreadable};
use crate::error::{Error, Result, Warn};
use crate::system::inert::excerpt;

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
}

pub struct LlrReader<'a> {
    source: Source<'a>,
    /// The values are bits, not LLRs.
    hard: bool,
    /// The values are unsigned, from 0 for a sure 0 to this for a sure 1.
    top: Option<u16>,
    frames_read: u64,
}

enum Source<'a> {
    Numbers(Table<'a, Numbers>),
    Bits(Table<'a, Bits>, Vec<bool>),
    Binary(Binary<'a>),
    /// With the bits of a frame.
    Packed(Binary<'a>, usize),
}

impl<'a> LlrReader<'a> {
    /// With no `format`, the input is a NumPy file if it starts like one, and text otherwise.
    /// With `hard_bits`, it holds bits, which as text are in that notation.
    pub fn new(
        mut source: impl Read + 'a,
        format: Option<Format>,
        hard_bits: Option<Notation>,
        width: usize,
        warn: Warn<'a>,
    ) -> Result<Self> {
        let start = peek(&mut source)?;
        let top = (format == Some(Format::U8) && hard_bits.is_none()).then_some(255);
        let is_packed = format == Some(Format::Bytes);
        let format = identify(&start, format, warn)?;
        let source = Cursor::new(start).chain(source);
        let values = if is_packed { width.div_ceil(8) } else { width };
        let source = match (format, hard_bits) {
            (Format::Text, None) => {
                let numbers = Numbers {
                    width,
                    decimal_mark: None,
                };
                Source::Numbers(Table::new(source, numbers, width, warn)?)
            }
            (Format::Text, Some(notation)) => {
                Source::Bits(bits::reader(source, notation, width, warn)?, Vec::new())
            }
            (Format::F32, _) => Source::Binary(Binary::raw(source, Element::F32, width)),
            (Format::I8, _) => Source::Binary(Binary::raw(source, Element::I8, width)),
            (Format::U8 | Format::Bytes, _) => {
                Source::Binary(Binary::raw(source, Element::U8, values))
            }
            (Format::I16, _) => Source::Binary(Binary::raw(source, Element::I16, width)),
            (Format::F64, _) => Source::Binary(Binary::raw(source, Element::F64, width)),
            (Format::Cf32, _) => Source::Binary(Binary::raw(source, Element::Complex, width)),
            (Format::Npy, _) => {
                let rows = npy::open(source, values)?;
                if (top.is_some() || is_packed) && rows.element() != Element::U8 {
                    return Err(Error::input(
                        "this NumPy array is not of uint8; pass --format npy",
                    ));
                }
                Source::Binary(rows)
            }
        };
        Ok(Self {
            source: match source {
                Source::Binary(rows) if is_packed => Source::Packed(rows, width),
                other => other,
            },
            hard: hard_bits.is_some() || is_packed,
            top,
            frames_read: 0,
        })
    }

    /// Reads the values as unsigned ones that end at `top`.
    pub fn with_top(self, top: Option<u16>) -> Self {
        Self {
            top: top.or(self.top),
            ..self
        }
    }

    /// Says that the input is a regular file, whose end will come.
    pub fn set_stored(&mut self) {
        match &mut self.source {
            Source::Numbers(table) => table.set_stored(),
            Source::Bits(table, _) => table.set_stored(),
            Source::Binary(_) | Source::Packed(..) => {}
        }
    }

    /// Whether the values are as the file had them, so that their signs should vary.
    pub fn is_signed(&self) -> bool {
        !self.hard && self.top.is_none()
    }

    /// What one unit of the values read is worth.
    pub fn nats_per_unit(&self) -> f32 {
        match (&self.source, self.top) {
            _ if self.hard => 1.0 / f32::from(UNITS_PER_NAT),
            // The ends of the range are the ends of the decoder's.
            (_, Some(top)) => 128.0 / f32::from(UNITS_PER_NAT) / (f32::from(top) + 1.0),
            (Source::Binary(frames), _) => frames.nats_per_unit(),
            _ => 1.0,
        }
    }

    /// Replaces `frame` with the next frame; false at the end.
    pub fn read(&mut self, frame: &mut Vec<f32>) -> Result<bool> {
        let found = match &mut self.source {
            Source::Numbers(table) => table.read(frame)?,
            Source::Binary(frames) => frames.read(frame)?,
            Source::Bits(table, bits) => {
                let found = table.read(bits)?;
                frame.clear();
                frame.extend(bits.iter().map(|&bit| f32::from(bit)));
                found
            }
            Source::Packed(rows, width) => {
                let found = rows.read(frame)?;
                if found {
                    let bytes: Vec<_> = frame.drain(..).map(|byte| byte as u8).collect();
                    let bits: Vec<_> = (0..8 * bytes.len())
                        .map(|at| bits::bit(&bytes, at))
                        .collect();
                    bits::check_padding(&format!("frame {}", self.frames_read + 1), &bits, *width)?;
                    frame.extend(bits[..*width].iter().map(|&bit| f32::from(bit)));
                }
                found
            }
        };
        self.frames_read += 1;
        if found && self.hard {
            for value in &mut *frame {
                if *value != 0.0 && *value != 1.0 {
                    return Err(Error::input(format!(
                        "frame {} holds {value}, but bits are 0 and 1",
                        self.frames_read
                    )));
                }
                *value = llr::from_hard_bit(*value == 1.0).into();
            }
        }
        if let Some(top) = self.top.map(f32::from).filter(|_| found) {
            for value in frame {
                if *value < 0.0 || *value > top {
                    return Err(Error::input(format!(
                        "frame {} holds {value}, but with --top the values run from 0 to {top}",
                        self.frames_read
                    )));
                }
                *value = top - 2.0 * *value;
            }
        }
        Ok(found)
    }
}

/// The start of the input. It waits for no more than the shortest frame, so a live stream flows.
fn peek(source: &mut impl Read) -> Result<Vec<u8>> {
    let mut start = vec![0; 4096];
    let mut filled = source.read(&mut start).map_err(unreadable)?;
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

struct Numbers {
    width: usize,
    /// The first one seen. In a file with both, one of them groups thousands.
    decimal_mark: Option<char>,
}

impl Values for Numbers {
    type Value = f32;
    const NOUN: &str = "LLRs";

    fn parse<'c>(
        &mut self,
        cells: impl Iterator<Item = &'c str>,
        llrs: &mut Vec<f32>,
    ) -> Result<()> {
        for (index, cell) in cells.enumerate() {
            let fault =
                |what| Error::input(format!("value {}, {}, {what}", index + 1, excerpt(cell)));
            let is_bit_string = cell.len() >= self.width.min(8) && bits::is_binary(cell);
            if is_bit_string || cells::after_hex_prefix(cell).is_some() {
                return Err(fault(
                    "is a string of hard bits, not an LLR; pass --hard-bits",
                ));
            }
            let value = cells::number(cell).ok_or_else(|| fault("is not a number"))?;
            if let Some(mark) = cell.chars().find(|&c| c == '.' || c == ',')
                && *self.decimal_mark.get_or_insert(mark) != mark
            {
                return Err(fault(
                    "is ambiguous: the file has both decimal points and decimal commas",
                ));
            }
            llrs.push(value as f32);
        }
        Ok(())
    }
}
