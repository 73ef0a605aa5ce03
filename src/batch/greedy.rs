//! Successive cancellation with one frame a lane, and a proof for each lane that a Fano search
//! would end on the same path.
//!
//! A search backs into a step only because a later metric fell below its threshold, and leaves the
//! greedy path only for a word that clears that threshold. Any other word disagrees with the LLR of
//! some data bit, and so trails the greedy one by at least that |LLR|. If the greedy path never
//! loses as much before rewards make it up, no other word is ever taken.

use crate::code::Code;
use crate::lanes::{FRACTION_BITS, KEY_LLR_LIMIT, Stage, Vector};
use crate::report::Budget;
use crate::target::{apply, inlined};
use crate::work;

/// Eight positions of every lane.
pub(super) type Row<V> = [<V as Vector>::Stored; 8];

/// While the penalty and the margin are both below this, the search's clipping changes nothing.
const UNCLIPPED: i16 = KEY_LLR_LIMIT / 2;

pub(super) struct Greedy<'a, V: Vector> {
    code: &'a Code<'a>,
    /// Each 16 data bits, the first at the top.
    data: &'a mut [V::Stored],
    decided: usize,
    /// The latest data bits.
    recent: V,
    /// The convolution's coming output, the next bit at the top of the first half; and its taps.
    pending: [V; 2],
    taps: [V; 2],
    /// The metric less the highest that another word could have led to, in LLR units.
    margin: V,
    least_margin: V,
    penalty: V,
    /// The steps in which the metric could have fallen.
    setbacks: V,
}

#[apply(inlined)]
impl<'a, V: Vector> Greedy<'a, V> {
    pub(super) fn new(code: &'a Code<'a>, data: &'a mut [V::Stored]) -> Self {
        let (zero, taps) = (V::splat(0), code.taps().bits().reverse_bits());
        Self {
            code,
            data,
            decided: 0,
            recent: zero,
            pending: [zero; 2],
            taps: [V::splat((taps >> 16) as i16), V::splat(taps as i16)],
            margin: V::splat(UNCLIPPED),
            least_margin: V::splat(UNCLIPPED),
            penalty: zero,
            setbacks: zero,
        }
    }

    /// Decodes the frames in the second half of `llrs`, whose level s starts at row 2^s.
    pub(super) fn run(&mut self, llrs: &mut [Row<V>], sums: &mut [Row<V>]) -> Option<()> {
        for leaf in 0..self.code.live_leaves() {
            let top = (leaf | sums.len()).trailing_zeros() as usize % 8;
            if leaf > 0 {
                let first_half = combine::<V>(sums.get_mut(leaf - (1 << top)..leaf)?)?;
                let (out, a, b) = level(llrs, top)?;
                for (row, bits) in first_half.iter().enumerate() {
                    let (out, a, b) = (out.get_mut(row)?, a.get(row)?, b.get(row)?);
                    for i in 0..8 {
                        out[i] = g(V::load(&a[i]), V::load(&b[i]), V::load(&bits[i])).stored();
                    }
                }
            }
            for below in (0..top).rev() {
                let (out, a, b) = level(llrs, below)?;
                for (row, out) in out.iter_mut().enumerate() {
                    let (a, b) = (a.get(row)?, b.get(row)?);
                    for i in 0..8 {
                        out[i] = V::load(&a[i]).min_sum(V::load(&b[i])).stored();
                    }
                }
            }
            self.leaf(leaf, llrs.get(1)?, sums.get_mut(leaf)?);
        }
        for _ in 0..self.decided.wrapping_neg() % 16 {
            self.record(V::splat(0));
        }
        Some(())
    }

