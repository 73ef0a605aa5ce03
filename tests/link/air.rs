//! Makes streams, and collects what a receiver finds in them.

use pac_fec::Channel;
use pac_fec::link::{Counters, Input, Link, Packet, Rate, Receiver, Sample};
use rand_core::RngCore;
use rand_pcg::Pcg64Mcg;

pub const LINKS: [Link; 2] = [
    Link::new(Rate::HALF, 255),
    Link::new(Rate::THREE_QUARTERS, 255),
];

pub fn packet(link: Link, payload: &[u8]) -> Vec<u8> {
    let mut air = vec![0xA5; link.air_bytes(payload.len())];
    assert_eq!(link.send(payload, &mut air), Ok(air.len()));
    air
}

pub fn bits(bytes: &[u8]) -> Vec<bool> {
    let eight = |&byte: &u8| (0..8).map(move |bit| byte << bit >= 0x80);
    bytes.iter().flat_map(eight).collect()
}

/// Fills the last byte with zeros.
pub fn packed(bits: &[bool]) -> Vec<u8> {
    let byte = |eight: &[bool]| (0..eight.len()).fold(0, |b, i| b | u8::from(eight[i]) << (7 - i));
    bits.chunks(8).map(byte).collect()
}

/// Samples with no noise.
pub fn clean(bytes: &[u8], amplitude: i16, offset: i16) -> Vec<i16> {
    let level = |bit| offset + if bit { -amplitude } else { amplitude };
    bits(bytes).into_iter().map(level).collect()
}

/// In the least storage, which starts out dirty.
pub fn receiver(link: Link, input: Input) -> Receiver<Vec<u8>> {
    Receiver::new(link, input, vec![0x5A; link.storage_bytes(input)]).unwrap()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heard {
    pub payload: Vec<u8>,
    pub position: u64,
    pub inverted: bool,
    pub corrected_bits: u32,
    pub work: u32,
}

impl From<Packet<'_>> for Heard {
    fn from(packet: Packet) -> Self {
        Self {
            payload: packet.payload().to_vec(),
            position: packet.position(),
            inverted: packet.inverted(),
            corrected_bits: packet.corrected_bits(),
            work: packet.work(),
        }
    }
}

pub fn feed<T: Sample>(receiver: &mut Receiver<Vec<u8>>, mut samples: &[T]) -> Vec<Heard> {
    std::iter::from_fn(|| receiver.receive(&mut samples).unwrap().map(Heard::from)).collect()
}

pub fn hear<T: Sample>(link: Link, samples: &[T]) -> (Vec<Heard>, Counters) {
    let mut receiver = receiver(link, T::INPUT);
    (feed(&mut receiver, samples), receiver.counters())
}

pub fn payloads(heard: &[Heard]) -> Vec<&[u8]> {
    heard.iter().map(|packet| &packet.payload[..]).collect()
}

/// Seeded payloads, noise and levels.
pub struct Ether {
    random: Pcg64Mcg,
    channel: Channel,
    /// The mean of the channel's LLRs.
    mean: f32,
}

impl Ether {
    pub fn new(esn0_db: f64, seed: u64) -> Self {
        Self {
            random: Pcg64Mcg::new(u128::from(seed) << 64 | 0x9E37_79B9_7F4A_7C15),
            channel: Channel::new(esn0_db, seed).unwrap(),
            mean: 4.0 * 10f32.powf(esn0_db as f32 / 10.0),
        }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.below(1 << 20) as f32 / (1 << 20) as f32
    }

    pub fn bytes(&mut self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        self.random.fill_bytes(&mut bytes);
        bytes
    }

    /// Noisy samples of amplitude 1.
    pub fn transmit(&mut self, bytes: &[u8]) -> Vec<f32> {
        let mut samples = vec![0.0; 8 * bytes.len()];
        self.channel.transmit(bytes, &mut samples).unwrap();
        let scale = self.mean.recip();
        samples.iter_mut().for_each(|sample| *sample *= scale);
        samples
    }

    /// The noise of `transmit` alone, times `gain`.
    pub fn noise(&mut self, count: usize, gain: f32) -> Vec<i16> {
        let samples = self.transmit(&vec![0; count.div_ceil(8)]);
        let sample = |&sample: &f32| ((sample - 1.0) * gain) as i16;
        samples[..count].iter().map(sample).collect()
    }

    /// Noisy samples at a gain from a range of 40 dB, and an offset of up to three amplitudes.
    pub fn at_any_level(&mut self, bytes: &[u8], inverted: bool) -> Vec<i16> {
        let gain = 30.0 * 100f32.powf(self.between(0.0, 1.0)) * if inverted { -1.0 } else { 1.0 };
        let offset = self.between(-3.0, 3.0);
        let sample = |sample: f32| ((sample + offset) * gain) as i16;
        self.transmit(bytes).into_iter().map(sample).collect()
    }

    /// Inverts each bit with this probability.
    pub fn flip(&mut self, bytes: &mut [u8], share: f64) {
        let mut gap = || (self.random.next_u64() as f64 / 2f64.powi(64)).ln() / (1.0 - share).ln();
        let mut bit = gap() as usize;
        while let Some(byte) = bytes.get_mut(bit / 8) {
            *byte ^= 0x80 >> (bit % 8);
            bit += 1 + gap() as usize;
        }
    }
}
