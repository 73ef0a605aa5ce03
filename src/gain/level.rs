//! The search for a frame's gain: a guess from a few samples, and then the rule on all of them.

use core::ops::RangeInclusive;

use super::frame::Frame;
use super::probe::{PROBES, Survey};
use super::scale::{CENTRE_BITS, OCTAVE, Scale, level_of};
use super::{doubt, vectorised};
use crate::code::Code;
use crate::llr::CERTAIN_ZERO;

/// The most times that a frame is measured. On white noise once is enough.
const ROUNDS: usize = 3;
/// A frame is measured in bytes half an octave larger than its LLRs should be.
const FINER: i32 = OCTAVE / 2;
/// Outside these rises, too many of the bytes were saturated or below the first rung.
const TRUSTED: RangeInclusive<i32> = -7 * OCTAVE / 4..=3 * OCTAVE / 4;
/// The level of a value that is in the units of a centre.
const CENTRE_LEVEL: i32 = OCTAVE * CENTRE_BITS as i32;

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
        vectorised!(find(frame, code, limiter, scratch))
    }
}

#[inline(always)]
fn find(frame: &dyn Frame, code: &Code, limiter: bool, scratch: &mut [i8]) -> Gain {
    let allowed = doubt::allowed(code);
    let mut values = [0; PROBES];
    frame.probe(&mut values);
    let survey = Survey::new(&values, frame.centre());
    let is_strong = is_strong(&survey, allowed);
    let bytes = match scratch.split_at_mut_checked(PROBES) {
        Some((few, _)) if is_strong => few,
        _ => scratch,
    };

    // On white noise the rule makes the typical LLR 2^(5.5 - 5 doubt) units.
    let guess = |typical| 11 * OCTAVE / 2 - 5 * allowed / 4 + CENTRE_LEVEL - typical;
    let mut level = match survey.typical {
        Some(typical) => guess(typical),
        None => first_audible(frame, bytes),
    };
    let mut clip = None;
    for _ in 0..ROUNDS {
        let scale = frame.scale(level + FINER);
        if is_strong && bytes.len() == PROBES {
            for (byte, &value) in bytes.iter_mut().zip(&values) {
                *byte = scale.llr(value);
            }
        } else {
            frame.write(scale, bytes);
        }
        if limiter {
            clip = Some(level_of(clip_largest(bytes).into()) - level - FINER);
        }
        let rise = doubt::rise(bytes, allowed);
        level += FINER + rise;
        if TRUSTED.contains(&rise) {
            break;
        }
    }

    // Samples of nearly one size give the search no weak bits to try first, and need more gain.
    if survey.largest != 0 {
        let largest = (level_of(survey.largest) - CENTRE_LEVEL).min(clip.unwrap_or(i32::MAX));
        level = level.max(level_of(code.hard_llr as u32 + 1) - largest);
    }
    let limit = |clip| Scale::new(clip + level, 0, 0).llr(1);
    Gain {
        scale: frame.scale(level),
        limit: clip.map_or(CERTAIN_ZERO, limit),
    }
}

/// Whether the sizes lie about twice as close together as on the noisiest channel that the code
/// can use. The probe alone then sets the gain: no frame so clean depends on a few percent of it.
#[inline(always)]
fn is_strong(survey: &Survey, allowed: i32) -> bool {
    let in_256ths = 38 + 9 * allowed as u64 / 32;
    u64::from(survey.spread) << 8 < u64::from(survey.total) * in_256ths
}

/// A level for a frame whose probe met only erasures: about the least that saturates a sample.
#[inline(never)]
fn first_audible(frame: &dyn Frame, bytes: &mut [i8]) -> i32 {
    let mut level = OCTAVE * (4 - frame.bits() as i32);
    while level < 0 {
        frame.write(frame.scale(level), bytes);
        if bytes.iter().any(|&byte| byte != 0) {
            break;
        }
        level += 7 * OCTAVE;
    }
    level
}

/// Clips the bytes at 1.2 times the 60th percentile of those that are not zero, and returns that.
#[inline(never)]
fn clip_largest(bytes: &mut [i8]) -> u8 {
    let mut counts = [0_u16; 65];
    for byte in &*bytes {
        counts[usize::from(byte.unsigned_abs()).div_ceil(2)] += 1;
    }
    let mut left = ((bytes.len() as i32 - i32::from(counts[0])) * 154) >> 8;
    let is_below = |count: &&u16| {
        left -= i32::from(**count);
        left >= 0
    };
    let pairs = 1 + counts.iter().skip(1).take_while(is_below).count();
    let limit = ((39 * pairs - 2) / 16).min(CERTAIN_ZERO as usize) as i8;
    hold_within(limit, bytes);
    limit as u8
}

#[inline(never)]
pub(super) fn hold_within(limit: i8, llrs: &mut [i8]) {
    for llr in llrs {
        *llr = (*llr).min(limit).max(-limit);
    }
}
