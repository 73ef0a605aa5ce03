//! The fuzzer's bytes, as choices.

use pac_fec::Budget;

/// Bytes that are read from the front, and are zeros once they run out.
pub struct Input<'a>(pub &'a [u8]);

impl Input<'_> {
    /// The next byte.
    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    /// The next four bytes.
    pub fn word(&mut self) -> u32 {
        u32::from_le_bytes([(); 4].map(|()| self.byte()))
    }

    /// A number below `bound`, which is at most 65,536.
    pub fn below(&mut self, bound: usize) -> usize {
        let high = if bound > 256 { self.byte() } else { 0 };
        usize::from(u16::from_be_bytes([high, self.byte()])) % bound
    }

    /// One of `choices`.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// `count` bytes: the fuzzer's own, a short run of them repeated, or pseudo-random ones. So a
    /// short input can describe a long frame, and a long one can describe any frame.
    pub fn bytes(&mut self, count: usize) -> Vec<u8> {
        match self.byte() {
            mode @ 0..128 => {
                let mut state = u32::from(mode) << 8 | u32::from(self.byte());
                let mut next = || {
                    state = state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
                    ((state ^ state >> 16).wrapping_mul(277_803_737) >> 24) as u8
                };
                (0..count).map(|_| next()).collect()
            }
            mode @ 128..192 => {
                let run: Vec<_> = (0..=mode % 16).map(|_| self.byte()).collect();
                run.into_iter().cycle().take(count).collect()
            }
            _ => (0..count).map(|_| self.byte()).collect(),
        }
    }

    /// A budget from 0 to 16,383 visits, most often a small one.
    pub fn budget(&mut self) -> u32 {
        (self.below(1 << 14) >> self.below(6)) as u32
    }

    /// A budget of up to 4,095 visits, or of work that goes about as far.
    pub fn any_budget(&mut self) -> Budget {
        match self.budget() {
            amount if amount % 2 == 0 => Budget::visits(amount / 4),
            amount => Budget::work(amount * 32 + u32::from(self.byte())),
        }
    }

    /// A list size from 1 to 300, most often a small one, and smaller for a long code.
    pub fn list_size(&mut self, n: usize) -> usize {
        let bound = self.pick(&[8, 8, 8, 8, 8, 33, 33, 300]);
        1 + self.below(bound.min(16_384 / n))
    }

    /// Exactly `bytes` of memory, at any alignment, that already holds something.
    pub fn storage(&mut self, bytes: usize) -> Storage {
        let start = self.below(16);
        let mut memory = self.bytes(61).repeat(bytes / 61 + 2);
        memory.truncate(start + bytes);
        Storage { memory, start }
    }
}

/// Memory for a decoder.
pub struct Storage {
    memory: Vec<u8>,
    start: usize,
}

impl AsMut<[u8]> for Storage {
    fn as_mut(&mut self) -> &mut [u8] {
        &mut self.memory[self.start..]
    }
}
