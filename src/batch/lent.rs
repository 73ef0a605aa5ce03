//! The batch decoder in memory that the caller lends.

use core::fmt;

use super::{Group, SCRATCH_PER_BIT};
use crate::bits::MAX_BITS;
use crate::code::Code;
use crate::error::Error;
use crate::fano::{Fano, fano_storage_bytes};
use crate::lanes::{Backend, Octet};
use crate::report::{Budget, Report};

/// That of the widest vectors.
const ALIGNMENT: usize = 64;

const fn scratch_bytes(n: usize) -> usize {
    SCRATCH_PER_BIT * size_of::<Octet>() * if n < MAX_BITS { n } else { MAX_BITS }
}

/// The bytes to lend [`Batch::with_storage`] for codes up to length `n`, at any alignment. Unlike
/// the other decoders' sizes, it depends on the target.
pub const fn batch_storage_bytes(n: usize) -> usize {
    ALIGNMENT + scratch_bytes(n) + fano_storage_bytes(n)
}

/// A [`BatchDecoder`](super::BatchDecoder) for when the block length is known only at run time.
#[derive(Clone)]
pub struct Batch<S> {
    storage: S,
}

impl<S: AsMut<[u8]>> Batch<S> {
    /// A decoder in [`batch_storage_bytes`] of the caller's memory, whatever they hold.
    pub const fn with_storage(storage: S) -> Self {
        Self { storage }
    }

    /// As [`BatchDecoder::decode`](super::BatchDecoder::decode).
    ///
    /// # Errors
    /// A wrong buffer length, or too small a storage. What befalls one frame is in `results`.
    pub fn decode(
        &mut self,
        code: &Code,
        llrs: &[i8],
        budget: Budget,
        payloads: &mut [u8],
        results: &mut [Result<Report, Error>],
    ) -> Result<(), Error> {
        let needed = batch_storage_bytes(code.n());
        let (scratch, tree) =
            split(self.storage.as_mut(), code.n()).ok_or(Error::StorageTooSmall { needed })?;
        let all = Group {
            code,
            llrs,
            budget,
            payloads,
            results,
        };
        all.decode(Backend::Fastest, scratch, &mut Fano::with_storage(tree))
    }
}

fn split(storage: &mut [u8], n: usize) -> Option<(&mut [Octet], &mut [u8])> {
    let storage = storage.get_mut(..batch_storage_bytes(n))?;
    let padding = storage.as_ptr().addr().wrapping_neg() % ALIGNMENT;
    let (scratch, tree) = storage
        .get_mut(padding..)?
        .split_at_mut_checked(scratch_bytes(n))?;
    Some((bytemuck::try_cast_slice_mut(scratch).ok()?, tree))
}

impl<S> fmt::Debug for Batch<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch").finish_non_exhaustive()
    }
}
