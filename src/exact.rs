//! The Fano decoder as Moradi and Mitchell describe it (arXiv 2401.10376): one bit at a time, in
//! floating point, with the exact metric. Written to be read, and to judge the fast decoder by.

use core::f32::consts::LN_2;
use core::fmt;

use heapless::Vec;
use libm::{expf, log1pf};

use crate::bits::{Bits, packed_bit};
use crate::code::{Code, Positions, WHITENING, carrier, is_block_length};
use crate::error::Error;
use crate::frame::{deliver, message};
use crate::llr::UNITS_PER_NAT;
use crate::report::{Budget, Report};

/// The spacing of thresholds, in bits.
const THRESHOLD_STEP: f32 = 2.0;
/// LLRs are clipped here, which keeps infinities out of the arithmetic.
const LLR_LIMIT: f32 = 1000.0;
/// A shortened bit's LLR: beyond any sum of the others.
const KNOWN: f32 = 1e7;
/// The bits' level and the ten above it.
const LEVELS: usize = 11;

/// The published Fano decoder, for any code up to length `N`: exact LLR updates, the branch metric
/// 1 - log2(1 + exp(-(1 - 2u) LLR)) - R0, and a threshold step of 2. It is many times slower than
/// [`Fano`](crate::decoders::Fano).
#[derive(Clone)]
pub struct ExactFano<const N: usize> {
    tree: Tree<N>,
    path: Vec<Node, N>,
}

/// A decided bit.
#[derive(Clone, Copy, Default)]
struct Node {
    /// The path's metric up to and including this bit.
    metric: f32,
    /// Bit j is the bit of v from j positions back.
    history: u32,
    /// Whether a second branch is left to try.
    has_alternative: bool,
}

impl<const N: usize> ExactFano<N> {
    /// A new decoder. `N` must be a power of two from 8 to 1024, or the build fails.
    pub const fn new() -> Self {
        const {
            assert!(
                is_block_length(N),
                "N must be a power of two from 8 to 1024"
            )
        };
        Self {
            tree: Tree {
                llrs: [[0.0; N]; LEVELS],
                sums: [[false; N]; LEVELS],
            },
            path: Vec::new(),
        }
    }

    /// Decodes one frame of true LLRs, where NaN is an erasure. `cutoff_rates` are the N values of
    /// [`bias::cutoff_rates`](crate::bias::cutoff_rates), usually at the channel's own Es/N0.
    /// The report's metric is rounded to the units of [`llr`](crate::llr).
    ///
    /// # Errors
    /// As [`Fano::decode`](crate::decoders::Fano::decode), [`Error::BiasLength`] or [`Error::WorkNotCounted`].
    pub fn decode(
        &mut self,
        code: &Code,
        llrs: &[f32],
        cutoff_rates: &[f64],
        budget: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        code.check_llr_count(llrs.len())?;
        code.check_payload(payload)?;
        if cutoff_rates.len() != code.n() {
            let (expected, found) = (code.n(), cutoff_rates.len());
            return Err(Error::BiasLength { expected, found });
        }
        if code.n() > N {
            let needed = size_of::<Self>() / N * code.n();
            return Err(Error::StorageTooSmall { needed });
        }
        if budget.is_work() {
            return Err(Error::WorkNotCounted);
        }
        let heard = || llrs.iter().filter(|&&llr| clip(llr) != 0.0).count();
        if code.crc.is_some() && heard() < code.k() {
            return deliver(Err(Error::Silent), payload);
        }
        self.tree.receive(code, llrs);
        let visits = self.search(code, cutoff_rates, budget);
        let result = visits.and_then(|visits| self.finish(code, llrs, visits, payload));
        deliver(result, payload)
    }

    /// Extends `path` to the last position, and returns the visits made.
    fn search(&mut self, code: &Code, cutoff_rates: &[f64], budget: Budget) -> Result<u32, Error> {
        let (mut threshold, mut visits, mut take_second) = (0.0, 0, false);
        self.path.clear();
        self.tree.descend(0, code.n());
        while self.path.len() < code.live_bits {
            let position = self.path.len();
            let here = self.path.last().copied().unwrap_or_default();
            let llr = self.tree.llrs[0][position];
            let is_data = code.is_data(position);
            let frozen_u = (here.history << 1 & code.taps().bits()).count_ones() % 2 == 1;
            let u = if is_data {
                (llr < 0.0) != take_second
            } else {
                frozen_u
            };
            let bias = clip(cutoff_rates[position] as f32).clamp(0.0, 1.0);
            let metric = here.metric + 1.0 - softplus(if u { llr } else { -llr }) / LN_2 - bias;

            if metric < threshold {
                take_second = self.retreat(&mut threshold, metric, take_second);
                continue;
            }
            if visits == budget.get() {
                return Err(Error::BudgetExhausted { visits });
            }
            visits += 1;
            // Only a first visit may tighten the threshold, or the search would loop.
            if here.metric < threshold + THRESHOLD_STEP {
                threshold = threshold_at_or_below(metric);
            }
            let node = Node {
                metric,
                history: here.history << 1 | u32::from(u != frozen_u),
                has_alternative: is_data && !take_second,
            };
            self.path.push(node).or(Err(Error::BlockLength { n: N }))?;
            self.tree.decide(position, u);
            self.tree.descend(position + 1, code.n());
            take_second = false;
        }
        Ok(visits)
    }

