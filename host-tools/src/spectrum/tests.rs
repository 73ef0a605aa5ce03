use pac_fec::{Length, Profile, codes};
use rand::seq::IteratorRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

const FULL_128: Shape = Shape {
    n: 128,
    length: Length::Full,
};

fn by_tree(shape: Shape, data: &Positions, taps: Taps, max_weight: usize) -> BTreeMap<usize, u128> {
    let mut counts = BTreeMap::new();
    let mut steps = u64::MAX;
    let outcome =
        Tree::new(shape, taps).search(data, None, max_weight, &mut steps, &mut |weight, _| {
            *counts.entry(weight).or_default() += 1;
            true
        });
    assert_eq!(outcome, Ok(()));
    counts
}

#[test]
fn the_papers_codes_have_the_independent_models_counts() {
    let cases: [(Code, &[(usize, u128)]); 5] = [
        (codes::RM_128_64, &[(16, 3120), (18, 2696)]),
        (codes::DRPO_256_128, &[(20, 147), (22, 64), (24, 9807)]),
        (codes::DRPO_64_32, &[(10, 153), (12, 2084), (14, 23767)]),
        (codes::DRPO_128_105, &[(6, 1114), (8, 344_628)]),
        (codes::DRPO_64_51, &[(4, 76), (5, 959), (6, 9112)]),
    ];
    for (code, known) in cases {
        let max_weight = known[known.len() - 1].0;
        let spectrum = Spectrum::count(&code, Some(max_weight), DEFAULT_STEPS).unwrap();
        assert_eq!(Vec::from_iter(spectrum.counts.clone()), known);
        assert!(spectrum.is_exact() && spectrum.d_min_exact && spectrum.d_min == known[0].0);
        // The high-rate codes were counted through their duals.
        let data = Positions::from_packed(code.profile().as_bytes());
        assert_eq!(
            by_tree(Shape::of(&code), &data, code.taps(), max_weight),
            spectrum.counts
        );
    }
}

#[test]
fn taps_thin_out_the_reed_muller_codes_lightest_words() {
    let data = Positions::from_packed(codes::RM_128_64.profile().as_bytes());
    for (taps, count) in [("1", 94_488), ("11010001001", 2160)] {
        assert_eq!(
            by_tree(FULL_128, &data, Taps::parse(taps).unwrap(), 16),
            [(16, count)].into()
        );
    }
}

/// A random code with few data bits, or with few frozen ones.
fn random_code(
    rng: &mut Pcg64,
    largest: u32,
    k_of: impl Fn(usize, usize) -> usize,
) -> (Shape, Positions, Taps) {
    let n = 1 << rng.random_range(3..=largest);
    let length = match rng.random_range(0..4) {
        0 => Length::Full,
        1 => Length::Shortened(rng.random_range(n / 2 + 1..n)),
        2 => Length::Punctured(rng.random_range(n / 2 + 1..n)),
        _ => Length::Repeated(rng.random_range(n + 1..=2 * n)),
    };
    let shape = Shape { n, length };
    let usable = shape.usable().count();
    let k = k_of(usable, rng.random_range(1..=usable.min(11)));
    let data = shape.usable().choose_multiple(rng, k).into_iter().collect();
    let taps = Taps::from_bits(rng.random::<u32>() >> rng.random_range(0..32) | 1).unwrap();
    (shape, data, taps)
}

fn non_zero(all: &[u128]) -> BTreeMap<usize, u128> {
    all.iter()
        .copied()
        .enumerate()
        .skip(1)
        .filter(|&(_, count)| count > 0)
        .collect()
}

#[test]
fn the_tree_agrees_with_encoding_every_message() {
    let rng = &mut Pcg64::seed_from_u64(1);
    for _ in 0..400 {
        let (shape, data, taps) = random_code(rng, 10, |_, few| few);
        let all = with_plain_code(shape, &data, taps, generator)
            .unwrap()
            .unwrap()
            .weights();
        let d_min = *non_zero(&all).keys().next().unwrap();
        for max_weight in [d_min, d_min + rng.random_range(1..8), shape.sent_bits()] {
            let max_weight = max_weight.min(shape.sent_bits());
            assert_eq!(
                by_tree(shape, &data, taps, max_weight),
                non_zero(&all[..=max_weight]),
                "{shape:?} {data:?} {taps}"
            );
        }
    }
}

#[test]
fn the_tree_agrees_with_the_dual_at_high_rate() {
    let rng = &mut Pcg64::seed_from_u64(2);
    for _ in 0..200 {
        let (shape, data, taps) = random_code(rng, 8, |usable, few| usable + 1 - few);
        if shape.sent_bits() <= shape.n {
            let all = with_plain_code(shape, &data, taps, generator)
                .unwrap()
                .unwrap()
                .weights_by_dual();
            let max_weight = if shape.n > 64 { 2 } else { 4 };
            assert_eq!(
                by_tree(shape, &data, taps, max_weight),
                non_zero(&all[..=max_weight]),
                "{shape:?} {data:?} {taps}"
            );
        }
    }
}

fn reed_muller(n: usize, k: usize, max_weight: Option<usize>, steps: u64) -> Spectrum {
    let data = Positions::from_packed(Profile::reed_muller(n, k).unwrap().as_bytes());
    let count = |code: &Code| Spectrum::count(code, max_weight, steps).unwrap();
    with_plain_code(
        Shape {
            n,
            length: Length::Full,
        },
        &data,
        Taps::POLAR,
        count,
    )
    .unwrap()
}

#[test]
fn counts_too_large_for_the_arithmetic_are_not_called_exact() {
    let whole = reed_muller(128, 128, Some(128), DEFAULT_STEPS);
    assert!(whole.is_exact());
    assert_eq!(whole.counts.values().sum::<u128>(), u128::MAX);

    // The extended Hamming code has n (n - 1) (n - 2) / 24 words of weight 4.
    let hamming = reed_muller(1024, 1013, Some(100), DEFAULT_STEPS);
    assert_eq!(hamming.counts[&4], 1024 * 1023 * 1022 / 24);
    assert!((12..20).contains(&hamming.exact_to) && !hamming.is_exact());
    assert!(hamming.counts.values().is_sorted());
}

#[test]
fn a_count_that_is_cut_short_says_so() {
    let cut = reed_muller(128, 64, Some(24), 30_000);
    assert_eq!(
        (cut.d_min, cut.d_min_exact, cut.exact_to, cut.is_exact()),
        (16, true, 15, false)
    );
    assert!((1..94_488).contains(&cut.counts[&16]));

    let blind = reed_muller(128, 64, None, 100);
    assert!(
        blind.counts.is_empty() && !blind.d_min_exact && !blind.is_exact() && blind.d_min <= 16
    );
}

#[test]
fn a_weight_below_the_distance_still_gives_the_distance() {
    let spectrum = Spectrum::count(&codes::DRPO_64_32, Some(4), DEFAULT_STEPS).unwrap();
    assert!(spectrum.counts.is_empty() && spectrum.is_exact());
    assert_eq!((spectrum.d_min, spectrum.d_min_exact), (10, true));
}
