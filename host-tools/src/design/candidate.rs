//! A profile with its taps, which is what a search varies.

use std::fmt;

use pac_fec::{Profile, Taps};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::spectrum::Positions;

/// Written and stored as `HEX:TAPS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Candidate {
    pub(super) n: usize,
    pub(super) data: Positions,
    pub(super) taps: Taps,
}

impl Candidate {
    pub(crate) fn new(profile: &Profile, taps: Taps) -> Self {
        Self {
            n: profile.n(),
            data: Positions::from_packed(profile.as_bytes()),
            taps,
        }
    }

    pub(super) fn profile(&self) -> Result<Profile> {
        Ok(Profile::from_bytes(&self.data.to_packed(self.n))?)
    }
}

impl fmt::Display for Candidate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{}:{}",
            self.profile().map_err(|_| fmt::Error)?,
            self.taps
        )
    }
}

impl From<Candidate> for String {
    fn from(candidate: Candidate) -> Self {
        candidate.to_string()
    }
}

impl TryFrom<String> for Candidate {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        let (profile, taps) = text
            .split_once(':')
            .ok_or_else(|| Error::input("a code is not HEX:TAPS"))?;
        Ok(Self::new(&Profile::from_hex(profile)?, Taps::parse(taps)?))
    }
}
