//! Fano first, the list decoder when that gives up.

use crate::{Budget, Code, Error, Fano, FanoStorage, List, ListStorage, Report};

/// A [`Hybrid`] decoder that holds its own memory, for codes up to length `N` and lists up to `L`.
pub type HybridDecoder<const N: usize, const L: usize> = Hybrid<FanoStorage<N>, ListStorage<N, L>>;

/// A Fano search within a budget, then a list decode if it ran out or failed the CRC. The mean time
/// is Fano's, and the worst case is the budget plus one list decode.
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
        self.list.check_capacity(code, list_size)?;
        let visits = match self.fano.decode(code, llrs, budget, payload) {
            Err(Error::BudgetExhausted { visits } | Error::CrcMismatch { visits }) => visits,
            settled => return settled,
        };
        match self.list.decode(code, llrs, list_size, payload) {
            Ok(report) => Ok(Report { visits, ..report }),
            Err(Error::CrcMismatch { .. }) => Err(Error::CrcMismatch { visits }),
            Err(other) => Err(other),
        }
    }
}
