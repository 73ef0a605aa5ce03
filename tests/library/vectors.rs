//! Against the codewords and noisy frames of an independent model.

use pac_fec::{Budget, ExactFano, Length, bias, llr};

use crate::support::{built_in, decoded, encode, esn0_db, fano, list};
use crate::textbook::pack;

const NAMES: [&str; 5] = [
    "rm-128-64",
    "drpo-256-128",
    "drpo-64-32",
    "drpo-128-105",
    "drpo-64-51",
];

fn lines(name: &str, kind: &str) -> Vec<String> {
    let path = format!("{}/tests/vectors/{name}.{kind}", env!("CARGO_MANIFEST_DIR"));
    let lines: Vec<_> = std::fs::read_to_string(path)
        .unwrap()
        .lines()
        .map(String::from)
        .collect();
    assert!(lines.len() >= 12);
    lines
}

fn bytes(bits: &str) -> Vec<u8> {
    pack(&bits.chars().map(|c| c == '1').collect::<Vec<_>>())
}

#[test]
fn the_encoder_gives_every_codeword() {
    for name in NAMES {
        for line in lines(name, "pairs.txt") {
            let (message, codeword) = line.split_once(' ').unwrap();
            assert_eq!(
                encode(&built_in(name), &bytes(message)),
                bytes(codeword),
                "{name}"
            );
        }
    }
}

#[test]
fn every_decoder_recovers_every_message() {
    for name in NAMES {
        let code = built_in(name);
        let mut rates = vec![0.0; code.n()];
        bias::cutoff_rates(Length::Full, 10, esn0_db(&code, 4.0), &mut rates).unwrap();
        for (row, sent) in lines(name, "llr.csv").iter().zip(lines(name, "sent.txt")) {
            let soft: Vec<f32> = row.split(',').map(|v| v.parse().unwrap()).collect();
            let mut llrs = vec![0; soft.len()];
            llr::quantise(&soft, 1.0, &mut llrs).unwrap();
            let exact = decoded(&code, |out| {
                ExactFano::<256>::new().decode(&code, &soft, &rates, Budget::DEFAULT, out)
            });
            for (result, payload) in [
                fano(&code, &llrs, 1_000_000),
                list(&code, &llrs, 128),
                exact,
            ] {
                assert!(result.is_ok(), "{name}");
                assert_eq!(payload, bytes(&sent), "{name}");
            }
        }
    }
}
