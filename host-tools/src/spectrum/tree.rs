//! Every codeword up to a weight, by depth-first search of the decoding tree.
//!
//! When each LLR is the number of times its bit is sent, the min-sum metric of a path is the least
//! weight of any word that starts with it. Pruning on that metric therefore loses nothing.

use std::ops::ControlFlow::{self, Break, Continue};

use pac_fec::Taps;
use wide::i16x8;

use super::node::{Node, Pair, Solver};
use super::positions::{Positions, WORDS, ones};
use super::shape::Shape;

/// Nodes at this level or below fit in a machine word.
const WORD_LEVEL: usize = 6;

/// Why a search ended before it had seen every word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// It used all the steps it was allowed.
    OutOfSteps,
    /// The caller had seen enough.
    Abandoned,
}

/// Receives the weight and the `v` of each word, and says whether to go on.
pub(crate) type Visitor<'a> = dyn FnMut(usize, &[u64]) -> bool + 'a;

/// Search storage for the codes that share a length and taps.
pub(crate) struct Tree {
    n: usize,
    solver: Solver,
    /// Entry `[i][b]`: what byte `4 + i` of a block's `v`, if it is `b`, adds to the next block.
    carries: Vec<[u64; 256]>,
    /// Every level is kept whole, so that stepping back costs nothing. Indexed by `slot`.
    llrs: Vec<i16x8>,
    /// The decided `x` of each node, in consecutive words from its `slot`.
    bits: Vec<u64>,
    /// Shortened positions: `v` is whatever keeps `x` zero there.
    unprescribed: Positions,
    frozen: [u64; WORDS],
    values: [u64; WORDS],
    v: [u64; WORDS],
    max_weight: usize,
    steps_left: u64,
}

impl Tree {
    pub(crate) fn new(shape: Shape, taps: Taps) -> Self {
        let n = shape.n;
        let slots = (n.ilog2() as usize + 1) * n / 8;
        let mut llrs = vec![i16x8::ZERO; slots];
        for (index, lanes) in llrs[slots - n / 8..].iter_mut().enumerate() {
            *lanes = i16x8::from_array(std::array::from_fn(|lane| match 8 * index + lane {
                j if shape.is_shortened(j) => i16::MAX,
                j => shape.copies(j) as i16,
            }));
        }
        let taps = u64::from(taps.bits());
        let response = (1..64).fold(1_u64, |v, i| {
            let history = v.reverse_bits() >> (63 - i);
            v | u64::from((history & taps).count_ones() & 1) << i
        });
        let carry_table = |byte: usize| {
            let mut table = [0; 256];
            for value in 1..256_usize {
                let distance = 32 - 8 * byte - value.trailing_zeros() as usize;
                let effect = match value & (value - 1) {
                    0 => ones(taps >> distance).fold(0, |v, i| v ^ response << i),
                    rest => table[rest] ^ table[value ^ rest],
                };
                table[value] = effect;
            }
            table
        };
        Self {
            n,
            solver: Solver::new(response),
            carries: (0..4).map(carry_table).collect(),
            llrs,
            bits: vec![0; slots],
            unprescribed: (0..n).filter(|&i| shape.is_shortened(i)).collect(),
            frozen: [0; WORDS],
            values: [0; WORDS],
            v: [0; WORDS],
            max_weight: 0,
            steps_left: 0,
        }
    }

    /// Visits every non-zero word of weight up to `max_weight` of the code with data at `data`.
    ///
    /// With `added`, it visits instead the words that the code would gain if that frozen position
    /// carried data too. Each node solved and each decision tried is taken off `steps`.
    pub(crate) fn search(
        &mut self,
        data: &Positions,
        added: Option<usize>,
        max_weight: usize,
        steps: &mut u64,
        visit: &mut Visitor,
    ) -> Result<(), Stop> {
        self.frozen = std::array::from_fn(|word| !(data.0[word] | self.unprescribed.0[word]));
        self.values = Positions::from_iter(added).0;
        self.max_weight = max_weight;
        self.steps_left = *steps;
        self.solver.decisions.clear();
        self.solver.free.clear();
        let outcome = self.descend(self.n.ilog2() as usize, 0, 0, max_weight as i16, visit);
        *steps = self.steps_left;
        outcome.break_value().map_or(Ok(()), Err)
    }

    fn slot(&self, level: usize, offset: usize) -> usize {
        (level * self.n + offset) / 8
    }

    fn step(&mut self) -> ControlFlow<Stop> {
        if self.steps_left == 0 {
            return Break(Stop::OutOfSteps);
        }
        self.steps_left -= 1;
        Continue(())
    }

