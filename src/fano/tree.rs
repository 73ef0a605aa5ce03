//! The decoding tree of one path.
//!
//! Each leaf keeps its own LLRs, so stepping back computes nothing. Each level above keeps only its
//! latest first half and second half, which is all that a search needs until it changes a word far
//! behind. Then [`Tree::restore`] computes the blocks again.
//!
//! Every `None` here is an index outside the tree, which a consistent search never makes.

use bytemuck::{Pod, Zeroable};

use crate::bits::Bits;
use crate::lanes::{Kernels, Key, NUMBER_MASK, Octet, Stage, row_sum};
use crate::storage::Arena;
use crate::target::{apply, inlined, stage};
use crate::work;

/// From a leaf's LLRs up to the channel's, in the longest code.
const LEVELS: usize = 8;
/// A block of this level has 32 bits, so smaller ones fit in `Column::recent`.
const WORD_LEVEL: usize = 2;
/// Two halves at each level come to two octets for each leaf, and the channel to one.
const OCTETS_PER_LEAF: usize = 3;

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
    pub(super) kept: u8,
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

    /// Gives the next column what this leaf leaves to it.
    pub(super) fn pass_on(&self, next: &mut Self, word: u8, pending: u32) {
        (next.recent, next.pending) = (self.recent << 8 | u32::from(word), pending);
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
            blocks: arena.take(OCTETS_PER_LEAF * (n / 8))?,
            notes,
        })
    }

    /// The same tree for a while, by value, so that a large core can keep it in registers.
    pub(super) fn borrow(&mut self) -> Tree<'_> {
        Tree {
            columns: self.columns,
            blocks: self.blocks,
            notes: self.notes,
        }
    }

    /// The levels below the channel's, which are free until a search starts, and the channel's.
    pub(super) fn channel(&mut self) -> Option<(&mut [Octet], &mut [Octet])> {
        self.blocks.split_at_mut_checked(2 * self.columns.len())
    }

    /// Begins a path at the channel, which is at level `top`.
    pub(super) fn plant(&mut self, top: usize) -> Option<()> {
        let first = self.columns.first_mut()?;
        (first.pending, self.notes.held[entry(top, 0)]) = (0, 0);
        if top == 0 {
            first.llrs = *self.blocks.get(place(0, 0))?;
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

    /// Makes sure of the block at `level` that holds `leaf`, and returns the work of that.
    pub(super) fn recall<K: Kernels>(&mut self, level: usize, leaf: usize) -> Option<u32> {
        if self.holds(level, leaf) {
            return Some(0);
        }
        let mut tree = self.borrow();
        crate::lanes::apart!(K, tree.restore::<K>(level, leaf))
    }

    fn holds(&self, level: usize, leaf: usize) -> bool {
        usize::from(self.notes.held[entry(level, leaf)]) == leaf >> level
    }

    /// Computes that block again, from the nearest one above it that is still held.
    fn restore<K: Kernels>(&mut self, wanted: usize, leaf: usize) -> Option<u32> {
        let (mut level, mut spent) = (wanted + 1, 0);
        while level < LEVELS - 1 && !self.holds(level, leaf) {
            level += 1;
        }
        while level > wanted {
            level = (level - 1) % LEVELS;
            let start = leaf >> level << level;
            if start & 1 << level == 0 {
                self.first_halves::<K>(start, level + 1, level)?;
            } else {
                self.second_half::<K>(start, level)?;
            }
            spent += work::block(level);
        }
        Some(spent)
    }

    /// Computes the first half of the block at `top` that starts at `leaf`, then the first half of
    /// that, and so on down to level `bottom`.
    #[stage]
    pub(super) fn first_halves<K: Kernels>(
        &mut self,
        leaf: usize,
        top: usize,
        bottom: usize,
    ) -> Option<()> {
        let (mut below, parent) = self.blocks.split_at_mut_checked(place(top, leaf))?;
        let (mut parent, mut level): (&[Octet], _) = (parent, top);
        while level > bottom {
            level -= 1;
            let (a, b) = parent.split_at_checked(1 << level)?;
            if level == 0 {
                let own = &mut self.columns.get_mut(leaf)?.llrs;
                K::f(a.first()?, b.first()?, own);
                break;
            }
            let own;
            (below, own) = below.split_at_mut_checked(2 << level)?;
            K::f_block(a, b.get(..a.len())?, own.get_mut(..a.len())?);
            (parent, self.notes.held[2 * level % (2 * LEVELS)]) = (own, (leaf >> level) as u8);
        }
        Some(())
    }

    /// Computes the LLRs of the second leaf of a pair, given the first's word.
    pub(super) fn second_leaf<K: Kernels>(&mut self, leaf: usize, word: u8) -> Option<()> {
        let [a, b] = self.blocks.get(place(1, leaf)..)?.first_chunk()?;
        K::g(a, b, word, &mut self.columns.get_mut(leaf)?.llrs);
        Some(())
    }

    /// Transforms the recent bits of the blocks that end before `leaf`, up to `level`, from 1 up.
    pub(super) fn close_blocks(&mut self, leaf: usize, level: usize) -> Option<()> {
        let recent = &mut self.columns.get_mut(leaf)?.recent;
        *recent ^= (*recent & 0xFF) << 8;
        if level >= WORD_LEVEL {
            *recent ^= *recent << 16;
        }
        Some(())
    }

    /// Computes the second half, at `level` from 1 up, that starts at `leaf`.
    #[stage]
    pub(super) fn second_half<K: Kernels>(&mut self, leaf: usize, level: usize) -> Option<()> {
        let size = 1 << level;
        let (own, parent) = self.blocks.split_at_mut_checked(place(level + 1, leaf))?;
        let (a, b) = parent.get(..2 * size)?.split_at_checked(size)?;
        let own = own.get_mut(3 * size..4 * size)?;
        self.notes.held[(2 * level + 1) % (2 * LEVELS)] = (leaf >> level) as u8;

        let (after, before) = self
            .columns
            .get(leaf.checked_sub(size)?..=leaf)?
            .split_last()?;
        if level < WORD_LEVEL {
            g_block::<K>(a, b, after.recent << 16, own);
            return Some(());
        }
        let groups = a.as_chunks::<4>().0.iter().zip(b.as_chunks::<4>().0);
        for (index, ((a, b), own)) in groups.zip(own.as_chunks_mut::<4>().0).enumerate() {
            g_block::<K>(a, b, block_word(before, after.recent, index), own);
        }
        Some(())
    }
}

#[apply(stage)]
fn g_block<K: Kernels>(a: &[Octet], b: &[Octet], bits: u32, out: &mut [Octet]) {
    K::g_block(a, b, bits, out);
}

/// Word `index` of a finished block: the sum of the words of those groups of four leaves whose
/// number contains the index. Each group's word is in the column after it, and `last` is the last's.
#[inline(always)]
fn block_word(block: &[Column], last: u32, index: usize) -> u32 {
    let (mut sum, mut group) = (last, index);
    while let Some(after) = block.get(4 * group + 4) {
        sum ^= after.recent;
        group = (group + 1) | index;
    }
    sum
}
