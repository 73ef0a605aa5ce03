//! PAC (polarization-adjusted convolutional) codes for short radio packets. Nothing here allocates,
//! panics or runs without a bound. There are two levels.
//!
//! **Packets.** [`link`] sends 1 to 255 bytes, and finds them again in a raw stream:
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
//! assert_eq!(packet.payload(), b"hello");
//! # Ok::<(), pac_fec::link::Error>(())
//! ```
//!
//! **One code with one decoder**, for a link that already knows where a frame starts:
//!
//! ```
//! use pac_fec::{AutoGain, Core, FanoDecoder, Received, WorstCase, codes};
//!
//! let code = &codes::LINK_512_256_CRC16;
//! let mut frame = [0; 64];
//! code.encode(&[7; 32], &mut frame)?;
//!
//! // A radio's sample of each bit, at any gain, positive for 0. Here every 20th is wrong.
//! let samples: [i16; 512] = core::array::from_fn(|i| {
//!     let sign = if frame[i / 8] << (i % 8) >= 0x80 { -1 } else { 1 };
//!     sign * if i % 20 == 0 { -400 } else { 1000 }
//! });
//!
//! let budget = WorstCase::new(Core::M4, code).fano_budget(1_500_000)?;
//! let (mut decoder, mut llrs, mut payload) = (FanoDecoder::<512>::new(), [0; 512], [0; 32]);
//! AutoGain::new().apply(code, &samples, &mut llrs)?;
//! decoder.receive(code, Received::soft(&llrs).min_evidence(8), budget, &mut payload)?;
//! assert_eq!(payload, [7; 32]);
//! # Ok::<(), pac_fec::Error>(())
//! ```
//!
//! # LLR sign and scale
//! A log-likelihood ratio is ln P(0)/P(1), so **positive means 0**. The decoders take one `i8` a
//! sent bit, in units of a quarter: 4 stands for an LLR of 1.0. For BPSK that sends 0 as +1 the LLR
//! of a sample y is 2y/σ². The Fano decoder depends on that scale; the list decoder hardly does.
//! [`AutoGain`] finds it from the samples, and [`Received::hard`] takes a radio's packed bytes.
//!
//! # Bit order
//! The first bit is the most significant bit of the first byte, unless [`Received::lsb_first`] or
//! [`Code::encode_lsb_first`] says otherwise. Buffers have exactly the lengths
//! that [`Code`] reports. Spare bits of a last byte are ignored when read and written as zero.
//!
//! # Memory
//! A [`Code`] is immutable and can be a `const`. A [`FanoDecoder<N>`] is about 14 N + 320 bytes of
//! scratch memory, and serves any code up to that block length. A new one is all zero bits, so in a
//! `static` it takes no flash. [`decoders`] has the list, hybrid and batch decoders.
//!
//! # Features
//! - `defmt` implements `defmt::Format` for every public type.
//! - `arm-dsp` uses the packed 16-bit instructions on a Cortex-M33 or later that has them. The
//!   Cortex-M4 and M7 always do.
//! - `small-core` builds a microcontroller's code on any target, to test or fuzz it.
#![no_std]

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;

#[cfg(doctest)]
#[doc = include_str!("../docs/radio.md")]
struct RadioExamples;

// The built-in tables are `pacfec emit` output, which names this crate.
extern crate self as pac_fec;

pub mod bias;
pub mod codes;
pub mod decoders;
pub mod link;
pub mod llr;

mod batch;
mod bits;
mod channel;
mod code;
mod error;
mod exact;
mod fano;
#[cfg(feature = "defmt")]
mod format;
mod frame;
mod gain;
mod hybrid;
mod lanes;
mod list;
mod report;
mod storage;
mod target;
mod work;
mod worst_case;

#[cfg(feature = "back-ends")]
#[doc(hidden)]
pub mod back_ends;

pub use channel::Channel;
pub use code::{Code, Crc, Definition, Length, Profile, Taps};
pub use error::Error;
pub use fano::FanoDecoder;
pub use frame::Received;
pub use gain::{AutoGain, Sample};
pub use lanes::backend;
pub use report::{Budget, Report};
pub use worst_case::{Core, WorstCase};

// Released here, so these paths are stable. They are hidden only to keep the front page short.
#[doc(hidden)]
pub use decoders::*;

#[cfg(feature = "scalar-twin")]
#[doc(hidden)]
pub use back_ends as scalar_twin;
