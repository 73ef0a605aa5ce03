//! Many frames in one call.

use core::slice;

use pac_fec::{Budget, Error};

use super::call::Answer;
use super::code::{self, CodeHandle};
use super::decoder::{Decoder, DecoderHandle, Report};
use super::region::Region;
use super::status::Status;

/// The frames whose results wait on the stack: as many as the widest vector has lanes.
pub(super) const GROUP: usize = 32;

macro_rules! batches {
    ($($name:ident($unit:ident);)*) => {$(
        /// Fano decoding of `frames` frames that lie end to end.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(
            decoder: *mut DecoderHandle,
            code: *const CodeHandle,
            llrs: *const i8,
            llr_count: usize,
            budget: u32,
            payloads: *mut u8,
            payload_bytes: usize,
            statuses: *mut Status,
            reports: *mut Report,
            frames: usize,
        ) -> Status {
            let (llrs, payloads) = ((llrs, llr_count), (payloads, payload_bytes));
            let budget = Budget::$unit(budget);
            // SAFETY: the caller's contract.
            unsafe { decode((decoder, code), llrs, budget, payloads, statuses, reports, frames) }
        }
    )*};
}

batches! {
    pacfec_batch_decode(visits);
    pacfec_batch_decode_within(work);
}

unsafe fn decode(
    (decoder, code): (*mut DecoderHandle, *const CodeHandle),
    (llrs, llr_count): (*const i8, usize),
    budget: Budget,
    (payloads, payload_bytes): (*mut u8, usize),
    statuses: *mut Status,
    reports: *mut Report,
    frames: usize,
) -> Status {
    // SAFETY: all are checked, and those that are written are apart from all the others.
    Status::of(|| unsafe {
        let written = [
            Decoder::region(decoder)?,
            Region::of(payloads, payload_bytes)?,
            Region::of(statuses, frames)?,
            Region::optional(reports, frames)?,
        ];
        let code = code::open(code, &written)?;
        Region::of(llrs, llr_count)?.apart_from(&written)?;
        Region::all_apart(&written)?;
        let (width, bytes) = (code.sent_bits(), code.payload_bytes());
        if (frames.checked_mul(width), frames.checked_mul(bytes))
            != (Some(llr_count), Some(payload_bytes))
        {
            return Err(Status::WRONG_LENGTH);
        }

        let (mut batch, mut results) = ((*decoder).value.batch(), [Err(Error::Silent); GROUP]);
        let mut done = 0;
        // Even with no frames, so that too small a memory is always refused.
        loop {
            let results = &mut results[..GROUP.min(frames - done)];
            batch.decode(
                code,
                slice::from_raw_parts(llrs.add(done * width), results.len() * width),
                budget,
                slice::from_raw_parts_mut(payloads.add(done * bytes), results.len() * bytes),
                results,
            )?;
            for &result in &*results {
                statuses
                    .add(done)
                    .write(result.map_or_else(Status::from, |_| Status::OK));
                if !reports.is_null() {
                    let visits = result.map_or_else(
                        |error| error.visits().unwrap_or(0),
                        |report| report.visits(),
                    );
                    reports
                        .add(done)
                        .write(Report::new(result.unwrap_or_default(), visits));
                }
                done += 1;
            }
            if done == frames {
                return Ok(());
            }
        }
    })
}
