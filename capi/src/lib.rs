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
