//! Prints the mean instructions of the path that the README recommends, from a radio's samples or
//! bytes to a checked payload, for `run` to hold to `limits.txt`.
#![no_std]
#![no_main]

use core::hint::black_box;
use pac_fec::{AutoGain, Budget, Code, Core, FanoDecoder, Received, WorstCase, codes};
use pac_fec_firmware::board::{instructions, stack_bytes};
use pac_fec_firmware::random::{Random, pack};
use pac_fec_firmware::{entry, println};

static CODE: Code = codes::LINK_512_256_CRC16;
const BUDGET: Budget =
    match WorstCase::new(Core::M4, &codes::LINK_512_256_CRC16).fano_budget(1_500_000) {
        Ok(budget) => budget,
        Err(_) => panic!("the deadline is too short"),
    };
const EVIDENCE: u32 = 8;
const AMPLITUDE: i32 = 1000;
/// The noise at Eb/N0 = 3.05 dB, where one frame in 100,000 is lost; at 5 dB; and at 12 dB.
const WEAK: i32 = 704;
const FAIR: i32 = 562;
const STRONG: i32 = 251;

entry!(main);

fn main() {
    let (code, fano) = (black_box(&CODE), &mut FanoDecoder::<512>::new());
    let (llrs, payload) = (&mut [0; 512], &mut [0; 32]);
    println!("ram.fano_512 {}", size_of_val(fano));

    for (name, noise, count) in [
        ("samples_weak", WEAK, 1000),
        ("samples_strong", STRONG, 300),
    ] {
        print_mean(name, noise, count, &mut |sent, samples| {
            let spent = instructions(&mut || from_samples(code, fano, samples, llrs, payload));
            assert_eq!(payload, sent);
            spent
        });
    }
    for (name, noise) in [("bytes_fair", FAIR), ("bytes_strong", STRONG)] {
        print_mean(name, noise, 300, &mut |sent, samples| {
            let bytes = &mut [0; 64];
            pack(samples, bytes);
            let frame = black_box(Received::hard(bytes));
            let spent = instructions(&mut || _ = fano.receive(code, frame, BUDGET, payload));
            assert_eq!(payload, sent);
            spent
        });
    }
    print_mean("encode", STRONG, 50, &mut |sent, _| {
        instructions(&mut || code.encode(sent, black_box(&mut [0; 64])).unwrap())
    });

    let (samples, mut random, mut peak) = (&mut [0; 512], Random::new(2), 0);
    for _ in 0..8 {
        random.transmit(code, (AMPLITUDE, 800), payload, samples);
        peak = peak.max(stack_bytes(&mut || {
            from_samples(code, fano, samples, llrs, payload)
        }));
    }
    println!("stack.path {peak}");
}

#[inline(always)]
fn from_samples(
    code: &Code,
    fano: &mut FanoDecoder<512>,
    samples: &[i16],
    llrs: &mut [i8],
    payload: &mut [u8],
) {
    AutoGain::new()
        .apply(code, black_box(samples), llrs)
        .unwrap();
    _ = fano.receive(
        code,
        Received::soft(llrs).min_evidence(EVIDENCE),
        BUDGET,
        payload,
    );
}

fn print_mean(name: &str, noise: i32, count: u32, cost: &mut dyn FnMut(&[u8; 32], &[i16]) -> u32) {
    let (mut random, sent, samples) = (Random::new(1), &mut [0; 32], &mut [0; 512]);
    let mut total = 0;
    for _ in 0..count {
        random.transmit(&CODE, (AMPLITUDE, noise), sent, samples);
        total += cost(sent, samples);
    }
    println!("path.{name} {}", total / count);
}
