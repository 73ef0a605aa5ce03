//! The decoders beyond [`FanoDecoder`](crate::FanoDecoder), and memory lent at run time. Inside a
//! deadline, Fano alone needs the least signal, so most links want none of these.
//!
//! | decoder | bytes, about | use it for |
//! |---|---|---|
//! | [`ListDecoder<N, L>`] | (3 N + 150) L + 2 N + 900 | a fixed time, or ranked candidates |
//! | [`CompactHybrid`] | the larger of Fano's and the list's, and 256 | a list for what Fano gives up on |
//! | [`HybridDecoder<N, L>`] | both | the same |
//! | [`BatchDecoder<N>`] | 222 N on x86-64, else 78 N | many frames at once, on a vector unit |
//! | [`ExactFano<N>`] | 67 N | the published floating-point algorithm, as a reference |
//!
//! When sizes are known only at run time, lend the memory to [`Fano::with_storage`],
//! [`List::with_storage`] or [`Batch::with_storage`]:
//!
//! ```
//! use pac_fec::decoders::{List, list_storage_bytes};
//! use pac_fec::{Received, codes};
//!
//! let (code, list_size) = (&codes::LINK_128_64, 8);
//! let (mut frame, mut payload) = ([0; 16], [0; 8]);
//! code.encode(b"8 bytes!", &mut frame)?;
//! frame[3] ^= 0x07;
//!
//! let mut list = List::with_storage(vec![0; list_storage_bytes(code.n(), list_size)]);
//! list.receive(code, Received::hard(&frame), list_size, &mut payload)?;
//! assert_eq!(&payload, b"8 bytes!");
//! # Ok::<(), pac_fec::Error>(())
//! ```
//!
//! Each of these names also works at the crate's root.

pub use crate::batch::{Batch, BatchDecoder, batch_storage_bytes};
pub use crate::exact::ExactFano;
pub use crate::fano::{Fano, FanoStorage, fano_storage_bytes};
pub use crate::hybrid::{CompactHybrid, Hybrid, HybridDecoder, hybrid_storage_bytes};
pub use crate::list::{
    Candidate, Candidates, List, ListDecoder, ListStorage, MAX_LIST_SIZE, list_storage_bytes,
};
