//! PAC (polarization-adjusted convolutional) codes for short packets: an encoder, a Fano decoder
//! and a list decoder that never allocate, never panic and never run without a bound.
//!
//! ```
//! use pac_fec::{Budget, Channel, FanoDecoder, codes, llr};
//!
//! let code = &codes::RM_128_64;
//! let mut frame = [0; 16];
//! code.encode(b"8 bytes!", &mut frame)?;
//!
//! // A radio's demodulator would supply these.
//! let mut soft = [0.0; 128];
//! Channel::new(0.0, 1)?.transmit(&frame, &mut soft)?;
//! let mut llrs = [0; 128];
//! llr::quantise(&soft, 1.0, &mut llrs)?;
//!
//! let mut decoder = FanoDecoder::<128>::new();
//! let mut payload = [0; 8];
//! decoder.decode(code, &llrs, Budget::visits(20_000), &mut payload)?;
//! assert_eq!(&payload, b"8 bytes!");
//! assert!(code.corrected_bits(&llrs, &payload)? > 0);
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
//! The first bit is the most significant bit of the first byte. Buffers have exactly the lengths
//! that [`Code`] reports. Spare bits of a last byte are ignored when read and written as zero.
//!
//! # Memory
//! A [`Code`] is immutable and can be a `const`. A decoder is scratch memory that the caller
//! owns; it serves any code up to its capacity. A new decoder is all zero bits, so one in a `static`
//! takes no flash.
//!
//! | decoder | bytes, about | use it for |
//! |---|---|---|
//! | [`FanoDecoder<N>`] | 22 N | the least mean time |
//! | [`ListDecoder<N, L>`] | (3 N + 150) L + 2 N + 900 | a fixed time, or ranked candidates |
//! | [`CompactHybrid`] | the larger of those | Fano's mean time with a fixed worst case |
//! | [`HybridDecoder<N, L>`] | both | the same |
//! | [`BatchDecoder<N>`] | 230 N on x86-64, else 86 N | many frames at once, on a vector unit |
//! | [`ExactFano<N>`] | 67 N | the published floating-point algorithm, as a reference |
//!
//! When sizes are known only at run time, lend the memory with [`Fano::with_storage`],
//! [`List::with_storage`] and [`Batch::with_storage`].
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

#[cfg(feature = "scalar-twin")]
#[doc(hidden)]
pub mod scalar_twin;

pub use batch::{Batch, BatchDecoder, batch_storage_bytes};
pub use channel::Channel;
pub use code::{Code, Crc, Definition, Length, Profile, Taps};
pub use error::Error;
pub use exact::ExactFano;
pub use fano::{Fano, FanoDecoder, FanoStorage, fano_storage_bytes};
pub use frame::Received;
pub use gain::{AutoGain, Sample};
pub use hybrid::{CompactHybrid, Hybrid, HybridDecoder, hybrid_storage_bytes};
pub use lanes::backend;
pub use list::{
    Candidate, Candidates, List, ListDecoder, ListStorage, MAX_LIST_SIZE, list_storage_bytes,
};
pub use report::{Budget, Report};
pub use worst_case::{Core, WorstCase};
