//! The steps of the scalar kernels on Arm's packed 16-bit instructions, two lanes a word.
#![allow(unsafe_code)]

use bytemuck::{must_cast_mut, must_cast_ref};

use super::{FRACTION_BITS, KEY_LLR_LIMIT, Key, NO_KEY, Octet};
use crate::target::{apply, inlined};

/// Instructions that read and write only registers and flags.
macro_rules! dsp {
    ($($line:literal),+; $($operands:tt)*) => {
        // SAFETY: they touch no memory. Every thumbv7em core has them, and on Armv8-M the `arm-dsp`
        // feature is the user's word for it.
        unsafe {
            core::arch::asm!(
                env!("DSP_DIRECTIVE"),
                $($line,)+
                $($operands)*,
                options(pure, nomem, nostack),
            )
        }
    };
}

#[inline(always)]
pub(super) fn widen(llrs: &[i8; 8], out: &mut Octet) {
    let four = |mut bytes: u32| {
        let odd: u32;
        dsp!(
            "sxtb16 {odd}, {bytes}, ror #8",
            "sxtb16 {bytes}, {bytes}";
            bytes = inout(reg) bytes, odd = out(reg) odd
        );
        [bytes & 0xFFFF | odd << 16, bytes >> 16 | odd & 0xFFFF_0000]
    };
    let [first, second] = bytemuck::must_cast(*llrs);
    *out = bytemuck::must_cast([four(first), four(second)]);
}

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
    let (a, b): (&[u32; 4], &[u32; 4]) = (must_cast_ref(a), must_cast_ref(b));
    let out: &mut [u32; 4] = must_cast_mut(out);
    let marks = marks(bits);
    out[0] = sum_or_difference(b[0], a[0], marks);
    out[1] = sum_or_difference(b[1], a[1], marks << 2);
    out[2] = sum_or_difference(b[2], a[2], marks << 4);
    out[3] = sum_or_difference(b[3], a[3], marks << 6);
}

#[inline(always)]
pub(super) fn flip(llrs: &mut Octet, bits: u8) {
    let ([a, b, c, d], marks): (&mut [u32; 4], _) = (must_cast_mut(llrs), marks(bits));
    (*a, *b) = (flipped(*a, marks), flipped(*b, marks << 2));
    (*c, *d) = (flipped(*c, marks << 4), flipped(*d, marks << 6));
}

#[inline(always)]
pub(super) fn min_sum(mut a: u32, b: u32) -> u32 {
    dsp!(
        "ssub16 {t}, {a}, {b}",
        "sel {t}, {a}, {b}",
        "sel {a}, {b}, {a}",
        "qsub16 {t}, {zero}, {t}",
        "ssub16 {b}, {a}, {t}",
        "sel {a}, {a}, {t}";
        a = inout(reg) a, b = inout(reg) b => _, t = out(reg) _, zero = in(reg) 0
    );
    a
}

/// The first two bits at the tops of the two lanes, and the later ones below them.
#[inline(always)]
fn marks(bits: u8) -> u32 {
    u32::from(bits) << 8 | u32::from(bits) << 25
}

/// `b` plus `a`, or minus it in each lane whose top bit of `marks` is set. Doubling a lane carries
/// that bit into the flags that `sel` reads.
#[inline(always)]
fn sum_or_difference(mut b: u32, a: u32, marks: u32) -> u32 {
    dsp!(
        "uadd16 {t}, {marks}, {marks}",
        "qsub16 {t}, {b}, {a}",
        "qadd16 {b}, {b}, {a}",
        "sel {b}, {t}, {b}";
        b = inout(reg) b, a = in(reg) a, marks = in(reg) marks, t = out(reg) _
    );
    b
}

#[inline(always)]
fn flipped(mut pair: u32, marks: u32) -> u32 {
    dsp!(
        "uadd16 {t}, {marks}, {marks}",
        "qsub16 {t}, {zero}, {pair}",
        "sel {pair}, {t}, {pair}";
        pair = inout(reg) pair, marks = in(reg) marks, zero = in(reg) 0, t = out(reg) _
    );
    pair
}

/// What a one costs in each lane, and what a zero does.
#[inline(always)]
pub(super) fn costs(mut llrs: u32) -> [u32; 2] {
    let of_zero;
    dsp!(
        "qsub16 {of_zero}, {zero}, {llrs}",
        "usat16 {of_zero}, #8, {of_zero}",
        "usat16 {llrs}, #8, {llrs}";
        llrs = inout(reg) llrs, of_zero = out(reg) of_zero, zero = in(reg) 0
    );
    [llrs, of_zero]
}

/// The sum of the eight bytes.
#[inline(always)]
pub(super) fn byte_sum([mut sum, second]: [u32; 2]) -> u32 {
    dsp!(
        "usad8 {sum}, {sum}, {zero}",
        "usada8 {sum}, {second}, {zero}, {sum}";
        sum = inout(reg) sum, second = in(reg) second, zero = in(reg) 0
    );
    sum
}

