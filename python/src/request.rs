//! The decoder that the caller asked for, and what it can cost.

use pac_fec::{Code, Core, Error, WorstCase};
use pac_fec_tools::bindings::{Algorithm, Choice, Deadline, Request as Limit};
use pyo3::prelude::*;

use crate::refusal;

/// `_request.Request`.
#[derive(FromPyObject)]
pub struct Request {
    decoder: Option<String>,
    budget: Option<u32>,
    work: Option<u32>,
    deadline: Option<String>,
    list_size: Option<usize>,
    pub min_evidence: u32,
    pub either_polarity: bool,
    pub check: bool,
}

impl Request {
    fn algorithm(&self) -> PyResult<Option<Algorithm>> {
        Ok(Some(match self.decoder.as_deref() {
            None => return Ok(None),
            Some("fano") => Algorithm::Fano,
            Some("list") => Algorithm::List,
            Some("hybrid") => Algorithm::Hybrid,
            Some("fano-exact") => Algorithm::FanoExact,
            Some(other) => {
                return Err(refusal(format!(
                    "decoder {other:?} is not fano, list, hybrid or fano-exact"
                )));
            }
        }))
    }

    pub fn choose(&self, code: &Code) -> PyResult<Choice> {
        if self.either_polarity && code.crc().is_none() {
            return Err(refusal(Error::PolarityNeedsCrc));
        }
        let algorithm = self.algorithm()?;
        let (is_list, is_exact) = (
            matches!(algorithm, Some(Algorithm::List)),
            matches!(algorithm, Some(Algorithm::FanoExact)),
        );
        let has_no_list = is_exact || matches!(algorithm, Some(Algorithm::Fano));
        let idle = [
            ("budget", self.budget.is_some() && is_list),
            ("work", self.work.is_some() && (is_list || is_exact)),
            ("deadline", self.deadline.is_some() && is_exact),
            ("list_size", self.list_size.is_some() && has_no_list),
            ("min_evidence", self.min_evidence > 0 && is_exact),
            ("either_polarity", self.either_polarity && is_exact),
        ];
        if let Some((option, _)) = idle.into_iter().find(|&(_, is_idle)| is_idle) {
            let name = self.decoder.as_deref().unwrap_or_default();
            return Err(refusal(format!("the {name} decoder takes no {option}")));
        }
        let deadline = self
            .deadline
            .as_deref()
            .map(str::parse::<Deadline>)
            .transpose();
        let limit = (deadline.map_err(refusal)?.map(Limit::Deadline))
            .or(self.work.map(Limit::Work))
            .or(self.budget.map(Limit::Visits));
        Choice::new(algorithm, self.list_size, limit, code, self.either_polarity).map_err(refusal)
    }

    /// The encoder's, the gain's and the decoder's.
    pub fn worst_case(&self, code: &Code, core: &str, samples: &str) -> PyResult<[u64; 3]> {
        let core = Core::find(core).ok_or_else(|| {
            let names: Vec<_> = Core::ALL.iter().map(|core| core.name()).collect();
            refusal(format!("core {core:?} is not one of {}", names.join(", ")))
        })?;
        let mut worst = WorstCase::new(core, code);
        if self.either_polarity {
            worst = worst.either_polarity();
        }
        let gain = match samples {
            "int8" => worst.gain::<i8>(),
            "int16" => worst.gain::<i16>(),
            "uint8" => worst.gain::<u8>(),
            "uint16" => worst.gain::<u16>(),
            "float32" => worst.gain::<f32>(),
            _ => return Err(refusal(format!("firmware takes no samples of {samples}"))),
        };
        let choice = self.choose(code)?;
        let decode = match (choice.budget(), choice.list_size()) {
            (Some(budget), Some(size)) => worst.hybrid(budget, size),
            (Some(budget), None) if choice.is_integer() => worst.fano(budget),
            (None, Some(size)) => worst.list(size),
            _ => return Err(refusal("the fano-exact decoder has no worst case")),
        };
        Ok([worst.encode(), gain, decode])
    }
}
