//! Payload to frame.

use crate::bits::{Bits, MAX_BITS, clear_spare_bits, copy_into, spread, xor_into};
use crate::code::{Code, Interleaver, Length, WHITENING, Walk, carrier, systematic};
use crate::target::{SMALL_CORE, apply, inlined};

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
    let mut codeword = Bits::ZERO;
    write_codeword(code, n, payload, &mut codeword);
    match code.interleaver {
        Some(order) => interleave(code, order, &mut codeword, frame),
        None if !SMALL_CORE && code.length() == Length::Full => {
            return copy_into(frame, codeword.first_mut(n));
        }
        None => {
            for (index, byte) in frame.iter_mut().enumerate() {
                *byte = plain_byte(code, &codeword, index);
            }
        }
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
    if code.is_interleaved() {
        xor_into(bits.first_mut(n), &WHITENING);
    }
}

/// The position in the codeword of each sent bit.
pub(crate) struct Positions {
    walk: Option<Walk>,
    first: usize,
    mask: usize,
}

#[apply(inlined)]
impl Positions {
    pub(crate) fn new(code: &Code) -> Self {
        Self {
            walk: code.interleaver.map(|order| order.walk(code.sent_bits())),
            first: code.first_sent,
            mask: code.n().wrapping_sub(1),
        }
    }

    /// With interleaving, the bits must be asked for in turn.
    pub(crate) fn of(&mut self, sent: usize) -> usize {
        let place = self.walk.as_mut().map_or(sent, Walk::step);
        (self.first + place) & self.mask
    }
}

/// A byte of the frame before any interleaving.
#[inline(always)]
fn plain_byte(code: &Code, codeword: &Bits, index: usize) -> u8 {
    codeword.eight((code.first_sent + 8 * index) & code.n().wrapping_sub(1))
}

#[inline(never)]
fn interleave(code: &Code, order: Interleaver, codeword: &mut Bits, frame: &mut [u8]) {
    match code.places.first(8 * frame.len()) {
        Some(places) => look_up_bits(code, places, codeword, frame),
        None => walk_bits(code, order, codeword, frame),
    }
}

#[inline(always)]
fn look_up_bits(code: &Code, places: &[u16], codeword: &Bits, frame: &mut [u8]) {
    // With a byte for each bit of the plain frame, finding a bit is one load.
    let mut plain = [0; MAX_BITS];
    for (index, eight) in plain
        .as_chunks_mut()
        .0
        .iter_mut()
        .take(frame.len())
        .enumerate()
    {
        *eight = spread(plain_byte(code, codeword, index));
    }
    for (byte, places) in frame.iter_mut().zip(places.as_chunks::<8>().0) {
        let bit = |place: u16| plain[usize::from(place) % MAX_BITS];
        *byte = places.iter().fold(0, |bits, &place| 2 * bits + bit(place));
    }
}

#[inline(always)]
fn walk_bits(code: &Code, order: Interleaver, codeword: &mut Bits, frame: &mut [u8]) {
    const WORDS: usize = MAX_BITS / 32;
    // The plain frame in place of the codeword. Past 1,024 bits it repeats, as the words wrap.
    if code.first_sent > 0 || code.sent_bits() > code.n() {
        for index in 0..frame.len().min(MAX_BITS / 8) {
            *codeword.byte_mut(index) = plain_byte(code, codeword, index);
        }
    }
    // With the first bit of each word lowest, one rotation finds a bit.
    let words: &mut [u32; WORDS] = bytemuck::must_cast_mut(codeword);
    for word in words.iter_mut().take(frame.len().div_ceil(4)) {
        *word = u32::from_be(*word).reverse_bits();
    }
    let mut walk = order.walk(code.sent_bits());
    // A macro, since a build for size would call a closure.
    macro_rules! append {
        ($bits:expr) => {{
            let (bits, place): (u32, _) = ($bits, walk.step());
            bits << 1 | words[place / 32 % WORDS].rotate_right(place as u32) & 1
        }};
    }
    for byte in frame {
        let half = append!(append!(append!(append!(0))));
        *byte = append!(append!(append!(append!(half)))) as u8;
    }
}
