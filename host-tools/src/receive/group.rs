//! Frames that wait to be decoded together.

use pac_fec::{BatchDecoder, Budget, Code, Received, Report};

use super::choice::Choice;
use super::decoder::{Decoder, MAX_N};
use super::receiver::{Packed, Receiver};
use super::samples::{Samples, with_samples};
use crate::error::Result;
use crate::reading::Reading;

const BATCH_FRAMES: usize = 256;

type Outcome = Result<Report, pac_fec::Error>;

pub struct Group<'a> {
    code: &'a Code<'a>,
    receiver: Receiver,
    reading: Reading,
    engine: Engine,
    /// Those of the last frame.
    nats: Vec<f32>,
    values: Vec<f32>,
    llrs: Vec<i8>,
    payloads: Vec<u8>,
    packed: Packed,
}

enum Engine {
    Batch(Box<BatchDecoder<MAX_N>>, Budget),
    Single(Box<Decoder>),
}

/// One frame, and the payload that the decoder left.
pub struct Decoded<'a> {
    /// As they were read, with every copy.
    pub values: &'a [f32],
    pub llrs: &'a [i8],
    pub received: Received<'a>,
    pub payload: &'a [u8],
}

impl<'a> Group<'a> {
    /// It holds one frame, unless frames `may_wait` and the batch decoder gives the same results.
    /// Frames that come as several copies may not.
    pub fn new(
        code: &'a Code<'a>,
        choice: Choice,
        receiver: Receiver,
        reading: Reading,
        esn0_db: f64,
        may_wait: bool,
    ) -> Result<Self> {
        let asks_nothing =
            !receiver.hard_bits && !receiver.either_polarity && receiver.min_evidence == 0;
        let engine = match choice.plain_fano() {
            Some(budget) if may_wait && asks_nothing => Engine::Batch(Box::default(), budget),
            _ => Engine::Single(Box::new(Decoder::new(choice, code, esn0_db)?)),
        };
        Ok(Self {
            code,
            receiver,
            reading,
            engine,
            nats: Vec::new(),
            values: Vec::new(),
            llrs: Vec::new(),
            payloads: Vec::new(),
            packed: Packed::new(code),
        })
    }

    /// Adds a frame to a group that is not full. Under an automatic scale it may be several copies.
    pub fn push(&mut self, values: &[f32]) -> Result<()> {
        let (code, start) = (self.code, self.llrs.len());
        self.values.extend(values);
        self.llrs.resize(start + code.sent_bits(), 0);
        let llrs = &mut self.llrs[start..];
        if let Some(gain) = self.receiver.gain() {
            let (samples, gain) = Samples::new(self.reading, values, gain);
            self.nats.resize(code.sent_bits(), 0.0);
            return Ok(with_samples!(samples, copies => gain.combine(code, &copies, llrs))?);
        }
        let to_nats = self.reading.nats_per_unit();
        self.nats.clear();
        self.nats.extend(values.iter().map(|value| value * to_nats));
        self.receiver.quantise(code, &self.nats, llrs)
    }

    pub fn is_full(&self) -> bool {
        matches!(self.engine, Engine::Single(_))
            || self.llrs.len() == BATCH_FRAMES * self.code.sent_bits()
    }

    /// Decodes the frames, hands each to `deliver` in order, and forgets them.
    pub fn decode(
        &mut self,
        mut deliver: impl FnMut(Decoded, Outcome) -> Result<()>,
    ) -> Result<()> {
        let (code, receiver) = (self.code, self.receiver);
        let (width, bytes) = (code.sent_bits(), code.payload_bytes());
        let frames = self.llrs.len() / width;
        self.payloads.resize(frames * bytes, 0);
        match &mut self.engine {
            _ if frames == 0 => {}
            Engine::Batch(batch, budget) => {
                let mut outcomes = vec![Err(pac_fec::Error::Silent); frames];
                batch.decode(code, &self.llrs, *budget, &mut self.payloads, &mut outcomes)?;
                for (index, outcome) in outcomes.into_iter().enumerate() {
                    let llrs = &self.llrs[index * width..][..width];
                    let frame = Decoded {
                        values: &self.values[index * width..][..width],
                        llrs,
                        received: Received::soft(llrs),
                        payload: &self.payloads[index * bytes..][..bytes],
                    };
                    deliver(frame, outcome)?;
                }
            }
            Engine::Single(decoder) => {
                let (llrs, payload) = (&mut self.llrs[..], &mut self.payloads[..]);
                if let Decoder::Exact(..) = **decoder {
                    receiver.to_nats(&mut self.nats, llrs);
                }
                let mut received = receiver.frame(llrs, &mut self.packed);
                let mut outcome = decoder.decode(code, &self.nats, received, payload);
                if let Some(gain) = receiver.gain()
                    && self.values.len() > width
                    && outcome.is_err_and(|error| error.gave_up())
                {
                    let (samples, gain) = Samples::new(self.reading, &self.values, gain);
                    let alone = with_samples!(samples, copies => {
                        decoder.best_copy(code, gain, &copies, receiver.asked(), llrs, payload)
                    });
                    outcome = alone.map_or(outcome, Ok);
                    received = receiver.frame(llrs, &mut self.packed);
                }
                let frame = Decoded {
                    values: &self.values,
                    llrs,
                    received,
                    payload,
                };
                deliver(frame, outcome)?;
            }
        }
        self.values.clear();
        self.llrs.clear();
        Ok(())
    }
}
