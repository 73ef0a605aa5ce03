//! The cheap decisions of one node of up to 64 bits, found by linear algebra.
//!
//! A decision costs the magnitudes of the LLRs that it contradicts. Deep in the search so little
//! weight is left to spend that at most two can be contradicted, while every zero LLR is free. A
//! bit-by-bit search would branch at each free bit; Gaussian elimination settles them all at once.

use std::ops::{BitXor, BitXorAssign};

use wide::i16x8;

use super::positions::ones;

/// A node with no more data bits than this is cheaper to list whole than to split.
const FEW_DATA_BITS: u32 = 3;

/// Bits `x` of a node, with the bits `v` of the node's 64-bit block that produce them.
#[derive(Clone, Copy, Default)]
pub(super) struct Pair {
    pub(super) x: u64,
    pub(super) v: u64,
}

impl BitXor for Pair {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        Self {
            x: self.x ^ other.x,
            v: self.v ^ other.v,
        }
    }
}

impl BitXorAssign for Pair {
    fn bitxor_assign(&mut self, other: Self) {
        *self = *self ^ other;
    }
}

/// One node, given all decisions before it.
pub(super) struct Node<'a> {
    pub(super) llrs: &'a [i16x8],
    /// Where the node starts in its block.
    pub(super) shift: usize,
    /// The block's `v` if every `u` from this node on is zero.
    pub(super) v: u64,
    /// The node's positions in the block where `v` is prescribed.
    pub(super) frozen: u64,
    /// The prescribed values.
    pub(super) values: u64,
    /// The weight left to spend.
    pub(super) slack: i16,
}

impl Node<'_> {
    fn mask(&self, test: impl Fn(i16x8) -> i16x8) -> u64 {
        let lanes = self.llrs.iter().rev();
        lanes.fold(0, |mask, &llrs| {
            mask << 8 | u64::from(test(llrs).to_bitmask())
        })
    }

    fn costing_at_most(&self, cost: i16) -> u64 {
        self.mask(|llrs| i16x8::splat(cost + 1).simd_gt(llrs.abs()))
    }

    fn cost(&self, position: usize) -> i16 {
        self.llrs[position / 8].as_array()[position % 8].abs()
    }

    /// The frozen positions at which `pair` has the wrong value.
    fn syndrome(&self, pair: Pair) -> u64 {
        (pair.v ^ self.values) & self.frozen
    }
}

/// Solves nodes. Results are stacked, since later nodes are solved while they are in use.
pub(super) struct Solver {
    /// Entry `i`: the effect of `u_i = 1`.
    of_u: [Pair; 64],
    /// Entry `j`: the `v` that gives `x_j = 1` alone.
    of_x: [u64; 64],
    columns: Vec<Pair>,
    /// Decisions that the frozen bits allow, each with its cost.
    pub(super) decisions: Vec<(Pair, i16)>,
    /// Any sum of these can be added to any of the decisions at no cost.
    pub(super) free: Vec<Pair>,
}

impl Solver {
    /// `response` is the `v` for which `u` is 1, 0, 0, ...
    pub(super) fn new(response: u64) -> Self {
        let mut of_u = [Pair { x: 1, v: response }; 64];
        let mut of_x = [response; 64];
        for i in 1..64 {
            let half = 1 << usize::ilog2(i);
            let row = of_u[i - half].x;
            of_u[i] = Pair {
                x: row | row << half,
                v: response << i,
            };
            of_x[i] = of_x[i - half] ^ of_x[i - half] << half;
        }
        Self {
            of_u,
            of_x,
            columns: Vec::new(),
            decisions: Vec::new(),
            free: Vec::new(),
        }
    }

