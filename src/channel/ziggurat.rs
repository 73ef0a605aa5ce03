//! Marsaglia and Tsang's ziggurat: exact normal samples, nearly always for one multiplication.

use bytemuck::must_cast;
use libm::{expf, log};
use rand_core::RngCore;
use rand_pcg::Pcg64Mcg;
use wide::{f32x4, i32x4, u64x2};

const LAYERS: usize = 256;
/// Where the tail starts, its height there, and each layer's area, for 256 layers under exp(-x²/2).
const TAIL: f64 = 3.654_152_885_361_009;
const TAIL_HEIGHT: f64 = 0.001_260_285_930_498_598;
const LAYER_AREA: f64 = 0.004_928_673_233_974_655;
/// A sample takes 8 random bits for its layer and 24 for a signed position in it.
const POSITION_UNIT: f32 = 1.0 / (1 << 23) as f32;

pub(super) static ZIGGURAT: Ziggurat = Ziggurat::new();

pub(super) struct Ziggurat {
    /// Each layer's half width, the widest first.
    widths: [f32; LAYERS + 1],
    /// The curve's height at each width, which is where that layer starts.
    heights: [f32; LAYERS + 1],
}

impl Ziggurat {
    const fn new() -> Self {
        let (mut widths, mut heights) = ([0.0; LAYERS + 1], [1.0; LAYERS + 1]);
        (widths[0], heights[0]) = ((LAYER_AREA / TAIL_HEIGHT) as f32, 0.0);
        let (mut width, mut height, mut layer) = (TAIL, TAIL_HEIGHT, 1);
        while layer < LAYERS {
            width = width_at(height, width);
            (widths[layer], heights[layer]) = (width as f32, height as f32);
            height += LAYER_AREA / width;
            layer += 1;
        }
        Self { widths, heights }
    }

    /// Four standard normal samples.
    #[inline(always)]
    pub(super) fn sample(&self, random: &mut Pcg64Mcg) -> f32x4 {
        let (first, second) = (random.next_u64(), random.next_u64());
        let bits = i32x4::from_array([
            first as i32,
            (first >> 32) as i32,
            second as i32,
            (second >> 32) as i32,
        ]);
        // A layer's width and the next one's are neighbours, so one load fetches both.
        let pair = |bits: u64| {
            let layer = bits as usize % LAYERS;
            must_cast::<_, u64>([self.widths[layer], self.widths[layer + 1]])
        };
        let a: f32x4 = must_cast(u64x2::from_array([pair(first), pair(first >> 32)]));
        let b: f32x4 = must_cast(u64x2::from_array([pair(second), pair(second >> 32)]));
        let (even, odd) = (a.interleave_low(b), a.interleave_high(b));
        let (width, core) = (even.interleave_low(odd), even.interleave_high(odd));

        let samples = f32x4::from_i32x4(bits >> 8) * (width * POSITION_UNIT);
        // What lies under the next layer too is under the curve.
        let doubtful = samples.abs().simd_ge(core).to_bitmask();
        if doubtful == 0 {
            samples
        } else {
            self.settle(samples, bits, doubtful, random.next_u64())
        }
    }

    #[cold]
    #[inline(never)]
    fn settle(&self, mut samples: f32x4, bits: i32x4, mut doubtful: u32, seed: u64) -> f32x4 {
        let mut random = Pcg64Mcg::new(u128::from(seed) << 64 | u128::from(seed));
        while doubtful != 0 {
            let lane = doubtful.trailing_zeros() as usize % 4;
            let sample = self.sample_slowly(bits.to_array()[lane], &mut random);
            let here = i32x4::from_array([0, 1, 2, 3]).simd_eq(i32x4::splat(lane as i32));
            samples = must_cast::<_, f32x4>(here).select(f32x4::splat(sample), samples);
            doubtful &= doubtful - 1;
        }
        samples
    }

    fn sample_slowly(&self, mut bits: i32, random: &mut Pcg64Mcg) -> f32 {
        let uniform =
            |random: &mut Pcg64Mcg| (f64::from(random.next_u32()) + 0.5) / 4_294_967_296.0;
        // A round fails less than once in ten, so the bound is never reached.
        for _ in 0..64 {
            let layer = bits as usize % LAYERS;
            let x = (bits >> 8) as f32 * POSITION_UNIT * self.widths[layer];
            if x.abs() < self.widths[layer + 1] {
                return x;
            }
            if layer == 0 {
                let beyond = -log(uniform(random)) / TAIL;
                if -2.0 * log(uniform(random)) > beyond * beyond {
                    return ((TAIL + beyond) as f32).copysign(x);
                }
                continue;
            }
            let (bottom, top) = (self.heights[layer], self.heights[layer + 1]);
            let height = bottom + uniform(random) as f32 * (top - bottom);
            // The curve is at bottom * e^d with d below 1, where 1 + d <= e^d <= 1 + d + d².
            let d = (self.widths[layer] * self.widths[layer] - x * x) / 2.0;
            let (above_least, doubt) = (height - bottom * (1.0 + d), bottom * (d * d + 1e-5));
            let under = if above_least.abs() > doubt {
                above_least < 0.0
            } else {
                height < expf(-x * x / 2.0)
            };
            if under {
                return x;
            }
            bits = random.next_u32() as i32;
        }
        0.0
    }
}

/// Solves exp(-x²/2) = `height` by Newton's method from a nearby `x`, since libm is not `const`.
const fn width_at(height: f64, mut x: f64) -> f64 {
    let mut round = 0;
    while round < 8 {
        let (mut growth, mut term) = (1.0, 40.0);
        while term > 0.0 {
            growth = 1.0 + growth * x * x / 2.0 / term;
            term -= 1.0;
        }
        x -= (1.0 - 1.0 / (growth * height)) / x;
        round += 1;
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_layers_lie_on_the_curve_and_reach_its_top() {
        let Ziggurat { widths, heights } = &ZIGGURAT;
        for layer in 1..LAYERS {
            let on_curve = expf(-widths[layer] * widths[layer] / 2.0);
            assert!((heights[layer] / on_curve - 1.0).abs() < 2e-6);
            let area = widths[layer] * (heights[layer + 1] - heights[layer]);
            assert!((f64::from(area) / LAYER_AREA - 1.0).abs() < 1e-4);
        }
    }
}
