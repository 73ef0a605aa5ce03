//! Saturating 16-bit lanes. Each decoder is written once over [`Kernels`], and every back end gives
//! the same bits.

mod costs;
#[cfg_attr(arm_dsp, path = "arm_dsp.rs")]
mod pairs;
mod scalar;
mod simd;
mod span;
mod vector;
#[cfg(x86_dispatch)]
mod x86;

use bytemuck::{Pod, Zeroable};

pub(crate) use costs::for_each_cost;
pub(crate) use pairs::{insert_bit, next_place};
pub(crate) use scalar::Scalar;
pub(crate) use simd::Simd;
pub(crate) use span::{
    FRACTION_BITS, KEY_LLR_LIMIT, Key, NO_KEY, NUMBER_MASK, Span, Stage, row_sum,
};
pub(crate) use vector::{Lanes, Vector};

use crate::target::{SMALL_CORE, apply, stage};

/// The instructions that the LLR kernels use in this build: `"sse2"`, `"neon"`, `"simd128"`,
/// `"arm-dsp"` or `"scalar"`. On x86-64 the decoders also use AVX2 where the CPU has it.
pub const fn backend() -> &'static str {
    if cfg!(arm_dsp) {
        "arm-dsp"
    } else if SMALL_CORE {
        "scalar"
    } else if cfg!(target_feature = "sse2") {
        "sse2"
    } else if cfg!(target_feature = "neon") {
        "neon"
    } else {
        "simd128"
    }
}

/// Eight values in memory. As LLRs, lane 0 goes with the top bit of a byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[cfg_attr(small_core, repr(C, align(4)))]
#[cfg_attr(not(small_core), repr(C, align(16)))]
pub(crate) struct Octet(pub(crate) [i16; 8]);

impl Octet {
    /// The sum of the |LLR|s that `word` disagrees with.
    pub(crate) fn cost(&self, word: u8) -> u32 {
        let (mut total, mut signs) = (0, i32::from(word) << 24);
        for &llr in &self.0 {
            let llr = i32::from(llr);
            total += if llr ^ signs < 0 {
                llr.unsigned_abs()
            } else {
                0
            };
            signs <<= 1;
        }
        total
    }
}

/// What the decoders do to LLRs in memory.
pub(crate) trait Kernels {
    /// One octet in registers.
    type Lanes: Lanes;
    /// The widest vector, for a frame a lane.
    type Wide: Vector;

    /// Runs `work` in a function of its own that has this back end's instructions. Only what is
    /// inlined into `work` has them too.
    fn apart<R>(work: impl FnOnce() -> R) -> R;

    fn widen(llrs: &[i8; 8], out: &mut Octet);

    /// The LLRs of a block's first half, from the two halves of the block above. Here and in `g`, no
    /// input is `i16::MIN`: only a leaf's LLRs can grow that far.
    fn f(a: &Octet, b: &Octet, out: &mut Octet);

    /// The LLRs of a block's second half, given the first half's transformed bits.
    fn g(a: &Octet, b: &Octet, bits: u8, out: &mut Octet);

    /// As [`f`](Self::f), for two or four octets.
    #[inline(always)]
    fn f_block<const SIZE: usize>(a: &[Octet; SIZE], b: &[Octet; SIZE], out: &mut [Octet; SIZE]) {
        for ((a, b), out) in a.iter().zip(b).zip(out) {
            Self::f(a, b, out);
        }
    }

    /// As [`g`](Self::g), for two or four octets, with a byte of `bits` for each from the top.
    #[inline(always)]
    fn g_block<const SIZE: usize>(
        a: &[Octet; SIZE],
        b: &[Octet; SIZE],
        mut bits: u32,
        out: &mut [Octet; SIZE],
    ) {
        for ((a, b), out) in a.iter().zip(b).zip(out) {
            Self::g(a, b, (bits >> 24) as u8, out);
            bits <<= 8;
        }
    }

    /// Negates the LLRs whose bit is set. What becomes of `i16::MIN` depends on the back end.
    fn flip(llrs: &mut Octet, bits: u8);

    /// A one for each negative LLR.
    fn signs(llrs: &Octet) -> u8;

    /// As [`signs`](Self::signs), for a whole frame as it was sent.
    fn sent_signs(llrs: &[i8], signs: &mut [u8]);

    /// The product of two polynomials, if one instruction gives it.
    #[inline(always)]
    fn carryless_product(_: u64, _: u64) -> Option<u128> {
        None
    }

    /// The least |LLR|, or [`KEY_LLR_LIMIT`] if that is less.
    fn weakest(llrs: &Octet) -> i16;

    /// The two least keys from `from` on, among the words `coset` + `span` of a leaf with these
    /// LLRs. A word costs the |LLR|s that it disagrees with; a preview judges its first half only.
    /// A span of one word is ranked only from 0.
    fn rank(llrs: &Octet, stage: Stage, coset: u8, span: Span, from: Key) -> [Key; 2];
}

/// [`Kernels::f`] as a call on a small core, so that its many callers share one copy.
#[apply(stage)]
pub(crate) fn shared_f<K: Kernels>(a: &Octet, b: &Octet, out: &mut Octet) {
    K::f(a, b, out);
}

#[apply(stage)]
pub(crate) fn shared_g<K: Kernels>(a: &Octet, b: &Octet, bits: u8, out: &mut Octet) {
    K::g(a, b, bits, out);
}

/// `Kernels::apart` for an expression.
macro_rules! apart {
    ($kernels:ty, $work:expr) => {
        <$kernels as $crate::lanes::Kernels>::apart(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use apart;

/// Work that any back end can do. Its `run` must be inlined, as for [`Kernels::apart`].
pub(crate) trait Job {
    type Output;

    fn run<K: Kernels>(self) -> Self::Output;
}

/// A choice among the back ends of this build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    /// The fastest that the CPU has.
    Fastest,
    /// As `Fastest`, with no vectors wider than 256 bits.
    #[cfg(feature = "back-ends")]
    Narrow,
    /// Only what the target is sure to have.
    #[cfg(feature = "back-ends")]
    Baseline,
    /// No vector instructions.
    #[cfg(feature = "back-ends")]
    Scalar,
}

impl Backend {
    #[inline(always)]
    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        #[cfg(x86_dispatch)]
        let job = match self {
            #[cfg(feature = "back-ends")]
            Self::Baseline | Self::Scalar => job,
            _ => match x86::run_on_avx2(job) {
                Ok(output) => return output,
                Err(job) => job,
            },
        };
        match self {
            #[cfg(feature = "back-ends")]
            Self::Scalar => apart!(Scalar, job.run::<Scalar>()),
            _ if SMALL_CORE => job.run::<Scalar>(),
            _ => apart!(Simd, job.run::<Simd>()),
        }
    }

    /// As [`run`](Self::run), but with `widest` on AVX-512, which only [`Kernels::Wide`] gains from.
    #[inline(always)]
    pub(crate) fn run_on<J: Job>(self, widest: bool, job: J) -> J::Output {
        #[cfg(x86_dispatch)]
        let job = match self {
            Self::Fastest if widest => match x86::run_on_avx512(job) {
                Ok(output) => return output,
                Err(job) => job,
            },
            _ => job,
        };
        #[cfg(not(x86_dispatch))]
        let _ = widest;
        self.run(job)
    }
}
