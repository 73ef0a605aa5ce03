//! Messages and codewords as text.

use super::cells;
use super::lines::MAX_LINE_BYTES;
use super::table::Values;
use crate::error::{Error, Result};
use crate::system::inert::excerpt;

/// None if it is erased.
pub type Bit = Option<bool>;

/// Stands for an erased bit, or in hex for four.
const ERASED: char = '?';

/// How bits are spelled.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// 0 and 1. On input, hex with a `0x` is taken too.
    Binary,
    /// The packed bytes, with or without a `0x`.
    Hex,
}

impl Notation {
    /// Appends the first `count` of some packed bits.
    pub fn write(self, packed: &[u8], count: usize, text: &mut Vec<u8>) {
        match self {
            Self::Binary => text.extend((0..count).map(|i| b'0' + u8::from(bit(packed, i)))),
            Self::Hex => {
                let nibbles = packed.iter().flat_map(|byte| [byte >> 4, byte & 15]);
                text.extend(b"0x");
                text.extend(nibbles.map(|nibble| b"0123456789ABCDEF"[usize::from(nibble)]));
            }
        }
    }
}

pub fn bit(packed: &[u8], index: usize) -> bool {
    packed[index / 8] & (0x80 >> (index % 8)) != 0
}

pub fn pack<T: Copy>(bits: &[T], is_one: impl Fn(T) -> bool, packed: &mut [u8]) {
    for (byte, bits) in packed.iter_mut().zip(bits.chunks(8)) {
        *byte = bits
            .iter()
            .zip((0..8).rev())
            .map(|(&bit, place)| u8::from(is_one(bit)) << place)
            .sum();
    }
}

/// From the highest bit down.
pub fn of_byte(byte: u8) -> [Bit; 8] {
    std::array::from_fn(|index| Some(bit(&[byte], index)))
}

pub struct Bits {
    notation: Notation,
    /// None for a stream.
    width: Option<usize>,
    lsb_first: bool,
    /// The bits of the row's hex so far.
    hex: Vec<Bit>,
}

impl Bits {
    /// `lsb_first` is the order of the bits of hex.
    pub fn new(notation: Notation, width: Option<usize>, lsb_first: bool) -> Self {
        Self {
            notation,
            width,
            lsb_first,
            hex: Vec::new(),
        }
    }
}

impl Values for Bits {
    type Value = Bit;
    const NOUN: &str = "bits";

    fn parse<'c>(
        &mut self,
        mut cells: impl Iterator<Item = &'c str> + Clone,
        bits: &mut Vec<Bit>,
    ) -> Result<()> {
        let has_prefix = cells
            .clone()
            .next()
            .and_then(cells::after_hex_prefix)
            .is_some();
        // A stream's long line comes in pieces, of which only the first has the prefix.
        if has_prefix && self.width.is_none() {
            self.notation = Notation::Hex;
        }
        if has_prefix || self.notation == Notation::Hex {
            cells.try_for_each(|cell| parse_hex(cell, &mut self.hex))
        } else {
            cells.try_for_each(|cell| parse_binary(cell, bits))
        }
    }

    fn end_row(&mut self, bits: &mut Vec<Bit>) -> Result<()> {
        let found = self.hex.len() / 4;
        let fault = match self.width {
            _ if found == 0 => return Ok(()),
            Some(width) if found != 2 * width.div_ceil(8) => {
                format!("the code's {width} bits need {}", 2 * width.div_ceil(8))
            }
            None if found % 2 == 1 => "each byte needs two".to_owned(),
            _ => {
                unpad("the hex", &mut self.hex, self.width, self.lsb_first)?;
                bits.append(&mut self.hex);
                return Ok(());
            }
        };
        Err(Error::input(format!(
            "found {found} hex digits, but {fault}"
        )))
    }

    fn claims(&self, cell: &str) -> bool {
        let digits = cells::after_hex_prefix(cell).unwrap_or(cell);
        let is_hex = digits.chars().all(|c| c.is_ascii_hexdigit() || c == ERASED);
        let Some(width) = self.width else {
            return is_hex && (self.notation == Notation::Hex || digits != cell);
        };
        let is_byte = self.notation == Notation::Hex && digits.len() == 2;
        is_binary(cell) && cell.len() == width
            || is_hex && (is_byte || digits.len() == 2 * width.div_ceil(8))
    }
}

/// Appends the bits of a cell's digits.
pub fn parse_hex(cell: &str, bits: &mut Vec<Bit>) -> Result<()> {
    for digit in cells::after_hex_prefix(cell).unwrap_or(cell).chars() {
        match digit.to_digit(16) {
            Some(nibble) => bits.extend(&of_byte(nibble as u8)[4..]),
            None if digit == ERASED => bits.extend([None; 4]),
            None => return Err(Error::input(format!("{} is not hex", excerpt(cell)))),
        }
    }
    // A row in brackets has no other end.
    match bits.len() > MAX_LINE_BYTES {
        true => Err(Error::input("a row of hex is longer than any frame")),
        false => Ok(()),
    }
}

/// Puts the bits of whole bytes in the order that they were sent, and cuts them to a frame's width.
pub fn unpad(what: &str, bits: &mut Vec<Bit>, width: Option<usize>, lsb_first: bool) -> Result<()> {
    if lsb_first {
        bits.chunks_mut(8).for_each(<[Bit]>::reverse);
    }
    let width = width.unwrap_or(bits.len());
    // A 1 in the spare bits of a last byte shows that the bits were packed in another way.
    if bits.drain(width..).any(|bit| bit == Some(true)) {
        return Err(Error::input(format!(
            "{what} has a 1 after its first {width} bits; bits are packed from the left, or a \
             frame's with --lsb-first from the right, and zeros fill the last byte"
        )));
    }
    Ok(())
}

pub fn is_binary(cell: &str) -> bool {
    cell.chars().all(|c| matches!(c, '0' | '1' | ERASED))
}

fn parse_binary(cell: &str, bits: &mut Vec<Bit>) -> Result<()> {
    let digits = cell.strip_prefix("0b").unwrap_or(cell);
    if is_binary(digits) {
        bits.extend(digits.chars().map(|c| (c != ERASED).then_some(c == '1')));
        return Ok(());
    }
    let fault = match (cells::number(cell), cell) {
        // NumPy and MATLAB write a bit as 1.000e+00.
        (Some(value @ (0.0 | 1.0)), _) => {
            bits.push(Some(value == 1.0));
            return Ok(());
        }
        (Some(value), _) if value.is_nan() => {
            bits.push(None);
            return Ok(());
        }
        (_, "-") => "marks a frame that the decoder gave up on".to_owned(),
        (Some(_), _) if cell.contains("E+") || cell.contains("e+") => {
            "is not 0 or 1; a spreadsheet rounds a string of bits unless its column is text"
                .to_owned()
        }
        _ if cell.len() > 1 && cell.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            "is not made of 0 and 1; if it is hex, start it with 0x or pass --hex".to_owned()
        }
        _ => {
            let stray = digits.chars().find(|c| !matches!(c, '0' | '1'));
            format!(
                "holds {:?}, but bits are 0 and 1",
                stray.unwrap_or_default()
            )
        }
    };
    Err(Error::input(format!("{} {fault}", excerpt(cell))))
}
