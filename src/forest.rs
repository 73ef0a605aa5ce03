//! The decoding trees of many paths that advance together, a leaf at a time.
//!
//! Each level holds one block a path. A path that forks copies no blocks: it keeps its parent's
//! indices. Nothing needs counting, because all paths recompute a level at the same moment, each
//! into the block of its own index.

use bytemuck::{Pod, Zeroable};

use crate::Code;
use crate::bits::Bits;
use crate::code::leaves::{Span, Stage};
use crate::lanes::{Lanes, Octet};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Path {
    /// The index of this path's block at each level; the channel's level has one too.
    pub(crate) blocks: [u32; 8],
    /// The offsets that earlier leaves add to the current one and the next three.
    pending: u32,
    /// The sum of the |LLR|s that the finished leaves disagree with.
    pub(crate) metric: i16,
    offset: u8,
    /// The offset plus the rows chosen so far in the current leaf.
    pub(crate) word: u8,
}

impl Path {
    /// A path at the first leaf of the frame in block `channel`.
    pub(crate) fn new(channel: usize) -> Self {
        Self {
            blocks: [channel as u32; 8],
            ..Self::zeroed()
        }
    }
}

pub(crate) struct Forest<'a> {
    pub(crate) code: &'a Code<'a>,
    /// The most paths.
    pub(crate) width: usize,
    /// Level s starts at `width` (2^s - 1) and has blocks of 2^s.
    pub(crate) llrs: &'a mut [Octet],
    /// The transformed bits of finished first halves, laid out as `llrs`; at the top, codewords.
    pub(crate) sums: &'a mut [u8],
}

/// The blocks of `level` and of the levels above.
#[inline(always)]
fn split_level<T>(all: &mut [T], width: usize, level: usize) -> Option<(&mut [T], &[T])> {
    let rest = all.get_mut((width << level) - width..)?;
    let (own, above) = rest.split_at_mut_checked(width << level)?;
    Some((own, above))
}

#[inline(always)]
fn block<T>(level: &[T], index: u32, size: usize) -> Option<&[T]> {
    level.get(index as usize * size..)?.get(..size)
}

impl<'a> Forest<'a> {
    /// The LLRs of frame `index`.
    pub(crate) fn channel(&mut self, index: usize) -> Option<&mut [Octet]> {
        let leaves = self.code.n() / 8;
        let start = self.width * (leaves - 1) + index * leaves;
        self.llrs.get_mut(start..)?.get_mut(..leaves)
    }

    /// Computes each path's LLRs for `leaf`, and starts its word at the coset's offset.
    #[inline(always)]
    pub(crate) fn open_leaf<V: Lanes>(&mut self, paths: &mut [Path], leaf: usize) -> Option<()> {
        match leaf.trailing_zeros() as usize {
            _ if leaf == 0 => self.first_halves::<V>(paths.len(), self.code.levels()),
            0 if V::UNROLL => self.second_halves::<V>(paths, leaf, 0),
            1 if V::UNROLL => self.second_halves::<V>(paths, leaf, 1),
            2 if V::UNROLL => self.second_halves::<V>(paths, leaf, 2),
            level => self.second_halves::<V>(paths, leaf, level.min(6)),
        }
    }

    /// Ends the last leaf, which leaves each path's codeword in its own block.
    pub(crate) fn close(&mut self, paths: &[Path]) -> Option<()> {
        let level = self.code.levels();
        let (below, own) = self
            .sums
            .split_at_mut_checked((self.width << level) - self.width)?;
        for (path, sums) in paths.iter().zip(own.chunks_exact_mut(1 << level)) {
            combine(below, self.width, path, level, sums)?;
        }
        Some(())
    }

    /// The codeword of path `index`, after [`close`](Self::close).
    pub(crate) fn codeword(&self, index: u32) -> Option<&[u8]> {
        let leaves = self.code.n() / 8;
        block(self.sums.get(self.width * (leaves - 1)..)?, index, leaves)
    }

