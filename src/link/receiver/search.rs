//! Finds the next sync word: the sieve, and then a full test of what it passes.

use super::fit::{Limits, Sums, signs};
use super::sample::Input;
use super::sieve::{marks, sift};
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
pub(super) const GROUP_OF_A_SMALL_CORE: usize = 4;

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
            sync_bytes: format.sync_word.len(),
            limit,
            meter,
        })
    }
}

struct Find<'a> {
    search: &'a mut Search,
    ring: &'a Ring<'a>,
    sync_bytes: usize,
    limit: u64,
    meter: &'a mut Meter,
}

#[apply(inlined)]
impl Job for Find<'_> {
    type Output = Option<u64>;

    fn run<K: Kernels>(mut self) -> Option<u64> {
        loop {
            let first = self.search.word_start();
            let words = (self.limit.saturating_sub(first) / WORD as u64).min(GROUP as u64) as usize;
            let mut marks = [0; GROUP + 2];
            self.mark::<K>(first, marks.get_mut(..words + 2)?);
            // With the sync word a constant, the sieve is straight code and the sums unroll.
            let found = match self.sync_bytes == HALF_SYNC.len() {
                true => self.test_group::<6, 48, Half>(&marks, words),
                false => self.test_group::<4, 32, ThreeQuarters>(&marks, words),
            };
            if found.is_some() || self.meter.is_spent() || self.search.next >= self.limit {
                return found;
            }
        }
    }
}

/// A sync word as constants.
trait SyncWord<const BYTES: usize, const BITS: usize> {
    const PACKED: [u8; BYTES];
    const SIGNS: &[i16; BITS] = &signs(&Self::PACKED);
    /// As the ring has hard bits.
    const FIRST_LOWEST: u64 = {
        let (mut word, mut byte) = (0, 0);
        while byte < BYTES {
            word |= (Self::PACKED[byte].reverse_bits() as u64) << (8 * byte);
            byte += 1;
        }
        word
    };
    const LIMITS: &Limits = Limits::of(BYTES);
}

struct Half;
struct ThreeQuarters;

impl SyncWord<6, 48> for Half {
    const PACKED: [u8; 6] = HALF_SYNC;
}

impl SyncWord<4, 32> for ThreeQuarters {
    const PACKED: [u8; 4] = THREE_QUARTERS_SYNC;
}

#[apply(inlined)]
impl Find<'_> {
    /// Fills `words` with the marks from `first` on.
    fn mark<K: Kernels>(&mut self, first: u64, words: &mut [u32]) {
        let (stream, mut known) = (&self.ring.stream, 0);
        if let (Some((position, ahead)), Some(two)) = (self.search.ahead, words.first_chunk_mut())
            && position == first
        {
            (*two, known) = (ahead, 2);
        }
        let mut index = stream.index(first + (WORD * known) as u64);
        for word in words.iter_mut().skip(known) {
            *word = marks::<K>(self.ring, index).unwrap_or(0);
            index = stream.wrapped(index + WORD);
        }
        let sifted = words.len().wrapping_sub(2);
        self.search.ahead = words
            .last_chunk()
            .map(|&two| (first + (WORD * sifted) as u64, two));
        self.meter.charge(work::WORD * words.len() as u32);
    }

    /// Tests the positions from `next` on in the first `words`, and at least one.
    #[stage]
    fn test_group<const BYTES: usize, const BITS: usize, S: SyncWord<BYTES, BITS>>(
        &mut self,
        marks: &[u32; GROUP + 2],
        words: usize,
    ) -> Option<u64> {
        let (first, stream) = (self.search.word_start(), &self.ring.stream);
        let (hard, words) = (stream.input == Input::Bits, words.min(GROUP));
        let three = |word: usize| [marks[word], marks[word + 1], marks[word + 2]];
        let mut passed = [0; GROUP];
        // Whole vectors cost a large core less than a count that varies.
        let sifted = if SMALL_CORE { words } else { GROUP };
        for (word, passed) in passed[..sifted].iter_mut().enumerate() {
            *passed = sift(S::PACKED, three(word), hard);
        }
        passed[0] &= !0 << (self.search.next % WORD as u64);

        let (first_index, price) = (stream.index(first), work::sync(stream.input));
        for (word, mut rest) in passed.into_iter().enumerate().take(words) {
            while rest != 0 {
                let bit = rest.trailing_zeros() as usize;
                let is_sync = match hard {
                    true => has_bits::<BYTES, BITS, S>(three(word), bit),
                    false => {
                        let index = stream.wrapped(first_index + WORD * word + bit);
                        let mut spare = [0; BITS];
                        let (values, _) = self.ring.values(index, &mut spare);
                        Sums::over(values.first_chunk::<BITS>()?, S::SIGNS)
                            .fits_balanced(BITS, S::LIMITS.sync_share)
                    }
                };
                self.meter.charge(price);
                if is_sync || self.meter.is_spent() {
                    let position = first + (WORD * word + bit) as u64;
                    self.search.next = position + 1;
                    return is_sync.then_some(position);
                }
                rest &= rest - 1;
            }
        }
        self.search.next = first + (WORD * words) as u64;
        None
    }
}

/// Whether the hard bits from `first` on are near the sync word or its inverse.
#[inline(always)]
fn has_bits<const BYTES: usize, const BITS: usize, S: SyncWord<BYTES, BITS>>(
    [a, b, c]: [u32; 3],
    first: usize,
) -> bool {
    let from = |low: u32, high: u32| low >> (first % 32) | high << 1 << (31 - first % 32);
    let bits = u64::from(from(a, b)) | u64::from(from(b, c)) << 32;
    let wrong = ((bits ^ S::FIRST_LOWEST) & !0 >> (64 - BITS)).count_ones();
    wrong.min(BITS as u32 - wrong) <= S::LIMITS.sync_wrong_bits
}
