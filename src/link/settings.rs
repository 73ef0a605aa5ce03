//! What the two ends of a link agree on.

use super::error::Error;
use super::wire::{self, Format, Layout, MAX_PAYLOAD, Rate};

/// The default work of a packet's search. Its blocks share it, so that a long packet can spend on
/// its one hard block what the others leave.
const WORK_PER_PACKET: u32 = 1 << 21;
const WORK_PER_BODY_BYTE: u32 = 1 << 15;

/// A link's settings, and its sender.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Link {
    rate: Rate,
    max_payload: u8,
    pub(super) lsb_first: bool,
    work: Option<u32>,
}

impl Link {
    /// A link for payloads of up to `max_payload` bytes. Only the rate must be the same at both ends.
    pub const fn new(rate: Rate, max_payload: u8) -> Self {
        Self {
            rate,
            max_payload,
            lsb_first: false,
            work: None,
        }
    }

    /// For a radio that starts each byte with its lowest bit. The bits on the air stay the same.
    #[must_use]
    pub const fn lsb_first(self) -> Self {
        Self {
            lsb_first: true,
            ..self
        }
    }

    /// Gives the search of each packet this much [work](crate::Budget::work), in place of 2^21 and
    /// 2^15 for each byte of its body. With soft samples a quarter is held back for a second try,
    /// which limits them against clicks.
    #[must_use]
    pub const fn with_work(self, work: u32) -> Self {
        Self {
            work: Some(work),
            ..self
        }
    }

    /// The nominal rate.
    pub const fn rate(&self) -> Rate {
        self.rate
    }

    /// The longest payload, in bytes.
    pub const fn max_payload(&self) -> usize {
        self.max_payload as usize
    }

    /// The bytes on the air for a payload, or 0 unless it has 1 to 255 bytes. A longer payload never
    /// takes fewer.
    pub const fn air_bytes(&self, payload_bytes: usize) -> usize {
        match payload_bytes {
            1..=MAX_PAYLOAD => self.head_bytes() + self.layout(payload_bytes as u8).body_bytes(),
            _ => 0,
        }
    }

    /// What every packet starts with, first bit on top.
    pub const fn sync_word(&self) -> &'static [u8] {
        self.format().sync_word
    }

    /// The bytes of the sync word and the header.
    pub const fn head_bytes(&self) -> usize {
        self.format().head_bytes()
    }

    /// Writes a packet to the start of `air`, and returns its [`air_bytes`](Self::air_bytes).
    ///
    /// # Errors
    /// [`Error::EmptyPayload`], [`Error::PayloadTooLong`] or [`Error::AirTooShort`].
    pub fn send(&self, payload: &[u8], air: &mut [u8]) -> Result<usize, Error> {
        let (found, most) = (payload.len(), self.max_payload());
        if found == 0 {
            return Err(Error::EmptyPayload);
        } else if found > most {
            return Err(Error::PayloadTooLong { found, most });
        }
        let needed = self.air_bytes(found);
        let air = air.get_mut(..needed).ok_or(Error::AirTooShort { needed })?;
        wire::write_packet(self.format(), payload, air);
        if self.lsb_first {
            air.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        Ok(needed)
    }

    pub(super) const fn format(&self) -> &'static Format {
        self.rate.0
    }

    pub(super) const fn layout(&self, payload_bytes: u8) -> Layout {
        Layout::new(self.format(), payload_bytes)
    }

    /// The work for the search of such a packet.
    pub(super) const fn work(&self, layout: &Layout) -> u32 {
        match self.work {
            Some(work) => work,
            None => WORK_PER_PACKET + WORK_PER_BODY_BYTE * layout.body_bytes() as u32,
        }
    }
}
