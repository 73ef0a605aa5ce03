//! Frames in a text file: one a line or one value a line, under any headings.

use std::io::Read;

use super::lines::Lines;
use super::{Warn, cells};
use crate::error::{Error, Result};
use crate::inert::excerpt;

const MAX_HEADINGS: usize = 20;

/// What the cells of a table hold.
pub trait Values {
    type Value;
    /// The plural, for messages.
    const NOUN: &str;

    /// Appends the values of one line's cells.
    fn parse<'c>(
        &mut self,
        cells: impl Iterator<Item = &'c str> + Clone,
        values: &mut Vec<Self::Value>,
    ) -> Result<()>;

    /// Whether a cell is data even though it starts with a letter.
    fn claims(&self, _cell: &str) -> bool {
        false
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    FrameALine,
    ValueALine,
}

pub struct Table<'a, V> {
    lines: Lines<'a>,
    values: V,
    width: usize,
    /// Set by the first line of data, so that a damaged line cannot pass as the other layout.
    layout: Option<Layout>,
    headings: Vec<String>,
    /// pandas and R put a label before each row, under an empty first heading.
    has_row_labels: bool,
    warn: Warn<'a>,
}

impl<'a, V: Values> Table<'a, V> {
    pub fn new(source: impl Read + 'a, values: V, width: usize, warn: Warn<'a>) -> Result<Self> {
        Ok(Self {
            lines: Lines::new(source)?,
            values,
            width,
            layout: None,
            headings: Vec::new(),
            has_row_labels: false,
            warn,
        })
    }

    /// Replaces `frame` with the next `width` values; false at the end.
    pub fn read(&mut self, frame: &mut Vec<V::Value>) -> Result<bool> {
        frame.clear();
        while frame.len() < self.width {
            if !self.lines.advance()? {
                return self.check_end(frame.len()).map(|()| false);
            }
            let line = self.lines.number();
            self.take_line(frame)
                .map_err(|error| error.context(format_args!("line {line}")))?;
        }
        Ok(true)
    }

    fn take_line(&mut self, frame: &mut Vec<V::Value>) -> Result<()> {
        let line = cells::without_comment(self.lines.text());
        let mut cells = cells::split(line, self.width);
        // Joined files repeat their headings.
        if cells.clone().next().is_none() || self.headings.iter().any(|seen| seen == line) {
            return Ok(());
        }
        if self.layout.is_none() && self.headings.len() < MAX_HEADINGS && self.is_heading(line) {
            let number = self.lines.number();
            (self.warn)(format!(
                "line {number} is skipped as a heading: {}",
                excerpt(line)
            ));
            self.has_row_labels = line
                .trim_start_matches("\"\"")
                .starts_with([',', ';', '\t']);
            self.headings.push(line.to_owned());
            return Ok(());
        }
        if self.has_row_labels && !line.starts_with([',', ';', '\t']) {
            cells.next();
        }

        let before = frame.len();
        self.values.parse(cells, frame)?;
        let found = frame.len() - before;
        let guess = if found == 1 {
            Layout::ValueALine
        } else {
            Layout::FrameALine
        };
        match *self.layout.get_or_insert(guess) {
            Layout::FrameALine if found != self.width => Err(self.wrong_width(found, line)),
            Layout::ValueALine if found != 1 => Err(Error::input(format!(
                "found {found} {}, but the lines before hold one each",
                V::NOUN
            ))),
            _ => Ok(()),
        }
    }

    /// A heading is mostly words, or numbers its columns. A frame with a typing error is neither.
    fn is_heading(&self, line: &str) -> bool {
        let cells: Vec<_> = cells::split(line, self.width).collect();
        let is_data = |cell: &str| {
            let digits = cell.bytes().filter(u8::is_ascii_digit).count();
            let mostly_digits = cell.len() >= 8 && 4 * digits >= 3 * cell.len();
            mostly_digits || cells::number(cell).is_some() || self.values.claims(cell)
        };
        let is_word = |cell: &str| {
            let first = cell.chars().find(|c| !"(<*=-_".contains(*c));
            !is_data(cell) && first.is_some_and(char::is_alphabetic)
        };
        let data = cells.iter().filter(|cell| is_data(cell)).count();
        let has_word = cells.iter().any(|cell| is_word(cell));
        let counts_from = |first: usize| {
            let in_order = cells
                .iter()
                .zip(first..)
                .all(|(cell, i)| *cell == i.to_string());
            cells.len() == self.width && self.width > 2 && in_order
        };
        has_word && (2 * data <= cells.len() || 2 * data < self.width)
            || counts_from(0)
            || counts_from(1)
    }

    fn wrong_width(&self, found: usize, line: &str) -> Error {
        let width = self.width;
        let hint = if found < width && [",,", ";;", "\t\t"].iter().any(|gap| line.contains(gap)) {
            "; is a cell empty?"
        } else if found == width + 1 {
            "; is one column an index or a time?"
        } else if found.is_multiple_of(width) {
            "; is it the right code, with one frame a line?"
        } else {
            ""
        };
        Error::input(format!(
            "found {found} {}, but the code needs {width}{hint}",
            V::NOUN
        ))
    }

    fn check_end(&self, left_over: usize) -> Result<()> {
        let line = self.lines.number();
        if left_over > 0 {
            Err(Error::input(format!(
                "line {line}: the input is truncated: its last frame has {left_over} of {} {}",
                self.width,
                V::NOUN
            )))
        } else if let (None, Some(first)) = (self.layout, self.headings.first()) {
            Err(Error::input(format!(
                "found no {} up to line {line}, only text such as {}",
                V::NOUN,
                excerpt(first)
            )))
        } else {
            Ok(())
        }
    }
}
