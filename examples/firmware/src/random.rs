//! Seeded numbers and noise in integers, which an emulated core makes far faster than floats.

use pac_fec::Code;

/// Xorshift.
pub struct Random(u32);

impl Random {
    /// Each seed gives its own sequence.
    pub fn new(seed: u32) -> Self {
        Self(seed.wrapping_mul(0x9E37_79B9) | 1)
    }

    /// 32 bits.
    pub fn word(&mut self) -> u32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0
    }

    /// From 0 to one less than `bound`, which is at most 65,536.
    pub fn below(&mut self, bound: usize) -> usize {
        ((self.word() >> 16) as usize * bound) >> 16
    }

    /// Any bytes.
    pub fn fill(&mut self, bytes: &mut [u8]) {
        bytes.fill_with(|| (self.word() >> 24) as u8);
    }

    /// Nearly normal noise with this deviation: the sum of twelve bytes, whose own is 256.
    pub fn noise(&mut self, deviation: i32) -> i32 {
        let mut sum = -6 * 255;
        for _ in 0..3 {
            sum += self.word().to_le_bytes().map(i32::from).iter().sum::<i32>();
        }
        (sum * deviation) >> 8
    }

    /// Draws a payload, and the samples of its frame: plus or minus `amplitude`, and noise.
    pub fn transmit(
        &mut self,
        code: &Code,
        (amplitude, deviation): (i32, i32),
        payload: &mut [u8],
        samples: &mut [i16],
    ) {
        let frame = &mut [0; 256][..code.sent_bytes()];
        self.fill(payload);
        code.encode(payload, frame).unwrap();
        for (index, sample) in samples.iter_mut().enumerate() {
            let is_one = frame[index / 8] << (index % 8) >= 0x80;
            *sample = (if is_one { -amplitude } else { amplitude } + self.noise(deviation)) as i16;
        }
    }
}

/// Packs the signs of `values`, first on top.
pub fn pack<T: Default + PartialOrd>(values: &[T], bytes: &mut [u8]) {
    for (byte, eight) in bytes.iter_mut().zip(values.chunks(8)) {
        let bits = eight
            .iter()
            .fold(0, |bits, value| bits << 1 | u8::from(*value < T::default()));
        *byte = bits << (8 - eight.len());
    }
}
