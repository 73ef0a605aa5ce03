//! Codes as users name and store them.

pub mod crc_name;
pub mod file;
mod positions;
pub mod spec;
pub mod spelling;

use std::path::Path;

use pac_fec::Length;

use crate::error::{Error, Result, Warn};
use crate::system::console;
use crate::system::inert::excerpt;
use spec::CodeSpec;

/// Reads a built-in name, the path of a code file, or `HEX:TAPS`.
pub fn resolve(argument: impl AsRef<Path>) -> Result<CodeSpec> {
    resolve_with(argument.as_ref(), &console::warn)
}

pub fn resolve_with(path: &Path, warn: Warn) -> Result<CodeSpec> {
    let Some(argument) = path.to_str() else {
        return file::read(path, warn);
    };
    if let Some(spec) = CodeSpec::built_in().find(|spec| spec.name().eq_ignore_ascii_case(argument))
    {
        Ok(spec)
    } else if argument.contains(['/', '\\', '.']) || path.is_file() {
        file::read(path, warn)
    } else {
        from_hex_and_taps(argument, warn)
    }
}

pub fn from_hex_and_taps(text: &str, warn: Warn) -> Result<CodeSpec> {
    let Some((hex, taps)) = text.split_once(':') else {
        return Err(Error::input(format!(
            "{} is not a built-in code (see `pacfec codes`), a code file or HEX:TAPS",
            excerpt(text)
        )));
    };
    let (profile, taps) = (
        spelling::parse_profile(hex, warn)?,
        spelling::parse_taps(taps)?,
    );
    let name = format!("pac-{}-{}", profile.n(), profile.k());
    CodeSpec::new(name, profile, taps, Length::Full)
}
