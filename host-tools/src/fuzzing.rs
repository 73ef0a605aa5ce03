//! Every parser, for fuzz targets. Not part of the stable API.
//!
//! Each function takes any bytes, returns whether they were accepted, and panics if what was
//! accepted breaks a promise of the parser.

use std::io::Read;

use clap::ValueEnum;
use pac_fec::codes;
use pac_fec::link::{Link, Rate};

use crate::cli::{link_options, values};
use crate::code::crc_name;
use crate::code::spec::CodeSpec;
use crate::emit;
use crate::formats::bits::{self, Bits, Notation};
use crate::formats::llrs::{Expected, Format, LlrReader};
use crate::formats::payloads::Payloads;
use crate::formats::table::Table;
use crate::receive::choice::Choice;
use crate::receive::limit::{Deadline, Request};
use crate::receive::stream::Stream;
use crate::simulate::merge::Merger;
use crate::simulate::report::{Printer, Style};
use crate::simulate::{channel, record};
use crate::system::{inert, unicode};

/// A parser's name and its entry.
pub type Parser = (&'static str, fn(&[u8]) -> bool);

/// All the parsers.
pub const PARSERS: [Parser; 11] = [
    ("llr_text", llr_text),
    ("llr_raw", llr_raw),
    ("npy", npy),
    ("messages", messages),
    ("code_file", code_file),
    ("arguments", arguments),
    ("results", results),
    ("emitted_table", emitted_table),
    ("checkpoint", checkpoint),
    ("payloads", payloads),
    ("stream", stream),
];

/// Short frames, so that short inputs reach every branch.
const WIDTH: usize = 8;

fn text(bytes: &[u8]) -> String {
    unicode::to_string(bytes).unwrap_or_default()
}

/// The frames, with one NaN for all so that they can be compared.
fn llr_frames(bytes: &[u8], format: Format, hard_bits: Option<Notation>) -> Option<Vec<Vec<u32>>> {
    let expected = Expected {
        format: Some(format),
        hard_bits,
        top: None,
        lsb_first: bytes.len().is_multiple_of(3),
        width: Some(WIDTH),
        is_stored: bytes.len().is_multiple_of(2),
    };
    let mut reader = LlrReader::new(bytes, expected, &drop).ok()?;
    let (mut frame, mut frames) = (Vec::new(), Vec::new());
    while reader.read(&mut frame).ok()? {
        assert_eq!(frame.len(), WIDTH);
        frames.push(
            frame
                .iter()
                .map(|llr| if llr.is_nan() { f32::NAN } else { *llr }.to_bits())
                .collect(),
        );
        assert!(
            frames.len() * WIDTH <= 8 * bytes.len(),
            "frames out of nothing"
        );
    }
    Some(frames)
}

/// Text LLRs in frames of 8: a clean copy of what was read reads the same.
pub fn llr_text(bytes: &[u8]) -> bool {
    llr_frames(bytes, Format::Text, Some(Notation::Binary));
    let Some(frames) = llr_frames(bytes, Format::Text, None) else {
        return false;
    };
    let clean: String = frames
        .iter()
        .flatten()
        .map(|&llr| format!("{:e}\n", f32::from_bits(llr)))
        .collect();
    assert_eq!(
        llr_frames(clean.as_bytes(), Format::Text, None),
        Some(frames)
    );
    true
}

/// Raw LLRs in frames of 8: no byte is dropped.
pub fn llr_raw(bytes: &[u8]) -> bool {
    let mut accepted = false;
    if let Some(frames) = llr_frames(bytes, Format::Bytes, None) {
        assert!(frames.len() == bytes.len() || bytes.starts_with(b"\x93NUMPY"));
    }
    for (format, size) in [
        (Format::I8, 1),
        (Format::U8, 1),
        (Format::U16, 2),
        (Format::I16, 2),
        (Format::F32, 4),
        (Format::F64, 8),
        (Format::Cf32, 8),
    ] {
        llr_frames(bytes, format, Some(Notation::Binary));
        // The unsigned formats also take a NumPy array, whose header is no frame.
        if let Some(frames) = llr_frames(bytes, format, None).filter(|_| !npy(bytes)) {
            assert_eq!(frames.len() * WIDTH * size, bytes.len());
            accepted = true;
        }
    }
    accepted
}

/// A NumPy file with rows of 8: a byte less is never accepted as well.
pub fn npy(bytes: &[u8]) -> bool {
    let accepted = llr_frames(bytes, Format::Npy, None).is_some();
    assert!(!accepted || llr_frames(&bytes[..bytes.len() - 1], Format::Npy, None).is_none());
    accepted
}

/// Messages of 1, 2 and 12 bits: each reads back as it is written.
pub fn messages(bytes: &[u8]) -> bool {
    let read = |bytes: &[u8], notation, width| {
        let bits = Bits::new(notation, Some(width), false);
        let mut reader = Table::new(bytes, bits, Some(width), false, &drop).ok()?;
        let (mut message, mut all) = (Vec::new(), Vec::new());
        while reader.read(&mut message).ok()? {
            assert_eq!(message.len(), width);
            let unerased = message.iter().map(|&bit| bit == Some(true));
            all.push(unerased.collect::<Vec<_>>());
        }
        Some(all)
    };
    let mut accepted = false;
    for notation in [Notation::Binary, Notation::Hex] {
        for width in [1usize, 2, 12] {
            let Some(messages) = read(bytes, notation, width) else {
                continue;
            };
            let (mut packed, mut clean) = (vec![0; width.div_ceil(8)], Vec::new());
            for message in &messages {
                bits::pack(message, |bit| bit, &mut packed);
                notation.write(&packed, width, &mut clean);
                clean.push(b'\n');
            }
            assert_eq!(read(&clean, notation, width), Some(messages));
            accepted = true;
        }
    }
    accepted
}

/// A code file: it is saved and read back as the same code, and its prose stays in comments.
pub fn code_file(bytes: &[u8]) -> bool {
    let Ok(spec) = crate::code::file::parse(&text(bytes), &drop) else {
        return false;
    };
    let statements = |spec: &CodeSpec| {
        let source = emit::source(spec, emit::Language::Rust);
        source
            .lines()
            .filter(|line| !line.starts_with("//"))
            .collect::<String>()
    };
    let saved = crate::code::file::to_toml(&spec);
    let again = crate::code::file::parse(&saved, &drop).expect("a saved code file can be read");
    assert_eq!(again.name(), inert::line(spec.name()));
    assert_eq!(crate::code::file::to_toml(&again), saved);
    let anonymous = again
        .with_name(String::new())
        .with_origin(Default::default());
    assert_eq!(statements(&spec), statements(&anonymous));
    true
}

/// The values of options, and `HEX:TAPS`. No file is opened.
pub fn arguments(bytes: &[u8]) -> bool {
    let text = &*String::from_utf8_lossy(bytes);
    let accepted = [
        values::parse_count(text).map(|count| assert!(count > 0)),
        values::parse_scale(text).map(|scale| {
            if let values::Scale::Fixed(scale) = scale {
                assert!(scale > 0.0 && scale.is_finite())
            }
        }),
        text.parse().map(|channel: channel::Kind| {
            assert_eq!(channel.to_string().parse().ok(), Some(channel))
        }),
        values::parse_sweep(text)
            .map(|sweep| assert!(!sweep.0.is_empty() && sweep.0.iter().all(|db| db.abs() < 61.0))),
        text.parse().map(|deadline: Deadline| {
            assert_eq!(deadline.to_string().parse().ok(), Some(deadline));
            let (code, request) = (&codes::LINK_64_32, Some(Request::Deadline(deadline)));
            if let Ok(choice) = Choice::new(None, None, request, code, false) {
                assert!(choice.worst_case(deadline.core, code) <= Some(deadline.instructions));
            }
        }),
        link_options::parse_rate(text).map(|rate| assert_eq!(rate.name(), text.trim())),
        values::parse_span(text).map(|span| assert!(!span.is_empty())),
        values::parse_shard(text).map(|shard| assert!(shard.frames(1000).end <= 1000)),
        crc_name::parse(text)
            .map(|crc| assert_eq!(crc_name::parse(&crc_name::format(crc)).ok(), Some(crc))),
        crate::code::from_hex_and_taps(text, &drop).map(|spec| {
            let again = crate::code::from_hex_and_taps(
                &format!("{}:{}", spec.profile(), spec.taps()),
                &drop,
            );
            assert_eq!(again.ok(), Some(spec));
        }),
    ];
    accepted.iter().any(Result::is_ok)
}

/// Simulation results: they print, and merging them loses no frame.
pub fn results(bytes: &[u8]) -> bool {
    let Ok(records) = record::parse(&text(bytes)) else {
        return false;
    };
    for style in [Style::Table, Style::Csv, Style::Json] {
        for record in &records {
            Printer::new(style)
                .print(record, &mut Vec::new())
                .expect("memory can be written to");
        }
    }
    let frames = |records: &[record::Record]| {
        records
            .iter()
            .map(|record| u128::from(record.frames))
            .sum::<u128>()
    };
    let (before, mut merger) = (frames(&records), Merger::default());
    if records
        .into_iter()
        .all(|record| merger.add(record, "input").is_ok())
    {
        let is_whole = merger.gaps().is_none();
        let merged = merger.finish();
        assert_eq!(frames(&merged), before);
        assert!(!is_whole || merged.iter().all(|record| record.complete));
    }
    true
}

/// The file that `emit --check` reads: one that equals itself differs from a longer one.
pub fn emitted_table(bytes: &[u8]) -> bool {
    let text = text(bytes);
    assert!(emit::check(&text, &format!("{text}\nmore")).is_err());
    emit::check(&text, &text).is_ok()
}

/// A design checkpoint: a (16,8) search goes on from it, and stays inside its caps.
pub fn checkpoint(bytes: &[u8]) -> bool {
    crate::design::resume_from_text(&text(bytes)).is_ok()
}

/// Payloads of up to 9 bytes: each reads back as it is written.
pub fn payloads(bytes: &[u8]) -> bool {
    let read = |bytes: &[u8]| {
        let (mut reader, mut payload, mut all) = (Payloads::new(bytes).ok()?, vec![], vec![]);
        while reader.read(&mut payload, 9).ok()? {
            assert!((1..=9).contains(&payload.len()));
            all.push(payload.clone());
        }
        Some(all)
    };
    let Some(payloads) = read(bytes) else {
        return false;
    };
    let mut clean = Vec::new();
    for payload in &payloads {
        Notation::Hex.write(payload, 8 * payload.len(), &mut clean);
        clean.push(b'\n');
    }
    assert_eq!(read(&clean), Some(payloads));
    true
}

/// The values of a stream, after the packet receiver has counted each.
fn stream_values(source: impl Read, format: Format, lsb_first: bool) -> Option<Vec<u32>> {
    let expected = Expected {
        format: Some(format),
        lsb_first,
        ..Expected::default()
    };
    let mut reader = LlrReader::new(source, expected, &drop).ok()?;
    let mut stream = Stream::new(Link::new(Rate::HALF, 9), reader.reading()).ok()?;
    let (mut values, mut all) = (Vec::new(), Vec::new());
    while reader.read(&mut values).ok()? {
        stream.add(&values, |_| Ok(())).expect("any values");
        all.extend(values.iter().map(|value| value.to_bits()));
    }
    stream.finish(|_| Ok(())).expect("any end");
    assert_eq!(stream.counters().samples, all.len() as u64);
    Some(all)
}

/// A stream in each format: it has the same values if it arrives in two parts.
pub fn stream(bytes: &[u8]) -> bool {
    let (head, tail) = bytes.split_at(bytes.len() * 5 / 8);
    let accepts = |&format: &Format| {
        let lsb_first = bytes.len().is_multiple_of(3);
        let whole = stream_values(bytes, format, lsb_first);
        // What kind of input it is shows in the first part, so that may be refused alone.
        let cut = stream_values(head.chain(tail), format, lsb_first);
        assert!(whole.is_none() || cut.is_none() || format == Format::Text || whole == cut);
        whole.is_some_and(|values| !values.is_empty())
    };
    let formats = Format::value_variants().iter();
    formats.filter(|format| accepts(format)).count() > 0
}
