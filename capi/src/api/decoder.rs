//! One piece of memory that serves every decoder.

use core::ffi::c_void;

use pac_fec::{Batch, Budget, CompactHybrid, Fano, List, fano_storage_bytes};

use super::call::{Answer, Call};
use super::code::CodeHandle;
use super::handle::{Handle, Kind};
use super::pool::Pool;
use super::region::Region;
use super::status::Status;

/// `pacfec_decoder`.
pub type DecoderHandle = Handle<Decoder>;

/// A suspended search, if there is one, and the memory after the handle.
pub struct Decoder {
    pub(super) fano: Fano<Pool>,
    pool: Pool,
}

impl Kind for Decoder {
    const MARK: usize = 0x5044_4543;
}

impl Decoder {
    /// The memory for another decoder's use, which ends a suspended search.
    fn lend(&mut self) -> &mut [u8] {
        self.fano = Fano::with_storage(self.pool);
        self.pool.as_mut()
    }

    pub(super) fn list(&mut self) -> List<&mut [u8]> {
        List::with_storage(self.lend())
    }

    pub(super) fn hybrid(&mut self) -> CompactHybrid<&mut [u8]> {
        CompactHybrid::with_storage(self.lend())
    }

    pub(super) fn batch(&mut self) -> Batch<&mut [u8]> {
        Batch::with_storage(self.lend())
    }

    /// Checks a handle, and returns all the memory that it owns.
    pub(super) unsafe fn region(handle: *const DecoderHandle) -> Result<Region, Status> {
        // SAFETY: the caller's contract; a sealed handle holds a decoder.
        unsafe {
            Handle::check(handle)?;
            (*handle).value.pool.with(handle)
        }
    }
}

/// `pacfec_report`.
#[allow(missing_docs, reason = "the header describes the fields")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Report {
    pub visits: u32,
    pub metric: u32,
    pub verified: u32,
}

impl Answer for Report {
    fn new(report: pac_fec::Report, visits: u32) -> Self {
        Self {
            visits,
            metric: report.metric(),
            verified: report.verified().into(),
        }
    }
}

/// Makes a decoder in `memory`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_decoder_init(
    memory: *mut c_void,
    memory_bytes: usize,
    decoder: *mut *mut DecoderHandle,
) -> Status {
    Status::of(|| {
        let (handle, left) = DecoderHandle::place(memory.cast(), memory_bytes)?;
        Region::of(memory.cast::<u8>(), memory_bytes)?.apart_from(&[Region::of(decoder, 1)?])?;
        if left < fano_storage_bytes(8) {
            return Err(Status::SHORT_MEMORY);
        }
        // SAFETY: `place` found room for the handle and `left` bytes.
        unsafe {
            let pool = Pool::after(handle, left);
            let fano = Fano::with_storage(pool);
            (&raw mut (*handle).value).write(Decoder { fano, pool });
            Handle::set_ready(handle, true);
            decoder.write(handle);
        }
        Ok(())
    })
}

/// The work that the Fano search has spent on its frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_fano_work(decoder: *const DecoderHandle, work: *mut u32) -> Status {
    // SAFETY: both are checked, and apart.
    Status::of(|| unsafe {
        Decoder::region(decoder)?.apart_from(&[Region::of(work, 1)?])?;
        work.write((*decoder).value.fano.work());
        Ok(())
    })
}

/// A Fano search of at most `budget` visits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_fano_decode(
    decoder: *mut DecoderHandle,
    code: *const CodeHandle,
    llrs: *const i8,
    llr_count: usize,
    budget: u32,
    payload: *mut u8,
    payload_bytes: usize,
    report: *mut Report,
) -> Status {
    let (llrs, payload) = ((llrs, llr_count), (payload, payload_bytes));
    let call = Call {
        decoder,
        code,
        input: llrs,
        payload,
        answer: report,
    };
    // SAFETY: the caller's contract.
    unsafe {
        call.run(|decoder, code, llrs, payload| {
            decoder
                .fano
                .decode(code, llrs, Budget::visits(budget), payload)
        })
    }
}

/// Continues a Fano search that ran out of budget.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_fano_resume(
    decoder: *mut DecoderHandle,
    code: *const CodeHandle,
    more: u32,
    payload: *mut u8,
    payload_bytes: usize,
    report: *mut Report,
) -> Status {
    let (llrs, payload) = (([].as_ptr(), 0), (payload, payload_bytes));
    let call = Call {
        decoder,
        code,
        input: llrs,
        payload,
        answer: report,
    };
    // SAFETY: the caller's contract.
    unsafe {
        call.run(|decoder, code, _, payload| {
            decoder.fano.resume(code, Budget::visits(more), payload)
        })
    }
}

/// The best of `list_size` candidates that passes any CRC.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_list_decode(
    decoder: *mut DecoderHandle,
    code: *const CodeHandle,
    llrs: *const i8,
    llr_count: usize,
    list_size: u32,
    payload: *mut u8,
    payload_bytes: usize,
    report: *mut Report,
) -> Status {
    let (llrs, payload) = ((llrs, llr_count), (payload, payload_bytes));
    let call = Call {
        decoder,
        code,
        input: llrs,
        payload,
        answer: report,
    };
    // SAFETY: the caller's contract.
    unsafe {
        call.run(|decoder, code, llrs, payload| {
            decoder
                .list()
                .decode(code, llrs, list_size as usize, payload)
        })
    }
}

/// A Fano search, then a list decode if that gave up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_hybrid_decode(
    decoder: *mut DecoderHandle,
    code: *const CodeHandle,
    llrs: *const i8,
    llr_count: usize,
    budget: u32,
    list_size: u32,
    payload: *mut u8,
    payload_bytes: usize,
    report: *mut Report,
) -> Status {
    let (llrs, payload) = ((llrs, llr_count), (payload, payload_bytes));
    let call = Call {
        decoder,
        code,
        input: llrs,
        payload,
        answer: report,
    };
    let (budget, size) = (Budget::visits(budget), list_size as usize);
    // SAFETY: the caller's contract.
    unsafe {
        call.run(|decoder, code, llrs, payload| {
            decoder.hybrid().decode(code, llrs, budget, size, payload)
        })
    }
}
