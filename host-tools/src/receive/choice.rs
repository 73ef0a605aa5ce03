//! Which decoder the user chose, and its settings.

use std::fmt;

use pac_fec::{Budget, Code, Core, WorstCase};
use serde::{Deserialize, Serialize};

use super::limit::{Deadline, Limit, Request};
use crate::error::{Error, Result};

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
    Fano {
        #[serde(flatten)]
        limit: Limit,
    },
    FanoExact {
        budget: u32,
    },
    List {
        list_size: usize,
    },
    Hybrid {
        #[serde(flatten)]
        limit: Limit,
        list_size: usize,
    },
}

impl Choice {
    /// What is not given follows from the rest and from the code.
    pub fn new(
        algorithm: Option<Algorithm>,
        list: Option<usize>,
        request: Option<Request>,
        code: &Code,
        either_polarity: bool,
    ) -> Result<Self> {
        let list_size = list.unwrap_or(DEFAULT_LIST_SIZE);
        let worst = |deadline: Deadline| match either_polarity {
            true => WorstCase::new(deadline.core, code).either_polarity(),
            false => WorstCase::new(deadline.core, code),
        };
        let limit = |usual_visits, list_size: Option<usize>| {
            let (work, deadline) = match request.unwrap_or(Request::Visits(usual_visits)) {
                Request::Visits(budget) => return Ok(Limit::Visits { budget }),
                Request::Work(work) => (work, None),
                Request::Deadline(deadline) => {
                    let work = work_within(worst(deadline), deadline, list_size)?;
                    (work, Some(deadline))
                }
            };
            Ok::<_, Error>(Limit::Work { work, deadline })
        };
        Ok(match (algorithm, list, request) {
            (Some(Algorithm::Fano), ..) | (None, None, _) => Self::Fano {
                limit: limit(Budget::DEFAULT.get(), None)?,
            },
            (Some(Algorithm::FanoExact), _, None) => Self::FanoExact {
                budget: Budget::DEFAULT.get(),
            },
            (Some(Algorithm::FanoExact), _, Some(Request::Visits(budget))) => {
                Self::FanoExact { budget }
            }
            (Some(Algorithm::FanoExact), ..) => {
                return Err(Error::input(
                    "fano-exact counts only visits, so it takes a budget and no deadline or work",
                ));
            }
            (Some(Algorithm::List), ..) | (None, Some(_), None) => {
                if let Some(Request::Deadline(deadline)) = request
                    && let needed = worst(deadline).list(list_size)
                    && needed > deadline.instructions
                {
                    return Err(deadline.too_short(format!("a list of {list_size}"), needed));
                }
                Self::List { list_size }
            }
            (Some(Algorithm::Hybrid), ..) | (None, Some(_), Some(_)) => Self::Hybrid {
                limit: limit(
                    DEFAULT_HYBRID_VISITS_PER_BIT * code.n() as u32,
                    Some(list_size),
                )?,
                list_size,
            },
        })
    }

    /// The integer Fano decoder with a budget in visits.
    pub fn fano(budget: u32) -> Self {
        let limit = Limit::Visits { budget };
        Self::Fano { limit }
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
    pub fn limit(self) -> Option<Limit> {
        match self {
            Self::Fano { limit } | Self::Hybrid { limit, .. } => Some(limit),
            Self::FanoExact { budget } => Some(Limit::Visits { budget }),
            Self::List { .. } => None,
        }
    }

    pub fn budget(self) -> Option<Budget> {
        self.limit().map(Limit::budget)
    }

    /// The budget, if this is the decoder whose results the batch decoder has.
    pub fn plain_fano(self) -> Option<Budget> {
        self.budget().filter(|_| matches!(self, Self::Fano { .. }))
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

    /// As it is shown, but for the work that a deadline gives, which differs from code to code.
    pub fn label(self) -> String {
        match self.limit().map(Limit::request) {
            Some(Request::Deadline(deadline)) => {
                self.described(Some(format!("deadline {deadline}")))
            }
            _ => self.to_string(),
        }
    }

    fn described(self, limit: Option<String>) -> String {
        let list = self.list_size().map(|size| format!("L = {size}"));
        let parts = [Some(self.name().to_owned()), limit, list];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// The most instructions that a frame can take; none for the floating-point decoder.
    pub fn worst_case(self, core: Core, code: &Code) -> Option<u64> {
        let worst = WorstCase::new(core, code);
        match self {
            Self::Fano { limit } => Some(worst.fano(limit.budget())),
            Self::List { list_size } => Some(worst.list(list_size)),
            Self::Hybrid { limit, list_size } => Some(worst.hybrid(limit.budget(), list_size)),
            Self::FanoExact { .. } => None,
        }
    }
}

/// The most work that leaves time for a list of this size, if there is one.
fn work_within(worst: WorstCase, deadline: Deadline, list_size: Option<usize>) -> Result<u32> {
    let (budget, what) = match list_size {
        None => (worst.fano_budget(deadline.instructions), "this code".into()),
        Some(size) => (
            worst.hybrid_budget(deadline.instructions, size),
            format!("this code with a list of {size}"),
        ),
    };
    budget.map(Budget::get).map_err(|error| match error {
        pac_fec::Error::DeadlineTooShort { needed, .. } => deadline.too_short(what, needed),
        other => other.into(),
    })
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.described(self.limit().map(|limit| limit.to_string())))
    }
}
