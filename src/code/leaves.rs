//! The code as the decoders see it: a chain of leaves of eight positions.
//!
//! Given the leaves before it, a leaf's eight transformed bits lie in a coset: an offset that the
//! convolution carries in, plus any sum of the rows of its data positions. A decoder scores a whole
//! coset of at most 16 words at once. A leaf with more than four data bits takes two such steps: a
//! preview that decides its first half, then the finish.

use crate::bits::transform_bytes;
use crate::lanes::{Span, Stage};
use crate::target::{SMALL_CORE, apply, inlined};

/// What a bit earns per 1/255 of (1 - R0), in 1/65536 of a metric unit: 0.7 bits for R0 = 0.
const REWARD_PER_BIAS_STEP: u32 = 7981;

/// What a one at each position of a leaf adds to its word, from the last position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rows([u8; 8]);

impl Rows {
    /// `live` marks the positions that are not shortened.
    pub(crate) const fn new(taps: u32, live: u8) -> Self {
        let (mut rows, mut position) = ([0; 8], 0);
        while position < 8 {
            let response = (taps.reverse_bits() >> 24 >> position) as u8 & live;
            rows[7 - position] = transform_bytes(response as u64) as u8;
            position += 1;
        }
        Self(rows)
    }

    /// The span of the at most four rows that `positions` marks.
    pub(crate) const fn span(&self, positions: u8) -> Span {
        let (mut span, mut rest) = (Span { rows: 0, words: 1 }, positions as u32);
        while rest != 0 {
            span.rows = span.rows << 8 | self.0[rest.trailing_zeros() as usize % 8] as u32;
            span.words <<= 1;
            rest &= rest - 1;
        }
        span
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(small_core), repr(align(16)))] // So that an index is one shift.
pub(crate) struct Leaf {
    /// By stage. Small cores work the rows out when needed, which saves 1 KiB a code.
    rows: [u32; if SMALL_CORE { 0 } else { 2 }],
    words: [u8; if SMALL_CORE { 0 } else { 2 }],
    /// The number of data bits, and in the top two bits `log_distance`.
    shape: u8,
    /// The leaf's byte of the profile.
    pub(crate) data: u8,
    /// What the Fano metric gains over each step before penalties.
    rewards: [u8; 2],
}

impl Leaf {
    pub(crate) const EMPTY: Self = Self {
        rows: [0; _],
        words: [0; _],
        shape: 0,
        data: 0,
        rewards: [0; 2],
    };

    /// `live` marks the positions that are not shortened.
    pub(crate) const fn new(data: u8, live: u8, bias: &[u8; 8], taps: u32) -> Self {
        let mut leaf = Self {
            data,
            ..Self::EMPTY
        };
        let (mut rewards, split) = ([1 << 15; 2], data.count_ones() > 4);
        let (mut position, mut log_distance) = (0usize, 3);
        while position < 8 {
            let stage = (position >= 4 || !split) as usize;
            if data << position >= 0x80 && position.count_ones() < log_distance {
                log_distance = position.count_ones();
            }
            if live << position >= 0x80 {
                rewards[stage] += (255 - bias[position] as u32) * REWARD_PER_BIAS_STEP;
            }
            position += 1;
        }
        leaf.shape = (data.count_ones() | log_distance << 6) as u8;
        leaf.rewards = [(rewards[0] >> 16) as u8, (rewards[1] >> 16) as u8];
        let positions = [
            leaf.positions(Stage::Preview),
            leaf.positions(Stage::Finish),
        ];
        let mut stage = 0;
        while stage < leaf.rows.len() {
            let span = Rows::new(taps, live).span(positions[stage]);
            (leaf.rows[stage], leaf.words[stage]) = (span.rows, span.words);
            stage += 1;
        }
        leaf
    }
}

#[apply(inlined)]
impl Leaf {
    pub(crate) const fn data_bits(&self) -> usize {
        self.shape as usize & 15
    }

    pub(crate) const fn has_preview(&self) -> bool {
        self.data_bits() > 4
    }

    /// Whether it has so many words that its signs are usually one of them.
    pub(crate) const fn is_often_clean(&self) -> bool {
        self.data_bits() >= 4
    }

    /// Two of its words differ in at least 2 to this power of their bits.
    pub(crate) const fn log_distance(&self) -> u8 {
        self.shape >> 6
    }

    /// The data positions that a step decides.
    pub(super) const fn positions(&self, stage: Stage) -> u8 {
        let previewed = if self.has_preview() { 0xF0 } else { 0 };
        match stage {
            Stage::Preview => self.data & previewed,
            Stage::Finish => self.data & !previewed,
        }
    }

    /// None on a small core.
    pub(super) fn stored_span(&self, stage: Stage) -> Option<Span> {
        let rows = *self.rows.get(stage as usize)?;
        let words = *self.words.get(stage as usize)?;
        Some(Span { rows, words })
    }

    pub(crate) const fn reward(&self, stage: Stage) -> i32 {
        self.rewards[stage as usize] as i32
    }
}

/// The convolution, a leaf at a time. Both tables are linear in a leaf's word less its offset, and
/// are indexed by its high and its low nibble.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Convolution {
    /// What the word adds to the offsets of the next four leaves, the nearest in the top byte.
    spills: [[u32; 16]; 2],
    /// The leaf's eight bits of v.
    carriers: [[u8; 16]; 2],
}

impl Convolution {
    pub(crate) const EMPTY: Self = Self {
        spills: [[0; 16]; 2],
        carriers: [[0; 16]; 2],
    };

    pub(crate) const fn assign(&mut self, taps: u32) {
        let response = (taps as u64).reverse_bits();
        let mut entry = 0;
        while entry < 32 {
            let (half, nibble) = (entry / 16, entry % 16);
            let wanted = transform_bytes((nibble as u64) << (60 - 4 * half));
            let (mut output, mut carrier, mut position) = (0, 0, 0);
            while position < 8 {
                if (output ^ wanted) << position >> 63 == 1 {
                    output ^= response >> position;
                    carrier |= 0x80 >> position;
                }
                position += 1;
            }
            self.spills[half][nibble] = (transform_bytes(output) >> 24) as u32;
            self.carriers[half][nibble] = carrier;
            entry += 1;
        }
    }

    /// The coming offsets after a leaf whose word less its offset was `own`.
    pub(crate) const fn advance(&self, pending: u32, own: u8) -> u32 {
        pending << 8 ^ self.spills[0][own as usize / 16] ^ self.spills[1][own as usize % 16]
    }

    pub(crate) const fn carrier(&self, own: u8) -> u8 {
        self.carriers[0][own as usize / 16] ^ self.carriers[1][own as usize % 16]
    }
}
