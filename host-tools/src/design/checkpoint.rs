//! A search between two iterations, as JSON.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::strategy::Strategy;
use super::{deadline, drpo, exact};
use crate::error::{Error, Result};
use crate::system::{files, outputs};

const NEWEST_VERSION: u64 = 2;
/// A list search stores about 200 bytes for each profile that it has evaluated.
const MAX_BYTES: u64 = 1 << 30;

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Checkpoint {
    format_version: u64,
    /// The search that this belongs to.
    pub(super) command: String,
    /// The best fitness after each iteration so far.
    pub(super) history: Vec<f64>,
    pub(super) state: State,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum State {
    Exact(exact::State),
    List(drpo::State),
    Deadline(deadline::State),
}

/// A search that a checkpoint can hold.
pub(super) trait Resumable: Strategy {
    fn saved(&self) -> State;
}

impl Resumable for exact::Exact<'_> {
    fn saved(&self) -> State {
        State::Exact(self.state.clone())
    }
}

impl Resumable for drpo::Drpo<'_> {
    fn saved(&self) -> State {
        State::List(self.state.clone())
    }
}

impl Resumable for deadline::Deadline<'_> {
    fn saved(&self) -> State {
        State::Deadline(self.state.clone())
    }
}

impl Checkpoint {
    pub(super) fn new(command: String, history: Vec<f64>, state: State) -> Self {
        Self {
            format_version: if matches!(state, State::Deadline(_)) {
                2
            } else {
                1
            },
            command,
            history,
            state,
        }
    }

    pub(super) fn parse(text: &str) -> Result<Self> {
        // The version is read first: a newer file may differ in every other way.
        #[derive(Deserialize)]
        struct Versioned {
            format_version: u64,
        }
        let malformed = |cause| Error::input(format!("not a design checkpoint: {cause}"));
        let Versioned { format_version } = serde_json::from_str(text).map_err(malformed)?;
        files::check_version("the checkpoint", format_version, NEWEST_VERSION)?;
        serde_json::from_str(text).map_err(malformed)
    }

    /// The checkpoint of `command`, or `None` if there is no file yet.
    pub(super) fn load(path: &Path, command: &str) -> Result<Option<Self>> {
        if !path.exists() {
            return Ok(None);
        }
        let text = files::read_text(path, MAX_BYTES)?;
        let checkpoint = Self::parse(&text).map_err(|cause| cause.context(path.display()))?;
        if checkpoint.command != command {
            return Err(Error::input(format!(
                "{} belongs to another search; choose another file, or resume it with\n  {}",
                path.display(),
                checkpoint.command
            )));
        }
        Ok(Some(checkpoint))
    }

    pub(super) fn save(&self, path: &Path) -> Result<()> {
        let text = serde_json::to_string(self).map_err(Error::failed)?;
        outputs::write_atomically(path, text + "\n")
    }
}
