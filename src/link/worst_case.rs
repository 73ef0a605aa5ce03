//! The most instructions that a link's calls can take on a microcontroller.

use super::error::Error;
use super::receiver::{Input, work};
use super::settings::Link;
use crate::code::Code;
use crate::report::Budget;
use crate::worst_case::{self, Core};

/// In work: entering and leaving a call, also from C; and a sender's bit.
const CALL: u64 = 900;
const SENT_BIT: u64 = 44;
/// The work that takes a search once over a leaf of a weak frame. With less, hardly a packet arrives.
const LEAST_PER_LEAF: u64 = 1000;

/// The most instructions that each call of a link can take on one core, for any stream.
///
/// Its conditions are those of [the codes' worst case](crate::WorstCase).
///
/// ```
/// use pac_fec::Core;
/// use pac_fec::link::{Input, Link, Rate, WorstCase};
///
/// const WORST: WorstCase = WorstCase::new(Core::M4, Link::new(Rate::HALF, 32), Input::Integers);
/// const _: () = assert!(WORST.push(32) < 1000);
///
/// let link = Link::new(Rate::HALF, 32).with_work(WORST.packet_work(2_000_000)?);
/// assert!(WorstCase::new(Core::M4, link, Input::Integers).packet() <= 2_000_000);
/// assert!(WORST.poll(WORST.poll_work(50_000)?) <= 50_000);
/// # Ok::<(), pac_fec::link::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct WorstCase {
    link: Link,
    input: Input,
    /// The instructions of `PRICED` units of work.
    price: u64,
    /// The instructions beyond those of the work that a poll is given, and that a packet is.
    beyond_poll: u64,
    beyond_packet: u64,
    least_packet_work: u64,
}

const PRICED: u64 = 1024;

impl WorstCase {
    /// For this core, and a receiver of this link and input.
    pub const fn new(core: Core, link: Link, input: Input) -> Self {
        let longest = link.max_payload() as u8;
        let (layout, largest) = (link.layout(longest), link.format().largest_block(longest));
        let mut code = Code::PLACEHOLDER;
        let _ = largest.build_into(&mut code);
        let search = worst_case::WorstCase::new(core, &code);
        let blocks = layout.count() as u64;
        let mut worst = Self {
            link,
            input,
            price: search.slice(2 * PRICED as u32) - search.slice(PRICED as u32) + 1,
            beyond_poll: 0,
            beyond_packet: 0,
            least_packet_work: blocks * largest.leaves() as u64 * LEAST_PER_LEAF,
        };
        let own = worst.priced(CALL + work::dearest_step(input, largest) as u64);
        let sliced = search.slice(1) + worst.priced(CALL + work::AROUND_A_SLICE as u64);
        worst.beyond_poll = if own > sliced { own } else { sliced };
        let body = work::body(input, link.head_bytes(), &layout, largest) as u64;
        let searches = blocks * work::tries(input) as u64;
        worst.beyond_packet = worst.priced(CALL + body) + searches * search.fano(Budget::work(0));
        worst
    }

    /// For [`Link::send`], with any payload that the link allows.
    pub const fn send(&self) -> u64 {
        let bits = 8 * self.link.air_bytes(self.link.max_payload()) as u64;
        self.priced(3 * CALL + SENT_BIT * bits)
    }

    /// For one [`push`](super::Receiver::push) of so many samples or bits.
    pub const fn push(&self, samples: usize) -> u64 {
        let each = match self.input {
            Input::Bits => 2,
            Input::Integers => 8,
            Input::Floats => 24,
        };
        self.priced(
            (samples as u64)
                .saturating_mul(each)
                .saturating_add(CALL / 3),
        )
    }

    /// For one [`poll`](super::Receiver::poll) with this much work.
    pub const fn poll(&self, work: u32) -> u64 {
        self.beyond_poll + self.priced(work as u64)
    }

    /// For decoding one packet, from its last sample to its checked payload or its failure. The
    /// search for sync words and each further slice come on top.
    pub const fn packet(&self) -> u64 {
        let layout = self.link.layout(self.link.max_payload() as u8);
        self.beyond_packet + self.priced(self.link.work(&layout) as u64)
    }

    /// The most work whose [`poll`](Self::poll) is within `instructions`.
    ///
    /// # Errors
    /// [`Error::DeadlineTooShort`] if one step may take longer.
    pub const fn poll_work(&self, instructions: u64) -> Result<u32, Error> {
        self.work_within(instructions, self.beyond_poll, 0)
    }

    /// The most for [`Link::with_work`] that keeps [`packet`](Self::packet) within `instructions`.
    ///
    /// # Errors
    /// [`Error::DeadlineTooShort`] if that leaves too little to decode the longest packet.
    pub const fn packet_work(&self, instructions: u64) -> Result<u32, Error> {
        self.work_within(instructions, self.beyond_packet, self.least_packet_work)
    }

    const fn work_within(&self, instructions: u64, fixed: u64, least: u64) -> Result<u32, Error> {
        let needed = fixed + self.priced(least);
        if instructions < needed {
            return Err(Error::DeadlineTooShort { needed });
        }
        Ok(
            match (instructions - fixed)
                .saturating_mul(PRICED)
                .checked_div(self.price)
            {
                Some(work) if work <= u32::MAX as u64 => work as u32,
                _ => u32::MAX,
            },
        )
    }

    const fn priced(&self, work: u64) -> u64 {
        work.saturating_mul(self.price).div_ceil(PRICED)
    }
}
