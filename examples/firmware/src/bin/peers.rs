//! Prints the instructions of labrador-ldpc's CCSDS TC512, at the Eb/N0 where it loses about one frame
//! in 100,000. `benches/peers` measures those, and `path` has our side.
#![no_std]
#![no_main]

use labrador_ldpc::{LDPCCode, decoder::DecodeFrom};
use pac_fec::Channel;
use pac_fec_firmware::board::instructions;
use pac_fec_firmware::{entry, println};

const FRAMES: u32 = 200;
const ITERATIONS: usize = 100;
const CODE: LDPCCode = LDPCCode::TC512;
const HALF_RATE_DB: f64 = -3.0103;
const SOFT_DB: f64 = 3.5;
const HARD_DB: f64 = 5.55;

entry!(main);

fn main() {
    ldpc("i8", SOFT_DB, |llr| (2.0 * llr) as i8);
    ldpc("i16", SOFT_DB, |llr| (32.0 * llr) as i16);
    ldpc("f32", SOFT_DB, |llr| llr);
    ldpc("hard", HARD_DB, |llr| if llr < 0.0 { -1_i8 } else { 1 });
}

fn ldpc<T: DecodeFrom>(kind: &str, ebn0_db: f64, convert: fn(f32) -> T) {
    let mut channel = Channel::new(ebn0_db + HALF_RATE_DB, 1).unwrap();
    let working = &mut [T::zero(); CODE.decode_ms_working_len()];
    let signs = &mut [0; CODE.decode_ms_working_u8_len()];
    let ram = size_of_val(working) + signs.len();
    let mut decode = |is_noise: bool| {
        let (sent, found, llrs) = (&mut [0; 64], &mut [0; 64], &mut [0.0; 512]);
        channel.random_payload(CODE.n(), sent);
        if !is_noise {
            CODE.encode(sent);
        }
        channel.transmit(sent, llrs).unwrap();
        let llrs = &llrs.map(convert);
        let spent =
            instructions(&mut || _ = CODE.decode_ms(llrs, found, working, signs, ITERATIONS));
        assert!(is_noise || found == sent);
        spent
    };
    let mean = (0..FRAMES).map(|_| decode(false)).sum::<u32>() / FRAMES;
    println!("{kind}: mean {mean}, on noise {}, RAM {ram}", decode(true));
}
