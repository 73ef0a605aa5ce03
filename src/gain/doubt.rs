//! The rule for the gain.
//!
//! An LLR L leaves a doubt of sech(L/2), whose mean is the channel's Bhattacharyya parameter. The
//! gain sought is the one that brings the frame's mean doubt to a figure that suits the code.
//!
//! Between sizes an octave apart the doubt is nearly a straight line. So the sum of the doubts at
//! *any* gain follows from six sums of clipped sizes, which CPUs add up many bytes at a time.

use super::scale::OCTAVE;
use crate::code::Code;

/// The sizes at which the sums are clipped. No byte reaches the last.
pub(super) const RUNGS: [u8; 6] = [4, 8, 16, 32, 64, 128];

const WHOLE: i32 = 1024;
/// One minus the doubt, at LLRs half an octave apart from 1/16 nat on. Each entry is moved against
/// the curve's bend, by as much as a chord over an octave misses it on average.
static SURE: [i16; 26] = [
    0, 1, 2, 4, 7, 15, 29, 57, 111, 207, 365, 576, 789, 941, 1010, 1026, 1025, 1024, 1024, 1024,
    1024, 1024, 1024, 1024, 1024, 1024,
];
/// The place of one nat in `SURE`. It is four units, as the first rung is.
const ONE_NAT: i32 = 8;

/// The mean doubt, in 256ths, of a channel whose cutoff rate is the code's rate R: 2^(1 - R) - 1,
/// here as a parabola. Short frames work above that point, and on long ones a search grows too
/// long, so it is taken a sixteenth lower up to 128 bits, and up to an eighth higher beyond.
pub(super) fn allowed(code: &Code) -> i32 {
    let (sent, k) = (code.sent_bits() as u32, code.k() as u32);
    let redundancy = (sent.saturating_sub(k) << 8).checked_div(sent).unwrap_or(0);
    let at_cutoff = redundancy * (168 * 256 + 88 * redundancy) / 256;
    let sixty_fourths = 72 - 12 * 128 / sent.max(128);
    // At a low rate the doubt is near 1, where a little more would take much of the gain.
    let most = at_cutoff + (1_u32 << 16).saturating_sub(at_cutoff) / 16;
    (((at_cutoff * sixty_fourths) >> 6).min(most) >> 8).max(2) as i32
}

/// The level by which `bytes` must rise to leave a mean doubt of `allowed`: within four octaves.
#[inline(always)]
pub(super) fn rise(bytes: &[i8], allowed: i32) -> i32 {
    // Each sample is shared between the rungs on either side of it. These are 64ths of a sample.
    let (sums, mut shares) = (clipped_sums(bytes), [0; RUNGS.len()]);
    let (mut heard, mut above) = (0, 0);
    for rung in (0..RUNGS.len()).rev() {
        let below = rung.checked_sub(1).map_or(0, |below| sums[below]);
        heard = ((sums[rung] - below) << (4 - rung.saturating_sub(1))) as i32;
        (shares[rung], above) = (heard - above, heard);
    }
    let sure_at = |place: usize| {
        let sure = |(rung, share)| share * i32::from(SURE[place % 16 + 2 * rung]);
        shares.iter().enumerate().map(sure).sum::<i32>()
    };

    // Erased bits use up the doubt, but a gain that saturated all the others would help nothing.
    let all = 64 * bytes.len() as i32;
    let wanted = (all * (WHOLE - 4 * allowed)).min(heard * (WHOLE - allowed));
    let (mut place, mut low, mut high) = (0, 0, heard * WHOLE);
    for step in [8, 4, 2, 1] {
        match sure_at(place + step) {
            sure if sure < wanted => (place, low) = (place + step, sure),
            sure => high = sure,
        }
    }
    let part = ((wanted - low) as u32).checked_div((high - low) as u32 / (OCTAVE as u32 / 2));
    // Rounded up, since the first chord, from zero, makes weak samples look surer than they are.
    (place as i32 - ONE_NAT) * (OCTAVE / 2) + part.unwrap_or(0).min(OCTAVE as u32 / 2) as i32 + 1
}

