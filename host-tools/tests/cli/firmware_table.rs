//! From a design to a decoded frame: emitted tables compile without `std`, and work.

use std::path::Path;
use std::process::Command;

use crate::support::{Folder, Run, fixture, test_file, workspace};

const LIBRARY: &str = r#"
#![no_std]
#![deny(warnings)]
pub mod designed;
pub mod version_1 {
    include!("version_1.rs");
}

use pac_fec::{Budget, Code, Error, FanoDecoder};

pub fn receive(code: &Code, llrs: &[i8], payload: &mut [u8]) -> Result<(), Error> {
    FanoDecoder::<64>::new().decode(code, llrs, Budget::DEFAULT, payload).map(drop)
}
"#;

/// Takes a codeword from each argument, flips one of its bits, and prints the payload.
const PROGRAM: &str = r#"
fn main() {
    let codes = [firmware::designed::CODE, firmware::version_1::CODE];
    for (code, codeword) in codes.iter().zip(std::env::args().skip(1)) {
        let mut llrs: Vec<i8> = codeword.bytes().map(|bit| if bit == b'0' { 16 } else { -16 }).collect();
        llrs[5] = -llrs[5];
        let mut payload = vec![0; code.payload_bytes()];
        firmware::receive(code, &llrs, &mut payload).unwrap();
        println!("{payload:02X?}");
    }
}
"#;

#[test]
fn a_designed_code_decodes_in_a_no_std_crate() {
    // In the published package the library is not next door, but in the registry.
    let source = format!("path = {:?}", workspace());
    let folder = Folder::new();
    folder.write(
        "Cargo.toml",
        format!("[package]\nname = \"firmware\"\nedition = \"2024\"\n[dependencies]\npac-fec = {{ {source} }}\n[workspace]\n"),
    );
    if let Ok(lock) = std::fs::read(test_file("../../Cargo.lock")) {
        folder.write("Cargo.lock", lock);
    }
    folder.write("src/lib.rs", LIBRARY);
    folder.write("src/main.rs", PROGRAM);
    folder.write("src/version_1.rs", fixture("table-v1.rs"));
    folder.write("version-1.toml", fixture("code-v1.toml"));

    folder
        .run("design -n 32 -k 16 --iterations 2 --out designed.toml --emit src/designed.rs")
        .ok();
    folder
        .run("emit designed.toml --check src/designed.rs")
        .quiet();
    let encode = |code, message| folder.feed(&format!("encode {code}"), message).quiet();
    let codewords = [
        encode("designed.toml", "0xBEEF"),
        encode("version-1.toml", "0xC0FFEE"),
    ];

    let tool = |program: &str, arguments: &[&str]| {
        let mut command = Command::new(program);
        command.env(
            "CARGO_TARGET_DIR",
            Path::new(env!("CARGO_TARGET_TMPDIR")).join("firmware"),
        );
        Run::new(
            program,
            command
                .args(arguments)
                .current_dir(folder.path())
                .output()
                .unwrap(),
        )
        .ok()
    };
    tool(
        "rustfmt",
        &["--check", "src/designed.rs", "src/version_1.rs"],
    );
    let payloads = tool(
        env!("CARGO"),
        &[
            "run",
            "--offline",
            "--",
            codewords[0].trim(),
            codewords[1].trim(),
        ],
    );
    assert_eq!(payloads, "[BE, EF]\n[C0, FF, EE]\n");
}
