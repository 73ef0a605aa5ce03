//! Frames in a text file: one a line, one value a line, or rows in brackets, under any headings.

use std::io::Read;

use super::lines::{self, Lines};
use super::rows::{Brackets, Piece};
use super::{cells, heading};
use crate::error::{Error, Result, Warn};
use crate::system::inert::excerpt;

const MAX_HEADINGS: usize = 20;
/// The most values that wait for the end of the file.
const MAX_HELD: usize = 1 << 24;
/// A stream has no frames, and its headings are told from data as those of so short a frame are.
const STREAM_WIDTH: usize = 8;

/// What the cells of a table hold.
pub trait Values {
    type Value: Copy;
    /// The plural, for messages.
    const NOUN: &str;

    /// Appends the values of some of a row's cells.
    fn parse<'c>(
        &mut self,
        cells: impl Iterator<Item = &'c str> + Clone,
        values: &mut Vec<Self::Value>,
    ) -> Result<()>;

    /// Appends those that needed the whole row.
    fn end_row(&mut self, _values: &mut Vec<Self::Value>) -> Result<()> {
        Ok(())
    }

    /// Whether a cell is data whatever else its line holds, even if it starts with a letter.
    fn claims(&self, _cell: &str) -> bool {
        false
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    FrameARow,
    ValueARow,
    /// Each value follows its index, and they count from this.
    Indexed(usize),
}

pub struct Table<'a, V: Values> {
    lines: Lines<'a>,
    brackets: Brackets,
    rows: Rows<'a, V>,
    /// The values of `rows` that have been delivered.
    taken: usize,
    is_stored: bool,
}

struct Rows<'a, V: Values> {
    parser: V,
    width: usize,
    /// Rows may have any length.
    is_stream: bool,
    values: Vec<V::Value>,
    /// The rows that have ended, and the values so far of the next.
    count: usize,
    in_row: usize,
    /// Set by the first row, so that a damaged one cannot pass as another layout.
    layout: Option<Layout>,
    /// With their line numbers.
    headings: Vec<(u64, String)>,
    /// pandas heads a lone column with `0`, which only the number of values tells from a value.
    starts_with_zero: bool,
    warn: Warn<'a>,
}

impl<'a, V: Values> Table<'a, V> {
    /// Reads frames of `width`, or a stream. If the input `is_stored`, it may read to the end before
    /// it gives a frame, where only that settles the layout.
    pub fn new(
        source: impl Read + 'a,
        parser: V,
        width: Option<usize>,
        is_stored: bool,
        warn: Warn<'a>,
    ) -> Result<Self> {
        Ok(Self {
            lines: Lines::new(source)?.in_pieces(width.is_none()),
            brackets: Brackets::default(),
            rows: Rows {
                parser,
                width: width.unwrap_or(STREAM_WIDTH),
                is_stream: width.is_none(),
                values: Vec::new(),
                count: 0,
                in_row: 0,
                layout: None,
                headings: Vec::new(),
                starts_with_zero: false,
                warn,
            },
            taken: 0,
            is_stored,
        })
    }

    /// Replaces `frame` with the next `width` values, or a stream's next line; false at the end.
    pub fn read(&mut self, frame: &mut Vec<V::Value>) -> Result<bool> {
        if self.rows.is_stream {
            let found = self.fill(1)?;
            frame.clear();
            frame.append(&mut self.rows.values);
            return Ok(found);
        }
        let width = self.rows.width;
        if self.rows.values.len() < self.taken + width {
            self.rows.values.drain(..std::mem::take(&mut self.taken));
            if !self.fill(width)? {
                return Ok(false);
            }
        }
        frame.clear();
        frame.extend(&self.rows.values[self.taken..][..width]);
        self.taken += width;
        Ok(true)
    }

    /// Reads until there are `width` values.
    fn fill(&mut self, width: usize) -> Result<bool> {
        let is_in_doubt = |table: &Self| table.is_stored && table.rows.starts_with_zero;
        while self.rows.values.len() < if is_in_doubt(self) { MAX_HELD } else { width } {
            let is_end = !self.lines.advance()?;
            let line = self.lines.number();
            let at_line = |error: Error| error.context(format_args!("line {line}"));
            if !is_end {
                self.take_line().map_err(at_line)?;
                continue;
            }
            if is_in_doubt(self) && self.rows.values.len() % width == 1 {
                (self.rows.warn)("the first `0` is skipped as a heading".to_owned());
                self.rows.values.remove(0);
            }
            if self.rows.values.len() < width {
                return self.rows.check_end(line).map(|()| false);
            }
            break;
        }
        self.rows.starts_with_zero &= !std::mem::take(&mut self.is_stored);
        Ok(true)
    }

    fn take_line(&mut self) -> Result<()> {
        let (text, rows) = (self.lines.text(), &mut self.rows);
        // Octave names each variable in a comment.
        if let Some(name) = text.strip_prefix("# name: ") {
            self.brackets.name(name.trim())?;
        }
        let (line, is_first) = (cells::without_comment(text), rows.layout.is_none());
        let is_title =
            is_first && self.brackets.is_title(line, rows.width) || rows.is_repeated_heading(line);
        let pieces = if is_title {
            None
        } else {
            self.brackets.split(line)?
        };
        let taken = match pieces {
            None => rows.take_line(line, self.lines.number()),
            Some(pieces) => pieces.into_iter().try_for_each(|piece| match piece {
                Piece::Values(text) => rows.add(cells::split(text, rows.width)),
                Piece::End { is_outermost } => rows.end("", is_outermost),
            }),
        };
        taken.map_err(|fault| match is_first && lines::is_garbled(line) {
            true => lines::binary_data(),
            false => fault,
        })
    }
}

