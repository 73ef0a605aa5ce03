//! The integer Fano decoder.

mod call;
mod machine;
pub(crate) mod polarity;
mod search;
mod state;
mod tree;

use core::fmt;
use core::task::Poll;

use bytemuck::{Pod, Zeroable};

use crate::bits::MAX_BITS;
use crate::code::{Code, is_block_length};
use crate::error::Error;
use crate::frame::Received;
use crate::lanes::Backend;
use crate::report::{Budget, Report};
use crate::storage::ALIGNMENT_SLACK;
use machine::Machine;
use search::Shortcuts;
use state::Phase;
use tree::{BYTES_PER_BIT, SPARE_BYTES};

/// The bytes to lend [`Fano::with_storage`] for codes up to length `n`, at any alignment.
pub const fn fano_storage_bytes(n: usize) -> usize {
    BYTES_PER_BIT * if n < MAX_BITS { n } else { MAX_BITS } + SPARE_BYTES + ALIGNMENT_SLACK
}

/// The memory inside a [`FanoDecoder`].
#[derive(Clone)]
#[cfg_attr(small_core, repr(align(8)))]
#[cfg_attr(not(small_core), repr(align(16)))]
pub struct FanoStorage<const N: usize>(Bytes<N>);

/// Stable Rust cannot size one array by a formula.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Bytes<const N: usize>([[u8; N]; BYTES_PER_BIT], [u8; SPARE_BYTES]);

impl<const N: usize> AsMut<[u8]> for FanoStorage<N> {
    fn as_mut(&mut self) -> &mut [u8] {
        bytemuck::bytes_of_mut(&mut self.0)
    }
}

/// The decoder to use: it is close to maximum likelihood, holds its own memory and serves any code up
/// to length `N`. Call [`receive`](Fano::receive) for each frame.
pub type FanoDecoder<const N: usize> = Fano<FanoStorage<N>>;

/// A sequential decoder: close to maximum likelihood, in a time that depends on the noise and that
/// a [`Budget`] bounds. It uses only integers, and every CPU gives the same result.
#[derive(Clone)]
pub struct Fano<S> {
    machine: Machine,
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
            Self::with_storage(FanoStorage(Bytes(
                [[0; N]; BYTES_PER_BIT],
                [0; SPARE_BYTES],
            )))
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
            machine: Machine::IDLE,
            storage,
        }
    }

    /// Decodes one frame into [`Code::payload_bytes`].
    ///
    /// # Errors
    /// An error that [`gave_up`](Error::gave_up) zeroes `payload`. After a wrong buffer length, too
    /// small a storage or [`Error::PolarityNeedsCrc`] it is unchanged.
    pub fn receive(
        &mut self,
        code: &Code,
        frame: Received,
        budget: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.receive_on(Backend::Fastest, &mut [], code, &frame, budget, payload)
    }

    /// Short for [`receive`](Self::receive) of [`Received::soft`].
    ///
    /// # Errors
    /// As `receive`.
    pub fn decode(
        &mut self,
        code: &Code,
        llrs: &[i8],
        budget: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.receive(code, Received::soft(llrs), budget, payload)
    }

    /// Starts on a frame that [`poll`](Self::poll) will decode in slices. It only checks the lengths.
    ///
    /// ```
    /// use core::task::Poll;
    /// use pac_fec::{Budget, Core, FanoDecoder, Received, WorstCase, codes};
    ///
    /// let code = &codes::LINK_512_256_CRC16;
    /// let worst = WorstCase::new(Core::M4, code);
    /// let (budget, slice) = (worst.fano_budget(1_500_000)?, worst.slice_work(20_000)?);
    ///
    /// let (mut bytes, mut payload) = ([0; 64], [0; 32]);
    /// code.encode(&[7; 32], &mut bytes)?;
    /// bytes[9] ^= 0xFF;
    /// let frame = Received::hard(&bytes).min_evidence(8);
    /// let mut fano = FanoDecoder::<512>::new();
    /// fano.begin(code, frame, budget)?;
    /// while fano.poll(code, frame, slice, &mut payload)?.is_pending() {
    ///     // The rest of the main loop.
    /// }
    /// assert_eq!(payload, [7; 32]);
    /// # Ok::<(), pac_fec::Error>(())
    /// ```
    ///
    /// # Errors
    /// A frame that does not suit the code, or too small a storage.
    pub fn begin(&mut self, code: &Code, frame: Received, budget: Budget) -> Result<(), Error> {
        self.machine.state.phase = Phase::Idle;
        frame.check(code)?;
        self.check_capacity(code)?;
        self.machine
            .begin(self.storage.as_mut(), code, &frame, budget);
        Ok(())
    }

    /// Spends about `work` on the frame that was begun, which must be passed each time, and never
    /// more instructions than [`WorstCase::slice`](crate::WorstCase::slice). Even a slice of no work
    /// makes progress. The result is that of [`receive`](Self::receive), however it is sliced, and
    /// only the last call writes `payload`.
    ///
    /// # Errors
    /// As `receive`, or [`Error::NothingToResume`] if no frame of this code is under way.
    pub fn poll(
        &mut self,
        code: &Code,
        frame: Received,
        work: u32,
        payload: &mut [u8],
    ) -> Poll<Result<Report, Error>> {
        self.machine
            .poll(self.storage.as_mut(), code, &frame, work, payload)
    }

    /// Continues the search that last ended in [`Error::BudgetExhausted`], with `more` added to its
    /// budget. The result is that of one search with the whole budget. The LLRs are not needed again.
    /// A least evidence and either polarity do need them, so only [`poll`](Self::poll) pauses those.
    ///
    /// # Errors
    /// [`Error::NothingToResume`] if there is no such search with this code; else as
    /// [`receive`](Self::receive).
    pub fn resume(
        &mut self,
        code: &Code,
        more: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.machine
            .resume(self.storage.as_mut(), code, more, payload)
    }

    /// The work spent on the frame that is under way, or on the last one.
    pub const fn work(&self) -> u32 {
        self.machine.state.work()
    }

    /// The same decoder without its shortcuts, so that it counts every visit of the published
    /// algorithm. Code design measures that, which keeps each recorded search repeatable.
    #[doc(hidden)]
    pub fn stepwise(mut self) -> Self {
        self.machine.state.cursor.shortcuts = Shortcuts::Shunned;
        self
    }

    /// Fails as `decode` would if the storage is too small for `code`.
    pub(crate) fn check_capacity(&mut self, code: &Code) -> Result<(), Error> {
        self.machine.check_capacity(self.storage.as_mut(), code)
    }

    /// As [`receive`](Self::receive), in `spare` if this decoder has no storage of its own.
    #[inline(always)]
    pub(crate) fn receive_on(
        &mut self,
        backend: Backend,
        spare: &mut [u8],
        code: &Code,
        frame: &Received,
        budget: Budget,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        let storage = match self.storage.as_mut() {
            [] => spare,
            own => own,
        };
        self.machine
            .receive(backend, storage, code, frame, budget, payload)
    }
}

impl<S> Fano<S> {
    /// The same search in other storage that holds the same bytes.
    pub(crate) fn in_storage<T>(&self, storage: T) -> Fano<T> {
        let machine = self.machine.clone();
        Fano { machine, storage }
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
