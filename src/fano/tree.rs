//! The decoding tree of one path, with every level kept whole so that stepping back is free.

use bytemuck::{Pod, Zeroable};

use crate::lanes::{Key, Lanes, Octet};

/// A choice among the words of a leaf, or of its first half.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Step {
    /// The path's metric before this step.
    pub(super) metric: i32,
    /// The metric after it for a word that costs nothing.
    pub(super) ceiling: i32,
    pub(super) best: Key,
    /// The word that the later steps were computed from, and the one after it.
    pub(super) taken: Key,
    pub(super) next: Key,
    pub(super) coset: u8,
    /// The half leaves that it moves over.
    pub(super) halves: u8,
}

impl Step {
    /// As `next`: the words have not been ranked, and `coset` is the only one known.
    pub(super) const UNRANKED: Key = -1;

    #[inline(always)]
    pub(super) fn unranked(metric: i32, ceiling: i32, coset: u8, halves: u8) -> Self {
        Self {
            metric,
            ceiling,
            best: 0,
            taken: 0,
            next: Self::UNRANKED,
            coset,
            halves,
        }
    }
}

/// All that the decoder knows about eight positions.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Column {
    /// By stage. A leaf without a preview uses only the second.
    pub(super) steps: [Step; 2],
    /// The offsets that earlier leaves add to this one and the next three.
    pub(super) pending: u32,
    pub(super) offset: u8,
    /// The chosen word, and its bits of v.
    pub(super) word: u8,
    pub(super) carrier: u8,
    spare: u8,
    /// Transformed bits by level, valid where this column is in a finished first half.
    sums: [u8; 8],
    /// By level, from the leaf's up to the channel's.
    pub(super) llrs: [Octet; 8],
}

/// Computes the first leaf's LLRs from the channel's.
#[cfg_attr(vector_unit, inline(always))]
#[cfg_attr(not(vector_unit), inline(never))]
pub(super) fn descend_first<V: Lanes>(columns: &mut [Column], levels: usize) -> Option<()> {
    for level in (0..levels).rev() {
        let (first, second) = columns
            .get_mut(..2 << level)?
            .split_at_mut_checked(1 << level)?;
        for (a, b) in first.iter_mut().zip(second) {
            let llrs = a.llrs[(level + 1) % 8];
            V::f(&llrs, &b.llrs[(level + 1) % 8], &mut a.llrs[level % 8]);
        }
    }
    Some(())
}

/// Computes the LLRs of `leaf`, which is not the first, given the word of the leaf before it.
#[inline(always)]
pub(super) fn descend<V: Lanes>(columns: &mut [Column], leaf: usize, word: u8) -> Option<()> {
    match leaf.trailing_zeros() as usize {
        0 => descend_from::<V>(columns, leaf, word, 0),
        1 if V::PARALLEL => descend_from::<V>(columns, leaf, word, 1),
        2 if V::PARALLEL => descend_from::<V>(columns, leaf, word, 2),
        3 if V::PARALLEL => descend_from::<V>(columns, leaf, word, 3),
        level => descend_from_any::<V>(columns, leaf, word, level),
    }
}

#[cfg_attr(vector_unit, inline(always))]
#[cfg_attr(not(vector_unit), inline(never))]
fn descend_from_any<V: Lanes>(
    columns: &mut [Column],
    leaf: usize,
    word: u8,
    level: usize,
) -> Option<()> {
    descend_from::<V>(columns, leaf, word, level.clamp(1, 6))
}

/// `leaf` starts the second half of a block whose halves are at `level`.
#[inline(always)]
fn descend_from<V: Lanes>(
    columns: &mut [Column],
    leaf: usize,
    word: u8,
    level: usize,
) -> Option<()> {
    let half = 1 << level;
    let block = columns
        .get_mut(leaf.wrapping_sub(half)..)?
        .get_mut(..2 * half)?;
    let (first, second) = block.split_at_mut_checked(half)?;

    first.last_mut()?.sums[level] = word;
    for below in 0..level {
        let size = 1 << below;
        let (earlier, later) = first
            .get_mut(half - 2 * size..)?
            .split_at_mut_checked(size)?;
        for (a, b) in earlier.iter_mut().zip(later) {
            a.sums[level] = a.sums[below] ^ b.sums[level];
        }
    }

    for (a, b) in first.iter().zip(second.iter_mut()) {
        let llrs = b.llrs[level + 1];
        V::g(&a.llrs[level + 1], &llrs, a.sums[level], &mut b.llrs[level]);
    }
    if level > 0 {
        descend_first::<V>(second, level)?;
    }
    Some(())
}
