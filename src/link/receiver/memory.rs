//! How a receiver divides its storage. Its buffers are there too, so that the receiver itself is
//! small enough to be made on a small stack.

use bytemuck::{Pod, Zeroable};

use super::sample::Input;
use super::search::Search;
use super::stream::WORD;
use crate::fano::fano_storage_bytes;
use crate::link::settings::Link;
use crate::link::wire::{MOST_DATA_BYTES, MOST_SENT_BYTES, Message};
use crate::storage::{ALIGNMENT_SLACK, Arena};

/// The samples that the least storage holds beyond the longest packet.
const LEAST_SLACK: usize = 512;
/// Storage for more samples than this is not used.
const MOST_SAMPLES: usize = 1 << 26;

/// For each bit of a header, the bits of the length whose sum it is.
pub(super) type Columns = [u8; 40];
/// How well a header fits each length.
pub(super) type Scores = [i32; 256];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Buffers {
    /// One block's LLRs, and what they decode to.
    pub(super) llrs: [i8; 8 * MOST_SENT_BYTES],
    pub(super) data: [u8; MOST_DATA_BYTES],
    pub(super) columns: Columns,
    pub(super) message: Message,
}

pub(super) struct Memory<'a> {
    pub(super) buffers: &'a mut Buffers,
    /// The Fano decoder's storage.
    pub(super) tree: &'a mut [u8],
}

impl Memory<'_> {
    /// No body is decoded while a header is read, so the scores borrow the tree's bytes.
    pub(super) fn for_a_header(&mut self) -> Option<(&Columns, &mut Scores)> {
        let scores = Arena::new(self.tree).take(1)?.first_mut()?;
        Some((&self.buffers.columns, scores))
    }
}

/// The sizes of the parts.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    tree_bytes: usize,
    ring_bytes: usize,
}

impl Plan {
    /// For this many bytes, and the samples that they hold.
    pub(super) fn new(link: &Link, input: Input, bytes: usize) -> (Self, usize) {
        let words = bytes.saturating_sub(link.fixed_bytes()) / input.bytes(WORD);
        let capacity = WORD * words.min(MOST_SAMPLES / WORD);
        let (tree_bytes, ring_bytes) = (link.tree_bytes(), input.bytes(capacity));
        (
            Self {
                tree_bytes,
                ring_bytes,
            },
            capacity,
        )
    }

    /// Also returns the ring. Fails only if the storage has shrunk.
    #[inline(always)]
    pub(super) fn divide(self, storage: &mut [u8]) -> Option<(Memory<'_>, &mut [i16])> {
        let (buffers, rest) = storage.split_first_chunk_mut::<{ size_of::<Buffers>() }>()?;
        let (tree, rest) = rest.split_at_mut_checked(self.tree_bytes)?;
        let buffers = bytemuck::must_cast_mut(buffers);
        Some((
            Memory { buffers, tree },
            Arena::new(rest).take(self.ring_bytes / 2)?,
        ))
    }
}

impl Link {
    /// The least to lend a [`Receiver`](super::Receiver), at any alignment. That lets
    /// [`poll`](super::Receiver::poll) fall 512 samples behind; each two more bytes add a sample,
    /// or 16 bits.
    #[inline(never)]
    pub const fn storage_bytes(&self, input: Input) -> usize {
        let longest = 8 * self.air_bytes(self.max_payload());
        let reach = Search::reach(self.format());
        let held = if longest > reach { longest } else { reach };
        self.fixed_bytes() + input.bytes((held + LEAST_SLACK).next_multiple_of(WORD))
    }

    const fn fixed_bytes(&self) -> usize {
        size_of::<Buffers>() + self.tree_bytes() + ALIGNMENT_SLACK
    }

    #[inline(never)]
    const fn tree_bytes(&self) -> usize {
        let largest = self.format().largest_block(self.max_payload() as u8);
        let (tree, scores) = (
            fano_storage_bytes(8 * largest.leaves()),
            size_of::<Scores>() + ALIGNMENT_SLACK,
        );
        if tree > scores { tree } else { scores }
    }
}
