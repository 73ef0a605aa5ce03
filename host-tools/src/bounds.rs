//! What the best code of a size can do on the BI-AWGN channel, and what a spectrum promises.

use std::f64::consts::{LN_2, PI, SQRT_2};

use libm::{erfc, exp, exp10, log, log1p, log10, sqrt};

/// The Es/N0, in dB, at which `payload_bits` carried by `sent_bits` have the given Eb/N0.
pub(crate) fn esn0_db(sent_bits: usize, payload_bits: usize, ebn0_db: f64) -> f64 {
    ebn0_db + 10.0 * log10(payload_bits as f64 / sent_bits as f64)
}

/// The logarithm of the chance that a given word at this distance looks likelier than the sent one.
pub(crate) fn ln_pairwise_error(weight: usize, esn0_db: f64) -> f64 {
    let snr = weight as f64 * exp10(esn0_db / 10.0);
    log(scaled_tail(sqrt(2.0 * snr))) - snr
}

/// The sum of A_w Q(sqrt(2 w Es/N0)) over the given weights and counts.
pub(crate) fn union_bound(counts: impl IntoIterator<Item = (usize, u128)>, esn0_db: f64) -> f64 {
    let term = |(weight, count)| count as f64 * exp(ln_pairwise_error(weight, esn0_db));
    counts
        .into_iter()
        .map(term)
        .fold(0.0, |sum, term| sum + term)
}

/// The normal approximation to the least FER of any code (Polyanskiy, Poor and Verdú, 2010).
pub(crate) fn normal_approximation(sent_bits: usize, payload_bits: usize, ebn0_db: f64) -> f64 {
    let llrs = llr_distribution(esn0_db(sent_bits, payload_bits, ebn0_db));
    let information = |llr: f64| LN_2 - softplus(-llr);
    let capacity = mean(&llrs, information);
    let dispersion = mean(&llrs, |llr| square(information(llr) - capacity));
    let n = sent_bits as f64;
    let margin = n * capacity - payload_bits as f64 * LN_2 + 0.5 * log(n);
    tail(margin / sqrt(n * dispersion).max(f64::MIN_POSITIVE))
}

/// The Eb/N0, in dB, at which the normal approximation falls to `fer`.
pub(crate) fn ebn0_for(sent_bits: usize, payload_bits: usize, fer: f64) -> f64 {
    bisect(-2.0, 20.0, |ebn0_db| {
        normal_approximation(sent_bits, payload_bits, ebn0_db) <= fer
    })
}

/// About how far ln FER falls in a dB near `fer`, for a good code under a bounded decoder.
pub(crate) fn usual_slope(sent_bits: usize, payload_bits: usize, fer: f64) -> f64 {
    /// Such codes fall less steeply than the normal approximation.
    const SHARE: f64 = 0.7;
    let at = |fer| ebn0_for(sent_bits, payload_bits, fer);
    (SHARE * log(4.0) / (at(fer / 2.0) - at(fer * 2.0)).max(0.05)).max(1.0)
}

