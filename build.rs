//! Names the back end. Stable Rust has no `cfg` for the Cortex-M DSP extension.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(vector_unit, arm_dsp)");
    let setting = |name| env::var(name).unwrap_or_default();
    let has = |feature| {
        setting("CARGO_CFG_TARGET_FEATURE")
            .split(',')
            .any(|f| f == feature)
    };
    let little_endian = setting("CARGO_CFG_TARGET_ENDIAN") == "little";
    let neon = has("neon") && setting("CARGO_CFG_TARGET_ARCH") == "aarch64" && little_endian;
    if has("sse2") || has("simd128") || neon {
        println!("cargo::rustc-cfg=vector_unit");
    } else if setting("TARGET").starts_with("thumbv7em") {
        println!("cargo::rustc-cfg=arm_dsp");
    }
}
