//! The back ends for x86-64 CPUs with AVX2 or AVX-512, chosen at run time.
//!
//! # Safety
//! The types here are private, and are named outside their own methods only by the two `run_on`
//! functions, after the CPU has been asked. So each intrinsic runs only where it exists.
#![allow(unsafe_code)]

use core::arch::x86_64::*;
use core::marker::PhantomData;

use bytemuck::must_cast;
use wide::i16x8;

use super::{
    FRACTION_BITS, Job, KEY_LLR_LIMIT, Kernels, Key, NO_KEY, Octet, Scalar, Simd, Span, Stage,
    Vector, apart,
};
use crate::target::{apply, inlined};

cpufeatures::new!(avx2, "avx2", "bmi1", "bmi2", "pclmulqdq");
cpufeatures::new!(
    avx512,
    "avx2",
    "bmi1",
    "bmi2",
    "pclmulqdq",
    "avx512f",
    "avx512bw"
);

/// Runs the job, or gives it back if the CPU has no AVX2.
#[inline(always)]
pub(super) fn run_on_avx2<J: Job>(job: J) -> Result<J::Output, J> {
    if !avx2::get() {
        return Err(job);
    }
    Ok(apart!(X86<Ymm>, job.run::<X86<Ymm>>()))
}

/// Runs the job, or gives it back if the CPU has no AVX-512.
#[inline(always)]
pub(super) fn run_on_avx512<J: Job>(job: J) -> Result<J::Output, J> {
    if !avx512::get() {
        return Err(job);
    }
    Ok(apart!(X86<Zmm>, job.run::<X86<Zmm>>()))
}

struct X86<W>(PhantomData<W>);

trait Register: Vector {
    fn with_features<R>(work: impl FnOnce() -> R) -> R;
}

/// Defines a register's type from the intrinsics of its width.
macro_rules! register {
    (
        $name:ident($raw:ty), $octets:literal, $features:literal,
        $splat:ident, $less:expr, $wrapping_add:ident,
        [$($method:ident = $binary:ident),*],
        [$(($low:ident, $high:ident)),*]
    ) => {
        #[derive(Clone, Copy)]
        struct $name($raw);

        impl Register for $name {
            #[inline(always)]
            fn with_features<R>(work: impl FnOnce() -> R) -> R {
                #[target_feature(enable = $features)]
                #[inline(never)]
                fn enter<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                // SAFETY: see the module.
                unsafe { enter(work) }
            }
        }

        #[apply(inlined)]
        impl Vector for $name {
            type Stored = [Octet; $octets];

            $(fn $method(self, other: Self) -> Self {
                // SAFETY: see the module.
                Self(unsafe { $binary(self.0, other.0) })
            })*

            fn load(stored: &Self::Stored) -> Self {
                Self(must_cast(*stored))
            }

            fn stored(self) -> Self::Stored {
                must_cast(self.0)
            }

            fn splat(value: i16) -> Self {
                // SAFETY: see the module.
                Self(unsafe { $splat(value) })
            }

            fn less(self, other: Self) -> Self {
                // SAFETY: see the module.
                Self(unsafe { $less(other.0, self.0) })
            }

            fn doubled(self) -> Self {
                // SAFETY: see the module.
                Self(unsafe { $wrapping_add(self.0, self.0) })
            }

            /// Three perfect shuffles of the rows, each within the octets.
            fn transpose(rows: &mut [Self; 8]) {
                for _ in 0..3 {
                    let before = *rows;
                    for pair in 0..4 {
                        let (a, b) = (before[pair].0, before[pair + 4].0);
                        // SAFETY: see the module.
                        $((rows[2 * pair].0, rows[2 * pair + 1].0) = unsafe { ($low(a, b), $high(a, b)) };)*
                    }
                }
            }
        }
    };
}

register!(
    Ymm(__m256i),
    2,
    "avx2,bmi1,bmi2,pclmulqdq",
    _mm256_set1_epi16,
    _mm256_cmpgt_epi16,
    _mm256_add_epi16,
    [
        add = _mm256_adds_epi16,
        sub = _mm256_subs_epi16,
        min = _mm256_min_epi16,
        max = _mm256_max_epi16,
        and = _mm256_and_si256,
        xor = _mm256_xor_si256,
        count = _mm256_sub_epi16
    ],
    [(_mm256_unpacklo_epi16, _mm256_unpackhi_epi16)]
);

