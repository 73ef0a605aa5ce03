//! A seeded BI-AWGN channel, for simulation and for self-tests on a target.

use core::fmt;

use libm::{exp, log, sqrt};
use rand_core::RngCore;
use rand_pcg::Pcg64Mcg;

use crate::Error;
use crate::bias::linear_snr;
use crate::encode::clear_spare_bits;

/// BPSK over white Gaussian noise. A seed gives the same frames on every machine. Its tables take
/// 2 KiB.
#[derive(Clone)]
pub struct Channel {
    seed: u64,
    random: Pcg64Mcg,
    /// The mean and the standard deviation of the LLR of a sent 0.
    mean: f32,
    deviation: f32,
    ziggurat: Ziggurat,
}

impl Channel {
    /// A channel at frame 0. Es/N0 is Eb/N0 times payload bits over sent bits.
    ///
    /// # Errors
    /// [`Error::Snr`] unless `esn0_db` is from -100 to 100.
    pub fn new(esn0_db: f64, seed: u64) -> Result<Self, Error> {
        let mean = 4.0 * linear_snr(esn0_db)?;
        Ok(Self {
            seed,
            random: stream(seed, 0),
            mean: mean as f32,
            deviation: sqrt(2.0 * mean) as f32,
            ziggurat: Ziggurat::new(),
        })
    }

    /// Starts the random stream that belongs to `frame`, so that threads and machines can share
    /// out the frames of one run.
    pub fn seek(&mut self, frame: u64) {
        self.random = stream(self.seed, frame);
    }

    /// Fills `payload` with `bits` random bits, and zeros after them.
    pub fn random_payload(&mut self, bits: usize, payload: &mut [u8]) {
        let needed = bits.div_ceil(8);
        let (used, spare) = payload.split_at_mut(needed.min(payload.len()));
        self.random.fill_bytes(used);
        if used.len() == needed {
            clear_spare_bits(used, bits);
        }
        spare.iter_mut().for_each(|byte| *byte = 0);
    }

    /// Sends the first `llrs.len()` bits of `frame`, and writes their true LLRs.
    ///
    /// # Errors
    /// [`Error::FrameLength`] unless `frame` has just the bytes for that many bits.
    pub fn transmit(&mut self, frame: &[u8], llrs: &mut [f32]) -> Result<(), Error> {
        let (expected, found) = (llrs.len().div_ceil(8), frame.len());
        if expected != found {
            return Err(Error::FrameLength { expected, found });
        }
        // A copy, so that the generator stays in registers.
        let mut random = self.random.clone();
        let (whole, rest) = llrs.as_chunks_mut();
        for (llrs, &byte) in whole.iter_mut().zip(frame) {
            *llrs = self.transmit_byte(byte, &mut random);
        }
        if let Some(&byte) = frame.get(whole.len()) {
            let last = self.transmit_byte(byte, &mut random);
            rest.iter_mut().zip(last).for_each(|(to, from)| *to = from);
        }
        self.random = random;
        Ok(())
    }

    #[inline(always)]
    fn transmit_byte(&self, byte: u8, random: &mut Pcg64Mcg) -> [f32; 8] {
        let mut llrs = [0.0; 8];
        for pair in llrs.as_chunks_mut().0 {
            let bits = random.next_u64();
            *pair = [bits as u32, (bits >> 32) as u32].map(|b| self.ziggurat.sample(b, random));
        }
        for (lane, llr) in llrs.iter_mut().enumerate() {
            let sign = u32::from(byte) << (24 + lane) & 1 << 31;
            *llr = *llr * self.deviation + f32::from_bits(self.mean.to_bits() ^ sign);
        }
        llrs
    }
}

impl fmt::Debug for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Channel");
        fields.field("seed", &self.seed).finish_non_exhaustive()
    }
}

/// SplitMix64's finaliser puts neighbouring seeds and frames far apart in the generator's cycle.
fn stream(seed: u64, frame: u64) -> Pcg64Mcg {
    let mix = |x: u64| {
        let x = x.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let x = (x ^ x >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        x ^ x >> 31
    };
    let low = mix(mix(seed) ^ frame);
    Pcg64Mcg::new(u128::from(mix(low ^ seed)) << 64 | u128::from(low))
}

const LAYERS: usize = 256;
/// Where the tail starts, and the area of each layer, for 256 layers under exp(-x²/2).
const TAIL: f64 = 3.654_152_885_361_009;
const LAYER_AREA: f64 = 0.004_928_673_233_974_655;
/// A sample takes 8 bits for its layer and 24 for a signed position in it.
const HALF_RANGE: f64 = (1 << 23) as f64;

/// Marsaglia and Tsang's ziggurat: exact normal samples, nearly always for one multiplication.
#[derive(Clone)]
struct Ziggurat {
    /// Each layer's half width over `HALF_RANGE`, the widest first.
    scales: [f32; LAYERS],
    /// Positions below these lie under the next layer too, and so under the curve.
    cores: [u32; LAYERS],
}

fn density(x: f64) -> f64 {
    exp(-x * x / 2.0)
}

impl Ziggurat {
    fn new() -> Self {
        let (mut scales, mut cores) = ([0.0; LAYERS], [0; LAYERS]);
        let (mut width, mut next) = (LAYER_AREA / density(TAIL), TAIL);
        for (scale, core) in scales.iter_mut().zip(&mut cores) {
            *scale = (width / HALF_RANGE) as f32;
            *core = (next / width * HALF_RANGE) as u32;
            let height = density(next) + LAYER_AREA / next;
            (width, next) = (next, sqrt((-2.0 * log(height)).max(0.0)));
        }
        Self { scales, cores }
    }

    /// The sample that `bits` propose, and whether it is certainly under the curve.
    #[inline(always)]
    fn propose(&self, bits: u32) -> (f32, bool) {
        let (layer, position) = (bits as usize % LAYERS, bits as i32 >> 8);
        let inside = position.unsigned_abs() < self.cores[layer];
        (position as f32 * self.scales[layer], inside)
    }

    #[inline(always)]
    fn sample(&self, bits: u32, random: &mut Pcg64Mcg) -> f32 {
        match self.propose(bits) {
            (x, true) => x,
            _ => self.sample_edge(bits, random.next_u64()),
        }
    }

    #[cold]
    fn sample_edge(&self, mut bits: u32, seed: u64) -> f32 {
        let mut random = Pcg64Mcg::new(u128::from(seed) << 64 | u128::from(seed));
        let uniform =
            |random: &mut Pcg64Mcg| (f64::from(random.next_u32()) + 0.5) / 4_294_967_296.0;
        let edge = |layer: usize| {
            self.scales
                .get(layer)
                .map_or(0.0, |&s| f64::from(s) * HALF_RANGE)
        };
        // Each round fails with a probability below 0.07, so the bound is never reached.
        for _ in 0..64 {
            let (layer, (x, inside)) = (bits as usize % LAYERS, self.propose(bits));
            if inside {
                return x;
            }
            if layer == 0 {
                let beyond = -log(uniform(&mut random)) / TAIL;
                if -2.0 * log(uniform(&mut random)) > beyond * beyond {
                    return libm::copysignf((TAIL + beyond) as f32, x);
                }
                continue;
            }
            let (bottom, top) = (density(edge(layer)), density(edge(layer + 1)));
            if bottom + uniform(&mut random) * (top - bottom) < density(x.into()) {
                return x;
            }
            bits = random.next_u32();
        }
        0.0
    }
}
