//! What every decoder does before and after its search: from sent bits to the channel's N LLRs,
//! and from v to a checked payload.

use crate::bits::Bits;
use crate::encode::clear_spare_bits;
use crate::lanes::{Lanes, Octet};
use crate::{Code, Error, Length, Report};

impl Code<'_> {
    #[inline]
    pub(crate) fn check_payload(&self, payload: &[u8]) -> Result<(), Error> {
        let (expected, found) = (self.payload_bytes(), payload.len());
        if expected != found {
            return Err(Error::PayloadLength { expected, found });
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn check_llr_count(&self, found: usize) -> Result<(), Error> {
        let expected = self.sent_bits();
        if expected != found {
            return Err(Error::LlrCount { expected, found });
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn check_buffers(&self, llr_count: usize, payload: &[u8]) -> Result<(), Error> {
        self.check_llr_count(llr_count)?;
        self.check_payload(payload)
    }

    /// Refuses to verify a frame that leaves its message open.
    #[inline]
    pub(crate) fn check_heard(&self, heard: impl Iterator<Item = bool>) -> Result<(), Error> {
        // At most 2048 bits are sent; a narrow sum vectorises well.
        if self.crc.is_some() && usize::from(heard.map(u16::from).sum::<u16>()) < self.k() {
            return Err(Error::Silent);
        }
        Ok(())
    }

    /// Writes the LLRs of the N codeword bits. Returns the metric that every path pays where two
    /// copies of a repeated bit disagree.
    #[cfg_attr(vector_unit, inline)]
    #[cfg_attr(not(vector_unit), inline(never))]
    pub(crate) fn receive<'a, V: Lanes>(
        &self,
        llrs: &[i8],
        channel: impl Iterator<Item = &'a mut Octet>,
    ) -> u32 {
        let mut unavoidable = 0;
        if self.length() == Length::Full {
            for (octet, llrs) in channel.zip(llrs.as_chunks().0) {
                V::widen(llrs, octet);
            }
        } else {
            for (index, octet) in channel.enumerate() {
                unavoidable += self.receive_octet::<V>(llrs, index * 8, octet);
            }
        }
        unavoidable
    }

    #[inline(never)]
    fn receive_octet<V: Lanes>(&self, llrs: &[i8], start: usize, octet: &mut Octet) -> u32 {
        let n = self.n();
        let sent = start.wrapping_sub(self.length().span(n).0);
        if start + n >= llrs.len()
            && let Some(eight) = llrs.get(sent..).and_then(<[i8]>::first_chunk)
        {
            V::widen(eight, octet);
            return 0;
        }
        let missing = if self.live_bits < n { i16::MAX } else { 0 };
        let mut unavoidable = 0;
        for (lane, value) in octet.0.iter_mut().enumerate() {
            let first = llrs
                .get(sent.wrapping_add(lane))
                .map_or(missing, |&l| l.into());
            let second = llrs.get(start + lane + n).map_or(0, |&l| i16::from(l));
            *value = first + second;
            unavoidable += (first.abs() + second.abs() - value.abs()) as u32 / 2;
        }
        unavoidable
    }

    /// Writes the payload that `carrier` holds, and says whether it passes any CRC.
    #[inline]
    pub(crate) fn unpack(&self, carrier: &mut Bits, payload: &mut [u8]) -> bool {
        self.carrier_to_message(carrier);
        self.unpack_message(carrier, payload)
    }

    #[inline]
    pub(crate) fn unpack_message(&self, message: &Bits, payload: &mut [u8]) -> bool {
        message.store(payload);
        clear_spare_bits(payload, self.payload_bits());
        let crc = self.crc.as_ref();
        crc.is_none_or(|table| table.register(message, self.k()) == 0)
    }

    /// The report of a payload that [`unpack`](Self::unpack) accepted.
    #[inline]
    pub(crate) fn report(&self, visits: u32, metric: u32) -> Report {
        Report {
            visits,
            metric,
            verified: self.crc.is_some(),
        }
    }
}

/// Passes `result` on, with `payload` zeroed if the decoder gave up, so that neither a stale nor an
/// unverified packet can be taken for a decoded one.
#[inline]
pub(crate) fn deliver(result: Result<Report, Error>, payload: &mut [u8]) -> Result<Report, Error> {
    if result.is_err_and(|error| error.gave_up()) {
        payload.fill(0);
    }
    result
}
