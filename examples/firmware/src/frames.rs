//! Seeded test frames, the same on every core.

use pac_fec::{Channel, Code, llr};

const MAX_BITS: usize = 256;
const MAX_BYTES: usize = MAX_BITS / 8;

/// What a frame carries.
#[derive(Clone, Copy)]
pub enum Input {
    /// A codeword at this Es/N0 in dB.
    Signal(f64),
    /// No codeword, only LLRs that are uniform within plus and minus this value.
    Noise(i8),
    /// No codeword, only the two extreme LLRs at random.
    Saturated,
    /// A silent first half and a saturated second. Without an interleaver, every step of a Fano
    /// search then crosses the middle of the tree, which is its dearest move.
    HalfSilent,
    /// One LLR throughout.
    Constant(i8),
}

/// Frames that hold no message, on which a decoder works hardest.
pub const HOSTILE: [Input; 10] = [
    Input::Signal(-10.0),
    Input::Noise(1),
    Input::Noise(8),
    Input::Noise(32),
    Input::Noise(127),
    Input::Saturated,
    Input::HalfSilent,
    Input::Constant(0),
    Input::Constant(i8::MIN),
    Input::Constant(i8::MAX),
];

/// A message and the LLRs that a receiver has of it.
pub struct Frame<'a> {
    /// The payload that was sent.
    pub sent: &'a [u8],
    /// One LLR for each sent bit.
    pub llrs: &'a [i8],
    /// Room for the decoded payload.
    pub payload: &'a mut [u8],
}

/// Calls `receive` with each of `count` different frames of up to 256 bits.
pub fn for_each(code: &Code, input: Input, count: u32, receive: &mut dyn FnMut(Frame)) {
    let esn0_db = match input {
        Input::Signal(esn0_db) => esn0_db,
        _ => 0.0,
    };
    let mut channel = Channel::new(esn0_db, 1).unwrap();
    let sent = &mut [0; MAX_BYTES][..code.payload_bytes()];
    let payload = &mut [0; MAX_BYTES][..code.payload_bytes()];
    let llrs = &mut [0; MAX_BITS][..code.sent_bits()];
    for index in 0..count {
        channel.seek(index.into());
        channel.random_payload(code.payload_bits(), sent);
        match input {
            Input::Signal(_) => transmit(code, &mut channel, sent, llrs),
            Input::Noise(peak) => scatter(&mut channel, llrs, |byte| {
                (i32::from(byte) % (2 * i32::from(peak) + 1) - i32::from(peak)) as i8
            }),
            Input::Saturated | Input::HalfSilent => scatter(&mut channel, llrs, |byte| {
                if byte < 128 { i8::MIN } else { i8::MAX }
            }),
            Input::Constant(value) => llrs.fill(value),
        }
        if let Input::HalfSilent = input {
            llrs[..code.n() / 2].fill(0);
            // A code with a CRC refuses a frame that is too silent.
            llrs[..code.k() - code.payload_bits()].fill(1);
        }
        receive(Frame {
            sent,
            llrs,
            payload,
        });
    }
}

// Out of line, so that the floats are off the stack while a decoder runs.
#[inline(never)]
fn transmit(code: &Code, channel: &mut Channel, payload: &[u8], llrs: &mut [i8]) {
    let frame = &mut [0; MAX_BYTES][..code.sent_bytes()];
    let received = &mut [0.0; MAX_BITS][..llrs.len()];
    code.encode(payload, frame).unwrap();
    channel.transmit(frame, received).unwrap();
    llr::quantise(received, 1.0, llrs).unwrap();
}

fn scatter(channel: &mut Channel, llrs: &mut [i8], to_llr: impl Fn(u8) -> i8) {
    let bytes = &mut [0; MAX_BITS][..llrs.len()];
    channel.random_payload(8 * llrs.len(), bytes);
    for (llr, &byte) in llrs.iter_mut().zip(bytes.iter()) {
        *llr = to_llr(byte);
    }
}
