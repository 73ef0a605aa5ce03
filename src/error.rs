//! The one error type.

use core::fmt;

/// Why a code was refused or a frame was not decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The Fano search reached its budget. [`Fano::resume`](crate::decoders::Fano::resume) can continue it.
    #[non_exhaustive]
    BudgetExhausted {
        /// Visits made so far.
        visits: u32,
    },
    /// No decoded word passed the CRC.
    #[non_exhaustive]
    CrcMismatch {
        /// Visits made.
        visits: u32,
    },
    /// A word passed the CRC, but the frame fits the code better with its signs inverted.
    #[non_exhaustive]
    Inverted {
        /// Visits made.
        visits: u32,
    },
    /// Fewer than K LLRs are non-zero, so a CRC could pass only by chance.
    Silent,
    /// There is no suspended search for this code.
    NothingToResume,
    /// N is not a power of two from 8 to 1024.
    #[non_exhaustive]
    BlockLength {
        /// The length given.
        n: usize,
    },
    /// K is not from 1 to N.
    #[non_exhaustive]
    Dimension {
        /// The number of data bits given.
        k: usize,
        /// The block length.
        n: usize,
    },
    /// A profile holds a character that is not a hex digit.
    #[non_exhaustive]
    ProfileDigit {
        /// Its byte offset, from 0.
        offset: usize,
    },
    /// Taps are not 1 to 32 binary digits that begin and end with 1.
    Taps,
    /// Taps look like an octal number, whose bit order differs between publications.
    #[non_exhaustive]
    OctalTaps {
        /// The number's value.
        value: u32,
    },
    /// A bias table does not have N entries.
    #[non_exhaustive]
    BiasLength {
        /// N.
        expected: usize,
        /// The entries given.
        found: usize,
    },
    /// A CRC's width is not from 1 to 32, its polynomial is even, or a value exceeds its width.
    CrcParameters,
    /// The CRC leaves no room for a payload.
    #[non_exhaustive]
    CrcTooWide {
        /// The CRC's width.
        width: usize,
        /// The number of data bits.
        k: usize,
    },
    /// With this code and CRC, an inverted frame would be a valid frame.
    CrcBlindToInversion,
    /// The sent length is outside N/2 + 1 to 2N, or does not suit its kind.
    #[non_exhaustive]
    SentLength {
        /// The length given.
        sent: usize,
        /// The block length.
        n: usize,
    },
    /// Fewer bits are sent than the message has.
    #[non_exhaustive]
    TooFewSentBits {
        /// The length given.
        sent: usize,
        /// The number of data bits.
        k: usize,
    },
    /// The profile has a data bit that the sent length removes.
    /// [`Profile::adapted_to`](crate::Profile::adapted_to) moves such bits.
    #[non_exhaustive]
    DataNotSent {
        /// The first such position.
        position: usize,
    },
    /// A systematic table is damaged, has the wrong length, or was made for another code.
    SystematicTable,
    /// A payload buffer has the wrong number of bytes.
    #[non_exhaustive]
    PayloadLength {
        /// The bytes needed.
        expected: usize,
        /// The bytes given.
        found: usize,
    },
    /// A frame buffer has the wrong number of bytes.
    #[non_exhaustive]
    FrameLength {
        /// The bytes needed.
        expected: usize,
        /// The bytes given.
        found: usize,
    },
    /// An LLR buffer has the wrong number of values.
    #[non_exhaustive]
    LlrCount {
        /// The values needed.
        expected: usize,
        /// The values given.
        found: usize,
    },
    /// The decoder's storage is too small for this code or list size.
    #[non_exhaustive]
    StorageTooSmall {
        /// Bytes that would be enough.
        needed: usize,
    },
    /// The list size is not from 1 to [`MAX_LIST_SIZE`](crate::MAX_LIST_SIZE).
    #[non_exhaustive]
    ListSize {
        /// The size given.
        size: usize,
    },
    /// An Es/N0 is not a number from -100 to 100 dB.
    Snr,
    /// A scale is zero, infinite or NaN.
    Scale,
    /// The decoded word has less [evidence](crate::Code::evidence) than was asked for.
    #[non_exhaustive]
    WeakEvidence {
        /// Visits made.
        visits: u32,
    },
    /// Either polarity was asked for with a code that has no CRC.
    PolarityNeedsCrc,
    /// The threshold step is not from 1 to 64.
    ThresholdStep,
    /// The deadline leaves no time to decode even a frame with no wrong bit.
    #[non_exhaustive]
    DeadlineTooShort {
        /// The least instructions that would do.
        needed: u64,
    },
    /// [`ExactFano`](crate::ExactFano) was given a budget in work.
    WorkNotCounted,
    /// Erasures were given with soft bits, where an erased bit is an LLR of zero.
    ErasuresNeedHardBits,
}

impl Error {
    /// Whether the input was well formed and the decoder gave up on this frame.
    pub const fn gave_up(&self) -> bool {
        self.visits().is_some()
    }

