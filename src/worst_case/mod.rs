//! The most instructions that a call can take on a microcontroller.

mod cores;
mod counts;

pub use cores::Core;

use crate::code::Code;
use crate::error::Error;
use crate::gain::{self, Sample};
use crate::list::MAX_LIST_SIZE;
use crate::report::Budget;
use crate::work;
use counts::{larger, smaller};

/// The most instructions that each call can take with one code on one core, for any frame.
///
/// A decoder's figure covers the whole call: soft or hard bits, erasures, the CRC, the check against
/// inverted signs and a least evidence. Every method is a `const fn`, so a deadline can be asserted
/// at compile time:
///
/// ```
/// use pac_fec::{Budget, Core, WorstCase, codes};
///
/// const WORST: WorstCase = WorstCase::new(Core::M4, &codes::LINK_512_256_CRC16).with_gain::<i16>();
/// const BUDGET: Budget = match WORST.fano_budget(1_500_000) {
///     Ok(budget) => budget,
///     Err(_) => panic!("the deadline is too short"),
/// };
/// const _: () = assert!(WORST.fano(BUDGET) <= 1_500_000 && WORST.encode() < 20_000);
/// ```
///
/// The counts of operations are bounds. Their prices are measured, and hold for Rust 1.96 with
/// `opt-level = "s"`, `lto = true` and `codegen-units = 1`; `examples/firmware/run bound` checks them
/// on another build. They are instructions, not cycles.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct WorstCase<'a> {
    core: Core,
    code: &'a Code<'a>,
    /// Whether each polarity needs a search of its own.
    two_searches: bool,
    /// The instructions of the gain before each frame.
    gain: u64,
}

impl<'a> WorstCase<'a> {
    /// For this core and code. [`Core::THIS`] names the core of the build.
    pub const fn new(core: Core, code: &'a Code<'a>) -> Self {
        Self {
            core,
            code,
            two_searches: false,
            gain: 0,
        }
    }

    /// For frames that ask for [either polarity](crate::Received::either_polarity). That changes
    /// nothing under a budget in work, but may double a list or a budget in visits.
    #[must_use]
    pub const fn either_polarity(self) -> Self {
        Self {
            two_searches: !self.code.has_all_ones(),
            ..self
        }
    }

    /// Counts [`gain`](Self::gain) into each decoder's figure, for a deadline that starts at the
    /// samples. A slice does not include it.
    #[must_use]
    pub const fn with_gain<S: Sample>(self) -> Self {
        Self {
            gain: self.gain::<S>(),
            ..self
        }
    }

    /// For [`Code::encode`], in either bit order.
    pub const fn encode(&self) -> u64 {
        self.phases(counts::encode(self.code))
    }

    /// For [`AutoGain::apply`](crate::AutoGain::apply), with any options. It does not cover
    /// `combine`, which adds up to eight passes over all copies to one `apply` for each.
    pub const fn gain<S: Sample>(&self) -> u64 {
        self.call(0) + gain::most_instructions::<S>(self.core.kind(), self.code.sent_bits())
    }

    /// For [`Fano::receive`](crate::decoders::Fano::receive), `decode` or `resume`.
    pub const fn fano(&self, budget: Budget) -> u64 {
        self.gain + self.call(counts::fano(self.code, budget, self.two_searches))
    }

    /// For one [`Fano::poll`](crate::decoders::Fano::poll) with this much work, or for `begin`.
    pub const fn slice(&self, work: u32) -> u64 {
        self.call(work as u64) + self.longest_stretch()
    }

    /// For [`List::receive`](crate::decoders::List::receive) or `decode`.
    pub const fn list(&self, list_size: usize) -> u64 {
        self.gain + self.lists(list_size)
    }

    /// For [`Hybrid::receive`](crate::decoders::Hybrid::receive) or `decode`.
    pub const fn hybrid(&self, budget: Budget, list_size: usize) -> u64 {
        self.fano(budget) + self.lists(list_size)
    }

    /// For [`Batch::decode`](crate::decoders::Batch::decode) of so many frames. It saturates.
    pub const fn batch(&self, budget: Budget, frames: usize) -> u64 {
        // Without a vector unit the greedy pass takes eight frames, a lane at a time.
        let (code, frames) = (self.code, frames as u64);
        let pass = self.phases(code.n() as u64 * (2200 + 300 * code.levels() as u64));
        let each = self.fano(budget)
            + self.phases((code.work.intake + code.work.pass + code.work.unpack) as u64);
        let passes = pass.saturating_mul(frames / 8 + 1);
        each.saturating_mul(frames).saturating_add(passes)
    }

