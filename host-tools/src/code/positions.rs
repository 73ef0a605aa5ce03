//! A profile as other tools give it: the data or the frozen positions, as a list or as a mask.

use pac_fec::Profile;
use toml::Value;

use crate::error::{Error, Result, Warn};

const MAX_N: usize = 1024;

/// `are_data` says whether the positions that are listed carry data, or are frozen.
pub fn from_list(list: &Value, n: Option<usize>, are_data: bool, warn: Warn) -> Result<Profile> {
    let n = n.filter(|&n| n <= MAX_N);
    let n = n.ok_or_else(|| Error::input("a list of positions needs `n`, from 8 to 1024"))?;
    let mut marks = vec![false; n];
    for position in
        numbers(list).ok_or_else(|| Error::input("expected a list such as [3, 5, 6, 7]"))?
    {
        let Some(mark) = marks.get_mut(position) else {
            return Err(Error::input(format!(
                "position {position} is not below n = {n}; positions count from 0"
            )));
        };
        if std::mem::replace(mark, true) {
            return Err(Error::input(format!("position {position} is listed twice")));
        }
    }
    from_marks(&marks, are_data, warn)
}

pub fn from_mask(mask: &Value, are_data: bool, warn: Warn) -> Result<Profile> {
    let marks: Vec<_> = bit_string(mask)?.bytes().map(|bit| bit == b'1').collect();
    from_marks(&marks, are_data, warn)
}

/// Bits in quotes, with any spaces, commas or underscores between them, or as a list.
pub fn bit_string(value: &Value) -> Result<String> {
    let bits = match value {
        Value::String(text) => {
            Some(text.replace(|c: char| c.is_whitespace() || ",_".contains(c), ""))
        }
        _ => numbers(value).map(|all| all.iter().map(|&bit| ['0', '1', '?'][bit.min(2)]).collect()),
    };
    bits.filter(|bits| bits.bytes().all(|bit| b"01".contains(&bit)))
        .ok_or_else(|| Error::input("expected a 0 or a 1 for each place, in quotes or as a list"))
}

fn numbers(list: &Value) -> Option<Vec<usize>> {
    let number = |entry: &Value| entry.as_integer()?.try_into().ok();
    list.as_array()?.iter().map(number).collect()
}

fn from_marks(marks: &[bool], are_data: bool, warn: Warn) -> Result<Profile> {
    let (bytes, rest) = marks.as_chunks::<8>();
    if !rest.is_empty() {
        return Err(Error::input(format!(
            "N = {} is not a power of two from 8 to 1024",
            marks.len()
        )));
    }
    let pack = |eight: &[bool; 8]| {
        eight
            .iter()
            .fold(0, |byte, &mark| byte << 1 | u8::from(mark == are_data))
    };
    let profile = Profile::from_bytes(&bytes.iter().map(pack).collect::<Vec<_>>())?;
    if profile.is_data(0) && profile.k() < profile.n() {
        warn(
            "position 0 carries data, though it is the least reliable: do the positions count \
             from 1 or run backwards, or are data and frozen swapped?"
                .to_owned(),
        );
    }
    Ok(profile)
}
