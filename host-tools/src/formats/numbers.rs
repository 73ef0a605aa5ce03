//! Soft values as text.

use super::table::Values;
use super::{bits, cells};
use crate::error::{Error, Result};
use crate::system::inert::excerpt;

pub struct Numbers {
    /// So many zeros and ones are a string of bits, and no number.
    shortest_bits: usize,
    /// The first one seen. In a file with both, one of them groups thousands.
    decimal_mark: Option<char>,
}

impl Numbers {
    pub fn new(width: Option<usize>) -> Self {
        Self {
            shortest_bits: width.map_or(8, |width| width.min(8)),
            decimal_mark: None,
        }
    }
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
            let is_bit_string = cell.len() >= self.shortest_bits && bits::is_binary(cell);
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
