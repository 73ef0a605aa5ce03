//! The gain's kernels on Arm's packed instructions, sixteen samples a turn.
#![allow(unsafe_code)]

use bytemuck::must_cast;

use super::doubt::RUNGS;

/// Instructions that read and write only registers and flags.
macro_rules! dsp {
    ($($line:literal),+; $($operands:tt)*) => {
        // SAFETY: as in `arm_dsp.rs`: they touch no memory, and the target has them.
        unsafe {
            core::arch::asm!(env!("DSP_DIRECTIVE"), $($line,)+ $($operands)*, options(pure, nomem, nostack))
        }
    };
}

/// Four LLRs from two pairs of values. The second value goes to bit `SECOND`, 8 or 16, and the
/// third to the other. `addend` is one LLR unit short, so that adding it back turns -128 into -127.
#[inline(always)]
fn four<const SECOND: u32>([a, b]: [u32; 2], factor: i32, addend: i32) -> [i8; 4] {
    let llrs: u32;
    dsp!(
        "smlawb {llrs}, {factor}, {a}, {addend}",
        "ssat {llrs}, #8, {llrs}, asr #8",
        "smlawt {a}, {factor}, {a}, {addend}",
        "ssat {a}, #8, {a}, asr #8",
        "bfi {llrs}, {a}, #{second}, #8",
        "smlawb {a}, {factor}, {b}, {addend}",
        "ssat {a}, #8, {a}, asr #8",
        "bfi {llrs}, {a}, #{third}, #8",
        "smlawt {a}, {factor}, {b}, {addend}",
        "ssat {a}, #8, {a}, asr #8",
        "bfi {llrs}, {a}, #24, #8",
        "qadd8 {llrs}, {llrs}, {ones}";
        llrs = out(reg) llrs, a = inout(reg) a => _, b = in(reg) b, factor = in(reg) factor,
        addend = in(reg) addend, ones = in(reg) 0x0101_0101, second = const SECOND, third = const 24 - SECOND
    );
    must_cast(llrs)
}

/// Scales whole blocks, and returns the number of samples in them.
#[inline(always)]
fn blocks<S: Copy>(samples: &[S], llrs: &mut [i8], four: impl Fn([S; 4]) -> [i8; 4]) -> usize {
    let mut blocks = samples.as_chunks().0.as_chunks().0;
    let mut outs = llrs.as_chunks_mut().0.as_chunks_mut().0;
    let count = blocks.len().min(outs.len());
    (blocks, outs) = (&blocks[..count], &mut outs[..count]);
    for ([a, b, c, d], [w, x, y, z]) in blocks.iter().zip(outs) {
        // Written out, since a build for size would keep a loop.
        *w = four(*a);
        *x = four(*b);
        *y = four(*c);
        *z = four(*d);
    }
    16 * count
}

#[inline(never)]
pub(super) fn scale_halves(samples: &[i16], factor: i32, addend: i32, llrs: &mut [i8]) -> usize {
    blocks(
        samples,
        llrs,
        #[inline(always)]
        |samples| four::<8>(must_cast(samples), factor, addend - 256),
    )
}

#[inline(never)]
pub(super) fn scale_bytes(samples: &[i8], factor: i32, addend: i32, llrs: &mut [i8]) -> usize {
    blocks(
        samples,
        llrs,
        #[inline(always)]
        |samples| {
            let (mut even, odd): (u32, u32);
            even = must_cast(samples);
            dsp!(
                "sxtb16 {odd}, {even}, ror #8",
                "sxtb16 {even}, {even}";
                even = inout(reg) even, odd = out(reg) odd
            );
            four::<16>([even, odd], factor, addend - 256)
        },
    )
}

/// For each rung, the sum of the sizes clipped to it. One instruction adds four distances from a
/// rung, and the lesser of two numbers is half of their sum less their distance.
#[inline(never)]
pub(super) fn clipped_sums(bytes: &[i8]) -> [u32; RUNGS.len()] {
    let (mut blocks, rest) = bytes.as_chunks::<16>();
    let mut last = [[0; 16]];
    last[0]
        .iter_mut()
        .zip(rest)
        .for_each(|(to, &byte)| *to = byte);
    // The last of these is the distance from zero: the sum itself.
    let mut distances = [0; RUNGS.len()];
    add_distances(blocks, &mut distances);
    if !rest.is_empty() {
        blocks = &last;
        add_distances(blocks, &mut distances);
    }
    let ([.., total], count) = (distances, bytes.len().next_multiple_of(16) as u32);
    for (distance, rung) in distances.iter_mut().zip(RUNGS).take(RUNGS.len() - 1) {
        *distance = (total + count * u32::from(rung) - *distance) / 2;
    }
    distances
}

#[inline(never)]
fn add_distances(blocks: &[[i8; 16]], sums: &mut [u32; RUNGS.len()]) {
    let [
        mut from_4,
        mut from_8,
        mut from_16,
        mut from_32,
        mut from_64,
        mut from_0,
    ] = *sums;
    for &block in blocks {
        let [mut a, mut b, mut c, mut d]: [u32; 4] = must_cast(block);
        macro_rules! size {
            ($($word:ident),*) => {$(
                dsp!(
                    "ssub8 {negated}, {zero}, {word}",
                    "sel {word}, {negated}, {word}";
                    word = inout(reg) $word, negated = out(reg) _, zero = in(reg) 0
                );
            )*};
        }
        // A rung is made where it is used: there are too few registers to keep them all.
        macro_rules! add {
            ($($sum:ident: $rung:expr),*) => {$(
                dsp!(
                    "mov {rung}, #{bytes}",
                    "usada8 {sum}, {a}, {rung}, {sum}",
                    "usada8 {sum}, {b}, {rung}, {sum}",
                    "usada8 {sum}, {c}, {rung}, {sum}",
                    "usada8 {sum}, {d}, {rung}, {sum}";
                    sum = inout(reg) $sum, rung = out(reg) _, bytes = const $rung as u32 * 0x0101_0101,
                    a = in(reg) a, b = in(reg) b, c = in(reg) c, d = in(reg) d
                );
            )*};
        }
        size!(a, b, c, d);
        add!(from_0: 0, from_4: RUNGS[0], from_8: RUNGS[1], from_16: RUNGS[2]);
        add!(from_32: RUNGS[3], from_64: RUNGS[4]);
    }
    *sums = [from_4, from_8, from_16, from_32, from_64, from_0];
}
