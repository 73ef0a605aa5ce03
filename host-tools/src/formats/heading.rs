//! Tells a title or a row of column names from a damaged frame, which must not be skipped.

use super::cells;
use crate::error::{Error, Result};
use crate::system::inert::excerpt;

/// What statistics packages write for a value that they lack.
const MISSING: [&str; 4] = ["na", "n/a", "null", "none"];

/// A heading is mostly words, or numbers its `width` columns. Fails for one whose numbers show
/// that the columns have been reordered.
pub fn is_heading(line: &str, width: usize) -> Result<bool> {
    let cells = &cells::split(line, width).collect::<Vec<_>>();
    // As pandas heads an index and one column.
    if width > 1 && has_row_labels(line) && cells[..] == ["0"] {
        return Ok(true);
    }
    let data = cells.iter().filter(|cell| is_data(cell)).count();
    let has_word = cells.iter().any(|cell| is_word(cell));
    if has_word && (2 * data <= cells.len() || 2 * data < width) {
        return check_order(cells).map(|()| true);
    }
    let counts_from = |first: usize| {
        cells
            .iter()
            .zip(first..)
            .all(|(cell, i)| *cell == i.to_string())
    };
    // Up to two columns, such a row could be a message.
    Ok(cells.len() == width && width > 2 && (counts_from(0) || counts_from(1)))
}

/// pandas and R put a label before each row, under an empty first heading.
pub fn has_row_labels(heading: &str) -> bool {
    heading
        .trim_start_matches("\"\"")
        .starts_with([',', ';', '\t'])
}

/// The index, if a first line of data holds 0 or 1 and then a single value.
pub fn first_index(line: &str, heading: Option<&str>) -> Option<usize> {
    let (index, rest) = cells::after_index(line).filter(|&(index, _)| index < 2)?;
    let [value] = cells::split(rest, 0).collect::<Vec<_>>()[..] else {
        return None;
    };
    let is_bit_string = value.len() > 1 && value.bytes().all(|digit| b"01".contains(&digit));
    // Alone, `0,5` is a decimal comma.
    let is_pair =
        cells::number(line.trim()).is_none() || heading.is_some_and(|text| text.contains(','));
    (cells::number(value).is_some() && !is_bit_string && is_pair).then_some(index)
}

fn is_data(cell: &str) -> bool {
    let digits = cell.bytes().filter(u8::is_ascii_digit).count();
    cell.len() >= 8 && 4 * digits >= 3 * cell.len()
        || cells::number(cell).is_some()
        || MISSING
            .iter()
            .any(|missing| cell.eq_ignore_ascii_case(missing))
}

fn is_word(cell: &str) -> bool {
    let first = cell.chars().find(|c| !"(<*=-_".contains(*c));
    !is_data(cell) && first.is_some_and(char::is_alphabetic)
}

/// Sorting columns by name puts `llr10` before `llr2`.
fn check_order(names: &[&str]) -> Result<()> {
    fn numbered(name: &str) -> Option<(&str, u32)> {
        let (stem, digits) =
            name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        Some((stem, digits.parse().ok()?))
    }
    let Some(columns) = names
        .iter()
        .map(|name| numbered(name))
        .collect::<Option<Vec<_>>>()
    else {
        return Ok(());
    };
    match columns
        .windows(2)
        .position(|pair| pair[0].0 == pair[1].0 && pair[0].1 > pair[1].1)
    {
        None => Ok(()),
        Some(at) => Err(Error::input(format!(
            "column {} comes before {}; put the columns in order, or remove this heading",
            excerpt(names[at]),
            excerpt(names[at + 1])
        ))),
    }
}
