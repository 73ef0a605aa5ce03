//! What a receiver reports.

/// A packet that passed its CRC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Packet<'a> {
    pub(super) payload: &'a [u8],
    pub(super) arrival: Arrival,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(super) struct Arrival {
    pub(super) position: u64,
    pub(super) inverted: bool,
    pub(super) air_bits: u32,
    pub(super) corrected_bits: u32,
    pub(super) work: u32,
}

impl<'a> Packet<'a> {
    /// From 1 to 255 bytes.
    pub const fn payload(&self) -> &'a [u8] {
        self.payload
    }

    /// Where in the stream its sync word starts, in samples or bits from 0.
    pub const fn position(&self) -> u64 {
        self.arrival.position
    }

    /// Whether a 1 arrived as the higher sample, or as a 0.
    pub const fn inverted(&self) -> bool {
        self.arrival.inverted
    }

    /// The samples or bits that it spans.
    pub const fn air_bits(&self) -> u32 {
        self.arrival.air_bits
    }

    /// Those of its [`air_bits`](Self::air_bits) that arrived wrong. Their share measures the link,
    /// and rises well before packets are lost.
    pub const fn corrected_bits(&self) -> u32 {
        self.arrival.corrected_bits
    }

    /// What its search cost, of what [`Link::with_work`](crate::link::Link::with_work) allows.
    pub const fn work(&self) -> u32 {
        self.arrival.work
    }
}

/// What a receiver has heard since it was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Counters {
    /// Samples or bits taken in.
    pub samples: u64,
    /// Packets delivered.
    pub packets: u64,
    /// Clear sync words with no readable header. Noise makes under one in 1e6 samples.
    pub failed_headers: u64,
    /// Headers whose body did not decode, or failed its CRC. Noise makes up to 3 in 1e7 samples.
    pub failed_bodies: u64,
    /// Headers with a length above the link's longest.
    pub too_long: u64,
    /// Packets given up because their samples were overwritten, or more than eight were waiting.
    pub dropped: u64,
    /// Samples that were overwritten before they were searched.
    pub skipped_samples: u64,
    /// Packets that have begun and are now waiting for samples, or being decoded.
    pub unfinished: u64,
}
