//! The checks that stand between a C pointer and a Rust reference.

use super::status::Status;

/// The addresses of an argument that is neither null nor misaligned.
#[derive(Clone, Copy)]
pub struct Region {
    start: usize,
    end: usize,
}

impl Region {
    /// The region of `count` values from `pointer` on.
    pub fn of<T>(pointer: *const T, count: usize) -> Result<Self, Status> {
        if pointer.is_null() {
            return Err(Status::NULL_POINTER);
        }
        if !pointer.is_aligned() {
            return Err(Status::MISALIGNED);
        }
        // A negative length from C lands here.
        let start = pointer.addr();
        let bytes = count.checked_mul(size_of::<T>());
        let bytes = bytes.filter(|&bytes| bytes <= isize::MAX as usize);
        let end = bytes.and_then(|bytes| start.checked_add(bytes));
        end.map(|end| Self { start, end })
            .ok_or(Status::WRONG_LENGTH)
    }

    /// As [`of`](Self::of), where null means that the argument is not wanted.
    pub fn optional<T>(pointer: *const T, count: usize) -> Result<Self, Status> {
        match pointer.is_null() {
            true => Ok(Self { start: 0, end: 0 }),
            false => Self::of(pointer, count),
        }
    }

    /// Fails if this region, which is to be written, shares a byte with any of the others.
    pub fn apart_from(self, others: &[Self]) -> Result<(), Status> {
        let overlaps = |other: &Self| self.start.max(other.start) < self.end.min(other.end);
        if others.iter().any(overlaps) {
            return Err(Status::OVERLAP);
        }
        Ok(())
    }

    /// Fails if any two share a byte.
    pub fn all_apart(mut regions: &[Self]) -> Result<(), Status> {
        while let [first, others @ ..] = regions {
            first.apart_from(others)?;
            regions = others;
        }
        Ok(())
    }
}
