//! Prints what rm-128-64 costs on this core, one figure a line, for `run` to hold to `limits.txt`.
#![no_std]
#![no_main]

mod radio;
mod stack;

use core::hint::black_box;
use pac_fec::{
    Budget, Code, CompactHybrid, FanoDecoder, HybridDecoder, ListDecoder, codes,
    hybrid_storage_bytes,
};
use pac_fec_firmware::board::{self, instructions};
use pac_fec_firmware::frames::{self, Frame, HOSTILE, Input};
use pac_fec_firmware::{entry, println};
use static_cell::ConstStaticCell;

/// Eb/N0 = 3.5 dB at rate 1/2.
const TYPICAL: Input = Input::Signal(3.5 - 3.0103);
const STRONG: Input = Input::Signal(10.0 - 3.0103);
const LIST_SIZE: usize = 8;

type Fano = FanoDecoder<128>;
type List = ListDecoder<128, LIST_SIZE>;

entry!(main);

fn main() {
    static CODE: Code = codes::RM_128_64;
    static FANO: ConstStaticCell<Fano> = ConstStaticCell::new(Fano::new());
    static LIST: ConstStaticCell<List> = ConstStaticCell::new(List::new());
    // The optimiser must not learn which code this is.
    let code = black_box(&CODE);
    let (fano, list) = (FANO.take(), LIST.take());

    board::check_meters();
    println!("ram.fano_128 {}", size_of::<Fano>());
    println!("ram.fano_256 {}", size_of::<FanoDecoder<256>>());
    println!("ram.list_128x8 {}", size_of::<List>());
    println!(
        "ram.hybrid_128x8 {}",
        size_of::<HybridDecoder<128, LIST_SIZE>>()
    );
    println!(
        "ram.compact_hybrid_128x8 {}",
        size_of::<CompactHybrid<[u8; hybrid_storage_bytes(128, LIST_SIZE)]>>()
    );
    println!("ram.code {}", size_of::<Code>());
    typical_instructions(code, fano, list);
    radio::print(code, fano);
    stack::print(code, fano, list);
}

fn typical_instructions(code: &Code, fano: &mut Fano, list: &mut List) {
    print_mean("encode", code, TYPICAL, 200, &mut |frame| {
        code.encode(frame.sent, black_box(&mut [0; 16])).unwrap();
        None
    });
    for (name, input, count) in [("fano", TYPICAL, 5_000), ("fano_10_db", STRONG, 1_000)] {
        print_mean(name, code, input, count, &mut |frame| {
            Some(
                fano.decode(code, frame.llrs, Budget::DEFAULT, frame.payload)
                    .is_ok(),
            )
        });
    }
    print_mean("list_8", code, TYPICAL, 200, &mut |frame| {
        Some(
            list.decode(code, frame.llrs, LIST_SIZE, frame.payload)
                .is_ok(),
        )
    });
}

/// `work` says whether it decoded the frame, if that was its job.
fn print_mean(
    name: &str,
    code: &Code,
    input: Input,
    count: u32,
    work: &mut dyn FnMut(&mut Frame) -> Option<bool>,
) {
    let (mut total, mut errors) = (0, 0);
    frames::for_each(code, input, count, &mut |mut frame| {
        let mut decoded = None;
        total += u64::from(instructions(&mut || decoded = work(&mut frame)));
        errors += u32::from(decoded.is_some_and(|ok| !ok || frame.payload != frame.sent));
    });
    // Each decoder expects well under one error here.
    assert!(errors <= 2, "{name} lost {errors} of {count} frames");
    println!("instructions.{name} {}", total / u64::from(count));
}

/// Hostile frames, and typical ones too, since only a decode that succeeds writes a payload.
fn for_each_hard_frame(code: &Code, count: u32, receive: &mut dyn FnMut(Frame)) {
    for input in HOSTILE.into_iter().chain([TYPICAL]) {
        frames::for_each(code, input, count, receive);
    }
}