    /// Backs up to a bit whose second branch is untried and returns true, or lowers the threshold
    /// where the way back is below it. `blocked` is the metric of the branch that just failed.
    fn retreat(&mut self, threshold: &mut f32, blocked: f32, was_second: bool) -> bool {
        let mut first_branch = (!was_second).then_some(blocked);
        loop {
            let way_back = match self.path.as_slice() {
                [] => f32::NEG_INFINITY,
                [_] => 0.0,
                [.., previous, _] => previous.metric,
            };
            if way_back < *threshold {
                // Steps after which nothing could move are skipped, so the budget bounds them too.
                let nearest = first_branch.map_or(*threshold, |metric| metric.max(way_back));
                *threshold = threshold_at_or_below(nearest).min(*threshold - THRESHOLD_STEP);
                return false;
            }
            if self.path.pop().is_some_and(|left| left.has_alternative) {
                return true;
            }
            first_branch = None;
        }
    }

    fn finish(
        &self,
        code: &Code,
        llrs: &[f32],
        visits: u32,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        let mut bits = Bits::ZERO;
        let ones = self
            .path
            .iter()
            .enumerate()
            .filter(|(_, node)| node.history & 1 == 1);
        ones.for_each(|(position, _)| bits.toggle(position));
        let mut codeword = bits;
        carrier::carrier_to_data(code, &mut codeword);
        carrier::data_to_codeword(code, code.n(), &mut codeword);
        message::unpack(code, &mut bits, false, payload).ok_or(Error::CrcMismatch { visits })?;
        let against = heard(code, llrs)
            .map(|(position, llr)| if codeword.get(position) { llr } else { -llr }.max(0.0));
        let metric = libm::roundf(against.sum::<f32>() * f32::from(UNITS_PER_NAT));
        Ok(message::report(code, visits, metric as u32, false))
    }
}

impl<const N: usize> Default for ExactFano<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize> fmt::Debug for ExactFano<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ExactFano<{N}>")
    }
}

/// Each sent bit's position in the codeword, and its LLR with any whitening taken off.
fn heard(code: &Code, llrs: &[f32]) -> impl Iterator<Item = (usize, f32)> {
    let mut positions = Positions::new(code);
    llrs.iter().enumerate().map(move |(sent, &llr)| {
        let position = positions.of(sent);
        let whitened = code.is_interleaved() && packed_bit(&WHITENING, position);
        (position, clip(if whitened { -llr } else { llr }))
    })
}

fn clip(llr: f32) -> f32 {
    if llr.is_nan() {
        0.0
    } else {
        llr.clamp(-LLR_LIMIT, LLR_LIMIT)
    }
}

fn threshold_at_or_below(metric: f32) -> f32 {
    libm::floorf(metric / THRESHOLD_STEP) * THRESHOLD_STEP
}

/// ln(1 + e^x), without overflow.
fn softplus(x: f32) -> f32 {
    x.max(0.0) + log1pf(expf(-x.abs()))
}

/// The LLR of the sum of two bits.
fn box_plus(a: f32, b: f32) -> f32 {
    let min_sum = a.min(b).max(-a.max(b));
    min_sum + softplus(-(a + b).abs()) - softplus(-(a - b).abs())
}

/// The successive-cancellation tree. Level s has blocks of 2^s, and every level is kept whole.
#[derive(Clone)]
struct Tree<const N: usize> {
    llrs: [[f32; N]; LEVELS],
    sums: [[bool; N]; LEVELS],
}

impl<const N: usize> Tree<N> {
    fn receive(&mut self, code: &Code, llrs: &[f32]) {
        let channel = &mut self.llrs[code.n().ilog2() as usize];
        channel[..code.live_bits].fill(0.0);
        channel[code.live_bits..].fill(KNOWN);
        for (position, llr) in heard(code, llrs) {
            channel[position] += llr;
        }
    }

    /// Computes the LLR of u at `position`, given the bits before it.
    fn descend(&mut self, position: usize, n: usize) {
        if position == n {
            return;
        }
        let top = (position | n).trailing_zeros() as usize;
        if position > 0 {
            let size = 1 << top;
            for i in position..position + size {
                let (a, b) = (self.llrs[top + 1][i - size], self.llrs[top + 1][i]);
                self.llrs[top][i] = if self.sums[top][i - size] {
                    b - a
                } else {
                    b + a
                };
            }
        }
        for level in (0..top).rev() {
            let size = 1 << level;
            for i in position..position + size {
                self.llrs[level][i] =
                    box_plus(self.llrs[level + 1][i], self.llrs[level + 1][i + size]);
            }
        }
    }

    /// Records u at `position`, and transforms each block that it completes.
    fn decide(&mut self, position: usize, u: bool) {
        self.sums[0][position] = u;
        for level in 0..position.trailing_ones() as usize {
            let size = 1 << level;
            for i in position + 1 - size..=position {
                self.sums[level + 1][i] = self.sums[level][i];
                self.sums[level + 1][i - size] = self.sums[level][i - size] != self.sums[level][i];
            }
        }
    }
}
