//! The fuzzing entries accept real files, and keep their promises on damaged ones.

use pac_fec_tools::fuzzing::PARSERS;

use crate::support::fixture;

fn sample(parser: &str) -> Vec<u8> {
    match parser {
        "llr_text" => "\u{feff}Title\r\n1,5;-2;3e1;4;nan;6;7;-inf # note\r\n".into(),
        "llr_raw" => (100..164).collect(),
        "npy" => {
            let header = b"{'descr': '>i2', 'fortran_order': True, 'shape': (2, 8), }";
            [
                b"\x93NUMPY\x01\0",
                &[header.len() as u8, 0][..],
                header,
                &[7; 32],
            ]
            .concat()
        }
        "messages" => "bits\n0101 0101 1111\n0xabc0\n".into(),
        "code_file" => fixture("code-v1.toml"),
        "arguments" => "1:1:3".into(),
        "results" => fixture("shards-v1.json"),
        "emitted_table" => fixture("table-v1.rs"),
        "checkpoint" => fixture("checkpoint-exact-v1.json"),
        "payloads" => "0x01ab\n\nde ad, BE:EF # note\n".into(),
        "stream" => "level\n0.5, -1.25\n3 4 5\n".into(),
        other => panic!("no sample for {other}"),
    }
}

#[test]
fn every_parser_takes_its_sample_and_survives_damage_to_it() {
    for (name, parse) in PARSERS {
        let sample = sample(name);
        assert!(parse(&sample), "{name}");
        for at in (0..sample.len()).step_by(1 + sample.len() / 100) {
            parse(&sample[..at]);
            for byte in *b"09,\n\xff" {
                let mut damaged = sample.clone();
                damaged[at] = byte;
                parse(&damaged);
            }
        }
    }
}
