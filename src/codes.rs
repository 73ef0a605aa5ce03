//! The built-in codes. A name stands for one code for ever, since two radios must agree on it.
//!
//! For a new link take a `LINK_` code, whose name gives its sent bits and its payload bits.

use crate::code::Definition;

macro_rules! built_in {
    ($($(#[$doc:meta])* $name:literal, $module:ident, $constant:ident;)*) => {
        $(
            // An emitted file also defines `CODE`.
            #[allow(dead_code)]
            mod $module;
            $(#[$doc])*
            pub const $constant: crate::Code<'static> = crate::const_code!($module::DEFINITION);
        )*
        const ALL: &[(&str, Definition)] = &[$(($name, $module::DEFINITION)),*];
    };
}

built_in! {
    /// Arıkan's (128, 64) code: the Reed-Muller profile, minimum distance 16.
    "rm-128-64", rm_128_64, RM_128_64;
    /// Moradi and Mitchell's (256, 128) code, minimum distance 20.
    "drpo-256-128", drpo_256_128, DRPO_256_128;
    /// Moradi and Mitchell's (64, 32) code, minimum distance 10.
    "drpo-64-32", drpo_64_32, DRPO_64_32;
    /// Moradi and Mitchell's (128, 105) code, minimum distance 6.
    "drpo-128-105", drpo_128_105, DRPO_128_105;
    /// Moradi and Mitchell's (64, 51) code, minimum distance 4.
    "drpo-64-51", drpo_64_51, DRPO_64_51;
    /// A (32, 8) code from `pacfec design`, minimum distance 12.
    "opt-32-8", opt_32_8, OPT_32_8;
    /// A (32, 16) code from `pacfec design`, minimum distance 8.
    "opt-32-16", opt_32_16, OPT_32_16;
    /// A (32, 24) code from `pacfec design`, minimum distance 4.
    "opt-32-24", opt_32_24, OPT_32_24;
    /// A (64, 16) code from `pacfec design`, minimum distance 20.
    "opt-64-16", opt_64_16, OPT_64_16;
    /// A (64, 32) code from `pacfec design`, minimum distance 10.
    "opt-64-32", opt_64_32, OPT_64_32;
    /// A (64, 48) code from `pacfec design`, minimum distance 6.
    "opt-64-48", opt_64_48, OPT_64_48;
    /// A (64, 51) code from `pacfec design`, minimum distance 4.
    "opt-64-51", opt_64_51, OPT_64_51;
    /// A (64, 56) code from `pacfec design`, minimum distance 4.
    "opt-64-56", opt_64_56, OPT_64_56;
    /// A (96, 48) code from `pacfec design`, shortened from N = 128, minimum distance 12.
    "opt-96-48", opt_96_48, OPT_96_48;
    /// A (128, 32) code from `pacfec design`, minimum distance 28.
    "opt-128-32", opt_128_32, OPT_128_32;
    /// A (128, 64) code from `pacfec design`, minimum distance 16.
    "opt-128-64", opt_128_64, OPT_128_64;
    /// A (128, 96) code from `pacfec design`, minimum distance 8.
    "opt-128-96", opt_128_96, OPT_128_96;
    /// A (128, 105) code from `pacfec design`, minimum distance 6.
    "opt-128-105", opt_128_105, OPT_128_105;
    /// A (128, 112) code from `pacfec design`, minimum distance 4.
    "opt-128-112", opt_128_112, OPT_128_112;
    /// A (256, 64) code from `pacfec design`, minimum distance 32.
    "opt-256-64", opt_256_64, OPT_256_64;
    /// A (256, 128) code from `pacfec design`, minimum distance 20.
    "opt-256-128", opt_256_128, OPT_256_128;
    /// A (256, 192) code from `pacfec design`, minimum distance 8.
    "opt-256-192", opt_256_192, OPT_256_192;
    /// A (256, 224) code from `pacfec design`, minimum distance 6.
    "opt-256-224", opt_256_224, OPT_256_224;
    /// 4 bytes in 64 bits, interleaved, for a budget of 16 N visits.
    "link-64-32", link_64_32, LINK_64_32;
    /// 4 bytes in 128 bits, interleaved, for a budget of 16 N visits.
    "link-128-32", link_128_32, LINK_128_32;
    /// 8 bytes in 128 bits, interleaved, for a budget of 16 N visits.
    "link-128-64", link_128_64, LINK_128_64;
    /// 12 bytes in 128 bits, interleaved, for a budget of 16 N visits.
    "link-128-96", link_128_96, LINK_128_96;
    /// 16 bytes in 256 bits, interleaved, for a budget of 16 N visits.
    "link-256-128", link_256_128, LINK_256_128;
    /// 32 bytes in 344 bits, shortened from N = 512, interleaved, for a budget of 16 N visits.
    "link-344-256", link_344_256, LINK_344_256;
    /// 32 bytes in 512 bits, interleaved, for a budget of 16 N visits.
    "link-512-256", link_512_256, LINK_512_256;
    /// 32 bytes and a CRC-16 in 512 bits, interleaved, for a budget of 16 N visits.
    "link-512-256-crc16", link_512_256_crc16, LINK_512_256_CRC16;
    /// 32 bytes in 1024 bits, interleaved, for a budget of 16 N visits.
    "link-1024-256", link_1024_256, LINK_1024_256;
    /// 64 bytes in 1024 bits, interleaved, for a budget of 16 N visits.
    "link-1024-512", link_1024_512, LINK_1024_512;
}

/// Every built-in code by its name. To add a CRC to one, build on its definition:
///
/// ```
/// use pac_fec::{Code, Crc, codes, const_code};
/// const CODE: Code = const_code!(codes::find("rm-128-64").unwrap().with_crc(Crc::CRC16));
/// assert_eq!(CODE.payload_bytes(), 6);
/// ```
pub fn all() -> impl Iterator<Item = (&'static str, Definition<'static, 'static>)> {
    ALL.iter().copied()
}

/// The definition of the built-in code called `name`.
pub const fn find(name: &str) -> Option<Definition<'static, 'static>> {
    let mut rest = ALL;
    while let [(candidate, definition), others @ ..] = rest {
        if candidate.as_bytes().eq_ignore_ascii_case(name.as_bytes()) {
            return Some(*definition);
        }
        rest = others;
    }
    None
}
