//! What a search may spend, and the deadline that it may follow from.

use std::fmt;
use std::str::FromStr;

use pac_fec::{Budget, Core};
use serde::{Deserialize, Serialize};

use crate::count::parse_count;
use crate::error::{Error, Result};

/// The most instructions that one call may take on a core.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Deadline {
    pub core: Core,
    pub instructions: u64,
}

impl Deadline {
    /// The error for work that takes `needed` instructions.
    pub fn too_short(self, what: impl fmt::Display, needed: u64) -> Error {
        Error::input(format!(
            "a deadline of {self} is too short for {what}; the least is {}:{needed}",
            self.core.name()
        ))
    }
}

impl FromStr for Deadline {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = || {
            let (core, instructions) = text.split_once(':')?;
            Some(Self {
                core: Core::find(&core.trim().to_ascii_lowercase())?,
                instructions: parse_count(instructions).ok()?,
            })
        };
        parse().ok_or_else(|| {
            let cores: Vec<_> = Core::ALL.iter().map(|core| core.name()).collect();
            Error::input(format!(
                "expected CORE:INSTRUCTIONS, such as m4:1.5e6; the cores are {}",
                cores.join(", ")
            ))
        })
    }
}

impl fmt::Display for Deadline {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.core.name(), self.instructions)
    }
}

impl TryFrom<String> for Deadline {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Deadline> for String {
    fn from(deadline: Deadline) -> Self {
        deadline.to_string()
    }
}

/// A limit as the user gives it, before the code is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Request {
    Visits(u32),
    Work(u32),
    Deadline(Deadline),
}

/// As an option of the command.
impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Visits(visits) => write!(f, "--budget {visits}"),
            Self::Work(work) => write!(f, "--work {work}"),
            Self::Deadline(deadline) => write!(f, "--deadline {deadline}"),
        }
    }
}

/// A budget, with the fields that results give it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Limit {
    Visits {
        budget: u32,
    },
    Work {
        work: u32,
        deadline: Option<Deadline>,
    },
}

impl Limit {
    pub fn budget(self) -> Budget {
        match self {
            Self::Visits { budget } => Budget::visits(budget),
            Self::Work { work, .. } => Budget::work(work),
        }
    }

    pub fn request(self) -> Request {
        match self {
            Self::Visits { budget } => Request::Visits(budget),
            Self::Work { work, deadline } => {
                deadline.map_or(Request::Work(work), Request::Deadline)
            }
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Visits { budget } => write!(f, "budget {budget}"),
            Self::Work { work, deadline } => {
                write!(f, "work {work}")?;
                deadline.map_or(Ok(()), |deadline| write!(f, " for {deadline}"))
            }
        }
    }
}
