//! A header for the C interface.

use std::fmt::Write;

use super::{byte_rows, header};
use crate::code::file as code_file;
use crate::code::spec::CodeSpec;

pub fn source(spec: &CodeSpec) -> String {
    let (code, prefix) = (spec.code(), prefix(spec.name()));
    let mut text = header(spec);
    // An include guard would silently drop a second table of the same name, say with another CRC.
    text += "#pragma once\n\n#include \"pacfec.h\"\n\n";
    for (name, value) in [
        ("N", code.n()),
        ("K", code.k()),
        ("PAYLOAD_BITS", code.payload_bits()),
        ("PAYLOAD_BYTES", code.payload_bytes()),
        ("SENT_BITS", code.sent_bits()),
        ("SENT_BYTES", code.sent_bytes()),
    ] {
        let _ = writeln!(text, "#define {prefix}_{name} {value}");
    }

    text += "\n// clang-format off\n";
    let mut array = |name: &str, bytes: &[u8]| {
        let (length, rows) = (bytes.len(), byte_rows(bytes));
        let _ = writeln!(
            text,
            "static const uint8_t {prefix}_{name}[{length}] = {{\n{rows}}};\n"
        );
        format!("{prefix}_{name}")
    };
    let crc = spec
        .crc()
        .map_or([0; 3], |crc| [crc.width(), crc.polynomial(), crc.initial()]);
    let mut kind = format!(
        "PACFEC_LENGTH_{}",
        code_file::length_name(spec.length()).to_ascii_uppercase()
    );
    if spec.is_interleaved() {
        kind += " | PACFEC_INTERLEAVED";
    }
    if let Some(step) = spec.threshold_step() {
        let _ = write!(kind, " | PACFEC_THRESHOLD_STEP({step})");
    }
    let systematic = spec.systematic_table();
    let fields = [
        ("version", spec.format_version().to_string()),
        ("n", code.n().to_string()),
        ("profile", array("PROFILE", spec.profile().as_bytes())),
        ("bias", array("BIAS", spec.bias())),
        ("taps", format!("\"{}\"", spec.taps())),
        ("length_kind", kind),
        ("sent_bits", code.sent_bits().to_string()),
        ("crc_width", crc[0].to_string()),
        ("crc_polynomial", format!("{:#X}u", crc[1])),
        ("crc_initial", format!("{:#X}u", crc[2])),
        (
            "systematic_bytes",
            systematic.map_or(0, <[u8]>::len).to_string(),
        ),
        (
            "systematic",
            systematic.map_or("NULL".into(), |table| array("SYSTEMATIC", table)),
        ),
    ];
    // In order and not designated, so that C++ before C++20 takes it too.
    let _ = writeln!(text, "static const pacfec_table {prefix}_TABLE = {{");
    for (name, value) in fields {
        let _ = writeln!(text, "    /* {name} */ {value},");
    }
    text + "};\n// clang-format on\n"
}

/// What every identifier starts with: only the ASCII letters and digits of the name reach C.
fn prefix(name: &str) -> String {
    const MAX_NAME: usize = 40;
    let words = name
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let mut name = words.collect::<Vec<_>>().join("_").to_ascii_uppercase();
    name.truncate(MAX_NAME);
    match name.trim_end_matches('_') {
        "" => "PAC_CODE".into(),
        name => format!("PAC_{name}"),
    }
}

#[cfg(test)]
mod tests {
    use super::prefix;

    #[test]
    fn any_name_makes_an_identifier() {
        assert_eq!(prefix("rm-128-64"), "PAC_RM_128_64");
        assert_eq!(prefix("17:1011"), "PAC_17_1011");
        assert_eq!(prefix("*/ é\n#error \\"), "PAC_ERROR");
        assert_eq!(prefix("??/"), "PAC_CODE");
        assert_eq!(prefix(&"a ".repeat(99)), format!("PAC{}", "_A".repeat(20)));
    }
}
