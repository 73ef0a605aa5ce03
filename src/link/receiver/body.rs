//! Decodes a packet whose samples are all in, a short step at a time.

use core::task::Poll;

use super::fit::Limits;
use super::head::Head;
use super::level::{Scale, Survey};
use super::memory::{Buffers, Memory};
use super::sample::Input;
use super::stream::Ring;
use super::work::{self, Meter};
use crate::code::{Code, WHITENING};
use crate::fano::Fano;
use crate::frame::Received;
use crate::link::settings::Link;
use crate::link::wire::{Block, Layout, MOST_SENT_BYTES, Places};
use crate::report::Budget;

/// What outlasts a packet.
pub(super) struct Decoder {
    fano: Fano<()>,
    /// The code of the last block. It is built again only for another size.
    code: Code<'static>,
}

impl Decoder {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            fano: Fano::with_storage([0; 0]).in_storage(()),
            code: Code::PLACEHOLDER,
        }
    }
}

#[derive(Clone, Copy)]
enum Stage {
    Survey(Survey),
    /// These three are for each block.
    Gather,
    Search,
    Keep,
    Check,
}

pub(super) enum Ending {
    Delivered,
    Failed,
    Overwritten,
}

pub(super) struct Body {
    pub(super) head: Head,
    stage: Stage,
    layout: Layout,
    scale: Scale,
    /// Whether a failure is followed by a second try, on limited samples.
    has_second_try: bool,
    places: Places,
    /// The blocks that are decoded, and their data bits.
    blocks: usize,
    data_bits: usize,
    pub(super) corrected_bits: u32,
    /// What the searches have cost.
    pub(super) work: u32,
}

impl Body {
    pub(super) fn new(link: &Link, head: Head, input: Input) -> Self {
        let layout = link.layout(head.length);
        Self {
            head,
            stage: match input {
                Input::Bits => Stage::Gather,
                Input::Integers | Input::Floats => Stage::Survey(Survey::default()),
            },
            layout,
            scale: Scale::hard(Limits::of(link.sync_word().len())),
            has_second_try: input != Input::Bits,
            places: Places::new(8 * layout.body_bytes()),
            blocks: 0,
            data_bits: 0,
            corrected_bits: head.wrong_bits.into(),
            work: 0,
        }
    }

    pub(super) fn air_bits(&self, link: &Link) -> usize {
        8 * (link.head_bytes() + self.layout.body_bytes())
    }

