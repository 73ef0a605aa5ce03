//! The library's packet receiver, fed with values as the readers give them.

use pac_fec::link::{Counters, Input, Link, Packet, Receiver, Sample};

use crate::error::Result;
use crate::reading::{Number, Reading};

/// Beyond the least storage, so that the receiver takes many samples at a time.
const SLACK_BYTES: usize = 64 << 10;

pub struct Stream {
    receiver: Box<Receiver<Vec<u8>>>,
    reading: Reading,
    /// Hard bits that do not fill a byte yet.
    bits: Vec<bool>,
    /// The zeros that filled the last byte.
    padding: u64,
}

/// Samples go in as the type that firmware would have.
pub fn input_of(reading: Reading) -> Input {
    match reading.number {
        _ if reading.hard => Input::Bits,
        Number::I8 | Number::I16 => Input::Integers,
        Number::OtherInteger if reading.top.is_some() => Input::Integers,
        _ => Input::Floats,
    }
}

impl Stream {
    /// The reader has put packed bits in order, so `link` must not turn them again.
    pub fn new(link: Link, reading: Reading) -> Result<Self> {
        let input = input_of(reading);
        let storage = vec![0; link.storage_bytes(input) + SLACK_BYTES];
        Ok(Self {
            receiver: Box::new(Receiver::new(link, input, storage)?),
            reading,
            bits: Vec::new(),
            padding: 0,
        })
    }

    /// Hands each packet that these values complete to `deliver`.
    pub fn add(&mut self, values: &[f32], deliver: impl FnMut(Packet) -> Result<()>) -> Result<()> {
        let values = values.iter().map(|value| value * self.reading.sign());
        match input_of(self.reading) {
            Input::Bits => {
                self.bits.extend(values.map(|value| value < 0.0));
                let whole = self.bits.len() / 8;
                let mut bytes = vec![0; whole];
                crate::formats::bits::pack(&self.bits, |bit| bit, &mut bytes);
                self.bits.drain(..8 * whole);
                self.feed(&bytes, deliver)
            }
            Input::Integers => {
                // Unsigned values are held doubled.
                let factor = self.reading.top.map_or(1.0, |_| 0.5);
                let samples: Vec<_> = values
                    .map(|value| (value * factor).floor() as i16)
                    .collect();
                self.feed(&samples, deliver)
            }
            _ => self.feed(&values.collect::<Vec<_>>(), deliver),
        }
    }

    /// Ends the stream, whose last bits may complete a packet.
    pub fn finish(&mut self, deliver: impl FnMut(Packet) -> Result<()>) -> Result<()> {
        let zeros = [1.0; 8];
        let zeros = &zeros[..(8 - self.bits.len()) % 8];
        self.padding = zeros.len() as u64;
        self.add(zeros, deliver)
    }

    pub fn counters(&self) -> Counters {
        let mut counters = self.receiver.counters();
        counters.samples = counters.samples + self.bits.len() as u64 - self.padding;
        counters
    }

    fn feed<T: Sample>(
        &mut self,
        mut samples: &[T],
        mut deliver: impl FnMut(Packet) -> Result<()>,
    ) -> Result<()> {
        while let Some(packet) = self.receiver.receive(&mut samples)? {
            deliver(packet)?;
        }
        Ok(())
    }
}
