//! Frames as a radio delivers them: hard bits, evidence and polarity, whole or in slices.

use core::ffi::c_void;
use core::slice;

use pac_fec::{Budget, Received};

use super::call::{Answer, Call};
use super::code::{self, CodeHandle};
use super::decoder::{Decoder, DecoderHandle, Report};
use super::region::Region;
use super::status::Status;

const HARD_BITS: u32 = 1;
pub(super) const EITHER_POLARITY: u32 = 2;
pub(super) const LSB_FIRST: u32 = 4;
const ERASURES: u32 = 8;

/// Fails unless these are the options of some frame.
pub(super) fn check_options(options: u32) -> Result<(), Status> {
    let known = match options & HARD_BITS {
        0 => EITHER_POLARITY,
        _ => EITHER_POLARITY | HARD_BITS | LSB_FIRST | ERASURES,
    };
    match options & !known {
        0 => Ok(()),
        _ => Err(Status::BAD_OPTION),
    }
}

/// `pacfec_received`.
#[allow(missing_docs, reason = "the header describes the fields")]
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Frame {
    pub data: *const c_void,
    pub bytes: usize,
    pub options: u32,
    pub min_evidence: u32,
}

impl Frame {
    /// A copy, so that an output may overlap the original.
    unsafe fn read(frame: *const Self) -> Result<Self, Status> {
        Region::of(frame, 1)?;
        // SAFETY: checked.
        let frame = unsafe { frame.read() };
        check_options(frame.options)?;
        Ok(frame)
    }

    /// Checks the data, which must lie outside what the call writes.
    unsafe fn apart_from<'a>(&self, written: Region) -> Result<Received<'a>, Status> {
        let data = self.data.cast::<i8>();
        written.apart_from(&[Region::of(data, self.bytes)?])?;
        // SAFETY: checked.
        Ok(self.with_data(unsafe { slice::from_raw_parts(data, self.bytes) }))
    }

    /// `data` is this frame's own, after its checks.
    fn with_data<'a>(&self, data: &'a [i8]) -> Received<'a> {
        let has = |option| self.options & option != 0;
        // SAFETY: the same bytes, unsigned.
        let bytes = unsafe { slice::from_raw_parts(data.as_ptr().cast(), data.len()) };
        let mut received = match bytes.split_at_checked(bytes.len() / 2) {
            Some((bits, mask)) if has(ERASURES) => Received::hard(bits).with_erasures(mask),
            _ if has(HARD_BITS) => Received::hard(bytes),
            _ => Received::soft(data),
        };
        if has(LSB_FIRST) {
            received = received.lsb_first();
        }
        if has(EITHER_POLARITY) {
            received = received.either_polarity();
        }
        received.min_evidence(self.min_evidence)
    }
}

/// `pacfec_reception`.
#[allow(missing_docs, reason = "the header describes the fields")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Reception {
    pub report: Report,
    pub inverted: u32,
}

impl Answer for Reception {
    fn new(report: pac_fec::Report, visits: u32) -> Self {
        Self {
            report: Report::new(report, visits),
            inverted: report.inverted().into(),
        }
    }
}

/// Defines functions that take a decoder, a code, a frame, some numbers, a payload and a reception.
macro_rules! receivers {
    ($(
        $(#[$doc:meta])*
        $name:ident($($number:ident),+) => $run:ident(|$decoder:ident, $code:ident, $frame:ident, $payload:ident| $body:expr);
    )*) => {$(
        $(#[$doc])*
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(
            decoder: *mut DecoderHandle,
            code: *const CodeHandle,
            frame: *const Frame,
            $($number: u32,)+
            payload: *mut u8,
            payload_bytes: usize,
            answer: *mut Reception,
        ) -> Status {
            // SAFETY: the caller's contract.
            let frame = match unsafe { Frame::read(frame) } {
                Ok(frame) => frame,
                Err(status) => return status,
            };
            let (input, payload) = ((frame.data.cast(), frame.bytes), (payload, payload_bytes));
            let call = Call { decoder, code, input, payload, answer };
            // SAFETY: the caller's contract.
            unsafe {
                call.$run(|$decoder, $code, data, $payload| {
                    let $frame = frame.with_data(data);
                    $body
                })
            }
        }
    )*};
}

receivers! {
    /// A Fano search within a budget of visits.
    pacfec_fano_receive(visits) => run(|decoder, code, frame, payload| {
        decoder.fano.receive(code, frame, Budget::visits(visits), payload)
    });
    /// A Fano search within a budget of work.
    pacfec_fano_receive_within(work) => run(|decoder, code, frame, payload| {
        decoder.fano.receive(code, frame, Budget::work(work), payload)
    });
    /// One slice of a Fano search that has begun.
    pacfec_fano_poll(work) => poll(|decoder, code, frame, payload| {
        decoder.fano.poll(code, frame, work, payload)
    });
    /// The best of `size` candidates that passes any CRC.
    pacfec_list_receive(size) => run(|decoder, code, frame, payload| {
        decoder.list().receive(code, frame, size as usize, payload)
    });
    /// A Fano search within a budget of visits, then a list decode if that gave up.
    pacfec_hybrid_receive(visits, size) => run(|decoder, code, frame, payload| {
        decoder.hybrid().receive(code, frame, Budget::visits(visits), size as usize, payload)
    });
    /// A Fano search within a budget of work, then a list decode if that gave up.
    pacfec_hybrid_receive_within(work, size) => run(|decoder, code, frame, payload| {
        decoder.hybrid().receive(code, frame, Budget::work(work), size as usize, payload)
    });
}

unsafe fn begin(
    decoder: *mut DecoderHandle,
    code: *const CodeHandle,
    frame: *const Frame,
    budget: Budget,
) -> Status {
    // SAFETY: all are checked, and the decoder is apart from the others.
    Status::of(|| unsafe {
        let (frame, written) = (Frame::read(frame)?, Decoder::region(decoder)?);
        let (code, frame) = (code::open(code, &[written])?, frame.apart_from(written)?);
        Ok((*decoder).value.fano.begin(code, frame, budget)?)
    })
}

/// Begins a Fano search in slices, within a budget of visits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_fano_begin(
    decoder: *mut DecoderHandle,
    code: *const CodeHandle,
    frame: *const Frame,
    visits: u32,
) -> Status {
    // SAFETY: the caller's contract.
    unsafe { begin(decoder, code, frame, Budget::visits(visits)) }
}

/// Begins a Fano search in slices, within a budget of work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_fano_begin_within(
    decoder: *mut DecoderHandle,
    code: *const CodeHandle,
    frame: *const Frame,
    work: u32,
) -> Status {
    // SAFETY: the caller's contract.
    unsafe { begin(decoder, code, frame, Budget::work(work)) }
}

/// The bits of evidence that a frame holds a payload and is not noise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_evidence(
    code: *const CodeHandle,
    frame: *const Frame,
    payload: *const u8,
    payload_bytes: usize,
    bits: *mut u32,
) -> Status {
    // SAFETY: all are checked, and the result is apart from the others.
    Status::of(|| unsafe {
        let (frame, written) = (Frame::read(frame)?, Region::of(bits, 1)?);
        let frame = frame.apart_from(written)?;
        written.apart_from(&[Region::of(payload, payload_bytes)?])?;
        bits.write(
            code::open(code, &[written])?
                .evidence(frame, slice::from_raw_parts(payload, payload_bytes))?,
        );
        Ok(())
    })
}
