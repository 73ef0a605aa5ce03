//! A CRC as options, code files and results spell it: a name, or `WIDTH:POLYNOMIAL[:INITIAL]`.

use pac_fec::Crc;

use crate::error::{Error, Result};
use crate::system::inert::excerpt;

const NAMED: [(&str, Crc); 4] = [
    ("crc6", Crc::CRC6),
    ("crc11", Crc::CRC11),
    ("crc16", Crc::CRC16),
    ("crc24c", Crc::CRC24C),
];

pub fn parse(text: &str) -> Result<Crc> {
    let name = text.trim().to_ascii_lowercase().replace("crc-", "crc");
    if let Some(&(_, crc)) = NAMED.iter().find(|(known, _)| *known == name) {
        return Ok(crc);
    }
    let unknown = || {
        Error::input(format!(
            "{} is not a CRC; use crc6, crc11, crc16, crc24c, or WIDTH:POLYNOMIAL[:INITIAL] \
             with a width of 1 to 32 and the rest in hex, such as 8:0x07",
            excerpt(text)
        ))
    };
    let hex = |digits: &str| {
        u64::from_str_radix(digits.trim_start_matches("0x"), 16).map_err(|_| unknown())
    };
    let (width, rest) = name.split_once(':').ok_or_else(unknown)?;
    let width: u32 = width
        .parse()
        .ok()
        .filter(|width| (1..=32).contains(width))
        .ok_or_else(unknown)?;
    let top_bit = 1u64 << width;
    let (polynomial, initial) = match rest.split_once(':') {
        Some((polynomial, initial)) => (hex(polynomial)?, hex(initial)?),
        None => (hex(rest)?, top_bit - 1),
    };
    // Tables list a polynomial with its top term or without.
    let polynomial = polynomial & !top_bit;
    if polynomial.max(initial) >= top_bit {
        return Err(Error::input(format!(
            "a value in the CRC {} is wider than {width} bits",
            excerpt(text)
        )));
    }
    Ok(Crc::new(width, polynomial as u32, initial as u32)?)
}

/// The spelling that [`parse`] reads back.
pub fn format(crc: Crc) -> String {
    match NAMED.iter().find(|(_, known)| *known == crc) {
        Some((name, _)) => (*name).to_owned(),
        None => format!(
            "{}:{:#x}:{:#x}",
            crc.width(),
            crc.polynomial(),
            crc.initial()
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_crc_agree() {
        let crc = Crc::new(8, 0x07, 0xff).unwrap();
        for text in ["8:7", "8:0x07", "8:0X107:FF", &format(crc)] {
            assert_eq!(parse(text).unwrap(), crc, "{text}");
        }
        assert_eq!(parse("CRC-24C").unwrap(), Crc::CRC24C);
    }

    #[test]
    fn a_value_wider_than_the_crc_is_refused() {
        for text in ["8:0x207", "8:7:0x100", "32:0x204c11db7"] {
            assert!(
                parse(text).unwrap_err().to_string().contains("wider"),
                "{text}"
            );
        }
    }
}
