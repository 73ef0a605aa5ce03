//! The code as the decoders see it: a chain of leaves of eight positions.
//!
//! Given the leaves before it, a leaf's eight transformed bits lie in a coset: an offset that the
//! convolution carries in, plus any sum of the rows of its data positions. A decoder scores a whole
//! coset of at most 16 words at once. A leaf with more than four data bits takes two such steps: a
//! preview that decides its first half, then the finish.

use crate::bits::transform_bytes;

/// Metrics keep four bits below the LLR's unit: for the bias, or for a word's number.
pub(crate) const FRACTION_BITS: u32 = 4;

/// What a bit earns per 1/255 of (1 - R0), in 1/65536 of a metric unit: 0.7 bits for R0 = 0.
const REWARD_PER_BIAS_STEP: u32 = 7981;

/// Up to four rows, one a byte from the lowest, and the number of words that they span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) rows: u32,
    pub(crate) words: u8,
}

impl Span {
    /// The sum of the rows that the low four bits of `number` select.
    #[inline(always)]
    pub(crate) fn word(self, number: usize) -> u8 {
        const SELECTORS: [u32; 16] = {
            let mut table = [0; 16];
            let mut number = 0;
            while number < 16 {
                table[number] = ((number as u32 * 0x0020_4081) & 0x0101_0101) * 0xFF;
                number += 1;
            }
            table
        };
        let selected = self.rows & SELECTORS[number % 16];
        let pairs = selected ^ selected >> 16;
        (pairs ^ pairs >> 8) as u8
    }

    /// Every word plus `coset`, by number.
    #[inline(always)]
    pub(crate) fn words_plus(self, coset: u8) -> [u8; 16] {
        let [a, b, c, d] = self.rows.to_le_bytes();
        let times = |byte: u8, ones: u32| (u32::from(byte) * ones).to_le();
        let four = times(coset, 0x0101_0101) ^ times(a, 0x0100_0100) ^ times(b, 0x0101_0000);
        let (c, d) = (times(c, 0x0101_0101), times(d, 0x0101_0101));
        bytemuck::must_cast([four, four ^ c, four ^ d, four ^ c ^ d])
    }

    /// The rows as the first half of the leaf sees them, in each byte's high nibble.
    #[cfg(vector_unit)]
    #[inline(always)]
    pub(crate) fn folded(self) -> Self {
        Self {
            rows: (self.rows ^ self.rows << 4) & 0xF0F0_F0F0,
            ..self
        }
    }
}

/// What a one at each position of a leaf adds to its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rows([u8; 8]);

impl Rows {
    /// `live` marks the positions that are not shortened.
    pub(crate) const fn new(taps: u32, live: u8) -> Self {
        let (mut rows, mut position) = ([0; 8], 0);
        while position < 8 {
            let response = (taps.reverse_bits() >> 24 >> position) as u8 & live;
            rows[position] = transform_bytes(response as u64) as u8;
            position += 1;
        }
        Self(rows)
    }

    /// The span of the at most four rows that `positions` marks.
    #[inline(always)]
    pub(crate) const fn span(&self, mut positions: u8) -> Span {
        let (mut span, mut position) = (Span { rows: 0, words: 1 }, 8);
        while positions != 0 {
            position -= 1;
            if positions & 1 == 1 {
                span.rows = span.rows << 8 | self.0[position % 8] as u32;
                span.words <<= 1;
            }
            positions >>= 1;
        }
        span
    }
}

/// One of a leaf's two steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Preview = 0,
    Finish = 1,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Leaf {
    /// By stage. Small cores work the rows out when needed, which saves 1 KiB a code.
    #[cfg(vector_unit)]
    rows: [u32; 2],
    /// The data bits that the preview decides, and in the high nibble those of the finish.
    data_bits: u8,
    /// The leaf's byte of the profile.
    pub(crate) data: u8,
    /// What the Fano metric gains over each step before penalties.
    rewards: [u8; 2],
}

impl Leaf {
    pub(crate) const EMPTY: Self = Self {
        #[cfg(vector_unit)]
        rows: [0; 2],
        data_bits: 0,
        data: 0,
        rewards: [0; 2],
    };

    /// `live` marks the positions that are not shortened.
    #[cfg_attr(not(vector_unit), expect(unused_variables))]
    pub(crate) const fn new(data: u8, live: u8, bias: &[u8; 8], taps: u32) -> Self {
        let mut leaf = Self {
            data,
            ..Self::EMPTY
        };
        let (mut rewards, split) = ([1 << 15; 2], data.count_ones() > 4);
        let mut position = 0;
        while position < 8 {
            let stage = (position >= 4 || !split) as usize;
            if data << position >= 0x80 {
                leaf.data_bits += 1 << (4 * stage);
            }
            if live << position >= 0x80 {
                rewards[stage] += (255 - bias[position] as u32) * REWARD_PER_BIAS_STEP;
            }
            position += 1;
        }
        leaf.rewards = [(rewards[0] >> 16) as u8, (rewards[1] >> 16) as u8];
        #[cfg(vector_unit)]
        {
            let rows = Rows::new(taps, live);
            leaf.rows[0] = rows.span(leaf.positions(Stage::Preview)).rows;
            leaf.rows[1] = rows.span(leaf.positions(Stage::Finish)).rows;
        }
        leaf
    }

    #[inline(always)]
    pub(crate) const fn has_preview(&self) -> bool {
        self.data_bits & 15 != 0
    }

    /// The data positions that a step decides.
    #[inline(always)]
    pub(super) const fn positions(&self, stage: Stage) -> u8 {
        let previewed = if self.has_preview() { 0xF0 } else { 0 };
        match stage {
            Stage::Preview => self.data & previewed,
            Stage::Finish => self.data & !previewed,
        }
    }

    #[cfg(vector_unit)]
    #[inline(always)]
    pub(super) fn span(&self, stage: Stage) -> Span {
        Span {
            rows: self.rows[stage as usize],
            words: 1 << (self.data_bits >> (4 * stage as u8) & 7),
        }
    }

    #[inline(always)]
    pub(crate) fn reward(&self, stage: Stage) -> u8 {
        self.rewards[stage as usize]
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
    #[inline(always)]
    pub(crate) const fn advance(&self, pending: u32, own: u8) -> u32 {
        pending << 8 ^ self.spills[0][own as usize / 16] ^ self.spills[1][own as usize % 16]
    }

    #[inline(always)]
    pub(crate) const fn carrier(&self, own: u8) -> u8 {
        self.carriers[0][own as usize / 16] ^ self.carriers[1][own as usize % 16]
    }
}
