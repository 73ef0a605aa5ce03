//! The values that options take.

use std::ops::RangeInclusive;

pub use crate::count::parse_count;
use crate::error::{Error, Result};
use crate::simulate::MAX_DB;
use crate::simulate::record::Shard;
use crate::system::inert::excerpt;

const MAX_POINTS: usize = 1000;

pub fn count_up_to(limit: u64) -> impl Fn(&str) -> Result<u64> + Clone {
    move |text| {
        let count = parse_count(text).ok().filter(|&count| count <= limit);
        count.ok_or_else(|| {
            Error::input(format!(
                "expected a whole number from 1 to the limit of {limit}"
            ))
        })
    }
}

pub fn parse_db(text: &str) -> Result<f64> {
    let value = text
        .trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.abs() <= MAX_DB);
    value.ok_or_else(|| {
        Error::input(format!(
            "expected a number of decibels from -{MAX_DB} to {MAX_DB}"
        ))
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Fixed(f32),
    Auto,
}

pub fn parse_scale(text: &str) -> Result<Scale> {
    match text.trim().parse::<f32>() {
        Ok(scale) if scale.is_normal() && scale > 0.0 => Ok(Scale::Fixed(scale)),
        _ if text.trim().eq_ignore_ascii_case("auto") => Ok(Scale::Auto),
        _ => Err(Error::input("expected a number above 0, or auto")),
    }
}

/// Finding it is the only thing that can be asked of an offset.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Offset {
    Auto,
}

/// One position, or `FIRST-LAST`.
pub fn parse_span(text: &str) -> Result<RangeInclusive<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err(Error::input(
            "expected a bit's position from 0, or FIRST-LAST, such as 384-511",
        )),
    }
}

/// The Eb/N0 of each point.
#[derive(Clone, Debug)]
pub struct Sweep(pub Vec<f64>);

/// A comma list of values and of `START:STEP:END` ranges.
pub fn parse_sweep(text: &str) -> Result<Sweep> {
    let mut points = Vec::new();
    for item in text.split(',') {
        let numbers: Vec<_> = item.split(':').map(parse_db).collect::<Result<_>>()?;
        let (start, step, end) = match numbers[..] {
            [value] => (value, 1.0, value),
            [start, step, end] => (start, step, end),
            _ => return Err(Error::input("a range is START:STEP:END, such as 2:0.5:3.5")),
        };
        // The tolerance keeps an END that rounding has put just out of reach.
        let steps = ((end - start) / step + 1e-9).floor();
        if step == 0.0 || steps < 0.0 {
            return Err(Error::input(
                "the step of START:STEP:END does not lead to the end",
            ));
        }
        if points.len() as f64 + steps >= MAX_POINTS as f64 {
            return Err(Error::input(format!(
                "that is more than the limit of {MAX_POINTS} points"
            )));
        }
        // Rounded, so that a point is the same number however it was written; and never -0.
        let point = |index| ((start + f64::from(index) * step) * 1e9).round() / 1e9 + 0.0;
        points.extend((0..=steps as u32).map(point));
    }
    Ok(Sweep(points))
}

pub fn parse_shard(text: &str) -> Result<Shard> {
    let parse = || {
        let (index, count) = text.split_once('/')?;
        Some(Shard {
            index: index.trim().parse().ok()?,
            count: count.trim().parse().ok()?,
        })
    };
    let shard = parse().filter(|shard| shard.is_valid());
    shard.ok_or_else(|| Error::input("expected I/COUNT with I from 1 to COUNT, such as 3/16"))
}

pub fn number_in(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64> + Clone {
    move |text| {
        let refusal = || {
            Error::input(format!(
                "{} is not a number from {} to {}",
                excerpt(text),
                range.start(),
                range.end()
            ))
        };
        text.trim()
            .parse()
            .ok()
            .filter(|number| range.contains(number))
            .ok_or_else(refusal)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_holds_its_end_and_the_numbers_as_written() {
        let points = |text| parse_sweep(text).unwrap().0;
        assert_eq!(points("0:0.1:0.3"), [0.0, 0.1, 0.2, 0.3]);
        assert_eq!(points("-1, 2:0.5:3.2"), [-1.0, 2.0, 2.5, 3.0]);
        assert_eq!(points("3:-1:1"), [3.0, 2.0, 1.0]);
        for bad in [
            "",
            "1:2",
            "1:0:1",
            "3:1:2",
            "0:1e-300:1",
            "nan",
            "inf",
            "1,,2",
            "61",
        ] {
            assert!(parse_sweep(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn a_count_is_whole_and_positive() {
        assert_eq!(parse_count("2.5e6").unwrap(), 2_500_000);
        assert_eq!(parse_count("18_446_744_073_709_551_615").unwrap(), u64::MAX);
        for bad in ["0", "-1", "1.5", "1e30", "nan", "ten"] {
            assert!(parse_count(bad).is_err(), "{bad}");
        }
    }
}
