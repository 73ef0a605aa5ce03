//! Packets out of a raw stream.

use core::ffi::c_void;
use core::slice;
use core::task::Poll;

use pac_fec::link::{self, MAX_PAYLOAD, Sample};

use super::handle::{Handle, Kind};
use super::link::{Settings, input as input_of, open as link_of};
use super::pool::Pool;
use super::region::Region;
use super::status::Status;

/// `pacfec_receiver`.
pub type ReceiverHandle = Handle<Receiver>;

/// The library's receiver, and the memory after the handle.
pub struct Receiver {
    inner: link::Receiver<Pool>,
    pool: Pool,
}

impl Kind for Receiver {
    const MARK: usize = 0x5052_4543;
}

/// Checks a handle, none of whose memory may be among the `others`.
unsafe fn check(handle: *const ReceiverHandle, others: &[Region]) -> Result<(), Status> {
    // SAFETY: the caller's contract; a sealed handle holds a receiver.
    unsafe {
        Handle::check(handle)?;
        (*handle).value.pool.with(handle)?.apart_from(others)
    }
}

/// The receiver behind a handle that passes that check.
unsafe fn open<'a>(
    handle: *mut ReceiverHandle,
    others: &[Region],
) -> Result<&'a mut link::Receiver<Pool>, Status> {
    // SAFETY: the caller's contract.
    unsafe { check(handle, others).map(|()| &mut (*handle).value.inner) }
}

/// Makes a receiver in `memory`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_link_init(
    memory: *mut c_void,
    memory_bytes: usize,
    link: *const Settings,
    input: u32,
    receiver: *mut *mut ReceiverHandle,
) -> Status {
    // SAFETY: all are checked, and `place` found room for the handle and `left` bytes.
    Status::of(|| unsafe {
        let (link, input) = (link_of(link)?, input_of(input)?);
        let (handle, left) = ReceiverHandle::place(memory.cast(), memory_bytes)?;
        Region::of(memory.cast::<u8>(), memory_bytes)?.apart_from(&[Region::of(receiver, 1)?])?;
        // Before the memory is cleared, since a wrong call writes nothing.
        if left < link.storage_bytes(input) {
            return Err(Status::SHORT_MEMORY);
        }
        let pool = Pool::after(handle, left);
        (&raw mut (*handle).value.inner).write(link::Receiver::new(link, input, pool)?);
        (&raw mut (*handle).value.pool).write(pool);
        Handle::set_ready(handle, true);
        receiver.write(handle);
        Ok(())
    })
}

/// `pacfec_packet`. It holds a copy of the payload, which a later push cannot change.
#[allow(missing_docs, reason = "the header describes the fields")]
#[repr(C)]
pub struct Packet {
    pub position: u64,
    pub inverted: u32,
    pub air_bits: u32,
    pub corrected_bits: u32,
    pub work: u32,
    pub payload_bytes: u32,
    pub payload: [u8; MAX_PAYLOAD],
}

/// Writes field by field, so that no packet is built on the stack.
unsafe fn deliver(packet: Option<link::Packet>, to: *mut Packet) -> Result<(), Status> {
    let packet = packet.ok_or(Status::NO_PACKET)?;
    let (payload, bytes) = (packet.payload(), packet.payload().len().min(MAX_PAYLOAD));
    // SAFETY: the caller has checked `to`, which lies outside the receiver.
    unsafe {
        (*to).position = packet.position();
        (*to).inverted = packet.inverted().into();
        (*to).air_bits = packet.air_bits();
        (*to).corrected_bits = packet.corrected_bits();
        (*to).work = packet.work();
        (*to).payload_bytes = bytes as u32;
        let start = (&raw mut (*to).payload).cast::<u8>();
        start.copy_from_nonoverlapping(payload.as_ptr(), bytes);
    }
    Ok(())
}

