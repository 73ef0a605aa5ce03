//! The integer Fano decoder.

mod search;
mod tree;

use core::fmt;

use crate::bits::{Bits, MAX_BITS};
use crate::code::is_block_length;
use crate::frame::deliver;
use crate::lanes::{Lanes, Native};
use crate::storage::{ALIGNMENT_SLACK, Arena};
use crate::{Budget, Code, Error, Report};
pub(crate) use search::THRESHOLD_STEP;
use search::{Cursor, Outcome, Search};
use tree::Column;

const BYTES_PER_BIT: usize = size_of::<Column>() / 8;

/// The bytes to lend [`Fano::with_storage`] for codes up to length `n`, at any alignment.
pub const fn fano_storage_bytes(n: usize) -> usize {
    BYTES_PER_BIT * if n < MAX_BITS { n } else { MAX_BITS } + ALIGNMENT_SLACK
}

/// The memory inside a [`FanoDecoder`].
#[derive(Clone)]
#[cfg_attr(vector_unit, repr(align(16)))]
#[cfg_attr(not(vector_unit), repr(align(8)))]
pub struct FanoStorage<const N: usize>([[u8; N]; BYTES_PER_BIT]);

impl<const N: usize> AsMut<[u8]> for FanoStorage<N> {
    fn as_mut(&mut self) -> &mut [u8] {
        self.0.as_flattened_mut()
    }
}

/// A [`Fano`] decoder that holds its own memory, for any code up to length `N`.
pub type FanoDecoder<const N: usize> = Fano<FanoStorage<N>>;

/// A sequential decoder: close to maximum likelihood, in a time that depends on the noise and that
/// a [`Budget`] bounds. It uses only integers, and every CPU gives the same result.
#[derive(Clone)]
pub struct Fano<S> {
    state: State,
    storage: S,
}

impl<const N: usize> FanoDecoder<N> {
    /// A new decoder. `N` must be a power of two from 8 to 1024, or the build fails.
    pub const fn new() -> Self {
        const {
            assert!(
                is_block_length(N),
                "N must be a power of two from 8 to 1024"
            );
            Self::with_storage(FanoStorage([[0; N]; BYTES_PER_BIT]))
        }
    }
}

impl<const N: usize> Default for FanoDecoder<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: AsMut<[u8]>> Fano<S> {
    /// A decoder in [`fano_storage_bytes`] of the caller's memory, whatever they hold.
    pub const fn with_storage(storage: S) -> Self {
        Self {
            state: State::IDLE,
            storage,
        }
    }

    /// Decodes one frame of [`Code::sent_bits`] LLRs into [`Code::payload_bytes`].
    ///
    /// # Errors
    /// An error that [`gave_up`](Error::gave_up) zeroes `payload`. After a wrong buffer length or
    /// too small a storage it is unchanged.
    #[inline]
    pub fn decode(
        &mut self,
        code: &Code,
        llrs: &[i8],
        budget: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.state
            .decode_native(self.storage.as_mut(), code, Some(llrs), budget, payload)
    }

    /// Continues the search that last ended in [`Error::BudgetExhausted`], with `more` added to its
    /// budget. The result is that of one search with the whole budget. The LLRs are not needed again.
    ///
    /// # Errors
    /// [`Error::NothingToResume`] if there is no such search with this code; else as
    /// [`decode`](Self::decode).
    #[inline]
    pub fn resume(
        &mut self,
        code: &Code,
        more: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.state
            .decode_native(self.storage.as_mut(), code, None, more, payload)
    }

    /// Fails as `decode` would if the storage is too small for `code`.
    pub(crate) fn check_capacity(&mut self, code: &Code) -> Result<(), Error> {
        columns(self.storage.as_mut(), code).map(drop)
    }

    #[cfg(any(test, feature = "scalar-twin"))]
    pub(crate) fn decode_on<V: Lanes>(
        &mut self,
        code: &Code,
        llrs: &[i8],
        budget: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.state
            .decode::<V>(self.storage.as_mut(), code, Some(llrs), budget, payload)
    }
}

impl<S> fmt::Debug for Fano<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fano").finish_non_exhaustive()
    }
}

impl<const N: usize> fmt::Debug for FanoStorage<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "FanoStorage<{N}>")
    }
}

/// The decoder without its storage's type, so that its code exists once.
#[derive(Clone)]
struct State {
    cursor: Cursor,
    /// The part of the metric that no path avoids.
    unavoidable: u32,
    suspended: bool,
    /// The suspended search's code, and where in the storage its tree starts.
    place: (u32, usize),
}

#[inline(always)]
fn columns<'a>(storage: &'a mut [u8], code: &Code) -> Result<&'a mut [Column], Error> {
    Arena::new(storage)
        .take(code.n() / 8)
        .ok_or(too_small(code))
}

#[inline(always)]
fn too_small(code: &Code) -> Error {
    let needed = fano_storage_bytes(code.n());
    Error::StorageTooSmall { needed }
}

impl State {
    const IDLE: Self = Self {
        cursor: Cursor::ZERO,
        unavoidable: 0,
        suspended: false,
        place: (0, 0),
    };

