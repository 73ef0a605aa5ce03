//! Reads the header after a sync word, and judges the two together.

use super::fit::{Limits, Sums, unrolled};
use super::level::{FRACTION, Level, ratio};
use super::memory::{Columns, Memory, Scores};
use super::sample::Input;
use super::stream::{Ring, Window};
use crate::bits::packed_bit;
use crate::code::WHITENING;
use crate::link::wire::Format;

/// Where a packet may start, and what is known of it from elsewhere.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) position: u64,
    /// The first bits, which a radio matched and did not pass on.
    pub(super) matched: u8,
    /// Its length, and whether it is inverted.
    pub(super) told: Option<(u8, bool)>,
}

/// A packet whose head has been read.
#[derive(Clone, Copy)]
pub(super) struct Head {
    pub(super) position: u64,
    pub(super) matched: u8,
    pub(super) length: u8,
    pub(super) inverted: bool,
    pub(super) wrong_bits: u8,
    /// The share of its samples' sizes on the wrong side, in 256ths.
    pub(super) misfit: u8,
    pub(super) level: Level,
}

pub(super) enum Refusal {
    /// Noise could have made the sync word.
    Chance,
    FailedHeader,
}

impl Head {
    #[inline(never)]
    pub(super) fn read(
        format: &Format,
        ring: &Ring,
        memory: &mut Memory,
        start: Start,
    ) -> Result<Head, Refusal> {
        Self::judge(format, ring, memory, start).unwrap_or(Err(Refusal::Chance))
    }

    fn judge(
        format: &Format,
        ring: &Ring,
        memory: &mut Memory,
        start: Start,
    ) -> Option<Result<Head, Refusal>> {
        let (matched, (columns, scores)) = (usize::from(start.matched), memory.for_a_header()?);
        let limits = Limits::of(format.sync_word.len());
        let heard = matched..8 * format.head_bytes();
        let sync_bits = (8 * format.sync_word.len()).checked_sub(matched)?;
        let mut window: Window = [0; _];
        let values = window.get_mut(heard.clone())?;
        let (count, hard) = (values.len(), ring.stream.input == Input::Bits);
        let first = ring.stream.index(start.position + matched as u64);
        let top = ring.copy_values(first, values, if matched == 0 { sync_bits } else { count });

        let mut expected: Window = [0; _];
        write_signs(format.sync_word, false, &mut expected);
        let (sync, header) = values.split_at_mut_checked(sync_bits)?;
        let sync_sums = Sums::over(sync, expected.get(matched..)?);
        if matched == 0 {
            limit(header, &sync_sums, sync_bits);
        }
        let (values, header) = (&*values, values.get(sync_bits..)?);
        let (length, inverted) = start.told.unwrap_or_else(|| {
            let inverted = matched == 0 && sync_sums.products < 0;
            let centre = if hard { 0 } else { midpoint(values) };
            (
                likeliest_length(columns, scores, header, centre, inverted),
                inverted,
            )
        });

        write_signs(&format.head(length), inverted, &mut expected);
        let expected = expected.get(heard)?;
        let imbalance = expected.iter().map(|&sign| i32::from(sign)).sum();
        let sums = Sums::over(values, expected);
        let (covariance, variance) = sums.regression(count, imbalance);
        let amplitude = ratio(covariance, variance);
        let centre = (FRACTION * sums.values - amplitude * imbalance).checked_div(count as i32)?;
        let level = Level {
            centre: if hard { 0 } else { centre },
            amplitude,
            top,
        };

        let whole = Misfit::of(values, expected, level.centre);
        let header_fits = length > 0
            && amplitude > 0
            && Misfit::of(header, expected.get(sync_bits..)?, level.centre).share
                <= limits.header_misfit;
        // A radio's own match stands for the sync word's part in the test.
        let head_fits = matched > 0
            || whole.share <= limits.head_misfit && sums.fits(count, imbalance, limits.head_share);
        Some(if header_fits && head_fits || start.told.is_some() {
            Ok(Head {
                position: start.position,
                matched: start.matched,
                length,
                inverted,
                wrong_bits: whole.wrong_bits,
                misfit: whole.share,
                level,
            })
        } else if matched > 0 || sync_sums.fits_balanced(sync_bits, limits.clear_sync_share) {
            Err(Refusal::FailedHeader)
        } else {
            Err(Refusal::Chance)
        })
    }
}

