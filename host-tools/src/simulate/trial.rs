//! What is sent: the frames of one code, or whole packets.

use super::bench::{Bench, Settings};
use super::frames::{FrameBench, Frames};
use super::packets::{PacketBench, Packets};
use crate::bounds;
use crate::error::Result;

pub enum Trial<'a> {
    Frames(Frames<'a>),
    /// With the bytes of each payload.
    Packets(Packets, usize),
}

impl Trial<'_> {
    /// The sent bits and the payload bits of a frame.
    pub fn size(&self) -> Result<(usize, usize)> {
        Ok(match self {
            Self::Frames(frames) => {
                let code = frames.spec.code();
                (code.sent_bits(), code.payload_bits())
            }
            Self::Packets(packets, bytes) => (8 * packets.link()?.air_bytes(*bytes), 8 * bytes),
        })
    }

    pub(super) fn bench<'b>(
        &'b self,
        settings: &'b Settings,
        ebn0_db: f64,
    ) -> Result<Box<dyn Bench + 'b>> {
        let (sent_bits, payload_bits) = self.size()?;
        let esn0_db = bounds::esn0_db(sent_bits, payload_bits, ebn0_db);
        Ok(match self {
            Self::Frames(frames) => Box::new(FrameBench::new(frames, settings, esn0_db)?),
            Self::Packets(packets, bytes) => {
                Box::new(PacketBench::new(packets, *bytes, settings, esn0_db)?)
            }
        })
    }
}
