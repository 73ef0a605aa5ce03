//! Instructions a frame, counted by valgrind's callgrind, which other load does not disturb. With
//! AVX2 it fails where a count is above its limit.

mod frames;

use std::hint::black_box;
use std::process::{Command, ExitCode};

use frames::Frames;
use pac_fec::{
    AutoGain, BatchDecoder, Budget, FanoDecoder, ListDecoder, Received, Report, codes, llr,
};

const COUNT: usize = 2000;

/// Name, Eb/N0, and a limit about a tenth above the count with Rust 1.95, on a CPU with AVX2. The
/// first four are the path that the README recommends, and the rest are of rm-128-64.
const CASES: [(&str, f64, u64); 12] = [
    ("samples", 3.05, 28_500),
    ("samples", 12.0, 9_200),
    ("bytes", 12.0, 7_700),
    ("send", 12.0, 4_500),
    ("encode", 3.5, 340),
    ("quantise", 3.5, 425),
    ("fano", 10.0, 920),
    ("fano", 3.5, 5_200),
    ("fano", 2.5, 20_500),
    ("batch", 4.0, 1_430),
    ("list-8", 2.5, 33_800),
    ("list-32", 2.5, 92_000),
];

#[inline(never)]
fn counted_work_on_path(case: &str, payloads: &[u8], samples: &[i16], bytes: &[u8]) {
    let (code, budget) = (
        black_box(&codes::LINK_512_256_CRC16),
        Budget::work(1_250_000),
    );
    let (mut fano, llrs, out) = (FanoDecoder::<512>::new(), &mut [0; 512], &mut [0; 32]);
    match case {
        "samples" => samples.chunks(512).try_for_each(|samples| {
            AutoGain::new().apply(code, samples, llrs)?;
            fano.receive(code, Received::soft(llrs).min_evidence(8), budget, out)
                .map(drop)
        }),
        "bytes" => bytes.chunks(64).try_for_each(|bytes| {
            fano.receive(code, Received::hard(bytes), budget, out)
                .map(drop)
        }),
        _ => payloads
            .chunks(32)
            .try_for_each(|payload| code.encode(payload, black_box(&mut [0; 64]))),
    }
    .unwrap();
}

fn run(case: &str, ebn0_db: f64) {
    if !matches!(case, "samples" | "bytes" | "send") {
        return counted_work(case, &mut Frames::new(&codes::RM_128_64, ebn0_db, COUNT));
    }
    let frames = Frames::new(&codes::LINK_512_256_CRC16, ebn0_db, COUNT);
    let (samples, bytes) = frames.as_a_radio_gives_them();
    counted_work_on_path(case, &frames.payloads, &samples, &bytes);
}

#[inline(never)]
fn counted_work(
    case: &str,
    Frames {
        payloads,
        soft,
        llrs,
    }: &mut Frames,
) {
    let (code, budget, out) = (black_box(&codes::RM_128_64), Budget::DEFAULT, &mut [0; 8]);
    let (mut fano, mut list) = (FanoDecoder::<128>::new(), ListDecoder::<128, 32>::new());
    match case {
        "encode" => payloads
            .chunks(8)
            .try_for_each(|payload| code.encode(payload, black_box(&mut [0; 16]))),
        "quantise" => llr::quantise(soft, 1.0, llrs),
        "fano" => llrs
            .chunks(128)
            .try_for_each(|llrs| fano.decode(code, llrs, budget, out).map(drop)),
        "batch" => BatchDecoder::<128>::new().decode(
            code,
            llrs,
            budget,
            payloads,
            &mut [Ok(Report::default()); COUNT],
        ),
        _ => {
            let size = case.trim_start_matches("list-").parse().unwrap();
            llrs.chunks(128)
                .try_for_each(|llrs| list.decode(code, llrs, size, out).map(drop))
        }
    }
    .unwrap();
}

fn count(case: &str, ebn0_db: f64) -> u64 {
    let output = Command::new("valgrind")
        .args([
            "--tool=callgrind",
            "--toggle-collect=*counted_work*",
            "--callgrind-out-file=/dev/null",
        ])
        .arg(std::env::current_exe().unwrap())
        .args(["--case", case, &ebn0_db.to_string()])
        .output()
        .expect("valgrind must be installed");
    let log = String::from_utf8_lossy(&output.stderr);
    let collected = log
        .split("Collected :")
        .nth(1)
        .and_then(|rest| rest.split_whitespace().next()?.parse().ok());
    let total: u64 = collected
        .filter(|&total| total > 0 && output.status.success())
        .expect(&log);
    total / COUNT as u64
}

fn main() -> ExitCode {
    if let [_, flag, case, ebn0_db] = &std::env::args().collect::<Vec<_>>()[..]
        && flag == "--case"
    {
        run(case, ebn0_db.parse().unwrap());
        return ExitCode::SUCCESS;
    }
    let mut status = ExitCode::SUCCESS;
    for (case, ebn0_db, limit) in CASES {
        let instructions = count(case, ebn0_db);
        println!("{case:9}{ebn0_db:4} dB {instructions:7} instructions a frame, limit {limit}");
        if BatchDecoder::<128>::backend().starts_with("avx") && instructions > limit {
            println!("  above the limit");
            status = ExitCode::FAILURE;
        }
    }
    status
}
