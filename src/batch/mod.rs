//! Fano decoding of many frames: a greedy pass with one frame a lane, and a search only for the
//! frames that need one.

mod greedy;
mod lent;

use core::fmt;

pub use lent::{Batch, batch_storage_bytes};

use crate::bits::Bits;
use crate::code::{Code, systematic};
use crate::error::Error;
use crate::fano::{Fano, FanoDecoder};
use crate::frame::{Received, intake, message};
use crate::lanes::{Backend, Job, Kernels, Octet, Vector};
use crate::report::{Budget, Report};
use crate::target::{apply, inlined};
use greedy::{Greedy, Row};

/// The octets in the widest vector.
const WIDEST: usize = if cfg!(x86_dispatch) { 4 } else { 1 };
/// In octets. The LLRs of all levels take 2N vectors; then come the transformed bits and the data bits.
const SCRATCH_PER_BIT: usize = 3 * WIDEST + 1;

/// Decodes many frames of one code faster than [`Fano`](crate::decoders::Fano) does one at a time, with the
/// same payloads, metrics and errors. A frame that needs no search reports one visit a position.
///
/// It gains most on 32 frames or more, at an SNR where few of them need a search.
#[derive(Clone)]
#[cfg_attr(x86_dispatch, repr(C, align(64)))]
pub struct BatchDecoder<const N: usize> {
    scratch: [[Octet; N]; SCRATCH_PER_BIT],
    fano: FanoDecoder<N>,
}

/// Asks a back end for its lanes.
struct Width;

impl Job for Width {
    type Output = usize;

    fn run<K: Kernels>(self) -> usize {
        K::Wide::LANES
    }
}

impl<const N: usize> BatchDecoder<N> {
    /// A new decoder. `N` must be a power of two from 8 to 1024, or the build fails.
    pub const fn new() -> Self {
        Self {
            scratch: [[Octet([0; 8]); N]; SCRATCH_PER_BIT],
            fano: FanoDecoder::new(),
        }
    }

    /// The instructions that batches use on this CPU: `"avx512"`, `"avx2"`, or else
    /// [`backend`](crate::backend).
    pub fn backend() -> &'static str {
        match Backend::Fastest.run_on(true, Width) {
            32 => "avx512",
            16 => "avx2",
            _ => crate::lanes::backend(),
        }
    }

    /// Decodes `results.len()` frames. `llrs` and `payloads` hold them end to end, and `budget`
    /// applies to each.
    ///
    /// # Errors
    /// A wrong buffer length, or a code longer than `N`. What befalls one frame is in `results`.
    pub fn decode(
        &mut self,
        code: &Code,
        llrs: &[i8],
        budget: Budget,
        payloads: &mut [u8],
        results: &mut [Result<Report, Error>],
    ) -> Result<(), Error> {
        self.decode_on(
            Backend::Fastest,
            Group {
                code,
                llrs,
                budget,
                payloads,
                results,
            },
        )
    }

    pub(crate) fn decode_on(&mut self, backend: Backend, all: Group) -> Result<(), Error> {
        all.decode(backend, self.scratch.as_flattened_mut(), &mut self.fano)
    }
}

impl<const N: usize> Default for BatchDecoder<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize> fmt::Debug for BatchDecoder<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BatchDecoder<{N}>")
    }
}

/// Frames end to end, with room for what becomes of them.
pub(crate) struct Group<'a> {
    pub(crate) code: &'a Code<'a>,
    pub(crate) llrs: &'a [i8],
    pub(crate) budget: Budget,
    pub(crate) payloads: &'a mut [u8],
    pub(crate) results: &'a mut [Result<Report, Error>],
}

type Frame<'a> = (&'a [i8], &'a mut [u8], &'a mut Result<Report, Error>);

impl Group<'_> {
    fn decode(
        mut self,
        backend: Backend,
        scratch: &mut [Octet],
        fano: &mut Fano<impl AsMut<[u8]>>,
    ) -> Result<(), Error> {
        self.check_lengths()?;
        fano.check_capacity(self.code)?;
        // Beyond this length, the widest vectors no longer fit in the first cache.
        let is_short = self.code.n() <= 256;
        let lanes = backend.run_on(is_short, Width);
        while let Some(mut group) = self.take(lanes) {
            let done = backend
                .run_on(is_short, Pass(scratch, &mut group))
                .unwrap_or(0);
            let mut left = !done;
            while let Some((llrs, payload, result)) = group.frame(left.trailing_zeros() as usize) {
                *result = fano.decode(self.code, llrs, self.budget, payload);
                left &= left - 1;
            }
        }
        Ok(())
    }

    fn check_lengths(&self) -> Result<(), Error> {
        let all = |each: usize| each.saturating_mul(self.results.len());
        let (expected, found) = (all(self.code.sent_bits()), self.llrs.len());
        if expected != found {
            return Err(Error::LlrCount { expected, found });
        }
        let (expected, found) = (all(self.code.payload_bytes()), self.payloads.len());
        if expected != found {
            return Err(Error::PayloadLength { expected, found });
        }
        Ok(())
    }

    /// Splits off up to `most` frames, while there are any.
    fn take(&mut self, most: usize) -> Option<Self> {
        let count = Some(most.min(self.results.len())).filter(|&count| count > 0)?;
        Some(Self {
            llrs: self.llrs.split_off(..count * self.code.sent_bits())?,
            payloads: self
                .payloads
                .split_off_mut(..count * self.code.payload_bytes())?,
            results: self.results.split_off_mut(..count)?,
            ..*self
        })
    }

    #[inline(always)]
    fn frame(&mut self, index: usize) -> Option<Frame<'_>> {
        let (sent, bytes) = (self.code.sent_bits(), self.code.payload_bytes());
        let llrs = self.llrs.get(index * sent..)?.get(..sent)?;
        let payload = self.payloads.get_mut(index * bytes..)?.get_mut(..bytes)?;
        Some((llrs, payload, self.results.get_mut(index)?))
    }
}

