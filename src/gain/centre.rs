//! The search for the centre of a frame: the value halfway between its zeros and its ones.
//!
//! The mean is near it, but leans toward the bit that the frame has more of. So each sample then
//! gets a soft decision about the mean, and the line that fits samples to decisions gives the value
//! at which the decision would be open.

use super::frame::Movable;
use super::probe::{self, PROBES};
use super::scale::{CENTRE_BITS, OCTAVE, level_of};
use super::vectorised;

/// The most times that a frame is measured. Only impulses in the probe call for a second.
pub(super) const ROUNDS: usize = 4;
/// The bytes are this far from their mean on average, so an impulse counts as five times that.
const SPREAD: u32 = 24;

/// The search, as a pointer: firmware that never asks for it then links none of it.
#[derive(Clone, Copy)]
pub(super) struct Search(pub(super) fn(&mut dyn Movable, &mut [i8]));

pub(super) const SEARCH: Search = Search(find);

/// There is only one, though its address may differ between crates.
impl PartialEq for Search {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Search {}

impl core::fmt::Debug for Search {
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        f.write_str("Auto")
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Search {
    fn format(&self, f: defmt::Formatter) {
        defmt::write!(f, "Auto");
    }
}

/// `bytes` is scratch of the frame's length.
fn find(frame: &mut dyn Movable, bytes: &mut [i8]) {
    let mut level = first_guess(frame);
    for _ in 0..ROUNDS {
        let scale = frame.scale(level);
        frame.write(scale, bytes);
        let (step, rise) = vectorised!(measure(bytes));
        frame.move_to(frame.centre() + scale.centre_step(step));
        match rise {
            Some(rise) => level += rise,
            None => break,
        }
    }
}

/// Moves to the mean of the probe, and returns a level for the bytes.
#[inline(never)]
fn first_guess(frame: &mut dyn Movable) -> i32 {
    // A NaN reads as the centre, so one beyond all values marks it.
    frame.move_to(i32::MAX);
    let (mut probed, mut count, mut spread) = ([0; PROBES], 0, 0);
    for value in probe::values(frame) {
        probed[count % PROBES] = value;
        count += usize::from(value != frame.centre() >> CENTRE_BITS);
    }
    let values = probed.get_mut(..count).unwrap_or_default();
    let per_value = |sum: i32| (sum << CENTRE_BITS).checked_div(count as i32).unwrap_or(0);
    for _ in 0..3 {
        frame.move_to(per_value(values.iter().sum()));
        let mean = frame.centre() >> CENTRE_BITS;
        let distances = values.iter().map(|value| (value - mean).abs());
        spread = per_value(distances.clone().sum());
        // One or two impulses stand out six times the spread. Each turn draws them in to twice it.
        let reach = spread >> (CENTRE_BITS - 1);
        if distances.max() <= Some(3 * reach) {
            break;
        }
        for value in &mut *values {
            *value = (*value).min(mean + reach).max(mean - reach);
        }
    }
    level_of(SPREAD << CENTRE_BITS) - level_of((spread as u32).max(1 << CENTRE_BITS))
}

/// Where the centre of the bytes lies, in sixteenths; and, if they do not show that well, the rise
/// with which to look again.
#[inline(always)]
fn measure(bytes: &[i8]) -> (i32, Option<i32>) {
    let per_byte = |sum: i32| (16 * sum).checked_div(bytes.len() as i32).unwrap_or(0);
    let values = bytes.iter().map(|&byte| i32::from(byte));
    let mean = per_byte(values.clone().sum());
    let middle = (mean + 8) >> 4;
    let spread = per_byte(values.map(|byte| (byte - middle).abs()).sum());
    let rise = level_of(16 * SPREAD) - level_of(spread as u32);
    // Saturated bytes hide how far off they are, so the step down is a long one.
    if middle.abs() > 48 || rise < -OCTAVE {
        return (mean, Some(-2 * OCTAVE));
    }
    if rise > 3 * OCTAVE / 2 {
        return (mean, Some(rise.min(4 * OCTAVE)));
    }

    let mut centre = mean;
    for _ in 0..2 {
        let before = centre;
        centre = fitted_centre(bytes, (centre + 8) >> 4, spread >> 5);
        // Only a frame of mostly one bit moves so far that its decisions change.
        if 4 * (centre - before).abs() < spread {
            break;
        }
    }
    (centre, None)
}

/// In sixteenths, from decisions about `middle` that are sure from a distance of `firm` on.
#[inline(always)]
fn fitted_centre(bytes: &[i8], middle: i32, firm: i32) -> i32 {
    let (mut heard, mut sums) = (0, [0; 4]);
    for byte in bytes.iter().map(|&byte| i32::from(byte)) {
        // A zero has no vote, since it may be an erasure.
        let vote = if byte == 0 {
            0
        } else {
            (byte - middle).min(firm).max(-firm)
        };
        heard += i32::from(byte != 0);
        sums = [
            sums[0] + byte,
            sums[1] + vote,
            sums[2] + vote * vote,
            sums[3] + vote * byte,
        ];
    }
    let [mean, vote, square, product] = sums.map(|sum| (16 * sum).checked_div(heard).unwrap_or(0));
    let (covariance, variance) = (
        product - ((vote * mean) >> 4),
        square - ((vote * vote) >> 4),
    );
    let lean = (vote * covariance).checked_div(variance).unwrap_or(0);
    (mean - lean).clamp(-16 * 128, 16 * 128)
}
