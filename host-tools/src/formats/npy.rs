//! NumPy's `.npy` files, versions 1 to 3.

use std::io::{Cursor, Read};

use super::binary::{Binary, Element};
use super::{read_fully, unreadable};
use crate::error::{Error, Result};
use crate::system::inert::excerpt;

pub const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: usize = 1 << 16;
/// In Fortran order each frame is spread over the whole file, which cannot then be streamed.
const MAX_FORTRAN_BYTES: u64 = 64 << 20;

/// Reads the header, and gives a reader of the array's rows, or with no `frame` of all its values.
pub fn open<'a>(mut source: impl Read + 'a, frame: Option<usize>) -> Result<Binary<'a>> {
    let header = read_header(&mut source)?;
    let (element, big_endian) = parse_type(field(&header, "descr")?)?;
    let shape = parse_shape(field(&header, "shape")?)?;
    let width = match (frame, &shape[..]) {
        (Some(width), _) => width as u64,
        (None, [(3..), 2]) => {
            return Err(Error::input(
                "the array has two columns; save only the samples, or a complex array",
            ));
        }
        (None, _) => shape.last().map_or(1, |&last| last.max(1)),
    };
    let frames = count_frames(&shape, width)?;
    let long_axes = shape.iter().filter(|&&length| length > 1).count();
    let rows = if field(&header, "fortran_order")?.starts_with("True") && long_axes > 1 {
        let size = (frames * width).saturating_mul(element.size() as u64);
        if long_axes > 2 || size > MAX_FORTRAN_BYTES {
            return Err(Error::input(format!(
                "an array in Fortran order is limited to two axes and {MAX_FORTRAN_BYTES} bytes; \
                 save numpy.ascontiguousarray(llrs)"
            )));
        }
        let rows = transpose(&mut source, frames as usize, size as usize, element.size())?;
        Binary::raw(Cursor::new(rows).chain(source), element, frame)
    } else {
        Binary::raw(source, element, frame)
    };
    Ok(rows.with_header(big_endian, frames * width))
}

fn read_header(source: &mut impl Read) -> Result<String> {
    let mut fill = |buffer: &mut [u8]| match read_fully(source, buffer)? == buffer.len() {
        true => Ok(()),
        false => Err(Error::input("the .npy header is truncated")),
    };
    let mut start = [0; 8];
    fill(&mut start)?;
    if !start.starts_with(MAGIC) {
        return Err(Error::input(
            "this is not a .npy file: it does not start with NumPy's mark",
        ));
    }
    let mut length = [0; 4];
    match start[6] {
        1 => fill(&mut length[..2])?,
        2 | 3 => fill(&mut length)?,
        other => {
            return Err(Error::input(format!(
                ".npy version {other} is not one of 1 to 3"
            )));
        }
    }
    let length = u32::from_le_bytes(length) as usize;
    if length > MAX_HEADER_BYTES {
        return Err(Error::input(format!(
            "the .npy header is longer than the limit of {MAX_HEADER_BYTES} bytes"
        )));
    }
    let mut header = vec![0; length];
    fill(&mut header)?;
    Ok(String::from_utf8_lossy(&header).replace('"', "'"))
}

/// The header is a Python dictionary; this is its text from the value of `key` on.
fn field<'h>(header: &'h str, key: &str) -> Result<&'h str> {
    let after_key = header.split_once(&format!("'{key}'"));
    let value = after_key.and_then(|(_, rest)| rest.trim_start().strip_prefix(':'));
    let missing = || Error::input(format!("the .npy header has no `{key}`"));
    value.map(str::trim_start).ok_or_else(missing)
}

/// The element, and whether it is big-endian.
fn parse_type(value: &str) -> Result<(Element, bool)> {
    let name = value
        .strip_prefix('\'')
        .and_then(|rest| rest.split('\'').next())
        .unwrap_or(value);
    let element = match name.trim_start_matches(['<', '>', '|', '=']) {
        "f2" => Element::F16,
        "f4" => Element::F32,
        "f8" => Element::F64,
        "i1" => Element::I8,
        "i2" => Element::I16,
        "i4" => Element::I32,
        "i8" => Element::I64,
        "u1" => Element::U8,
        "u2" => Element::U16,
        "u4" => Element::U32,
        "u8" => Element::U64,
        "b1" => Element::Bool,
        "c8" => Element::Complex32,
        "c16" => Element::Complex64,
        _ => {
            return Err(Error::input(format!(
                "the array's type {} is not supported; save real LLRs with .astype('float32')",
                excerpt(name)
            )));
        }
    };
    Ok((element, name.starts_with('>')))
}

fn parse_shape(value: &str) -> Result<Vec<u64>> {
    let parse = || -> Option<Vec<u64>> {
        let (lengths, _) = value.strip_prefix('(')?.split_once(')')?;
        let lengths = lengths
            .split(',')
            .map(str::trim)
            .filter(|length| !length.is_empty());
        // Python 2 wrote `128L`.
        lengths
            .map(|length| length.trim_end_matches('L').parse().ok())
            .collect()
    };
    parse().ok_or_else(|| Error::input(format!("the .npy shape {} is damaged", excerpt(value))))
}

fn count_frames(shape: &[u64], width: u64) -> Result<u64> {
    let values = shape
        .iter()
        .try_fold(1, |product: u64, &length| product.checked_mul(length));
    let values = values.ok_or_else(|| Error::input("the .npy shape is too large to be real"))?;
    let advice = match *shape {
        [] | [_] | [_, 1] if values.is_multiple_of(width) => return Ok(values / width),
        [.., last] if last == width => return Ok(values / width),
        [first, _] if first == width => "; if its columns are frames, save its transpose",
        [.., last] if last == width.div_ceil(8) => "; if it holds packed bits, pass --format bytes",
        _ => "",
    };
    let shape = excerpt(&format!("{shape:?}"));
    Err(Error::input(format!(
        "the array has shape {shape}, but the code needs rows of {width} values{advice}"
    )))
}

fn transpose(source: &mut impl Read, frames: usize, needed: usize, size: usize) -> Result<Vec<u8>> {
    let mut columns = Vec::new();
    let found = source
        .take(needed as u64)
        .read_to_end(&mut columns)
        .map_err(unreadable)?;
    if found < needed {
        return Err(Error::input(format!(
            "the array is truncated: it has {found} of {needed} bytes"
        )));
    }
    let mut rows = Vec::with_capacity(needed);
    for frame in 0..frames {
        rows.extend(
            columns
                .chunks_exact(size)
                .skip(frame)
                .step_by(frames)
                .flatten(),
        );
    }
    Ok(rows)
}
