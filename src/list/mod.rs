//! The list decoder.

mod candidates;
mod forest;
mod score;
mod search;
mod select;

use core::fmt;
use core::mem::take;

use bytemuck::{Pod, Zeroable};

pub use candidates::{Candidate, Candidates};

use crate::bits::MAX_BITS;
use crate::code::{Code, is_block_length};
use crate::error::Error;
use crate::frame::{Received, deliver, message};
use crate::lanes::{Backend, Job, Kernels};
use crate::report::Report;
use crate::storage::ALIGNMENT_SLACK;
use crate::target::{apply, inlined, stage};
use search::{Goal, Search};

/// The largest list size.
pub const MAX_LIST_SIZE: usize = 262_144;

/// The bytes to lend [`List::with_storage`] for codes up to length `n` and lists up to
/// `list_size`, at any alignment.
pub const fn list_storage_bytes(n: usize, list_size: usize) -> usize {
    let n = if n < MAX_BITS { n } else { MAX_BITS };
    let size = if list_size < MAX_LIST_SIZE {
        list_size
    } else {
        MAX_LIST_SIZE
    };
    search::bytes(n, size) + ALIGNMENT_SLACK
}

/// The memory inside a [`ListDecoder`].
#[derive(Clone)]
pub struct ListStorage<const N: usize, const L: usize>(Bytes<N, L>);

/// Stable Rust cannot size one array by a formula, so the fields add up to at least that size.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Bytes<const N: usize, const L: usize> {
    per_bit_and_path: [[[u8; N]; L]; 3],
    per_path: [[u8; L]; 152],
    per_bit: [[u8; N]; 2],
    fixed: [u8; 912],
}

impl<const N: usize, const L: usize> AsMut<[u8]> for ListStorage<N, L> {
    fn as_mut(&mut self) -> &mut [u8] {
        bytemuck::bytes_of_mut(&mut self.0)
    }
}

/// A [`List`] decoder that holds its own memory, for any code up to length `N` and any list up to
/// size `L`.
pub type ListDecoder<const N: usize, const L: usize> = List<ListStorage<N, L>>;

/// A successive-cancellation list decoder. Its worst case is fixed, and a strong signal takes less.
/// It uses only integers, and every CPU gives the same result.
#[derive(Clone)]
pub struct List<S> {
    storage: S,
}

impl<const N: usize, const L: usize> ListDecoder<N, L> {
    /// A new decoder. `N` must be a block length and `L` a list size, or the build fails.
    pub const fn new() -> Self {
        const {
            assert!(
                is_block_length(N),
                "N must be a power of two from 8 to 1024"
            );
            assert!(1 <= L && L <= MAX_LIST_SIZE, "L must be from 1 to 262144");
            assert!(size_of::<ListStorage<N, L>>() >= list_storage_bytes(N, L));
            Self::with_storage(ListStorage(Bytes {
                per_bit_and_path: [[[0; N]; L]; 3],
                per_path: [[0; L]; 152],
                per_bit: [[0; N]; 2],
                fixed: [0; 912],
            }))
        }
    }
}

impl<const N: usize, const L: usize> Default for ListDecoder<N, L> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: AsMut<[u8]>> List<S> {
    /// A decoder in [`list_storage_bytes`] of the caller's memory, whatever they hold.
    pub const fn with_storage(storage: S) -> Self {
        Self { storage }
    }

    /// Decodes one frame of [`Code::sent_bits`] LLRs into [`Code::payload_bytes`]: the best of
    /// `list_size` candidates that passes the code's CRC, if it has one. Each candidate is another
    /// chance for noise to pass.
    ///
    /// # Errors
    /// An error that [`gave_up`](Error::gave_up) zeroes `payload`. After a wrong buffer length, a
    /// bad list size or too small a storage it is unchanged.
    pub fn decode(
        &mut self,
        code: &Code,
        llrs: &[i8],
        list_size: usize,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        self.receive(code, Received::soft(llrs), list_size, payload)
    }

    /// As [`decode`](Self::decode), for hard bits, a least evidence or either polarity.
    ///
    /// # Errors
    /// As `decode`, and [`Error::WeakEvidence`] or [`Error::PolarityNeedsCrc`].
    #[inline(always)]
    pub fn receive(
        &mut self,
        code: &Code,
        frame: Received,
        list_size: usize,
        payload: &mut [u8],
    ) -> Result<Report, Error> {
        let storage = self.storage.as_mut();
        let result = improve(storage, code, &frame, list_size, u32::MAX, payload);
        deliver(result.and_then(|report| frame.judge(code, report)), payload)
    }

