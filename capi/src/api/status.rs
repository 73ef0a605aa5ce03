//! What every call returns. The Python module compiles this file too, for the same numbers.

use core::ffi::CStr;

use pac_fec::{Error, link};

/// `pacfec_status`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Status(pub i32);

macro_rules! statuses {
    ($($name:ident = $value:literal, $text:literal;)*) => {
        impl Status {
            $(
                #[doc = concat!("`PACFEC_", stringify!($name), "`.")]
                pub const $name: Self = Self($value);
            )*

            /// Each with its name, for the check of the header.
            pub const ALL: &[(&str, Self)] = &[$((stringify!($name), Self::$name)),*];

            /// A sentence about it.
            pub fn text(self) -> &'static CStr {
                match self {
                    $(Self::$name => $text,)*
                    _ => c"unknown status",
                }
            }
        }
    };
}

statuses! {
    OK = 0, c"success";
    BUDGET_EXHAUSTED = 1, c"the budget ran out";
    CRC_MISMATCH = 2, c"no decoded word passed the CRC";
    SILENT = 3, c"too many LLRs are zero to verify a message";
    INVERTED = 4, c"the LLRs have inverted signs (positive must mean 0)";
    WEAK_EVIDENCE = 5, c"the decoded word could be noise";
    PENDING = 6, c"there is no result yet";
    NO_PACKET = 7, c"there is nothing to do until more samples come";
    NULL_POINTER = -1, c"a pointer is null";
    MISALIGNED = -2, c"a pointer is misaligned";
    SHORT_MEMORY = -3, c"the memory is too small";
    WRONG_LENGTH = -4, c"a buffer's length is not the code's";
    OVERLAP = -5, c"an output overlaps another argument";
    BAD_HANDLE = -6, c"the handle is not from its init function";
    BAD_TABLE = -7, c"the table is not a valid code";
    TABLE_TOO_NEW = -8, c"the table's version is newer than this library";
    BAD_LIST_SIZE = -9, c"the list size must be from 1 to 262144";
    BAD_SCALE = -10, c"the scale must be finite and not zero";
    NOTHING_TO_RESUME = -11, c"there is no suspended search for this code";
    BAD_OPTION = -12, c"an option is not one that this library knows";
    POLARITY_NEEDS_CRC = -13, c"only a CRC can tell the two polarities apart";
    DEADLINE_TOO_SHORT = -14, c"the deadline leaves no time to decode";
    EMPTY_PAYLOAD = -15, c"a packet needs a byte of payload";
    PAYLOAD_TOO_LONG = -16, c"the payload is longer than the link's longest";
    WRONG_INPUT = -17, c"the receiver was made for another kind of sample";
}

impl Status {
    /// Runs a function's body, so that it can use `?`.
    #[inline(always)]
    pub(super) fn of(body: impl FnOnce() -> Result<(), Self>) -> Self {
        body().err().unwrap_or(Self::OK)
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        match error {
            Error::BudgetExhausted { .. } => Self::BUDGET_EXHAUSTED,
            Error::CrcMismatch { .. } => Self::CRC_MISMATCH,
            Error::Silent => Self::SILENT,
            Error::Inverted { .. } => Self::INVERTED,
            Error::WeakEvidence { .. } => Self::WEAK_EVIDENCE,
            Error::PolarityNeedsCrc => Self::POLARITY_NEEDS_CRC,
            Error::DeadlineTooShort { .. } => Self::DEADLINE_TOO_SHORT,
            Error::NothingToResume => Self::NOTHING_TO_RESUME,
            Error::StorageTooSmall { .. } => Self::SHORT_MEMORY,
            Error::ListSize { .. } => Self::BAD_LIST_SIZE,
            Error::Scale => Self::BAD_SCALE,
            Error::PayloadLength { .. } | Error::FrameLength { .. } | Error::LlrCount { .. } => {
                Self::WRONG_LENGTH
            }
            // All the others come from building a code.
            _ => Self::BAD_TABLE,
        }
    }
}

impl From<link::Error> for Status {
    fn from(error: link::Error) -> Self {
        match error {
            link::Error::EmptyPayload => Self::EMPTY_PAYLOAD,
            link::Error::PayloadTooLong { .. } => Self::PAYLOAD_TOO_LONG,
            link::Error::AirTooShort { .. } => Self::WRONG_LENGTH,
            link::Error::StorageTooSmall { .. } => Self::SHORT_MEMORY,
            link::Error::WrongInput => Self::WRONG_INPUT,
            link::Error::DeadlineTooShort { .. } => Self::DEADLINE_TOO_SHORT,
            _ => Self::BAD_OPTION,
        }
    }
}
