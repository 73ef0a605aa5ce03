//! The words that one step of a decoder chooses among, and the keys that rank them.

use crate::target::{SMALL_CORE, apply, inlined};

/// Metrics keep four bits below the LLR's unit: for the rewards, or for a word's number.
pub(crate) const FRACTION_BITS: u32 = 4;

/// A word's cost above its number, so that one comparison orders words and breaks their ties.
pub(crate) type Key = i16;
/// Above every key: there is no such word.
pub(crate) const NO_KEY: Key = Key::MAX;
/// The most that one position adds to a key's cost, so that eight of them fit.
pub(crate) const KEY_LLR_LIMIT: i16 = 255;
pub(crate) const NUMBER_MASK: Key = (1 << FRACTION_BITS) - 1;

/// A one in each byte. A byte times this is that byte four times.
pub(super) const EACH_BYTE: u32 = 0x0101_0101;

/// One of a leaf's two steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Preview = 0,
    Finish = 1,
}

/// Up to four rows, one a byte from the lowest, with zeros above them; and the number of words that
/// they span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) rows: u32,
    pub(crate) words: u8,
}

#[apply(inlined)]
impl Span {
    /// Every word, by number.
    pub(crate) fn all_words(self) -> [u8; 16] {
        let [a, b, c, d] = self.rows.to_le_bytes().map(u32::from);
        // Row a is in the odd words, and row b in words 2 and 3 of each four.
        let four = ((a * (1 << 8 | 1 << 24)) ^ (b * (1 << 16 | 1 << 24))).to_le();
        let (c, d) = (c * EACH_BYTE, d * EACH_BYTE);
        bytemuck::must_cast([four, four ^ c, four ^ d, four ^ c ^ d])
    }

    /// The rows as the first half of the leaf sees them, in each byte's high nibble.
    pub(super) fn folded(self) -> Self {
        Self {
            rows: (self.rows ^ self.rows << 4) & 0xF0F0_F0F0,
            ..self
        }
    }
}

/// The sum of the rows of a [`Span`] that the low four bits of `number` select.
#[inline(always)]
pub(crate) fn row_sum(rows: u32, number: usize) -> u8 {
    const SELECTORS: [u32; 16] = {
        let (mut table, mut number) = ([0; 16], 0);
        while number < 16 {
            table[number] = selector(number as u32);
            number += 1;
        }
        table
    };
    let selected = rows
        & match SMALL_CORE {
            true => selector(number as u32 % 16),
            false => SELECTORS[number % 16],
        };
    let pairs = selected ^ selected >> 16;
    (pairs ^ pairs >> 8) as u8
}

/// Byte j is 0xFF where bit j of `number` is set.
const fn selector(number: u32) -> u32 {
    // Four copies, each seven bits above the last, put bit j at the foot of byte j.
    const SPREAD: u32 = 1 | 1 << 7 | 1 << 14 | 1 << 21;
    ((number * SPREAD) & EACH_BYTE) * 0xFF
}
