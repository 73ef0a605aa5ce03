//! Frames on which each part of a decoder works hardest.

use pac_fec::{Code, Received};
use pac_fec_firmware::random::{Random, pack};

pub const MAX_SENT: usize = 2048;

#[derive(Clone, Copy)]
pub enum Kind {
    /// A codeword of this amplitude, which may be negative, in noise of this deviation.
    Signal(i32, i32),
    /// The two extreme LLRs at random.
    Saturated,
    /// A nearly silent first part, in quarters, and then saturated. Without an interleaver, the steps
    /// of a Fano search then cross into the second part again and again, which is its dearest move.
    PartSilent(usize),
    Constant(i8),
}

pub const KINDS: [Kind; 11] = [
    Kind::Signal(9, 0),
    Kind::Signal(8, 5),
    Kind::Signal(-60, 36),
    Kind::Signal(2, 1),
    Kind::Signal(0, 1),
    Kind::Signal(0, 8),
    Kind::Signal(0, 60),
    Kind::Saturated,
    Kind::PartSilent(2),
    Kind::PartSilent(3),
    Kind::Constant(i8::MIN),
];

#[derive(Clone)]
pub struct Frame {
    llrs: [i8; MAX_SENT],
    bytes: [u8; MAX_SENT / 8],
    mask: [u8; MAX_SENT / 8],
}

/// How a frame is handed over.
#[derive(Clone, Copy)]
pub struct Options {
    pub hard: bool,
    /// For hard bits, the lowest first and with the frame's zeros marked.
    pub erasures: bool,
    pub either_polarity: bool,
    pub evidence: u32,
}

impl Options {
    /// Mostly an evidence that no frame has, which takes every round.
    pub fn random(code: &Code, random: &mut Random) -> Self {
        Self {
            hard: random.below(4) == 0,
            erasures: random.below(2) == 0,
            either_polarity: code.crc().is_some() && random.below(2) == 0,
            evidence: [0, 8, 4000, 4000][random.below(4)],
        }
    }
}

impl Frame {
    pub const EMPTY: Self = Self {
        llrs: [0; _],
        bytes: [0; _],
        mask: [0; _],
    };

    pub fn draw(&mut self, code: &Code, kind: Kind, random: &mut Random) {
        let llrs = &mut self.llrs[..code.sent_bits()];
        match kind {
            Kind::Signal(amplitude, deviation) => {
                let samples = &mut [0; MAX_SENT][..llrs.len()];
                random.transmit(
                    code,
                    (amplitude, deviation),
                    &mut [0; 128][..code.payload_bytes()],
                    samples,
                );
                for (llr, sample) in llrs.iter_mut().zip(samples) {
                    *llr = (*sample).clamp(-128, 127) as i8;
                }
            }
            Kind::Saturated | Kind::PartSilent(_) => {
                llrs.fill_with(|| [i8::MIN, i8::MAX][random.below(2)])
            }
            Kind::Constant(value) => llrs.fill(value),
        }
        if let Kind::PartSilent(quarters) = kind {
            let silent = (code.n() * quarters / 4).min(llrs.len());
            // A code with a CRC refuses a frame that is too silent.
            let faint = code
                .crc()
                .map_or(0, |_| (code.k() + silent).saturating_sub(llrs.len()));
            llrs[..silent].fill(0);
            llrs[..faint].fill(1);
        }
        pack(llrs, &mut self.bytes);
        for (mask, eight) in self.mask.iter_mut().zip(llrs.chunks(8)) {
            *mask = eight
                .iter()
                .rfold(0, |bits, &llr| bits << 1 | u8::from(llr == 0));
        }
    }

    /// Changes some of the soft bits.
    pub fn mutate(&mut self, code: &Code, random: &mut Random) {
        let llrs = &mut self.llrs[..code.sent_bits()];
        let shift = random.below(8);
        for _ in 0..1 << random.below(6) {
            llrs[random.below(llrs.len())] = (random.word() >> 24) as i8 >> shift;
        }
    }

    pub fn llrs(&self, code: &Code) -> &[i8] {
        &self.llrs[..code.sent_bits()]
    }

    pub fn received(&self, code: &Code, options: Options) -> Received<'_> {
        let (bytes, mask) = (
            &self.bytes[..code.sent_bytes()],
            &self.mask[..code.sent_bytes()],
        );
        let frame = match (options.hard, options.erasures) {
            (false, _) => Received::soft(self.llrs(code)),
            (true, false) => Received::hard(bytes),
            (true, true) => Received::hard(bytes).lsb_first().with_erasures(mask),
        };
        let frame = frame.min_evidence(options.evidence);
        if options.either_polarity {
            frame.either_polarity()
        } else {
            frame
        }
    }
}