    /// The visits made before giving up, or `None` for an error in the arguments.
    pub const fn visits(&self) -> Option<u32> {
        match *self {
            Self::BudgetExhausted { visits }
            | Self::CrcMismatch { visits }
            | Self::Inverted { visits }
            | Self::WeakEvidence { visits } => Some(visits),
            Self::Silent => Some(0),
            _ => None,
        }
    }

    /// The same error with another count of visits, if it has one.
    pub(crate) const fn with_visits(mut self, total: u32) -> Self {
        if let Self::BudgetExhausted { visits }
        | Self::CrcMismatch { visits }
        | Self::Inverted { visits }
        | Self::WeakEvidence { visits } = &mut self
        {
            *visits = total;
        }
        self
    }

    /// The cause without its figures, for `const` contexts and targets that avoid formatting.
    pub const fn summary(&self) -> &'static str {
        match self {
            Self::BudgetExhausted { .. } => "the budget ran out",
            Self::CrcMismatch { .. } => "no decoded word passed the CRC",
            Self::Inverted { .. } => "the LLRs have inverted signs (positive must mean 0)",
            Self::Silent => "too many LLRs are zero to verify a message",
            Self::NothingToResume => "there is no suspended search for this code",
            Self::BlockLength { .. } => "N must be a power of two from 8 to 1024",
            Self::Dimension { .. } => "K must be from 1 to N",
            Self::ProfileDigit { .. } => "a profile must be hex digits",
            Self::Taps => "taps must be 1 to 32 binary digits that begin and end with 1",
            Self::OctalTaps { .. } => "taps must be binary, since octal has two readings",
            Self::BiasLength { .. } => "the bias table must have N entries",
            Self::CrcParameters => {
                "a CRC needs a width from 1 to 32, an odd polynomial, and values that fit the width"
            }
            Self::CrcTooWide { .. } => "the CRC leaves no room for a payload",
            Self::CrcBlindToInversion => {
                "with this code and CRC an inverted frame would be valid; choose another CRC"
            }
            Self::SentLength { .. } => {
                "the sent length must be above N/2 and below N when shortened or punctured, \
                 and above N and at most 2N when repeated"
            }
            Self::TooFewSentBits { .. } => "the sent length cannot hold the message",
            Self::DataNotSent { .. } => "the profile has a data bit that the sent length removes",
            Self::SystematicTable => "the systematic table does not belong to this code",
            Self::PayloadLength { .. } => "wrong payload length in bytes",
            Self::FrameLength { .. } => "wrong frame length in bytes",
            Self::LlrCount { .. } => "wrong number of LLRs",
            Self::StorageTooSmall { .. } => "the decoder's storage is too small",
            Self::ListSize { .. } => "the list size must be from 1 to 262144",
            Self::Snr => "Es/N0 must be from -100 to 100 dB",
            Self::Scale => "the scale must be finite and not zero",
            Self::WeakEvidence { .. } => "the decoded word could be noise",
            Self::PolarityNeedsCrc => "only a CRC can tell the two polarities apart",
            Self::ThresholdStep => "the threshold step must be from 1 to 64",
            Self::DeadlineTooShort { .. } => "the deadline is too short for this code",
            Self::WorkNotCounted => "the exact decoder takes only a budget in visits",
            Self::ErasuresNeedHardBits => "among soft bits, mark an erased one with an LLR of zero",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.summary())?;
        match *self {
            Self::BudgetExhausted { visits } => write!(f, " after {visits} visits"),
            Self::BlockLength { n: given } | Self::ListSize { size: given } => {
                write!(f, ", not {given}")
            }
            Self::Dimension { k, n } => write!(f, " (K = {k}, N = {n})"),
            Self::ProfileDigit { offset } => {
                write!(f, " (see character {})", offset.saturating_add(1))
            }
            Self::OctalTaps { value } => {
                let reversed = value.reverse_bits().unbounded_shr(value.leading_zeros());
                let digits = (u32::BITS - value.leading_zeros()) as usize;
                write!(
                    f,
                    ": {value:o} is {value:b} with c_0 on the left, \
                     or {reversed:0digits$b} with c_0 on the right"
                )
            }
            Self::CrcTooWide { width, k } => write!(f, " ({width} CRC bits, K = {k})"),
            Self::SentLength { sent, n } => write!(f, " ({sent} sent bits, N = {n})"),
            Self::TooFewSentBits { sent, k } => write!(f, " ({sent} sent bits, K = {k})"),
            Self::DataNotSent { position } => write!(f, " (position {position})"),
            Self::BiasLength { expected, found }
            | Self::PayloadLength { expected, found }
            | Self::FrameLength { expected, found }
            | Self::LlrCount { expected, found } => {
                write!(f, ": expected {expected}, found {found}")
            }
            Self::StorageTooSmall { needed } => write!(f, ": {needed} bytes are needed"),
            Self::DeadlineTooShort { needed } => write!(f, ": {needed} instructions are needed"),
            _ => Ok(()),
        }
    }
}

impl core::error::Error for Error {}

/// `?` for `const fn`.
macro_rules! tri {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}
pub(crate) use tri;