register!(
    Zmm(__m512i),
    4,
    "avx2,bmi1,bmi2,pclmulqdq,avx512f,avx512bw",
    _mm512_set1_epi16,
    greater_512,
    _mm512_add_epi16,
    [
        add = _mm512_adds_epi16,
        sub = _mm512_subs_epi16,
        min = _mm512_min_epi16,
        max = _mm512_max_epi16,
        and = _mm512_and_si512,
        xor = _mm512_xor_si512,
        count = _mm512_sub_epi16
    ],
    [(_mm512_unpacklo_epi16, _mm512_unpackhi_epi16)]
);

/// # Safety
/// The CPU has AVX-512.
#[inline(always)]
unsafe fn greater_512(a: __m512i, b: __m512i) -> __m512i {
    // SAFETY: the caller's contract. A saturated difference keeps its sign.
    unsafe { _mm512_srai_epi16::<15>(_mm512_subs_epi16(b, a)) }
}

/// Byte j of entry b is 0xFF where bit j of b, from the top, is set.
static BYTE_MASKS: [i64; 256] = {
    let (mut table, mut entry) = ([0; 256], 0);
    while entry < 256 * 8 {
        let (byte, lane) = (entry / 8, entry % 8);
        table[byte] |= ((byte >> (7 - lane) & 1) as i64 * 0xFF) << (8 * lane);
        entry += 1;
    }
    table
};

/// Entry c numbers the first c words, in the order that `rank` scores them, and has `NO_KEY` for the rest.
static NUMBERS: [[i16; 16]; 32] = {
    let (mut table, mut entry) = ([[NO_KEY; 16]; 32], 0);
    while entry < 32 * 16 {
        let (count, lane) = (entry / 16, entry % 16);
        let number = lane % 8 / 2 * 4 + lane / 8 * 2 + lane % 2;
        if number < count {
            table[count][lane] = number as i16;
        }
        entry += 1;
    }
    table
};

/// The same for up to four words, which `rank` has in every other lane.
static FEW_NUMBERS: [[i16; 8]; 8] = {
    let (mut table, mut entry) = ([[NO_KEY; 8]; 8], 0);
    while entry < 8 * 4 {
        let (count, number) = (entry / 4, entry % 4);
        if number < count {
            table[count][2 * number] = number as i16;
        }
        entry += 1;
    }
    table
};

#[apply(inlined)]
impl<W: Register> Kernels for X86<W> {
    type Lanes = i16x8;
    type Wide = W;

    fn apart<R>(work: impl FnOnce() -> R) -> R {
        W::with_features(work)
    }

    fn widen(llrs: &[i8; 8], out: &mut Octet) {
        // SAFETY: see the module.
        *out = must_cast(unsafe { _mm_cvtepi8_epi16(_mm_cvtsi64_si128(must_cast(*llrs))) });
    }

    fn f(a: &Octet, b: &Octet, out: &mut Octet) {
        Simd::f(a, b, out);
    }

    fn g(a: &Octet, b: &Octet, bits: u8, out: &mut Octet) {
        Simd::g(a, b, bits, out);
    }

    fn flip(llrs: &mut Octet, bits: u8) {
        Simd::flip(llrs, bits);
    }

    fn signs(llrs: &Octet) -> u8 {
        const HIGH_BYTES_BACKWARDS: [i8; 16] =
            [15, 13, 11, 9, 7, 5, 3, 1, -1, -1, -1, -1, -1, -1, -1, -1];
        // SAFETY: see the module.
        unsafe {
            _mm_movemask_epi8(_mm_shuffle_epi8(
                must_cast(*llrs),
                must_cast(HIGH_BYTES_BACKWARDS),
            )) as u8
        }
    }

    fn sent_signs(llrs: &[i8], signs: &mut [u8]) {
        const EIGHTS_BACKWARDS: [u8; 16] = [7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8];
        for (four, llrs) in signs
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(llrs.as_chunks::<32>().0)
        {
            // SAFETY: see the module.
            *four = unsafe {
                _mm256_movemask_epi8(_mm256_shuffle_epi8(
                    must_cast(*llrs),
                    must_cast([EIGHTS_BACKWARDS; 2]),
                ))
            }
            .to_le_bytes();
        }
        if signs.len() < 4 {
            Scalar::sent_signs(llrs, signs);
        }
    }

