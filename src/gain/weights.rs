//! How much each copy of a frame should count.
//!
//! Let a be the signal's part of a copy's root-mean-square. Two things show it, whatever the gains:
//! - two copies correlate by the product of their a;
//! - the more signal, the nearer a copy's sizes are to one another. Its *evenness*, the square of
//!   its mean size over its mean square, is 2/π in noise and rises by about 0.363 a⁶.
//!
//! The first leaves two copies open, and the second is faint in a weak copy. So both are fitted,
//! by least squares. Only differences of evenness count, since clipping or fading moves them all.

use super::AutoGain;

const MOST: usize = AutoGain::MAX_COPIES;
/// An a is a whole number of these parts; a correlation or an evenness is in their square.
const STEPS: i32 = 64;
const ONE: i32 = STEPS * STEPS;
/// How much more an evenness counts than a correlation, which varies more by chance.
const EVENNESS_WEIGHT: i32 = 4;
const SWEEPS: usize = 6;
/// Copies agree if their correlation is 4.5 deviations, the root of this, from chance.
const AGREEMENT: i32 = 20;
/// A copy with less than this part of the best one's signal-to-noise ratio is left out.
const FAINTEST: i32 = 32;
/// The weights' sizes add up to at most this.
pub(super) const TOTAL: i32 = 1 << 12;

/// Sums over the LLRs of the copies.
pub(super) struct Moments {
    copies: usize,
    bits: i32,
    sizes: [i32; MOST],
    /// The products of each copy with those before it, and with itself.
    products: [i32; MOST * (MOST + 1) / 2],
}

impl Moments {
    pub(super) fn new(copies: usize) -> Self {
        Self {
            copies: copies.min(MOST),
            bits: 0,
            sizes: [0; _],
            products: [0; _],
        }
    }

    /// Takes in one bit's LLR in each copy.
    #[inline(always)]
    pub(super) fn add(&mut self, llrs: &[i32]) {
        let mut products = self.products.iter_mut();
        for (copy, (size, llr)) in self.sizes.iter_mut().zip(llrs).enumerate() {
            *size += llr.abs();
            for (other, product) in llrs.iter().take(copy + 1).zip(&mut products) {
                *product += llr * other;
            }
        }
        self.bits += 1;
    }

    /// The weights of maximal-ratio combining. That of the clearest copy is positive.
    pub(super) fn weights(mut self) -> [i32; MOST] {
        let roots = self.normalise();
        let mut parts = self.first_guess();
        for _ in 0..SWEEPS {
            for copy in 0..self.copies {
                parts[copy % MOST] = self.best_part(copy, &parts);
            }
        }

        let clearest = parts.into_iter().max_by_key(|a| a.abs()).unwrap_or(0);
        let over_noise = |x: i32, a: i32| divide(x << 12, ONE - a * a);
        let least = over_noise(clearest * clearest, clearest) / FAINTEST;
        let mut weights = [0; MOST];
        for ((weight, a), root) in weights.iter_mut().zip(parts).zip(roots) {
            if over_noise(a * a, a) >= least {
                *weight = divide(over_noise(a * clearest.signum(), a) << 14, root);
            }
        }
        let total: i32 = weights.iter().map(|weight| weight.abs()).sum();
        weights.map(|weight| divide(weight, total / TOTAL + 1))
    }

    /// Turns the products into correlations and the sizes into evenness. Returns the roots of the
    /// copies' energies, in eighths.
    fn normalise(&mut self) -> [i32; MOST] {
        let mut roots = [0; MOST];
        for (copy, root) in roots.iter_mut().enumerate().take(self.copies) {
            *root = (64 * self.pair(copy, copy) as u32).isqrt() as i32;
        }
        let mut products = self.products.iter_mut();
        for (copy, (size, &root)) in self.sizes.iter_mut().zip(&roots).enumerate() {
            let ratio = divide(*size << 12, root);
            // A silent copy is as even as noise.
            *size = match root {
                0 => 2608,
                _ => divide(ratio * ratio / STEPS, self.bits),
            };
            for (&other, product) in roots.iter().take(copy + 1).zip(&mut products) {
                *product = divide(divide(*product << 6, root) << 12, other);
            }
        }
        roots
    }

    fn pair(&self, first: usize, second: usize) -> i32 {
        let (low, high) = (first.min(second), first.max(second));
        let found = self.products.get(high * (high + 1) / 2 + low);
        found.copied().unwrap_or(0)
    }

    /// Starts from two copies that agree, or else from the most even one. Agreement goes first,
    /// because a carrier or clipped noise is very even too.
    fn first_guess(&self) -> [i32; MOST] {
        let (mut closest, mut leader, mut most_even) = (0, 0, 0);
        for copy in 0..self.copies {
            for other in 0..copy {
                if self.pair(copy, other).abs() > closest {
                    (closest, leader) = (self.pair(copy, other).abs(), other);
                }
            }
            if self.sizes[copy % MOST] > self.sizes[most_even % MOST] {
                most_even = copy;
            }
        }
        let (leader, part) = match closest * closest / ONE * self.bits > AGREEMENT * ONE {
            true => (
                leader,
                (closest.unsigned_abs().isqrt() as i32).max(STEPS / 2),
            ),
            false => (most_even, 3 * STEPS / 4),
        };
        core::array::from_fn(|copy| match copy == leader {
            true => part,
            false => divide(self.pair(leader, copy), part),
        })
        .map(|a| a.clamp(1 - STEPS, STEPS - 1))
    }

    /// The a of one copy that fits best, given those of the others.
    fn best_part(&self, copy: usize, parts: &[i32; MOST]) -> i32 {
        let (mut energy, mut agreement, mut base) = (0, 0, 0);
        for (other, (&a, evenness)) in parts.iter().zip(self.sizes).enumerate() {
            if other != copy && other < self.copies {
                energy += a * a;
                agreement += self.pair(copy, other) * a;
                base += evenness - evenness_of(a);
            }
        }
        let copies = self.copies as i32;
        let excess = self.sizes[copy % MOST] - divide(base, copies - 1);
        let weight = divide(16 * EVENNESS_WEIGHT * (copies - 1), copies);
        let misfit = |&a: &i32| {
            let miss = excess - evenness_of(a);
            a * (energy * a - 2 * agreement.abs()) + miss * miss / 16 * weight
        };
        let size = (0..STEPS).min_by_key(misfit).unwrap_or(0);
        if agreement < 0 { -size } else { size }
    }
}

/// What signal adds to the evenness of noise.
fn evenness_of(a: i32) -> i32 {
    let cube = (a * a * a).abs() / STEPS;
    (cube * cube / ONE * 93) >> 8
}

fn divide(dividend: i32, divisor: i32) -> i32 {
    dividend.checked_div(divisor).unwrap_or(0)
}
