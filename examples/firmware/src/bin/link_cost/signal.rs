//! Noisy streams of every kind of input, made with integers, which an emulated M0 is quick at.

use pac_fec::link::Sample;

pub trait Item: Sample + Default {
    const SAMPLES: usize = 1;

    /// The item after it has taken in one more sample.
    fn with(self, sample: i32) -> Self;
}

impl Item for u8 {
    const SAMPLES: usize = 8;

    fn with(self, sample: i32) -> Self {
        self << 1 | Self::from(sample < 0)
    }
}

impl Item for i8 {
    fn with(self, sample: i32) -> Self {
        (sample >> 6) as Self
    }
}

impl Item for i16 {
    fn with(self, sample: i32) -> Self {
        sample as Self
    }
}

impl Item for f32 {
    fn with(self, sample: i32) -> Self {
        sample as Self
    }
}

pub struct Signal {
    amplitude: i32,
    deviation: i32,
    state: u32,
}

impl Signal {
    pub fn new(amplitude: i32, deviation: i32) -> Self {
        Self {
            amplitude,
            deviation,
            state: 0x2545_F491,
        }
    }

    /// The sum of twelve uniform bytes, whose deviation is 256.
    fn noise(&mut self) -> i32 {
        let mut sum = 0;
        for _ in 0..3 {
            self.state ^= self.state << 13;
            self.state ^= self.state >> 17;
            self.state ^= self.state << 5;
            sum += self.state.to_le_bytes().map(i32::from).iter().sum::<i32>();
        }
        (sum - 6 * 255) * self.deviation / 256
    }

    /// What arrives of `bytes`.
    pub fn items<'a, T: Item>(&mut self, bytes: &[u8], buffer: &'a mut [T]) -> &'a [T] {
        for bit in 0..8 * bytes.len() {
            let sign = 1 - 2 * i32::from(bytes[bit / 8] << (bit % 8) >> 7);
            let item = &mut buffer[bit / T::SAMPLES];
            *item = item.with(sign * self.amplitude + self.noise());
        }
        &buffer[..8 * bytes.len() / T::SAMPLES]
    }
}
