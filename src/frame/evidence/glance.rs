//! Chernoff's bound at the one tilt that suits true LLRs, which settles a good frame in one cheap pass.
//!
//! At 3/8 of a bit for each unit, the term log2(1 + 2^-t) of an LLR lies below a floor plus three
//! ramps. That gives away about a twentieth of a bit for each sent bit.

use wide::{i8x16, u8x16};

use super::Sizes;
use crate::target::SMALL_CORE;

/// All of these are in 256ths of a bit.
const TILT: u32 = 96;
const FLOOR: u32 = 6;
/// The size at which each ramp ends, and its slope.
const RAMPS: [(u8, u8); 3] = [(4, 19), (8, 12), (16, 5)];

/// The sum of the ramps, by the LLR's byte.
static HEIGHTS: [u8; 256] = {
    let (mut table, mut entry) = ([0; 256], 0);
    while entry < 256 * RAMPS.len() {
        let (byte, (end, slope)) = (entry % 256, RAMPS[entry / 256]);
        table[byte] += slope * end.saturating_sub((byte as i8).unsigned_abs());
        entry += 1;
    }
    table
};

/// Whole bits that -log2 P(S <= `metric`) is at least.
#[inline(always)]
pub(super) fn surprise(Sizes { llrs, copies }: Sizes, metric: u32) -> u32 {
    // An erased bit lies two 256ths above a whole one.
    let credit = ((256 - FLOOR) * llrs.len() as u32).saturating_sub(heights(llrs));
    (copies * credit).saturating_sub(metric.saturating_mul(TILT)) / 256
}

#[inline(never)]
fn heights(llrs: &[i8]) -> u32 {
    let height = |&llr: &i8| u32::from(HEIGHTS[usize::from(llr as u8)]);
    if SMALL_CORE {
        // Written out, since a build for size would spend as much on the loop as on its body.
        let (eights, rest) = llrs.as_chunks();
        let mut total = rest.iter().map(height).sum();
        for [a, b, c, d, e, f, g, h] in eights {
            total += height(a) + height(b) + height(c) + height(d);
            total += height(e) + height(f) + height(g) + height(h);
        }
        return total;
    }
    let (vectors, rest) = llrs.as_chunks();
    let mut total = rest.iter().map(height).sum();
    // Fifteen ramps of at most 16 fit a byte.
    for run in vectors.chunks(15) {
        let mut sums = [u8x16::splat(0); RAMPS.len()];
        for &sixteen in run {
            let sizes = i8x16::from_array(sixteen).unsigned_abs();
            for (sum, (end, _)) in sums.iter_mut().zip(RAMPS) {
                *sum += u8x16::splat(end).saturating_sub(sizes);
            }
        }
        for (sum, (_, slope)) in sums.into_iter().zip(RAMPS) {
            total += u32::from(slope) * sum.to_array().into_iter().map(u32::from).sum::<u32>();
        }
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ramps_lie_above_every_term() {
        for llr in i8::MIN..=i8::MAX {
            let tilted = f64::from(llr).abs() * f64::from(TILT) / 256.0;
            let term = 256.0 * libm::log2(1.0 + libm::exp2(-tilted));
            let height = heights(&[llr]);
            assert!(f64::from(FLOOR + height) >= term, "{llr}");
            assert_eq!(heights(&[llr; 1001]), 1001 * height);
        }
    }
}
