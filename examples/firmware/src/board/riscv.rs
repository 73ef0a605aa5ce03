//! RV32IMAC on the virt board.

use core::arch::asm;
use riscv::register::minstret;
use riscv_rt as _;

/// Instructions in one tick of the counter.
pub const RESOLUTION: u32 = 1;

pub fn count_instructions(work: &mut dyn FnMut()) -> u32 {
    let start = minstret::read();
    work();
    minstret::read().wrapping_sub(start) as u32
}

#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer;
    // SAFETY: only reads a register.
    unsafe { asm!("mv {}, sp", out(reg) pointer) };
    pointer
}

/// Runs exactly two instructions a turn, for at least one turn.
pub fn spin(turns: usize) {
    // SAFETY: changes only its own register.
    unsafe { asm!("2: addi {0}, {0}, -1", "bnez {0}, 2b", inout(reg) turns => _) };
}

#[unsafe(export_name = "ExceptionHandler")]
extern "C" fn on_exception(_: &riscv_rt::TrapFrame) -> ! {
    super::exit(super::FAULT)
}
