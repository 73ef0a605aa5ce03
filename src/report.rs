//! What a decoder may spend, and what it says of a decoded frame.

/// The most that a Fano search may spend, in work or in visits.
///
/// Work is what the call computes, in units that are the same on every core, so it bounds the time
/// closely. [`WorstCase::fano_budget`](crate::WorstCase::fano_budget) gives the work for a deadline.
///
/// A visit is a forward move over one bit position, so a frame needs at least N. Visits bound the
/// time too, but a few are so dear that their worst case is over ten times as long. With a CRC, a
/// word that passes may cost up to 4N more, to rule out [inverted signs](crate::Error::Inverted).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Budget {
    amount: u32,
    is_work: bool,
}

impl Budget {
    /// A million visits: for the lowest error rate where there is no deadline.
    pub const DEFAULT: Self = Self::visits(1_000_000);

    /// A budget of `visits`.
    pub const fn visits(visits: u32) -> Self {
        Self {
            amount: visits,
            is_work: false,
        }
    }

    /// A budget of `units` of work. The search makes no move after the call has spent that much; a
    /// word that it has found is still checked.
    pub const fn work(units: u32) -> Self {
        Self {
            amount: units,
            is_work: true,
        }
    }

    /// The visits or the units of work allowed.
    pub const fn get(self) -> u32 {
        self.amount
    }

    /// Whether this counts work, and not visits.
    pub const fn is_work(self) -> bool {
        self.is_work
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The outcome of a successful decode. A frame that fails its CRC is an [`Error`](crate::Error).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Report {
    pub(crate) visits: u32,
    pub(crate) metric: u32,
    pub(crate) verified: bool,
    pub(crate) inverted: bool,
}

impl Report {
    /// The visits that the Fano search made; 0 from the list decoder.
    pub const fn visits(&self) -> u32 {
        self.visits
    }

    /// The path metric: the sum of |LLR|, in the units of [`llr`](crate::llr), over the sent bits
    /// where the decoded frame disagrees with the LLR's sign. Lower is more likely.
    pub const fn metric(&self) -> u32 {
        self.metric
    }

    /// Whether the payload passed a CRC. False only for a code that has none.
    pub const fn verified(&self) -> bool {
        self.verified
    }

    /// Whether the frame arrived with every sign inverted. Only
    /// [`Received::either_polarity`](crate::Received::either_polarity) lets such a frame through.
    pub const fn inverted(&self) -> bool {
        self.inverted
    }
}