/// Correlates the header with all 256 words at once, by a Hadamard transform over the length's bits.
#[inline(never)]
fn likeliest_length(
    columns: &Columns,
    scores: &mut Scores,
    header: &[i16],
    centre: i32,
    inverted: bool,
) -> u8 {
    *scores = [0; _];
    for (bit, (&value, &column)) in header.iter().zip(columns).enumerate() {
        let is_flipped = packed_bit(&WHITENING, bit) != inverted;
        let value = FRACTION * i32::from(value) - centre;
        scores[usize::from(column)] += if is_flipped { -value } else { value };
    }
    // Two bits of the length at a time.
    unrolled!(for stride in [1, 4, 16, 64] {
        for block in scores.chunks_exact_mut(4 * stride) {
            for i in 0..stride {
                let [j, k, l] = [i + stride, i + 2 * stride, i + 3 * stride];
                let [a, b, c, d] = [block[i], block[j], block[k], block[l]];
                (block[i], block[j]) = ((a + b) + (c + d), (a - b) + (c - d));
                (block[k], block[l]) = ((a + b) - (c + d), (a - b) - (c - d));
            }
        }
    });
    let (mut best, mut most) = (0, i32::MIN);
    for (length, &score) in scores.iter().enumerate() {
        if score > most {
            (best, most) = (length, score);
        }
    }
    best as u8
}

/// Halfway between the means of the values above their mean and of the rest, in `FRACTION`s. The
/// mean itself leans to one side with a header that has few ones or many.
fn midpoint(values: &[i16]) -> i32 {
    let count = values.len() as i32;
    let sum: i32 = values.iter().map(|&value| i32::from(value)).sum();
    let (mut above, mut sum_above) = (0, 0);
    for &value in values {
        let is_above = i32::from(i32::from(value) * count > sum);
        (above, sum_above) = (above + is_above, sum_above + is_above * i32::from(value));
    }
    (ratio(sum_above, above) + ratio(sum - sum_above, count - above)) / 2
}

/// Keeps a header within three amplitudes of its sync word's centre, so that neither an impulse nor
/// a rise in gain outweighs the rest of the head.
fn limit(header: &mut [i16], sync: &Sums, sync_bits: usize) -> Option<()> {
    let centre = sync.values.checked_div(sync_bits as i32)?;
    let furthest = (3 * sync.products.abs()).checked_div(sync_bits as i32)? + 1;
    for value in header {
        *value = i32::from(*value)
            .min(centre + furthest)
            .max(centre - furthest) as i16;
    }
    Some(())
}

/// +1 for each 0 of `bytes` and -1 for each 1, or the reverse.
#[inline(never)]
fn write_signs(bytes: &[u8], inverted: bool, signs: &mut Window) {
    for (eight, &byte) in signs.as_chunks_mut::<8>().0.iter_mut().zip(bytes) {
        let bits = i32::from(if inverted { !byte } else { byte }) << 24;
        unrolled!(for bit in [0, 1, 2, 3, 4, 5, 6, 7] {
            eight[bit] = (bits << bit >> 31 | 1) as i16;
        });
    }
}

/// The samples that lie on the wrong side of a centre.
struct Misfit {
    wrong_bits: u8,
    /// Their share of the distances from it, in 256ths.
    share: u8,
}

impl Misfit {
    #[inline(never)]
    fn of(values: &[i16], signs: &[i16], centre: i32) -> Self {
        let (mut wrong_bits, mut wrong, mut all) = (0, 0, 0);
        for (&value, &sign) in values.iter().zip(signs) {
            let agreement = (FRACTION * i32::from(value) - centre) * i32::from(sign);
            all += agreement.unsigned_abs();
            if agreement < 0 {
                (wrong_bits, wrong) = (wrong_bits + 1, wrong + agreement.unsigned_abs());
            }
        }
        // Leaves room for the 256.
        let excess = 8u32.saturating_sub(all.leading_zeros());
        let share = (wrong >> excess << 8).checked_div(all >> excess);
        Self {
            wrong_bits,
            share: share.unwrap_or(255).min(255) as u8,
        }
    }
}
