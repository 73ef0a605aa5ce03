//! Every parser of the tool and the library. The first byte picks one, and each checks its own
//! promises.
#![no_main]

use pac_fec::{Definition, Profile, Taps};
use pac_fec_tools::fuzzing::PARSERS;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A letter, so that seeds can be text files: `@` is the library's, `A` the tool's first.
    if let [selector, rest @ ..] = bytes {
        match usize::from(selector % 16).checked_sub(1) {
            None => library(rest),
            Some(index) => _ = PARSERS.get(index).map(|(_, parse)| parse(rest)),
        }
    }
});

fn library(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(profile) = Profile::from_hex(&text) {
        assert!(profile.to_string().eq_ignore_ascii_case(&text));
    }
    match Taps::parse(&text) {
        Ok(taps) => assert_eq!(taps.to_string(), text),
        Err(error) => assert!(error.to_string().contains("taps")),
    }
    // As a stored systematic table: one that is accepted must be safe to encode with.
    let definition = Definition::new(&[0x17], "1011", &[0; 8]).with_systematic(bytes);
    if let Ok(code) = definition.build() {
        code.encode(&[0xF0], &mut [0]).unwrap();
    }
}
