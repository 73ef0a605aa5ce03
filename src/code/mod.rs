//! A validated code and the parts that describe it.

pub(crate) mod carrier;
mod crc;
mod definition;
mod interleaver;
mod leaves;
mod length;
mod profile;
mod sent_order;
pub(crate) mod systematic;
mod taps;
mod thresholds;
mod wide_words;

use core::fmt;

pub use crc::Crc;
pub use definition::Definition;
pub(crate) use interleaver::{Interleaver, WHITENING, Walk};
pub use length::Length;
pub(crate) use length::is_block_length;
pub use profile::Profile;
pub(crate) use sent_order::Positions;
pub use taps::Taps;

use crate::bits::{MAX_BITS, transform_bytes};
use crate::error::Error;
use crate::lanes::{Span, Stage};
use crate::target::{SMALL_CORE, apply, inlined};
use crate::work::Stages;
pub(crate) use crc::CrcTable;
use interleaver::Places;
use leaves::{Convolution, Leaf, Rows};
use sent_order::Repeats;
use thresholds::Thresholds;
use wide_words::WideWords;

/// A validated PAC code with its CRC, sent length and interleaving: all that sender and receiver must share.
///
/// Take one from [`codes`](crate::codes), or make one from a [`Definition`]. It holds about 1 KiB
/// of tables (6 KiB with a vector unit), so pass it by reference. Only a systematic code borrows.
#[derive(Clone, PartialEq, Eq)]
#[repr(C)] // Keeps the small fields within reach of Thumb's short offsets.
pub struct Code<'table> {
    n: usize,
    k: usize,
    payload_bits: usize,
    sent_bits: usize,
    /// The positions that are punctured.
    pub(crate) first_sent: usize,
    /// The positions before the shortened ones.
    pub(crate) live_bits: usize,
    pub(crate) needs_inversion_probe: bool,
    /// The size of a hard decision's LLR.
    pub(crate) hard_llr: i8,
    pub(crate) interleaver: Option<Interleaver>,
    pub(crate) repeats: Option<Repeats>,
    /// A hash of what decides the set of codewords.
    identity: u32,
    /// A hash of all that a search depends on.
    pub(crate) fingerprint: u32,
    pub(crate) thresholds: Thresholds,
    /// What the Fano metric gains over a frame with no wrong sign.
    pub(crate) total_reward: u32,
    taps: Taps,
    length: Length,
    systematic: Option<systematic::Table<'table>>,
    pub(crate) work: Stages,
    pub(crate) crc: Option<CrcTable>,
    pub(crate) convolution: Convolution,
    /// On a small core, those of a whole leaf and of the one that shortening cuts.
    rows: [Rows; if SMALL_CORE { 2 } else { 0 }],
    leaves: [Leaf; MAX_BITS / 8],
    wide_words: WideWords,
    pub(crate) places: Places,
}

impl<'table> Code<'table> {
    /// The (8, 1) repetition code: something to hold the place for [`Definition::build_into`].
    pub const PLACEHOLDER: Self = {
        let mut code = Self {
            n: 0,
            k: 0,
            payload_bits: 0,
            sent_bits: 0,
            live_bits: 0,
            needs_inversion_probe: false,
            hard_llr: 0,
            interleaver: None,
            repeats: None,
            first_sent: 0,
            identity: 0,
            fingerprint: 0,
            thresholds: Thresholds::new(Thresholds::USUAL_UNITS),
            total_reward: 0,
            work: Stages::NONE,
            taps: Taps::POLAR,
            length: Length::Full,
            systematic: None,
            crc: None,
            convolution: Convolution::EMPTY,
            rows: [Rows::new(1, 0); _],
            leaves: [Leaf::EMPTY; MAX_BITS / 8],
            wide_words: WideWords::EMPTY,
            places: Places::EMPTY,
        };
        let built = Definition::new(&[1], "1", &[0; 8]).build_into(&mut code);
        assert!(built.is_ok());
        code
    };

    /// The block length N.
    pub const fn n(&self) -> usize {
        self.n
    }

    /// The number of data positions K: the payload and the CRC.
    pub const fn k(&self) -> usize {
        self.k
    }

    /// K less the CRC's width.
    pub const fn payload_bits(&self) -> usize {
        self.payload_bits
    }

    /// The length of a packed payload.
    pub const fn payload_bytes(&self) -> usize {
        whole_bytes(self.payload_bits)
    }

    /// The bits in a frame, and so the LLRs that a decoder takes.
    pub const fn sent_bits(&self) -> usize {
        self.sent_bits
    }

    /// The length of a packed frame.
    pub const fn sent_bytes(&self) -> usize {
        whole_bytes(self.sent_bits)
    }

    /// The rate profile.
    pub fn profile(&self) -> Profile {
        let bytes = (0..self.n / 8).map(|index| self.leaf(index).data);
        Profile(bytes.take(MAX_BITS / 8).collect())
    }

    /// The convolution's taps.
    pub const fn taps(&self) -> Taps {
        self.taps
    }

    /// The CRC, if there is one.
    pub const fn crc(&self) -> Option<Crc> {
        match &self.crc {
            Some(table) => Some(table.crc),
            None => None,
        }
    }

    /// How the codeword becomes a frame.
    pub const fn length(&self) -> Length {
        self.length
    }

    /// Whether the sent bits are permuted and whitened.
    pub const fn is_interleaved(&self) -> bool {
        self.interleaver.is_some()
    }

