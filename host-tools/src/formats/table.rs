//! Frames in a text file: one a line or one value a line, under any headings.

use std::io::Read;

use super::lines::Lines;
use super::{Warn, cells, heading};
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

    /// Whether a cell is data whatever else its line holds, even if it starts with a letter.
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
        let may_be_heading = self.layout.is_none()
            && self.headings.len() < MAX_HEADINGS
            && !cells.clone().any(|cell| self.values.claims(cell));
        if may_be_heading && heading::is_heading(&cells.clone().collect::<Vec<_>>(), self.width)? {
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

    fn wrong_width(&self, found: usize, line: &str) -> Error {
        let width = self.width;
        let has_gap = |mark| line.split(mark).any(str::is_empty);
        let hint = if found < width && [',', ';', '\t'].into_iter().any(has_gap) {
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
                "line {line}: the input is truncated: its last frame has {left_over} of {} {}; \
                 a value missing earlier would have shifted every frame after it",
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
