//! A Rust value in C's memory.

use super::region::Region;
use super::status::Status;

/// What the header demands of memory. It is the same on every target, so that code which passes on
/// a PC is not refused on a microcontroller.
const MEMORY_ALIGNMENT: usize = 8;

/// A value behind a seal, which tells it from a copy, from another kind and from stray bytes.
#[repr(C)]
pub struct Handle<T> {
    seal: usize,
    pub(super) value: T,
}

/// What a handle can hold.
pub trait Kind {
    /// Differs between kinds. It is odd, so that no seal is zero.
    const MARK: usize;
}

impl<T: Kind> Handle<T> {
    /// Where a handle goes in `memory`, and the bytes left after it.
    pub(super) fn place(memory: *mut u8, bytes: usize) -> Result<(*mut Self, usize), Status> {
        Region::of(memory, bytes)?;
        if !memory.addr().is_multiple_of(MEMORY_ALIGNMENT) {
            return Err(Status::MISALIGNED);
        }
        let padding = memory.addr().wrapping_neg() % align_of::<Self>();
        let left = bytes.checked_sub(padding + size_of::<Self>());
        let place = memory.wrapping_add(padding).cast();
        Ok((place, left.ok_or(Status::SHORT_MEMORY)?))
    }

    /// Marks the value as ready, or as not.
    ///
    /// # Safety
    /// `handle` comes from `place`. To be ready, its value must have been written.
    pub(super) unsafe fn set_ready(handle: *mut Self, ready: bool) {
        let seal = if ready { handle.addr() ^ T::MARK } else { 0 };
        // SAFETY: `place` checked that there is aligned room.
        unsafe { (&raw mut (*handle).seal).write(seal) };
    }

    /// Checks that the value is ready, and returns the handle's region.
    ///
    /// # Safety
    /// Unless null or misaligned, `handle` points to a readable word.
    pub(super) unsafe fn check(handle: *const Self) -> Result<Region, Status> {
        let region = Region::of(handle, 1)?;
        // SAFETY: the seal is that word.
        if unsafe { handle.cast::<usize>().read() } != handle.addr() ^ T::MARK {
            return Err(Status::BAD_HANDLE);
        }
        Ok(region)
    }
}
