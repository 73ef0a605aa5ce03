//! The decoding trees of many paths that advance together, a leaf at a time.
//!
//! Each path owns a slot with one block a level. A path that forks copies no blocks: it keeps its
//! parent's slot numbers. Nothing needs counting, because all paths recompute a level at the same
//! moment, each into its own slot.
//!
//! A list of L numbers its slots from L to 2L - 1, and a slot's block of S items starts at slot * S.
//! So each level's blocks lie together, and a large list reads memory in order.

use core::cell::Cell;

use bytemuck::{Pod, Zeroable};

use crate::code::Code;
use crate::lanes::{Kernels, Octet};
use crate::target::{SMALL_CORE, apply, inlined, stage};

/// A block of this level has 64 bits, so smaller ones fit in a path's own word.
const WORD_LEVEL: usize = 3;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Path {
    /// The slot that holds this path's block at each level.
    slots: [u32; 8],
    /// The last 64 bits, with every finished block among them transformed.
    recent: u64,
    /// The offsets that earlier leaves add to the current one and the next three.
    pub(super) pending: u32,
    /// The sum of the |LLR|s that the finished leaves disagree with.
    pub(super) metric: i16,
    offset: u8,
    /// The offset plus the rows chosen so far in the current leaf.
    pub(super) word: u8,
}

#[apply(inlined)]
impl Path {
    /// The empty path, in `slot`.
    pub(super) fn start(&mut self, slot: usize) {
        *self = Self::zeroed();
        self.slots = [slot as u32; 8];
    }

    /// As a call of its own, a small core knows that the two are apart and needs no `memmove`.
    #[apply(stage)]
    pub(super) fn fork(&mut self, parent: &Self, rows: u8) {
        *self = *parent;
        self.word = parent.word ^ rows;
    }
}

pub(super) struct Forest<'a> {
    pub(super) code: &'a Code<'a>,
    pub(super) first_slot: usize,
    /// A block of level s has 2^s octets. The top level has only the first slot's: the channel.
    pub(super) llrs: &'a mut [Octet],
    /// The transformed bits of finished first halves, laid out like `llrs` from `WORD_LEVEL` up,
    /// and the codeword at the end. See [`sum_words`].
    pub(super) sums: &'a mut [u64],
}

/// The words of `sums` for each place in the list.
pub(super) const fn sum_words(n: usize) -> usize {
    2 * n.div_ceil(64)
}

#[inline(always)]
fn block<T>(all: &[T], slot: usize, size: usize) -> Option<&[T]> {
    let start = slot.wrapping_mul(size);
    all.get(start..start.checked_add(size)?)
}

#[inline(always)]
fn shared<T>(all: &mut [T]) -> &[Cell<T>] {
    Cell::from_mut(all).as_slice_of_cells()
}

