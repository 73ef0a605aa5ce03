//! What a call can cost, and the work that fits a deadline.

use pac_fec::{Budget, Code, Core, MAX_LIST_SIZE, WorstCase};

use super::batch::GROUP;
use super::code::{self, CodeHandle};
use super::received::{EITHER_POLARITY, check_options};
use super::region::Region;
use super::status::Status;

/// In the order of `PACFEC_CORE_*`.
pub const CORES: [Option<Core>; 8] = [
    Core::THIS,
    Some(Core::M0),
    Some(Core::M3),
    Some(Core::M4),
    Some(Core::M7),
    Some(Core::M33),
    Some(Core::M33WithoutDsp),
    Some(Core::Rv32),
];

const ENCODE: u32 = 1;
const GAIN: u32 = 2;
const FANO: u32 = 3;
const LIST: u32 = 4;
const HYBRID: u32 = 5;
const BATCH: u32 = 6;
const SLICE: u32 = 7;

const BUDGET_IN_VISITS: u32 = 0x100;

/// What it takes a batch to write one frame's status and report, on any core.
const PER_STATUS: u64 = 100;

/// `pacfec_call`.
#[allow(missing_docs, reason = "the header describes the fields")]
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Priced {
    pub core: u32,
    pub kind: u32,
    pub options: u32,
    pub samples: u32,
    pub list_size: u32,
    pub frames: u32,
}

/// A call whose fields have been checked.
struct Prices<'a> {
    call: Priced,
    worst: WorstCase<'a>,
    /// That of the gain, if the call has samples.
    gain: Option<u64>,
}

pub(super) fn core(number: u32) -> Result<Core, Status> {
    let core = CORES.get(number as usize).copied();
    core.flatten().ok_or(Status::BAD_OPTION)
}

impl<'a> Prices<'a> {
    fn new(code: &'a Code<'a>, call: Priced) -> Result<Self, Status> {
        check_options(call.options & !BUDGET_IN_VISITS)?;
        let mut worst = WorstCase::new(core(call.core)?, code);
        if call.options & EITHER_POLARITY != 0 {
            code.crc().ok_or(Status::POLARITY_NEEDS_CRC)?;
            worst = worst.either_polarity();
        }
        if matches!(call.kind, LIST | HYBRID)
            && !(1..=MAX_LIST_SIZE).contains(&(call.list_size as usize))
        {
            return Err(Status::BAD_LIST_SIZE);
        }
        let gain = match call.samples {
            0 => None,
            1 => Some(worst.gain::<i8>()),
            2 => Some(worst.gain::<i16>()),
            3 => Some(worst.gain::<f32>()),
            4 => Some(worst.gain::<u8>()),
            5 => Some(worst.gain::<u16>()),
            _ => return Err(Status::BAD_OPTION),
        };
        Ok(Self { call, worst, gain })
    }

    fn instructions(&self, amount: u32) -> Result<u64, Status> {
        let budget = match self.call.options & BUDGET_IN_VISITS {
            0 => Budget::work(amount),
            _ => Budget::visits(amount),
        };
        let (worst, size) = (&self.worst, self.call.list_size as usize);
        let gain = self.gain.unwrap_or(0);
        Ok(match (self.call.kind, self.gain) {
            (ENCODE, None) => worst.encode(),
            (GAIN, Some(gain)) => gain,
            (FANO, _) => gain + worst.fano(budget),
            (LIST, _) => gain + worst.list(size),
            (HYBRID, _) => gain + worst.hybrid(budget, size),
            (BATCH, _) => self.batch(budget),
            (SLICE, None) if budget.is_work() => worst.slice(amount),
            _ => return Err(Status::BAD_OPTION),
        })
    }

    /// C's batch is one of the library's for each group.
    fn batch(&self, budget: Budget) -> u64 {
        let frames = u64::from(self.call.frames);
        let (groups, rest) = (frames / GROUP as u64, frames as usize % GROUP);
        (self.worst.batch(budget, GROUP).saturating_mul(groups))
            .saturating_add(self.worst.batch(budget, rest))
            .saturating_add(frames * (self.gain.unwrap_or(0) + PER_STATUS))
    }

    fn most_work(&self, instructions: u64) -> Result<u32, Status> {
        let (worst, size) = (&self.worst, self.call.list_size as usize);
        let left = instructions.saturating_sub(self.gain.unwrap_or(0));
        match (self.call.kind, self.gain) {
            _ if self.call.options & BUDGET_IN_VISITS != 0 => Err(Status::BAD_OPTION),
            (FANO, _) => Ok(worst.fano_budget(left)?.get()),
            (HYBRID, _) => Ok(worst.hybrid_budget(left, size)?.get()),
            (BATCH, _) => self.batch_work(instructions),
            (SLICE, None) => Ok(worst.slice_work(instructions)?),
            _ => Err(Status::BAD_OPTION),
        }
    }

    fn batch_work(&self, instructions: u64) -> Result<u32, Status> {
        let fits = |work| self.batch(Budget::work(work)) <= instructions;
        let bits = (0..u32::BITS).rev().map(|bit| 1 << bit);
        let work = bits.fold(0, |work, bit| work | if fits(work | bit) { bit } else { 0 });
        // Too little for a single search is too little for a batch.
        self.worst
            .fano_budget(self.worst.fano(Budget::work(work)))?;
        fits(work).then_some(work).ok_or(Status::DEADLINE_TOO_SHORT)
    }
}

unsafe fn answer<T>(
    code: *const CodeHandle,
    call: *const Priced,
    answer: *mut T,
    find: impl FnOnce(&Prices) -> Result<T, Status>,
) -> Status {
    // SAFETY: all are checked. The call is copied, and the code is apart from the answer.
    Status::of(|| unsafe {
        Region::of(call, 1)?;
        let code = code::open(code, &[Region::of(answer, 1)?])?;
        answer.write(find(&Prices::new(code, call.read())?)?);
        Ok(())
    })
}

/// The most instructions that a call can take.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_worst_case(
    code: *const CodeHandle,
    call: *const Priced,
    budget: u32,
    instructions: *mut u64,
) -> Status {
    // SAFETY: the caller's contract.
    unsafe {
        answer(code, call, instructions, |prices| {
            prices.instructions(budget)
        })
    }
}

/// The most work whose worst case fits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_most_work(
    code: *const CodeHandle,
    call: *const Priced,
    instructions: u64,
    work: *mut u32,
) -> Status {
    // SAFETY: the caller's contract.
    unsafe { answer(code, call, work, |prices| prices.most_work(instructions)) }
}
