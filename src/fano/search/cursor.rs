//! Where a search stands, and what it may still spend.

use crate::lanes::Key;
use crate::target::{apply, inlined};

/// What a search does next.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Move {
    /// Enters the tree. `try_whole` is false if the channel's signs are known to be no codeword.
    Start { try_whole: bool },
    /// Takes the cursor's word, or turns back.
    Choose,
    /// Goes on backing up from the cursor's step.
    Retreat,
    /// Leaves the cursor's leaf by `word`. `follows` says that the threshold follows `metric`.
    Advance {
        word: u8,
        follows: bool,
        metric: i32,
    },
    /// The path is whole, and these visits are still to be counted for its last block.
    Settle { owed: u16 },
}

/// Whether a search takes the shortcuts that the published algorithm does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::fano) enum Shortcuts {
    Taken,
    Shunned,
}

/// Together with the tree, this is all that resuming needs.
#[derive(Clone, Copy, Debug)]
pub(in crate::fano) struct Cursor {
    /// The work that may be done before the search pauses. A move may overdraw it.
    pub(in crate::fano) fuel: i32,
    /// Twice the leaf, plus the stage. At the end, where the steps of the path end.
    pub(super) slot: usize,
    /// The steps up to this slot hold for the words taken before them.
    pub(super) computed: usize,
    pub(super) threshold: i32,
    /// No word that was passed over leads to a higher metric.
    pub(super) rival: i32,
    visits_granted: u32,
    pub(super) visits_left: u32,
    pub(super) next: Move,
    /// The word to try next.
    pub(super) key: Key,
    pub(in crate::fano) shortcuts: Shortcuts,
}

#[apply(inlined)]
impl Cursor {
    pub(in crate::fano) const ZERO: Self = Self {
        fuel: 0,
        slot: 0,
        computed: 0,
        threshold: 0,
        rival: 0,
        visits_granted: 0,
        visits_left: 0,
        next: Move::Start { try_whole: false },
        key: 0,
        shortcuts: Shortcuts::Taken,
    };

    /// As `rival`: below every metric, or above.
    const NO_RIVAL: i32 = i32::MIN / 2;
    const ANY_RIVAL: i32 = i32::MAX;

    /// Stands before the first step. Only a choice reads the slot or the key, and a move sets them first.
    pub(in crate::fano) fn restart(&mut self, try_whole: bool, visits: u32) {
        self.rival = match self.shortcuts {
            Shortcuts::Taken => Self::NO_RIVAL,
            Shortcuts::Shunned => Self::ANY_RIVAL,
        };
        (self.next, self.threshold) = (Move::Start { try_whole }, 0);
        (self.visits_granted, self.visits_left) = (visits, visits);
    }

    pub(in crate::fano) fn grant_visits(&mut self, more: u32) {
        let more = more.min(u32::MAX - self.visits_granted);
        self.visits_granted += more;
        self.visits_left += more;
    }

    pub(in crate::fano) fn withdraw_visits(&mut self) {
        (self.visits_granted, self.visits_left) = (self.visits(), 0);
    }

    pub(in crate::fano) fn visits(&self) -> u32 {
        self.visits_granted - self.visits_left
    }

    pub(in crate::fano) fn charge(&mut self, work: u32) {
        self.fuel -= work as i32;
    }
}