    fn decode_native(
        &mut self,
        storage: &mut [u8],
        code: &Code,
        llrs: Option<&[i8]>,
        budget: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.decode::<Native>(storage, code, llrs, budget, payload)
    }

    /// Begins a search, or with no LLRs resumes one. On a small core the parts are calls from
    /// here, so that only one of their frames is on the stack at a time.
    #[inline(always)]
    fn decode<V: Lanes>(
        &mut self,
        storage: &mut [u8],
        code: &Code,
        llrs: Option<&[i8]>,
        budget: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        let place = (code.identity, Arena::padding(storage));
        let resumable = self.suspended && self.place == place;
        match llrs {
            Some(llrs) => {
                (self.suspended, self.place) = (false, place);
                code.check_llr_count(llrs.len())?;
            }
            None if resumable => {}
            None => return Err(Error::NothingToResume),
        }
        code.check_payload(payload)?;
        let columns = columns(storage, code)?;
        let result = match llrs {
            Some(llrs) => self.begin::<V>(columns, code, llrs),
            None => Ok(()),
        };
        let result = result.and_then(|()| {
            self.cursor.budget = self.cursor.budget.saturating_add(budget.0);
            let outcome = Search::<V>::new(code, columns).run(&mut self.cursor);
            self.conclude::<V>(outcome, columns, code, payload)
        });
        deliver(result, payload)
    }

    /// Takes in the LLRs and stands at the root, with no budget yet.
    #[cfg_attr(vector_unit, inline(always))]
    #[cfg_attr(not(vector_unit), inline(never))]
    fn begin<V: Lanes>(
        &mut self,
        columns: &mut [Column],
        code: &Code,
        llrs: &[i8],
    ) -> Result<(), Error> {
        code.check_heard(llrs.iter().map(|&llr| llr != 0))?;
        let channel = columns
            .iter_mut()
            .map(|column| &mut column.llrs[code.levels()]);
        self.unavoidable = code.receive::<V>(llrs, channel);
        Search::<V>::new(code, columns)
            .start(&mut self.cursor, 0)
            .ok_or(too_small(code))
    }

    #[cfg_attr(vector_unit, inline(always))]
    #[cfg_attr(not(vector_unit), inline(never))]
    fn conclude<V: Lanes>(
        &mut self,
        outcome: Option<Outcome>,
        columns: &mut [Column],
        code: &Code,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        let visits = self.cursor.visits;
        self.suspended = matches!(outcome, Some(Outcome::OutOfBudget));
        if !matches!(outcome, Some(Outcome::Found)) {
            return Err(Error::BudgetExhausted { visits });
        }
        if !unpack(live(columns, code), code, payload) {
            return Err(Error::CrcMismatch { visits });
        }
        let penalty = search::penalty(live(columns, code));
        if code.needs_inversion_probe
            && fits_inverted::<V>(columns, code, &mut self.cursor, penalty)
        {
            return Err(Error::Inverted { visits });
        }
        Ok(code.report(visits, penalty + self.unavoidable))
    }
}

/// The columns that a path goes through.
#[inline(always)]
fn live<'a>(columns: &'a [Column], code: &Code) -> &'a [Column] {
    columns
        .get(..code.live_bits.div_ceil(8))
        .unwrap_or_default()
}

/// Out of line, so that its buffer and the search's frame are not on the stack together.
#[inline(never)]
fn unpack(path: &[Column], code: &Code, payload: &mut [u8]) -> bool {
    let mut carrier = Bits::ZERO;
    if cfg!(vector_unit) {
        // Whole words, since a large CPU stalls on reading a word that it wrote as bytes.
        for (index, eight) in path.chunks(8).enumerate() {
            let bytes = eight.iter().map(|column| u64::from(column.carrier));
            *carrier.word_mut(index) = bytes.rfold(0, |word, byte| word >> 8 | byte << 56);
        }
    } else {
        for (index, column) in path.iter().enumerate() {
            *carrier.byte_mut(index) = column.carrier;
        }
    }
    code.unpack(&mut carrier, payload)
}

/// Whether the inverted frame decodes at least as well, in a search of at most 4N visits. Where
/// all-ones is no codeword, an inverted frame is like noise, and would pass a CRC by chance.
#[cold]
#[cfg_attr(not(vector_unit), inline(always))]
fn fits_inverted<V: Lanes>(
    columns: &mut [Column],
    code: &Code,
    cursor: &mut Cursor,
    penalty: u32,
) -> bool {
    let n = code.n() as u32;
    let last = live(columns, code).last();
    if cursor.visits <= 2 * n && last.is_some_and(|column| search::final_metric(column) >= 0) {
        return false;
    }
    for position in 0..code.live_bits {
        if let Some(column) = columns.get_mut(position / 8) {
            let llr = &mut column.llrs[code.levels()].0[position % 8];
            *llr = llr.wrapping_neg();
        }
    }
    let mut probe = Search::<V>::new(code, columns);
    let outcome = probe.start(cursor, 4 * n).and_then(|()| probe.run(cursor));
    matches!(outcome, Some(Outcome::Found)) && search::penalty(live(columns, code)) <= penalty
}