    pub(super) fn finish(self) -> Findings<'a, V> {
        Findings {
            data: self.data.get(..self.decided / 16).unwrap_or_default(),
            least_margin: self.least_margin.stored(),
            penalty: self.penalty.stored(),
            setbacks: self.setbacks.stored(),
        }
    }

    fn leaf(&mut self, index: usize, llrs: &Row<V>, word: &mut Row<V>) {
        let leaf = self.code.leaf(index);
        let (data, live) = (leaf.data, self.code.live_mask(index));
        let l = |position: usize| V::load(&llrs[position]);

        let stage = if leaf.has_preview() {
            Stage::Preview
        } else {
            Stage::Finish
        };
        let mut break_even = self.open_step(leaf.reward(stage));
        let first = [
            l(0).min_sum(l(4)),
            l(1).min_sum(l(5)),
            l(2).min_sum(l(6)),
            l(3).min_sum(l(7)),
        ];
        let a = self.four(first, data >> 4, live >> 4);
        if leaf.has_preview() {
            self.close_step(break_even);
            break_even = self.open_step(leaf.reward(Stage::Finish));
        }
        let second = [
            g(l(0), l(4), a[0]),
            g(l(1), l(5), a[1]),
            g(l(2), l(6), a[2]),
            g(l(3), l(7), a[3]),
        ];
        let b = self.four(second, data, live);
        self.close_step(break_even);
        for position in 0..4 {
            (word[position], word[position + 4]) =
                (a[position].xor(b[position]).stored(), b[position].stored());
        }
    }

    /// Returns the penalty beyond which the metric will have fallen over this step.
    fn open_step(&mut self, reward: i32) -> V {
        let reward = V::splat((reward >> FRACTION_BITS) as i16);
        self.margin = self.margin.add(reward).min(V::splat(UNCLIPPED));
        self.penalty.add(reward)
    }

    fn close_step(&mut self, break_even: V) {
        self.least_margin = self.least_margin.min(self.margin);
        self.setbacks = self.setbacks.count(break_even.less(self.penalty));
    }

    /// Decides four positions, which the low bits of `data` and `live` describe, and returns their
    /// transformed bits as masks.
    fn four(&mut self, [a, b, c, d]: [V; 4], data: u8, live: u8) -> [V; 4] {
        let [w, x] = self.two(a.min_sum(c), b.min_sum(d), data >> 2, live >> 2);
        let [y, z] = self.two(g(a, c, w), g(b, d, x), data, live);
        [w.xor(y), x.xor(z), y, z]
    }

    fn two(&mut self, a: V, b: V, data: u8, live: u8) -> [V; 2] {
        let first = self.one(a.min_sum(b), data >> 1, live >> 1);
        let second = self.one(g(a, b, first), data, live);
        [first.xor(second), second]
    }

    fn one(&mut self, llr: V, data: u8, live: u8) -> V {
        let zero = V::splat(0);
        let [mut near, mut far] = self.pending;
        let mut u = near.less(zero);
        if data & 1 == 1 {
            let decision = llr.less(zero);
            let v = u.xor(decision);
            self.margin = self.margin.min(llr.max(llr.neg()));
            self.record(v);
            (u, near, far) = (
                decision,
                near.xor(v.and(self.taps[0])),
                far.xor(v.and(self.taps[1])),
            );
        } else if live & 1 == 1 {
            let loss = g(llr, zero, u).min(zero);
            (self.margin, self.penalty) = (self.margin.add(loss), self.penalty.sub(loss));
        } else {
            u = zero;
        }
        self.pending = [near.doubled().count(far.less(zero)), far.doubled()];
        u
    }

    fn record(&mut self, v: V) {
        self.recent = self.recent.doubled().count(v);
        if let Some(sixteen) = self.data.get_mut(self.decided / 16) {
            *sixteen = self.recent.stored();
        }
        self.decided += 1;
    }
}

/// What the pass found in each lane.
pub(super) struct Findings<'a, V: Vector> {
    data: &'a [V::Stored],
    least_margin: V::Stored,
    penalty: V::Stored,
    setbacks: V::Stored,
}

#[apply(inlined)]
impl<V: Vector> Findings<'_, V> {
    /// The metric of `lane`, if its Fano search is sure to end on this path within `budget`.
    pub(super) fn sure_metric(&self, lane: usize, code: &Code, budget: Budget) -> Option<u32> {
        let penalty = Self::lane(&self.penalty, lane) as u32;
        // Each threshold step costs at most one more pass over the frame.
        let lowerings = Self::lane(&self.setbacks, lane) as u32 + code.thresholds.steps_in(penalty);
        let most = match budget.is_work() {
            true => work::straight_search(code.levels(), lowerings)
                .saturating_add(code.work.intake + code.work.pass),
            false => (1 + lowerings) * code.n() as u32,
        };
        let affordable = most <= budget.get();
        let unrivalled = Self::lane(&self.least_margin, lane) > 0 && penalty < UNCLIPPED as u32;
        (affordable && unrivalled).then_some(penalty)
    }

    /// Writes the data bits of `lane`, with zeros after them in their last byte.
    pub(super) fn data_bits(&self, lane: usize, bytes: &mut [u8]) {
        let (pairs, odd) = bytes.as_chunks_mut();
        if let ([last], Some(sixteen)) = (odd, self.data.get(pairs.len())) {
            *last = Self::lane(sixteen, lane).to_be_bytes()[0];
        }
        for (pair, sixteen) in pairs.iter_mut().zip(self.data) {
            *pair = Self::lane(sixteen, lane).to_be_bytes();
        }
    }

    fn lane(stored: &V::Stored, lane: usize) -> i16 {
        bytemuck::must_cast_slice(core::slice::from_ref(stored))[lane % V::LANES]
    }
}

/// `b` plus `a`, or minus it where `mask` is -1.
#[inline(always)]
fn g<V: Vector>(a: V, b: V, mask: V) -> V {
    b.add(a.xor(mask).sub(mask))
}

/// A level's block, and the two halves of the block above it.
#[inline(always)]
fn level<T>(llrs: &mut [T], level: usize) -> Option<(&mut [T], &[T], &[T])> {
    let size = 1 << level;
    let (out, above) = llrs.get_mut(size..4 * size)?.split_at_mut_checked(size)?;
    let (a, b) = above.split_at_checked(size)?;
    Some((out, a, b))
}

/// Finishes, in place, the transform of a block whose last leaf has just been decided.
#[inline(always)]
fn combine<V: Vector>(block: &mut [Row<V>]) -> Option<&[Row<V>]> {
    let mut size = 1;
    while let Some(start) = block.len().checked_sub(2 * size) {
        let (first, second) = block.get_mut(start..)?.split_at_mut_checked(size)?;
        for (a, b) in first.iter_mut().zip(second) {
            for position in 0..8 {
                a[position] = V::load(&a[position]).xor(V::load(&b[position])).stored();
            }
        }
        size *= 2;
    }
    Some(block)
}
