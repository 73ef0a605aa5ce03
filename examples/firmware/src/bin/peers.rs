//! Prints the instructions of labrador-ldpc's CCSDS codes and of ours, each at the Eb/N0 where it
//! loses about one frame in 100,000. `benches/peers` measures those.
#![no_std]
#![no_main]

use core::hint::black_box;
use labrador_ldpc::{LDPCCode, decoder::DecodeFrom};
use pac_fec::{Budget, Channel, Code, FanoDecoder, codes};
use pac_fec_firmware::board::instructions;
use pac_fec_firmware::frames::{self, Input};
use pac_fec_firmware::{entry, println};

const FRAMES: u32 = 200;
const ITERATIONS: usize = 100;
const LONGEST: LDPCCode = LDPCCode::TC512;
const HALF_RATE_DB: f64 = -3.0103;

entry!(main);

fn main() {
    for (code, ebn0_db) in [(LDPCCode::TC128, 5.0), (LDPCCode::TC512, 3.5)] {
        ldpc(code, ebn0_db, "i8", |llr| (2.0 * llr) as i8);
        ldpc(code, ebn0_db, "i16", |llr| (32.0 * llr) as i16);
        ldpc(code, ebn0_db, "f32", |llr| llr);
    }
    pac(black_box(&codes::LINK_128_64), 3.8);
    pac(black_box(&codes::LINK_512_256), 2.7);
}

fn ldpc<T: DecodeFrom>(code: LDPCCode, ebn0_db: f64, kind: &str, convert: fn(f32) -> T) {
    let mut channel = Channel::new(ebn0_db + HALF_RATE_DB, 1).unwrap();
    let working = &mut [T::zero(); LONGEST.decode_ms_working_len()][..code.decode_ms_working_len()];
    let signs = &mut [0; LONGEST.decode_ms_working_u8_len()][..code.decode_ms_working_u8_len()];
    let ram = size_of_val(working) + signs.len();
    let mut decode = |is_noise: bool| {
        let (mut sent, mut found, mut llrs) = ([0; 64], [0; 64], [0.0; 512]);
        let (sent, found) = (&mut sent[..code.n() / 8], &mut found[..code.n() / 8]);
        channel.random_payload(code.n(), sent);
        if !is_noise {
            code.encode(sent);
        }
        channel.transmit(sent, &mut llrs[..code.n()]).unwrap();
        let llrs = &llrs.map(convert)[..code.n()];
        let spent =
            instructions(&mut || _ = code.decode_ms(llrs, found, working, signs, ITERATIONS));
        assert!(is_noise || found == sent);
        spent
    };
    let mean = (0..FRAMES).map(|_| decode(false)).sum::<u32>() / FRAMES;
    println!(
        "{code:?} {kind}: mean {mean}, on noise {}, RAM {ram}",
        decode(true)
    );
}

fn pac(code: &Code, ebn0_db: f64) {
    let (mut fano, mut total) = (FanoDecoder::<512>::new(), 0);
    let budget = Budget::visits(16 * code.n() as u32);
    frames::for_each_long(
        code,
        Input::Signal(ebn0_db + HALF_RATE_DB),
        FRAMES,
        &mut |frame| {
            total += instructions(&mut || _ = fano.decode(code, frame.llrs, budget, frame.payload));
            assert_eq!(frame.payload, frame.sent);
        },
    );
    println!(
        "link-{}-{}: mean {}",
        code.sent_bits(),
        code.payload_bits(),
        total / FRAMES
    );
}
