//! Arrays as programs print them, where brackets or braces mark the rows whatever the line breaks.

use super::cells::{self, is_value};
use crate::error::{Error, Result};
use crate::system::inert::excerpt;

const OPENING: [char; 2] = ['[', '{'];
const BRACKETS: [char; 4] = ['[', '{', ']', '}'];

pub enum Piece<'a> {
    /// Text that holds values.
    Values(&'a str),
    /// The end of a row, and whether the row may be a whole file's values in one run.
    End { is_outermost: bool },
}

#[derive(Default)]
pub struct Brackets {
    depth: usize,
    /// The last bracket opened a row.
    in_row: bool,
    /// The variable that the values belong to.
    name: Option<String>,
}

impl Brackets {
    fn is_open(&self) -> bool {
        self.depth > 0
    }

    /// Whether a line before the data is a title such as `shape = [8, 128]`, and no array.
    pub fn is_title(&self, line: &str, width: usize) -> bool {
        let count = |marks: [char; 2]| line.matches(marks).count();
        let cells = line.split(BRACKETS).flat_map(|text| cells::split(text, 0));
        !self.is_open()
            && line.starts_with(char::is_alphabetic)
            && count(OPENING) == count([']', '}'])
            && !line.contains("0x")
            && 2 * cells.filter(|cell| is_value(cell)).count() < width
    }

    /// Refuses a second variable, whose values would be joined to the first's.
    pub fn name(&mut self, name: &str) -> Result<()> {
        match self.name.get_or_insert_with(|| name.to_owned()) {
            first if first == name => Ok(()),
            first => Err(Error::input(format!(
                "the file holds two variables, {} and {}; save only the one to read",
                excerpt(first),
                excerpt(name)
            ))),
        }
    }

    /// Notes the name in what comes before a bracket: `x =`, `float x[8][128] =` or `"x":`.
    fn declare(&mut self, before: &str) -> Result<()> {
        let assigned = before
            .rsplit_once('=')
            .filter(|(_, call)| !call.contains(')'));
        let declaration = assigned
            .map(|(left, _)| left)
            .or(before.trim_end().strip_suffix("\":"));
        let words = declaration
            .and_then(|text| text.split('[').next())
            .unwrap_or_default();
        match words.trim_end().rsplit([' ', '"']).next() {
            None | Some("") => Ok(()),
            Some(name) => self.name(name),
        }
    }

    /// The pieces of a line; none if it is no part of an array.
    pub fn split<'a>(&mut self, mut line: &'a str) -> Result<Option<Vec<Piece<'a>>>> {
        if !self.is_open() {
            let Some(start) = array_start(line) else {
                return Ok(None);
            };
            self.declare(&line[..start])?;
            line = &line[start..];
        }
        let mut pieces = Vec::new();
        for part in line.split_inclusive(BRACKETS) {
            let text = part.trim_end_matches(BRACKETS);
            let (opens, is_last) = (part.ends_with(OPENING), text == part);
            if self.in_row && !opens {
                pieces.push(Piece::Values(text));
                // MATLAB ends a row with a semicolon.
                if !is_last || text.trim_end().ends_with(';') {
                    let is_outermost = self.depth == 1;
                    pieces.push(Piece::End { is_outermost });
                }
            } else if let Some(stray) = cells::split(text, 0).find(|cell| is_value(cell)) {
                return Err(Error::input(format!(
                    "{} is outside the brackets of a row",
                    excerpt(stray)
                )));
            }
            if opens {
                self.declare(text)?;
            }
            if !is_last {
                self.in_row = opens;
                self.depth = self.depth.saturating_add_signed(if opens { 1 } else { -1 });
            }
        }
        Ok(Some(pieces))
    }
}

/// An array starts its line or follows an assignment or a call, and opens with a value.
fn array_start(line: &str) -> Option<usize> {
    // Only the first two brackets are tried, which keeps a line's work linear.
    let mut starts = line
        .match_indices(OPENING)
        .map(|(at, _)| at)
        .filter(|&at| {
            let before = line[..at].trim_end();
            before.is_empty() || before.ends_with(['=', '(', ':'])
        })
        .take(2);
    starts.find(|&start| {
        let inside = line[start..]
            .split(BRACKETS)
            .flat_map(|text| cells::split(text, 0));
        inside
            .take(1)
            .all(|cell| is_value(cell) || cell.ends_with('('))
    })
}