    /// Stacks every decision within the node's slack, or returns false if it had better be split.
    pub(super) fn solve(&mut self, node: &Node) -> bool {
        let erased = node.costing_at_most(0);
        if node.slack == 0 {
            self.eliminate(node, erased, 0);
            return true;
        }
        let data_bits = 8 * node.llrs.len() as u32 - node.frozen.count_ones();
        if data_bits <= FEW_DATA_BITS {
            self.list_whole(node);
        } else if node.costing_at_most(node.slack / 3) == erased {
            self.eliminate(node, erased, node.costing_at_most(node.slack) & !erased);
        } else if node.llrs.len() == 1 {
            self.list_whole(node);
        } else {
            return false;
        }
        true
    }

    /// Finds the decisions that contradict at most two of the `affordable` LLRs.
    fn eliminate(&mut self, node: &Node, erased: u64, affordable: u64) {
        let column = |j: usize| Pair {
            x: 1 << j,
            v: self.of_x[j] << node.shift,
        };
        let hard = ones(node.mask(i16x8::is_negative)).map(column);
        self.columns.clear();
        self.columns.extend(ones(erased).map(column));
        let unknowns = self.columns.len();
        self.columns.extend(ones(affordable).map(column));
        // With the prescribed values taken out, the target reduces like any other column.
        let values = Pair {
            x: 0,
            v: node.values,
        };
        self.columns
            .push(hard.fold(Pair { x: 0, v: node.v } ^ values, Pair::bitxor));

        for index in 0..unknowns {
            let pivot = self.columns[index];
            let syndrome = pivot.v & node.frozen;
            if syndrome == 0 {
                self.free.push(pivot);
                continue;
            }
            let bit = syndrome.trailing_zeros();
            for column in &mut self.columns[index + 1..] {
                let mask = (column.v >> bit & 1).wrapping_neg();
                column.x ^= pivot.x & mask;
                column.v ^= pivot.v & mask;
            }
        }

        let last = self.columns.len() - 1;
        let (flips, target) = (&self.columns[unknowns..last], self.columns[last] ^ values);
        if node.syndrome(target) == 0 {
            self.decisions.push((target, 0));
        }
        if flips.is_empty() {
            return;
        }
        let mut costs = [0; 64];
        let mut least = node.slack;
        for (cost, position) in costs.iter_mut().zip(ones(affordable)) {
            *cost = node.cost(position);
            least = least.min(*cost);
        }
        for (index, (&flip, &cost)) in flips.iter().zip(&costs).enumerate() {
            let once = target ^ flip;
            let syndrome = node.syndrome(once);
            if syndrome == 0 {
                self.decisions.push((once, cost));
            }
            if cost + least <= node.slack {
                for (&second, &more) in flips[..index].iter().zip(&costs) {
                    if second.v & node.frozen == syndrome && cost + more <= node.slack {
                        self.decisions.push((once ^ second, cost + more));
                    }
                }
            }
        }
    }

    /// Tries every decision that the frozen bits allow.
    fn list_whole(&mut self, node: &Node) {
        let of_u = |i: usize| Pair {
            x: self.of_u[i - node.shift].x,
            v: self.of_u[0].v << i,
        };
        // Setting u_i changes v only from position i on, so errors can be cleared in order.
        let settle = |mut pair: Pair, values: u64| {
            while let Some(i) = ones((pair.v ^ values) & node.frozen).next() {
                pair ^= of_u(i);
            }
            pair
        };
        let positions = u64::MAX >> (64 - 8 * node.llrs.len()) << node.shift;
        self.columns.clear();
        self.columns
            .extend(ones(positions & !node.frozen).map(|i| settle(of_u(i), 0)));

        let hard = node.mask(i16x8::is_negative);
        let mut pair = settle(Pair { x: 0, v: node.v }, node.values);
        for step in 1_u32.. {
            let mut contradicted = ones(pair.x ^ hard).map(|position| node.cost(position));
            let left =
                contradicted.try_fold(node.slack, |left, cost| (cost <= left).then(|| left - cost));
            if let Some(left) = left {
                self.decisions.push((pair, node.slack - left));
            }
            match self.columns.get(step.trailing_zeros() as usize) {
                Some(&column) => pair ^= column,
                None => break,
            }
        }
    }
}
