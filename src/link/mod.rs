//! Packets of 1 to 255 bytes in a raw stream, with no start, gain, offset or polarity to know.
//!
//! ```
//! use pac_fec::link::{Input, Link, Rate, Receiver};
//!
//! const LINK: Link = Link::new(Rate::HALF, 32);
//! let mut air = [0; LINK.air_bytes(5)];
//! LINK.send(b"hello", &mut air)?;
//! air[20] ^= 0xFF;
//!
//! let mut receiver = Receiver::new(LINK, Input::Bits, [0; LINK.storage_bytes(Input::Bits)])?;
//! let packet = receiver.receive(&mut &air[..])?.expect("a packet");
//! assert_eq!((packet.payload(), packet.corrected_bits()), (&b"hello"[..], 8));
//! # Ok::<(), pac_fec::link::Error>(())
//! ```
//!
//! Firmware splits [`Receiver::receive`] into [`push`](Receiver::push), for an interrupt, and
//! [`poll`](Receiver::poll), for slices of a main loop.

mod error;
mod receiver;
mod settings;
mod wire;
mod worst_case;

pub use error::Error;
pub use receiver::{Counters, Input, Packet, Receiver, Sample};
pub use settings::Link;
pub use wire::{MAX_PAYLOAD, Rate};
pub use worst_case::WorstCase;

#[cfg(doctest)]
#[doc = include_str!("../../docs/link.md")]
struct ManualExamples;
