//! The command's checks, on so few of a call's frames that a large call does not notice them.

use std::ops::Range;

use pac_fec::{Error, Received, Report};
use pac_fec_tools::bindings::{Asked, Bars, Checks, Choice, Setup, Spelling};

use crate::frames::Frames;
use crate::request::Request;
use crate::span;

const MOST_JUDGED: usize = 64;

/// Frames that are spread over a call, each with its report unless it was given up on.
pub struct Sample {
    stride: usize,
    next: usize,
    frames: Vec<(usize, Option<Report>)>,
}

impl Sample {
    /// Of the first `count` frames.
    pub fn of(count: usize) -> Self {
        Self {
            // Odd, so that it sees both of two sources that take turns.
            stride: count.div_ceil(MOST_JUDGED) | 1,
            next: if count == 0 { usize::MAX } else { 0 },
            frames: Vec::new(),
        }
    }

    /// Takes the outcomes of each group in turn.
    pub fn note(&mut self, group: &Range<usize>, outcomes: &[Result<Report, Error>]) {
        while self.next < group.end {
            (self.frames).push((self.next, outcomes[self.next - group.start].ok()));
            self.next += self.stride;
        }
    }

    pub fn judge(
        self,
        frames: &mut Frames,
        bars: &Bars,
        payloads: &[u8],
        choice: Choice,
        request: &Request,
    ) -> Result<Vec<String>, Error> {
        let (code, reading) = (frames.code, frames.reading);
        let is_combined = reading.copies > 1;
        let setup = Setup {
            spelling: Spelling::Python,
            reading: reading.shared(),
            auto_scale: reading.scale.is_none(),
            auto_offset: reading.offset || is_combined,
            either_polarity: request.either_polarity,
            expects_noise: request.min_evidence > 0,
            searches: choice.budget().is_some(),
            expects_nan: reading.masked,
        };
        let mut checks = Checks::new(code, setup).keeping(bars);
        for (index, report) in self.frames {
            let frame = index..index + 1;
            let decoded =
                report.map(|report| (&payloads[span(&frame, code.payload_bytes())], report));
            let llrs = match (frames.unpacked(index), decoded) {
                (Some(llrs), _) => llrs,
                (None, Some((payload, report))) if is_combined => {
                    source_of(frames, index, payload, report)?
                }
                (None, _) => frames.llrs(frame.clone())?.to_vec(),
            };
            if reading.hard || is_combined {
                let values: Vec<f32> = llrs.iter().copied().map(f32::from).collect();
                checks.add(&values, &llrs, decoded)?;
            } else {
                checks.add(frames.read(frame, 1.0), &llrs, decoded)?;
            }
        }
        Ok(checks.finish())
    }
}

/// Of the copies and their sum, the LLRs with the most evidence: a payload may come from either.
fn source_of(
    frames: &mut Frames,
    index: usize,
    payload: &[u8],
    report: Report,
) -> Result<Vec<i8>, Error> {
    let (code, rows) = (frames.code, frames.rows(index..index + 1));
    let mut best = (0, Vec::new());
    for rows in rows.clone().map(|row| row..row + 1).chain([rows]) {
        let llrs = frames.llrs_of_rows(rows.clone(), rows.len())?;
        let asked = Asked {
            min_evidence: 0,
            either_polarity: report.inverted(),
        };
        let evidence = code.evidence(asked.of(Received::soft(llrs)), payload)?;
        if evidence >= best.0 {
            best = (evidence, llrs.to_vec());
        }
    }
    Ok(best.1)
}
