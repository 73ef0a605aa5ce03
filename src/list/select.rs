//! Picks the lowest scores without sorting: bisection finds the cut, and one pass collects.

use crate::lanes::{Lanes, Octet};

/// The score of a lane that has no path; every real score is lower.
pub(super) const VACANT: i16 = i16::MAX;

/// Writes the flat indices of the `chosen.len()` lowest scores. Among equals at the cut the first
/// are taken. At least that many scores must be at most `high`, and none below `low`.
#[inline(always)]
pub(super) fn lowest<V: Lanes>(scores: &[Octet], mut low: i16, mut high: i16, chosen: &mut [u32]) {
    let wanted = chosen.len();
    let mut below_low = 0;
    while low < high {
        let middle = low + (high - low) / 2 + 1;
        let count = count_below::<V>(scores, middle);
        let too_few = count < wanted;
        low = core::hint::select_unpredictable(too_few, middle, low);
        below_low = core::hint::select_unpredictable(too_few, count, below_low);
        high = core::hint::select_unpredictable(too_few, high, middle - 1);
    }

    let flat: &[i16] = bytemuck::must_cast_slice(scores);
    let (mut ties_left, mut filled) = (wanted.saturating_sub(below_low) as isize, 0);
    let bound = V::splat(low.saturating_add(1));
    for (index, eight) in scores.chunks(8).enumerate() {
        let mut marks = 0;
        for (shift, pair) in eight.as_chunks::<2>().0.iter().enumerate() {
            let signs = V::signs([V::load(&pair[0]).less(bound), V::load(&pair[1]).less(bound)]);
            marks |= u64::from(signs) << (shift % 4 * 16);
        }
        while marks != 0 {
            let candidate = index * 64 + marks.trailing_zeros() as usize;
            marks &= marks - 1;
            let (Some(slot), Some(&score)) = (chosen.get_mut(filled), flat.get(candidate)) else {
                return;
            };
            *slot = candidate as u32;
            filled += usize::from((score < low) | (ties_left > 0));
            ties_left -= isize::from(score == low);
        }
    }
}

#[inline(always)]
fn count_below<V: Lanes>(scores: &[Octet], bound: i16) -> usize {
    let bound = V::splat(bound);
    // Short enough runs that a lane's count and their sum both fit.
    let runs = scores.chunks(2048).map(|run| {
        let mut counts = [V::splat(0); 2];
        for [a, b] in run.as_chunks().0 {
            counts = [
                counts[0].sub(V::load(a).less(bound)),
                counts[1].sub(V::load(b).less(bound)),
            ];
        }
        counts[0].add(counts[1]).sum() as usize
    });
    runs.sum()
}