    /// Decodes one frame into its `list_size` candidates, or 2^K if that is fewer, best first.
    ///
    /// # Errors
    /// A wrong number of LLRs, a bad list size or too small a storage.
    pub fn candidates<'a>(
        &'a mut self,
        code: &'a Code<'a>,
        llrs: &[i8],
        list_size: usize,
    ) -> Result<Candidates<'a>, Error> {
        candidates(
            Backend::Fastest,
            self.storage.as_mut(),
            code,
            llrs,
            list_size,
        )
    }

    pub(crate) fn storage(&mut self) -> &mut [u8] {
        self.storage.as_mut()
    }

    /// Fails as `decode` would for this list size.
    pub(crate) fn check_capacity(&mut self, code: &Code, list_size: usize) -> Result<(), Error> {
        prepare(self.storage.as_mut(), code, list_size).map(drop)
    }
}

impl<S> fmt::Debug for List<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("List").finish_non_exhaustive()
    }
}

impl<const N: usize, const L: usize> fmt::Debug for ListStorage<N, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ListStorage<{N}, {L}>")
    }
}

/// Writes the payload of the best valid word whose metric is below `to_beat`, in any polarity that
/// `frame` allows. If there is none, `payload` is unchanged.
#[inline(always)]
pub(crate) fn improve(
    storage: &mut [u8],
    code: &Code,
    frame: &Received,
    size: usize,
    to_beat: u32,
    payload: &mut [u8],
) -> Result<Report, Error> {
    let goal = &mut Goal {
        to_beat,
        negated: false,
        payload,
    };
    let upright = choose(storage, code, frame, size, goal);
    if !frame.needs_two_searches(code) {
        return upright;
    }
    (goal.to_beat, goal.negated) = (upright.map_or(to_beat, |report| report.metric), true);
    choose(storage, code, frame, size, goal).or(upright)
}

/// As [`improve`], with one list.
fn choose(
    storage: &mut [u8],
    code: &Code,
    frame: &Received,
    size: usize,
    goal: &mut Goal,
) -> Result<Report, Error> {
    code.check_payload(goal.payload)?;
    frame.check(code)?;
    let mut prepared = prepare(storage, code, size);
    // Borrowed where it is: a move would put a second copy on a small core's stack.
    let search = prepared.as_mut().map_err(|error| *error)?;
    frame.check_heard(code)?;
    match run(Backend::Fastest, search, frame, Some(goal)) {
        Some(Some(report)) => Ok(report),
        Some(None) => first_valid(search, frame, goal),
        None => Err(too_small(code, size)),
    }
}

#[apply(stage)]
fn first_valid(search: &mut Search, frame: &Received, goal: &mut Goal) -> Result<Report, Error> {
    let (code, none) = (search.forest.code, Error::CrcMismatch { visits: 0 });
    let bits = search::workspace(take(&mut search.scores)).ok_or(none)?;
    for candidate in survivors(search).take_while(|candidate| candidate.metric() < goal.to_beat) {
        candidate.write_carrier(bits);
        if let Some(inverted) = message::unpack(code, bits, frame.either_polarity, goal.payload) {
            return Ok(message::report(
                code,
                0,
                candidate.metric(),
                inverted || goal.negated,
            ));
        }
    }
    Err(none)
}

pub(crate) fn candidates<'a>(
    backend: Backend,
    storage: &'a mut [u8],
    code: &'a Code<'a>,
    llrs: &[i8],
    size: usize,
) -> Result<Candidates<'a>, Error> {
    code.check_llr_count(llrs.len())?;
    let mut prepared = prepare(storage, code, size);
    let search = prepared.as_mut().map_err(|error| *error)?;
    run(backend, search, &Received::soft(llrs), None).ok_or(too_small(code, size))?;
    Ok(survivors(search))
}

#[inline(always)]
fn survivors<'a>(search: &mut Search<'a>) -> Candidates<'a> {
    let ranks = take(&mut search.ranks)
        .get_mut(..search.live)
        .unwrap_or_default();
    let sums = take(&mut search.forest.sums);
    Candidates::new(search.forest.code, sums, ranks)
}

/// [`Search::run`] on a back end.
fn run(
    backend: Backend,
    search: &mut Search,
    frame: &Received,
    goal: Option<&mut Goal>,
) -> Option<Option<Report>> {
    struct Run<'a, 'b, 'c>(
        &'a mut Search<'b>,
        &'a Received<'a>,
        Option<&'a mut Goal<'c>>,
    );

    #[apply(inlined)]
    impl Job for Run<'_, '_, '_> {
        type Output = Option<Option<Report>>;

        fn run<K: Kernels>(self) -> Self::Output {
            self.0.run::<K>(self.1, self.2)
        }
    }
    backend.run(Run(search, frame, goal))
}

#[apply(stage)]
fn prepare<'a>(
    storage: &'a mut [u8],
    code: &'a Code<'a>,
    size: usize,
) -> Result<Search<'a>, Error> {
    if !(1..=MAX_LIST_SIZE).contains(&size) {
        return Err(Error::ListSize { size });
    }
    Search::new(storage, code, size).ok_or(too_small(code, size))
}

fn too_small(code: &Code, size: usize) -> Error {
    let needed = list_storage_bytes(code.n(), size);
    Error::StorageTooSmall { needed }
}