    /// For a systematic code, N packed bits that mark where the codeword holds the payload and then
    /// its CRC. For a punctured code, the frame starts at position N less the sent length. An
    /// interleaver then whitens and moves those bits.
    pub fn systematic_positions(&self) -> Option<&'table [u8]> {
        systematic::parts(self).map(|(positions, _)| positions)
    }

    /// The bytes in this code's systematic table: about K²/8.
    pub const fn systematic_table_len(&self) -> usize {
        systematic::table_len(self.n, self.k)
    }

    /// Writes the table for [`Definition::with_systematic`].
    ///
    /// The message goes to the profile's own data positions if they can carry it. Otherwise as many
    /// of them as can are kept, and the last frozen positions that help make up the rest.
    ///
    /// # Errors
    /// [`Error::SystematicTable`] unless `table` has [`systematic_table_len`](Self::systematic_table_len) bytes.
    pub fn write_systematic_table(&self, table: &mut [u8]) -> Result<(), Error> {
        if table.len() != self.systematic_table_len() {
            return Err(Error::SystematicTable);
        }
        systematic::fill_table(self, table).ok_or(Error::SystematicTable)
    }
}

#[apply(inlined)]
impl Code<'_> {
    pub(crate) fn check_payload(&self, payload: &[u8]) -> Result<(), Error> {
        let (expected, found) = (self.payload_bytes(), payload.len());
        if expected != found {
            return Err(Error::PayloadLength { expected, found });
        }
        Ok(())
    }

    pub(crate) fn check_frame(&self, frame: &[u8]) -> Result<(), Error> {
        let (expected, found) = (self.sent_bytes(), frame.len());
        if expected != found {
            return Err(Error::FrameLength { expected, found });
        }
        Ok(())
    }

    pub(crate) fn check_llr_count(&self, found: usize) -> Result<(), Error> {
        let expected = self.sent_bits;
        if expected != found {
            return Err(Error::LlrCount { expected, found });
        }
        Ok(())
    }

    pub(crate) const fn is_systematic(&self) -> bool {
        self.systematic.is_some()
    }

    pub(crate) const fn is_data(&self, position: usize) -> bool {
        self.leaf(position / 8).data << (position % 8) >= 0x80
    }

    /// The leaves with a position that is not shortened.
    pub(crate) const fn live_leaves(&self) -> usize {
        whole_bytes(self.live_bits)
    }

    fn live(&self) -> &[Leaf] {
        self.leaves.get(..self.live_leaves()).unwrap_or_default()
    }

    /// Whether the last row of the transform, which is all ones, is a codeword.
    pub(crate) const fn has_all_ones(&self) -> bool {
        self.leaf((self.n / 8).wrapping_sub(1)).data & 1 == 1
    }

    pub(crate) const fn leaf(&self, index: usize) -> &Leaf {
        &self.leaves[index % (MAX_BITS / 8)]
    }

    /// The words that a step of a leaf chooses among, less their offset.
    pub(crate) fn span(&self, index: usize, stage: Stage) -> Span {
        let leaf = self.leaf(index);
        match (leaf.stored_span(stage), self.rows.as_slice()) {
            (Some(span), _) => span,
            (None, [whole, cut]) => if index < self.live_bits / 8 {
                whole
            } else {
                cut
            }
            .span(leaf.positions(stage)),
            (None, _) => Span { rows: 0, words: 1 },
        }
    }

    /// The number of times that the tree halves between the channel and a leaf.
    pub(crate) const fn levels(&self) -> usize {
        (self.n / 8).trailing_zeros() as usize % 8
    }

    /// The positions of a leaf that are not shortened.
    pub(crate) const fn live_mask(&self, leaf: usize) -> u8 {
        let live = self.live_bits.saturating_sub(leaf * 8);
        if live < 8 { !(0xFF >> live) } else { 0xFF }
    }

    /// The offset of a leaf's coset, from what the convolution has pending.
    pub(crate) fn offset(&self, leaf: usize, pending: u32) -> u8 {
        let offset = (pending >> 24) as u8;
        if leaf < self.live_bits / 8 {
            offset
        } else {
            self.shortened_offset(leaf, offset)
        }
    }

    #[inline(never)]
    fn shortened_offset(&self, leaf: usize, offset: u8) -> u8 {
        let convolved = transform_bytes(offset.into()) as u8 & self.live_mask(leaf);
        transform_bytes(convolved.into()) as u8
    }
}

impl fmt::Debug for Code<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Code")
            .field("profile", &format_args!("{}", self.profile()))
            .field("taps", &format_args!("{}", self.taps))
            .field("crc", &self.crc())
            .field("length", &self.length)
            .field("systematic", &self.systematic.is_some())
            .field("interleaved", &self.is_interleaved())
            .finish_non_exhaustive()
    }
}

/// As `div_ceil`, which a small core would do in twice the instructions.
#[inline(always)]
const fn whole_bytes(bits: usize) -> usize {
    bits.wrapping_add(7) / 8
}

/// FNV-1a from `seed`. Part of the systematic table's format, so it never changes.
const fn hash(seed: u32, mut bytes: &[u8]) -> u32 {
    let mut hash = seed ^ 0x811C_9DC5;
    while let [first, rest @ ..] = bytes {
        hash = (hash ^ *first as u32).wrapping_mul(0x0100_0193);
        bytes = rest;
    }
    hash
}
