//! libfec's K = 7, rate 1/2 Viterbi decoder, loaded from the system if it is there. It cannot tell
//! a failure, so it carries a CRC-16.
#![allow(unsafe_code, reason = "it is a C library")]

use std::ffi::{c_int, c_uint, c_void};

use crc::{CRC_16_IBM_3740, Crc};
use libloading::Library;

use crate::{GAIN, Heard, Payload, Peer};

const POLYNOMIALS: [u32; 2] = [0x6D, 0x4F];
const MESSAGE_BYTES: usize = size_of::<Payload>() + 2;
const TAIL_BITS: usize = 6;
const STEPS: usize = 8 * MESSAGE_BYTES + TAIL_BITS;
static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_3740);
/// Its best scale: libfec favours the known first state by only 63, which larger values outweigh.
const UNITS_PER_NAT: i16 = 2;
const HARD_BIT: u8 = 8;

pub struct Viterbi {
    state: *mut c_void,
    init: unsafe extern "C" fn(*mut c_void, c_int) -> c_int,
    update: unsafe extern "C" fn(*mut c_void, *const u8, c_int) -> c_int,
    chainback: unsafe extern "C" fn(*mut c_void, *mut u8, c_uint, c_uint) -> c_int,
    _library: Library,
}

impl Viterbi {
    pub fn open() -> Result<Self, libloading::Error> {
        // SAFETY: these are the signatures of fec.h, and the library outlives the pointers.
        unsafe {
            let library = Library::new(libloading::library_filename("fec"))?;
            let create: unsafe extern "C" fn(c_int) -> *mut c_void =
                *library.get(b"create_viterbi27")?;
            Ok(Self {
                state: create(8 * MESSAGE_BYTES as c_int),
                init: *library.get(b"init_viterbi27")?,
                update: *library.get(b"update_viterbi27_blk")?,
                chainback: *library.get(b"chainback_viterbi27")?,
                _library: library,
            })
        }
    }
}

impl Peer for Viterbi {
    const SENT_BITS: usize = 2 * STEPS;

    fn encode(&self, payload: &Payload, frame: &mut [u8]) {
        let message = [&payload[..], &CRC.checksum(payload).to_be_bytes(), &[0]].concat();
        frame.fill(0);
        let mut register = 0;
        for step in 0..STEPS {
            register = register << 1 | u32::from(message[step / 8] >> (7 - step % 8) & 1);
            for (bit, polynomial) in (2 * step..).zip(POLYNOMIALS) {
                frame[bit / 8] |= ((register & polynomial).count_ones() as u8 & 1) << (7 - bit % 8);
            }
        }
    }

    fn decode(&mut self, heard: &Heard, payload: &mut Payload) -> bool {
        let (mut symbols, mut message) = ([0; Self::SENT_BITS], [0; MESSAGE_BYTES]);
        match heard {
            Heard::Samples(samples) => {
                for (symbol, sample) in symbols.iter_mut().zip(samples) {
                    let step = (GAIN as i16 / UNITS_PER_NAT).ilog2();
                    *symbol = (127 - (sample >> step)).clamp(0, 255) as u8;
                }
            }
            Heard::Bits(bytes) => {
                for (eight, byte) in symbols.chunks_mut(8).zip(bytes) {
                    for (bit, symbol) in eight.iter_mut().enumerate() {
                        *symbol = 128 - HARD_BIT + (byte >> (7 - bit) & 1) * (2 * HARD_BIT - 1);
                    }
                }
            }
        }
        let message_bits = 8 * MESSAGE_BYTES as c_uint;
        // SAFETY: the state was made for these lengths, which both buffers have.
        unsafe {
            (self.init)(self.state, 0);
            (self.update)(self.state, symbols.as_ptr(), STEPS as c_int);
            (self.chainback)(self.state, message.as_mut_ptr(), message_bits, 0);
        }
        payload.copy_from_slice(&message[..size_of::<Payload>()]);
        CRC.checksum(&message) == 0
    }
}
