//! Runs the decoder that was asked for over many frames.

use std::ops::Range;

use numpy::PyReadwriteArray1 as Output;
use pac_fec::{Batch, Budget, Error, Received, Report, batch_storage_bytes};
use pac_fec_tools::bindings::{Asked, Choice, Decoder};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::checks::Sample;
use crate::code::Code;
use crate::frames::Frames;
use crate::request::Request;
use crate::status::Status;
use crate::{patiently, refusal, span};

/// As many as the widest vector has lanes.
pub const GROUP: usize = 32;

type Outcome = Result<Report, Error>;
/// Status, visits, metric and polarity.
type Row = [u32; 4];

#[derive(FromPyObject)]
pub struct Results<'py>(Output<'py, u8>, Output<'py, u32>);

/// An error that is no frame's own ends the call.
fn row(outcome: Outcome) -> Result<Row, Error> {
    match outcome {
        Ok(report) => Ok([
            Status::OK.0.cast_unsigned(),
            report.visits(),
            report.metric(),
            report.inverted().into(),
        ]),
        Err(error) => {
            let visits = error.visits().ok_or(error)?;
            Ok([Status::from(error).0.cast_unsigned(), visits, 0, 0])
        }
    }
}

/// Whether a group of hard frames ends soon enough for Ctrl-C.
fn is_brief(choice: Choice) -> bool {
    /// About as long as the default budget of visits.
    const BRIEF_WORK: u32 = 100_000_000;
    const BRIEF_LIST: usize = 1024;
    let fits = |budget: Budget| match budget.is_work() {
        true => budget.get() <= BRIEF_WORK,
        false => budget.get() <= Budget::DEFAULT.get(),
    };
    choice.is_integer()
        && choice.budget().is_none_or(fits)
        && choice.list_size().is_none_or(|size| size <= BRIEF_LIST)
}

enum Engine {
    Batch(Batch<Vec<u8>>, Budget),
    Single(Box<Single>),
}

struct Single {
    decoder: Decoder,
    is_integer: bool,
    asked: Asked,
}

impl Engine {
    fn new(
        code: &Code,
        choice: Choice,
        request: &Request,
        frames: &Frames,
        count: usize,
    ) -> PyResult<Self> {
        let (min_evidence, either_polarity) = (request.min_evidence, request.either_polarity);
        let is_plain = !frames.reading.hard && frames.reading.copies == 1;
        if let Some(budget) = choice.plain_fano()
            && is_brief(choice)
            && is_plain
            && count > 1
            && min_evidence == 0
            && !either_polarity
        {
            let storage = vec![0; batch_storage_bytes(frames.code.n())];
            return Ok(Self::Batch(Batch::with_storage(storage), budget));
        }
        let decoder = Decoder::new(choice, frames.code, code.spec().default_esn0_db());
        Ok(Self::Single(Box::new(Single {
            decoder: decoder.map_err(|cause| PyMemoryError::new_err(cause.to_string()))?,
            is_integer: choice.is_integer(),
            asked: Asked {
                min_evidence,
                either_polarity,
            },
        })))
    }

    fn decode(
        &mut self,
        frames: &mut Frames,
        group: Range<usize>,
        payloads: &mut [u8],
        outcomes: &mut [Outcome],
    ) -> Result<(), Error> {
        let code = frames.code;
        match self {
            Self::Batch(batch, budget) => {
                batch.decode(code, frames.llrs(group)?, *budget, payloads, outcomes)?;
            }
            Self::Single(single) => {
                let payloads = payloads.chunks_exact_mut(code.payload_bytes());
                for ((index, payload), outcome) in group.zip(payloads).zip(outcomes) {
                    *outcome = single.decode(frames, index, payload);
                }
            }
        }
        Ok(())
    }
}

impl Single {
    fn decode(&mut self, frames: &mut Frames, index: usize, payload: &mut [u8]) -> Outcome {
        let (code, decoder) = (frames.code, &mut self.decoder);
        let outcome = match self.is_integer {
            true => decoder.decode(code, &[], self.asked.of(frames.received(index)?), payload),
            false => decoder.decode(code, frames.nats(index)?, Received::soft(&[]), payload),
        };
        outcome.or_else(|error| match frames.reading.copies {
            1 => Err(error),
            _ => (frames.best_copy(index, decoder, self.asked, payload)).ok_or(error),
        })
    }
}

/// Fills the results, and returns the warnings.
pub fn run(
    py: Python,
    code: &Code,
    mut frames: Frames,
    request: &Request,
    mut results: Results,
) -> PyResult<Vec<String>> {
    let (choice, width) = (request.choose(frames.code)?, frames.code.payload_bytes());
    let payloads = results.0.as_slice_mut()?;
    let rows: &mut [Row] = results.1.as_slice_mut()?.as_chunks_mut().0;
    let mut engine = Engine::new(code, choice, request, &frames, rows.len())?;
    let mut sample = Sample::of(if request.check { rows.len() } else { 0 });
    let mut outcomes = [Err(Error::Silent); GROUP];
    let at_once = if is_brief(choice) { GROUP } else { 1 };
    patiently(py, (rows.len(), at_once), |group| {
        let (payloads, outcomes) = (
            &mut payloads[span(&group, width)],
            &mut outcomes[..group.len()],
        );
        engine.decode(&mut frames, group.clone(), payloads, outcomes)?;
        sample.note(&group, outcomes);
        for (own, &outcome) in rows[group].iter_mut().zip(&*outcomes) {
            *own = row(outcome)?;
        }
        Ok::<_, Error>(())
    })?;
    py.detach(|| sample.judge(&mut frames, &code.bars, payloads, choice, request))
        .map_err(refusal)
}
