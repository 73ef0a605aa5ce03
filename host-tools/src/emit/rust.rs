//! A table for the pac-fec crate. It works both as a module and through `include!`.

use std::fmt::Write;

use super::{byte_rows, header};
use crate::code::spec::CodeSpec;

/// Keeps `--check` passing whatever the project's `rustfmt.toml` says.
const SKIP: &str = "#[rustfmt::skip]";

pub fn source(spec: &CodeSpec) -> String {
    let mut text = header(spec);
    let mut options = String::new();
    text += &array(
        "The rate profile: a 1 for each data position, first bit leftmost.",
        "PROFILE",
        spec.profile().as_bytes(),
    );
    let _ = writeln!(
        text,
        "\n/// The convolution's taps, from c_0.\n{SKIP}\npub const TAPS: &str = \"{}\";",
        spec.taps()
    );
    text += &array(
        "The Fano decoder's bias at each position.",
        "BIAS",
        spec.bias(),
    );
    if let Some(crc) = spec.crc() {
        let _ = writeln!(
            text,
            "\n/// The CRC: its width, polynomial and initial value.\n{SKIP}\n\
             pub const CRC: pac_fec::Crc = match pac_fec::Crc::new({}, {:#X}, {:#X}) {{\n    \
             Ok(crc) => crc,\n    \
             Err(_) => panic!(\"invalid CRC\"),\n}};",
            crc.width(),
            crc.polynomial(),
            crc.initial()
        );
        options += "\n        .with_crc(CRC)";
    }
    if spec.length() != pac_fec::Length::Full {
        let _ = write!(
            options,
            "\n        .with_length(pac_fec::Length::{:?})",
            spec.length()
        );
    }
    if let Some(table) = spec.systematic_table() {
        text += &array("The systematic encoder's table.", "SYSTEMATIC", table);
        options += "\n        .with_systematic(&SYSTEMATIC)";
    }
    if let Some(step) = spec.threshold_step() {
        let _ = write!(options, "\n        .with_threshold_step({step})");
    }
    if spec.is_interleaved() {
        options += "\n        .with_interleaving()";
    }
    let _ = writeln!(
        text,
        "\n/// All that sender and receiver must share.\n{SKIP}\n\
         pub const DEFINITION: pac_fec::Definition<'static, 'static> =\n    \
         pac_fec::Definition::new(&PROFILE, TAPS, &BIAS){options};\n\
         \n/// The code. A damaged table fails the build.\n{SKIP}\n\
         pub const CODE: pac_fec::Code<'static> = pac_fec::const_code!(DEFINITION);"
    );
    text
}

fn array(about: &str, name: &str, bytes: &[u8]) -> String {
    let (length, rows) = (bytes.len(), byte_rows(bytes));
    format!("\n/// {about}\n{SKIP}\npub const {name}: [u8; {length}] = [\n{rows}];\n")
}
