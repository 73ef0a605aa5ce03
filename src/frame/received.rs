//! What a radio delivered, and what the receiver asks of it.

use super::evidence::{Inquiry, Sizes};
use super::hard::HardBits;
use super::intake;
use crate::code::Code;
use crate::error::Error;
use crate::report::Report;

/// One received frame, for a decoder's `receive`: soft or hard bits, and what to accept.
///
/// ```
/// use pac_fec::{Budget, FanoDecoder, Received, codes};
///
/// let code = &codes::LINK_128_64;
/// let mut bytes = [0; 16];
/// code.encode(b"8 bytes!", &mut bytes)?;
/// bytes[3] ^= 0b0010_0101;
///
/// let (frame, mut payload) = (Received::hard(&bytes).min_evidence(16), [0; 8]);
/// FanoDecoder::<128>::new().receive(code, frame, Budget::work(300_000), &mut payload)?;
/// assert_eq!(&payload, b"8 bytes!");
/// # Ok::<(), pac_fec::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Received<'a> {
    pub(crate) values: Values<'a>,
    /// Set with `min_evidence`, so that an image which asks for none links none of that code.
    weigher: Option<Weigher>,
    pub(crate) min_evidence: u16,
    pub(crate) either_polarity: bool,
    /// Soft bits were given erasures, which no decoder takes.
    is_misused: bool,
}

