//! Runs the decoder that was asked for over many frames.

use numpy::{PyReadonlyArray1 as Input, PyReadwriteArray1 as Output};
use pac_fec::{Batch, Budget, Code, Error, Received, Report, batch_storage_bytes};
use pac_fec_tools::bindings::{Algorithm, Choice, CodeSpec, Decoder};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::{patiently, refusal};

/// As many as the widest vector has lanes.
const GROUP: usize = 32;
/// Status, visits, metric and polarity.
type Row = [u32; 4];

#[derive(FromPyObject)]
pub enum Frames<'py> {
    Soft(Input<'py, i8>),
    Hard(Input<'py, u8>),
}

impl Frames<'_> {
    pub fn each(
        &self,
        code: &Code,
    ) -> PyResult<Box<dyn Iterator<Item = Received<'_>> + Send + '_>> {
        Ok(match self {
            Self::Soft(llrs) => Box::new(
                llrs.as_slice()?
                    .chunks(code.sent_bits())
                    .map(Received::soft),
            ),
            Self::Hard(bytes) => Box::new(
                bytes
                    .as_slice()?
                    .chunks(code.sent_bytes())
                    .map(Received::hard),
            ),
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request<'py> {
    decoder: Option<String>,
    budget: Option<u32>,
    list_size: Option<usize>,
    min_evidence: u32,
    either_polarity: bool,
    /// For `fano-exact`; else empty.
    nats: Input<'py, f32>,
}

#[derive(FromPyObject)]
pub struct Results<'py>(Output<'py, u8>, Output<'py, u32>);

impl Request<'_> {
    fn choose(&self, code: &Code) -> PyResult<Choice> {
        let algorithm = match self.decoder.as_deref() {
            None => None,
            Some("fano") => Some(Algorithm::Fano),
            Some("list") => Some(Algorithm::List),
            Some("hybrid") => Some(Algorithm::Hybrid),
            Some("fano-exact") => Some(Algorithm::FanoExact),
            Some(other) => {
                return Err(refusal(format!(
                    "decoder {other:?} is not fano, list, hybrid or fano-exact"
                )));
            }
        };
        let choice = Choice::new(algorithm, self.list_size, self.budget, code.n());
        for (option, is_idle) in [
            ("budget", self.budget.is_some() && choice.budget().is_none()),
            (
                "list_size",
                self.list_size.is_some() && choice.list_size().is_none(),
            ),
            (
                "min_evidence",
                self.min_evidence > 0 && !choice.is_integer(),
            ),
            (
                "either_polarity",
                self.either_polarity && !choice.is_integer(),
            ),
        ] {
            if is_idle {
                return Err(refusal(format!(
                    "the {} decoder takes no {option}",
                    choice.name()
                )));
            }
        }
        Ok(choice)
    }
}

/// The statuses are those of the C interface. An error that is no frame's own ends the call.
fn row(result: Result<Report, Error>) -> Result<Row, Error> {
    let error = match result {
        Ok(report) => {
            return Ok([
                0,
                report.visits(),
                report.metric(),
                report.inverted().into(),
            ]);
        }
        Err(error) => error,
    };
    let status = match error {
        Error::BudgetExhausted { .. } => 1,
        Error::CrcMismatch { .. } => 2,
        Error::Silent => 3,
        Error::Inverted { .. } => 4,
        Error::WeakEvidence { .. } => 5,
        _ => return Err(error),
    };
    Ok([status, error.visits().unwrap_or(0), 0, 0])
}

pub fn run(
    py: Python,
    spec: &CodeSpec,
    frames: Frames,
    request: Request,
    mut results: Results,
) -> PyResult<()> {
    let code = &spec.code();
    let choice = request.choose(code)?;
    let payloads = results.0.as_slice_mut()?;
    let rows: &mut [Row] = results.1.as_slice_mut()?.as_chunks_mut().0;
    let (min_evidence, either_polarity) = (request.min_evidence, request.either_polarity);

    // With a larger budget, a group of hard frames would keep Ctrl-C waiting.
    if let (Choice::Fano { budget }, Frames::Soft(llrs)) = (choice, &frames)
        && budget <= Budget::DEFAULT.get()
        && rows.len() > 1
        && min_evidence == 0
        && !either_polarity
    {
        return run_batches(
            py,
            code,
            llrs.as_slice()?,
            Budget::visits(budget),
            payloads,
            rows,
        );
    }

    let mut decoder = Decoder::new(choice, code, spec.default_esn0_db())
        .map_err(|cause| PyMemoryError::new_err(cause.to_string()))?;
    let mut nats = request.nats.as_slice()?.chunks(code.sent_bits());
    let outputs = payloads.chunks_mut(code.payload_bytes()).zip(rows);
    let steps = frames
        .each(code)?
        .zip(outputs)
        .map(|(frame, (payload, own))| {
            let frame = frame.min_evidence(min_evidence);
            let frame = if either_polarity {
                frame.either_polarity()
            } else {
                frame
            };
            *own = row(decoder.decode(code, nats.next().unwrap_or_default(), frame, payload))?;
            Ok(())
        });
    patiently(py, steps)
}

fn run_batches(
    py: Python,
    code: &Code,
    llrs: &[i8],
    budget: Budget,
    payloads: &mut [u8],
    rows: &mut [Row],
) -> PyResult<()> {
    let mut batch = Batch::with_storage(vec![0; batch_storage_bytes(code.n())]);
    let mut results = [Err(Error::Silent); GROUP];
    let outputs = payloads
        .chunks_mut(GROUP * code.payload_bytes())
        .zip(rows.chunks_mut(GROUP));
    let steps =
        llrs.chunks(GROUP * code.sent_bits())
            .zip(outputs)
            .map(|(llrs, (payloads, rows))| {
                batch.decode(code, llrs, budget, payloads, &mut results[..rows.len()])?;
                for (own, &result) in rows.iter_mut().zip(&results) {
                    *own = row(result)?;
                }
                Ok(())
            });
    patiently(py, steps)
}
