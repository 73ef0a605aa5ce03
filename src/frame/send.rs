//! Payload to frame.

use crate::bits::{Bits, MAX_BYTES, clear_spare_bits, copy_into, hidden_zero, xor_into};
use crate::code::{Code, Length, carrier, systematic};
use crate::target::SMALL_CORE;

/// The buffers have the code's lengths.
#[inline(always)]
pub(super) fn encode(code: &Code, payload: &[u8], frame: &mut [u8]) {
    let is_codeword = code.length() == Length::Full && !code.is_interleaved();
    if SMALL_CORE && is_codeword && !code.is_systematic() && frame.len() >= 4 {
        // In place, which saves clearing and copying a buffer.
        copy_into(frame, payload);
        if let Some(table) = &code.crc {
            table.append(frame, code.payload_bits());
        }
        return carrier::data_to_codeword_serially(code, frame.as_chunks_mut().0);
    }
    // With N a constant, the loops over words unroll.
    match code.n() {
        64 if !SMALL_CORE => encode_at(code, 64, payload, frame),
        128 if !SMALL_CORE => encode_at(code, 128, payload, frame),
        256 if !SMALL_CORE => encode_at(code, 256, payload, frame),
        n => encode_at(code, n, payload, frame),
    }
}

#[inline(always)]
fn encode_at(code: &Code, n: usize, payload: &[u8], frame: &mut [u8]) {
    // A small core would link a `memset` for zeros that it can see.
    let mut words = [if SMALL_CORE {
        hidden_zero(frame) as u32
    } else {
        0
    }; MAX_BYTES / 4];
    let codeword: &mut Bits = bytemuck::must_cast_mut(&mut words);
    write_codeword(code, n, payload, codeword);
    if !SMALL_CORE && code.length() == Length::Full && !code.is_interleaved() {
        return copy_into(frame, codeword.first_mut(n));
    }
    if code.first_sent > 0 || code.sent_bits() > n || !code.is_interleaved() {
        for (index, byte) in frame.iter_mut().enumerate() {
            *byte = codeword.eight((code.first_sent + 8 * index) & n.wrapping_sub(1));
        }
        // Past 1,024 bits the plain frame repeats, as indices into these do.
        copy_into(&mut codeword.0, frame);
    }
    if let Some(order) = code.interleaver {
        order.gather(&code.places, codeword, frame);
    }
    clear_spare_bits(frame, code.sent_bits());
}

/// Writes the codeword, with any whitening, over zeros.
#[inline(always)]
pub(super) fn write_codeword(code: &Code, n: usize, payload: &[u8], bits: &mut Bits) {
    xor_into(&mut bits.0, payload);
    if let Some(table) = &code.crc {
        table.append(&mut bits.0, code.payload_bits());
    }
    systematic::message_to_data(code, bits);
    carrier::data_to_codeword(code, n, bits);
    if let Some(order) = code.interleaver {
        xor_into(bits.first_mut(n), order.whitening());
    }
}
