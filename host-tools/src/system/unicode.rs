//! Turns text as editors save it into UTF-8.

use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, and gives UTF-8 with none.
///
/// Bytes of a legacy code page pass through: they do no harm in a comment or a title.
pub fn to_utf8(mut source: impl Read) -> io::Result<impl Read> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    let unmarked = match start[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
            let advice = "the text is UTF-32; save it as UTF-8";
            return Err(io::Error::new(io::ErrorKind::InvalidData, advice));
        }
        [1..=0x7f, 0, 1..=0x7f, 0] => Some(UTF_16LE),
        [0, 1..=0x7f, 0, 1..=0x7f] => Some(UTF_16BE),
        _ => None,
    };
    Ok(DecodeReaderBytesBuilder::new()
        .encoding(unmarked)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(Cursor::new(start).chain(source)))
}

/// A whole text, with `\n` line ends. Bytes that are not UTF-8 become U+FFFD.
pub fn to_string(bytes: &[u8]) -> io::Result<String> {
    let mut utf8 = Vec::new();
    to_utf8(bytes)?.read_to_end(&mut utf8)?;
    let text = String::from_utf8_lossy(&utf8);
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
