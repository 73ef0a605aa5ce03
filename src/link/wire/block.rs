//! A code in three bytes for each byte that it sends, where a `Code` takes about a thousand.

use crate::bits::{clear, join_bytes, transform_bytes, xor_into};
use crate::code::{Code, Definition, Length, WHITENING};
use crate::error::Error;

const TAPS: &str = "11010001001";

pub(in crate::link) const MOST_SENT_BYTES: usize = 64;
pub(in crate::link) const MOST_DATA_BYTES: usize = 43;

pub(in crate::link) struct Block {
    /// Up to the last position that is sent. The rest of N is shortened.
    profile: &'static [u8],
    /// The Fano decoder's bias in each half of each leaf, which is all that `design` tunes.
    bias: &'static [u8],
    data_bits: u16,
    threshold_step: u8,
}

impl Block {
    pub(super) const NONE: Self = Self::new(&[], &[], 0);

    pub(super) const fn new(profile: &'static [u8], bias: &'static [u8], step: u8) -> Self {
        Self {
            profile,
            bias,
            data_bits: crate::bits::count_ones(profile) as u16,
            threshold_step: step,
        }
    }

    pub(in crate::link) const fn sent_bytes(&self) -> usize {
        self.profile.len()
    }

    pub(in crate::link) const fn data_bits(&self) -> usize {
        self.data_bits as usize
    }

    /// N / 8.
    pub(in crate::link) const fn leaves(&self) -> usize {
        self.sent_bytes().next_power_of_two()
    }

    /// Encodes the bits of `data` from `first_bit` on, and returns the whitened bytes to send. This
    /// needs no `Code`, which would cost a sender more to build than to use.
    #[inline(never)]
    pub(in crate::link) fn encode<'a>(
        &self,
        data: &[u8],
        mut first_bit: usize,
        word: &'a mut [u8; MOST_SENT_BYTES],
    ) -> &'a [u8] {
        let word = word.get_mut(..self.leaves()).unwrap_or_default();
        clear(word);
        let byte = |index: usize| data.get(index).map_or(0, |&byte| u32::from(byte));
        let mut carrier = 0;
        for (leaf, &positions) in word.iter_mut().zip(self.profile) {
            let mut bits = (byte(first_bit / 8) << 8 | byte(first_bit / 8 + 1)) << (first_bit % 8);
            let mut rest = u32::from(positions);
            carrier <<= 8;
            while rest != 0 {
                let first = 1 << rest.ilog2();
                carrier |= first * (bits >> 15 & 1);
                (bits, rest, first_bit) = (bits << 1, rest ^ first, first_bit + 1);
            }
            *leaf = transform_bytes(convolve(carrier).into()) as u8;
        }
        join_bytes(word);
        xor_into(word, &WHITENING);
        word.get(..self.sent_bytes()).unwrap_or_default()
    }

    /// For each sent bit of a code of one data byte, the data bits whose sum it is.
    #[inline(never)]
    pub(in crate::link) fn columns(&self, columns: &mut [u8]) {
        let mut word = [0; MOST_SENT_BYTES];
        for bit in 0..8 {
            let row = self.encode(&[0x80 >> bit], 0, &mut word);
            let row = row.iter().zip(&WHITENING).map(|(sent, white)| sent ^ white);
            for (eight, byte) in columns.as_chunks_mut::<8>().0.iter_mut().zip(row) {
                for (place, column) in eight.iter_mut().enumerate() {
                    *column = *column << 1 | byte >> (7 - place) & 1;
                }
            }
        }
    }

    /// Makes the decoder's tables.
    #[inline(never)]
    pub(in crate::link) const fn build_into(&self, code: &mut Code) -> Result<(), Error> {
        let (mut profile, mut bias) = ([0; MOST_SENT_BYTES], [[0; 4]; 2 * MOST_SENT_BYTES]);
        let mut half = 0;
        while half < bias.len() && half < self.bias.len() && half / 2 < self.profile.len() {
            (profile[half / 2], bias[half]) = (self.profile[half / 2], [self.bias[half]; 4]);
            half += 1;
        }
        let (sent, leaves) = (self.sent_bytes(), self.leaves());
        let (Some((profile, _)), Some((bias, _))) = (
            profile.split_at_checked(leaves),
            bias.as_flattened().split_at_checked(8 * leaves),
        ) else {
            return Err(Error::BlockLength { n: 8 * leaves });
        };
        let length = match sent < leaves {
            true => Length::Shortened(8 * sent),
            false => Length::Full,
        };
        Definition::new(profile, TAPS, bias)
            .with_length(length)
            .with_threshold_step(self.threshold_step)
            .build_plain_into(code)
    }
}

/// The last eight bits of u, from the last bits of v: [`TAPS`] as shifts.
const fn convolve(carrier: u32) -> u8 {
    (carrier ^ carrier >> 1 ^ carrier >> 3 ^ carrier >> 7 ^ carrier >> 10) as u8
}
