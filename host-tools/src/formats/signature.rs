//! Raw formats would accept any file, so one that is plainly something else is told by its start.

use super::{bits, cells};
use crate::system::unicode;

/// What a file is, if it is of a kind that is never read.
pub fn foreign(start: &[u8]) -> Option<&'static str> {
    let kind = match start {
        [b'P', b'K', 3, 4, ..] => "a zip archive, such as .npz or .xlsx; save it as .npy or CSV",
        [b'M', b'A', b'T', b'L', b'A', b'B', b' ', ..] => {
            "a MATLAB .mat file; save it with writematrix"
        }
        [0x89, b'H', b'D', b'F', ..] => "an HDF5 file; save the array as .npy or CSV",
        [b'R', b'I', b'F', b'F', ..] => "a WAV file; save its samples raw",
        [0x1f, 0x8b, 8, 0..32, ..] => "compressed; pipe it through gunzip",
        [0xfd, b'7', b'z', b'X', ..] => "compressed; pipe it through unxz",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "compressed; pipe it through unzstd",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => "compressed; pipe it through bunzip2",
        _ => return None,
    };
    // A title may start with the same letters.
    let is_title = start[0].is_ascii() && !start.iter().any(|byte| (0..9).contains(byte));
    (!is_title).then_some(kind)
}

/// Raw values can be printable bytes by chance, but not mostly numbers.
pub fn is_text(start: &[u8]) -> bool {
    let text = unicode::to_string(start).unwrap_or_default();
    let cells = text
        .lines()
        .flat_map(|line| cells::split(cells::without_comment(line), 0));
    let numbers = cells.filter(|cell| cells::is_value(cell));
    let (count, bytes) = numbers.fold((0, 0), |(count, bytes), cell| {
        (count + 1, bytes + cell.len() + 1)
    });
    let is_printable = text.chars().all(|c| !c.is_control() || c.is_whitespace());
    is_printable && (count >= 8 || bytes > 16 * count) && 2 * bytes > text.len()
}

/// Whether text has strings of bits or hex, where samples would be numbers.
pub fn is_bits(start: &[u8]) -> bool {
    let text = unicode::to_string(start).unwrap_or_default();
    let is_packed = |cell: &str| {
        cells::after_hex_prefix(cell).is_some() || cell.len() >= 8 && bits::is_binary(cell)
    };
    // A title may hold such a word, but does not start with one.
    text.lines().any(|line| {
        let line = cells::without_comment(line).trim_start_matches(['{', ' ']);
        cells::split(line, 0).next().is_some_and(is_packed)
    })
}
