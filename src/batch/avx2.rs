//! Sixteen frames at a time on x86 CPUs that have AVX2, chosen at run time.
#![allow(unsafe_code)]

use core::arch::x86_64::*;

use bytemuck::must_cast;

use super::{Group, decode_greedily};
use crate::lanes::{Octet, Vector};

cpufeatures::new!(cpu, "avx2");

pub(super) fn available() -> bool {
    cpu::get()
}

/// [`decode_greedily`] for up to 16 frames; it decodes none without AVX2.
pub(super) fn decode(scratch: &mut [Octet], group: &mut Group) -> Option<u32> {
    #[target_feature(enable = "avx2")]
    fn with_avx2(scratch: &mut [Octet], group: &mut Group) -> Option<u32> {
        decode_greedily::<Avx2>(scratch, group)
    }
    // SAFETY: `available` has just found the one feature that the function needs.
    available().then(|| unsafe { with_avx2(scratch, group) })?
}

/// Private, and named only in `with_avx2`: its methods run only where AVX2 exists.
#[derive(Clone, Copy)]
struct Avx2(__m256i);

macro_rules! binary {
    ($($method:ident = $intrinsic:ident;)*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            // SAFETY: see `Avx2`.
            Self(unsafe { $intrinsic(self.0, other.0) })
        }
    )*};
}

impl Vector for Avx2 {
    type Stored = [Octet; 2];

    binary! {
        add = _mm256_adds_epi16;
        sub = _mm256_subs_epi16;
        min = _mm256_min_epi16;
        max = _mm256_max_epi16;
        and = _mm256_and_si256;
        xor = _mm256_xor_si256;
        count = _mm256_sub_epi16;
    }

    #[inline(always)]
    fn load(stored: &[Octet; 2]) -> Self {
        Self(must_cast(*stored))
    }

    #[inline(always)]
    fn stored(self) -> [Octet; 2] {
        must_cast(self.0)
    }

    #[inline(always)]
    fn splat(value: i16) -> Self {
        // SAFETY: see `Avx2`.
        Self(unsafe { _mm256_set1_epi16(value) })
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self {
        // SAFETY: see `Avx2`.
        Self(unsafe { _mm256_cmpgt_epi16(other.0, self.0) })
    }

    #[inline(always)]
    fn doubled(self) -> Self {
        // SAFETY: see `Avx2`.
        Self(unsafe { _mm256_add_epi16(self.0, self.0) })
    }
}
