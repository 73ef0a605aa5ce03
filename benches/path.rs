//! Times the path that the README recommends, from a radio's samples or bytes to a checked payload.
//! It uses only released calls, so the same file times an earlier release.

use std::hint::black_box;
use std::time::Instant;

use pac_fec::{AutoGain, Budget, Channel, Code, FanoDecoder, Received, codes};

const COUNT: usize = 4_000;
/// Each figure is the least of this many passes, which filters out other load.
const PASSES: usize = 25;
const STRONG_DB: f64 = 12.0;
/// Each code, and the Eb/N0 at which it loses one frame in 100,000.
const CODES: [(&str, f64); 5] = [
    ("link-512-256-crc16", 3.05),
    ("link-128-64", 3.82),
    ("link-344-256", 4.10),
    ("link-1024-512", 2.31),
    ("rm-128-64", 3.5),
];

struct Frames {
    payloads: Vec<u8>,
    samples: Vec<i16>,
    bytes: Vec<u8>,
}

fn frames(code: &Code, ebn0_db: f64) -> Frames {
    let rate = code.payload_bits() as f64 / code.sent_bits() as f64;
    let mut channel = Channel::new(ebn0_db + 10.0 * rate.log10(), 7).unwrap();
    let mut payloads = vec![0; COUNT * code.payload_bytes()];
    let (mut sent, mut llrs) = (vec![0; code.sent_bytes()], vec![0.0; code.sent_bits()]);
    let mut samples = Vec::new();
    for payload in payloads.chunks_mut(code.payload_bytes()) {
        channel.random_payload(code.payload_bits(), payload);
        code.encode(payload, &mut sent).unwrap();
        channel.transmit(&sent, &mut llrs).unwrap();
        samples.extend(llrs.iter().map(|llr| (100.0 * llr) as i16));
    }
    let pack = |eight: &[i16]| {
        eight
            .iter()
            .fold(0, |byte, &sample| byte << 1 | u8::from(sample < 0))
    };
    let bytes = samples.chunks(8).map(pack).collect();
    Frames {
        payloads,
        samples,
        bytes,
    }
}

/// Microseconds for each input of `size` items. Nearly every one must succeed.
fn time<T>(all: &[T], size: usize, mut work: impl FnMut(&[T]) -> bool) -> f64 {
    let pass = |_| {
        let start = Instant::now();
        let done = all
            .chunks(size)
            .filter(|input| work(black_box(input)))
            .count();
        let elapsed = start.elapsed();
        assert!(done >= COUNT - COUNT / 200);
        elapsed.as_secs_f64() * 1e6 / COUNT as f64
    };
    (0..PASSES).map(pass).fold(f64::MAX, f64::min)
}

fn main() {
    println!("| code | samples, weak | samples, strong | bytes, strong | encode |");
    for (name, weak_db) in CODES {
        let code = &black_box(codes::find(name).unwrap().build().unwrap());
        let (weak, strong) = (frames(code, weak_db), frames(code, STRONG_DB));
        let (mut fano, budget) = (
            FanoDecoder::<1024>::new(),
            Budget::visits(16 * code.n() as u32),
        );
        let (llrs, payload) = (
            &mut vec![0; code.sent_bits()],
            &mut vec![0; code.payload_bytes()],
        );
        let [from_weak, from_strong] = [&weak, &strong].map(|frames| {
            time(&frames.samples, code.sent_bits(), |samples| {
                AutoGain::new().apply(code, samples, llrs).unwrap();
                fano.receive(code, Received::soft(llrs).min_evidence(8), budget, payload)
                    .is_ok()
            })
        });
        let from_bytes = time(&strong.bytes, code.sent_bytes(), |bytes| {
            fano.receive(code, Received::hard(bytes), budget, payload)
                .is_ok()
        });
        let sent = &mut vec![0; code.sent_bytes()];
        let encode = time(&strong.payloads, code.payload_bytes(), |payload| {
            code.encode(payload, black_box(sent)).is_ok()
        });
        println!(
            "| `{name}` | {from_weak:.3} | {from_strong:.3} | {from_bytes:.3} | {encode:.3} |"
        );
    }
}