/// Decodes those frames of one vector that need no search, and returns a bit for each of them.
struct Pass<'a, 'b>(&'a mut [Octet], &'a mut Group<'b>);

#[apply(inlined)]
impl Job for Pass<'_, '_> {
    type Output = Option<u32>;

    fn run<K: Kernels>(self) -> Option<u32> {
        let Self(scratch, group) = self;
        let (code, budget, leaves) = (group.code, group.budget, group.code.n() / 8);
        if code.needs_inversion_probe {
            return None;
        }
        let (rows, data) = scratch.split_at_mut_checked(3 * leaves * K::Wide::LANES)?;
        let rows: &mut [Row<K::Wide>] = bytemuck::try_cast_slice_mut(rows).ok()?;
        let (tree, sums) = rows.split_at_mut_checked(2 * leaves)?;
        let (room, channel) = tree.split_at_mut_checked(leaves)?;
        let unavoidable = receive::<K>(group, room, channel)?;
        let mut greedy = Greedy::<K::Wide>::new(code, bytemuck::try_cast_slice_mut(data).ok()?);
        greedy.run(tree, sums)?;
        let findings = greedy.finish();

        let (mut done, mut bits) = (0, Bits::ZERO);
        let (is_bare, visits) = (
            code.crc.is_none() && !code.is_systematic(),
            8 * code.live_leaves() as u32,
        );
        let outputs = group
            .payloads
            .chunks_exact_mut(code.payload_bytes().max(1))
            .zip(&mut *group.results);
        for (lane, ((payload, result), extra)) in outputs.zip(unavoidable).enumerate() {
            let Some(metric) = findings.sure_metric(lane, code, budget) else {
                continue;
            };
            if is_bare {
                findings.data_bits(lane, payload);
            } else {
                findings.data_bits(lane, &mut bits.0);
                systematic::data_to_message(code, &mut bits);
                let llrs = group
                    .llrs
                    .get(lane * code.sent_bits()..)?
                    .get(..code.sent_bits())?;
                let heard = Received::soft(llrs).check_heard(code);
                if heard.is_err() || !message::passes_crc(code, &bits) {
                    continue;
                }
                message::write_payload(code, &bits, payload);
            }
            *result = Ok(message::report(code, visits, metric + extra, false));
            done |= 1 << lane;
        }
        Some(done)
    }
}

/// Puts each frame's LLRs in its lane, and returns what [`intake::receive`] does for each.
#[inline(always)]
fn receive<K: Kernels>(
    group: &mut Group,
    room: &mut [Row<K::Wide>],
    channel: &mut [Row<K::Wide>],
) -> Option<[u32; 8 * WIDEST]> {
    let (code, lanes) = (group.code, K::Wide::LANES);
    let octets: &mut [Octet] = bytemuck::try_cast_slice_mut(channel).ok()?;
    let mut unavoidable = [0; 8 * WIDEST];
    let place = |lane: usize| (lane % 8 * (lanes / 8) + lane / 8) % lanes;
    let frames = group.llrs.chunks_exact(code.sent_bits().max(1)).enumerate();
    if intake::is_plain(code) {
        for (lane, llrs) in frames {
            for (row, eight) in octets.chunks_exact_mut(lanes).zip(llrs.as_chunks().0) {
                K::widen(eight, &mut row[place(lane)]);
            }
        }
    } else {
        let room: &mut [Octet] = bytemuck::try_cast_slice_mut(room).ok()?;
        let own = room.get_mut(..code.n() / 8)?;
        for ((lane, llrs), extra) in frames.zip(&mut unavoidable) {
            *extra = intake::receive::<K>(code, &Received::soft(llrs), false, &mut [], own)?;
            for (row, octet) in octets.chunks_exact_mut(lanes).zip(&*own) {
                row[place(lane)] = *octet;
            }
        }
    }
    for row in channel {
        let mut square = [K::Wide::splat(0); 8];
        for (vector, stored) in square.iter_mut().zip(&*row) {
            *vector = K::Wide::load(stored);
        }
        K::Wide::transpose(&mut square);
        for (stored, vector) in row.iter_mut().zip(square) {
            *stored = vector.stored();
        }
    }
    Some(unavoidable)
}
