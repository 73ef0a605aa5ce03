//! From floats to LLRs.

use core::slice;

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
