//! Finds the next sync word: the sieve, and then a full test of what it passes.

use super::fit::{Limits, Sums, signs, unrolled};
use super::sample::Input;
use super::sieve::{mark, sift};
use super::stream::{Ring, WORD};
use super::work::{self, Meter};
use crate::lanes::{Backend, Job, Kernels};
use crate::link::wire::{Format, HALF_SYNC, THREE_QUARTERS_SYNC};
use crate::target::{SMALL_CORE, apply, inlined};

/// The words that are sifted together: on a large core, one in each lane of a few vectors.
const GROUP: usize = if SMALL_CORE {
    GROUP_OF_A_SMALL_CORE
} else {
    16
};
pub(super) const GROUP_OF_A_SMALL_CORE: usize = 8;

pub(super) struct Search {
    /// The first position that is not ruled out.
    pub(super) next: u64,
    /// A position, and the marks of the two words from there, which the last group looked ahead to.
    ahead: Option<(u64, [u32; 2])>,
}

impl Search {
    pub(super) const START: Self = Self {
        next: 0,
        ahead: None,
    };

    /// The samples that must be in, from a word's start, before it is searched: every head that
    /// starts in it. No packet is so short, so none waits for the search.
    pub(super) const fn reach(format: &Format) -> usize {
        (WORD - 1 + 8 * format.head_bytes()).next_multiple_of(WORD)
    }

    /// The start of the word that holds `next`.
    pub(super) const fn word_start(&self) -> u64 {
        self.next & !(WORD as u64 - 1)
    }

    /// Searches on towards `limit`, which starts a word, until the meter is spent or a sync word is found.
    pub(super) fn find(
        &mut self,
        ring: &Ring,
        format: &Format,
        limit: u64,
        meter: &mut Meter,
    ) -> Option<u64> {
        Backend::Fastest.run(Find {
            search: self,
            ring,
            sync: match format.sync_word.len() == HALF_SYNC.len() {
                true => SyncWord::Half,
                false => SyncWord::ThreeQuarters,
            },
            limit,
            meter,
        })
    }
}

/// With the word a constant, the sieve and the sums are straight code.
#[derive(Clone, Copy)]
enum SyncWord {
    Half,
    ThreeQuarters,
}

#[apply(inlined)]
impl SyncWord {
    /// Writes the positions that pass in each of the first `words`.
    #[apply(stage)]
    fn sift(self, marks: &[u32; GROUP + 2], words: usize, hard: bool, passed: &mut [u32; GROUP]) {
        // Whole vectors cost a large core less than a count that varies.
        let words = passed[..if SMALL_CORE { words.min(GROUP) } else { GROUP }]
            .iter_mut()
            .enumerate();
        let three = |word: usize| [marks[word], marks[word + 1], marks[word + 2]];
        match self {
            Self::Half => {
                for (word, passed) in words {
                    *passed = sift(HALF_SYNC, three(word), hard);
                }
            }
            Self::ThreeQuarters => {
                for (word, passed) in words {
                    *passed = sift(THREE_QUARTERS_SYNC, three(word), hard);
                }
            }
        }
    }

    /// Whether `values` start with it; none if they are too few to say.
    #[apply(stage)]
    fn starts(self, values: &[i16]) -> Option<bool> {
        Some(match self {
            Self::Half => {
                Sums::over_constant::<48>(values.first_chunk()?, &const { signs(&HALF_SYNC) })
                    .fits_balanced(48, Limits::HALF.sync_share)
            }
            Self::ThreeQuarters => Sums::over_constant::<32>(
                values.first_chunk()?,
                &const { signs(&THREE_QUARTERS_SYNC) },
            )
            .fits_balanced(32, Limits::THREE_QUARTERS.sync_share),
        })
    }

    /// As `starts`, for the samples from `index` on where they are floats or in two pieces.
    #[apply(stage)]
    fn starts_copy(self, ring: &Ring, index: usize) -> bool {
        let mut values = [0; 48];
        match self {
            Self::Half => ring.copy_values(index, &mut values, 48),
            Self::ThreeQuarters => ring.copy_values(index, &mut values[..32], 32),
        };
        self.starts(&values) == Some(true)
    }

    /// The first of the `passed` positions of a word at which hard bits are near it or its inverse.
    #[apply(stage)]
    fn first_in_bits(self, mut passed: u32, &[a, b, c]: &[u32; 3]) -> Option<usize> {
        while passed != 0 {
            let first = passed.trailing_zeros();
            let from = |low: u32, high: u32| low >> first | high << 1 << (31 - first);
            let bits = [from(a, b), from(b, c)];
            if match self {
                Self::Half => is_near(bits, HALF_SYNC, &Limits::HALF),
                Self::ThreeQuarters => is_near(bits, THREE_QUARTERS_SYNC, &Limits::THREE_QUARTERS),
            } {
                return Some(first as usize);
            }
            passed &= passed - 1;
        }
        None
    }
}

