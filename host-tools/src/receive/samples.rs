//! Values in the type that they were stored in, so that they get the gain that firmware gives them.

use pac_fec::AutoGain;

use crate::reading::{Number, Reading};

pub enum Samples {
    I8(Vec<i8>),
    I16(Vec<i16>),
    U8(Vec<u8>),
    U16(Vec<u16>),
    F32(Vec<f32>),
}

/// Evaluates an expression on the vector inside, whatever its type.
macro_rules! with_samples {
    ($samples:expr, $name:ident => $body:expr) => {
        match $samples {
            Samples::I8($name) => $body,
            Samples::I16($name) => $body,
            Samples::U8($name) => $body,
            Samples::U16($name) => $body,
            Samples::F32($name) => $body,
        }
    };
}
pub(super) use with_samples;

impl Samples {
    /// The samples, and `gain` with what it must know of them.
    pub fn new(reading: Reading, values: &[f32], gain: AutoGain) -> (Self, AutoGain) {
        fn stored<T>(reading: Reading, values: &[f32], cast: impl Fn(f32) -> T) -> Vec<T> {
            let each = values.iter().map(|&value| cast(reading.stored(value)));
            each.collect()
        }
        let gain = if reading.invert {
            gain.inverted()
        } else {
            gain
        };
        // No integer stands for an erased bit.
        let is_float = reading.number == Number::Float || values.iter().any(|value| value.is_nan());
        let samples = match (reading.top, reading.number) {
            _ if is_float => return (Self::F32(values.to_vec()), gain),
            (Some(..=255), _) => Self::U8(stored(reading, values, |value| value as u8)),
            (Some(_), _) => Self::U16(stored(reading, values, |value| value as u16)),
            (None, Number::I8) => Self::I8(stored(reading, values, |value| value as i8)),
            (None, Number::I16) => Self::I16(stored(reading, values, |value| value as i16)),
            (None, _) => Self::F32(values.to_vec()),
        };
        (samples, reading.top.map_or(gain, |top| gain.with_top(top)))
    }
}
