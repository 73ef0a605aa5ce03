//! Cuts a caller's bytes into typed, aligned slices.

use bytemuck::Pod;

use crate::lanes::Octet;

/// Bytes that may be lost to alignment. The same on every target, so that sizes are too.
pub(crate) const ALIGNMENT_SLACK: usize = 15;

pub(crate) struct Arena<'a>(&'a mut [u8]);

impl<'a> Arena<'a> {
    pub(crate) fn new(bytes: &'a mut [u8]) -> Self {
        let skipped = Self::padding(bytes);
        Self(bytes.get_mut(skipped..).unwrap_or_default())
    }

    /// The bytes before the first aligned one.
    pub(crate) fn padding(bytes: &[u8]) -> usize {
        bytes.as_ptr().addr().wrapping_neg() % align_of::<(Octet, u64)>()
    }

    /// Take the most strictly aligned types first.
    pub(crate) fn take<T: Pod>(&mut self, count: usize) -> Option<&'a mut [T]> {
        let bytes = count.checked_mul(size_of::<T>())?;
        let (taken, rest) = core::mem::take(&mut self.0).split_at_mut_checked(bytes)?;
        self.0 = rest;
        bytemuck::try_cast_slice_mut(taken).ok()
    }
}
