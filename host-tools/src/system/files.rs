//! Opens input files, and reads whole ones up to a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Error, Result};
use crate::system::unicode;

/// Whether `path` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Opens a file; `-` is standard input.
pub fn open(path: &Path) -> Result<Box<dyn Read + Send>> {
    if is_dash(path) {
        return Ok(Box::new(io::stdin()));
    }
    let file = File::open(path).map_err(|cause| Error::unreadable(path, cause))?;
    Ok(Box::new(file))
}

/// What messages call the input that [`open`] opens.
pub fn input_name(path: &Path) -> String {
    match is_dash(path) {
        true => "standard input".to_owned(),
        false => path.display().to_string(),
    }
}

/// Reads a text file of at most `max_bytes`, in any encoding that [`unicode`] knows.
pub fn read_text(path: &Path, max_bytes: u64) -> Result<String> {
    let source = open(path)?;
    let read = || {
        let mut bytes = Vec::new();
        source.take(max_bytes + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > max_bytes {
            let cause = format!("it is larger than the limit of {max_bytes} bytes");
            return Err(io::Error::other(cause));
        }
        unicode::to_string(&bytes)
    };
    read().map_err(|cause| Error::unreadable(path, cause))
}

/// Refuses a stored format that this release does not know.
pub fn check_version(what: &str, found: u64, supported: u64) -> Result<()> {
    if found == 0 {
        Err(Error::input(format!(
            "{what} has format version 0, but versions start at 1"
        )))
    } else if found > supported {
        Err(Error::input(format!(
            "{what} has format version {found}, but this pacfec reads up to version {supported}; \
             upgrade pacfec"
        )))
    } else {
        Ok(())
    }
}
