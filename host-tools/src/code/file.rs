//! Code files: one code, whole, in TOML.

use std::fmt::Write;
use std::path::Path;

use pac_fec::{Length, Profile};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Value};

use super::spec::{CodeSpec, Origin};
use super::{crc_name, positions, spelling};
use crate::error::{Error, Result, Warn};
use crate::system::{files, inert};

const NEWEST_VERSION: u64 = 2;
/// A code of 1024 bits takes 5 kB, or 10 kB in UTF-16.
const MAX_BYTES: u64 = 256 << 10;

/// Read first, since a newer version may have any other fields.
#[derive(Deserialize)]
struct Version {
    format_version: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format_version")]
    _version: u64,
    name: Option<Spanned<String>>,
    n: Option<Spanned<usize>>,
    k: Option<Spanned<usize>>,
    profile: Option<Spanned<Value>>,
    data: Option<Spanned<Value>>,
    frozen: Option<Spanned<Value>>,
    data_mask: Option<Spanned<Value>>,
    frozen_mask: Option<Spanned<Value>>,
    taps: Spanned<Value>,
    crc: Option<Spanned<String>>,
    length: Option<Spanned<SentLength>>,
    #[serde(default)]
    systematic: bool,
    #[serde(default)]
    interleave: bool,
    threshold_step: Option<Spanned<u8>>,
    bias: Option<Spanned<Vec<u8>>>,
    #[serde(default)]
    origin: Origin,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum SentLength {
    Shortened(usize),
    Punctured(usize),
    Repeated(usize),
}

pub fn read(path: &Path, warn: Warn) -> Result<CodeSpec> {
    let text = files::read_text(path, MAX_BYTES)?;
    let warn = |message| warn(format!("{}: {message}", path.display()));
    let spec = parse(&text, &warn).map_err(|error| error.context(path.display()))?;
    Ok(match path.file_stem() {
        Some(stem) if spec.name().is_empty() => spec.with_name(stem.to_string_lossy().into()),
        _ => spec,
    })
}

pub fn parse(text: &str, warn: Warn) -> Result<CodeSpec> {
    // Text copied from a web page has no-break spaces, which TOML takes for letters.
    let text = &text.replace('\u{a0}', " ");
    let version: Version = deserialize(text)?;
    files::check_version("the code file", version.format_version, NEWEST_VERSION)?;
    let file: File = deserialize(text)?;

    let profile = read_profile(text, &file, warn)?;
    let taps = field(text, &file.taps, |taps| match taps {
        Value::String(taps) => spelling::parse_taps(taps),
        Value::Array(_) => spelling::parse_taps(&positions::bit_string(taps)?),
        _ => spelling::parse_taps(&text[file.taps.span()]),
    })?;
    for (key, stated, real) in [("n", &file.n, profile.n()), ("k", &file.k, profile.k())] {
        if let Some(stated) = stated.as_ref().filter(|stated| *stated.get_ref() != real) {
            let fault = format!("{key} is {}, but the profile's is {real}", stated.get_ref());
            return Err(at(text, stated.span().start, Error::input(fault)));
        }
    }
    let name = file.name.map(Spanned::into_inner).unwrap_or_default();
    let prose = [
        Some(&name),
        file.origin.command.as_ref(),
        file.origin.note.as_ref(),
    ];
    if let Some(garbled) = prose
        .into_iter()
        .flatten()
        .find(|prose| prose.contains('\u{fffd}'))
    {
        let fault = format!(
            "{} is not UTF-8; save the file as UTF-8",
            inert::excerpt(garbled)
        );
        return Err(Error::input(fault));
    }

    let mut spec = match &file.length {
        None => CodeSpec::new(name, profile, taps, Length::Full)?,
        Some(length) => field(text, length, |length| {
            let length = match *length {
                SentLength::Shortened(sent) => Length::Shortened(sent),
                SentLength::Punctured(sent) => Length::Punctured(sent),
                SentLength::Repeated(sent) => Length::Repeated(sent),
            };
            CodeSpec::new(name, profile, taps, length)
        })?,
    };
    if let Some(bias) = &file.bias {
        spec = field(text, bias, |bias| spec.with_bias(bias.clone()))?;
    }
    if let Some(step) = &file.threshold_step {
        spec = field(text, step, |&step| spec.with_threshold_step(step))?;
    }
    if let Some(crc) = &file.crc {
        spec = field(text, crc, |crc| spec.with_crc(crc_name::parse(crc)?))?;
    }
    if file.systematic {
        spec = spec.with_systematic()?;
    }
    if file.interleave {
        spec = spec.with_interleaving();
    }
    Ok(spec.with_origin(file.origin))
}

fn read_profile(text: &str, file: &File, warn: Warn) -> Result<Profile> {
    let n = file.n.as_ref().map(|n| *n.get_ref());
    let hex = |value: &Value| match value {
        Value::String(hex) => spelling::parse_profile(hex, warn),
        Value::Array(_) => Err(Error::input(
            "`profile` is hex; for a list use `data`, `frozen`, `data_mask` or `frozen_mask`",
        )),
        _ => Err(Error::input(
            "put the profile's hex in quotes, which keeps its leading zeros",
        )),
    };
    match (
        &file.profile,
        &file.data,
        &file.frozen,
        &file.data_mask,
        &file.frozen_mask,
    ) {
        (Some(value), None, None, None, None) => field(text, value, hex),
        (None, Some(list), None, None, None) | (None, None, Some(list), None, None) => {
            field(text, list, |list| {
                positions::from_list(list, n, file.data.is_some(), warn)
            })
        }
        (None, None, None, Some(mask), None) | (None, None, None, None, Some(mask)) => {
            field(text, mask, |mask| {
                positions::from_mask(mask, file.data_mask.is_some(), warn)
            })
        }
        _ => Err(Error::input(
            "give just one of `profile`, `data`, `frozen`, `data_mask` and `frozen_mask`",
        )),
    }
}

fn deserialize<T: DeserializeOwned>(text: &str) -> Result<T> {
    toml::from_str(text).map_err(|cause| {
        let error = Error::input(inert::line(cause.message()));
        let Some(span) = cause
            .span()
            .filter(|_| !cause.message().starts_with("missing field"))
        else {
            return error;
        };
        let (before, rest) = text.split_at_checked(span.start).unwrap_or_default();
        let line = before.rsplit('\n').take(1).chain(rest.lines().take(1));
        match line.collect::<String>().contains('\u{fffd}') {
            true => at(
                text,
                span.start,
                Error::input("this is not UTF-8; save the file as UTF-8"),
            ),
            false => at(text, span.start, error),
        }
    })
}

/// Reads one field, and blames its line for a fault.
fn field<T, U>(text: &str, value: &Spanned<T>, read: impl FnOnce(&T) -> Result<U>) -> Result<U> {
    read(value.get_ref()).map_err(|error| at(text, value.span().start, error))
}

fn at(text: &str, offset: usize, error: Error) -> Error {
    let line = 1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count();
    error.context(format_args!("line {line}"))
}

/// The way a length is made and its sent bits, such as `("shortened", 96)`; none if it is N.
pub fn length_kind(length: Length) -> Option<(&'static str, usize)> {
    match length {
        Length::Shortened(sent) => Some(("shortened", sent)),
        Length::Punctured(sent) => Some(("punctured", sent)),
        Length::Repeated(sent) => Some(("repeated", sent)),
        _ => None,
    }
}

/// The way a length is made, as results and C tables name it: `"full"` if it is N.
pub fn length_name(length: Length) -> &'static str {
    length_kind(length).map_or("full", |(kind, _)| kind)
}

