//! Frames that wait to be decoded together.

use pac_fec::{BatchDecoder, Budget, Code, Received, Report};

use crate::error::Result;
use crate::receive::decoder::{Choice, Decoder, MAX_N};
use crate::receive::receiver::Receiver;

const BATCH_FRAMES: usize = 256;

type Outcome = Result<Report, pac_fec::Error>;

pub struct Group<'a> {
    code: &'a Code<'a>,
    receiver: Receiver,
    engine: Engine,
    /// Those of the last frame.
    nats: Vec<f32>,
    llrs: Vec<i8>,
    payloads: Vec<u8>,
    packed: Vec<u8>,
    outcomes: Vec<Outcome>,
}

enum Engine {
    Batch(Box<BatchDecoder<MAX_N>>, Budget),
    Single { decoder: Decoder, is_integer: bool },
}

/// One frame, and the payload that the decoder left.
pub struct Decoded<'a> {
    pub llrs: &'a [i8],
    pub received: Received<'a>,
    pub payload: &'a [u8],
}

impl<'a> Group<'a> {
    /// It holds one frame, unless frames `may_wait` and the batch decoder gives the same results.
    pub fn new(
        code: &'a Code<'a>,
        choice: Choice,
        receiver: Receiver,
        esn0_db: f64,
        may_wait: bool,
    ) -> Result<Self> {
        let asks_nothing =
            !receiver.hard_bits && !receiver.either_polarity && receiver.min_evidence == 0;
        let engine = match choice {
            Choice::Fano { budget } if may_wait && asks_nothing => {
                Engine::Batch(Box::default(), Budget::visits(budget))
            }
            _ => Engine::Single {
                decoder: Decoder::new(choice, code, esn0_db)?,
                is_integer: choice.is_integer(),
            },
        };
        Ok(Self {
            code,
            receiver,
            engine,
            nats: Vec::new(),
            llrs: Vec::new(),
            payloads: Vec::new(),
            packed: vec![0; code.sent_bytes()],
            outcomes: Vec::new(),
        })
    }

    /// Adds a frame to a group that is not full, and returns its quantised LLRs.
    pub fn push(&mut self, nats: impl Iterator<Item = f32>) -> Result<&[i8]> {
        let start = self.llrs.len();
        self.nats.clear();
        self.nats.extend(nats);
        self.llrs.resize(start + self.code.sent_bits(), 0);
        self.outcomes.push(Err(pac_fec::Error::Silent));
        let llrs = &mut self.llrs[start..];
        self.receiver.quantise(self.code, &self.nats, llrs)?;
        Ok(llrs)
    }

    pub fn is_full(&self) -> bool {
        matches!(self.engine, Engine::Single { .. }) || self.outcomes.len() == BATCH_FRAMES
    }

    /// Decodes the frames, hands each to `deliver` in order, and forgets them.
    pub fn decode(
        &mut self,
        mut deliver: impl FnMut(Decoded, Outcome) -> Result<()>,
    ) -> Result<()> {
        let (code, bytes) = (self.code, self.code.payload_bytes());
        self.payloads.resize(self.outcomes.len() * bytes, 0);
        match (&mut self.engine, &mut self.outcomes[..]) {
            (Engine::Batch(batch, budget), outcomes) => {
                batch.decode(code, &self.llrs, *budget, &mut self.payloads, outcomes)?;
            }
            (
                Engine::Single {
                    decoder,
                    is_integer,
                },
                [outcome],
            ) => {
                if !*is_integer {
                    self.receiver.to_nats(&mut self.nats, &self.llrs);
                }
                let frame = self.receiver.frame(&self.llrs, &mut self.packed);
                *outcome = decoder.decode(code, &self.nats, frame, &mut self.payloads);
            }
            (Engine::Single { .. }, _) => {}
        }
        let frames = self
            .llrs
            .chunks(code.sent_bits())
            .zip(self.payloads.chunks(bytes));
        for ((llrs, payload), outcome) in frames.zip(self.outcomes.drain(..)) {
            let received = self.receiver.frame(llrs, &mut self.packed);
            deliver(
                Decoded {
                    llrs,
                    received,
                    payload,
                },
                outcome,
            )?;
        }
        self.llrs.clear();
        Ok(())
    }
}
