//! The bits of a packet, with no state. `docs/link-format.md` specifies them, so they never change.

mod block;
mod codes;
mod layout;
mod message;
mod rate;

pub(super) use block::{Block, MOST_DATA_BYTES, MOST_SENT_BYTES};
pub(super) use layout::{Layout, Places};
pub use message::MAX_PAYLOAD;
pub(super) use message::Message;
pub use rate::Rate;
pub(super) use rate::{Format, HALF_SYNC, MOST_HEAD_BYTES, THREE_QUARTERS_SYNC};

use crate::bits::{clear, copy_into};

/// `payload` has 1 to 255 bytes, and `air` just the bytes for them.
pub(super) fn write_packet(format: &Format, payload: &[u8], air: &mut [u8]) {
    let Some((head, body)) = air.split_at_mut_checked(format.head_bytes()) else {
        return;
    };
    let length = payload.len() as u8;
    copy_into(head, &format.head(length));

    let layout = Layout::new(format, length);
    let mut message = Message::EMPTY;
    message.fill(payload, layout.data_bits());
    clear(body);
    let (mut places, mut first_bit) = (Places::new(8 * body.len()), 0);
    for block in (0..).map_while(|index| layout.block(index)) {
        let mut word = [0; MOST_SENT_BYTES];
        for &byte in block.encode(message.bits(), first_bit, &mut word) {
            for bit in 0..8 {
                let place = places.next();
                if let Some(own) = body.get_mut(place / 8) {
                    *own |= (byte << bit & 0x80) >> (place % 8);
                }
            }
        }
        first_bit += block.data_bits();
    }
}
