//! Fixed-size binary numbers: raw files, and the body of a NumPy file.

use std::io::Read;

use super::{read_fully, read_some};
use crate::error::{Error, Result};
use crate::reading::Number;

/// The most values that one read of a stream gives.
const STREAM_VALUES: usize = 1 << 13;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Element {
    F16,
    F32,
    F64,
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
    Bool,
    /// Pairs of floats, of which the first counts.
    Complex32,
    Complex64,
}

impl Element {
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 | Self::Bool => 1,
            Self::F16 | Self::I16 | Self::U16 => 2,
            Self::F32 | Self::I32 | Self::U32 => 4,
            Self::F64 | Self::I64 | Self::U64 | Self::Complex32 => 8,
            Self::Complex64 => 16,
        }
    }

    /// The value of a sure 1, unless the user names another. Wide types are taken to hold bytes.
    pub fn top(self) -> Option<u16> {
        match self {
            Self::U16 => Some(u16::MAX),
            Self::U8 | Self::U32 | Self::U64 => Some(u8::MAX.into()),
            _ => None,
        }
    }

    pub fn number(self) -> Number {
        match self {
            Self::I8 => Number::I8,
            Self::I16 => Number::I16,
            Self::F16 | Self::F32 | Self::F64 | Self::Complex32 | Self::Complex64 => Number::Float,
            _ => Number::OtherInteger,
        }
    }

    /// Appends the elements in `bytes`.
    fn convert(self, bytes: &mut [u8], big_endian: bool, values: &mut Vec<f32>) {
        fn each<const SIZE: usize>(
            bytes: &[u8],
            values: &mut Vec<f32>,
            read: impl Fn([u8; SIZE]) -> f32,
        ) {
            values.extend(bytes.as_chunks().0.iter().copied().map(read));
        }
        if big_endian {
            let parts = 1 + usize::from(matches!(self, Self::Complex32 | Self::Complex64));
            let numbers = bytes.chunks_exact_mut(self.size() / parts);
            numbers.for_each(<[u8]>::reverse);
        }
        match self {
            Self::F16 => each(bytes, values, |b| from_half(u16::from_le_bytes(b))),
            Self::F32 => each(bytes, values, f32::from_le_bytes),
            Self::F64 => each(bytes, values, |b| f64::from_le_bytes(b) as f32),
            Self::I8 => each(bytes, values, |b| i8::from_le_bytes(b).into()),
            Self::I16 => each(bytes, values, |b| i16::from_le_bytes(b).into()),
            Self::I32 => each(bytes, values, |b| i32::from_le_bytes(b) as f32),
            Self::I64 => each(bytes, values, |b| i64::from_le_bytes(b) as f32),
            Self::U8 | Self::Bool => each(bytes, values, |[byte]| byte.into()),
            Self::U16 => each(bytes, values, |b| u16::from_le_bytes(b).into()),
            Self::U32 => each(bytes, values, |b| u32::from_le_bytes(b) as f32),
            Self::U64 => each(bytes, values, |b| u64::from_le_bytes(b) as f32),
            Self::Complex32 => each(bytes, values, |b| {
                f32::from_bits(u64::from_le_bytes(b) as u32)
            }),
            Self::Complex64 => each(bytes, values, |b| {
                f64::from_bits(u128::from_le_bytes(b) as u64) as f32
            }),
        }
    }
}

/// An IEEE 754 float of 16 bits.
fn from_half(bits: u16) -> f32 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f32::from(bits & 1023));
    let size = match exponent {
        0 => libm::ldexpf(fraction, -24),
        31 if fraction == 0.0 => f32::INFINITY,
        31 => f32::NAN,
        _ => libm::ldexpf(1024.0 + fraction, exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}

pub struct Binary<'a> {
    source: Box<dyn Read + 'a>,
    element: Element,
    big_endian: bool,
    is_stream: bool,
    /// How many values a header promised.
    promised: Option<u64>,
    values_read: u64,
    bytes: Vec<u8>,
    /// The bytes of a stream's next value that have come.
    held: usize,
}

impl<'a> Binary<'a> {
    /// Little-endian elements with no header, in frames of `width` or as a stream.
    pub fn raw(source: impl Read + 'a, element: Element, width: Option<usize>) -> Self {
        Self {
            source: Box::new(source),
            element,
            big_endian: false,
            is_stream: width.is_none(),
            promised: None,
            values_read: 0,
            bytes: vec![0; width.unwrap_or(STREAM_VALUES) * element.size()],
            held: 0,
        }
    }

    pub fn with_header(self, big_endian: bool, values: u64) -> Self {
        Self {
            big_endian,
            promised: Some(values),
            ..self
        }
    }

    pub fn element(&self) -> Element {
        self.element
    }

    /// Replaces `values` with the next frame, or with what has come of a stream; false at the end.
    pub fn read(&mut self, values: &mut Vec<f32>) -> Result<bool> {
        let size = self.element.size();
        let (unit, needed) = match self.is_stream {
            true => ("value", size),
            false => ("frame", self.bytes.len()),
        };
        let done = self.values_read / (needed / size) as u64;
        let left = self.promised.map(|all| all - self.values_read);
        let room = left.map_or(usize::MAX, |left| {
            usize::try_from(left.max(1).saturating_mul(size as u64)).unwrap_or(usize::MAX)
        });
        let room = room.min(self.bytes.len());
        let mut filled = self.held;
        if self.is_stream {
            filled += read_some(&mut self.source, &mut self.bytes[filled..room])?;
        }
        if filled < needed {
            filled += read_fully(&mut self.source, &mut self.bytes[filled..needed])?;
        }
        if filled == 0 && left.unwrap_or(0) == 0 {
            return Ok(false);
        }
        if left == Some(0) {
            return Err(Error::input(format!(
                "more data follows {unit} {done}, where the array ends; save one array a file"
            )));
        }
        if filled < needed {
            return Err(Error::input(format!(
                "{unit} {} is truncated: it has {filled} of {needed} bytes",
                done + 1
            )));
        }
        self.held = filled % size;
        let whole = filled - self.held;
        values.clear();
        self.element
            .convert(&mut self.bytes[..whole], self.big_endian, values);
        self.bytes.copy_within(whole..filled, 0);
        self.values_read += values.len() as u64;
        Ok(true)
    }
}
