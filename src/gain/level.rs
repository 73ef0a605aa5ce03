//! The search for a frame's gain: a guess from a few samples, and then the rule on all of them.

use core::ops::RangeInclusive;

use super::doubt::{self, Ladder};
use super::frame::Frame;
use super::probe::{self, Survey};
use super::scale::{OCTAVE, Scale, level_of};
use crate::code::Code;
use crate::llr::CERTAIN_ZERO;

/// The most times that a frame is measured. On white noise once is enough.
pub(super) const ROUNDS: usize = 3;
/// A frame is measured in bytes half an octave larger than its LLRs should be.
const FINER: i32 = OCTAVE / 2;
/// Outside these rises, too many of the bytes were saturated or below the first rung.
const TRUSTED: RangeInclusive<i32> = -7 * OCTAVE / 4..=3 * OCTAVE / 4;

/// What makes LLRs of a frame's values.
#[derive(Clone, Copy, Default)]
pub(super) struct Gain {
    pub(super) scale: Scale,
    /// The largest size of an LLR.
    pub(super) limit: i8,
}

impl Gain {
    /// `scratch` has the frame's length.
    #[inline(never)]
    pub(super) fn find(frame: &dyn Frame, code: &Code, limiter: bool, scratch: &mut [i8]) -> Self {
        let (survey, allowed) = (frame.survey(), doubt::allowed(code));
        // On white noise the rule makes the typical LLR 2^(5.5 - 5 doubt) units.
        let typical_llr = 11 * OCTAVE / 2 - 5 * allowed / 4;
        // Samples of nearly one size give the search no weak bits to try first, and need more gain.
        let firm_llr = level_of(code.hard_llr as u32) + OCTAVE / 6;

        // The limiter is for frames that only look strong.
        let (level, clip) = if !limiter && is_strong(&survey, allowed) {
            (
                firm_llr.max(typical_llr - OCTAVE / 4) - survey.mean_level(),
                None,
            )
        } else {
            let guess = typical_llr - typical_size(frame, &survey, scratch);
            let (level, clip) = measure(frame, guess, allowed, limiter, scratch);
            let largest = |probed: i32| clip.map_or(probed, |clip| clip.min(probed));
            let least = survey
                .largest_level()
                .map(|probed| firm_llr - largest(probed));
            (level.max(least.unwrap_or(level)), clip)
        };
        let limit = |clip| Scale::new(clip + level, 0, 0).llr(1);
        Self {
            scale: frame.scale(level),
            limit: clip.map_or(CERTAIN_ZERO, limit),
        }
    }
}

/// Whether the sizes lie about twice as close together as on the noisiest channel that the code
/// can use. The probe alone then sets the gain: no frame so clean depends on a few percent of it.
fn is_strong(survey: &Survey, allowed: i32) -> bool {
    survey.varies_less_than(48 + 11 * allowed as u32 / 32)
}

/// The level of a typical sample, roughly.
fn typical_size(frame: &dyn Frame, survey: &Survey, scratch: &mut [i8]) -> i32 {
    match survey.varies_less_than(256) {
        true => survey.mean_level() - OCTAVE / 3,
        false => probe::typical_level(frame).unwrap_or_else(|| loudest_level(frame, scratch)),
    }
}

/// From a guess, the level that meets the rule; and that of the size at which the limiter clips.
fn measure(
    frame: &dyn Frame,
    mut level: i32,
    allowed: i32,
    limiter: bool,
    bytes: &mut [i8],
) -> (i32, Option<i32>) {
    let (mut clip, mut heard) = (None, None);
    for _ in 0..ROUNDS {
        level += FINER;
        frame.write(frame.scale(level), bytes);
        clip = limiter.then(|| level_of(clip_largest(bytes).into()) - level);
        let ladder = Ladder::new(bytes);
        if heard.is_none() && ladder.is_sparse(allowed) {
            heard = Some(count_heard(frame, bytes));
        }
        let rise = ladder.rise(allowed, heard.unwrap_or(bytes.len() as i32));
        level += rise;
        if TRUSTED.contains(&rise) {
            break;
        }
    }
    (level, clip)
}

/// The values that are not erased, however small.
#[inline(never)]
fn count_heard(frame: &dyn Frame, bytes: &mut [i8]) -> i32 {
    frame.write(frame.scale(i32::MAX), bytes);
    bytes.iter().filter(|&&byte| byte != 0).count() as i32
}

/// For a frame whose probe met only erasures: the level of its largest sample, within 4 octaves.
#[inline(never)]
fn loudest_level(frame: &dyn Frame, bytes: &mut [i8]) -> i32 {
    let mut level = OCTAVE * (frame.bits() as i32 - 4);
    while level > 4 * OCTAVE {
        frame.write(frame.scale(3 * OCTAVE - level), bytes);
        if bytes.iter().any(|&byte| byte != 0) {
            break;
        }
        level -= 7 * OCTAVE;
    }
    level
}

/// Clips the bytes at 1.2 times the 60th percentile of those that are not zero, and returns that.
#[inline(never)]
fn clip_largest(bytes: &mut [i8]) -> u8 {
    let mut counts = [0_u16; 65];
    for byte in &*bytes {
        if let Some(count) = counts.get_mut(usize::from(byte.unsigned_abs()).div_ceil(2)) {
            *count += 1;
        }
    }
    let mut left = ((bytes.len() as i32 - i32::from(counts[0])) * 154) >> 8;
    let is_below = |count: &&u16| {
        left -= i32::from(**count);
        left >= 0
    };
    let pairs = 1 + counts.iter().skip(1).take_while(is_below).count();
    let limit = ((38 * pairs - 2) / 16).min(CERTAIN_ZERO as usize) as i8;
    hold_within(limit, bytes);
    limit as u8
}

#[inline(never)]
pub(super) fn hold_within(limit: i8, llrs: &mut [i8]) {
    #[cfg(arm_dsp)]
    let llrs = super::packed::hold_within(limit, llrs);
    for llr in llrs {
        *llr = (*llr).min(limit).max(-limit);
    }
}
