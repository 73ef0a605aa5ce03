//! From samples to LLRs.

use core::slice;

use pac_fec::{AutoGain, Code, Sample};

use super::code::{self, CodeHandle};
use super::region::Region;
use super::status::Status;

/// Makes LLRs from `scale` times each value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pacfec_quantise(
    values: *const f32,
    count: usize,
    scale: f32,
    llrs: *mut i8,
) -> Status {
    Status::of(|| {
        Region::of(llrs, count)?.apart_from(&[Region::of(values, count)?])?;
        // SAFETY: both are checked, and apart.
        let (values, llrs) = unsafe {
            (
                slice::from_raw_parts(values, count),
                slice::from_raw_parts_mut(llrs, count),
            )
        };
        Ok(pac_fec::llr::quantise(values, scale, llrs)?)
    })
}

const LIMITER: u32 = 1;
const INVERTED: u32 = 2;
const AUTO_OFFSET: u32 = 4;

fn with_options(mut gain: AutoGain, options: u32) -> Result<AutoGain, Status> {
    if options & !(LIMITER | INVERTED | AUTO_OFFSET) != 0 {
        return Err(Status::BAD_OPTION);
    }
    if options & LIMITER != 0 {
        gain = gain.with_limiter();
    }
    if options & INVERTED != 0 {
        gain = gain.inverted();
    }
    if options & AUTO_OFFSET != 0 {
        gain = gain.with_auto_offset();
    }
    Ok(gain)
}

/// Checks the arguments of a call that makes one frame's LLRs, and makes it.
#[inline(always)]
unsafe fn make_llrs<S: Sample>(
    code: *const CodeHandle,
    (samples, count): (*const S, usize),
    llrs: *mut i8,
    make: impl FnOnce(&Code, &[S], &mut [i8]) -> Result<(), Status>,
) -> Status {
    // SAFETY: all are checked, and the LLRs are apart from the others.
    Status::of(|| unsafe {
        // With too few samples the call fails, and its caller may have lent no more LLRs than those.
        let llr_count = code::open(code, &[])?.sent_bits().min(count);
        let written = Region::of(llrs, llr_count)?;
        written.apart_from(&[Region::of(samples, count)?])?;
        make(
            code::open(code, &[written])?,
            slice::from_raw_parts(samples, count),
            slice::from_raw_parts_mut(llrs, llr_count),
        )
    })
}

/// One function a type and a method, so that a linker keeps only the one that is used.
macro_rules! gains {
    ($($name:ident($sample:ty $(, $top:ident)?) => $method:ident;)*) => {$(
        /// Makes one frame's LLRs from samples of any gain.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(
            code: *const CodeHandle,
            samples: *const $sample,
            count: usize,
            $($top: $sample,)?
            options: u32,
            llrs: *mut i8,
        ) -> Status {
            let gain = AutoGain::new()$(.with_top($top.into()))?;
            // SAFETY: the caller's contract.
            unsafe {
                make_llrs(code, (samples, count), llrs, |code, samples, llrs| {
                    Ok(with_options(gain, options)?.$method(code, samples, llrs)?)
                })
            }
        }
    )*};
}

gains! {
    pacfec_auto_gain_i8(i8) => apply;
    pacfec_auto_gain_i16(i16) => apply;
    pacfec_auto_gain_f32(f32) => apply;
    pacfec_auto_gain_u8(u8, top) => apply;
    pacfec_auto_gain_u16(u16, top) => apply;
    pacfec_combine_i8(i8) => combine;
    pacfec_combine_i16(i16) => combine;
    pacfec_combine_f32(f32) => combine;
    pacfec_combine_u8(u8, top) => combine;
    pacfec_combine_u16(u16, top) => combine;
}
