//! labrador-ldpc's CCSDS TC512 under min-sum, which needs no gain. Its parity checks tell a failure.

use labrador_ldpc::LDPCCode;

use crate::{Heard, Payload, Peer};

const CODE: LDPCCode = LDPCCode::TC512;
const ITERATIONS: usize = 100;

/// On `i16`, which is faster than `f32` and fine enough to lose nothing to rounding.
pub struct Ldpc {
    working: Vec<i16>,
    signs: Vec<u8>,
    word: Vec<u8>,
}

impl Ldpc {
    pub fn new() -> Self {
        Self {
            working: vec![0; CODE.decode_ms_working_len()],
            signs: vec![0; CODE.decode_ms_working_u8_len()],
            word: vec![0; CODE.output_len()],
        }
    }
}

impl Peer for Ldpc {
    const SENT_BITS: usize = CODE.n();

    fn encode(&self, payload: &Payload, frame: &mut [u8]) {
        CODE.copy_encode(payload, frame);
    }

    fn decode(&mut self, heard: &Heard, payload: &mut Payload) -> bool {
        let mut signs = [0; Self::SENT_BITS];
        let llrs: &[i16] = match heard {
            Heard::Samples(samples) => samples,
            Heard::Bits(bytes) => {
                CODE.hard_to_llrs(bytes, &mut signs);
                &signs
            }
        };
        let (word, working) = (&mut self.word, &mut self.working);
        let (passed, _) = CODE.decode_ms(llrs, word, working, &mut self.signs, ITERATIONS);
        payload.copy_from_slice(&word[..size_of::<Payload>()]);
        passed
    }
}
