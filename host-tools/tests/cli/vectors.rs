//! The tool agrees with an independent model.

use crate::support::{Folder, feed, fixture, run, vector};

const CODES: [&str; 5] = [
    "rm-128-64",
    "drpo-256-128",
    "drpo-64-32",
    "drpo-128-105",
    "drpo-64-51",
];

fn messages_and_codewords(code: &str) -> (String, String) {
    let pairs = vector(&format!("{code}.pairs.txt"));
    let pairs = pairs.lines().map(|line| line.split_once(' ').unwrap());
    pairs
        .map(|(message, codeword)| (format!("{message}\n"), format!("{codeword}\n")))
        .collect()
}

#[test]
fn every_codeword_is_reproduced() {
    let listed = run("codes --json").records();
    for code in CODES {
        let (messages, codewords) = messages_and_codewords(code);
        let entry = listed.iter().find(|entry| entry["name"] == code).unwrap();
        let (profile, taps) = (
            entry["profile"].as_str().unwrap(),
            entry["taps"].as_str().unwrap(),
        );
        for spelling in [
            code.to_owned(),
            format!("{profile}:{taps}"),
            format!("0x{}:{taps}", profile.to_lowercase()),
        ] {
            assert_eq!(
                feed(&format!("encode {spelling}"), &messages).quiet(),
                codewords
            );
        }
    }
}

#[test]
fn every_decoder_finds_every_message() {
    for code in CODES {
        for decoder in ["fano", "fano-exact", "list", "hybrid"] {
            let decoded = feed(
                &format!("decode {code} --decoder {decoder}"),
                vector(&format!("{code}.llr.csv")),
            );
            assert_eq!(
                decoded.quiet(),
                vector(&format!("{code}.sent.txt")),
                "{code} {decoder}"
            );
        }
    }
}

#[test]
fn raw_files_give_the_same_messages() {
    let text = vector("rm-128-64.llr.csv");
    let llrs = || {
        text.split([',', '\n'])
            .filter_map(|llr| llr.parse::<f32>().ok())
    };
    let floats: Vec<u8> = llrs().flat_map(f32::to_le_bytes).collect();
    let bytes: Vec<u8> = llrs().map(|llr| (4.0 * llr).round() as i8 as u8).collect();
    let inverted: Vec<u8> = llrs()
        .flat_map(|llr| (llr / -100.0).to_le_bytes())
        .collect();
    let folder = Folder::new();
    folder.write("capture.f32", &floats);
    for decoded in [
        folder.run("decode rm-128-64 capture.f32"),
        feed("decode rm-128-64 - --format f32", floats),
        feed("decode rm-128-64 --format i8", bytes),
        feed(
            "decode rm-128-64 --format f32 --invert --scale 100",
            inverted,
        ),
    ] {
        assert_eq!(decoded.quiet(), vector("rm-128-64.sent.txt"));
    }
}

#[test]
fn arrays_that_numpy_saved_give_the_same_messages() {
    let sent: String = vector("drpo-64-32.sent.txt")
        .split_inclusive('\n')
        .take(2)
        .collect();
    for (file, options) in [
        ("f64.npy", "--format npy"),
        ("f32-flat.npy", ""),
        ("f32-big-endian.npy", ""),
        ("f32-fortran.npy", ""),
        ("i8.npy", ""),
        ("i16-version-3.npy", "--scale 0.00390625"),
    ] {
        assert_eq!(
            feed(&format!("decode drpo-64-32 {options}"), fixture(file)).quiet(),
            sent,
            "{file}"
        );
    }
}

#[test]
fn corrected_bits_are_the_signs_that_the_channel_flipped() {
    let (messages, codewords) = messages_and_codewords("rm-128-64");
    let (mut received, mut expected) = (String::new(), String::new());
    for (flips, (message, codeword)) in messages.lines().zip(codewords.lines()).take(5).enumerate()
    {
        let flipped = |i: usize| i.is_multiple_of(29) && i / 29 < flips;
        received.extend(
            codeword
                .bytes()
                .enumerate()
                .map(|(i, bit)| char::from(bit ^ u8::from(flipped(i)))),
        );
        received.push('\n');
        expected += &format!("{message} {flips}\n");
    }
    assert_eq!(
        feed("decode rm-128-64 --hard-bits --corrected-bits", received).quiet(),
        expected
    );
}

#[test]
fn hex_is_the_bits_packed_from_the_left() {
    let hex = |lines: &str| -> String {
        let line = |bits: &str| {
            let padded = format!("{bits:0<0$}", bits.len().next_multiple_of(8));
            let width = padded.len() / 4;
            format!("0x{:0width$X}\n", u64::from_str_radix(&padded, 2).unwrap())
        };
        lines.lines().map(line).collect()
    };
    let (messages, codewords) = messages_and_codewords("drpo-64-51");
    assert_eq!(
        feed("encode drpo-64-51", hex(&messages).to_lowercase()).quiet(),
        codewords
    );
    assert_eq!(
        feed("encode drpo-64-51 --hex", hex(&messages).replace("0x", "")).quiet(),
        hex(&codewords)
    );
    assert_eq!(
        feed("decode drpo-64-51 --hex --hard-bits", hex(&codewords)).quiet(),
        hex(&messages)
    );
}