/// The random-coding union bound, by the saddlepoint approximation of Font-Segura and others.
pub(crate) fn random_coding_union(sent_bits: usize, payload_bits: usize, ebn0_db: f64) -> f64 {
    const LARGEST_RHO: f64 = 8.0;
    let llrs = llr_distribution(esn0_db(sent_bits, payload_bits, ebn0_db));
    let n = sent_bits as f64;
    let rate = payload_bits as f64 * LN_2 / n;
    // The polynomial factor of the pairwise error probability.
    let ln_factor = |rho: f64, point: &Gallager| {
        log((1.0 + rho) / sqrt(2.0 * PI * n * point.pairwise_variance)).min(0.0)
    };
    // Letting that factor move the saddlepoint cuts the error at 64 bits from 30% to about 5%.
    let rho = bisect(-0.9, LARGEST_RHO, |rho| {
        let point = Gallager::at(&llrs, rho);
        point.slope <= rate + (ln_factor(rho, &point) - 0.5 / (1.0 + rho)) / n
    });
    let ln_term = |rho: f64, point: &Gallager| {
        n * (rho * rate - point.exponent) + rho * ln_factor(rho, point) - 0.5 * log1p(rho)
    };
    let point = Gallager::at(&llrs, rho);
    let signed_tail = |z: f64| scaled_tail(z.abs() * sqrt(n * point.variance)).copysign(z);
    let saddle = exp(ln_term(rho, &point)) * (signed_tail(rho) + signed_tail(1.0 - rho));
    let above_critical_rate = || exp(ln_term(1.0, &Gallager::at(&llrs, 1.0)));
    let bound = match rho {
        ..0.0 => 1.0 + saddle,
        ..=1.0 => saddle,
        _ if rho < LARGEST_RHO => above_critical_rate() + saddle,
        _ => above_critical_rate(),
    };
    // No channel separates two messages that drew the same codeword.
    let collision = exp(n * (rate - LN_2));
    if bound.is_finite() {
        bound.max(collision).min(1.0)
    } else {
        collision
    }
}

/// Gallager's function E0 and what the saddlepoint approximation needs with it.
struct Gallager {
    exponent: f64,
    slope: f64,
    /// Minus the second derivative.
    variance: f64,
    pairwise_variance: f64,
}

impl Gallager {
    fn at(llrs: &[(f64, f64)], rho: f64) -> Self {
        let tau = 1.0 / (1.0 + rho);
        // Folded on |llr|, with the density of the likelier input taken out.
        let ln_sum = |llr: f64| softplus(-tau * llr.abs()) - LN_2;
        let tilt = |llr: f64| exp((1.0 + rho) * ln_sum(llr) + LN_2 - softplus(-llr.abs()));
        let total = mean(llrs, tilt);
        let tilted = |f: &dyn Fn(f64) -> f64| mean(llrs, |llr| tilt(llr) * f(llr)) / total;
        let wrong = |llr: f64| exp(-softplus(tau * llr.abs()));
        let information = |llr: f64| -ln_sum(llr) - tau * llr.abs() * wrong(llr);
        let slope = tilted(&information);
        let pairwise_variance = tilted(&|llr| llr * llr * wrong(llr) * (1.0 - wrong(llr)));
        let spread = tilted(&|llr| square(information(llr) - slope));
        Self {
            exponent: -log(total),
            slope,
            variance: spread + tau * tau * tau * pairwise_variance,
            pairwise_variance,
        }
    }
}