#[apply(inlined)]
impl Forest<'_> {
    /// The levels below the channel's, which are free until the first leaf opens, and the channel's.
    pub(super) fn channel(&mut self) -> Option<(&mut [Octet], &mut [Octet])> {
        self.llrs
            .split_at_mut_checked(self.first_slot * (self.code.n() / 8))
    }

    /// A path's LLRs for the current leaf.
    pub(super) fn leaf_llrs(&self, path: &Path) -> Option<&Octet> {
        self.llrs.get(path.slots[0] as usize)
    }

    /// Computes the LLRs for `leaf` of some paths, of which the first is number `first`, and starts
    /// each one's word at the coset's offset.
    pub(super) fn open_leaf<K: Kernels>(
        &mut self,
        paths: &mut [Path],
        first: usize,
        leaf: usize,
    ) -> Option<()> {
        match leaf.trailing_zeros() as usize {
            _ if leaf == 0 => self.open_first::<K>(),
            0 if !SMALL_CORE => self.open_later::<K>(paths, first, leaf, 0),
            1 if !SMALL_CORE => self.open_later::<K>(paths, first, leaf, 1),
            2 if !SMALL_CORE => self.open_later::<K>(paths, first, leaf, 2),
            3 if !SMALL_CORE => self.open_later::<K>(paths, first, leaf, 3),
            level => self.open_later::<K>(paths, first, leaf, level),
        }
    }

    /// Writes the signs of a path's block at `level`.
    pub(super) fn signs<K: Kernels>(
        &self,
        path: &Path,
        level: usize,
        signs: &mut [u8],
    ) -> Option<()> {
        let llrs = block(self.llrs, path.slots[level % 8] as usize, signs.len())?;
        for (byte, llrs) in signs.iter_mut().zip(llrs) {
            *byte = K::signs(llrs);
        }
        Some(())
    }

    /// Makes `word` the codeword of a path that has just opened the last block at `level`, given
    /// that block's word at its end.
    #[inline(never)]
    pub(super) fn complete(&self, path: &Path, level: usize, word: &mut [u8]) -> Option<()> {
        let mut recent = path.recent;
        for level in level..self.code.levels() {
            let size = 1 << level;
            let both = word.get_mut(word.len().checked_sub(2 * size)?..)?;
            let (first, second) = both.split_at_mut_checked(size)?;
            for (index, (first, second)) in first.iter_mut().zip(second).enumerate().rev() {
                if level >= WORD_LEVEL && index % 8 == 7 {
                    recent = *block(self.sums, path.slots[level % 8] as usize, size / 8)?
                        .get(index / 8)?;
                }
                (*first, recent) = (recent as u8 ^ *second, recent >> 8);
            }
        }
        Some(())
    }

    /// Ends the last leaf, which leaves each path's codeword in its own slot.
    #[inline(never)]
    pub(super) fn close(&mut self, paths: &mut [Path]) -> Option<()> {
        let (n, level) = (self.code.n(), self.code.levels());
        for (path, slot) in paths.iter_mut().zip(self.first_slot..) {
            finish_recent(path, level);
            path.recent <<= 64usize.saturating_sub(n) % 64;
            finish_words(shared(self.sums), path, slot, level.max(WORD_LEVEL))?;
        }
        Some(())
    }

    /// The metric of `slot`'s codeword with no clipping, after [`close`](Self::close).
    #[inline(never)]
    pub(super) fn exact_metric(&mut self, slot: usize) -> Option<u32> {
        let words = codeword(self.sums, self.code.n(), slot)?;
        let channel = self.llrs.get(self.first_slot * (self.code.n() / 8)..)?;
        let bytes = words.iter().flat_map(|word| word.to_be_bytes());
        Some(
            channel
                .iter()
                .zip(bytes)
                .map(|(llrs, byte)| llrs.cost(byte))
                .sum(),
        )
    }

    fn open_first<K: Kernels>(&mut self) -> Option<()> {
        let (llrs, top) = (shared(self.llrs), self.code.levels());
        let channel = block(llrs, self.first_slot, 1 << top)?;
        first_halves::<K>(channel, llrs, self.first_slot, top)
    }

    /// `leaf` starts the second half of a block whose halves are at `level`.
    fn open_later<K: Kernels>(
        &mut self,
        paths: &mut [Path],
        first: usize,
        leaf: usize,
        level: usize,
    ) -> Option<()> {
        for (path, slot) in paths.iter_mut().zip(self.first_slot + first..) {
            self.open_path::<K>(path, slot, leaf, level)?;
        }
        Some(())
    }

    #[apply(stage)]
    fn open_path<K: Kernels>(
        &mut self,
        path: &mut Path,
        slot: usize,
        leaf: usize,
        level: usize,
    ) -> Option<()> {
        let level = level.min(6);
        let (code, size) = (self.code, 1 << level);
        let (llrs, sums) = (shared(self.llrs), shared(self.sums));
        finish_recent(path, level);
        let words = if level < WORD_LEVEL {
            &[]
        } else {
            finish_words(sums, path, slot, level)?
        };
        let parent = block(llrs, path.slots[level + 1] as usize, 2 * size)?;
        let second_half = block(llrs, slot, size)?;
        for (index, out) in second_half.iter().enumerate() {
            let word = if level > WORD_LEVEL {
                words.get(index / 8)?.get()
            } else {
                path.recent
            };
            let bits = (word >> ((size - 1 - index) % 8 * 8)) as u8;
            let mut octet = Octet::zeroed();
            K::g(
                &parent.get(index)?.get(),
                &parent.get(size + index)?.get(),
                bits,
                &mut octet,
            );
            out.set(octet);
        }
        if level > 0 {
            first_halves::<K>(second_half, llrs, slot, level)?;
        }

        path.slots[..=level].fill(slot as u32);
        path.pending = code
            .convolution
            .advance(path.pending, path.word ^ path.offset);
        path.offset = code.offset(leaf, path.pending);
        path.word = path.offset;
        Some(())
    }
}

/// Fills a slot's levels below `top` from the block at `top`.
#[inline(always)]
fn first_halves<'a, K: Kernels>(
    mut above: &'a [Cell<Octet>],
    llrs: &'a [Cell<Octet>],
    slot: usize,
    top: usize,
) -> Option<()> {
    for level in (0..top.min(7)).rev() {
        let size = 1 << level;
        let own = block(llrs, slot, size)?;
        let (a, b) = (block(above, 0, size)?, block(above, 1, size)?);
        for index in 0..size {
            let mut octet = Octet::zeroed();
            K::f(&a.get(index)?.get(), &b.get(index)?.get(), &mut octet);
            own.get(index)?.set(octet);
        }
        above = own;
    }
    Some(())
}

/// Takes in the word of a leaf that ends a block at `level`, and transforms up to 64 bits of it.
#[inline(always)]
fn finish_recent(path: &mut Path, level: usize) {
    path.recent = path.recent << 8 | u64::from(path.word);
    for below in 0..level.min(WORD_LEVEL) {
        let bits = 8 << below;
        path.recent ^= (path.recent & ((1 << bits) - 1)) << bits;
    }
}

/// Writes that block's transformed bits to `slot`, for a `level` from `WORD_LEVEL` up.
#[apply(stage)]
fn finish_words<'a>(
    sums: &'a [Cell<u64>],
    path: &Path,
    slot: usize,
    level: usize,
) -> Option<&'a [Cell<u64>]> {
    let words_at = |slot, level: usize| block(sums, slot, 1 << ((level - WORD_LEVEL) % 8));
    let own = words_at(slot, level)?;
    own.last()?.set(path.recent);
    for below in WORD_LEVEL..level {
        let first = words_at(path.slots[below % 8] as usize, below)?;
        let start = own.len().checked_sub(2 * first.len())?;
        for (index, word) in first.iter().enumerate() {
            own.get(start + index)?
                .set(word.get() ^ own.get(start + first.len() + index)?.get());
        }
    }
    Some(own)
}

/// The codeword of `slot`, after [`Forest::close`].
pub(super) fn codeword(sums: &[u64], n: usize, slot: usize) -> Option<&[u64]> {
    block(sums, slot, n.div_ceil(64))
}