/// Written by hand, because a TOML writer puts each of the N bias entries on its own line.
pub fn to_toml(spec: &CodeSpec) -> String {
    let quoted = |text: &str| {
        format!(
            "\"{}\"",
            inert::line(text).replace('\\', "\\\\").replace('"', "\\\"")
        )
    };
    let profile = spec.profile();
    let mut text = format!(
        "format_version = {}\nname = {}\nn = {}\nk = {}\nprofile = \"{profile}\"\ntaps = \"{}\"\n",
        spec.format_version(),
        quoted(spec.name()),
        profile.n(),
        profile.k(),
        spec.taps()
    );
    if let Some(crc) = spec.crc() {
        let _ = writeln!(text, "crc = \"{}\"", crc_name::format(crc));
    }
    if let Some((kind, sent)) = length_kind(spec.length()) {
        let _ = writeln!(text, "length = {{ {kind} = {sent} }}");
    }
    if let Some(step) = spec.threshold_step() {
        let _ = writeln!(text, "threshold_step = {step}");
    }
    if spec.is_interleaved() {
        text += "interleave = true\n";
    }
    let _ = writeln!(
        text,
        "systematic = {}\nbias = [",
        spec.systematic_table().is_some()
    );
    for row in spec.bias().chunks(16) {
        let entries: Vec<_> = row.iter().map(|entry| format!("{entry},")).collect();
        let _ = writeln!(text, "    {}", entries.join(" "));
    }
    text += "]\n";
    let origin = spec.origin();
    if *origin != Origin::default() {
        text += "\n[origin]\n";
    }
    for (key, value) in [("command", &origin.command), ("note", &origin.note)] {
        if let Some(value) = value {
            let _ = writeln!(text, "{key} = {}", quoted(value));
        }
    }
    text
}
