//! Payload to frame.

use crate::bits::Bits;
use crate::lanes::{Lanes, Native};
use crate::{Code, Error, Length};

impl Code<'_> {
    /// Encodes [`payload_bytes`](Self::payload_bytes) into [`sent_bytes`](Self::sent_bytes).
    ///
    /// # Errors
    /// If either buffer has another length; `frame` is then unchanged.
    pub fn encode(&self, payload: &[u8], frame: &mut [u8]) -> Result<(), Error> {
        self.check_payload(payload)?;
        if frame.len() != self.sent_bytes() {
            let (expected, found) = (self.sent_bytes(), frame.len());
            return Err(Error::FrameLength { expected, found });
        }
        // With N a constant, the loops over words unroll.
        match self.n() {
            64 if Native::PARALLEL => self.encode_checked(64, payload, frame),
            128 if Native::PARALLEL => self.encode_checked(128, payload, frame),
            256 if Native::PARALLEL => self.encode_checked(256, payload, frame),
            n => self.encode_checked(n, payload, frame),
        }
        Ok(())
    }

    #[inline(always)]
    fn encode_checked(&self, n: usize, payload: &[u8], frame: &mut [u8]) {
        let mut codeword = Bits::ZERO;
        self.write_codeword(n, payload, &mut codeword);
        match self.length() {
            Length::Full if Native::PARALLEL && frame.len() == n / 8 => codeword.store(frame),
            _ => self.store_sent_bits(&codeword, frame),
        }
    }

    /// The number of sent bits whose LLR has the wrong sign for `payload`'s frame: a measure of
    /// link quality. An LLR of zero counts as neither right nor wrong.
    ///
    /// # Errors
    /// If either buffer has the wrong length.
    pub fn corrected_bits(&self, llrs: &[i8], payload: &[u8]) -> Result<u32, Error> {
        self.check_buffers(llrs.len(), payload)?;
        let mut codeword = Bits::ZERO;
        self.write_codeword(self.n(), payload, &mut codeword);
        Ok(self
            .disagreements(|position| codeword.get(position), llrs)
            .count() as u32)
    }

    /// |LLR| wherever its sign is against `codeword`.
    pub(crate) fn disagreements<'a>(
        &'a self,
        codeword: impl Fn(usize) -> bool + 'a,
        llrs: &'a [i8],
    ) -> impl Iterator<Item = u32> + 'a {
        let against = move |&(sent, &llr): &(usize, &i8)| {
            llr != 0 && (llr < 0) != codeword(self.position_of(sent))
        };
        let wrong = llrs.iter().enumerate().filter(against);
        wrong.map(|(_, llr)| llr.unsigned_abs().into())
    }

    /// The position in the codeword of a sent bit.
    #[inline]
    pub(crate) fn position_of(&self, sent: usize) -> usize {
        (self.length().span(self.n()).0 + sent) & self.n().wrapping_sub(1)
    }

    /// `bits` must start as zeros.
    #[cfg_attr(vector_unit, inline(always))]
    fn write_codeword(&self, n: usize, payload: &[u8], bits: &mut Bits) {
        let payload_bits = self.payload_bits();
        bits.toggle_bytes(payload);
        if let Some(table) = &self.crc {
            bits.truncate(payload_bits, payload_bits);
            let check = table.register(bits, payload_bits);
            if cfg!(vector_unit) {
                bits.toggle(payload_bits, u64::from(check) << 32);
            } else {
                (0..4).for_each(|i| {
                    bits.toggle_eight(payload_bits + 8 * i, (check >> (24 - 8 * i)) as u8)
                });
            }
        }
        self.message_to_data(bits);
        self.scatter(bits, n);
        self.carrier_to_codeword(n, bits);
    }

    #[cfg(vector_unit)]
    #[inline(always)]
    pub(crate) fn carrier_to_codeword(&self, n: usize, bits: &mut Bits) {
        self.wide_words
            .carrier_to_codeword(bits, self.taps().bits(), n);
    }

    #[cfg(not(vector_unit))]
    #[inline(never)]
    pub(crate) fn carrier_to_codeword(&self, n: usize, bits: &mut Bits) {
        bits.convolve(self.taps().bits(), n);
        if self.live_bits < n.max(64) {
            bits.truncate(self.live_bits, n);
        }
        bits.transform(n);
    }

    fn store_sent_bits(&self, codeword: &Bits, frame: &mut [u8]) {
        for (index, byte) in frame.iter_mut().enumerate() {
            *byte = codeword.eight(self.position_of(index * 8));
        }
        clear_spare_bits(frame, self.sent_bits());
    }
}

/// Clears what follows the first `bits` in the last byte.
#[inline]
pub(crate) fn clear_spare_bits(bytes: &mut [u8], bits: usize) {
    if let Some(last) = bytes.last_mut() {
        *last &= 0xFF << (bits.wrapping_neg() % 8);
    }
}
