//! Holds every call to its [`WorstCase`] on this core and this build, and prints how near each came.
#![no_std]
#![no_main]

mod calls;
mod frames;
mod random_code;

use pac_fec::{Code, Core, Definition, WorstCase, codes};
use pac_fec_firmware::random::Random;
use pac_fec_firmware::{entry, println};

use calls::Bench;

/// `run` leaves out AArch64, which has no prices, but lints this for it.
const CORE: Core = if cfg!(target_arch = "aarch64") {
    Core::M4
} else {
    Core::THIS.unwrap()
};
const RANDOM_CODES: u32 = 96;
/// The slowest frame must reach this many hundredths of a deadline, or the bound has gone slack.
const LEAST_SHARE: u64 = 70;

/// The user's own code, if `run` was given one.
#[cfg(own_table)]
mod own {
    include!(env!("PACFEC_TABLE"));
}

entry!(main);

fn main() {
    pac_fec_firmware::board::check_meters();
    let (memory, code) = (&mut [0; calls::MEMORY], &mut { Code::PLACEHOLDER });
    let bench = &mut Bench::new(memory);
    #[cfg(own_table)]
    bench.check_all("your code", &own::CODE, 8);

    for (name, definition) in codes::all() {
        definition.build_into(code).unwrap();
        bench.check_all(name, code, 1);
        if definition.is_interleaved() {
            in_codeword_order(definition).build_into(code).unwrap();
            bench.check_search(name, code);
        }
    }
    for seed in 0..RANDOM_CODES {
        random_code::with(&mut Random::new(seed), &mut |code| {
            bench.check_all("a random code", code, 1)
        });
    }
    for (name, m4_deadline) in [
        ("link-512-256-crc16", 1_500_000),
        ("link-512-256", 1_500_000),
        ("link-1024-512", 3_600_000),
    ] {
        codes::find(name).unwrap().build_into(code).unwrap();
        let budget = WorstCase::new(Core::M4, code)
            .fano_budget(m4_deadline)
            .unwrap();
        let (most, slowest) = (
            WorstCase::new(CORE, code).fano(budget),
            bench.slowest(name, code, budget, 24),
        );
        println!(
            "{name}: at most {most}, slowest found {slowest}, {}%",
            100 * slowest / most
        );
        assert!(100 * slowest >= LEAST_SHARE * most, "the bound is slack");
    }
    bench.report();
}

/// The same code without its interleaver, so that a frame can be aimed at its tree.
fn in_codeword_order(code: Definition<'static, 'static>) -> Definition<'static, 'static> {
    let plain = Definition::new(code.profile(), code.taps(), code.bias())
        .with_length(code.length())
        .with_threshold_step(code.threshold_step());
    code.crc().map_or(plain, |crc| plain.with_crc(crc))
}
