//! Splits one line into cells, whichever program wrote it.

pub use crate::code::spelling::after_hex_prefix;

/// What a spreadsheet writes for a failed formula. These start with `#` but are no comments.
const FORMULA_ERRORS: [&str; 7] = [
    "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!",
];

/// The line without its comment. `#`, `%` and `//` start one where a cell could start.
pub fn without_comment(line: &str) -> &str {
    for (at, _) in line.match_indices(['#', '%', '/']) {
        let (before, rest) = line.split_at(at);
        let starts_cell = before.is_empty() || before.ends_with([' ', '\t', ',', ';', '"']);
        let is_mark = !rest.starts_with('/') || rest.starts_with("//");
        if starts_cell && is_mark && !FORMULA_ERRORS.iter().any(|error| rest.starts_with(error)) {
            return before;
        }
    }
    line
}

/// The cells that are not empty. A comma that is left inside one is a decimal comma.
///
/// `width` is the number of values in a frame: it decides whether `1,0` is one value or two.
pub fn split(line: &str, width: usize) -> impl Iterator<Item = &str> + Clone {
    let line = line.trim_matches(|c| is_padding(c) || c == ',');
    let commas_separate = commas_separate(line, width);
    let mut quoted = false;
    let is_separator = move |c| {
        quoted ^= c == '"';
        is_padding(c) || c == ',' && commas_separate && !quoted
    };
    line.split(is_separator)
        .map(unquote)
        .filter(|cell| !cell.is_empty())
}

fn is_padding(c: char) -> bool {
    matches!(c, ' ' | '\t' | ';' | '|' | '[' | ']' | '\u{c}')
}

/// Decimal commas stand between digits, and at most once between two other separators.
fn commas_separate(line: &str, width: usize) -> bool {
    let has_decimal_comma_at_most = |piece: &str| match piece.split_once(',') {
        None => true,
        Some((whole, fraction)) => {
            whole.ends_with(|c: char| c.is_ascii_digit())
                && fraction.starts_with(|c: char| c.is_ascii_digit())
                && !fraction.contains(',')
        }
    };
    let is_pair = width == 2 && !line.contains(is_padding);
    is_pair || !line.split(is_padding).all(has_decimal_comma_at_most)
}

/// Spreadsheets keep leading zeros with `"01"`, `="01"` or `'01`, and a Python list shows
/// `np.float64(0.5)`.
fn unquote(cell: &str) -> &str {
    let cell = cell.strip_prefix("=\"").unwrap_or(cell);
    let call = cell
        .strip_prefix("np.")
        .and_then(|call| call.strip_suffix(')')?.split_once('('));
    call.map_or(cell, |(_, value)| value)
        .trim_matches(['"', '\''])
}

/// A number with a decimal point or a decimal comma, or a float as C writes it.
pub fn number(cell: &str) -> Option<f64> {
    let as_in_c = || {
        cell.strip_suffix('f')
            .filter(|rest| rest.contains('.'))?
            .parse()
            .ok()
    };
    cell.parse()
        .ok()
        .or_else(|| cell.replacen(',', ".", 1).parse().ok())
        .or_else(as_in_c)
}

pub fn is_value(cell: &str) -> bool {
    number(cell).is_some() || after_hex_prefix(cell).is_some()
}

/// The whole number that starts a line, and the rest of the line.
pub fn after_index(line: &str) -> Option<(usize, &str)> {
    let (index, rest) = line.trim().split_once([',', ';', '\t', ' '])?;
    Some((unquote(index).parse().ok()?, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(line: &str) -> Vec<&str> {
        split(without_comment(line), 8).collect()
    }

    #[test]
    fn a_comma_separates_unless_it_can_only_be_decimal() {
        assert_eq!(cells("1,5,2"), ["1", "5", "2"]);
        assert_eq!(cells("1, 5"), ["1", "5"]);
        assert_eq!(cells("1,5;-2,25;3;;"), ["1,5", "-2,25", "3"]);
        assert_eq!(cells("1,5\t2,5"), ["1,5", "2,5"]);
        assert_eq!(cells("\"1,5\",\"2,5\",3"), ["1,5", "2,5", "3"]);
        assert_eq!(cells("1,5"), ["1,5"]);
        assert_eq!(split("1,0", 2).count(), 2);
    }

    #[test]
    fn comments_and_brackets_go_but_a_failed_formula_stays() {
        assert_eq!(cells("[1, 2, 3]; % frame 4"), ["1", "2", "3"]);
        assert_eq!(cells("#N/A,2 # note"), ["#N/A", "2"]);
        assert_eq!(cells("50% 1.#INF 1/2"), ["50%", "1.#INF", "1/2"]);
    }
}
