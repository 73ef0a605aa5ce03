//! What each operation of a Fano call is charged.
//!
//! The charges are the same on every core, so a budget in work ends a search at the same move
//! everywhere. A unit is about one instruction of a Cortex-M4; `worst_case` has each core's price.

/// One node of the tree, for eight LLRs.
const OCTET: u32 = 48;
/// Finding a block of the tree and its parent.
const BLOCK: u32 = 56;
/// Leaving a leaf and opening the next, with that one's LLRs.
pub(crate) const LEAF: u32 = 270;
/// Looking at one step's word, to take it or to turn back.
pub(crate) const STEP: u32 = 44;
/// Taking a word for the first time, and starting forward from it.
pub(crate) const TURN: u32 = 70;
/// Starting to back up, and ending it.
pub(crate) const RETREAT: u32 = 40;
/// Backing over one step.
pub(crate) const BACK: u32 = 26;
/// The most words that a step has.
const MOST_WORDS: u8 = 16;

/// Ranking the words of a step.
pub(crate) const fn rank(words: u8) -> u32 {
    170 + 14 * words as u32
}

/// Computing one block at each level from 1 to `top`.
pub(crate) const fn blocks(top: usize) -> u32 {
    BLOCK * top as u32 + ((2 * OCTET) << top) - 2 * OCTET
}

/// Trying whether the signs of some leaves are a word.
pub(crate) const fn try_whole(leaves: usize) -> u32 {
    150 + 50 * leaves as u32
}

/// One step of weighing a frame's evidence.
const fn evidence_step(sent_bits: usize) -> u32 {
    let sent = sent_bits as u32;
    let part = if sent < 128 {
        sent
    } else if sent < 512 {
        128
    } else {
        sent.div_ceil(4)
    };
    400 + 27 * part
}

/// The stages before and after the search, whose work follows from the code alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stages {
    /// From the sent bits to the channel's LLRs.
    pub(crate) intake: u32,
    /// One pass over the leaves: to finish or invert their LLRs, or to sum their penalties.
    pub(crate) pass: u32,
    /// From the path found to a checked payload.
    pub(crate) unpack: u32,
    pub(crate) evidence_step: u32,
    /// What a short search gets under a budget in work: about what 4 N visits cost.
    pub(crate) short_search: u32,
}

impl Stages {
    pub(crate) const NONE: Self = Self {
        intake: 0,
        pass: 0,
        unpack: 0,
        evidence_step: 0,
        short_search: 0,
    };

    /// A systematic code reads its message off the codeword, so it encodes again, tap by tap.
    pub(crate) const fn new(n: usize, sent_bits: usize, is_systematic: bool, taps: u32) -> Self {
        let (leaves, sent) = (n as u32 / 8, sent_bits as u32);
        // Positions that are not sent are cleared, and all of a repeated code's are.
        let (per_sent_bit, cleared) = match n.checked_sub(sent_bits) {
            Some(unsent) => (14, unsent as u32),
            None => (46, n as u32),
        };
        Self {
            intake: 700 + per_sent_bit * sent + 12 * cleared,
            pass: 200 + 100 * leaves,
            unpack: 500
                + leaves
                    * if is_systematic {
                        300 + 3 * taps.count_ones()
                    } else {
                        100
                    },
            evidence_step: evidence_step(sent_bits),
            short_search: leaves
                * (2 * ((leaves | 1).ilog2() * OCTET + BLOCK + LEAF + rank(4)) + 4 * STEP),
        }
    }
}

/// The dearest thing that a search does between two looks at its meter, in a tree of these levels.
pub(crate) const fn dearest_move(levels: usize) -> u32 {
    let leaves = 1 << levels;
    let forward =
        blocks(levels.saturating_sub(1)) + try_whole(leaves / 2) + LEAF + rank(MOST_WORDS);
    let backward = STEP + RETREAT + 2 * leaves as u32 * BACK + 2 * rank(MOST_WORDS);
    if forward > backward {
        forward
    } else {
        backward
    }
}

/// The most that a search can be charged for a step that it makes once, apart from the tree. The
/// word is ranked when its leaf opens, when it is taken and when the search backs over it, and
/// the threshold may fall twice before the next move.
pub(crate) const FULL_STEP: u32 =
    LEAF + TURN + 4 * rank(MOST_WORDS) + 5 * STEP + 3 * RETREAT + 3 * BACK;

/// The most that a search is charged which never changes a word, and lowers its threshold so often.
pub(crate) const fn straight_search(levels: usize, lowerings: u32) -> u32 {
    let leaves = 1 << levels;
    let tree = (levels as u32 * OCTET + BLOCK) * leaves;
    let tries = 2 * try_whole(leaves as usize) + levels as u32 * try_whole(0);
    let again = 2 * leaves * (3 * STEP + RETREAT + 2 * BACK);
    (tree + tries + 2 * leaves * FULL_STEP).saturating_add(again.saturating_mul(lowerings))
}