unsafe fn receive<T: Sample>(
    receiver: *mut ReceiverHandle,
    (samples, count): (*mut *const T, *mut usize),
    packet: *mut Packet,
) -> Result<(), Status> {
    let places = [Region::of(samples, 1)?, Region::of(count, 1)?];
    // SAFETY: all are checked, and apart from each other.
    unsafe {
        let (read, written) = (Region::of(*samples, *count)?, Region::of(packet, 1)?);
        let all = [places[0], places[1], read, written];
        Region::all_apart(&all)?;
        let mut rest = slice::from_raw_parts(*samples, *count);
        let found = open(receiver, &all)?.receive(&mut rest)?;
        (*samples, *count) = (rest.as_ptr(), rest.len());
        deliver(found, packet)
    }
}

/// One pair of functions a type, so that a linker keeps only what is used.
macro_rules! intakes {
    ($($receive:ident, $push:ident($sample:ty);)*) => {$(
        /// Takes samples until a packet is whole.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $receive(
            receiver: *mut ReceiverHandle,
            samples: *mut *const $sample,
            count: *mut usize,
            packet: *mut Packet,
        ) -> Status {
            // SAFETY: the caller's contract.
            Status::of(|| unsafe { receive(receiver, (samples, count), packet) })
        }

        /// Stores samples for the next polls.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $push(
            receiver: *mut ReceiverHandle,
            samples: *const $sample,
            count: usize,
        ) -> Status {
            // SAFETY: both are checked, and apart.
            Status::of(|| unsafe {
                let receiver = open(receiver, &[Region::of(samples, count)?])?;
                Ok(receiver.push(slice::from_raw_parts(samples, count))?)
            })
        }
    )*};
}

intakes! {
    pacfec_link_receive_bits, pacfec_link_push_bits(u8);
    pacfec_link_receive_i8, pacfec_link_push_i8(i8);
    pacfec_link_receive_i16, pacfec_link_push_i16(i16);
    pacfec_link_receive_f32, pacfec_link_push_f32(f32);
}

/// Searches and decodes for one slice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_link_poll(
    receiver: *mut ReceiverHandle,
    work: u32,
    packet: *mut Packet,
) -> Status {
    // SAFETY: both are checked, and apart.
    Status::of(|| unsafe {
        match open(receiver, &[Region::of(packet, 1)?])?.poll(work) {
            Poll::Ready(found) => deliver(found, packet),
            Poll::Pending => Err(Status::PENDING),
        }
    })
}

/// Says that the radio matched and swallowed the sync word's first bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_link_sync_matched(
    receiver: *mut ReceiverHandle,
    bits: u32,
) -> Status {
    // SAFETY: the caller's contract.
    Status::of(|| Ok(unsafe { open(receiver, &[]) }?.sync_matched(bits as usize)?))
}

/// `pacfec_counters`.
#[allow(missing_docs, reason = "the header describes the fields")]
#[derive(Debug, Default, PartialEq)]
#[repr(C)]
pub struct Counters {
    pub samples: u64,
    pub packets: u64,
    pub failed_headers: u64,
    pub failed_bodies: u64,
    pub too_long: u64,
    pub dropped: u64,
    pub skipped_samples: u64,
    pub unfinished: u64,
}

impl From<link::Counters> for Counters {
    fn from(counters: link::Counters) -> Self {
        Self {
            samples: counters.samples,
            packets: counters.packets,
            failed_headers: counters.failed_headers,
            failed_bodies: counters.failed_bodies,
            too_long: counters.too_long,
            dropped: counters.dropped,
            skipped_samples: counters.skipped_samples,
            unfinished: counters.unfinished,
        }
    }
}

/// Writes what the receiver has heard.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_link_counters(
    receiver: *const ReceiverHandle,
    counters: *mut Counters,
) -> Status {
    // SAFETY: both are checked, and apart.
    Status::of(|| unsafe {
        check(receiver, &[Region::of(counters, 1)?])?;
        counters.write((*receiver).value.inner.counters().into());
        Ok(())
    })
}
