//! Counts as users write them.

use crate::error::{Error, Result};

/// A whole number from 1, which may be written `1e6` or `1_000_000`.
pub fn parse_count(text: &str) -> Result<u64> {
    let digits = text.trim().replace('_', "");
    let from_float = || {
        let value: f64 = digits.parse().ok()?;
        (value.fract() == 0.0 && value < u64::MAX as f64).then_some(value as u64)
    };
    let count = digits
        .parse()
        .ok()
        .or_else(from_float)
        .filter(|&count| count > 0);
    count.ok_or_else(|| Error::input("expected a whole number from 1 to 1e19"))
}
