//! The newest samples, in a ring.

use super::sample::{Input, Sample, copy_samples, linear, top_exponent};
use crate::link::wire::MOST_HEAD_BYTES;
use crate::target::{apply, inlined};

/// The ring is a whole number of these, and the search takes one at a time.
pub(super) const WORD: usize = 32;

/// Room for a packet's head.
pub(super) type Window = [i16; 8 * MOST_HEAD_BYTES];

/// Where the stream stands. Its samples are in the caller's storage.
#[derive(Clone, Copy)]
pub(super) struct Stream {
    pub(super) input: Input,
    /// In samples.
    pub(super) capacity: usize,
    /// Where in the ring the next sample goes.
    head: usize,
    /// The position of the next sample.
    pub(super) end: u64,
}

impl Stream {
    pub(super) const fn new(input: Input, capacity: usize) -> Self {
        Self {
            input,
            capacity,
            head: 0,
            end: 0,
        }
    }

    /// The position of the oldest sample that is not overwritten.
    pub(super) const fn oldest(&self) -> u64 {
        self.end.saturating_sub(self.capacity as u64)
    }

    #[inline(always)]
    pub(super) fn push<T: Sample>(&mut self, ring: &mut [i16], mut items: &[T], lsb_first: bool) {
        let each = T::INPUT.samples_per_item();
        while !items.is_empty() {
            let fitting = (self.capacity.wrapping_sub(self.head) / each).min(items.len());
            let (now, later) = items.split_at(fitting);
            T::store(now, lsb_first, ring, self.head);
            self.advance(each * fitting);
            items = later;
        }
    }

    #[inline(always)]
    fn advance(&mut self, samples: usize) {
        self.end += samples as u64;
        self.head = self.wrapped(self.head + samples);
    }

    /// Brings an index of less than twice the capacity into the ring.
    #[inline(always)]
    pub(super) fn wrapped(&self, index: usize) -> usize {
        index.min(index.wrapping_sub(self.capacity))
    }

    /// Where in the ring a position is, from the oldest to the end.
    #[inline(always)]
    pub(super) fn index(&self, position: u64) -> usize {
        let behind = self.end.wrapping_sub(position) as usize;
        self.wrapped((self.head + self.capacity).wrapping_sub(behind))
    }
}

/// A stream with its samples.
#[derive(Clone, Copy)]
pub(super) struct Ring<'a> {
    pub(super) stream: Stream,
    pub(super) samples: &'a [i16],
}

#[apply(inlined)]
impl Ring<'_> {
    pub(super) fn bytes(&self) -> &[u8] {
        bytemuck::must_cast_slice(self.samples)
    }

    /// A hard bit as +1 for 0 and -1 for 1.
    pub(super) fn sign(&self, index: usize) -> i16 {
        let byte = self.bytes().get(index / 8).copied().unwrap_or(0);
        1 - 2 * i16::from(byte >> (index % 8) & 1)
    }

    pub(super) fn stored(&self, index: usize) -> i16 {
        self.samples.get(index).copied().unwrap_or(0)
    }

    /// The `count` soft samples from `first` on: those up to the ring's end, and the rest.
    pub(super) fn pieces(&self, first: usize, count: usize) -> [&[i16]; 2] {
        let to_the_end = self.samples.get(first..).unwrap_or_default();
        let wrapped = count.saturating_sub(to_the_end.len());
        [
            to_the_end.get(..count - wrapped),
            self.samples.get(..wrapped),
        ]
        .map(Option::unwrap_or_default)
    }

    /// Writes the values of the samples from `first` on. Floats get the scale that suits the first
    /// `trusted`, whose exponent is returned.
    #[apply(stage)]
    pub(super) fn copy_values(&self, first: usize, values: &mut [i16], trusted: usize) -> u8 {
        match (
            self.stream.input,
            self.samples.get(first..first + values.len()),
        ) {
            (Input::Integers | Input::Floats, Some(stored)) => copy_samples(values, stored),
            _ => self.copy_one_by_one(first, values),
        }
        if self.stream.input != Input::Floats {
            return 0;
        }
        let top = top_exponent(values.get(..trusted).unwrap_or(values));
        for value in values {
            *value = linear(*value, top);
        }
        top
    }

    #[inline(never)]
    fn copy_one_by_one(&self, first: usize, values: &mut [i16]) {
        for (offset, value) in values.iter_mut().enumerate() {
            let index = self.stream.wrapped(first + offset);
            *value = match self.stream.input {
                Input::Bits => self.sign(index),
                Input::Integers | Input::Floats => self.stored(index),
            };
        }
    }
}