#[inline(always)]
pub(super) fn weakest(llrs: &Octet) -> i16 {
    // Sizes are unsigned, so that of `i16::MIN` is right too.
    let sizes = |mut pair: u32| {
        dsp!(
            "ssub16 {t}, {zero}, {pair}",
            "sel {pair}, {t}, {pair}";
            pair = inout(reg) pair, t = out(reg) _, zero = in(reg) 0
        );
        pair
    };
    let lesser = |mut a: u32, b: u32| {
        dsp!("usub16 {t}, {a}, {b}", "sel {a}, {b}, {a}"; a = inout(reg) a, b = in(reg) b, t = out(reg) _);
        a
    };
    let [a, b, c, d]: [u32; 4] = *must_cast_ref(llrs);
    let both = lesser(lesser(sizes(a), sizes(b)), lesser(sizes(c), sizes(d)));
    clamp_to::<KEY_LLR_LIMIT>((lesser(both, both << 16) >> 16) as i32) as i16
}

/// Takes `place` to twice itself plus one, modulo `modulus`, until that is below `end`. Half of the
/// places need only the first test, which the compiler does not find.
#[inline(always)]
pub(crate) fn next_place(mut place: usize, end: usize, modulus: usize) -> usize {
    dsp!(
        "2: add {place}, {one}, {place}, lsl #1",
        "cmp {place}, {end}",
        "blo 3f",
        "subs {place}, {place}, {modulus}",
        "cmp {place}, {end}",
        "blo 3f",
        "bge 2b",
        "add {place}, {place}, {modulus}",
        "b 2b",
        "3:";
        place = inout(reg) place, end = in(reg) end, modulus = in(reg) modulus, one = in(reg) 1
    );
    place
}

/// Puts the lowest bit of `source` at bit `AT` of `bits`, which is zero.
#[inline(always)]
pub(crate) fn insert_bit<const AT: u32>(mut bits: u32, source: u32) -> u32 {
    dsp!("bfi {bits}, {source}, #{at}, #1"; bits = inout(reg) bits, source = in(reg) source, at = const AT);
    bits
}

/// `value` held within 0 to `LIMIT`, which is one less than a power of two.
#[inline(always)]
pub(super) fn clamp_to<const LIMIT: i16>(mut value: i32) -> i32 {
    const { assert!((LIMIT as u16 + 1).is_power_of_two()) };
    dsp!("usat {value}, #{bits}, {value}"; value = inout(reg) value, bits = const LIMIT.count_ones());
    value
}

/// The two least keys from a bound on, among words that come two at a time in order of number.
pub(super) struct Leaders {
    /// The even words are in the low halves and the odd ones in the high halves. Each key has
    /// `lift` added, which makes it negative from the bound on, and leaves it positive below.
    first: u32,
    second: u32,
    numbers: u32,
    lift: u32,
}

#[apply(inlined)]
impl Leaders {
    /// A value times this is in both halves.
    const BOTH: u32 = 0x1_0001;

    pub(super) fn new(from: Key) -> Self {
        let (lift, none) = (
            (0x8000 - from as u32) * Self::BOTH,
            NO_KEY as u32 * Self::BOTH,
        );
        Self {
            first: none,
            second: none,
            numbers: lift + (1 << 16),
            lift,
        }
    }

    /// Each word is the eight bytes that it disagrees with.
    pub(super) fn add(&mut self, even: [u32; 2], odd: [u32; 2]) {
        dsp!(
            "usad8 {keys}, {keys}, {zero}",
            "usada8 {keys}, {t}, {zero}, {keys}",
            "lsl {keys}, {keys}, #16",
            "usada8 {keys}, {a}, {zero}, {keys}",
            "usada8 {keys}, {b}, {zero}, {keys}",
            "add {keys}, {numbers}, {keys}, lsl #{fraction}",
            "ssub16 {t}, {keys}, {first}",
            "sel {t}, {keys}, {first}",
            "sel {first}, {first}, {keys}",
            "ssub16 {keys}, {t}, {second}",
            "sel {second}, {second}, {t}";
            keys = inout(reg) odd[0] => _, t = inout(reg) odd[1] => _, a = in(reg) even[0],
            b = in(reg) even[1], zero = in(reg) 0, numbers = in(reg) self.numbers,
            fraction = const FRACTION_BITS, first = inout(reg) self.first, second = inout(reg) self.second
        );
        self.numbers += 2 * Self::BOTH;
    }

    pub(super) fn keys(&self) -> [Key; 2] {
        let keys: u32;
        dsp!(
            // Both halves of `first` get the lesser, and those of `t` the greater.
            "ror {keys}, {first}, #16",
            "ssub16 {t}, {first}, {keys}",
            "sel {t}, {first}, {keys}",
            "sel {first}, {keys}, {first}",
            "ror {keys}, {second}, #16",
            "ssub16 {spare}, {second}, {keys}",
            "sel {second}, {keys}, {second}",
            "ssub16 {spare}, {second}, {t}",
            "sel {second}, {t}, {second}",
            "pkhbt {first}, {first}, {second}",
            "usub16 {keys}, {first}, {lift}",
            "sadd16 {spare}, {first}, {zero}",
            "sel {keys}, {none}, {keys}";
            keys = out(reg) keys, t = out(reg) _, spare = out(reg) _,
            first = inout(reg) self.first => _, second = inout(reg) self.second => _,
            lift = in(reg) self.lift, zero = in(reg) 0, none = in(reg) NO_KEY as u32 * Self::BOTH
        );
        [keys as Key, (keys >> 16) as Key]
    }
}
