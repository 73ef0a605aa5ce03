//! Prints digests of seeded frames and of all that each decoder says about them. It builds for the
//! host too, and `run` demands the same output from every core.
#![cfg_attr(target_os = "none", no_std, no_main)]

use core::hash::{Hash, Hasher};
use core::num::Wrapping;

use pac_fec::{AutoGain, Received, codes, fano_storage_bytes, list_storage_bytes};
use pac_fec::{Budget, Code, Crc, Definition, Error, Fano, Hybrid, Length, List, Profile, Report};
use pac_fec_firmware::frames::{self, Frame, HOSTILE, Input};
use pac_fec_firmware::println;
use static_cell::ConstStaticCell;

const BUDGET: Budget = Budget::visits(600);
const WORK: Budget = Budget::work(60_000);
const LIST_SIZE: usize = 8;
/// One code at a time, and one decoder, fit in 16 KiB.
const MEMORY_BYTES: usize = fano_storage_bytes(128) + list_storage_bytes(128, LIST_SIZE);

#[cfg(target_os = "none")]
pac_fec_firmware::entry!(main);

fn main() {
    println!("backend {}", pac_fec::backend());
    static BENCH: ConstStaticCell<Bench> = ConstStaticCell::new(Bench {
        memory: [0; _],
        frames: 0,
        decoded: 0,
    });
    let bench = BENCH.take();
    for name in [
        "rm-128-64",
        "drpo-256-128",
        "drpo-64-32",
        "drpo-128-105",
        "drpo-64-51",
    ] {
        bench.run(name, &codes::find(name).unwrap());
    }

    let base = codes::find("drpo-64-32").unwrap();
    for (name, length) in [
        ("shortened", Length::Shortened(53)),
        ("punctured", Length::Punctured(59)),
        ("repeated", Length::Repeated(77)),
    ] {
        let profile = Profile::from_bytes(base.profile())
            .unwrap()
            .adapted_to(length)
            .unwrap();
        let adapted = Definition::new(profile.as_bytes(), base.taps(), base.bias());
        let adapted = adapted.with_length(length).with_crc(Crc::CRC6);
        bench.run(name, &adapted);
        bench.run("and interleaved", &adapted.with_interleaving());
    }
    bench.run(
        "systematic",
        &base
            .with_crc(Crc::CRC11)
            .with_systematic(&systematic_table()),
    );

    // Agreement means little if every decoder only ever gave up.
    assert!(bench.decoded > bench.frames / 3);
    println!("{} frames", bench.frames);
}

#[inline(never)]
fn systematic_table() -> [u8; codes::DRPO_64_32.systematic_table_len()] {
    let mut table = [0; _];
    codes::DRPO_64_32
        .write_systematic_table(&mut table)
        .unwrap();
    table
}

struct Bench {
    memory: [u8; MEMORY_BYTES],
    frames: u32,
    decoded: u32,
}

impl Bench {
    #[inline(never)]
    fn run(&mut self, name: &str, definition: &Definition) {
        let mut code = Code::PLACEHOLDER;
        definition.build_into(&mut code).unwrap();
        // Enough noise for long searches and some losses.
        let esn0_db = 12.0 * code.k() as f64 / code.sent_bits() as f64 - 6.3;
        let mut digests = [Digest::default(); 5];
        let mut receive = |frame: Frame| self.decode(&code, frame, &mut digests);
        frames::for_each(&code, Input::Signal(esn0_db), 120, &mut receive);
        for input in HOSTILE {
            frames::for_each(&code, input, 3, &mut receive);
        }
        let [llrs, fano, list, hybrid, radio] = digests.map(|digest| digest.finish());
        println!("{name}: llrs {llrs:016x} fano {fano:016x} list {list:016x} hybrid {hybrid:016x}");
        println!("{name}: radio {radio:016x}");
    }