#[inline(always)]
fn is_near<const BYTES: usize>([low, high]: [u32; 2], sync: [u8; BYTES], limits: &Limits) -> bool {
    // The ring has the first bit lowest.
    let mut word = 0;
    unrolled!(for byte in [0, 1, 2, 3, 4, 5] {
        let reversed = sync.get(byte).map_or(0, |byte| byte.reverse_bits());
        word |= u64::from(reversed) << (8 * byte);
    });
    let bits = (u64::from(low) | u64::from(high) << 32) & !0 >> (64 - 8 * BYTES);
    let (wrong, allowed) = ((bits ^ word).count_ones(), limits.sync_wrong_bits);
    !(allowed + 1..8 * BYTES as u32 - allowed).contains(&wrong)
}

struct Find<'a> {
    search: &'a mut Search,
    ring: &'a Ring<'a>,
    sync: SyncWord,
    limit: u64,
    meter: &'a mut Meter,
}

#[apply(inlined)]
impl Job for Find<'_> {
    type Output = Option<u64>;

    fn run<K: Kernels>(mut self) -> Option<u64> {
        let (mut marks, mut passed) = ([0; GROUP + 2], [0; GROUP]);
        loop {
            let first = self.search.word_start();
            let samples = self.limit.saturating_sub(first).min((WORD * GROUP) as u64) as usize;
            let (index, words) = (self.ring.stream.index(first), samples / WORD);
            self.mark::<K>(first, index, marks.get_mut(..words + 2)?)?;
            self.sync.sift(
                &marks,
                words,
                self.ring.stream.input == Input::Bits,
                &mut passed,
            );
            passed[0] &= !0 << (self.search.next % WORD as u64);

            let stop = self.test(index, &marks, passed.get(..words)?);
            self.search.next = first + stop.map_or(samples, |(offset, _)| offset + 1) as u64;
            if let Some((offset, is_sync)) = stop {
                return is_sync.then_some(first + offset as u64);
            } else if self.meter.is_spent() || self.search.next >= self.limit {
                return None;
            }
        }
    }
}

#[apply(inlined)]
impl Find<'_> {
    /// Fills `words` with the marks from position `first` on, which is at `index`.
    fn mark<K: Kernels>(&mut self, first: u64, index: usize, words: &mut [u32]) -> Option<()> {
        let known = match self.search.ahead {
            Some((position, [a, b])) if position == first => {
                *words.first_chunk_mut()? = [a, b];
                2
            }
            _ => 0,
        };
        let unknown = words.get_mut(known..)?;
        self.meter.charge(work::WORD * unknown.len() as u32);
        mark::<K>(
            self.ring,
            self.ring.stream.wrapped(index + WORD * known),
            unknown,
        )?;
        let (sifted, &two) = words.split_last_chunk()?;
        self.search.ahead = Some((first + (WORD * sifted.len()) as u64, two));
        Some(())
    }

    /// Tests what `passed` in the words from `index` on. If it stops early, at a sync word or for
    /// want of work, it returns the last position tested and which of the two it was.
    fn test(&mut self, index: usize, marks: &[u32], passed: &[u32]) -> Option<(usize, bool)> {
        let (ring, sync) = (self.ring, self.sync);
        let price = work::sync(ring.stream.input);
        let in_place = match ring.stream.input {
            Input::Bits => {
                for (word, &passed) in passed
                    .iter()
                    .enumerate()
                    .filter(|(_, passed)| **passed != 0)
                {
                    self.meter.charge(price);
                    if let Some(bit) = sync.first_in_bits(passed, marks.get(word..)?.first_chunk()?)
                    {
                        return Some((WORD * word + bit, true));
                    }
                }
                return None;
            }
            Input::Integers => ring.samples.get(index..)?,
            Input::Floats => &[],
        };
        for (word, mut rest) in passed.iter().copied().enumerate() {
            while rest != 0 {
                let offset = WORD * word + rest.trailing_zeros() as usize;
                let is_sync = match sync.starts(in_place.get(offset..).unwrap_or_default()) {
                    Some(is_sync) => is_sync,
                    None => sync.starts_copy(ring, ring.stream.wrapped(index + offset)),
                };
                self.meter.charge(price);
                if is_sync || self.meter.is_spent() {
                    return Some((offset, is_sync));
                }
                rest &= rest - 1;
            }
        }
        None
    }
}
