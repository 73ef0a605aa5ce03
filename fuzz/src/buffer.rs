//! Memory to hand to the C interface.

/// Aligned memory between guards, which are checked when it is dropped.
pub struct Buffer {
    words: *mut [u64],
    /// The bytes between the guards.
    pub len: usize,
    fill: u8,
}

impl Buffer {
    const GUARD: usize = 24;

    /// `len` bytes of `fill`, at a multiple of 8.
    pub fn new(len: usize, fill: u8) -> Self {
        let words = vec![u64::from_ne_bytes([fill; 8]); (len + 2 * Self::GUARD).div_ceil(8)];
        Self {
            words: Box::into_raw(words.into()),
            len,
            fill,
        }
    }

    /// A pointer `offset` bytes in.
    pub fn at<T>(&self, offset: usize) -> *mut T {
        self.words.wrapping_byte_add(Self::GUARD + offset).cast()
    }

    /// A copy of the bytes.
    pub fn contents(&self) -> Vec<u8> {
        // SAFETY: within the allocation.
        unsafe { std::slice::from_raw_parts(self.at(0), self.len) }.to_vec()
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: both guards are within the allocation, which came from a box.
        unsafe {
            for guard in [self.words.cast::<[u8; Self::GUARD]>(), self.at(self.len)] {
                assert_eq!(
                    guard.read(),
                    [self.fill; Self::GUARD],
                    "wrote outside a buffer"
                );
            }
            drop(Box::from_raw(self.words));
        }
    }
}
