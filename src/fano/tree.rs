//! The decoding tree of one path.
//!
//! Each leaf keeps its own LLRs, so stepping back computes nothing. Each level above keeps only its
//! latest first half and second half, which is all that a search needs until it changes a word far
//! behind. Then the blocks are computed again, from the nearest one above that is still held.
//!
//! Every `None` here is an index outside the tree, which a consistent search never makes.

use core::ops::Range;

use bytemuck::{Pod, Zeroable, must_cast_mut, must_cast_ref};

use crate::bits::Bits;
use crate::lanes::{Kernels, Key, NUMBER_MASK, Octet, Stage, row_sum, shared_f, shared_g};
use crate::storage::Arena;
use crate::target::{SMALL_CORE, apply, inlined};

/// From a leaf's LLRs up to the channel's, in the longest code.
const LEVELS: usize = 8;
/// A block of this level has 32 bits, so smaller ones fit in `Column::recent`.
const WORD_LEVEL: usize = 2;
/// Two halves at each level come to two octets for each leaf, and the channel to one.
const OCTETS_PER_LEAF: usize = 3;
/// The two lowest levels take both of their halves, even where one of them is the channel.
pub(super) const SPARE_BYTES: usize = 4 * size_of::<Octet>();

pub(super) const BYTES_PER_BIT: usize =
    (size_of::<Column>() + OCTETS_PER_LEAF * size_of::<Octet>()) / 8;

/// A choice among the words of a leaf, or of its first half.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Step {
    /// The path's metric before this step.
    pub(super) metric: i32,
    /// The metric after it for a word that costs nothing.
    pub(super) ceiling: i32,
    pub(super) best: Key,
    /// The word that the later steps were computed from.
    pub(super) taken: Key,
    /// The word after it. If this is negative the words have not been ranked: `coset` is the only
    /// one known, and any other's key is at least the complement of this.
    pub(super) next: Key,
    pub(super) coset: u8,
    /// The half leaves that it moves over.
    pub(super) halves: u8,
}

#[apply(inlined)]
impl Step {
    /// As the `next` of a finish that waits for its preview.
    pub(super) const UNKNOWN: Key = 0;

    pub(super) fn metric_after(&self, key: Key) -> i32 {
        self.ceiling
            .wrapping_sub(i32::from(key) & !i32::from(NUMBER_MASK))
    }

    /// The most that the metric can be after the word after `taken`.
    pub(super) fn hope(&self) -> i32 {
        self.metric_after(self.next ^ self.next >> 15)
    }
}

/// All that the decoder knows about eight positions.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Column {
    /// The offsets that earlier leaves add to this one and the next three.
    pub(super) pending: u32,
    /// The last 32 bits of those leaves, with every finished block among them transformed.
    recent: u32,
    /// Those of the step that was last ranked.
    pub(super) rows: u32,
    /// A byte of a message, which no search touches.
    kept: u8,
    spare: [u8; 3],
    /// By stage. A leaf without a preview uses only the second.
    pub(super) steps: [Step; 2],
    pub(super) llrs: Octet,
}

#[apply(inlined)]
impl Column {
    /// The word that a step has taken, if no other step has been ranked since.
    pub(super) fn word(&self, stage: Stage) -> u8 {
        let step = &self.steps[stage as usize];
        step.coset ^ row_sum(self.rows, step.taken as usize)
    }

    /// Gives the next column, which is that of `leaf`, what this one leaves to it.
    pub(super) fn pass_on(&self, next: &mut Self, leaf: usize, word: u8, pending: u32) {
        let mut recent = self.recent << 8 | u32::from(word);
        if leaf.is_multiple_of(2) {
            recent ^= u32::from(word) << 8;
            if leaf.is_multiple_of(1 << WORD_LEVEL) {
                recent ^= recent << 16;
            }
        }
        (next.recent, next.pending) = (recent, pending);
    }
}

/// The part of a tree whose size is the same for every code.
#[derive(Clone)]
#[repr(C)]
pub(super) struct Notes {
    /// By level and half, the number of the block that is held there.
    held: [u8; 2 * LEVELS],
    /// The path's bits of v, and in the end its message.
    pub(super) carrier: Bits,
}

impl Notes {
    pub(super) const EMPTY: Self = Self {
        held: [0; _],
        carrier: Bits::ZERO,
    };
}

pub(super) struct Tree<'a> {
    pub(super) columns: &'a mut [Column],
    /// The levels from 1 up, each at its [`place`]. The top one is the channel.
    blocks: &'a mut [Octet],
    pub(super) notes: &'a mut Notes,
}

/// Where the block at `level` that holds `leaf` is kept.
#[inline(always)]
fn place(level: usize, leaf: usize) -> usize {
    (2 << level) + (leaf & 1 << level)
}

/// Where in `Notes::held` that place is described.
#[inline(always)]
fn entry(level: usize, leaf: usize) -> usize {
    (2 * level + (leaf >> level) % 2) % (2 * LEVELS)
}

#[apply(inlined)]
impl<'a> Tree<'a> {
    pub(super) fn new(storage: &'a mut [u8], notes: &'a mut Notes, n: usize) -> Option<Self> {
        let mut arena = Arena::new(storage);
        Some(Self {
            columns: arena.take(n / 8)?,
            blocks: arena.take(OCTETS_PER_LEAF * (n / 8) + SPARE_BYTES / size_of::<Octet>())?,
            notes,
        })
    }

