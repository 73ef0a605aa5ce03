//! Each rate's sync word, header and codes.

use core::fmt;

use super::block::{Block, MOST_SENT_BYTES};
use super::codes;
use super::layout::Layout;
use crate::bits::copy_into;

// In each byte of a sync word the second half is the first inverted. Comparing samples four apart
// then finds the word with no gain or offset to know.
pub(in crate::link) const HALF_SYNC: [u8; 6] = [0x69, 0x1E, 0xC3, 0x3C, 0x78, 0xA5];
pub(in crate::link) const THREE_QUARTERS_SYNC: [u8; 4] = [0x4B, 0xA5, 0x78, 0xC3];

pub(in crate::link) const MOST_HEAD_BYTES: usize = 11;

pub(in crate::link) struct Format {
    name: &'static str,
    pub(in crate::link) sync_word: &'static [u8],
    /// The code of the length byte.
    pub(in crate::link) header: &'static Block,
    /// From the smallest.
    pub(super) blocks: &'static [Block],
    /// The data bits of the largest code that is reliable enough to be one block of many.
    pub(super) most_shared_bits: usize,
}

static HALF: Format = Format::new("1/2", &HALF_SYNC, codes::HALF, 258);
static THREE_QUARTERS: Format =
    Format::new("3/4", &THREE_QUARTERS_SYNC, codes::THREE_QUARTERS, 338);

impl Format {
    const fn new(
        name: &'static str,
        sync_word: &'static [u8],
        codes: &'static [Block],
        most_shared_bits: usize,
    ) -> Self {
        let (header, blocks) = codes.split_first().unwrap();
        Self {
            name,
            sync_word,
            header,
            blocks,
            most_shared_bits,
        }
    }

    /// The largest code that a payload of up to this length uses.
    pub(in crate::link) const fn largest_block(&self, payload_bytes: u8) -> &'static Block {
        let layout = Layout::new(self, payload_bytes);
        match (layout.block(0), layout.count(), self.blocks) {
            (Some(only), 1, _) => only,
            (_, _, [.., largest]) => largest,
            _ => &Block::NONE,
        }
    }

    pub(in crate::link) const fn head_bytes(&self) -> usize {
        self.sync_word.len() + self.header.sent_bytes()
    }

    /// The sync word and the header, and then zeros.
    pub(in crate::link) fn head(&self, length: u8) -> [u8; MOST_HEAD_BYTES] {
        let (mut head, mut word) = ([0; MOST_HEAD_BYTES], [0; MOST_SENT_BYTES]);
        copy_into(&mut head, self.sync_word);
        let header = head.get_mut(self.sync_word.len()..).unwrap_or_default();
        copy_into(header, self.header.encode(&[length], 0, &mut word));
        head
    }
}

/// A link's nominal rate. Firmware links the codes of only those that it names.
#[derive(Clone, Copy)]
pub struct Rate(pub(in crate::link) &'static Format);

impl Rate {
    /// For Es/N0 from -0.5 dB, or up to 4% of wrong bits.
    pub const HALF: Self = Self(&HALF);
    /// For Es/N0 from 2.5 dB, or up to 0.8% of wrong bits.
    pub const THREE_QUARTERS: Self = Self(&THREE_QUARTERS);
    /// Every rate.
    pub const ALL: &[Self] = &[Self::HALF, Self::THREE_QUARTERS];

    /// Such as `"1/2"`.
    pub const fn name(self) -> &'static str {
        self.0.name
    }

    /// The rate of that name.
    pub fn find(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|rate| rate.name() == name)
    }
}

impl PartialEq for Rate {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Rate {}

impl fmt::Debug for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Rate {
    fn format(&self, f: defmt::Formatter) {
        defmt::write!(f, "{=str}", self.name());
    }
}
