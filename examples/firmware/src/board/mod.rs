//! Start-up, exit, and meters for instructions and stack, on each of QEMU's boards.
#![allow(
    unsafe_code,
    reason = "registers and the unused stack are read directly"
)]

#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
#[cfg_attr(target_arch = "arm", path = "cortex_m.rs")]
#[cfg_attr(target_arch = "riscv32", path = "riscv.rs")]
mod arch;

pub use arch::{RESOLUTION, spin};
use semihosting::process::exit;

// Exit statuses, which `toolchain.sh` explains. Printing would bring a panic path into every image.
const STACK_OVERFLOW: i32 = 3;
#[cfg(not(target_arch = "aarch64"))]
const FAULT: i32 = 4;

/// Names the `fn()` that runs after reset. QEMU exits with status 0 when it returns.
#[macro_export]
macro_rules! entry {
    ($program:path) => {
        const _: () = {
            #[unsafe(export_name = "main")]
            extern "C" fn start() -> ! {
                $crate::board::run($program)
            }
        };
    };
}

/// Runs a program and exits, with a failure if its stack ran into the statics.
pub fn run(mut program: fn()) -> ! {
    stack_bytes(&mut program);
    exit(0)
}

/// The instructions that `work` takes, to within [`RESOLUTION`], under `-icount shift=0`.
#[inline(never)]
pub fn instructions(work: &mut dyn FnMut()) -> u32 {
    arch::count_instructions(work)
}

/// The stack that `work` takes, found by painting what is unused and looking for the lowest change.
#[inline(never)]
pub fn stack_bytes(work: &mut dyn FnMut()) -> usize {
    const PAINT: u32 = 0xC5AC_CE55;
    unsafe extern "C" {
        /// The end of the statics. There is no heap, so the stack may grow down to here.
        static mut __sheap: u32;
    }
    let (bottom, top) = (&raw mut __sheap, arch::stack_pointer());
    let mut word = bottom;
    // SAFETY: the words from the statics' end to the stack pointer belong to nothing: these
    // targets have no red zone, interrupts are off, and the loops make no calls.
    unsafe {
        while word.addr() < top {
            word.write_volatile(PAINT);
            word = word.wrapping_add(1);
        }
        core::hint::black_box(work)();
        word = bottom;
        while word.addr() < top && word.read_volatile() == PAINT {
            word = word.wrapping_add(1);
        }
    }
    if word == bottom {
        exit(STACK_OVERFLOW);
    }
    top - word.addr()
}

/// Holds both meters to work of known size, so that a wrong QEMU flag cannot pass as a result.
pub fn check_meters() {
    let counted = instructions(&mut || spin(50_000));
    assert!(
        counted.abs_diff(100_000) < 2 * RESOLUTION + 30,
        "counted {counted}"
    );
    let painted = stack_bytes(&mut || _ = core::hint::black_box(&mut [0_u8; 1000]));
    assert!((1000..1100).contains(&painted), "painted {painted}");
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    report_panic(info)
}

/// Out of line, so that its symbol shows whether an image can panic.
#[inline(never)]
fn report_panic(info: &core::panic::PanicInfo) -> ! {
    semihosting::eprintln!("{info}");
    exit(1)
}
