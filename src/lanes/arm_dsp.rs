//! Kernels on the packed 16-bit instructions of Cortex-M4 and M7, two lanes a word.
#![allow(unsafe_code)]

use core::arch::asm;

use bytemuck::{must_cast_mut, must_cast_ref};

use super::Octet;

#[inline(always)]
pub(super) fn f(a: &Octet, b: &Octet, out: &mut Octet) {
    let (a, b): (&[u32; 4], &[u32; 4]) = (must_cast_ref(a), must_cast_ref(b));
    let out: &mut [u32; 4] = must_cast_mut(out);
    // Written out, since a build for size would keep a loop.
    out[0] = min_sum(a[0], b[0]);
    out[1] = min_sum(a[1], b[1]);
    out[2] = min_sum(a[2], b[2]);
    out[3] = min_sum(a[3], b[3]);
}

#[inline(always)]
pub(super) fn g(a: &Octet, b: &Octet, bits: u8, out: &mut Octet) {
    const MASKS: [u32; 4] = [0, 0xFFFF_0000, 0x0000_FFFF, 0xFFFF_FFFF];
    let (a, b): (&[u32; 4], &[u32; 4]) = (must_cast_ref(a), must_cast_ref(b));
    let out: &mut [u32; 4] = must_cast_mut(out);
    let mask = |pair: usize| MASKS[usize::from(bits) >> (6 - 2 * pair) & 3];
    out[0] = add_flipped(a[0], b[0], mask(0));
    out[1] = add_flipped(a[1], b[1], mask(1));
    out[2] = add_flipped(a[2], b[2], mask(2));
    out[3] = add_flipped(a[3], b[3], mask(3));
}

/// `value` held within 0 to `LIMIT`, which is one less than a power of two.
#[inline(always)]
pub(super) fn clamp_to<const LIMIT: i16>(mut value: i32) -> i32 {
    const { assert!((LIMIT as u16 + 1).is_power_of_two()) };
    // SAFETY: every thumbv7em core has this instruction; it touches only a register and flags.
    unsafe {
        asm!(
            "usat {value}, #{bits}, {value}",
            value = inout(reg) value,
            bits = const LIMIT.count_ones(),
            options(pure, nomem, nostack),
        );
    }
    value
}

#[inline(always)]
fn min_sum(mut a: u32, b: u32) -> u32 {
    // SAFETY: every thumbv7em core has these instructions; they touch only registers and flags.
    unsafe {
        asm!(
            "ssub16 {t}, {a}, {b}",
            "sel {t}, {a}, {b}",
            "sel {a}, {b}, {a}",
            "qsub16 {t}, {zero}, {t}",
            "ssub16 {b}, {a}, {t}",
            "sel {a}, {a}, {t}",
            a = inout(reg) a,
            b = inout(reg) b => _,
            t = out(reg) _,
            zero = in(reg) 0,
            options(pure, nomem, nostack),
        );
    }
    a
}

#[inline(always)]
fn add_flipped(a: u32, b: u32, mask: u32) -> u32 {
    let mut sum = a ^ mask;
    // SAFETY: as above.
    unsafe {
        asm!(
            "qsub16 {sum}, {sum}, {mask}",
            "qadd16 {sum}, {sum}, {b}",
            sum = inout(reg) sum,
            mask = in(reg) mask,
            b = in(reg) b,
            options(pure, nomem, nostack),
        );
    }
    sum
}
