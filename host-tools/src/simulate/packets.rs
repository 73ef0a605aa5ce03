//! One thread's sender, channel and receiver of whole packets.

use std::fmt;
use std::ops::Range;
use std::time::{Duration, Instant};

use pac_fec::link::{Input, Link, Rate, Receiver, Sample};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

use super::bench::{Bench, Block, Settings};
use super::channel::Channel;
use super::tally::{Outcome, Verdict};
use crate::error::{Error, Result};
use crate::formats::bits;
use crate::receive::limit::Deadline;

/// The samples of noise before a packet.
const LEAD: Range<usize> = 64..192;
/// And at least so many after it.
const TAIL: usize = 8;
/// The root mean square of a packet's samples, in octaves: 40 dB of an `i16`, with room for peaks.
const LEVEL_OCTAVES: Range<f32> = 4.9..11.55;

/// The link that is measured, with the fields that results give it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Packets {
    pub rate: String,
    pub max_payload: u8,
    pub hard_bits: bool,
    /// The receiver is told the start, the length and the polarity.
    pub known_start: bool,
    /// None for the link's own.
    pub work: Option<u32>,
    pub deadline: Option<Deadline>,
}

impl Packets {
    pub fn link(&self) -> Result<Link> {
        let rate = Rate::find(&self.rate).ok_or_else(|| Error::input("no such rate"))?;
        let link = Link::new(rate, self.max_payload);
        Ok(self.work.map_or(link, |work| link.with_work(work)))
    }

    pub fn input(hard_bits: bool) -> Input {
        if hard_bits {
            Input::Bits
        } else {
            Input::Integers
        }
    }
}

/// Names the receiver.
impl fmt::Display for Packets {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("packet receiver")?;
        match (self.deadline, self.work) {
            (Some(deadline), _) => write!(f, ", deadline {deadline}"),
            (None, Some(work)) => write!(f, ", work {work}"),
            (None, None) => Ok(()),
        }
    }
}

pub struct PacketBench<'a> {
    packets: &'a Packets,
    settings: &'a Settings,
    link: Link,
    channel: Channel,
    /// What is heard before and after a packet.
    idle: Channel,
    payload: Vec<u8>,
    air: Vec<u8>,
    stream: Vec<f32>,
    storage: Vec<u8>,
}

/// What only a receiver with a known start is told.
struct Secret {
    start: usize,
    inverted: bool,
}

impl<'a> PacketBench<'a> {
    pub fn new(
        packets: &'a Packets,
        payload_bytes: usize,
        settings: &'a Settings,
        esn0_db: f64,
    ) -> Result<Self> {
        let (link, kind) = (packets.link()?, settings.channel);
        let channel = Channel::new(kind, esn0_db, settings.seed, settings.noise_only)?;
        let idle = Channel::new(kind.when_idle(), esn0_db, !settings.seed, true)?;
        Ok(Self {
            packets,
            settings,
            link,
            channel: channel.shifted(settings.shift).with_unknown_fades(),
            idle: idle.shifted(settings.shift),
            payload: vec![0; payload_bytes],
            air: vec![0; link.air_bytes(payload_bytes)],
            stream: Vec::new(),
            storage: vec![0; link.storage_bytes(Packets::input(packets.hard_bits))],
        })
    }

    /// Fills the stream with noise, a packet and noise, at a random gain, offset and polarity.
    fn transmit(&mut self, index: u64) -> Result<Secret> {
        let mut seed = [0; 16];
        self.idle.white.seek(index);
        self.idle.white.random_payload(128, &mut seed);
        let random = &mut Pcg64Mcg::from_seed(seed);
        let (mut start, inverted) = (random.random_range(LEAD), random.random());
        // Packed bits can only be handed over a byte at a time.
        if self.packets.known_start && self.packets.hard_bits {
            start -= start % 8;
        }
        let bits = 8 * self.air.len();
        self.stream
            .resize((start + bits + TAIL).next_multiple_of(8), 0.0);
        let (before, rest) = self.stream.split_at_mut(start);
        let (during, after) = rest.split_at_mut(bits);
        for gap in [before, after] {
            self.idle
                .transmit(&[0; LEAD.end][..gap.len().div_ceil(8)], gap)?;
        }
        let white = &mut self.channel.white;
        white.seek(index);
        white.random_payload(8 * self.payload.len(), &mut self.payload);
        self.link.send(&self.payload, &mut self.air)?;
        self.channel.transmit(&self.air, during)?;

        let level = libm::exp2f(random.random_range(LEVEL_OCTAVES));
        let gain = level / self.channel.typical_size() * if inverted { -1.0 } else { 1.0 };
        // A slicer's offset costs bits, and is left to `shift`.
        let offset = random.random_range(-level..level) * f32::from(!self.packets.hard_bits);
        for sample in &mut self.stream {
            *sample = *sample * gain + offset;
        }
        Ok(Secret { start, inverted })
    }

    /// Runs a new receiver over the stream, and judges what it delivers.
    fn receive<T: Sample>(&mut self, samples: &[T], secret: Secret) -> Result<(Outcome, Duration)> {
        let started = Instant::now();
        let mut receiver = Receiver::new(self.link, T::INPUT, &mut self.storage[..])?;
        let mut rest = samples;
        if self.packets.known_start {
            rest = &samples[secret.start * samples.len() / self.stream.len()..];
            receiver.announce_packet(self.payload.len() as u8, secret.inverted);
        }
        let mut heard = Vec::new();
        while let Some(packet) = receiver.receive(&mut rest)? {
            heard.push(packet.payload().to_vec());
        }
        let time = started.elapsed();

        let is_wrong = |found: &&Vec<u8>| **found != self.payload || self.settings.noise_only;
        let wrong = heard.iter().find(is_wrong);
        let verdict = match (wrong, heard.len()) {
            (None, 0) if receiver.counters().failed_bodies > 0 => Verdict::FailedCrc,
            (None, 0) => Verdict::GaveUp,
            (None, 1) => Verdict::Right,
            _ => Verdict::Wrong,
        };
        let found = wrong.or(heard.first()).map_or(&[][..], Vec::as_slice);
        let pairs = self
            .payload
            .iter()
            .zip(found.iter().chain([0].iter().cycle()));
        let bit_errors = pairs.map(|(a, b)| (a ^ b).count_ones() as u16).sum();
        let outcome = Outcome {
            verdict,
            bit_errors,
            visits: 0,
        };
        Ok((outcome, time))
    }
}

impl Bench for PacketBench<'_> {
    fn capacity(&self) -> u64 {
        256
    }

    fn run(&mut self, frames: Range<u64>) -> Result<Block> {
        let mut block = Block {
            first_frame: frames.start,
            outcomes: Vec::new(),
            decode_time: Duration::ZERO,
        };
        for index in frames {
            let secret = self.transmit(index)?;
            let (outcome, time) = if self.packets.hard_bits {
                let mut bytes = vec![0; self.stream.len() / 8];
                bits::pack(&self.stream, |sample| sample < 0.0, &mut bytes);
                self.receive(&bytes, secret)?
            } else {
                let rounded = |sample: &f32| (sample + 0.5f32.copysign(*sample)) as i16;
                let samples: Vec<_> = self.stream.iter().map(rounded).collect();
                self.receive(&samples, secret)?
            };
            block.outcomes.push(outcome);
            block.decode_time += time;
        }
        Ok(block)
    }
}
