//! What the blocks carry: the payload, zeros, and a CRC that covers the length too.

use bytemuck::{Pod, Zeroable};

use crate::bits::{clear, copy_into, packed_bit};
use crate::code::{Crc, CrcTable};

/// The most bytes in a payload.
pub const MAX_PAYLOAD: usize = 255;

/// At a weak signal most short packets decode to a wrong word. In two tries, 16 bits would
/// pass 3e-5 of those.
pub(super) const CRC_BITS: usize = 18;

static CRC: CrcTable = match Crc::new(CRC_BITS as u32, 0x0_72F3, 0x3_FFFF) {
    Ok(crc) => CrcTable::new(crc),
    Err(_) => panic!("invalid CRC"),
};

/// The length byte, and then the bits of the blocks.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(in crate::link) struct Message([u8; 1 + MAX_PAYLOAD + 12]);

impl Message {
    pub(super) const EMPTY: Self = Self([0; _]);

    /// Becomes all zeros, for a payload of this length.
    pub(in crate::link) fn reset(&mut self, length: u8) {
        clear(&mut self.0);
        self.0[0] = length;
    }

    /// Becomes the message of `data_bits` that holds `payload`.
    pub(super) fn fill(&mut self, payload: &[u8], data_bits: usize) {
        self.reset(payload.len() as u8);
        copy_into(&mut self.0[1..], payload);
        CRC.append(&mut self.0, (8 + data_bits).wrapping_sub(CRC_BITS));
    }

    pub(super) fn bits(&self) -> &[u8] {
        &self.0[1..]
    }

    /// Adds one block's packed bits, from `first_bit` on.
    pub(in crate::link) fn add(&mut self, first_bit: usize, block: &[u8]) {
        let own = self.0.get_mut(1 + first_bit / 8..).unwrap_or_default();
        let mut window = 0;
        for (own, &byte) in own.iter_mut().zip(block.iter().chain(&[0])) {
            window = window << 8 | u32::from(byte);
            *own |= (window >> (first_bit % 8)) as u8;
        }
    }

    /// Whether its `data_bits` pass the CRC, with only zeros between that and the payload.
    pub(in crate::link) fn is_sound(&self, data_bits: usize) -> bool {
        let mut padding = 8 * self.payload().len()..data_bits.saturating_sub(CRC_BITS);
        CRC.register(&self.0, 8 + data_bits) == 0
            && !padding.any(|position| packed_bit(self.bits(), position))
    }

    pub(in crate::link) fn payload(&self) -> &[u8] {
        &self.0[1..][..usize::from(self.0[0])]
    }
}
