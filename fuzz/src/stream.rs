//! Arbitrary links, and streams of packets, parts of packets and anything else.

use pac_fec::link::{Link, Rate};

use crate::{Input, bit};

/// A packet that was sent whole and with no noise.
#[derive(Debug)]
pub struct Clean {
    /// Of its first sample.
    pub position: u64,
    /// Whether its signs are inverted.
    pub inverted: bool,
    /// What it holds.
    pub payload: Vec<u8>,
}

/// One sample for each sent bit.
pub struct Stream {
    /// The receiver's settings.
    pub link: Link,
    /// The most work for a packet, which that link has.
    pub work: u32,
    /// Whether that link packs the lowest bit first.
    pub lsb_first: bool,
    /// Whole bytes of them.
    pub samples: Vec<i16>,
    /// Those of the samples that a receiver must deliver.
    pub clean: Vec<Clean>,
}

impl Stream {
    /// Up to six stretches. With `is_hard`, none has an offset that would hide its signs.
    pub fn new(input: &mut Input, is_hard: bool) -> Self {
        let rate = input.pick(Rate::ALL);
        let link = Link::new(rate, input.pick(&[255, 32, 8, 1]));
        // The usual work would spend the fuzzer's time on frames that are lost. This does for clean ones.
        let least = 200_000 + 2000 * link.max_payload() as u32;
        let (work, lsb_first) = (least + 8 * input.budget(), input.byte() >= 192);
        let link = if lsb_first { link.lsb_first() } else { link };
        let mut stream = Self {
            link: link.with_work(work),
            work,
            lsb_first,
            samples: Vec::new(),
            clean: Vec::new(),
        };
        for _ in 0..=input.below(6) {
            match input.below(4) {
                0 => stream.add_anything(input),
                _ => stream.add_packet(input, is_hard),
            }
        }
        let whole = stream.samples.len().next_multiple_of(8);
        stream.samples.resize(whole, 0);
        stream
    }

    /// The signs, packed as the link takes them.
    pub fn packed(&self) -> Vec<u8> {
        let pack = |eight: &[i16]| {
            let byte = (eight.iter()).fold(0u8, |byte, &sample| byte << 1 | u8::from(sample < 0));
            if self.lsb_first {
                byte.reverse_bits()
            } else {
                byte
            }
        };
        self.samples.chunks(8).map(pack).collect()
    }

    fn add_anything(&mut self, input: &mut Input) {
        let (count, shift) = (input.below(700), input.below(16));
        let bytes = input.bytes(2 * count);
        let values = bytes.as_chunks().0.iter();
        (self.samples).extend(values.map(|&pair| i16::from_le_bytes(pair) >> shift));
    }

    fn add_packet(&mut self, input: &mut Input, is_hard: bool) {
        let sender = Link::new(self.link.rate(), 255);
        let length = 1 + (input.below(255) >> input.pick(&[4, 4, 4, 2, 0]));
        let (payload, mut air) = (input.bytes(length), vec![0; sender.air_bytes(length)]);
        sender.send(&payload, &mut air).unwrap();

        let (bits, inverted) = (8 * air.len(), input.byte() >= 128);
        let (kept, copies) = match input.below(8) {
            6 => (input.below(bits), 1),
            7 => (8 * sender.head_bytes(), 1 + input.below(24)),
            _ => (bits, 1),
        };
        let amplitude = 8000 >> input.below(8);
        let offset = amplitude * i32::from(input.byte() as i8) / 64 * i32::from(!is_hard);
        let spread = amplitude * i32::from(input.byte().saturating_sub(96));
        if (kept, spread) == (bits, 0) && length <= self.link.max_payload() {
            let position = self.samples.len() as u64;
            self.clean.push(Clean {
                position,
                inverted,
                payload,
            });
        }
        let sample = |(index, noise): (usize, u8)| {
            let sign = if bit(&air, index % kept) == inverted {
                1
            } else {
                -1
            };
            let value = sign * amplitude + offset + i32::from(noise as i8) * spread / 8192;
            value.clamp(i16::MIN.into(), i16::MAX.into()) as i16
        };
        let noise = input.bytes(kept * copies).into_iter();
        self.samples.extend(noise.enumerate().map(sample));
    }
}
