//! One piece of memory that serves the Fano, list and hybrid decoders.

use core::ffi::c_void;
use core::slice;

use pac_fec::{Budget, Code, Error, Fano, Hybrid, List, fano_storage_bytes};

use super::code::{self, CodeHandle};
use super::handle::{Handle, Kind};
use super::region::Region;
use super::status::Status;

/// `pacfec_decoder`.
pub type DecoderHandle = Handle<Decoder>;

/// A suspended search, if there is one, and the memory after the handle.
pub struct Decoder {
    fano: Fano<Pool>,
    pool: Pool,
}

impl Kind for Decoder {
    const MARK: usize = 0x5044_4543;
}

#[derive(Clone, Copy)]
struct Pool(*mut u8, usize);

impl AsMut<[u8]> for Pool {
    fn as_mut(&mut self) -> &mut [u8] {
        // SAFETY: the caller lent these bytes and `pacfec_decoder_init` wrote them. Both copies of
        // a pool are in one `Decoder`, and each call uses only one of them.
        unsafe { slice::from_raw_parts_mut(self.0, self.1) }
    }
}

impl Decoder {
    /// The memory for another decoder's use, which ends a suspended search.
    fn lend(&mut self) -> &mut [u8] {
        self.fano = Fano::with_storage(self.pool);
        self.pool.as_mut()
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
        // SAFETY: `place` found room for the handle and `left` bytes. They are cleared because C's
        // memory may be uninitialised, which a Rust slice may not be.
        unsafe {
            let pool = Pool(handle.add(1).cast(), left);
            pool.0.write_bytes(0, left);
            let fano = Fano::with_storage(pool);
            (&raw mut (*handle).value).write(Decoder { fano, pool });
            Handle::set_ready(handle, true);
            decoder.write(handle);
        }
        Ok(())
    })
}

/// The arguments that every decoding function takes.
struct Call {
    decoder: *mut DecoderHandle,
    code: *const CodeHandle,
    llrs: (*const i8, usize),
    payload: (*mut u8, usize),
    report: *mut Report,
}

type Decoded = Result<pac_fec::Report, Error>;

impl Call {
    #[inline(always)]
    unsafe fn run(
        &self,
        decode: impl FnOnce(&mut Decoder, &Code, &[i8], &mut [u8]) -> Decoded,
    ) -> Status {
        // SAFETY: `check` found every argument valid, and those that are written apart from all.
        Status::of(|| unsafe {
            let code = self.check()?;
            let llrs = slice::from_raw_parts(self.llrs.0, self.llrs.1);
            let payload = slice::from_raw_parts_mut(self.payload.0, self.payload.1);
            self.answer(decode(&mut (*self.decoder).value, code, llrs, payload))
        })
    }

    /// Out of line, so that its frame is gone before the decoder needs the stack.
    #[inline(never)]
    unsafe fn check(&self) -> Result<&Code<'static>, Status> {
        // SAFETY: the caller's contract; a sealed handle holds a decoder.
        let Pool(_, pool_bytes) = unsafe {
            Handle::check(self.decoder)?;
            (*self.decoder).value.pool
        };
        let decoder = Region::of(
            self.decoder.cast::<u8>(),
            size_of::<DecoderHandle>() + pool_bytes,
        )?;
        let llrs = Region::of(self.llrs.0, self.llrs.1)?;
        let payload = Region::of(self.payload.0, self.payload.1)?;
        let report = if self.report.is_null() {
            Region::NONE
        } else {
            Region::of(self.report, 1)?
        };
        // SAFETY: the caller's contract.
        let code = unsafe { code::open(self.code, &[decoder, payload, report]) }?;
        decoder.apart_from(&[llrs, payload, report])?;
        payload.apart_from(&[llrs, report])?;
        report.apart_from(&[llrs])?;
        Ok(code)
    }

    unsafe fn answer(&self, decoded: Decoded) -> Result<(), Status> {
        let report = match decoded {
            Ok(report) => Report {
                visits: report.visits(),
                metric: report.metric(),
                verified: report.verified().into(),
            },
            Err(error) => Report {
                visits: error.visits().ok_or(error)?,
                ..Report::default()
            },
        };
        if !self.report.is_null() {
            // SAFETY: `check` passed it.
            unsafe { self.report.write(report) };
        }
        decoded?;
        Ok(())
    }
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
        llrs,
        payload,
        report,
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
        llrs,
        payload,
        report,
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
        llrs,
        payload,
        report,
    };
    // SAFETY: the caller's contract.
    unsafe {
        call.run(|decoder, code, llrs, payload| {
            List::with_storage(decoder.lend()).decode(code, llrs, list_size as usize, payload)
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
        llrs,
        payload,
        report,
    };
    let decode = |decoder: &mut Decoder, code: &Code, llrs: &[i8], payload: &mut [u8]| {
        // Too little memory for the first part leaves both empty, and the hybrid says so.
        let parts = decoder
            .lend()
            .split_at_mut_checked(fano_storage_bytes(code.n()));
        let (fano, list) = parts.unwrap_or_default();
        let mut hybrid = Hybrid::from_parts(Fano::with_storage(fano), List::with_storage(list));
        hybrid.decode(
            code,
            llrs,
            Budget::visits(budget),
            list_size as usize,
            payload,
        )
    };
    // SAFETY: the caller's contract.
    unsafe { call.run(decode) }
}
