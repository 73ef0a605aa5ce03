//! Profiles and taps as text.

use pac_fec::{Profile, Taps};

use crate::error::{Error, Result, Warn};
use crate::system::inert::excerpt;

/// Hex in either case, with or without `0x`, and spaces or underscores between its digits.
pub fn parse_profile(text: &str, warn: Warn) -> Result<Profile> {
    let digits = text.replace(|c: char| c.is_whitespace() || c == '_', "");
    if digits.len() >= 8 && digits.bytes().all(|digit| b"01".contains(&digit)) {
        warn(format!(
            "the profile is read as hex, so N = {}; if its digits are single bits, \
             give them as `data_mask` in a code file",
            4 * digits.len()
        ));
    }
    Profile::from_hex(after_hex_prefix(&digits).unwrap_or(&digits))
        .map_err(|cause| Error::from(cause).context(format_args!("profile {}", excerpt(text))))
}

pub fn parse_taps(text: &str) -> Result<Taps> {
    Taps::parse(text.trim())
        .map_err(|cause| Error::from(cause).context(format_args!("taps {}", excerpt(text))))
}

/// The digits after a `0x`, if there is one.
pub fn after_hex_prefix(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}
