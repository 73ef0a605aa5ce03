//! The f and g kernels on the packed 16-bit instructions of Cortex-M4 and M7, two lanes a word.
#![allow(unsafe_code)]

use core::arch::asm;

use bytemuck::{must_cast_mut, must_cast_ref};

use super::Octet;

#[inline(always)]
pub(super) fn f(a: &Octet, b: &Octet, out: &mut Octet) {
    let (a, b): (&[u32; 4], &[u32; 4]) = (must_cast_ref(a), must_cast_ref(b));
    let out: &mut [u32; 4] = must_cast_mut(out);
    *out = [0, 1, 2, 3].map(|i| min_sum(a[i], b[i]));
}

#[inline(always)]
pub(super) fn g(a: &Octet, b: &Octet, bits: u8, out: &mut Octet) {
    const MASKS: [u32; 4] = [0, 0xFFFF_0000, 0x0000_FFFF, 0xFFFF_FFFF];
    let (a, b): (&[u32; 4], &[u32; 4]) = (must_cast_ref(a), must_cast_ref(b));
    let out: &mut [u32; 4] = must_cast_mut(out);
    let mask = |pair: usize| MASKS[usize::from(bits) >> (6 - 2 * pair) & 3];
    *out = [0, 1, 2, 3].map(|i| add_flipped(a[i], b[i], mask(i)));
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