/// [`Received::weigh`].
type Weigher = fn(&Received, &Code, &mut Inquiry, u32) -> Option<bool>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Values<'a> {
    Soft(&'a [i8]),
    Hard(HardBits<'a>),
}

impl<'a> Received<'a> {
    /// [`Code::sent_bits`] LLRs, as [`llr`](crate::llr) describes them.
    pub const fn soft(llrs: &'a [i8]) -> Self {
        Self::new(Values::Soft(llrs))
    }

    /// [`Code::sent_bytes`] of packed bits, as most small transceivers give them. Each bit counts
    /// as an LLR whose size suits the code's rate.
    pub const fn hard(bytes: &'a [u8]) -> Self {
        Self::new(Values::Hard(HardBits::new(bytes)))
    }

    const fn new(values: Values<'a>) -> Self {
        Self {
            values,
            weigher: None,
            min_evidence: 0,
            either_polarity: false,
            is_misused: false,
        }
    }

    /// For hard bits from a radio that puts the first bit lowest in each byte, as
    /// [`Code::encode_lsb_first`] does. Soft bits come one by one, so this leaves them alone.
    #[must_use]
    pub const fn lsb_first(mut self) -> Self {
        if let Values::Hard(bits) = &mut self.values {
            bits.lsb_first = true;
        }
        self
    }

    /// Marks the hard bits that never came, or were jammed. `mask` is packed like them, with a one
    /// for each such bit. The code repairs about twice as many erased bits as wrong ones.
    #[must_use]
    pub const fn with_erasures(mut self, mask: &'a [u8]) -> Self {
        match &mut self.values {
            Values::Hard(bits) => bits.erasures = Some(mask),
            Values::Soft(_) => self.is_misused = true,
        }
        self
    }

    /// Gives up on a word with fewer bits of [`Code::evidence`], so that noise whose signs are fair
    /// coins passes with a probability of at most 2^-`bits`.
    #[must_use]
    pub const fn min_evidence(self, bits: u32) -> Self {
        // No frame has more bits of evidence than it has bits.
        let min_evidence = if bits < 0xFFFF { bits as u16 } else { 0xFFFF };
        Self {
            min_evidence,
            weigher: if bits > 0 { Some(weigh) } else { None },
            ..self
        }
    }

    /// Also delivers a frame whose every sign is inverted; [`Report::inverted`] then says so. The
    /// code must have a CRC, which tells the two apart.
    ///
    /// This takes no longer with a code whose last position is data and is sent. Any other, such as
    /// a shortened one, is searched once each way: the two share a budget in work, and each gets
    /// the whole of one in visits.
    #[must_use]
    pub const fn either_polarity(self) -> Self {
        Self {
            either_polarity: true,
            ..self
        }
    }

    /// Whether a search alone settles the frame, with no look at it afterwards.
    pub(crate) const fn asks_nothing(&self) -> bool {
        self.min_evidence == 0 && !self.either_polarity
    }

    /// Whether the other polarity needs a search of its own.
    pub(crate) const fn needs_two_searches(&self, code: &Code) -> bool {
        self.either_polarity && !code.has_all_ones()
    }

    /// Checks the frame's length and its options against the code.
    #[inline(always)]
    pub(crate) fn check(&self, code: &Code) -> Result<(), Error> {
        if self.either_polarity && code.crc.is_none() {
            return Err(Error::PolarityNeedsCrc);
        }
        match &self.values {
            Values::Soft(_) if self.is_misused => Err(Error::ErasuresNeedHardBits),
            Values::Soft(llrs) => code.check_llr_count(llrs.len()),
            Values::Hard(bits) => bits.check(code),
        }
    }

    /// Refuses to verify a frame that leaves its message open.
    #[inline(always)]
    pub(crate) fn check_heard(&self, code: &Code) -> Result<(), Error> {
        let is_heard = code.crc.is_none()
            || match &self.values {
                Values::Soft(llrs) => intake::has_non_zeros(llrs, code.k()),
                Values::Hard(bits) => bits.heard(code) >= code.k(),
            };
        if is_heard { Ok(()) } else { Err(Error::Silent) }
    }

    /// The size of a hard bit's LLR.
    #[inline(always)]
    pub(crate) fn level(&self, code: &Code) -> i8 {
        match &self.values {
            Values::Hard(bits) => bits.level(code),
            Values::Soft(_) => 0,
        }
    }

    /// The LLR of one sent bit.
    #[inline(always)]
    pub(crate) fn llr(&self, level: i8, sent: usize) -> i8 {
        match &self.values {
            Values::Soft(llrs) => llrs.get(sent).copied().unwrap_or(0),
            Values::Hard(bits) => bits.llr(level, sent),
        }
    }

    /// Whether neighbours in the frame are erased. Any run of seven holds four that are aligned, and
    /// noise hardly ever rounds four to zero.
    pub(crate) fn has_erased_run(&self) -> bool {
        match &self.values {
            Values::Soft(llrs) => llrs.as_chunks().0.contains(&[0; 4]),
            Values::Hard(bits) => bits
                .mask()
                .iter()
                .any(|mask| mask % 16 == 15 || mask / 16 == 15),
        }
    }

    /// The evidence for a word with this metric, or a lower figure that is at least `enough`.
    pub(crate) fn evidence(&self, code: &Code, metric: u32, enough: u32) -> u32 {
        let mut inquiry = Inquiry::NEW;
        loop {
            if let Some(bits) = self.inquire(code, &mut inquiry, metric, enough) {
                return bits;
            }
        }
    }

    /// One step toward [`evidence`](Self::evidence).
    #[inline(never)]
    fn inquire(&self, code: &Code, inquiry: &mut Inquiry, metric: u32, enough: u32) -> Option<u32> {
        // Accepting both polarities doubles the words that noise can pass for.
        let message_bits = code.payload_bits() as u32 + u32::from(self.either_polarity);
        let level = [self.level(code)];
        let (llrs, copies) = match &self.values {
            Values::Soft(llrs) => (*llrs, 1),
            Values::Hard(bits) => (&level[..], bits.heard(code) as u32),
        };
        let enough = enough.saturating_add(message_bits);
        let surprise = inquiry.step(Sizes { llrs, copies }, metric, enough)?;
        Some(surprise.saturating_sub(message_bits))
    }

    /// One step toward knowing whether a word with this metric has the evidence asked for.
    #[inline(always)]
    pub(crate) fn weigh(&self, code: &Code, inquiry: &mut Inquiry, metric: u32) -> Option<bool> {
        let weigher = self.weigher;
        weigher.map_or(Some(true), |weigh| weigh(self, code, inquiry, metric))
    }

    /// Passes on a decoded word that has the evidence asked for.
    #[inline(always)]
    pub(crate) fn judge(&self, code: &Code, report: Report) -> Result<Report, Error> {
        let visits = report.visits;
        match self.min_evidence == 0 || self.has_evidence(code, report.metric) {
            true => Ok(report),
            false => Err(Error::WeakEvidence { visits }),
        }
    }

    #[inline(never)]
    fn has_evidence(&self, code: &Code, metric: u32) -> bool {
        let mut inquiry = Inquiry::NEW;
        loop {
            if let Some(is_enough) = self.weigh(code, &mut inquiry, metric) {
                return is_enough;
            }
        }
    }
}

fn weigh(frame: &Received, code: &Code, inquiry: &mut Inquiry, metric: u32) -> Option<bool> {
    let needed = frame.min_evidence.into();
    Some(frame.inquire(code, inquiry, metric, needed)? >= needed)
}
