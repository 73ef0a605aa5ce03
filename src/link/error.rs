//! What the packet layer refuses. A lost packet is no error: the receiver counts it.

use core::fmt;

/// Why a call was refused. It has then changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// A payload has no bytes.
    EmptyPayload,
    /// A payload is longer than the link allows.
    #[non_exhaustive]
    PayloadTooLong {
        /// Its bytes.
        found: usize,
        /// The link's longest payload.
        most: usize,
    },
    /// The packet does not fit the buffer.
    #[non_exhaustive]
    AirTooShort {
        /// The packet's bytes.
        needed: usize,
    },
    /// A receiver was lent too little memory.
    #[non_exhaustive]
    StorageTooSmall {
        /// The least bytes that would do.
        needed: usize,
    },
    /// The samples are not of the [`Input`](super::Input) that the receiver was made for.
    WrongInput,
    /// The bits matched are not whole bytes of the sync word.
    SyncBits,
    /// No useful work fits a deadline.
    #[non_exhaustive]
    DeadlineTooShort {
        /// The fewest instructions that would do.
        needed: u64,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EmptyPayload => f.write_str("a payload needs at least one byte"),
            Self::PayloadTooLong { found, most } => {
                write!(f, "a payload has {found} bytes, and at most {most} fit")
            }
            Self::AirTooShort { needed } => write!(f, "the packet needs {needed} bytes"),
            Self::StorageTooSmall { needed } => {
                write!(f, "the receiver needs {needed} bytes of storage")
            }
            Self::WrongInput => f.write_str("the receiver was made for another kind of samples"),
            Self::SyncBits => f.write_str("the bits matched must be whole bytes of the sync word"),
            Self::DeadlineTooShort { needed } => {
                write!(f, "the deadline must be at least {needed} instructions")
            }
        }
    }
}

impl core::error::Error for Error {}
