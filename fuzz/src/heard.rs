//! A frame in any form that a radio gives, with anything that a receiver may ask of it.

use pac_fec::{Code, Received};

use crate::{Frame, Input};

/// Packed bits, with the first on top.
#[derive(Clone)]
pub struct Packed {
    /// Under an erasure and in the spare bits, anything.
    pub bits: Vec<u8>,
    /// A one for each bit that is missing.
    pub erasures: Option<Vec<u8>>,
}

/// What a [`Received`] is made from.
pub struct Heard<'a> {
    /// For hard bits, its LLRs are 1, -1 and 0.
    pub frame: Frame<'a>,
    /// Hard bits as they arrived.
    pub packed: Option<Packed>,
    /// Whether those start with the lowest bit of each byte.
    pub lsb_first: bool,
    /// In bits.
    pub min_evidence: u32,
    /// It may be set for a code with no CRC, which is an error.
    pub either_polarity: bool,
}

impl Packed {
    /// The same bits in the other order.
    pub fn turned(&self) -> Self {
        let turn = |bytes: &Vec<u8>| bytes.iter().map(|byte| byte.reverse_bits()).collect();
        Self {
            bits: turn(&self.bits),
            erasures: self.erasures.as_ref().map(turn),
        }
    }

    /// Packs the signs, and changes each LLR to what is left of it.
    fn of(llrs: &mut [i8], input: &mut Input) -> Self {
        let length = llrs.len().div_ceil(8);
        let erasures = (input.byte() >= 128).then(|| {
            let sparse = input.pick(&[0xFF, 0x11, 0x80]);
            let bytes = input.bytes(length).into_iter();
            bytes.map(|byte| byte & sparse).collect::<Vec<_>>()
        });
        let mut bits = input.bytes(length);
        for (index, llr) in llrs.iter_mut().enumerate() {
            if (erasures.as_ref()).is_some_and(|mask| crate::bit(mask, index)) {
                *llr = 0;
                continue;
            }
            let place = 0x80 >> (index % 8);
            bits[index / 8] = bits[index / 8] & !place | if *llr < 0 { place } else { 0 };
            *llr = if *llr < 0 { -1 } else { 1 };
        }
        Self { bits, erasures }
    }
}

impl<'a> Heard<'a> {
    /// Soft or hard bits.
    pub fn new(code: &'a Code<'a>, input: &mut Input) -> Self {
        let min_evidence = input.below(256) as u32 >> input.below(9);
        let (either_polarity, form) = (input.byte() >= 128, input.byte());
        let (mut frame, lsb_first) = (Frame::new(code, input), form >= 208);
        let packed = (form >= 160).then(|| Packed::of(&mut frame.llrs, input));
        Self {
            frame,
            packed: packed.map(|packed| if lsb_first { packed.turned() } else { packed }),
            lsb_first,
            min_evidence,
            either_polarity,
        }
    }

    /// As the decoders take it.
    pub fn received(&self) -> Received<'_> {
        let mut received = match &self.packed {
            None => Received::soft(&self.frame.llrs),
            Some(Packed { bits, erasures }) => (erasures.as_ref())
                .map_or(Received::hard(bits), |mask| {
                    Received::hard(bits).with_erasures(mask)
                }),
        };
        if self.lsb_first {
            received = received.lsb_first();
        }
        if self.either_polarity {
            received = received.either_polarity();
        }
        received.min_evidence(self.min_evidence)
    }

    /// The same frame with its bytes in the other order, and other bits under its erasures.
    pub fn respell(&mut self) {
        if let Some(packed) = &mut self.packed {
            let erasures = packed.erasures.iter().flatten();
            (packed.bits.iter_mut().zip(erasures)).for_each(|(byte, mask)| *byte ^= mask);
            (*packed, self.lsb_first) = (packed.turned(), !self.lsb_first);
        }
    }
}