    /// Makes one step.
    pub(super) fn step(
        &mut self,
        link: &Link,
        ring: &Ring,
        decoder: &mut Decoder,
        memory: &mut Memory,
        meter: &mut Meter,
    ) -> Result<(), Ending> {
        match self.step_of_a_try(link, ring, decoder, memory, meter) {
            Err(Ending::Failed) if core::mem::take(&mut self.has_second_try) => {
                self.scale.limit(Limits::of(link.sync_word().len()));
                (self.stage, self.places) =
                    (Stage::Gather, Places::new(8 * self.layout.body_bytes()));
                (self.blocks, self.data_bits) = (0, 0);
                self.corrected_bits = self.head.wrong_bits.into();
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn step_of_a_try(
        &mut self,
        link: &Link,
        ring: &Ring,
        decoder: &mut Decoder,
        memory: &mut Memory,
        meter: &mut Meter,
    ) -> Result<(), Ending> {
        let reads_samples = matches!(self.stage, Stage::Survey(_) | Stage::Gather);
        if reads_samples && self.head.position < ring.stream.oldest() {
            return Err(Ending::Overwritten);
        }
        let block = self.layout.block(self.blocks);
        self.stage = match (self.stage, block) {
            (Stage::Survey(survey), _) => self.survey(survey, link, ring, meter),
            (Stage::Gather, Some(block)) if block.data_bits() != decoder.code.k() => {
                meter.charge(work::build(block.leaves()));
                block
                    .build_into(&mut decoder.code)
                    .or(Err(Ending::Failed))?;
                Stage::Gather
            }
            (Stage::Gather, Some(block)) => {
                meter.charge(work::gather(block.sent_bytes()));
                self.gather(link, ring, decoder, memory)
                    .ok_or(Ending::Failed)?
            }
            (Stage::Search, _) => self.search(decoder, memory, meter).ok_or(Ending::Failed)?,
            (Stage::Keep, Some(block)) => {
                meter.charge(work::keep(block.leaves()));
                self.keep(block, memory.buffers)
            }
            (Stage::Check, _) | (_, None) => {
                meter.charge(work::check(self.data_bits));
                return Err(match memory.buffers.message.is_sound(self.data_bits) {
                    true => Ending::Delivered,
                    false => Ending::Failed,
                });
            }
        };
        Ok(())
    }

    fn survey(&mut self, mut survey: Survey, link: &Link, ring: &Ring, meter: &mut Meter) -> Stage {
        let done = usize::from(self.head.matched) + survey.count;
        let left = self.air_bits(link).saturating_sub(done);
        let count = left.min(work::LEVEL_SAMPLES);
        meter.charge(work::LEVEL * count as u32);
        let first = ring.stream.index(self.head.position + done as u64);
        survey.add(ring, first, count, &self.head.level);
        if count < left {
            return Stage::Survey(survey);
        }
        self.scale = survey.scale(&self.head.level, Limits::of(link.sync_word().len()));
        Stage::Gather
    }

    fn gather(
        &mut self,
        link: &Link,
        ring: &Ring,
        decoder: &mut Decoder,
        memory: &mut Memory,
    ) -> Option<Stage> {
        let llrs = memory.buffers.llrs.get_mut(..decoder.code.sent_bits())?;
        let first = ring
            .stream
            .index(self.head.position + 8 * link.head_bytes() as u64);
        self.scale
            .gather(ring, first, &mut self.places, self.head.inverted, llrs);

        let all = link.work(&self.layout);
        let held_back = if self.has_second_try { all / 4 } else { 0 };
        let budget = Budget::work((all - held_back).saturating_sub(self.work));
        let mut fano = decoder.fano.in_storage(&mut *memory.tree);
        fano.begin(&decoder.code, Received::soft(llrs), budget)
            .ok()?;
        decoder.fano = fano.in_storage(());
        Some(Stage::Search)
    }

    fn search(
        &mut self,
        decoder: &mut Decoder,
        memory: &mut Memory,
        meter: &mut Meter,
    ) -> Option<Stage> {
        let (code, mut fano) = (&decoder.code, decoder.fano.in_storage(&mut *memory.tree));
        let frame = Received::soft(memory.buffers.llrs.get(..code.sent_bits())?);
        let data = memory.buffers.data.get_mut(..code.payload_bytes())?;
        let before = fano.work();
        let progress = fano.poll(code, frame, meter.0, data);
        let spent = fano.work().saturating_sub(before);
        decoder.fano = fano.in_storage(());
        meter.charge(spent.saturating_add(work::SEARCH));
        self.work = self.work.saturating_add(spent);
        match progress {
            Poll::Pending => Some(Stage::Search),
            Poll::Ready(result) => result.ok().map(|_| Stage::Keep),
        }
    }

    #[inline(never)]
    fn keep(&mut self, block: &Block, buffers: &mut Buffers) -> Stage {
        if self.blocks == 0 {
            buffers.message.reset(self.head.length);
        }
        let data = buffers
            .data
            .get(..block.data_bits().div_ceil(8))
            .unwrap_or_default();
        buffers.message.add(self.data_bits, data);

        let mut word = [0; MOST_SENT_BYTES];
        let sent = block.encode(data, 0, &mut word).iter().zip(&WHITENING);
        for (llrs, (sent, whitening)) in buffers.llrs.as_chunks::<8>().0.iter().zip(sent) {
            self.corrected_bits += disagreements(llrs, sent ^ whitening);
        }
        self.blocks += 1;
        self.data_bits += block.data_bits();
        match self.blocks < self.layout.count() {
            true => Stage::Gather,
            false => Stage::Check,
        }
    }
}

/// The LLRs whose sign is against their bit of `byte`. One of zero is against neither.
#[inline(always)]
fn disagreements(llrs: &[i8; 8], byte: u8) -> u32 {
    const TOPS: u32 = 0x8080_8080;
    let [first, second]: [[u8; 4]; 2] = bytemuck::must_cast(*llrs);
    let count = |four: [u8; 4], nibble: u8| {
        let four = u32::from_le_bytes(four);
        // Copies that lie nine bits apart put each bit at the top of a byte of its own.
        let ones = u32::from(nibble).wrapping_mul(0x8040_2010);
        let not_zero = ((four & !TOPS) + !TOPS) | four;
        (((four ^ ones) & not_zero & TOPS) >> 7).wrapping_mul(0x0101_0101) >> 24
    };
    count(first, byte >> 4) + count(second, byte & 15)
}
