//! Reads the header after a sync word, and judges the two together.

use super::fit::{Limits, Sums, signs};
use super::level::{FRACTION, Level, ratio};
use super::sample::Input;
use super::stream::{Ring, Window};
use crate::code::WHITENING;
use crate::link::wire::Format;

const MOST_HEADER_BITS: usize = 40;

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

pub(super) struct HeadReader {
    format: &'static Format,
    /// For each bit of the header, the bits of the length whose sum it is.
    columns: [u8; MOST_HEADER_BITS],
}

impl HeadReader {
    pub(super) fn new(format: &'static Format) -> Self {
        let mut columns = [0; _];
        format.header.columns(&mut columns);
        Self { format, columns }
    }

    #[inline(never)]
    pub(super) fn read(&self, ring: &Ring, start: Start) -> Result<Head, Refusal> {
        self.judge(ring, start).unwrap_or(Err(Refusal::Chance))
    }

    fn judge(&self, ring: &Ring, start: Start) -> Option<Result<Head, Refusal>> {
        let (format, matched) = (self.format, usize::from(start.matched));
        let limits = Limits::of(format.sync_word.len());
        let heard = matched..8 * format.head_bytes();
        let sync_bits = (8 * format.sync_word.len()).checked_sub(matched)?;
        let mut window: Window = [0; _];
        let values = window.get_mut(heard.clone())?;
        let top = ring.copy_values(ring.stream.index(start.position + matched as u64), values);
        let (count, hard) = (values.len(), ring.stream.input == Input::Bits);
        let (sync, header) = values.split_at_checked(sync_bits)?;

        let mut expected: Window = signs(format.sync_word);
        let sync_sums = Sums::over(sync, expected.get(matched..)?);
        let (length, inverted) = start.told.unwrap_or_else(|| {
            let inverted = matched == 0 && sync_sums.products < 0;
            let sum = values.iter().map(|&value| i32::from(value)).sum();
            let mean = if hard { 0 } else { ratio(sum, count as i32) };
            (self.likeliest_length(header, mean, inverted), inverted)
        });

        expected = signs(
            &format
                .head(length)
                .map(|byte| if inverted { !byte } else { byte }),
        );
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

    /// Correlates the header with all 256 words at once, by a Hadamard transform over the length's bits.
    #[inline(never)]
    fn likeliest_length(&self, header: &[i16], mean: i32, inverted: bool) -> u8 {
        /// Whether the low three bits of a length and of a column have an odd overlap, by length.
        const ODD: [u8; 8] = [0x00, 0xAA, 0xCC, 0x66, 0xF0, 0x5A, 0x3C, 0x96];
        let mut scores = [[0; 8]; 32];
        for (bit, (&value, &column)) in header.iter().zip(&self.columns).enumerate() {
            let is_flipped = (WHITENING[bit / 8] << (bit % 8) >= 0x80) != inverted;
            let value = FRACTION * i32::from(value) - mean;
            let odd = ODD[usize::from(column % 8)] ^ if is_flipped { 0xFF } else { 0 };
            for (low, score) in scores[usize::from(column / 8)].iter_mut().enumerate() {
                *score += if odd >> low & 1 == 1 { -value } else { value };
            }
        }
        for stride in [1, 2, 4, 8, 16] {
            let mut second = stride;
            while let Ok([a, b]) = scores.get_disjoint_mut([second - stride, second]) {
                for (a, b) in a.iter_mut().zip(b) {
                    (*a, *b) = (*a + *b, *a - *b);
                }
                second = (second + 1) | stride;
            }
        }
        let (mut best, mut most) = (0, i32::MIN);
        for (length, &score) in scores.as_flattened().iter().enumerate() {
            if score > most {
                (best, most) = (length, score);
            }
        }
        best as u8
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