    /// The most work whose [`fano`](Self::fano) is within `instructions`. In a batch it is each
    /// frame's, and the greedy pass comes on top.
    ///
    /// # Errors
    /// [`Error::DeadlineTooShort`].
    pub const fn fano_budget(&self, instructions: u64) -> Result<Budget, Error> {
        self.budget_after(self.gain, instructions)
    }

    /// The most work whose [`hybrid`](Self::hybrid) is within `instructions`.
    ///
    /// # Errors
    /// [`Error::DeadlineTooShort`].
    pub const fn hybrid_budget(
        &self,
        instructions: u64,
        list_size: usize,
    ) -> Result<Budget, Error> {
        self.budget_after(self.list(list_size), instructions)
    }

    /// The most work whose [`slice`](Self::slice) is within `instructions`.
    ///
    /// # Errors
    /// [`Error::DeadlineTooShort`] if one move or phase of this code may take longer.
    pub const fn slice_work(&self, instructions: u64) -> Result<u32, Error> {
        self.work_within(instructions, self.longest_stretch(), 0, 0)
    }

    /// The instructions by which one move or phase may overdraw a slice.
    const fn longest_stretch(&self) -> u64 {
        let prices = self.core.prices();
        let dearest_move = work::dearest_move(self.code.levels()) as u64 * prices.work;
        larger(
            dearest_move,
            counts::longest_phase(self.code) * prices.phase,
        )
        .div_ceil(100)
    }

    const fn budget_after(&self, spent: u64, instructions: u64) -> Result<Budget, Error> {
        let (overdraft, least) = (
            counts::overdraft(self.code),
            counts::least_budget(self.code),
        );
        match self.work_within(instructions, spent, overdraft, least) {
            Ok(work) => Ok(Budget::work(work)),
            Err(error) => Err(error),
        }
    }

    /// The most work, and at least `least`, that fits after `spent` instructions and with `extra` work.
    const fn work_within(
        &self,
        instructions: u64,
        spent: u64,
        extra: u64,
        least: u64,
    ) -> Result<u32, Error> {
        let (needed, prices) = (spent + self.call(least + extra), self.core.prices());
        if instructions < needed {
            return Err(Error::DeadlineTooShort { needed });
        }
        let hundredths = (instructions - spent - prices.call).saturating_mul(100);
        Ok(match hundredths.checked_div(prices.work) {
            Some(work) => smaller(work - extra, u32::MAX as u64) as u32,
            None => 0,
        })
    }

    const fn call(&self, work: u64) -> u64 {
        let prices = self.core.prices();
        prices.call + (work * prices.work).div_ceil(100)
    }

    const fn phases(&self, work: u64) -> u64 {
        let prices = self.core.prices();
        prices.call + (work * prices.phase).div_ceil(100)
    }

    /// A list's nodes, forks and words follow from the profile, and each word may sink through the heap.
    const fn lists(&self, list_size: usize) -> u64 {
        let (code, prices) = (self.code, self.core.prices());
        let (size, leaves) = (
            smaller(list_size as u64, MAX_LIST_SIZE as u64),
            code.n() / 8,
        );
        let word = prices.word + prices.level * (size | 1).ilog2() as u64;
        let (mut total, mut paths, mut index) = (0, 1, 0);
        while index < leaves {
            let level = (index | leaves.div_ceil(2)).trailing_zeros();
            total += paths * prices.octet * ((2 << level) - 1);
            let leaf = code.leaf(index);
            let previewed = if leaf.has_preview() {
                (leaf.data >> 4).count_ones()
            } else {
                0
            };
            let bits = [previewed, leaf.data.count_ones() - previewed];
            let mut step = !leaf.has_preview() as usize;
            while step < bits.len() {
                let words = paths << bits[step];
                paths = smaller(words, size);
                total += prices.path * (paths + 1) + word * words;
                step += 1;
            }
            index += 1;
        }
        // Each path may be unpacked at the end, and the best one at each last block before that.
        let early = code.levels() as u64;
        let tries = 2 * early * work::try_whole(leaves) as u64;
        let stages = (code.work.intake + 2 * code.work.pass) as u64
            + (paths + early) * code.work.unpack as u64
            + tries;
        total += paths * prices.candidate * leaves as u64 + self.phases(stages);
        (total << self.two_searches as u32) + self.phases(counts::evidence(code))
    }
}