/// For each rung, the sum of the sizes clipped to it.
#[inline(always)]
fn clipped_sums(bytes: &[i8]) -> [u32; RUNGS.len()] {
    #[cfg(arm_dsp)]
    return super::packed::clipped_sums(bytes);
    #[cfg(not(arm_dsp))]
    match crate::target::SMALL_CORE {
        true => sums_by_class(bytes),
        false => sums_by_vector(bytes),
    }
}

/// Adds pairs of bytes as 16-bit lanes, which a frame is too short to fill. The high bytes are
/// also added on their own, and what that leaves of the lanes is the sum of the low ones.
#[cfg(not(arm_dsp))]
#[inline(always)]
fn sums_by_vector(bytes: &[i8]) -> [u32; RUNGS.len()] {
    let mut lanes = [([0_u16; 16], [0_u16; 16]); RUNGS.len()];
    let (blocks, rest) = bytes.as_chunks::<32>();
    let mut add = |block: &[i8; 32]| {
        for ((both, high), rung) in lanes.iter_mut().zip(RUNGS) {
            let mut clipped = [0; 32];
            for (size, byte) in clipped.iter_mut().zip(block) {
                *size = byte.unsigned_abs().min(rung);
            }
            let pairs: [u16; 16] = bytemuck::must_cast(clipped);
            for ((both, high), pair) in both.iter_mut().zip(high).zip(pairs) {
                (*both, *high) = (both.wrapping_add(pair), *high + (pair >> 8));
            }
        }
    };
    for block in blocks {
        add(block);
    }
    if !rest.is_empty() {
        let mut last = [0; 32];
        last.iter_mut().zip(rest).for_each(|(to, &byte)| *to = byte);
        add(&last);
    }
    let mut sums = [0; RUNGS.len()];
    for (sum, (both, high)) in sums.iter_mut().zip(lanes) {
        for (both, high) in both.into_iter().zip(high) {
            *sum += u32::from(both.wrapping_sub(high << 8) + high);
        }
    }
    sums
}

/// With one addition a sample: a class of four sizes keeps their count above their sum.
#[cfg(not(arm_dsp))]
#[inline(never)]
fn sums_by_class(bytes: &[i8]) -> [u32; RUNGS.len()] {
    const ONE: u32 = 1 << 20;
    let mut classes = [0; 33];
    for size in bytes.iter().map(|&byte| i32::from(byte).unsigned_abs()) {
        classes[size as usize / 4] += ONE + size;
    }
    let (mut sums, mut below, mut next) = ([0; RUNGS.len()], 0, 0);
    for (sum, rung) in sums.iter_mut().zip(RUNGS) {
        let end = usize::from(rung / 4);
        below += classes
            .get(next..end)
            .unwrap_or_default()
            .iter()
            .sum::<u32>();
        *sum = below % ONE + u32::from(rung) * (bytes.len() as u32 - below / ONE);
        next = end;
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_its_formula() {
        for (place, &sure) in (-ONE_NAT..).zip(&SURE) {
            let half = libm::exp2(f64::from(place) / 2.0) / 2.0;
            let doubt = 1.0 / libm::cosh(half);
            let bend = half * half * doubt * (1.0 - 2.0 * doubt * doubt);
            let exact = f64::from(WHOLE) * (1.0 - doubt + 0.04 * bend);
            assert_eq!(f64::from(sure), libm::round(exact), "{place}");
        }
    }

    #[test]
    fn both_ways_to_add_agree() {
        let bytes: [i8; 2048] = core::array::from_fn(|i| (i * i / 7 % 255) as i8 | 1);
        for bytes in [&bytes[..], &bytes[..77], &bytes[..5], &[-127; 2048]] {
            assert_eq!(sums_by_class(bytes), sums_by_vector(bytes));
        }
    }
}
