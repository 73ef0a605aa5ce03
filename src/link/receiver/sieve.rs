//! Rules out nearly every position of a stream, 32 at a time, from one bit a sample.
//!
//! A sample's mark is its bit, or for a soft one whether it is below the sample four before it. In
//! the second half of each byte of a sync word those differ, so there the mark is the bit too, at
//! any gain and offset, and wrong less often than a sign would be.

use super::fit::unrolled;
use super::sample::Input;
use super::stream::{Ring, WORD};
use crate::bits::copy_into;
use crate::lanes::{Kernels, Lanes, Octet, Vector};
use crate::target::{SMALL_CORE, apply, stage};

const LAG: usize = 4;

/// Writes the marks of the words from `index` on, the first of each lowest.
#[apply(stage)]
pub(super) fn mark<K: Kernels>(ring: &Ring, index: usize, mut words: &mut [u32]) -> Option<()> {
    // Up to the ring's end, and then from its start.
    for index in [index, 0] {
        let fitting = (ring.stream.capacity.checked_sub(index)? / WORD).min(words.len());
        let now = words.split_off_mut(..fitting)?;
        if ring.stream.input == Input::Bits {
            copy_into(
                bytemuck::must_cast_slice_mut(now),
                ring.bytes().get(index / 8..)?,
            );
            now.iter_mut()
                .for_each(|marks| *marks = u32::from_le(*marks));
        } else {
            let (before, rest) = ring.samples.split_at_checked(index)?;
            let mut before = before.last_chunk().or(rest.last_chunk())?;
            for (marks, own) in now.iter_mut().zip(rest.as_chunks::<WORD>().0) {
                *marks = match SMALL_CORE {
                    true => compare_serially(before, own),
                    false => compare_in_lanes::<K>(before, own),
                };
                before = own.last_chunk()?;
            }
        }
        if words.is_empty() {
            break;
        }
    }
    Some(())
}

/// Each of the four chains of samples keeps only its last in a register.
#[inline(always)]
fn compare_serially(before: &[i16; LAG], own: &[i16; WORD]) -> u32 {
    let mut marks = 0;
    for chain in 0..LAG {
        let (mut earlier, mut chain_marks) = (i32::from(before[chain]), 0);
        unrolled!(for step in [0, 1, 2, 3, 4, 5, 6, 7] {
            let sample = i32::from(own[LAG * step + chain]);
            chain_marks = chain_marks >> LAG | (sample - earlier) as u32 & 1 << 31;
            earlier = sample;
        });
        let _ = earlier;
        marks = marks >> 1 | chain_marks;
    }
    marks
}

#[inline(always)]
fn compare_in_lanes<K: Kernels>(before: &[i16; LAG], own: &[i16; WORD]) -> u32 {
    let (fours, _) = own.as_chunks::<LAG>();
    let load = |pair: [[i16; LAG]; 2]| K::Lanes::load(&Octet(bytemuck::must_cast(pair)));
    let below =
        |earlier, at: usize| load([fours[at], fours[at + 1]]).less(load([earlier, fours[at]]));
    let low = K::Lanes::sign_bits([below(*before, 0), below(fours[1], 2)]);
    let high = K::Lanes::sign_bits([below(fours[3], 4), below(fours[5], 6)]);
    u32::from(low) | u32::from(high) << 16
}

/// The positions of the first word at which the marks are near `sync` or its inverse.
///
/// Of 24 marks 6 may be wrong, and of 16, 3; or one more if they are `hard` bits. That loses under
/// 5e-6 of the packets at a rate's weakest signal, and passes 2% of noise, or 7%.
#[inline(always)]
pub(super) fn sift<const BYTES: usize>(sync: [u8; BYTES], marks: [u32; 3], hard: bool) -> u32 {
    let mut count = Count::default();
    let (first, second) = (count.eight(sync, marks, 0), count.eight(sync, marks, 2));
    let lenient = if hard { !0 } else { 0 };
    if BYTES == 4 {
        let Count { ones, twos, fours } = count;
        let (eights, odd) = (first | second, ones | twos);
        let few = !eights & (!fours | !odd & lenient);
        let many = first & second | eights & fours & (odd | lenient);
        return few | many;
    }
    let (mut eights, third) = (first, count.eight(sync, marks, 4));
    let sixteens = add(&mut eights, second, third);
    let Count { ones, twos, fours } = count;
    let few = !(eights | sixteens) & (!(ones & twos & fours) | lenient);
    let many = sixteens & (eights | fours | twos | ones & lenient);
    few | many
}

