//! The checks before every decode, and the report after it.

use core::slice;
use core::task::Poll::{self, Pending, Ready};

use pac_fec::{Code, Error};

use super::code::{self, CodeHandle};
use super::decoder::{Decoder, DecoderHandle};
use super::region::Region;
use super::status::Status;

pub(super) type Decoded = Result<pac_fec::Report, Error>;

/// What a call tells C of a frame.
pub(super) trait Answer {
    /// The default report stands for a frame that was given up on.
    fn new(report: pac_fec::Report, visits: u32) -> Self;
}

/// The arguments that every decoding function takes.
pub(super) struct Call<A> {
    pub(super) decoder: *mut DecoderHandle,
    pub(super) code: *const CodeHandle,
    pub(super) input: (*const i8, usize),
    pub(super) payload: (*mut u8, usize),
    pub(super) answer: *mut A,
}

impl<A: Answer> Call<A> {
    #[inline(always)]
    pub(super) unsafe fn run(
        &self,
        decode: impl FnOnce(&mut Decoder, &Code, &[i8], &mut [u8]) -> Decoded,
    ) -> Status {
        // SAFETY: the caller's contract.
        unsafe { self.poll(|decoder, code, input, out| Ready(decode(decoder, code, input, out))) }
    }

    /// As `run`, for a decoder that may have no answer yet.
    #[inline(always)]
    pub(super) unsafe fn poll(
        &self,
        decode: impl FnOnce(&mut Decoder, &Code, &[i8], &mut [u8]) -> Poll<Decoded>,
    ) -> Status {
        // SAFETY: `check` found every argument valid, and those that are written apart from all.
        Status::of(|| unsafe {
            let code = self.check()?;
            let input = slice::from_raw_parts(self.input.0, self.input.1);
            let payload = slice::from_raw_parts_mut(self.payload.0, self.payload.1);
            match decode(&mut (*self.decoder).value, code, input, payload) {
                Ready(decoded) => self.answer(decoded),
                Pending => Err(Status::PENDING),
            }
        })
    }

    /// Out of line, so that its frame is gone before the decoder needs the stack.
    #[inline(never)]
    unsafe fn check(&self) -> Result<&Code<'static>, Status> {
        // SAFETY: the caller's contract.
        let decoder = unsafe { Decoder::region(self.decoder) }?;
        let input = Region::of(self.input.0, self.input.1)?;
        let payload = Region::of(self.payload.0, self.payload.1)?;
        let answer = Region::optional(self.answer, 1)?;
        // SAFETY: the caller's contract.
        let code = unsafe { code::open(self.code, &[decoder, payload, answer]) }?;
        decoder.apart_from(&[input, payload, answer])?;
        payload.apart_from(&[input, answer])?;
        answer.apart_from(&[input])?;
        Ok(code)
    }

    unsafe fn answer(&self, decoded: Decoded) -> Result<(), Status> {
        let visits = match decoded {
            Ok(report) => report.visits(),
            Err(error) => error.visits().ok_or(error)?,
        };
        if !self.answer.is_null() {
            // SAFETY: `check` passed it.
            unsafe {
                self.answer
                    .write(A::new(decoded.unwrap_or_default(), visits))
            };
        }
        decoded?;
        Ok(())
    }
}
