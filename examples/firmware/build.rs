//! Chooses the linker scripts for the target.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=memory");
    let variable = |name| env::var(name).expect("cargo sets it");
    if variable("CARGO_CFG_TARGET_OS") != "none" {
        return;
    }
    let (board, scripts): (_, &[_]) = match variable("CARGO_CFG_TARGET_ARCH").as_str() {
        "arm" => ("cortex-m", &["link.x"]),
        "riscv32" => ("riscv", &["memory.x", "link.x"]),
        "aarch64" => ("aarch64", &["link.x"]),
        other => panic!("no board for {other}"),
    };
    let package = variable("CARGO_MANIFEST_DIR");
    println!("cargo::rustc-link-search={package}/memory/{board}");
    for script in scripts.iter().chain(&["defmt.x"]) {
        println!("cargo::rustc-link-arg-bins=-T{script}");
    }
}
