//! Prints the tables of docs/performance.md: latency with its percentiles, and how it scales.

mod frames;

use std::hint::black_box;
use std::time::Instant;

use frames::Frames;
use pac_fec::{
    BatchDecoder, Budget, Code, Definition, FanoDecoder, HybridDecoder, Length, List, Profile,
    Report, bias, codes, list_storage_bytes,
};

const COUNT: usize = 100_000;
/// Each figure is the least of this many passes, which filters out other load.
const PASSES: usize = 5;

fn nanoseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e9
}

fn best(mut work: impl FnMut()) -> f64 {
    (0..PASSES)
        .map(|_| nanoseconds(&mut work))
        .fold(f64::MAX, f64::min)
}

fn mean<T, R>(all: &[T], size: usize, mut work: impl FnMut(&[T]) -> R) -> f64 {
    let pass = || {
        all.chunks(size)
            .for_each(|input| drop(black_box(work(input))))
    };
    best(pass) / (all.len() / size) as f64
}

/// The mean comes from whole passes. The percentiles time each frame, so include one clock read.
fn row<R>(name: &str, code: &Code, ebn0_db: f64, mut decode: impl FnMut(&[i8], &mut [u8]) -> R) {
    let (llrs, mut payload) = (
        Frames::new(code, ebn0_db, COUNT).llrs,
        vec![0; code.payload_bytes()],
    );
    let mean = mean(&llrs, code.sent_bits(), |llrs| decode(llrs, &mut payload));
    let mut times = vec![f64::MAX; COUNT];
    for _ in 0..PASSES {
        for (time, llrs) in times.iter_mut().zip(llrs.chunks(code.sent_bits())) {
            *time = time.min(nanoseconds(|| drop(black_box(decode(llrs, &mut payload)))));
        }
    }
    times.sort_by(f64::total_cmp);
    let [mean, p99, p999] =
        [mean, times[COUNT * 99 / 100], times[COUNT * 999 / 1000]].map(|ns| ns / 1000.0);
    println!("| {name} | {ebn0_db} | {mean:.3} | {p99:.2} | {p999:.2} |");
}

fn latency() {
    println!("| decoder | Eb/N0, dB | mean, µs | 99th | 99.9th |");
    let mut fano = FanoDecoder::<256>::new();
    let others = [
        ("drpo-64-32", 4.0),
        ("drpo-64-51", 5.0),
        ("drpo-128-105", 4.5),
        ("drpo-256-128", 3.0),
        ("opt-128-64", 3.5),
    ];
    for (name, ebn0_db) in [2.5, 3.0, 3.5, 4.0]
        .map(|db| ("rm-128-64", db))
        .into_iter()
        .chain(others)
    {
        let code = codes::find(name).unwrap().build().unwrap();
        row(&format!("Fano, {name}"), &code, ebn0_db, |llrs, out| {
            fano.decode(&code, llrs, Budget::DEFAULT, out)
        });
    }
    let (code, mut hybrid) = (
        black_box(&codes::RM_128_64),
        HybridDecoder::<128, 32>::new(),
    );
    row("hybrid, 4000 visits, L = 32", code, 3.0, |llrs, out| {
        hybrid.decode(code, llrs, Budget::visits(4000), 32, out)
    });
    let mut list = List::with_storage(vec![0; list_storage_bytes(128, 32)]);
    for size in [8, 32] {
        row(&format!("list, L = {size}"), code, 2.5, |llrs, out| {
            list.decode(code, llrs, size, out)
        });
    }

    let Frames {
        mut payloads, llrs, ..
    } = Frames::new(code, 4.0, COUNT);
    let (mut batch, mut results) = (
        BatchDecoder::<128>::new(),
        vec![Ok(Report::default()); COUNT],
    );
    let all = best(|| {
        batch
            .decode(code, &llrs, Budget::DEFAULT, &mut payloads, &mut results)
            .unwrap()
    });
    println!(
        "| batch on {} | 4 | {:.3} | | |",
        BatchDecoder::<128>::backend(),
        all / COUNT as f64 / 1000.0
    );
    let encode = mean(&payloads, 8, |payload| {
        code.encode(payload, black_box(&mut [0; 16]))
    });
    println!("| encoder | | {:.4} | | |", encode / 1000.0);
}

fn scaling() {
    println!("\n| N | Fano at 7 dB, ns / (N log2 N) | L = 8, ns / (L N log2 N) | bytes, L = 8 |");
    for n in [64, 128, 256, 512, 1024] {
        let (profile, mut table) = (Profile::reed_muller(n, n / 2).unwrap(), vec![0; n]);
        bias::table(Length::Full, 4.0, &mut table).unwrap();
        let code = Definition::new(profile.as_bytes(), "1011011", &table)
            .build()
            .unwrap();
        let (llrs, payload) = (Frames::new(&code, 7.0, 10_000).llrs, &mut vec![0; n / 16]);
        let (mut fano, bytes) = (FanoDecoder::<1024>::new(), list_storage_bytes(n, 8));
        let mut list = List::with_storage(vec![0; bytes]);
        let fano = mean(&llrs, n, |llrs| {
            fano.decode(&code, llrs, Budget::DEFAULT, payload)
        });
        let list = mean(&llrs, n, |llrs| list.decode(&code, llrs, 8, payload));
        let work = (n * n.ilog2() as usize) as f64;
        println!(
            "| {n} | {:.2} | {:.2} | {bytes} |",
            fano / work,
            list / work / 8.0
        );
    }
    println!("\n| L | µs a frame | ns a path | bytes a path |");
    let code = &codes::RM_128_64;
    for size in [8, 32, 256, 2048, 32_768, 262_144] {
        let (llrs, bytes) = (
            Frames::new(code, 2.5, (200_000 / size).max(4)).llrs,
            list_storage_bytes(128, size),
        );
        let mut list = List::with_storage(vec![0; bytes]);
        let time = mean(&llrs, 128, |llrs| {
            list.decode(code, llrs, size, &mut [0; 8])
        });
        println!(
            "| {size} | {:.1} | {:.0} | {} |",
            time / 1000.0,
            time / size as f64,
            bytes / size
        );
    }
}

fn main() {
    println!("back end: {}\n", pac_fec::backend());
    latency();
    scaling();
}
