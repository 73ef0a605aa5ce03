//! Either polarity for a code whose inverted frames are no codewords.

use crate::code::Code;
use crate::report::Budget;

/// Which of a frame's searches is under way. The wrong polarity is like noise and would use up its
/// budget, so both get a short search first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Attempt {
    /// One search serves every polarity that was asked for.
    Only,
    ShortUpright,
    ShortInverted,
    LongUpright,
    LongInverted,
}

impl Attempt {
    pub(crate) const MOST: u32 = 4;

    pub(super) fn next(self) -> Option<Self> {
        match self {
            Self::ShortUpright => Some(Self::ShortInverted),
            Self::ShortInverted => Some(Self::LongUpright),
            Self::LongUpright => Some(Self::LongInverted),
            Self::Only | Self::LongInverted => None,
        }
    }

    pub(super) fn is_inverted(self) -> bool {
        matches!(self, Self::ShortInverted | Self::LongInverted)
    }

    /// The visits that this search may make, or the work by which it must have ended. That counts
    /// from the start of the call, so a search inherits what those before it left.
    #[inline(never)]
    pub(super) fn limit(self, budget: Budget, code: &Code) -> u32 {
        let all = budget.get();
        match (self, budget.is_work(), code.work.short_search.min(all / 8)) {
            (Self::Only | Self::LongInverted, ..) | (Self::LongUpright, false, _) => all,
            (_, false, _) => short_visits(code.n(), all),
            (Self::ShortUpright, true, short) => short,
            (Self::ShortInverted, true, short) => 2 * short,
            (Self::LongUpright, true, short) => all / 2 + short,
        }
    }
}

/// The visits of a short search, for a code of length `n`.
pub(crate) const fn short_visits(n: usize, budget: u32) -> u32 {
    let usual = 4 * n as u32;
    if usual < budget / 8 {
        usual
    } else {
        budget / 8
    }
}
