//! Between a radio's frame and a code's words: what the encoder does last, and what every decoder
//! does before and after its search.

pub(crate) mod evidence;
mod hard;
pub(crate) mod intake;
pub(crate) mod message;
mod received;
pub(crate) mod send;

pub use received::Received;
pub(crate) use received::Values;

use crate::bits::{Bits, clear};
use crate::code::{Code, Positions};
use crate::error::Error;
use crate::report::Report;

impl Code<'_> {
    /// Encodes [`payload_bytes`](Self::payload_bytes) into [`sent_bytes`](Self::sent_bytes).
    ///
    /// # Errors
    /// If either buffer has another length; `frame` is then unchanged.
    pub fn encode(&self, payload: &[u8], frame: &mut [u8]) -> Result<(), Error> {
        self.check_payload(payload)?;
        self.check_frame(frame)?;
        send::encode(self, payload, frame);
        Ok(())
    }

    /// As [`encode`](Self::encode), for a radio that sends the lowest bit of each byte first.
    ///
    /// # Errors
    /// As `encode`.
    pub fn encode_lsb_first(&self, payload: &[u8], frame: &mut [u8]) -> Result<(), Error> {
        self.encode(payload, frame)?;
        frame
            .iter_mut()
            .for_each(|byte| *byte = byte.reverse_bits());
        Ok(())
    }

    /// The number of sent bits whose LLR has the wrong sign for `payload`'s frame: a measure of
    /// link quality. An LLR of zero counts as neither right nor wrong.
    ///
    /// # Errors
    /// If either buffer has the wrong length.
    pub fn corrected_bits(&self, llrs: &[i8], payload: &[u8]) -> Result<u32, Error> {
        compare(self, &Received::soft(llrs), payload).map(|fit| fit.wrong_signs)
    }

    /// The whole bits of evidence that `frame` holds `payload` and is not noise.
    ///
    /// If the frame's signs are independent fair coins, the chance that any payload has E bits or
    /// more is at most 2^-E, whatever the decoder, the gain and the sizes of the LLRs. Noise with an
    /// offset has no fair signs, and no such promise. A CRC's bits are counted in.
    /// Evidence cannot tell a right payload from a wrong one that fits nearly as well.
    ///
    /// # Errors
    /// If either buffer has the wrong length, or [`Error::PolarityNeedsCrc`].
    pub fn evidence(&self, frame: Received, payload: &[u8]) -> Result<u32, Error> {
        let fit = compare(self, &frame, payload)?;
        let metric = match frame.either_polarity {
            true => fit.against.min(fit.agreeing),
            false => fit.against,
        };
        Ok(frame.evidence(self, metric, u32::MAX))
    }
}

/// How a frame's LLRs stand to a payload's bits.
#[derive(Default)]
struct Fit {
    wrong_signs: u32,
    /// The sums of |LLR|.
    against: u32,
    agreeing: u32,
}

#[inline(never)]
fn compare(code: &Code, frame: &Received, payload: &[u8]) -> Result<Fit, Error> {
    frame.check(code)?;
    code.check_payload(payload)?;
    let (mut codeword, mut fit) = (Bits::ZERO, Fit::default());
    send::write_codeword(code, code.n(), payload, &mut codeword);
    let (mut positions, level) = (Positions::new(code), frame.level(code));
    for sent in 0..code.sent_bits() {
        let llr = i32::from(frame.llr(level, sent));
        let agreement = if codeword.get(positions.of(sent)) {
            -llr
        } else {
            llr
        };
        fit.wrong_signs += u32::from(agreement < 0);
        fit.against += agreement.min(0).unsigned_abs();
        fit.agreeing += agreement.max(0).unsigned_abs();
    }
    Ok(fit)
}

/// Passes `result` on, with `payload` zeroed if the decoder gave up, so that neither a stale nor an
/// unverified packet can be taken for a decoded one.
pub(crate) fn deliver(result: Result<Report, Error>, payload: &mut [u8]) -> Result<Report, Error> {
    if result.is_err_and(|error| error.gave_up()) {
        clear(payload);
    }
    result
}
