//! One thread's sender, channel and receiver of the frames of one code.

use std::ops::Range;
use std::time::Instant;

use pac_fec::{Code, Report};

use super::bench::{Bench, Block, Settings};
use super::channel::Channel;
use super::tally::{Outcome, Verdict};
use crate::code::spec::CodeSpec;
use crate::error::Result;
use crate::receive::choice::Choice;
use crate::receive::decoder::Decoder;
use crate::receive::receiver::{Packed, Receiver};

/// The LLRs of one block: few enough to stay in the cache until they are decoded.
const BLOCK_LLRS: usize = 1 << 15;

/// A code, and how its frames are received.
pub struct Frames<'a> {
    pub spec: &'a CodeSpec,
    pub decoder: Choice,
    pub receiver: Receiver,
    /// Counts every visit of the published algorithm, so that a design does not move when the
    /// decoder learns a shortcut.
    pub stepwise: bool,
}

pub struct FrameBench<'a> {
    code: Code<'a>,
    trial: &'a Frames<'a>,
    settings: &'a Settings,
    channel: Channel,
    decoder: Decoder,
    frame: Vec<u8>,
    packed: Packed,
    sent: Vec<u8>,
    nats: Vec<f32>,
    quantised: Vec<i8>,
    decoded: Vec<u8>,
    results: Vec<Result<Report, pac_fec::Error>>,
}

impl<'a> FrameBench<'a> {
    pub fn new(trial: &'a Frames<'a>, settings: &'a Settings, esn0_db: f64) -> Result<Self> {
        let code = &trial.spec.code();
        let frames = BLOCK_LLRS / code.sent_bits();
        let float_frames = if trial.decoder.is_integer() {
            1
        } else {
            frames
        };
        Ok(Self {
            code: trial.spec.code(),
            trial,
            settings,
            channel: Channel::new(
                settings.channel,
                esn0_db,
                settings.seed,
                settings.noise_only,
            )?
            .shifted(settings.shift),
            decoder: Decoder::new(trial.decoder, code, esn0_db)?.stepwise(trial.stepwise),
            frame: vec![0; code.sent_bytes()],
            packed: Packed::new(code),
            sent: vec![0; frames * code.payload_bytes()],
            nats: vec![0.0; float_frames * code.sent_bits()],
            quantised: vec![0; frames * code.sent_bits()],
            decoded: vec![0; frames * code.payload_bytes()],
            results: Vec::with_capacity(frames),
        })
    }

    /// Integer decoders do not read the floats, so their frames share one place for them.
    fn floats_of(&self, slot: usize) -> Range<usize> {
        let width = self.code.sent_bits();
        let start = if self.nats.len() == width {
            0
        } else {
            slot * width
        };
        start..start + width
    }

    fn transmit(&mut self, frames: Range<u64>) -> Result<()> {
        let (width, bytes) = (self.code.sent_bits(), self.code.payload_bytes());
        for (slot, index) in frames.enumerate() {
            let floats = self.floats_of(slot);
            let nats = &mut self.nats[floats];
            let payload = &mut self.sent[slot * bytes..][..bytes];
            self.channel.white.seek(index);
            self.channel
                .white
                .random_payload(self.code.payload_bits(), payload);
            self.code.encode(payload, &mut self.frame)?;
            self.channel.transmit(&self.frame, nats)?;
            let quantised = &mut self.quantised[slot * width..][..width];
            self.trial.receiver.quantise(&self.code, nats, quantised)?;
            if !self.trial.decoder.is_integer() {
                self.trial.receiver.to_nats(nats, quantised);
            }
        }
        Ok(())
    }

    /// The timed part. It cannot see what was sent.
    fn decode(&mut self, count: usize) {
        let (width, bytes) = (self.code.sent_bits(), self.code.payload_bytes());
        self.results.clear();
        for slot in 0..count {
            let nats = &self.nats[self.floats_of(slot)];
            let quantised = &self.quantised[slot * width..][..width];
            let payload = &mut self.decoded[slot * bytes..][..bytes];
            let frame = self.trial.receiver.frame(quantised, &mut self.packed);
            self.results
                .push(self.decoder.decode(&self.code, nats, frame, payload));
        }
    }

    fn judge(&self) -> Result<Vec<Outcome>> {
        let bytes = self.code.payload_bytes();
        let payloads = self
            .sent
            .chunks_exact(bytes)
            .zip(self.decoded.chunks_exact(bytes));
        let mut outcomes = Vec::with_capacity(self.results.len());
        for (result, (sent, decoded)) in self.results.iter().zip(payloads) {
            let bit_errors: u32 = match sent == decoded {
                true => 0,
                false => sent
                    .iter()
                    .zip(decoded)
                    .map(|(a, b)| (a ^ b).count_ones())
                    .sum(),
            };
            let (verdict, visits) = match result {
                Ok(report) if bit_errors == 0 && !self.settings.noise_only => {
                    (Verdict::Right, report.visits())
                }
                Ok(report) => (Verdict::Wrong, report.visits()),
                Err(pac_fec::Error::CrcMismatch { visits, .. }) => (Verdict::FailedCrc, *visits),
                Err(error) if error.gave_up() => (Verdict::GaveUp, error.visits().unwrap_or(0)),
                Err(error) => return Err((*error).into()),
            };
            outcomes.push(Outcome {
                verdict,
                visits,
                bit_errors: bit_errors as u16,
            });
        }
        Ok(outcomes)
    }
}

impl Bench for FrameBench<'_> {
    fn capacity(&self) -> u64 {
        (self.quantised.len() / self.code.sent_bits()) as u64
    }

    fn run(&mut self, frames: Range<u64>) -> Result<Block> {
        let (first_frame, count) = (frames.start, (frames.end - frames.start) as usize);
        self.transmit(frames)?;
        let started = Instant::now();
        self.decode(count);
        let decode_time = started.elapsed();
        Ok(Block {
            first_frame,
            outcomes: self.judge()?,
            decode_time,
        })
    }
}
