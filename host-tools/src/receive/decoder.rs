//! Whichever of the library's decoders the user chose, in storage sized for the code.

use pac_fec::{
    Budget, Code, CompactHybrid, ExactFano, Fano, List, Received, Report, bias, fano_storage_bytes,
    hybrid_storage_bytes, list_storage_bytes,
};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

pub const MAX_N: usize = 1024;

const DEFAULT_HYBRID_VISITS_PER_BIT: u32 = 32;
const DEFAULT_LIST_SIZE: usize = 32;

#[derive(Clone, Copy)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Algorithm {
    /// The integer Fano decoder: the fastest on average
    Fano,
    /// The floating-point Fano decoder with the exact metric, as a reference
    FanoExact,
    /// The list decoder: the same time for every frame
    List,
    /// Fano within the budget, then the list decoder
    Hybrid,
}

/// A decoder and its settings.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "decoder", rename_all = "kebab-case")]
pub enum Choice {
    Fano { budget: u32 },
    FanoExact { budget: u32 },
    List { list_size: usize },
    Hybrid { budget: u32, list_size: usize },
}

impl Choice {
    /// What is not given follows from the rest and from the block length `n`.
    pub fn new(
        algorithm: Option<Algorithm>,
        list: Option<usize>,
        visits: Option<u32>,
        n: usize,
    ) -> Self {
        let list_size = list.unwrap_or(DEFAULT_LIST_SIZE);
        let budget = visits.unwrap_or(Budget::DEFAULT.get());
        match (algorithm, list, visits) {
            (Some(Algorithm::Fano), ..) | (None, None, _) => Self::Fano { budget },
            (Some(Algorithm::FanoExact), ..) => Self::FanoExact { budget },
            (Some(Algorithm::List), ..) | (None, Some(_), None) => Self::List { list_size },
            (Some(Algorithm::Hybrid), ..) | (None, Some(_), Some(_)) => Self::Hybrid {
                budget: visits.unwrap_or(DEFAULT_HYBRID_VISITS_PER_BIT * n as u32),
                list_size,
            },
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Fano { .. } => "fano",
            Self::FanoExact { .. } => "fano-exact",
            Self::List { .. } => "list",
            Self::Hybrid { .. } => "hybrid",
        }
    }

    /// Only the decoders that search have one, and only their visits mean anything.
    pub fn budget(self) -> Option<u32> {
        match self {
            Self::Fano { budget } | Self::FanoExact { budget } | Self::Hybrid { budget, .. } => {
                Some(budget)
            }
            Self::List { .. } => None,
        }
    }

    pub fn list_size(self) -> Option<usize> {
        match self {
            Self::List { list_size } | Self::Hybrid { list_size, .. } => Some(list_size),
            Self::Fano { .. } | Self::FanoExact { .. } => None,
        }
    }

    /// Whether it decodes the quantised LLRs, and so runs on the SIMD kernels.
    pub fn is_integer(self) -> bool {
        !matches!(self, Self::FanoExact { .. })
    }
}

impl std::fmt::Display for Choice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())?;
        if let Some(budget) = self.budget() {
            write!(f, ", budget {budget}")?;
        }
        self.list_size()
            .map_or(Ok(()), |size| write!(f, ", L = {size}"))
    }
}

/// A large list can need more than the system gives.
pub fn list_memory(bytes: usize, list_size: usize) -> Result<Vec<u8>> {
    bytemuck::allocation::try_zeroed_vec(bytes).map_err(|()| {
        Error::failed(format!(
            "a list of {list_size} needs {} MiB of memory for each thread, which the system \
             refused; use a smaller list or fewer threads",
            bytes.div_ceil(1 << 20)
        ))
    })
}

pub enum Decoder {
    Fano(Fano<Vec<u8>>, Budget),
    Exact(Box<ExactFano<MAX_N>>, Vec<f64>, Budget),
    List(List<Vec<u8>>, usize),
    Hybrid(CompactHybrid<Vec<u8>>, Budget, usize),
}

impl Decoder {
    /// `esn0_db` sets the bias of `fano-exact`. The others use the code's own table.
    pub fn new(choice: Choice, code: &Code, esn0_db: f64) -> Result<Self> {
        let n = code.n();
        let fano = || Fano::with_storage(vec![0; fano_storage_bytes(n)]);
        Ok(match choice {
            Choice::Fano { budget } => Self::Fano(fano(), Budget::visits(budget)),
            Choice::FanoExact { budget } => {
                let mut rates = vec![0.0; n];
                bias::cutoff_rates(code.length(), n.ilog2(), esn0_db, &mut rates)?;
                Self::Exact(Box::default(), rates, Budget::visits(budget))
            }
            Choice::List { list_size } => Self::List(
                List::with_storage(list_memory(list_storage_bytes(n, list_size), list_size)?),
                list_size,
            ),
            Choice::Hybrid { budget, list_size } => Self::Hybrid(
                CompactHybrid::with_storage(list_memory(
                    hybrid_storage_bytes(n, list_size),
                    list_size,
                )?),
                Budget::visits(budget),
                list_size,
            ),
        })
    }

    /// With `is_on`, a Fano decoder takes no shortcuts.
    pub fn stepwise(self, is_on: bool) -> Self {
        match self {
            Self::Fano(fano, budget) if is_on => Self::Fano(fano.stepwise(), budget),
            other => other,
        }
    }

    /// Decodes one frame. `fano-exact` reads `nats`, and the others read `frame`.
    #[inline]
    pub fn decode(
        &mut self,
        code: &Code,
        nats: &[f32],
        frame: Received,
        payload: &mut [u8],
    ) -> Result<Report, pac_fec::Error> {
        match self {
            Self::Fano(fano, budget) => fano.receive(code, frame, *budget, payload),
            Self::Exact(exact, rates, budget) => exact.decode(code, nats, rates, *budget, payload),
            Self::List(list, size) => list.receive(code, frame, *size, payload),
            Self::Hybrid(hybrid, budget, size) => {
                hybrid.receive(code, frame, *budget, *size, payload)
            }
        }
    }
}