    /// The gain for each type of sample, then evidence and polarity on soft and on hard bits.
    #[inline(never)]
    fn receive(&mut self, code: &Code, samples: &[i8], payload: &mut [u8], digest: &mut Digest) {
        let llrs = &mut [0; 256][..samples.len()];
        let gain = [
            AutoGain::new(),
            AutoGain::new().with_limiter().inverted(),
            AutoGain::new().with_auto_offset(),
        ][self.frames as usize % 3];
        match self.frames % 5 {
            0 => gain.apply(code, samples, llrs),
            1 => gain_as(gain, code, samples, |x| i16::from(x) * 201, llrs),
            2 => gain_as(gain, code, samples, |x| x as u8 ^ 0x7F, llrs),
            3 => gain_as(
                gain.with_top(765),
                code,
                samples,
                |x| u16::from(x as u8 ^ 0x7F) * 3,
                llrs,
            ),
            _ => gain_as(gain, code, samples, |x| f32::from(x) * 1e-9, llrs),
        }
        .unwrap();
        i8::hash_slice(llrs, digest);

        let bytes = &mut [0; 32][..code.sent_bytes()];
        for (index, llr) in llrs.iter().enumerate() {
            bytes[index / 8] |= u8::from(*llr < 0) << (7 - index % 8);
        }
        let mask = &[0x11; 32][..bytes.len()];
        let hard = [
            Received::hard(bytes),
            Received::hard(bytes).lsb_first().with_erasures(mask),
        ];
        for mut frame in [Received::soft(llrs), hard[self.frames as usize % 7 / 6]] {
            if code.crc().is_some() {
                frame = frame.either_polarity();
            }
            let mut fano = Fano::with_storage(&mut self.memory[..]);
            digest.record(
                fano.receive(code, frame.min_evidence(4), WORK, payload),
                payload,
            );
            digest.write_u32(fano.work());
            digest.write_u32(code.evidence(frame, payload).unwrap());
        }
    }

    fn decode(&mut self, code: &Code, frame: Frame, digests: &mut [Digest; 5]) {
        let Frame {
            sent,
            llrs,
            payload,
        } = frame;
        let [of_llrs, of_fano, of_list, of_hybrid, of_radio] = digests;
        self.receive(code, llrs, payload, of_radio);
        i8::hash_slice(llrs, of_llrs);
        of_llrs.write_u32(code.corrected_bits(llrs, sent).unwrap());

        let mut fano = Fano::with_storage(&mut self.memory[..]);
        let mut result = fano.decode(code, llrs, BUDGET, payload);
        if let Err(Error::BudgetExhausted { .. }) = result {
            of_fano.record(result, payload);
            result = fano.resume(code, BUDGET, payload);
        }
        of_fano.record(result, payload);
        self.frames += 1;
        self.decoded += u32::from(result.is_ok() && payload == sent);

        let list_size = LIST_SIZE.min(LIST_SIZE * 128 / code.n());
        let mut list = List::with_storage(&mut self.memory[..]);
        of_list.record(list.decode(code, llrs, list_size, payload), payload);

        if code.n() <= 128 {
            let (fano, list) = self.memory.split_at_mut(fano_storage_bytes(128));
            let mut hybrid = Hybrid::from_parts(Fano::with_storage(fano), List::with_storage(list));
            of_hybrid.record(hybrid.decode(code, llrs, BUDGET, 5, payload), payload);
        }
    }
}

#[inline(never)]
fn gain_as<S: pac_fec::Sample>(
    gain: AutoGain,
    code: &Code,
    samples: &[i8],
    convert: fn(i8) -> S,
    llrs: &mut [i8],
) -> Result<(), Error> {
    let mut converted = [convert(0); 256];
    converted
        .iter_mut()
        .zip(samples)
        .for_each(|(to, &from)| *to = convert(from));
    gain.apply(code, &converted[..samples.len()], llrs)
}

/// A multiplicative hash in the manner of FNV.
#[derive(Clone, Copy, Default)]
struct Digest(Wrapping<u64>);

impl Digest {
    fn record(&mut self, result: Result<Report, Error>, payload: &[u8]) {
        match result {
            Ok(report) => (
                report.visits(),
                report.metric(),
                report.verified(),
                report.inverted(),
            )
                .hash(self),
            Err(error) => (error.visits().unwrap(), error.summary()).hash(self),
        }
        self.write(payload);
    }
}

impl Hasher for Digest {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 + Wrapping(u64::from(byte) + 1)) * Wrapping(0x0100_0000_01B3);
        }
    }

    fn finish(&self) -> u64 {
        self.0.0
    }
}
