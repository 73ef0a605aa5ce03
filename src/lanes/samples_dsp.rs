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

/// Defines a function that scales whole blocks of samples, and returns the number in them. `$load`
/// brings four samples into the halves of `a` and `b`; `$second` and `$third` are the bits at which
/// the middle two belong. The loop is assembly for its loads and stores, which step their pointers.
macro_rules! scale {
    ($name:ident($sample:ty), $second:literal, $third:literal, $($load:literal),+) => {
        #[inline(always)]
        pub(super) fn $name(samples: &[$sample], factor: i32, addend: i32, llrs: &mut [i8]) -> usize {
            let count = samples.len().min(llrs.len()) / 16 * 16;
            if count == 0 {
                return 0;
            }
            // SAFETY: it reads `count` samples and writes `count` LLRs, which both slices have.
            // These cores have the instructions, as in `arm_dsp.rs`, and take unaligned words.
            unsafe {
                core::arch::asm!(
                    env!("DSP_DIRECTIVE"),
                    "2:",
                    ".rept 4",
                    $($load,)+
                    "smlawb {four}, {factor}, {a}, {addend}",
                    "ssat {four}, #8, {four}, asr #8",
                    "smlawt {a}, {factor}, {a}, {addend}",
                    "ssat {a}, #8, {a}, asr #8",
                    concat!("bfi {four}, {a}, #", $second, ", #8"),
                    "smlawb {a}, {factor}, {b}, {addend}",
                    "ssat {a}, #8, {a}, asr #8",
                    concat!("bfi {four}, {a}, #", $third, ", #8"),
                    "smlawt {a}, {factor}, {b}, {addend}",
                    "ssat {a}, #8, {a}, asr #8",
                    "bfi {four}, {a}, #24, #8",
                    "qadd8 {four}, {four}, {ones}",
                    "str {four}, [{to}], #4",
                    ".endr",
                    "cmp {to}, {end}",
                    "bne 2b",
                    from = inout(reg) samples.as_ptr() => _,
                    to = inout(reg) llrs.as_mut_ptr() => _,
                    end = in(reg) llrs.as_ptr().addr() + count,
                    factor = in(reg) factor,
                    // One unit short, so that adding it back turns -128 into -127.
                    addend = in(reg) addend - 256,
                    ones = in(reg) 0x0101_0101,
                    four = out(reg) _, a = out(reg) _, b = out(reg) _,
                    options(nostack),
                );
            }
            count
        }
    };
}

scale!(
    scale_halves(i16),
    8,
    16,
    "ldr {a}, [{from}], #4",
    "ldr {b}, [{from}], #4"
);
scale!(
    scale_bytes(i8),
    16,
    8,
    "ldr {a}, [{from}], #4",
    "sxtb16 {b}, {a}, ror #8",
    "sxtb16 {a}, {a}"
);

/// Holds whole words within `limit` by pushing them against each end of a byte. Returns the rest.
#[inline(always)]
pub(super) fn hold_within(limit: i8, llrs: &mut [i8]) -> &mut [i8] {
    let room = (i8::MAX - limit) as u32 * 0x0101_0101;
    let (words, rest) = llrs.as_chunks_mut::<4>();
    for word in words {
        let mut four: u32 = must_cast(*word);
        dsp!(
            "qadd8 {four}, {four}, {room}",
            "qsub8 {four}, {room}, {four}",
            "qadd8 {four}, {four}, {room}",
            "qsub8 {four}, {room}, {four}";
            four = inout(reg) four, room = in(reg) room
        );
        *word = must_cast(four);
    }
    rest
}

/// For each rung, the sum of the sizes clipped to it. One instruction adds four distances from a
/// rung, and the lesser of two numbers is half of their sum less their distance.
#[inline(always)]
pub(super) fn clipped_sums(bytes: &[i8]) -> [u32; RUNGS.len()] {
    let ((blocks, rest), mut distances) = (bytes.as_chunks::<16>(), [0; _]);
    add_distances(blocks, &mut distances);
    if !rest.is_empty() {
        let mut last = [0; 16];
        last.iter_mut().zip(rest).for_each(|(to, &byte)| *to = byte);
        add_distances(&[last], &mut distances);
    }
    let ([a, b, c, d, e, total], count) = (distances, bytes.len().next_multiple_of(16) as u32);
    let sum = |rung: usize, distance| (total + count * u32::from(RUNGS[rung]) - distance) / 2;
    [sum(0, a), sum(1, b), sum(2, c), sum(3, d), sum(4, e), total]
}

/// The distances from every rung but the last, and then from zero.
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
