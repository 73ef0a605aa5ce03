//! Chooses the linker scripts for the target.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=memory");
    println!("cargo::rustc-check-cfg=cfg(m33)");
    let variable = |name| env::var(name).expect("cargo sets it");
    if variable("CARGO_CFG_TARGET_OS") != "none" {
        return;
    }
    let is_m33 = variable("TARGET").starts_with("thumbv8m");
    if is_m33 {
        println!("cargo::rustc-cfg=m33");
    }
    let (board, scripts): (_, &[_]) = match variable("CARGO_CFG_TARGET_ARCH").as_str() {
        "arm" if is_m33 => ("cortex-m33", &["link.x"]),
        "arm" => ("cortex-m", &["link.x"]),
        "riscv32" => ("riscv", &["memory.x", "link.x"]),
        "aarch64" => ("aarch64", &["link.x"]),
        other => panic!("no board for {other}"),
    };
    // These two keep long codes on the stack. QEMU's boards have the memory.
    let ram = if is_m33 { 0x3800_0000 } else { 0x2000_0000 };
    for program in ["deadline", "peers"]
        .iter()
        .filter(|_| board.starts_with("cortex-m"))
    {
        println!(
            "cargo::rustc-link-arg-bin={program}=--defsym=_stack_start={}",
            ram + 0x4_0000
        );
    }
    let package = variable("CARGO_MANIFEST_DIR");
    println!("cargo::rustc-link-search={package}/memory/{board}");
    for script in scripts.iter().chain(&["defmt.x"]) {
        println!("cargo::rustc-link-arg-bins=-T{script}");
    }
}