/// The least value in the range for which `holds` is true, or its upper end.
pub(crate) fn bisect(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..30 {
        let middle = 0.5 * (low + high);
        *(if holds(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// Quadrature points and weights for the LLR of a sent zero.
fn llr_distribution(esn0_db: f64) -> Vec<(f64, f64)> {
    const STEP: f64 = 0.05;
    let centre = 4.0 * exp10(esn0_db / 10.0);
    let point = |index: i32| {
        let z = STEP * f64::from(index);
        (
            centre + z * sqrt(2.0 * centre),
            STEP * exp(-0.5 * z * z) / sqrt(2.0 * PI),
        )
    };
    (-240..=240).map(point).collect()
}

fn mean(distribution: &[(f64, f64)], f: impl Fn(f64) -> f64) -> f64 {
    distribution
        .iter()
        .map(|&(value, weight)| weight * f(value))
        .sum()
}

fn square(x: f64) -> f64 {
    x * x
}

/// ln(1 + e^x) without overflow.
fn softplus(x: f64) -> f64 {
    x.max(0.0) + log1p(exp(-x.abs()))
}

/// The Gaussian tail Q(z).
fn tail(z: f64) -> f64 {
    0.5 * erfc(z / SQRT_2)
}

/// Q(z) exp(z^2 / 2) for z >= 0, which stays in range where Q(z) underflows.
fn scaled_tail(z: f64) -> f64 {
    if z < 30.0 {
        tail(z) * exp(0.5 * z * z)
    } else {
        (1.0 - 1.0 / (z * z)) / (z * sqrt(2.0 * PI))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normal_approximation_matches_known_values_for_128_64() {
        for (ebn0_db, known) in [(2.0, 6.9e-3), (2.5, 8.95e-4), (3.0, 6.2e-5), (3.5, 1.9e-6)] {
            let ratio = normal_approximation(128, 64, ebn0_db) / known;
            assert!((ratio - 1.0).abs() < 0.03, "{ebn0_db} dB: {ratio}");
            assert!((ebn0_for(128, 64, known) - ebn0_db).abs() < 0.01);
        }
    }

    #[test]
    fn union_bound_of_one_word_is_the_gaussian_tail() {
        // 2 w Es/N0 = 9, and Q(3) is in every table.
        let esn0_db = 10.0 * log10(0.5);
        assert!((union_bound([(9, 2)], esn0_db) / 1.349_898e-3 - 2.0).abs() < 1e-5);
    }

    /// The bound by its definition: the mean of min(1, M P(a random word is at least as likely)).
    fn sampled_random_coding_union(n: usize, k: usize, ebn0_db: f64, frames: usize) -> f64 {
        let mut channel = pac_fec::Channel::new(esn0_db(n, k, ebn0_db), 1).unwrap();
        let mut llrs = vec![0.0; n];
        let mut sum = 0.0;
        for _ in 0..frames {
            channel.transmit(&vec![0; n / 8], &mut llrs).unwrap();
            // A rival wins if the LLRs at which it leaves the hard decisions sum to no more than
            // those at which the sent word does. Count such subsets on a fine grid.
            let cell = |llr: f32| (llr.abs() * 16.0).round() as usize;
            let own: usize = llrs
                .iter()
                .filter(|&&llr| llr < 0.0)
                .map(|&llr| cell(llr))
                .sum();
            let mut subsets = vec![0.0; own + 1];
            subsets[0] = 1.0;
            for cost in llrs.iter().map(|&llr| cell(llr)) {
                for total in (cost..=own).rev() {
                    subsets[total] += subsets[total - cost];
                }
            }
            sum += (subsets.iter().sum::<f64>() * 0.5_f64.powi((n - k) as i32)).min(1.0);
        }
        sum / frames as f64
    }

    #[test]
    fn saddlepoint_matches_the_sampled_bound() {
        // The samples' standard error is at most 5%.
        for (n, k, ebn0_db, frames) in [
            (64, 32, -1.0, 2_000),
            (64, 32, 2.0, 10_000),
            (64, 48, 4.0, 50_000),
            (32, 16, 5.0, 200_000),
        ] {
            let ratio = random_coding_union(n, k, ebn0_db)
                / sampled_random_coding_union(n, k, ebn0_db, frames);
            assert!(
                (ratio - 1.0).abs() < 0.15,
                "({n},{k}) at {ebn0_db} dB: {ratio}"
            );
        }
    }

    #[test]
    fn bounds_are_falling_probabilities_at_any_size_and_noise() {
        for (n, k) in [
            (5, 1),
            (8, 8),
            (32, 8),
            (64, 56),
            (1024, 1),
            (1024, 1023),
            (2048, 1024),
        ] {
            for bound in [normal_approximation, random_coding_union] {
                let at = |ebn0_db| bound(n, k, ebn0_db);
                assert!((0.0..=1.0).contains(&at(-60.0)));
                let curve = [0.0, 2.0, 4.0, 6.0, 9.0, 15.0, 60.0].map(at);
                assert!(
                    curve.iter().all(|fer| (0.0..=1.0).contains(fer)),
                    "({n},{k}): {curve:?}"
                );
                assert!(
                    k < 8 || curve.is_sorted_by(|a, b| 1.001 * a >= *b),
                    "({n},{k}): {curve:?}"
                );
            }
        }
    }
}
