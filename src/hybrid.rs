//! Fano first, the list decoder when that gives up.

use crate::code::Code;
use crate::error::Error;
use crate::fano::{Fano, FanoStorage, fano_storage_bytes};
use crate::frame::Received;
use crate::lanes::Backend;
use crate::list::{self, List, ListStorage, list_storage_bytes};
use crate::report::{Budget, Report};

/// The bytes to lend [`Hybrid::with_storage`] for codes up to length `n` and lists up to
/// `list_size`, at any alignment.
pub const fn hybrid_storage_bytes(n: usize, list_size: usize) -> usize {
    let (fano, list) = (fano_storage_bytes(n), list_storage_bytes(n, list_size));
    if fano > list { fano } else { list }
}

/// A [`Hybrid`] decoder whose two parts take turns in one storage, in under half the memory of a
/// [`HybridDecoder`].
///
/// ```
/// use pac_fec::decoders::{CompactHybrid, hybrid_storage_bytes};
///
/// const BYTES: usize = hybrid_storage_bytes(128, 8);
/// let decoder: CompactHybrid<[u8; BYTES]> = CompactHybrid::with_storage([0; BYTES]);
/// assert!(size_of_val(&decoder) < 4096);
/// ```
pub type CompactHybrid<S> = Hybrid<[u8; 0], S>;

/// A [`Hybrid`] decoder made of a [`FanoDecoder`](crate::FanoDecoder) and a
/// [`ListDecoder`](crate::ListDecoder), for codes up to length `N` and lists up to `L`.
pub type HybridDecoder<const N: usize, const L: usize> = Hybrid<FanoStorage<N>, ListStorage<N, L>>;

/// A Fano search within a budget, then a list decode if it ran out or failed the CRC. The mean time
/// is Fano's, and the worst case is the budget plus one list decode.
///
/// A run of erased bits misleads the search on a code without interleaving, so there the list
/// decoder checks Fano's word too.
#[derive(Clone, Debug)]
pub struct Hybrid<F, L> {
    fano: Fano<F>,
    list: List<L>,
}

impl<const N: usize, const L: usize> HybridDecoder<N, L> {
    /// A new decoder. `N` must be a block length and `L` a list size, or the build fails.
    pub const fn new() -> Self {
        const { Self::from_parts(Fano::new(), List::new()) }
    }
}

impl<const N: usize, const L: usize> Default for HybridDecoder<N, L> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: AsMut<[u8]>> CompactHybrid<S> {
    /// A decoder in [`hybrid_storage_bytes`] of memory, whatever they hold.
    pub const fn with_storage(storage: S) -> Self {
        Self::from_parts(Fano::with_storage([]), List::with_storage(storage))
    }
}

impl<F: AsMut<[u8]>, L: AsMut<[u8]>> Hybrid<F, L> {
    /// A hybrid of two decoders, which may be in lent memory.
    pub const fn from_parts(fano: Fano<F>, list: List<L>) -> Self {
        Self { fano, list }
    }

    /// Decodes one frame. The visits reported are those of the Fano search.
    ///
    /// # Errors
    /// As [`List::decode`]. A bad list size is refused on every frame, not only on hard ones.
    pub fn decode(
        &mut self,
        code: &Code,
        llrs: &[i8],
        budget: Budget,
        list_size: usize,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.receive(code, Received::soft(llrs), budget, list_size, payload)
    }

    /// As [`decode`](Self::decode), for hard bits, a least evidence or either polarity. The list
    /// decoder also takes over where Fano's word has too little evidence.
    ///
    /// # Errors
    /// As [`List::receive`].
    pub fn receive(
        &mut self,
        code: &Code,
        frame: Received,
        budget: Budget,
        list_size: usize,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.list.check_capacity(code, list_size)?;
        let visits = match self.fano.receive_on(
            Backend::Fastest,
            self.list.storage(),
            code,
            &frame,
            budget,
            payload,
        ) {
            Ok(found) if found.metric > 0 && !code.is_interleaved() && frame.has_erased_run() => {
                let storage = self.list.storage();
                let better = list::improve(storage, code, &frame, list_size, found.metric, payload);
                let visits = found.visits;
                return Ok(Report {
                    visits,
                    ..better.unwrap_or(found)
                });
            }
            Err(
                Error::BudgetExhausted { visits }
                | Error::CrcMismatch { visits }
                | Error::WeakEvidence { visits },
            ) => visits,
            settled => return settled,
        };
        match self.list.receive(code, frame, list_size, payload) {
            Ok(report) => Ok(Report { visits, ..report }),
            Err(error) => Err(error.with_visits(visits)),
        }
    }
}
