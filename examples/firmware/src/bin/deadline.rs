//! Prints each `link-` code's worst case on this core, and fails if a frame takes longer.
#![no_std]
#![no_main]

use core::hint::black_box;
use pac_fec::{
    Budget, Code, Definition, Fano, List, codes, fano_storage_bytes, list_storage_bytes,
};
use pac_fec_firmware::board::{instructions, stack_bytes};
use pac_fec_firmware::frames::{self, HOSTILE, Input};
use pac_fec_firmware::{bound, entry, println};

const MAX_BITS: usize = 1024;
const LIST_SIZES: [u32; 3] = [2, 8, 32];
const MEMORY: usize = list_storage_bytes(MAX_BITS, 32);
/// Eb/N0 = 2.7 dB at rate 1/2, where link-512-256 loses about one frame in 100,000.
const WORKING_POINT: Input = Input::Signal(2.7 - 3.0103);

entry!(main);

fn main() {
    let memory = &mut [0; MEMORY];
    for (name, definition) in codes::all().filter(|(name, _)| name.starts_with("link-")) {
        check_fano(name, definition, memory);
        let code = &definition.build().unwrap();
        for size in LIST_SIZES {
            let mut slowest = 0;
            for input in HOSTILE {
                frames::for_each_long(code, input, 1, &mut |frame| {
                    slowest = slowest.max(instructions(&mut || {
                        let mut list = List::with_storage(&mut memory[..]);
                        _ = black_box(list.decode(code, frame.llrs, size as usize, frame.payload));
                    }));
                });
            }
            report(name, "list", size, bound::list(code, size), slowest);
        }
    }
    print_means(black_box(&codes::LINK_512_256), memory);
}

fn report(name: &str, decoder: &str, setting: u32, bound: u32, slowest: u32) {
    println!("{name} {decoder} {setting}: at most {bound}, slowest found {slowest}");
    assert!(slowest <= bound);
}

fn check_fano(name: &str, definition: Definition, memory: &mut [u8]) {
    let (code, twin) = (&definition.build().unwrap(), &in_codeword_order(definition));
    let mut fano = Fano::with_storage(memory);
    for budget in [0, 2, 4, 8, 16, 32].map(|multiple| multiple * code.n() as u32) {
        let mut slowest = 0;
        let mut decode = |code: &Code, llrs: &[i8], payload: &mut [u8]| {
            slowest = slowest.max(instructions(&mut || {
                _ = black_box(fano.decode(code, llrs, Budget::visits(budget), payload));
            }));
        };
        for input in HOSTILE
            .into_iter()
            .filter(|_| budget <= 4 * code.n() as u32)
        {
            frames::for_each_long(code, input, 1, &mut |frame| {
                decode(code, frame.llrs, frame.payload)
            });
        }
        frames::for_each_long(twin, Input::HalfSilent, 2, &mut |frame| {
            decode(twin, frame.llrs, frame.payload)
        });
        report(name, "fano", budget, bound::fano(code, budget), slowest);
    }
}

/// The same code without its interleaver, so that a frame can be aimed at its tree.
fn in_codeword_order(code: Definition) -> Code<'static> {
    let plain = Definition::new(code.profile(), code.taps(), code.bias())
        .with_length(code.length())
        .with_threshold_step(code.threshold_step());
    code.crc()
        .map_or(plain, |crc| plain.with_crc(crc))
        .build()
        .unwrap()
}

fn print_means(code: &Code, memory: &mut [u8]) {
    let budget = Budget::visits(16 * code.n() as u32);
    for size in [0].into_iter().chain(LIST_SIZES.map(|size| size as usize)) {
        let (count, mut total, mut stack) = (if size == 0 { 400 } else { 20 }, 0, 0);
        frames::for_each_long(code, WORKING_POINT, count, &mut |frame| {
            let mut decode = || {
                let memory = &mut memory[..];
                _ = black_box(match size {
                    0 => Fano::with_storage(memory).decode(code, frame.llrs, budget, frame.payload),
                    _ => List::with_storage(memory).decode(code, frame.llrs, size, frame.payload),
                });
            };
            if stack == 0 {
                stack = stack_bytes(&mut decode);
            }
            total += instructions(&mut decode);
            assert_eq!(frame.payload, frame.sent);
        });
        let (decoder, ram) = match size {
            0 => ("fano", fano_storage_bytes(code.n())),
            _ => ("list", list_storage_bytes(code.n(), size)),
        };
        println!(
            "link-512-256 {decoder} {size}: mean {}, RAM {ram}, stack {stack}",
            total / count
        );
    }
}
