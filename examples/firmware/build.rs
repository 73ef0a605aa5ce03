//! Chooses the linker scripts for the target.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=memory");
    println!("cargo::rustc-check-cfg=cfg(m33, m0, own_table)");
    println!("cargo::rerun-if-env-changed=PACFEC_TABLE");
    if env::var_os("PACFEC_TABLE").is_some() {
        println!("cargo::rustc-cfg=own_table");
    }
    let variable = |name| env::var(name).expect("cargo sets it");
    if variable("CARGO_CFG_TARGET_OS") != "none" {
        return;
    }
    let is_m33 = variable("TARGET").starts_with("thumbv8m");
    if is_m33 {
        println!("cargo::rustc-cfg=m33");
    }
    if variable("TARGET").starts_with("thumbv6m") {
        println!("cargo::rustc-cfg=m0");
    }
    let (board, scripts): (_, &[_]) = match variable("CARGO_CFG_TARGET_ARCH").as_str() {
        "arm" if is_m33 => ("cortex-m33", &["link.x"]),
        "arm" => ("cortex-m", &["link.x"]),
        "riscv32" => ("riscv", &["memory.x", "link.x"]),
        "aarch64" => ("aarch64", &["link.x"]),
        other => panic!("no board for {other}"),
    };
    // These keep long codes on the stack. QEMU's boards have the memory.
    let ram: Option<u32> = match board {
        "cortex-m33" => Some(0x3800_0000),
        "cortex-m" => Some(0x2000_0000),
        "riscv" => Some(0x8004_0000),
        _ => None,
    };
    for program in ["bound", "link_cost", "path", "peers"] {
        if let Some(top) = ram.map(|start| start + 0x4_0000) {
            println!("cargo::rustc-link-arg-bin={program}=--defsym=_stack_start={top}");
        }
    }
    let package = variable("CARGO_MANIFEST_DIR");
    println!("cargo::rustc-link-search={package}/memory/{board}");
    for script in scripts.iter().chain(&["defmt.x"]) {
        println!("cargo::rustc-link-arg-bins=-T{script}");
    }
}
