//! Moves a whole frame into the order that it is sent in, and back. A large core reads the order
//! from a table, and a small one walks it unless its code has [stored](super::stored) one.

use core::hint::black_box;

use super::{WHITENING, Walk};
use crate::bits::{Bits, MAX_BITS, spread};
use crate::target::SMALL_CORE;

type Scatter = fn(Walk, &[u16], &[i8], &mut [i16]) -> Option<()>;

/// Public for `const_code!`, but not exported.
#[derive(Debug)]
pub struct Routines {
    pub(super) gather: fn(Walk, &[u16], &mut Bits, &mut [u8]),
    pub(super) scatter: Scatter,
    pub(super) whitening: &'static [u8],
    pub(super) stored: &'static [u16],
}

pub(super) const ROUTINES: Routines = Routines {
    gather,
    scatter,
    whitening: &WHITENING,
    stored: &[],
};

/// None on a small core, or if the table is too short.
#[inline(always)]
fn first(places: &[u16], count: usize) -> Option<&[u16]> {
    places.get(..count).filter(|_| !SMALL_CORE)
}

fn gather(walk: Walk, places: &[u16], plain: &mut Bits, frame: &mut [u8]) {
    match first(places, 8 * frame.len()) {
        // A short frame should not pay for clearing the longest one's table.
        Some(places) if places.len() <= 256 => gather_by_table::<256>(places, plain, frame),
        Some(places) => gather_by_table::<MAX_BITS>(places, plain, frame),
        None => gather_by_walk(walk, plain, frame),
    }
}

#[inline(always)]
fn gather_by_table<const BITS: usize>(places: &[u16], plain: &Bits, frame: &mut [u8]) {
    // With a byte for each bit, finding one is a single load.
    let mut bits = [0; BITS];
    for (eight, &byte) in bits
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip(&plain.0)
        .take(frame.len())
    {
        *eight = spread(byte);
    }
    for (byte, places) in frame.iter_mut().zip(places.as_chunks::<8>().0) {
        let bit = |place: u16| bits[usize::from(place) % BITS];
        *byte = places.iter().fold(0, |byte, &place| 2 * byte + bit(place));
    }
}

fn scatter(walk: Walk, places: &[u16], llrs: &[i8], lanes: &mut [i16]) -> Option<()> {
    let lanes = lanes.get_mut(..llrs.len())?;
    let Some(places) = first(places, llrs.len()) else {
        scatter_by_walk(walk.modulus, llrs, lanes);
        return Some(());
    };
    // In eights, so that the loop unrolls.
    let ((eights, rest), (place_eights, last_places)) =
        (llrs.as_chunks::<8>(), places.as_chunks::<8>());
    for (eight, places) in eights.iter().zip(place_eights) {
        for (&llr, &place) in eight.iter().zip(places) {
            *lanes.get_mut(usize::from(place))? = llr.into();
        }
    }
    for (&llr, &place) in rest.iter().zip(last_places) {
        *lanes.get_mut(usize::from(place))? = llr.into();
    }
    Some(())
}

#[inline(always)]
fn scatter_by_walk(modulus: usize, llrs: &[i8], lanes: &mut [i16]) {
    // Hidden, so that doubling and adding it stay one instruction.
    let (one, mut place) = (black_box(1), 0_usize);
    // A macro, since a build for size would call a closure. Half of the places need no reducing,
    // and the one test for that is also the bounds check and passes over what lies beyond the frame.
    macro_rules! put {
        ($llr:expr) => {
            loop {
                place = place.wrapping_mul(2).wrapping_add(one);
                if let Some(lane) = lanes.get_mut(place) {
                    break *lane = $llr.into();
                }
                place = place.wrapping_sub(modulus);
                if let Some(lane) = lanes.get_mut(place) {
                    break *lane = $llr.into();
                }
                place = place.min(place.wrapping_add(modulus));
            }
        };
    }
    let (fours, rest) = llrs.as_chunks::<4>();
    for four in fours {
        put!(four[0]);
        put!(four[1]);
        put!(four[2]);
        put!(four[3]);
    }
    for &llr in rest {
        put!(llr);
    }
}

#[inline(always)]
fn gather_by_walk(mut walk: Walk, plain: &mut Bits, frame: &mut [u8]) {
    let words = LowestFirst::new(plain, frame.len());
    // A macro, since a build for size would call a closure and keep a loop.
    macro_rules! append {
        ($bits:expr) => {{
            let bits: u32 = $bits;
            bits << 1 | words.turned_to(walk.step()) & 1
        }};
    }
    for byte in frame {
        // The mark is pushed out by the eighth bit.
        let mut bits = 1;
        while bits < 0x100 {
            bits = append!(append!(bits));
            // Where a step has no branch that the compiler sees, it keeps all eight in registers.
            if cfg!(arm_dsp) {
                bits = append!(append!(append!(append!(append!(append!(bits))))));
            }
        }
        *byte = bits as u8;
    }
}

/// A plain frame with the first bit of each word lowest, where one rotation finds a bit.
pub(super) struct LowestFirst<'a>(&'a [u32; MAX_BITS / 32]);

impl<'a> LowestFirst<'a> {
    #[inline(always)]
    pub(super) fn new(plain: &'a mut Bits, bytes: usize) -> Self {
        let words: &mut [u32; MAX_BITS / 32] = bytemuck::must_cast_mut(plain);
        for word in words.iter_mut().take(bytes.div_ceil(4)) {
            *word = u32::from_be(*word).reverse_bits();
        }
        Self(words)
    }

    /// A word whose lowest bit is the one at `place`.
    #[inline(always)]
    pub(super) fn turned_to(&self, place: usize) -> u32 {
        self.0[place / 32 % (MAX_BITS / 32)].rotate_right(place as u32)
    }
}
