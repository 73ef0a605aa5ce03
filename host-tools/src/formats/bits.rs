//! Messages and codewords as text.

use std::io::Read;

use super::cells;
use super::lines::MAX_LINE_BYTES;
use super::table::{Table, Values};
use crate::error::{Error, Result, Warn};
use crate::system::inert::excerpt;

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

/// Reads strings of `width` bits.
pub fn reader<'a>(
    source: impl Read + 'a,
    notation: Notation,
    width: usize,
    warn: Warn<'a>,
) -> Result<Table<'a, Bits>> {
    let bits = Bits {
        notation,
        width,
        hex: Vec::new(),
    };
    Table::new(source, bits, width, warn)
}

pub struct Bits {
    notation: Notation,
    width: usize,
    /// The bits of the row's hex so far.
    hex: Vec<bool>,
}

impl Values for Bits {
    type Value = bool;
    const NOUN: &str = "bits";

    fn parse<'c>(
        &mut self,
        mut cells: impl Iterator<Item = &'c str> + Clone,
        bits: &mut Vec<bool>,
    ) -> Result<()> {
        let has_prefix = cells
            .clone()
            .next()
            .and_then(cells::after_hex_prefix)
            .is_some();
        if has_prefix || self.notation == Notation::Hex {
            cells.try_for_each(|cell| parse_hex(cell, &mut self.hex))
        } else {
            cells.try_for_each(|cell| parse_binary(cell, bits))
        }
    }

    fn end_row(&mut self, bits: &mut Vec<bool>) -> Result<()> {
        let (width, found, needed) = (self.width, self.hex.len() / 4, 2 * self.width.div_ceil(8));
        if found == 0 {
            return Ok(());
        }
        if found != needed {
            return Err(Error::input(format!(
                "found {found} hex digits, but the code's {width} bits need {needed}"
            )));
        }
        check_padding("the hex", &self.hex, width)?;
        bits.extend(self.hex.drain(..).take(width));
        Ok(())
    }

    fn claims(&self, cell: &str) -> bool {
        let digits = cells::after_hex_prefix(cell).unwrap_or(cell);
        let is_hex = digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        let is_byte = self.notation == Notation::Hex && digits.len() == 2;
        is_binary(cell) && cell.len() == self.width
            || is_hex && (is_byte || digits.len() == 2 * self.width.div_ceil(8))
    }
}

fn parse_hex(cell: &str, bits: &mut Vec<bool>) -> Result<()> {
    for digit in cells::after_hex_prefix(cell).unwrap_or(cell).chars() {
        let not_hex = || Error::input(format!("{} is not hex", excerpt(cell)));
        let nibble = digit.to_digit(16).ok_or_else(not_hex)?;
        bits.extend((0..4).rev().map(|place| nibble >> place & 1 == 1));
    }
    // A row in brackets has no other end.
    match bits.len() > MAX_LINE_BYTES {
        true => Err(Error::input("a row of hex is longer than any frame")),
        false => Ok(()),
    }
}

/// A 1 in the spare bits of a last byte shows that the bits were packed in another way.
pub fn check_padding(what: &str, bits: &[bool], width: usize) -> Result<()> {
    if bits[width..].contains(&true) {
        return Err(Error::input(format!(
            "{what} has a 1 after its first {width} bits; bits are packed from the left, \
             with zeros to fill the last byte"
        )));
    }
    Ok(())
}

pub fn is_binary(cell: &str) -> bool {
    cell.bytes().all(|byte| byte == b'0' || byte == b'1')
}

fn parse_binary(cell: &str, bits: &mut Vec<bool>) -> Result<()> {
    let digits = cell.strip_prefix("0b").unwrap_or(cell);
    if is_binary(digits) {
        bits.extend(digits.bytes().map(|digit| digit == b'1'));
        return Ok(());
    }
    let fault = match (cells::number(cell), cell) {
        // NumPy and MATLAB write a bit as 1.000e+00.
        (Some(value @ (0.0 | 1.0)), _) => {
            bits.push(value == 1.0);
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
