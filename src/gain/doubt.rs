//! The rule for the gain.
//!
//! An LLR L leaves a doubt of sech(L/2), whose mean is the channel's Bhattacharyya parameter. The
//! gain sought is the one that brings the frame's mean doubt to a figure that suits the code.
//!
//! Between sizes an octave apart the doubt is nearly a straight line. So the sum of the doubts at
//! *any* gain follows from six sums of clipped sizes, which CPUs add up many bytes at a time.

use core::hint::select_unpredictable;

use super::scale::OCTAVE;
use super::vectorised;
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
    let doubt = ((at_cutoff * sixty_fourths) >> 6).min(most);
    // Under a deadline the longest codes need 2 or 3% less gain than that on a weak signal. Still
    // less would cost frames on a better one.
    let beyond_512 = sent.min(code.n() as u32).saturating_sub(512);
    let more = (doubt * 3 / 128).min((1_u32 << 16).saturating_sub(doubt) / 28);
    ((doubt + more * beyond_512 / 512) >> 8).max(2) as i32
}

/// A frame's bytes, each shared between the rungs on either side of its size.
pub(super) struct Ladder {
    /// The 64ths of a sample that go to each rung or a higher one.
    above: [i32; RUNGS.len()],
    count: i32,
}

impl Ladder {
    #[inline(never)]
    pub(super) fn new(bytes: &[i8]) -> Self {
        let [a, b, c, d, e, f]: [i32; _] = bytemuck::must_cast(vectorised!(clipped_sums(bytes)));
        Self {
            above: [
                16 * a,
                16 * (b - a),
                8 * (c - b),
                4 * (d - c),
                2 * (e - d),
                f - e,
            ],
            count: bytes.len() as i32,
        }
    }

    /// Whether so many bytes are next to nothing that it matters which of them are erasures.
    pub(super) fn is_sparse(&self, allowed: i32) -> bool {
        self.above[0] * (WHOLE - allowed) < 64 * self.count * (WHOLE - 4 * allowed)
    }

    /// The level by which the bytes must rise to leave a mean doubt of `allowed`: within four
    /// octaves. Only `heard` of them are not erased.
    #[inline(always)]
    pub(super) fn rise(&self, allowed: i32, heard: i32) -> i32 {
        // Erased bits use up the doubt, but a gain that saturated all the others would help nothing.
        let wanted = 64 * (self.count * (WHOLE - 4 * allowed)).min(heard * (WHOLE - allowed));
        let (mut place, mut low, mut high) = (0, 0, self.above[0] * WHOLE);
        for step in (0..4).map(|halved| 8 >> halved) {
            let sure = self.sure_at(place + step);
            place = select_unpredictable(sure < wanted, place + step, place);
            low = select_unpredictable(sure < wanted, sure, low);
            high = select_unpredictable(sure < wanted, high, sure);
        }
        const STEP: u32 = OCTAVE as u32 / 2;
        let part = ((wanted - low) as u32).checked_div((high - low) as u32 / STEP);
        // Rounded up: in fading a little too much gain costs less than too little.
        (place as i32 - ONE_NAT) * STEP as i32 + part.unwrap_or(0).min(STEP) as i32 + 1
    }

    /// The sum of one minus the doubt, if the first rung is at `place` in `SURE`.
    #[inline(always)]
    fn sure_at(&self, place: usize) -> i32 {
        let [a, b, c, d, e, f] = self.above;
        let at = |rung: usize| i32::from(SURE[place % 16 + 2 * rung]);
        // Written out, since a build for size would keep a loop. The first chord runs from zero, and
        // misses the curve by more than the table allows for.
        (a - b) * at(0) * 7 / 8
            + (b - c) * at(1)
            + (c - d) * at(2)
            + (d - e) * at(3)
            + (e - f) * at(4)
            + f * at(5)
    }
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
    use bytemuck::must_cast;
    use wide::{i8x16, u8x16, u16x8};

    // Vectors by name and rungs written out, since a build for size would find neither.
    let mut lanes = [(u16x8::splat(0), u16x8::splat(0)); RUNGS.len()];
    let (blocks, rest) = bytes.as_chunks::<16>();
    for &block in blocks {
        let sizes = i8x16::from_array(block).unsigned_abs();
        let mut add = |rung: usize| {
            let pairs: u16x8 = must_cast(sizes.min(u8x16::splat(RUNGS[rung])));
            lanes[rung] = (lanes[rung].0 + pairs, lanes[rung].1 + (pairs >> 8_u32));
        };
        add(0);
        add(1);
        add(2);
        add(3);
        add(4);
        add(5);
    }
    let mut sums = [0; RUNGS.len()];
    for ((sum, (both, high)), rung) in sums.iter_mut().zip(lanes).zip(RUNGS) {
        let all = both - (high << 8_u32) + high;
        *sum = all.to_array().into_iter().map(u32::from).sum();
        *sum += rest
            .iter()
            .map(|byte| u32::from(byte.unsigned_abs().min(rung)))
            .sum::<u32>();
    }
    sums
}

/// With one addition a sample: the sizes between two rungs keep their count above their sum.
#[cfg(not(arm_dsp))]
#[inline(always)]
fn sums_by_class(bytes: &[i8]) -> [u32; RUNGS.len()] {
    const ONE: u32 = 1 << 20;
    /// For each four sizes, the first rung above them.
    static CLASSES: [u8; 32] = {
        let (mut classes, mut fours) = ([0; 32], 1);
        while fours < 32 {
            classes[fours] = fours.ilog2() as u8 + 1;
            fours += 1;
        }
        classes
    };
    let mut sums = [0; 8];
    for size in bytes.iter().map(|&byte| i32::from(byte).unsigned_abs()) {
        sums[usize::from(CLASSES[size as usize / 4 % 32]) % 8] += ONE + size;
    }
    let mut below = 0;
    for (sum, &rung) in sums.iter_mut().zip(&RUNGS) {
        below += *sum;
        *sum = below % ONE + u32::from(rung) * (bytes.len() as u32 - below / ONE);
    }
    let [a, b, c, d, e, f, ..] = sums;
    [a, b, c, d, e, f]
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