    /// The same tree for a while, by value, so that its slices need no second load.
    pub(super) fn borrow(&mut self) -> Tree<'_> {
        Tree {
            columns: self.columns,
            blocks: self.blocks,
            notes: self.notes,
        }
    }

    /// The levels below the channel's, which are free until a search starts, and the channel's.
    pub(super) fn channel(&mut self) -> Option<(&mut [Octet], &mut [Octet])> {
        let leaves = self.columns.len();
        self.blocks
            .get_mut(..3 * leaves)?
            .split_at_mut_checked(2 * leaves)
    }

    /// Exchanges the bits of v with the bytes that are kept.
    #[inline(never)]
    pub(super) fn swap_kept(&mut self) {
        for (column, byte) in self.columns.iter_mut().zip(&mut self.notes.carrier.0) {
            core::mem::swap(&mut column.kept, byte);
        }
    }

    /// Begins a path at the channel, which is at level `top`.
    pub(super) fn plant<K: Kernels>(&mut self, top: usize) -> Option<()> {
        let first = self.columns.first_mut()?;
        (first.pending, self.notes.held[entry(top, 0)]) = (0, 0);
        if top == 0 {
            // A copy that the compiler would not turn into a library call.
            let zeros = &const { Octet([0; 8]) };
            shared_g::<K>(zeros, self.blocks.get(place(0, 0))?, 0, &mut first.llrs);
        }
        Some(())
    }

    /// Writes the signs of the block at `level` that starts at `leaf` over those leaves' bits of v.
    pub(super) fn write_signs<K: Kernels>(
        &mut self,
        level: usize,
        leaf: usize,
    ) -> Option<&mut [u8]> {
        let signs = self.notes.carrier.0.get_mut(leaf..self.columns.len())?;
        for (byte, llrs) in signs.iter_mut().zip(self.blocks.get(place(level, leaf)..)?) {
            *byte = K::signs(llrs);
        }
        Some(signs)
    }

    pub(super) fn holds(&self, level: usize, leaf: usize) -> bool {
        usize::from(self.notes.held[entry(level, leaf)]) == leaf >> level
    }

    /// The lowest level from `level` up whose block with `leaf` is still held. The channel's always is.
    pub(super) fn nearest_held(&self, mut level: usize, leaf: usize) -> usize {
        while !self.holds(level, leaf) && level < LEVELS - 1 {
            level += 1;
        }
        level
    }

    /// Computes the blocks with `leaf` at these levels, from the one above them.
    #[apply(stage)]
    pub(super) fn compute<K: Kernels>(&mut self, leaf: usize, levels: Range<usize>) -> Option<()> {
        for level in (levels.start.max(WORD_LEVEL)..levels.end).rev() {
            self.compute_groups::<K>(leaf, level % LEVELS)?;
        }
        // The two lowest levels are most of the blocks, and have fixed places that need no checks.
        if levels.contains(&1) {
            let low: &mut [[Octet; 2]; 8] = must_cast_mut(self.blocks.first_chunk_mut::<16>()?);
            let [_, _, first, second, parents @ ..] = low;
            let [a, b] = &parents.as_chunks().0[leaf / 4 % 2];
            if leaf & 2 == 0 {
                K::f_block(a, b, first);
            } else {
                K::g_block(a, b, self.columns.get(leaf & !1)?.recent << 16, second);
            }
            self.notes.held[entry(1, leaf)] = (leaf / 2) as u8;
        }
        if levels.contains(&0) {
            self.compute_leaf::<K>(leaf)?;
        }
        Some(())
    }

    pub(super) fn compute_leaf<K: Kernels>(&mut self, leaf: usize) -> Option<()> {
        let low: &[[Octet; 2]; 4] = must_cast_ref(self.blocks.first_chunk::<8>()?);
        let ([a, b], column) = (&low[2 + leaf / 2 % 2], self.columns.get_mut(leaf)?);
        match leaf % 2 {
            0 => shared_f::<K>(a, b, &mut column.llrs),
            _ => shared_g::<K>(a, b, column.recent as u8, &mut column.llrs),
        }
        Some(())
    }

    /// Computes one block from `WORD_LEVEL` up, four octets at a time.
    #[apply(stage)]
    fn compute_groups<K: Kernels>(&mut self, leaf: usize, level: usize) -> Option<()> {
        self.notes.held[entry(level, leaf)] = (leaf >> level) as u8;
        let groups = self.blocks.as_chunks_mut::<4>().0;
        let (below, parent) = groups.split_at_mut_checked(place(level + 1, leaf) / 4)?;
        let (size, start) = (1 << level, leaf >> level << level);
        let (a, b) = parent.split_at_checked(size / 4)?;
        let own = below.get_mut(place(level, leaf) / 4..)?;
        let mut triples = a.iter().zip(b).zip(own);
        // A single group needs no loop, and its word no sum.
        if !SMALL_CORE && level == WORD_LEVEL {
            let ((a, b), own) = triples.next()?;
            match leaf & size {
                0 => K::f_block(a, b, own),
                _ => K::g_block(a, b, self.columns.get(start)?.recent, own),
            }
            return Some(());
        }
        if leaf & size == 0 {
            for ((a, b), own) in triples {
                K::f_block(a, b, own);
            }
            return Some(());
        }
        // The column after each group of the first half holds that group's word.
        let after = self.columns.get(start.wrapping_sub(size) + 4..start + 1)?;
        for (index, ((a, b), own)) in triples.enumerate() {
            K::g_block(a, b, block_word(after, index), own);
        }
        Some(())
    }
}

/// Word `index` of a finished block: the sum of the words of those groups of four leaves whose
/// number contains the index.
#[inline(always)]
fn block_word(after_groups: &[Column], index: usize) -> u32 {
    let (mut sum, mut group) = (0, index);
    while let Some(after) = after_groups.get(4 * group) {
        sum ^= after.recent;
        group = (group + 1) | index;
    }
    sum
}
