//! The memory that follows a handle.

use core::slice;

use super::region::Region;
use super::status::Status;

/// Storage that C has lent. All copies of a pool are in one handle, and a call uses only one.
#[derive(Clone, Copy)]
pub(super) struct Pool(*mut u8, usize);

impl Pool {
    /// Clears the bytes, because C's memory may be uninitialised, which a Rust slice may not be.
    ///
    /// # Safety
    /// There is room for a value at `handle`, and for `bytes` after it.
    pub(super) unsafe fn after<T>(handle: *mut T, bytes: usize) -> Self {
        // SAFETY: the caller's contract.
        unsafe {
            let start: *mut u8 = handle.add(1).cast();
            start.write_bytes(0, bytes);
            Self(start, bytes)
        }
    }

    /// All the memory that this pool's handle owns.
    pub(super) fn with<T>(self, handle: *const T) -> Result<Region, Status> {
        Region::of(handle.cast::<u8>(), size_of::<T>() + self.1)
    }
}

impl AsMut<[u8]> for Pool {
    fn as_mut(&mut self) -> &mut [u8] {
        // SAFETY: the caller lent these bytes, and `after` wrote them.
        unsafe { slice::from_raw_parts_mut(self.0, self.1) }
    }
}
