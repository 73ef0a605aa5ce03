//! A link's settings, its sender and its worst case.

use core::slice;

use pac_fec::link::{Error, Input, Link, Rate, WorstCase};

use super::received::LSB_FIRST;
use super::region::Region;
use super::status::Status;
use super::worst_case;

/// `pacfec_rate`.
#[repr(C)]
pub struct MarkedRate {
    /// Comparing a pointer with each rate's address would link the tables of all.
    mark: usize,
    rate: Rate,
}

const RATE_MARK: usize = 0x5052_4155;

/// The rate 1/2.
#[unsafe(export_name = "pacfec_rate_1_2")]
pub static HALF: MarkedRate = MarkedRate {
    mark: RATE_MARK,
    rate: Rate::HALF,
};

/// The rate 3/4.
#[unsafe(export_name = "pacfec_rate_3_4")]
pub static THREE_QUARTERS: MarkedRate = MarkedRate {
    mark: RATE_MARK,
    rate: Rate::THREE_QUARTERS,
};

/// `pacfec_link`.
#[allow(missing_docs, reason = "the header describes the fields")]
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Settings {
    pub rate: *const MarkedRate,
    pub max_payload: u32,
    pub options: u32,
    pub work: u32,
}

/// The link that `settings` describe. It is a copy, so an output may overlap them.
pub(super) unsafe fn open(settings: *const Settings) -> Result<Link, Status> {
    Region::of(settings, 1)?;
    // SAFETY: both pointers are checked, and the mark is read alone until it has matched.
    let (settings, rate) = unsafe {
        let settings = settings.read();
        Region::of(settings.rate, 1)?;
        if settings.rate.cast::<usize>().read() != RATE_MARK {
            return Err(Status::BAD_HANDLE);
        }
        (settings, (*settings.rate).rate)
    };
    let link = match u8::try_from(settings.max_payload) {
        Ok(0) => return Err(Status::EMPTY_PAYLOAD),
        Ok(most) => Link::new(rate, most),
        Err(_) => return Err(Status::PAYLOAD_TOO_LONG),
    };
    let link = match settings.options {
        0 => link,
        LSB_FIRST => link.lsb_first(),
        _ => return Err(Status::BAD_OPTION),
    };
    Ok(match settings.work {
        0 => link,
        work => link.with_work(work),
    })
}

/// A `PACFEC_INPUT_*`.
pub(super) fn input(number: u32) -> Result<Input, Status> {
    match number {
        1 => Ok(Input::Bits),
        2 => Ok(Input::Integers),
        3 => Ok(Input::Floats),
        _ => Err(Status::BAD_OPTION),
    }
}

/// Writes one packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_link_send(
    link: *const Settings,
    payload: *const u8,
    payload_bytes: usize,
    air: *mut u8,
    air_capacity: usize,
    air_bytes: *mut usize,
) -> Status {
    // SAFETY: all are checked, and the two that are written are apart from the others.
    Status::of(|| unsafe {
        let (link, read) = (open(link)?, Region::of(payload, payload_bytes)?);
        let count = Region::of(air_bytes, 1)?;
        Region::of(air, air_capacity)?.apart_from(&[read, count])?;
        count.apart_from(&[read])?;
        air_bytes.write(link.send(
            slice::from_raw_parts(payload, payload_bytes),
            slice::from_raw_parts_mut(air, air_capacity),
        )?);
        Ok(())
    })
}

/// `pacfec_layout`.
#[allow(missing_docs, reason = "the header describes the fields")]
#[derive(Default)]
#[repr(C)]
pub struct Layout {
    pub air_bytes: u32,
    pub head_bytes: u32,
    pub sync_bytes: u32,
    pub sync_word: [u8; 8],
}

/// Writes the sizes of a packet's parts, and its sync word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_link_layout(
    link: *const Settings,
    payload_bytes: usize,
    layout: *mut Layout,
) -> Status {
    // SAFETY: both are checked.
    Status::of(|| unsafe {
        let link = open(link)?;
        Region::of(layout, 1)?;
        if payload_bytes == 0 {
            return Err(Error::EmptyPayload.into());
        }
        if payload_bytes > link.max_payload() {
            return Err(Status::PAYLOAD_TOO_LONG);
        }
        let sync_word = link.sync_word();
        layout.write(Layout {
            air_bytes: link.air_bytes(payload_bytes) as u32,
            head_bytes: link.head_bytes() as u32,
            sync_bytes: sync_word.len() as u32,
            sync_word: core::array::from_fn(|at| sync_word.get(at).copied().unwrap_or(0)),
        });
        Ok(())
    })
}

const SEND: u32 = 1;
const PUSH: u32 = 2;
const POLL: u32 = 3;
const PACKET: u32 = 4;

/// C's poll also copies a payload out, at worst a byte at a time.
fn poll_overhead(link: Link) -> u64 {
    8 * link.max_payload() as u64
}

/// The most instructions that one of a link's calls can take.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_link_worst_case(
    link: *const Settings,
    input: u32,
    core: u32,
    kind: u32,
    amount: u32,
    instructions: *mut u64,
) -> Status {
    // SAFETY: both are checked.
    Status::of(|| unsafe {
        let link = open(link)?;
        let worst = WorstCase::new(worst_case::core(core)?, link, self::input(input)?);
        Region::of(instructions, 1)?;
        instructions.write(match kind {
            SEND => worst.send(),
            PUSH => worst.push(amount as usize),
            POLL => poll_overhead(link) + worst.poll(amount),
            PACKET => worst.packet(),
            _ => return Err(Status::BAD_OPTION),
        });
        Ok(())
    })
}

/// The most work of a poll, or of a packet, whose worst case fits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_link_most_work(
    link: *const Settings,
    input: u32,
    core: u32,
    kind: u32,
    instructions: u64,
    work: *mut u32,
) -> Status {
    // SAFETY: both are checked.
    Status::of(|| unsafe {
        let link = open(link)?;
        let worst = WorstCase::new(worst_case::core(core)?, link, self::input(input)?);
        Region::of(work, 1)?;
        work.write(match kind {
            POLL => worst.poll_work(instructions.saturating_sub(poll_overhead(link)))?,
            PACKET => worst.packet_work(instructions)?,
            _ => return Err(Status::BAD_OPTION),
        });
        Ok(())
    })
}
