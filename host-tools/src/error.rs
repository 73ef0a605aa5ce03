//! The one error type of the host tools.

use std::{fmt, io, path::Path};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Where warnings go.
pub type Warn<'a> = &'a dyn Fn(String);

/// Why a call failed. Its `Display` names the cause, and the file and line where there is one.
#[derive(Debug)]
pub struct Error {
    kind: Kind,
    message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Bad usage or input.
    Input,
    /// A check or a run that failed.
    Failed,
    /// Whoever read standard output has gone, as `head` does.
    ClosedPipe,
}

impl Error {
    fn new(kind: Kind, message: impl fmt::Display) -> Self {
        let message = message.to_string();
        Self { kind, message }
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::new(Kind::Input, message)
    }

    pub(crate) fn failed(message: impl fmt::Display) -> Self {
        Self::new(Kind::Failed, message)
    }

    pub(crate) fn unreadable(path: &Path, cause: io::Error) -> Self {
        Self::input(format!("cannot read {}: {cause}", path.display()))
    }

    /// Puts the place of the fault, such as a file or a line, before the message.
    pub(crate) fn context(self, place: impl fmt::Display) -> Self {
        Self::new(self.kind, format!("{place}: {}", self.message))
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// For standard output. A fault in any other file is reported with its path.
impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::new(Kind::ClosedPipe, cause),
            _ => Self::failed(format!("cannot write the output: {cause}")),
        }
    }
}

impl From<pac_fec::Error> for Error {
    fn from(cause: pac_fec::Error) -> Self {
        Self::input(cause)
    }
}

impl From<pac_fec::link::Error> for Error {
    fn from(cause: pac_fec::link::Error) -> Self {
        Self::input(cause)
    }
}
