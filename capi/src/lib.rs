//! The C interface of pac-fec. `include/pacfec.h` is its documentation.
#![no_std]

pub mod api;

/// `no_std` demands a handler. Nothing reaches it in an optimised build, which `run` checks.
#[panic_handler]
#[inline(never)]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

// Cargo's archive carries Rust's prebuilt maths routines, which name the unwinder's entry though
// they never reach it. A weak one lets a program that pulls them in still link.
#[cfg(all(not(object_only), target_os = "linux"))]
core::arch::global_asm!(
    ".pushsection .text.rust_eh_personality",
    ".weak rust_eh_personality",
    ".hidden rust_eh_personality",
    "rust_eh_personality:",
    ".popsection",
);
