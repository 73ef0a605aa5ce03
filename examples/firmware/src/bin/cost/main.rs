//! Prints what rm-128-64 costs on this core, one figure a line, for `run` to hold to `limits.txt`.
#![no_std]
#![no_main]

use core::hint::black_box;
use pac_fec::{
    Budget, Code, Crc, Definition, Error, FanoDecoder, HybridDecoder, Length, ListDecoder, codes,
};
use pac_fec_firmware::board::{self, instructions, stack_bytes};
use pac_fec_firmware::frames::{self, Frame, HOSTILE, Input};
use pac_fec_firmware::{entry, println};
use static_cell::ConstStaticCell;

/// Eb/N0 = 3.5 dB at rate 1/2.
const TYPICAL: Input = Input::Signal(3.5 - 3.0103);
const LIST_SIZE: usize = 8;
const BUDGETS: [u32; 7] = [0, 16, 128, 256, 1_000, 4_000, 20_000];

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

    check_meters();
    println!("ram.fano_128 {}", size_of::<Fano>());
    println!("ram.fano_256 {}", size_of::<FanoDecoder<256>>());
    println!("ram.list_128x8 {}", size_of::<List>());
    println!(
        "ram.hybrid_128x8 {}",
        size_of::<HybridDecoder<128, LIST_SIZE>>()
    );
    println!("ram.code {}", size_of::<Code>());
    typical_instructions(code, fano, list);
    worst_instructions(code, fano, list);
    construction_stack(fano, list);
    decoding_stack("stack", code, fano, list);
    stack_with_options(fano, list);
}

/// Holds both meters to work of known size, so that a wrong QEMU flag cannot pass as a result.
fn check_meters() {
    let counted = instructions(&mut || board::spin(50_000));
    assert!(
        counted.abs_diff(100_000) < 2 * board::RESOLUTION + 30,
        "counted {counted}"
    );
    let painted = stack_bytes(&mut || _ = black_box(&mut [0_u8; 1000]));
    assert!((1000..1100).contains(&painted), "painted {painted}");
}

fn typical_instructions(code: &Code, fano: &mut Fano, list: &mut List) {
    print_mean("encode", code, 200, &mut |frame| {
        code.encode(frame.sent, black_box(&mut [0; 16])).unwrap();
        None
    });
    print_mean("fano", code, 5_000, &mut |frame| {
        Some(
            fano.decode(code, frame.llrs, Budget::DEFAULT, frame.payload)
                .is_ok(),
        )
    });
    print_mean("list_8", code, 200, &mut |frame| {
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
    count: u32,
    work: &mut dyn FnMut(&mut Frame) -> Option<bool>,
) {
    let (mut total, mut errors) = (0, 0);
    frames::for_each(code, TYPICAL, count, &mut |mut frame| {
        let mut decoded = None;
        total += u64::from(instructions(&mut || decoded = work(&mut frame)));
        errors += u32::from(decoded.is_some_and(|ok| !ok || frame.payload != frame.sent));
    });
    // Each decoder expects well under one error here.
    assert!(errors <= 2, "{name} lost {errors} of {count} frames");
    println!("instructions.{name} {}", total / u64::from(count));
}

/// The longest call for each budget, be it a new decode or a resumed one.
fn worst_instructions(code: &Code, fano: &mut Fano, list: &mut List) {
    for visits in BUDGETS {
        let budget = Budget::visits(visits);
        let mut worst = 0;
        for_each_hard_frame(code, if visits > 1_000 { 6 } else { 30 }, &mut |frame| {
            let mut result = None;
            let first = instructions(&mut || {
                result = Some(fano.decode(code, frame.llrs, budget, frame.payload));
            });
            assert!(result.unwrap().err().is_none_or(|error| error.gave_up()));
            let resumed =
                instructions(&mut || _ = black_box(fano.resume(code, budget, frame.payload)));
            worst = worst.max(first).max(resumed);
        });
        println!("worst.fano_budget_{visits} {}", worst + board::RESOLUTION);
    }
    let mut worst = 0;
    for_each_hard_frame(code, 10, &mut |frame| {
        worst = worst.max(instructions(&mut || {
            _ = black_box(list.decode(code, frame.llrs, LIST_SIZE, frame.payload));
        }));
    });
    println!("worst.list_8 {}", worst + board::RESOLUTION);
}

fn construction_stack(fano: &mut Fano, list: &mut List) {
    let mut code = Code::PLACEHOLDER;
    let (_, definition) = codes::all().next().unwrap();
    let peak = stack_bytes(&mut || {
        black_box(&definition)
            .build_into(black_box(&mut code))
            .unwrap();
        *black_box(&mut *fano) = Fano::new();
        *black_box(&mut *list) = List::new();
    });
    println!("stack.construction {peak}");
}

/// Shortening, a CRC and systematic encoding together take the deepest paths.
#[inline(never)]
fn stack_with_options(fano: &mut Fano, list: &mut List) {
    const BASE: Definition = codes::find("rm-128-64").unwrap();
    let length = Length::Shortened(117);
    let profile = codes::RM_128_64.profile().adapted_to(length).unwrap();
    let plain = Definition::new(profile.as_bytes(), BASE.taps(), BASE.bias()).with_length(length);
    let mut table = [0; codes::RM_128_64.systematic_table_len()];
    plain
        .build()
        .unwrap()
        .write_systematic_table(&mut table)
        .unwrap();
    let code = plain
        .with_crc(Crc::CRC6)
        .with_systematic(&table)
        .build()
        .unwrap();
    decoding_stack("stack_with_options", &code, fano, list);
}

/// Each closure makes one call, so that its own frame adds as little as it can.
fn decoding_stack(title: &str, code: &Code, fano: &mut Fano, list: &mut List) {
    let (budget, mut result) = (Budget::visits(1_000), Err(Error::Silent));
    print_peak(title, "encode", code, &mut |frame| {
        let sent = &mut [0; 16][..code.sent_bytes()];
        stack_bytes(&mut || code.encode(frame.sent, black_box(sent)).unwrap())
    });
    print_peak(title, "fano", code, &mut |frame| {
        let first =
            stack_bytes(&mut || result = fano.decode(code, frame.llrs, budget, frame.payload));
        first.max(stack_bytes(&mut || {
            result = fano.resume(code, budget, frame.payload)
        }))
    });
    print_peak(title, "list_8", code, &mut |frame| {
        stack_bytes(&mut || result = list.decode(code, frame.llrs, LIST_SIZE, frame.payload))
    });
    print_peak(title, "corrected_bits", code, &mut |frame| {
        stack_bytes(&mut || _ = black_box(code.corrected_bits(frame.llrs, frame.sent)))
    });
}

fn print_peak(title: &str, name: &str, code: &Code, stack_for: &mut dyn FnMut(Frame) -> usize) {
    let mut peak = 0;
    for_each_hard_frame(code, 4, &mut |frame| peak = peak.max(stack_for(frame)));
    println!("{title}.{name} {peak}");
}

/// Hostile frames, and typical ones too, since only a decode that succeeds writes a payload.
fn for_each_hard_frame(code: &Code, count: u32, receive: &mut dyn FnMut(Frame)) {
    for input in HOSTILE.into_iter().chain([TYPICAL]) {
        frames::for_each(code, input, count, receive);
    }
}
