//! The newest samples, in a ring.

use super::sample::{Input, Sample, linear, top_exponent};
use crate::link::wire::MOST_HEAD_BYTES;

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

    #[inline]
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

    #[inline]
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

impl<'a> Ring<'a> {
    #[inline(always)]
    pub(super) fn bytes(&self) -> &'a [u8] {
        bytemuck::must_cast_slice(self.samples)
    }

    /// A hard bit as +1 for 0 and -1 for 1.
    #[inline(always)]
    pub(super) fn sign(&self, index: usize) -> i16 {
        let byte = self.bytes().get(index / 8).copied().unwrap_or(0);
        1 - 2 * i16::from(byte >> (index % 8) & 1)
    }

    #[inline(always)]
    pub(super) fn stored(&self, index: usize) -> i16 {
        self.samples.get(index).copied().unwrap_or(0)
    }

    /// The values of the samples from `index` on, as many as `spare` holds; and for floats, the
    /// exponent of their scale.
    #[inline(always)]
    pub(super) fn values<'b>(&self, index: usize, spare: &'b mut [i16]) -> (&'b [i16], u8)
    where
        'a: 'b,
    {
        let in_one_piece = self.samples.get(index..index + spare.len());
        match (self.stream.input, in_one_piece) {
            (Input::Integers, Some(values)) => (values, 0),
            (Input::Floats, Some(narrow)) => {
                let top = top_exponent(narrow);
                for (value, &narrow) in spare.iter_mut().zip(narrow) {
                    *value = linear(narrow, top);
                }
                (spare, top)
            }
            _ => {
                let top = self.copy_values(index, spare);
                (spare, top)
            }
        }
    }

    #[inline(never)]
    pub(super) fn copy_values(&self, first: usize, values: &mut [i16]) -> u8 {
        for (offset, value) in values.iter_mut().enumerate() {
            let index = self.stream.wrapped(first + offset);
            *value = match self.stream.input {
                Input::Bits => self.sign(index),
                Input::Integers | Input::Floats => self.stored(index),
            };
        }
        if self.stream.input != Input::Floats {
            return 0;
        }
        let top = top_exponent(values);
        values
            .iter_mut()
            .for_each(|value| *value = linear(*value, top));
        top
    }
}
