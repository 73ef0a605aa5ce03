//! Times the path that the README recommends, from a radio's samples or bytes to a checked payload.
//! It uses only released calls, so the same file times an earlier release.

mod frames;

use std::hint::black_box;
use std::time::Instant;

use frames::Frames;
use pac_fec::{AutoGain, Budget, FanoDecoder, Received, codes};

const COUNT: usize = 4_000;
/// Each run of frames counts with its least time in these passes, which filters out other load.
const RUN: usize = 100;
const PASSES: usize = 15;
const STRONG_DB: f64 = 12.0;
/// Each code, and the Eb/N0 at which it loses one frame in 100,000.
const CODES: [(&str, f64); 5] = [
    ("link-512-256-crc16", 3.05),
    ("link-128-64", 3.82),
    ("link-344-256", 4.10),
    ("link-1024-512", 2.31),
    ("rm-128-64", 3.5),
];

/// Microseconds for each input of `size` items. Nearly every one must succeed.
fn time<T>(all: &[T], size: usize, mut work: impl FnMut(&[T]) -> bool) -> f64 {
    let mut least = vec![f64::MAX; COUNT / RUN];
    for _ in 0..PASSES {
        let mut done = 0;
        for (least, run) in least.iter_mut().zip(all.chunks(RUN * size)) {
            let start = Instant::now();
            done += run
                .chunks(size)
                .filter(|input| work(black_box(input)))
                .count();
            *least = least.min(start.elapsed().as_secs_f64());
        }
        assert!(done >= COUNT - COUNT / 200);
    }
    least.iter().sum::<f64>() * 1e6 / COUNT as f64
}

fn main() {
    println!("| code | samples, weak | samples, strong | bytes, strong | encode |");
    for (name, weak_db) in CODES {
        let code = &black_box(codes::find(name).unwrap().build().unwrap());
        let (weak, _) = Frames::new(code, weak_db, COUNT).as_a_radio_gives_them();
        let frames = Frames::new(code, STRONG_DB, COUNT);
        let (strong, bytes) = frames.as_a_radio_gives_them();
        let (mut fano, budget) = (
            FanoDecoder::<1024>::new(),
            Budget::visits(16 * code.n() as u32),
        );
        let (llrs, payload) = (
            &mut vec![0; code.sent_bits()],
            &mut vec![0; code.payload_bytes()],
        );
        let [from_weak, from_strong] = [&weak, &strong].map(|samples| {
            time(samples, code.sent_bits(), |samples| {
                AutoGain::new().apply(code, samples, llrs).unwrap();
                fano.receive(code, Received::soft(llrs).min_evidence(8), budget, payload)
                    .is_ok()
            })
        });
        let from_bytes = time(&bytes, code.sent_bytes(), |bytes| {
            fano.receive(code, Received::hard(bytes), budget, payload)
                .is_ok()
        });
        let sent = &mut vec![0; code.sent_bytes()];
        let encode = time(&frames.payloads, code.payload_bytes(), |payload| {
            code.encode(payload, black_box(sent)).is_ok()
        });
        println!(
            "| `{name}` | {from_weak:.3} | {from_strong:.3} | {from_bytes:.3} | {encode:.3} |"
        );
    }
}
