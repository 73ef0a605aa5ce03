//! libfec's K = 7, rate 1/2 Viterbi decoder, loaded from the system if it is there.
#![allow(unsafe_code, reason = "it is a C library")]

use std::ffi::{c_int, c_uint, c_void};

use libloading::Library;

use crate::Link;

const POLYNOMIALS: [u32; 2] = [0x6D, 0x4F];
const TAIL_BITS: usize = 6;

pub struct Viterbi {
    payload_bits: usize,
    state: *mut c_void,
    init: unsafe extern "C" fn(*mut c_void, c_int) -> c_int,
    update: unsafe extern "C" fn(*mut c_void, *const u8, c_int) -> c_int,
    chainback: unsafe extern "C" fn(*mut c_void, *mut u8, c_uint, c_uint) -> c_int,
    _library: Library,
}

impl Viterbi {
    pub fn open(payload_bits: usize) -> Result<Self, libloading::Error> {
        // SAFETY: these are the signatures of fec.h, and the library outlives the pointers.
        unsafe {
            let library = Library::new(libloading::library_filename("fec"))?;
            let create: unsafe extern "C" fn(c_int) -> *mut c_void =
                *library.get(b"create_viterbi27")?;
            Ok(Self {
                payload_bits,
                state: create(payload_bits as c_int),
                init: *library.get(b"init_viterbi27")?,
                update: *library.get(b"update_viterbi27_blk")?,
                chainback: *library.get(b"chainback_viterbi27")?,
                _library: library,
            })
        }
    }
}

impl Link for Viterbi {
    type Soft = u8;

    fn size(&self) -> (usize, usize) {
        (2 * (self.payload_bits + TAIL_BITS), self.payload_bits)
    }

    fn encode(&self, payload: &[u8], frame: &mut [u8]) {
        frame.fill(0);
        let mut register = 0;
        for step in 0..self.payload_bits + TAIL_BITS {
            let byte = payload.get(step / 8).copied().unwrap_or(0);
            register = register << 1 | u32::from(byte >> (7 - step % 8) & 1);
            for (bit, polynomial) in (2 * step..).zip(POLYNOMIALS) {
                frame[bit / 8] |= ((register & polynomial).count_ones() as u8 & 1) << (7 - bit % 8);
            }
        }
    }

    /// Its best scale: libfec favours the known first state by only 63, which larger values outweigh.
    fn soft(llr: f32) -> u8 {
        (128.0 - 2.0 * llr) as u8
    }

    fn decode(&mut self, soft: &[u8], payload: &mut [u8]) {
        assert_eq!((soft.len(), 8 * payload.len()), self.size());
        // SAFETY: the state was made for this length, which both buffers have.
        unsafe {
            (self.init)(self.state, 0);
            (self.update)(self.state, soft.as_ptr(), soft.len() as c_int / 2);
            (self.chainback)(
                self.state,
                payload.as_mut_ptr(),
                self.payload_bits as c_uint,
                0,
            );
        }
    }
}
