//! The receiver without its storage's type, so that its code exists once.
//!
//! It does everything in the order of the stream: a packet is decoded after the search has come as
//! near to its end as those samples allow, and before it goes further. So the results do not depend
//! on how the stream was cut, or the work sliced.

use core::task::Poll;

use super::body::{Body, Decoder, Ending};
use super::head::{Head, Refusal, Start};
use super::memory::{Memory, Plan};
use super::packet::{Arrival, Counters, Packet};
use super::sample::{Input, Sample};
use super::search::Search;
use super::stream::{Ring, Stream, WORD};
use super::waiting::{Awaited, Entry, Waiting};
use super::work::{self, Meter};
use crate::link::error::Error;
use crate::link::settings::Link;

#[repr(C)] // Keeps what an interrupt needs within reach of Thumb's short offsets.
pub(super) struct Machine {
    pub(super) stream: Stream,
    plan: Plan,
    pub(super) link: Link,
    search: Search,
    counters: Counters,
    body: Option<Body>,
    waiting: Waiting,
    decoder: Decoder,
}

impl Machine {
    #[inline(always)]
    pub(super) fn new(link: Link, stream: Stream, plan: Plan) -> Self {
        Self {
            stream,
            plan,
            link,
            search: Search::START,
            counters: Counters::default(),
            body: None,
            waiting: Waiting::NONE,
            decoder: Decoder::new(),
        }
    }

    #[inline(always)]
    pub(super) fn check<T: Sample>(&self) -> Result<(), Error> {
        (T::INPUT == self.stream.input)
            .then_some(())
            .ok_or(Error::WrongInput)
    }

    pub(super) fn push<T: Sample>(&mut self, storage: &mut [u8], items: &[T]) {
        if let Some((_, ring)) = self.plan.divide(storage) {
            self.stream.push(ring, items, self.link.lsb_first);
        }
    }

    /// The samples that can be pushed before one that is still needed is overwritten.
    pub(super) fn room(&self) -> usize {
        let starts = self.waiting.entries().map(Entry::position);
        let needed = starts.fold(self.search.word_start(), u64::min);
        let held = self.stream.end.saturating_sub(needed);
        (self.stream.capacity as u64).saturating_sub(held) as usize
    }

    /// Notes that a packet starts with the next sample, or would have with those that were `matched`.
    pub(super) fn announce(&mut self, storage: &mut [u8], matched: u8, told: Option<(u8, bool)>) {
        let start = Start {
            position: self.stream.end,
            matched,
            told,
        };
        self.wait_for(Awaited::Head(start), self.link.head_bytes());
        for _ in 0..matched / 8 {
            match self.stream.input {
                Input::Bits => self.push(storage, &[0_u8]),
                Input::Integers | Input::Floats => self.push(storage, &[0_i16; 8]),
            }
        }
        if told.is_some() {
            self.search.next = u64::MAX;
        }
    }

    pub(super) fn counters(&self) -> Counters {
        Counters {
            samples: self.stream.end,
            unfinished: self.waiting.entries().count() as u64 + u64::from(self.body.is_some()),
            ..self.counters
        }
    }

    pub(super) fn packet<'a>(&self, storage: &'a mut [u8], arrival: Arrival) -> Option<Packet<'a>> {
        let (Memory { buffers, .. }, _) = self.plan.divide(storage)?;
        let payload = buffers.message.payload();
        Some(Packet { payload, arrival })
    }

    #[inline(never)]
    pub(super) fn poll(&mut self, storage: &mut [u8], work: u32) -> Poll<Option<Arrival>> {
        let Some((mut memory, samples)) = self.plan.divide(storage) else {
            return Poll::Ready(None);
        };
        let (stream, mut meter) = (self.stream, Meter(work));
        let ring = Ring { stream, samples };
        loop {
            meter.charge(work::STEP);
            if let Some(body) = &mut self.body {
                let step = body.step(
                    &self.link,
                    &ring,
                    &mut self.decoder,
                    &mut memory,
                    &mut meter,
                );
                if let Some(arrival) = step.err().and_then(|ending| self.end_body(ending)) {
                    return Poll::Ready(Some(arrival));
                }
            } else if !self.listen(&ring, &mut memory, &mut meter) {
                return Poll::Ready(None);
            }
            if meter.is_spent() {
                return Poll::Pending;
            }
        }
    }

    /// Searches on, or takes up what is due. Returns false if both must wait for samples.
    #[inline(never)]
    fn listen(&mut self, ring: &Ring, memory: &mut Memory, meter: &mut Meter) -> bool {
        let (stream, format) = (&ring.stream, self.link.format());
        if self.search.word_start() < stream.oldest() {
            let resumed = stream.oldest().next_multiple_of(WORD as u64);
            self.counters.skipped_samples += resumed - self.search.next;
            self.search.next = resumed;
        }
        let due = self
            .waiting
            .first_due()
            .filter(|&(_, end)| end <= stream.end);
        let horizon = due.as_ref().map_or(stream.end, |&(_, end)| end);
        let words = horizon.saturating_sub((Search::reach(format) - WORD) as u64) / WORD as u64;
        let limit = words * WORD as u64;
        if self.search.next < limit {
            if let Some(position) = self.search.find(ring, format, limit, meter) {
                let start = Start {
                    position,
                    matched: 0,
                    told: None,
                };
                self.read_head(ring, memory, start, meter);
            }
            return true;
        }
        let Some(entry) = due.and_then(|(place, _)| place.take()) else {
            return false;
        };
        match entry.awaited {
            _ if entry.position() < stream.oldest() => self.counters.dropped += 1,
            Awaited::Head(start) => self.read_head(ring, memory, start, meter),
            Awaited::Body(head) => self.body = Some(Body::new(&self.link, head, stream.input)),
        }
        true
    }

    fn read_head(&mut self, ring: &Ring, memory: &mut Memory, start: Start, meter: &mut Meter) {
        meter.charge(work::HEAD);
        match Head::read(self.link.format(), ring, memory, start) {
            Ok(head) if usize::from(head.length) > self.link.max_payload() => {
                self.counters.too_long += 1;
            }
            Ok(head) => self.wait_for(Awaited::Body(head), self.link.air_bytes(head.length.into())),
            Err(Refusal::FailedHeader) => self.counters.failed_headers += 1,
            Err(Refusal::Chance) => {}
        }
    }

    fn wait_for(&mut self, awaited: Awaited, bytes: usize) {
        let span = 8 * bytes as u16;
        self.counters.dropped += u64::from(self.waiting.add(Entry { awaited, span }));
    }

    fn end_body(&mut self, ending: Ending) -> Option<Arrival> {
        let body = self.body.take()?;
        *match ending {
            Ending::Delivered => &mut self.counters.packets,
            Ending::Failed => &mut self.counters.failed_bodies,
            Ending::Overwritten => &mut self.counters.dropped,
        } += 1;
        matches!(ending, Ending::Delivered).then(|| Arrival {
            position: body.head.position,
            inverted: body.head.inverted,
            air_bits: body.air_bits(&self.link) as u32,
            corrected_bits: body.corrected_bits,
            work: body.work,
        })
    }
}
