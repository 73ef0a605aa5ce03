//! Decides which kind of core this build is for. `src/target.rs` says what follows from that.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(small_core, arm_dsp, x86_dispatch)");
    let setting = |name| env::var(name).unwrap_or_default();
    let has = |feature| {
        setting("CARGO_CFG_TARGET_FEATURE")
            .split(',')
            .any(|f| f == feature)
    };
    let is_on = |feature| env::var_os(format!("CARGO_FEATURE_{feature}")).is_some();
    let (arch, target) = (setting("CARGO_CFG_TARGET_ARCH"), setting("TARGET"));

    let neon = has("neon") && arch == "aarch64" && setting("CARGO_CFG_TARGET_ENDIAN") == "little";
    if is_on("SMALL_CORE") || !(has("sse2") || has("simd128") || neon) {
        println!("cargo::rustc-cfg=small_core");
    } else if arch == "x86_64" {
        println!("cargo::rustc-cfg=x86_dispatch");
    }
    // By the kernels, and not by the float ABI, which does not change what the integer code costs.
    let core = match target.split('-').next().unwrap_or_default() {
        "thumbv6m" => "m0",
        "thumbv7m" => "m3",
        "thumbv7em" => "m4",
        "thumbv8m.main" if is_on("ARM_DSP") => "m33",
        "thumbv8m.main" => "m33-no-dsp",
        _ if arch == "riscv32" && has("m") => "rv32",
        _ => "",
    };
    println!("cargo::rustc-env=PAC_FEC_CORE={core}");
    // Stable Rust has no `cfg` for the DSP extension, which is optional on Armv8-M.
    let asked_for_dsp = target.starts_with("thumbv8m.main") && is_on("ARM_DSP");
    if target.starts_with("thumbv7em") || asked_for_dsp {
        println!("cargo::rustc-cfg=arm_dsp");
        // The assembler takes the instructions there only for a core that has them.
        let directive = if asked_for_dsp { ".cpu cortex-m33" } else { "" };
        println!("cargo::rustc-env=DSP_DIRECTIVE={directive}");
    }
}
