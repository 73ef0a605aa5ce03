//! CRCs, sent lengths, systematic codes and hybrid decoding, through the tool.

use crate::support::{feed, modulate, number, point, vector};

/// The vectors' messages, cut to `bits`.
fn messages(bits: usize) -> String {
    vector("drpo-128-105.sent.txt")
        .lines()
        .map(|line| format!("{}\n", &line[..bits]))
        .collect()
}

#[test]
fn every_length_that_holds_the_message_round_trips() {
    let messages = messages(18 - 6);
    for length in 17..=64 {
        let code = format!("0317377F:1011011 --crc crc6 --length {length}");
        let encoded = feed(&format!("encode {code}"), &messages);
        if length < 18 {
            encoded.refused("cannot hold the message");
            continue;
        }
        let codewords = encoded.ok();
        assert!(codewords.lines().all(|codeword| codeword.len() == length));
        let decoded = feed(&format!("decode {code}"), modulate(&codewords));
        assert!(decoded.stderr.is_empty() || decoded.stderr.contains("does not suit"));
        assert_eq!(decoded.ok(), messages);
    }
}

#[test]
fn the_crc_is_the_remainder_of_a_long_division() {
    // x^16 + x^12 + x^5 + 1 from all ones over "123456789" is the catalogued 0x29B1.
    let profile = format!("{}{}", "00".repeat(5), "FF".repeat(11));
    assert_eq!(
        feed(
            &format!("encode {profile}:1011011 --hex --crc crc16"),
            "313233343536373839"
        )
        .quiet(),
        feed(
            &format!("encode {profile}:1011011 --hex"),
            "31323334353637383929B1"
        )
        .quiet()
    );
}

#[test]
fn silent_and_inverted_frames_are_not_passed_on() {
    let llrs = modulate(&feed("encode rm-128-64 --crc crc16", messages(48)).quiet());
    let none = "-\n".repeat(16);
    assert_eq!(
        feed("decode rm-128-64 --crc crc16 --invert", &llrs)
            .ends(0, "--invert")
            .stdout,
        none
    );
    for decoder in ["fano", "fano-exact", "list", "hybrid"] {
        let command = format!("decode rm-128-64 --crc crc16 --decoder {decoder}");
        assert_eq!(feed(&command, &llrs).quiet(), messages(48));
        assert_eq!(feed(&command, llrs.replace('9', "0")).ok(), none);
    }
}

#[test]
fn a_systematic_codeword_shows_its_message() {
    let units: String = (0..32).map(|i| format!("{:032b}\n", 1u32 << i)).collect();
    let codewords = feed("encode drpo-64-32 --systematic", &units).quiet();
    let column = |text: &str, i| {
        text.lines()
            .map(|line| line.as_bytes()[i])
            .collect::<Vec<_>>()
    };
    let mut positions = 0..64;
    assert!((0..32).all(|bit| positions.any(|i| column(&codewords, i) == column(&units, bit))));
    assert_eq!(
        feed("decode drpo-64-32 --systematic --hard-bits", codewords).quiet(),
        units
    );
}

/// Each of L words passes a 6-bit CRC with probability 1/64. The bound is 4 deviations; words of
/// one list are not independent, so for L > 1 it is only an upper one.
#[test]
fn noise_is_accepted_as_often_as_the_crc_allows() {
    let accepted = |list| {
        number(
            &point(&format!(
                "drpo-64-32 --crc crc6 --list {list} --noise-only --ebn0 3 --frames 2e4"
            )),
            "undetected_errors",
        ) / 2e4
    };
    assert!((accepted(1) - 1.0 / 64.0).abs() < 0.0035);
    assert!((4.0 / 64.0..8.0 / 64.0 + 0.0094).contains(&accepted(8)));
}

#[test]
fn a_crc_turns_wrong_messages_into_detected_errors() {
    let record = point("drpo-64-32 --crc crc11 --ebn0 2 --frames 5000");
    assert!(
        number(&record, "failed_crc") > 200.0 && number(&record, "undetected_errors") < 5.0,
        "{record}"
    );
}

#[test]
fn hybrid_recovers_most_of_what_the_budget_loses() {
    let errors = |decoder| {
        number(
            &point(&format!(
                "rm-128-64 --ebn0 3 --budget 1000 --frames 3e4 --decoder {decoder}"
            )),
            "frame_errors",
        )
    };
    assert!(errors("hybrid") < errors("fano") / 4.0);
}