/// The low digits of a count of wrong marks, a bit for each position.
#[derive(Default)]
struct Count {
    ones: u32,
    twos: u32,
    fours: u32,
}

impl Count {
    /// Counts the marks of two bytes of the sync word, and returns the carry.
    #[inline(always)]
    fn eight<const BYTES: usize>(
        &mut self,
        sync: [u8; BYTES],
        marks: [u32; 3],
        byte: usize,
    ) -> u32 {
        let first = self.four(sync[byte % BYTES], marks, byte);
        let second = self.four(sync[(byte + 1) % BYTES], marks, byte + 1);
        add(&mut self.fours, first, second)
    }

    #[inline(always)]
    fn four(&mut self, expected: u8, marks: [u32; 3], byte: usize) -> u32 {
        let pair = [marks[byte / 4], marks[byte / 4 + 1]];
        let first = wrong(expected, pair, byte, 4);
        let first = add(&mut self.ones, first, wrong(expected, pair, byte, 5));
        let second = wrong(expected, pair, byte, 6);
        let second = add(&mut self.ones, second, wrong(expected, pair, byte, 7));
        add(&mut self.twos, first, second)
    }
}

/// For each position, whether the mark at this bit of this byte is not the one expected.
#[inline(always)]
fn wrong(expected: u8, [low, high]: [u32; 2], byte: usize, bit: usize) -> u32 {
    let shift = 8 * (byte % 4) + bit;
    let marks = low >> shift | high << (32 - shift);
    if expected << bit >= 0x80 {
        !marks
    } else {
        marks
    }
}

/// Adds two bits to a digit, and returns the carry.
#[inline(always)]
fn add(digit: &mut u32, a: u32, b: u32) -> u32 {
    let either = a ^ b;
    let carry = a & b | *digit & either;
    *digit ^= either;
    carry
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::wire::{HALF_SYNC, THREE_QUARTERS_SYNC};
    use rand_core::RngCore;

    fn check<const BYTES: usize>(sync: [u8; BYTES], hard: bool, allowed: usize) {
        let mut random = rand_pcg::Pcg64Mcg::new(1);
        for round in 0..4000 {
            let mut marks = [0; 3].map(|_: u8| random.next_u32());
            // Also the counts at either end, which chance would not reach.
            for bit in (0..8 * BYTES).filter(|_| round % 8 < 4).skip(round % 13) {
                let one = u32::from((sync[bit / 8] << (bit % 8) >= 0x80) == (round % 2 == 0));
                marks[bit / 32] = marks[bit / 32] & !(1 << (bit % 32)) | one << (bit % 32);
            }
            for start in 0..32 {
                let taps = (0..8 * BYTES).filter(|bit| bit % 8 >= LAG);
                let wrong = taps.filter(|bit| {
                    let mark = marks[(start + bit) / 32] >> ((start + bit) % 32) & 1 == 1;
                    mark != (sync[bit / 8] << (bit % 8) >= 0x80)
                });
                let wrong = wrong.count();
                let passes = wrong.min(4 * BYTES - wrong) <= allowed;
                assert_eq!(sift(sync, marks, hard) >> start & 1 == 1, passes);
            }
        }
    }

    #[test]
    fn the_sieve_counts_as_a_loop_does() {
        check(HALF_SYNC, false, 6);
        check(HALF_SYNC, true, 7);
        check(THREE_QUARTERS_SYNC, false, 3);
        check(THREE_QUARTERS_SYNC, true, 4);
    }
}
