//! Cortex-M3, M4, M7 and M33 on the MPS2 board, and Cortex-M0 on the micro:bit.

use core::arch::asm;
use cortex_m::peripheral::{SYST, syst::SystClkSource};

/// SysTick runs at the board's clock rate, and QEMU runs 1,000 instructions a microsecond.
const CLOCK_MHZ: u32 = if cfg!(m33) {
    20
} else if cfg!(m0) {
    16
} else {
    25
};

/// Instructions in one tick of the counter.
pub const RESOLUTION: u32 = 1000_u32.div_ceil(CLOCK_MHZ);

pub fn count_instructions(work: &mut dyn FnMut()) -> u32 {
    const MAX_TICKS: u32 = 0xFF_FFFF;
    // SAFETY: nothing else uses SysTick.
    let mut timer = unsafe { cortex_m::Peripherals::steal() }.SYST;
    if !timer.is_counter_enabled() {
        timer.set_clock_source(SystClkSource::Core);
        timer.set_reload(MAX_TICKS);
        timer.clear_current();
        timer.enable_counter();
    }
    let start = SYST::get_current();
    work();
    let ticks = start.wrapping_sub(SYST::get_current()) & MAX_TICKS;
    (u64::from(ticks) * 1000 / u64::from(CLOCK_MHZ)) as u32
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
    unsafe { asm!("2: subs {0}, #1", "bne 2b", inout(reg) turns => _) };
}

#[cortex_m_rt::exception]
unsafe fn HardFault(_: &cortex_m_rt::ExceptionFrame) -> ! {
    super::exit(super::FAULT)
}