impl<V: Values> Rows<'_, V> {
    fn take_line(&mut self, line: &str, number: u64) -> Result<()> {
        let mut cells = cells::split(line, self.width);
        if cells.clone().next().is_none() || self.is_repeated_heading(line) {
            return Ok(());
        }
        // NumPy and pandas end a printed array with its type.
        if self.layout.is_some() && line.contains("dtype") && !cells.clone().any(cells::is_value) {
            return Ok(());
        }
        if self.layout.is_none() {
            let may_be_heading = self.headings.len() < MAX_HEADINGS
                && !lines::has_controls(line)
                && !cells.clone().any(|cell| self.parser.claims(cell));
            if may_be_heading && heading::is_heading(line, self.width)? {
                self.headings.push((number, line.to_owned()));
                return Ok(());
            }
            self.starts_with_zero =
                line.trim() == "0" && self.headings.is_empty() && self.width > 1 && !self.is_stream;
            let heading = self.headings.last().map(|(_, heading)| heading.as_str());
            if let Some(first) = heading::first_index(line, heading).filter(|_| self.width > 2) {
                self.start(Layout::Indexed(first));
            }
        }
        if let Some(Layout::Indexed(first)) = self.layout {
            // The count may start again with each frame.
            let [running, own] = [self.count, self.count % self.width].map(|count| first + count);
            let value =
                cells::after_index(line).filter(|(index, _)| [running, own].contains(index));
            let (_, value) = value.ok_or_else(|| {
                Error::input(format!(
                    "expected the index {running} and a value, not {}",
                    excerpt(line)
                ))
            })?;
            cells = cells::split(value, self.width);
        } else if self
            .headings
            .last()
            .is_some_and(|(_, last)| heading::has_row_labels(last))
            && !line.starts_with([',', ';', '\t'])
        {
            cells.next();
        }
        self.add(cells)?;
        self.end(line, false)
    }

    /// Joined files repeat their headings.
    fn is_repeated_heading(&self, line: &str) -> bool {
        self.headings.iter().any(|(_, seen)| seen == line)
    }

    /// Only now is it sure that the headings were such, and not binary data.
    fn start(&mut self, layout: Layout) {
        self.layout = Some(layout);
        for (number, heading) in &self.headings {
            (self.warn)(format!(
                "line {number} is skipped as a heading: {}",
                excerpt(heading)
            ));
        }
    }

    fn add<'c>(&mut self, cells: impl Iterator<Item = &'c str> + Clone) -> Result<()> {
        let before = self.values.len();
        self.parser.parse(cells, &mut self.values)?;
        // A row in brackets may be all of a stream, so its hex cannot wait for the end.
        if self.is_stream {
            self.parser.end_row(&mut self.values)?;
        }
        self.in_row += self.values.len() - before;
        Ok(())
    }

    /// With `may_be_run`, a first row may hold many frames.
    fn end(&mut self, line: &str, may_be_run: bool) -> Result<()> {
        let before = self.values.len();
        self.parser.end_row(&mut self.values)?;
        let found = std::mem::take(&mut self.in_row) + self.values.len() - before;
        if found == 0 && line.is_empty() {
            return Ok(());
        }
        if self.layout.is_none() {
            self.start(if found == 1 {
                Layout::ValueARow
            } else {
                Layout::FrameARow
            });
        }
        if self.is_stream && self.count == 0 && found == 2 {
            (self.warn)("the first row has two values, and both are read as samples".to_owned());
        }
        let is_run = may_be_run && self.count == 0 && found.is_multiple_of(self.width);
        self.count += 1;
        match self.layout {
            _ if self.is_stream => Ok(()),
            Some(Layout::FrameARow) if found == self.width || is_run => Ok(()),
            Some(Layout::FrameARow) => Err(self.wrong_width(found, line)),
            _ if found == 1 => Ok(()),
            _ => Err(Error::input(format!(
                "found {found} {}, but the lines before hold one each",
                V::NOUN
            ))),
        }
    }

    fn wrong_width(&self, found: usize, line: &str) -> Error {
        let width = self.width;
        let has_gap = |mark| !line.is_empty() && line.split(mark).any(str::is_empty);
        let hint = if found < width && [',', ';', '\t'].into_iter().any(has_gap) {
            "; is a cell empty?"
        } else if found == width + 1 {
            "; is one column an index or a time?"
        } else if found.is_multiple_of(width) {
            "; is it the right code, with one frame a line?"
        } else if self.count == 1 {
            "; if each column is a frame, save the transpose"
        } else {
            ""
        };
        Error::input(format!(
            "found {found} {}, but the code needs {width}{hint}",
            V::NOUN
        ))
    }

    fn check_end(&mut self, line: u64) -> Result<()> {
        let at_line = |error: Error| error.context(format_args!("line {line}"));
        // A stream may end with its brackets open, but not inside a frame of hex.
        self.parser.end_row(&mut self.values).map_err(at_line)?;
        let (left_over, noun) = (self.values.len(), V::NOUN);
        if left_over == 1 && self.starts_with_zero {
            Err(at_line(Error::input(
                "one value is left over, so the first `0` was a heading and every frame was \
                 shifted; remove it, or name the file in place of a pipe",
            )))
        } else if left_over > 0 {
            Err(at_line(Error::input(format!(
                "the input is truncated: its last frame has {left_over} of {} {noun}; \
                 a value missing earlier would have shifted every frame after it",
                self.width
            ))))
        } else if self.layout.is_some() || self.headings.is_empty() {
            Ok(())
        } else if self
            .headings
            .iter()
            .any(|(_, text)| lines::is_garbled(text))
        {
            Err(lines::binary_data())
        } else {
            Err(Error::input(format!(
                "found no {noun} up to line {line}, only text such as {}",
                excerpt(&self.headings[0].1)
            )))
        }
    }
}