    /// The two halves of the LLRs of the node at `offset`, and the LLRs of its child at `child`.
    fn family(
        &mut self,
        level: usize,
        offset: usize,
        child: usize,
    ) -> impl Iterator<Item = (&mut i16x8, (&i16x8, &i16x8))> {
        let (parent, child) = (self.slot(level, offset), self.slot(level - 1, child));
        let (below, above) = self.llrs.split_at_mut(parent);
        let (first, second) = above[..1 << (level - 3)].split_at(1 << (level - 4));
        below[child..].iter_mut().zip(first.iter().zip(second))
    }

    /// Continues with every affordable decision for a node whose LLRs are in place.
    fn descend(
        &mut self,
        level: usize,
        offset: usize,
        v: u64,
        slack: i16,
        visit: &mut Visitor,
    ) -> ControlFlow<Stop> {
        self.step()?;
        if level <= WORD_LEVEL {
            let (block, shift, slot) = (offset / 64, offset % 64, self.slot(level, offset));
            let frozen = self.frozen[block] & u64::MAX >> (64 - (1 << level)) << shift;
            let node = Node {
                llrs: &self.llrs[slot..slot + (1 << (level - 3))],
                shift,
                v,
                frozen,
                values: self.values[block] & frozen,
                slack,
            };
            let (decisions, free) = (self.solver.decisions.len(), self.solver.free.len());
            if self.solver.solve(&node) {
                for index in decisions..self.solver.decisions.len() {
                    let (mut pair, cost) = self.solver.decisions[index];
                    for count in 1_u64.. {
                        self.ascend(level, offset, pair, slack - cost, visit)?;
                        match self.solver.free.get(free + count.trailing_zeros() as usize) {
                            Some(&change) => pair ^= change,
                            None => break,
                        }
                    }
                }
                self.solver.decisions.truncate(decisions);
                self.solver.free.truncate(free);
                return Continue(());
            }
        }
        for (out, (&a, &b)) in self.family(level, offset, offset) {
            let sign = (a ^ b).is_negative();
            *out = (a.abs().min(b.abs()) ^ sign) - sign;
        }
        self.descend(level - 1, offset, v, slack, visit)
    }

    /// Takes one decision for a node, and continues with the next node.
    fn ascend(
        &mut self,
        mut level: usize,
        mut offset: usize,
        pair: Pair,
        slack: i16,
        visit: &mut Visitor,
    ) -> ControlFlow<Stop> {
        self.step()?;
        let end = offset + (1 << level);
        self.v[offset / 64] = pair.v;
        if end == self.n {
            self.v[offset / 64] &= u64::MAX >> (end.wrapping_neg() % 64);
            let weight = self.max_weight - slack as usize;
            let go_on = weight == 0 || visit(weight, &self.v[..self.n.div_ceil(64)]);
            return if go_on {
                Continue(())
            } else {
                Break(Stop::Abandoned)
            };
        }

        let mut slot = self.slot(level, offset);
        self.bits[slot] = pair.x;
        while offset >> level & 1 == 1 {
            offset -= 1 << level;
            let (left, parent) = (self.slot(level, offset), self.slot(level + 1, offset));
            if level < WORD_LEVEL {
                self.bits[parent] =
                    (self.bits[left] ^ self.bits[slot]) | self.bits[slot] << (1 << level);
            } else {
                let words = 1 << (level - WORD_LEVEL);
                for word in 0..words {
                    self.bits[parent + word] = self.bits[left + word] ^ self.bits[slot + word];
                    self.bits[parent + words + word] = self.bits[slot + word];
                }
            }
            (level, slot) = (level + 1, parent);
        }

        // The left sibling has at most 512 bits.
        let left: [u64; 8] =
            std::array::from_fn(|word| self.bits.get(slot + word).copied().unwrap_or(0));
        let lane_bits = i16x8::from_array([1, 2, 4, 8, 16, 32, 64, 128]);
        for (index, (out, (&a, &b))) in self.family(level + 1, offset, end).enumerate() {
            let byte = i16x8::splat((left[index / 8 % 8] >> (index % 8 * 8)) as i16);
            let sign = (byte & lane_bits).simd_eq(lane_bits);
            *out = b
                .saturating_add((a ^ sign) - sign)
                .max(i16x8::splat(-i16::MAX));
        }
        let v = if end.is_multiple_of(64) {
            let history = pair.v.to_le_bytes().into_iter().skip(4);
            history
                .zip(&self.carries)
                .fold(0, |v, (byte, table)| v ^ table[usize::from(byte)])
        } else {
            pair.v
        };
        self.descend(level, end, v, slack, visit)
    }
}
