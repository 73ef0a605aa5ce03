//! Cortex-A53 on the virt board, at EL1 with the MMU off.

use core::arch::{asm, global_asm};

global_asm!(
    ".globl _start",
    "_start:",
    "mov x0, #3 << 20", // Allow NEON.
    "msr cpacr_el1, x0",
    "isb",
    "ldr x0, =_stack_start",
    "mov sp, x0",
    "b main",
);

/// Instructions in one tick of the counter, which runs at 62.5 MHz or faster.
pub const RESOLUTION: u32 = 16;

pub fn count_instructions(work: &mut dyn FnMut()) -> u32 {
    let (start, end, hertz): (u64, u64, u64);
    // SAFETY: only reads the timer.
    unsafe { asm!("mrs {}, cntfrq_el0", "mrs {}, cntvct_el0", out(reg) hertz, out(reg) start) };
    work();
    // SAFETY: as above.
    unsafe { asm!("mrs {}, cntvct_el0", out(reg) end) };
    ((end - start) * 1_000_000_000 / hertz) as u32
}

#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer;
    // SAFETY: only reads a register.
    unsafe { asm!("mov {}, sp", out(reg) pointer) };
    pointer
}

/// Runs exactly two instructions a turn, for at least one turn.
pub fn spin(turns: usize) {
    // SAFETY: changes only its own register and the flags.
    unsafe { asm!("2: subs {0}, {0}, #1", "b.ne 2b", inout(reg) turns => _) };
}

struct InterruptsAreOff;
critical_section::set_impl!(InterruptsAreOff);

// SAFETY: one core runs, and interrupts stay masked from reset on.
unsafe impl critical_section::Impl for InterruptsAreOff {
    unsafe fn acquire() {}
    unsafe fn release((): ()) {}
}
