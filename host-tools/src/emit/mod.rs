//! A code as source text that firmware compiles.

mod c;
mod rust;

use std::fmt::Write;
use std::path::Path;

use crate::code::spec::CodeSpec;
use crate::code::{crc_name, file as code_file};
use crate::error::{Error, Result};
use crate::system::{files, inert};

const NEWEST_VERSION: u64 = 2;
const VERSION_MARK: &str = "// Written by `pacfec emit`; do not edit. Table format version ";
/// The largest table, a systematic one for K = 1024, takes under 1 MiB.
const MAX_TABLE_BYTES: u64 = 8 << 20;

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Language {
    /// Consts for the pac-fec crate
    Rust,
    /// A header for the C interface
    C,
    /// A code file
    Toml,
}

impl Language {
    /// What a file's extension calls for; Rust if it says nothing.
    pub fn of_file(path: &Path) -> Self {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        match extension.to_ascii_lowercase().as_str() {
            "c" | "h" => Self::C,
            "toml" => Self::Toml,
            _ => Self::Rust,
        }
    }
}

pub fn source(spec: &CodeSpec, language: Language) -> String {
    match language {
        Language::Rust => rust::source(spec),
        Language::C => c::source(spec),
        Language::Toml => code_file::to_toml(spec),
    }
}

/// The Rust source that `pacfec emit CODE` writes, which defines `CODE` as a `const`.
///
/// `code` is a built-in name, the path of a code file, or `HEX:TAPS`. For a file, a build script
/// should also print `cargo::rerun-if-changed` with its path.
///
/// # Errors
/// If `code` is none of those, or the file cannot be read or holds no valid code.
pub fn emit_rust(code: impl AsRef<Path>) -> Result<String> {
    Ok(rust::source(&crate::code::resolve(code)?))
}

/// Fails unless the file holds `expected`, whatever its encoding and line ends.
pub fn check_file(path: &Path, expected: &str) -> Result<()> {
    if !files::is_dash(path) && !path.exists() {
        return Err(Error::failed(format!("{} does not exist", path.display())));
    }
    let found = files::read_text(path, MAX_TABLE_BYTES)?;
    check(&found, expected).map_err(|error| error.context(path.display()))
}

pub fn check(found: &str, expected: &str) -> Result<()> {
    let version = found
        .lines()
        .find_map(|line| line.strip_prefix(VERSION_MARK));
    if let Some(Ok(version)) = version.map(|rest| rest.trim().trim_end_matches('.').parse()) {
        files::check_version("the table", version, NEWEST_VERSION)?;
    }
    fn lines(text: &str) -> impl Iterator<Item = &str> {
        text.trim_end().lines().map(str::trim_end)
    }
    if lines(found).eq(lines(expected)) {
        return Ok(());
    }
    let same = lines(found)
        .zip(lines(expected))
        .take_while(|(a, b)| a == b)
        .count();
    Err(Error::failed(format!(
        "stale from line {}; emit it again",
        same + 1
    )))
}

/// `//` comments that give the format version, the code and how it was made.
fn header(spec: &CodeSpec) -> String {
    let code = spec.code();
    let mut summary = format!(
        "N = {}, K = {}; {} payload bits in {} sent bits",
        code.n(),
        code.k(),
        code.payload_bits(),
        code.sent_bits()
    );
    let options = [
        code_file::length_kind(spec.length()).map(|(kind, _)| kind.to_owned()),
        spec.crc().map(crc_name::format),
        spec.systematic_table().map(|_| "systematic".to_owned()),
        spec.is_interleaved().then(|| "interleaved".to_owned()),
    ];
    for option in options.into_iter().flatten() {
        let _ = write!(summary, ", {option}");
    }
    let mut text = format!("{VERSION_MARK}{}.\n", spec.format_version());
    for (label, value) in [
        ("Code", Some(spec.name())),
        ("Size", Some(&summary)),
        ("Made by", spec.origin().command.as_deref()),
        ("Note", spec.origin().note.as_deref()),
    ] {
        if let Some(value) = value.map(inert::comment).filter(|value| !value.is_empty()) {
            let _ = writeln!(text, "// {label}: {value}");
        }
    }
    text
}

/// The inside of an array, in Rust or C: indented lines of 16 bytes.
fn byte_rows(bytes: &[u8]) -> String {
    let mut text = String::new();
    for row in bytes.chunks(16) {
        let entries: Vec<_> = row.iter().map(|byte| format!("0x{byte:02X},")).collect();
        let _ = writeln!(text, "    {}", entries.join(" "));
    }
    text
}