    fn carryless_product(a: u64, b: u64) -> Option<u128> {
        // SAFETY: see the module.
        Some(must_cast(unsafe {
            _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64))
        }))
    }

    fn weakest(llrs: &Octet) -> i16 {
        // SAFETY: see the module.
        let least = unsafe { _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_abs_epi16(must_cast(*llrs)))) };
        (least as u16).min(KEY_LLR_LIMIT as u16) as i16
    }

    /// As the scalar back end does, with one instruction for the byte sums of four words.
    fn rank(llrs: &Octet, stage: Stage, mut coset: u8, mut span: Span, from: Key) -> [Key; 2] {
        // SAFETY: see the module.
        unsafe {
            let mut llrs: __m128i = must_cast(*llrs);
            if stage == Stage::Preview {
                let [first, second] = must_cast::<_, [i16x8; 2]>([llrs, _mm_srli_si128::<8>(llrs)]);
                llrs = must_cast(first.min_sum(second));
                (coset, span) = (coset ^ coset << 4, span.folded());
            }
            let negated = _mm_subs_epi16(_mm_setzero_si128(), llrs);
            let against_zero = _mm256_broadcastq_epi64(_mm_packus_epi16(negated, negated));
            let sizes = _mm256_or_si256(
                against_zero,
                _mm256_broadcastq_epi64(_mm_packus_epi16(llrs, llrs)),
            );

            let [a, b, c, d] = span.rows.to_le_bytes();
            let odd = _mm256_and_si256(byte_mask(a), must_cast([0, -1i64, 0, -1]));
            let later = _mm256_and_si256(byte_mask(b), must_cast([0, 0, -1i64, -1]));
            let four = _mm256_xor_si256(_mm256_xor_si256(odd, later), byte_mask(coset));
            if span.words <= 4 {
                let costs = _mm256_sad_epu8(_mm256_and_si256(four, sizes), against_zero);
                let costs = _mm256_permutevar8x32_epi32(costs, must_cast([0, 2, 4, 6, 0, 0, 0, 0]));
                let numbers = must_cast(FEW_NUMBERS[usize::from(span.words) % 8]);
                let keys =
                    _mm_slli_epi16::<{ FRACTION_BITS as i32 }>(_mm256_castsi256_si128(costs));
                let keys = _mm_or_si128(keys, numbers);
                return two_least(keys, keys, from);
            }
            let with_c = _mm256_xor_si256(four, byte_mask(c));
            let groups = [
                four,
                with_c,
                _mm256_xor_si256(four, byte_mask(d)),
                _mm256_xor_si256(with_c, byte_mask(d)),
            ];
            let mut costs = groups;
            for (cost, words) in costs.iter_mut().zip(groups) {
                *cost = _mm256_sad_epu8(_mm256_and_si256(words, sizes), against_zero);
            }
            let costs = _mm256_packus_epi32(
                _mm256_packus_epi32(costs[0], costs[1]),
                _mm256_packus_epi32(costs[2], costs[3]),
            );
            let numbers = must_cast(NUMBERS[usize::from(span.words) % 32]);
            let keys = _mm256_or_si256(
                _mm256_slli_epi16::<{ FRACTION_BITS as i32 }>(costs),
                numbers,
            );
            two_least(
                _mm256_castsi256_si128(keys),
                _mm256_extracti128_si256::<1>(keys),
                from,
            )
        }
    }
}

/// # Safety
/// The CPU has AVX2.
#[inline(always)]
unsafe fn byte_mask(word: u8) -> __m256i {
    // SAFETY: the caller's contract.
    unsafe { _mm256_set1_epi64x(BYTE_MASKS[usize::from(word)]) }
}

/// The two least of sixteen keys from `from` on.
///
/// # Safety
/// The CPU has AVX2.
#[inline(always)]
unsafe fn two_least(low: __m128i, high: __m128i, from: Key) -> [Key; 2] {
    // SAFETY: the caller's contract.
    let [first, gap] = unsafe {
        // Keys below a bound wrap around to the top, past `NO_KEY`.
        let (low, high) = (
            _mm_sub_epi16(low, _mm_set1_epi16(from)),
            _mm_sub_epi16(high, _mm_set1_epi16(from)),
        );
        let first = _mm_minpos_epu16(_mm_min_epu16(low, high));
        let past_first = _mm_xor_si128(_mm_broadcastw_epi16(first), _mm_set1_epi16(-1));
        let gap = _mm_minpos_epu16(_mm_min_epu16(
            _mm_add_epi16(low, past_first),
            _mm_add_epi16(high, past_first),
        ));
        [
            _mm_cvtsi128_si32(first) as u16,
            _mm_cvtsi128_si32(gap) as u16,
        ]
    };
    if from == 0 {
        // There is always a second key, if only `NO_KEY`.
        return [first as Key, (first + 1 + gap) as Key];
    }
    let first = u32::from(first) + from as u32;
    [first, first + 1 + u32::from(gap)].map(|key| key.min(NO_KEY as u32) as Key)
}