    /// All codewords, by path.
    pub(crate) fn into_codewords(self) -> Option<&'a [u8]> {
        self.sums.get(self.width * (self.code.n() / 8 - 1)..)
    }

    /// `leaf` starts the second half of a block whose halves are at `level`.
    #[inline(always)]
    fn second_halves<V: Lanes>(
        &mut self,
        paths: &mut [Path],
        leaf: usize,
        level: usize,
    ) -> Option<()> {
        let (size, width, code) = (1 << level, self.width, self.code);
        let (llrs, above) = split_level(self.llrs, width, level)?;
        let (below, sums) = self.sums.split_at_mut_checked((width << level) - width)?;
        let own = llrs.chunks_exact_mut(size).zip(sums.chunks_exact_mut(size));
        for (index, (path, (llrs, sums))) in paths.iter_mut().zip(own).enumerate() {
            combine(below, width, path, level, sums)?;
            let (a, b) = block(above, path.blocks[level + 1], 2 * size)?.split_at_checked(size)?;
            for (((out, a), b), &bits) in llrs.iter_mut().zip(a).zip(b).zip(&*sums) {
                V::g(a, b, bits, out);
            }
            path.blocks[..=level].fill(index as u32);
            path.pending = code
                .convolution
                .advance(path.pending, path.word ^ path.offset);
            path.offset = code.offset(leaf, path.pending);
            path.word = path.offset;
        }
        self.first_halves::<V>(paths.len(), level)
    }

    /// Fills the levels below `top`, where each of `count` paths has its own block.
    #[inline(always)]
    fn first_halves<V: Lanes>(&mut self, count: usize, top: usize) -> Option<()> {
        for level in (0..top.min(7)).rev() {
            let size = 1 << level;
            let (llrs, above) = split_level(self.llrs, self.width, level)?;
            let blocks = llrs.get_mut(..count * size)?.chunks_exact_mut(size);
            for (llrs, above) in blocks.zip(above.chunks_exact(2 * size)) {
                let (a, b) = above.split_at_checked(size)?;
                for ((out, a), b) in llrs.iter_mut().zip(a).zip(b) {
                    V::f(a, b, out);
                }
            }
        }
        Some(())
    }

    /// Scores the words of `span` for up to eight paths, one a lane: `out` gets, for each word,
    /// `base` plus the |LLR|s that it disagrees with, each clipped to `limit`.
    #[inline(always)]
    pub(crate) fn score<V: Lanes>(
        &self,
        paths: &[Path],
        words: &Words,
        limit: i16,
        base: V,
        out: &mut [Octet],
    ) {
        let mut rows = [V::splat(0); 8];
        for (row, path) in rows.iter_mut().zip(paths) {
            if let Some(llrs) = self.llrs.get(path.blocks[0] as usize) {
                *row = V::load(llrs).flip(path.word);
            }
        }
        let mut agreement = V::transpose(rows);
        let positions = if words.stage == Stage::Preview {
            for position in 0..4 {
                agreement[position] = agreement[position].min_sum(agreement[position + 4]);
            }
            4
        } else {
            8
        };
        let mut own_cost = V::splat(0);
        for llr in agreement.iter_mut().take(positions) {
            *llr = llr.min(V::splat(limit)).max(V::splat(-limit));
            own_cost = own_cost.sub(llr.min(V::splat(0)));
        }
        // A word's cost is the coset's own plus the LLRs where it has ones, looked up by nibbles.
        let (halves, _) = agreement.as_chunks();
        let high = subset_sums(own_cost, &halves[0]);
        if words.stage == Stage::Preview {
            for (score, &word) in out.iter_mut().zip(&words.judged) {
                *score = base.add(high[usize::from(word) / 16]).octet();
            }
        } else {
            let low = subset_sums(V::splat(0), &halves[1]);
            for (score, &word) in out.iter_mut().zip(&words.judged) {
                let cost = high[usize::from(word) / 16].add(low[usize::from(word) % 16]);
                *score = base.add(cost).octet();
            }
        }
    }
}

/// Entry e is `start` plus the terms at the ones of e, the first term at its top bit.
#[inline(always)]
fn subset_sums<V: Lanes>(start: V, terms: &[V; 4]) -> [V; 16] {
    let mut sums = [start; 16];
    for entry in 1..16usize {
        sums[entry] = sums[entry & (entry - 1)].add(terms[3 - entry.trailing_zeros() as usize % 4]);
    }
    sums
}

/// Writes the transformed bits of the block at `level` that ends with the path's current leaf.
#[inline(always)]
fn combine(
    levels_below: &[u8],
    width: usize,
    path: &Path,
    level: usize,
    sums: &mut [u8],
) -> Option<()> {
    *sums.last_mut()? = path.word;
    for below in 0..level.min(7) {
        let size = 1 << below;
        let first = block(
            levels_below.get((width << below) - width..)?,
            path.blocks[below],
            size,
        )?;
        let tail = sums.get_mut((1 << level) - 2 * size..)?;
        let (out, second) = tail.split_at_mut_checked(size)?;
        for ((out, a), b) in out.iter_mut().zip(first).zip(second) {
            *out = a ^ *b;
        }
    }
    Some(())
}

/// The words of one step, by number.
pub(crate) struct Words {
    pub(crate) stage: Stage,
    pub(crate) count: usize,
    /// What each adds to a path's word.
    pub(crate) whole: [u8; 16],
    /// The same as the step sees it.
    judged: [u8; 16],
}

impl Words {
    #[inline(always)]
    pub(crate) fn new(stage: Stage, span: Span) -> Self {
        let judged = if stage == Stage::Preview {
            span.folded()
        } else {
            span
        };
        Self {
            stage,
            count: usize::from(span.words).clamp(1, 16),
            whole: span.all_words(),
            judged: judged.all_words(),
        }
    }
}

/// Writes a codeword's v over zeros.
pub(crate) fn recover_carrier(code: &Code, codeword: &[u8], bits: &mut Bits) {
    bits.toggle_bytes(codeword);
    bits.transform(code.n());
    let mut pending = 0;
    for index in 0..code.n().div_ceil(64) {
        let mut bytes = crate::bits::transform_bytes(bits.word(index)).to_be_bytes();
        for byte in &mut bytes {
            let own = *byte ^ (pending >> 24) as u8;
            pending = code.convolution.advance(pending, own);
            *byte = code.convolution.carrier(own);
        }
        *bits.word_mut(index) = u64::from_be_bytes(bytes);
    }
    bits.truncate(code.live_bits, code.n());
}
