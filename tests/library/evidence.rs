//! Evidence against noise: never more than the exact figure, and not much less.

use pac_fec::{AutoGain, Budget, Code, Error, FanoDecoder, Length, Received, codes};

use crate::support::*;

/// For each metric, log2 of the chance that random signs give a word at most that.
fn exact_tail(sizes: &[i8]) -> Vec<f64> {
    // Counts of subsets, which start small enough that 2^2048 of them fit.
    let start = -(sizes.len() as f64 / 2.0).min(1022.0);
    let mut counts = vec![
        0.0;
        1 + sizes
            .iter()
            .map(|size| size.unsigned_abs() as usize)
            .sum::<usize>()
    ];
    counts[0] = start.exp2();
    for size in sizes.iter().map(|size| size.unsigned_abs() as usize) {
        (size..counts.len())
            .rev()
            .for_each(|sum| counts[sum] += counts[sum - size]);
    }
    let mut total = 0.0;
    let tail = |count: f64| {
        total += count;
        total.log2() - start - sizes.len() as f64
    };
    counts.into_iter().map(tail).collect()
}

fn sizes(random: &mut Random, kind: usize, count: usize) -> Vec<i8> {
    let top = 1 + random.below(127);
    let size = |_| match kind {
        0 => top,
        1 => random.below(top + 1),
        2 => [0, top][random.below(2)],
        3 => [1, top][usize::from(random.below(8) == 0)],
        4 => [1, top][usize::from(random.below(8) != 0)],
        5 => random.below(128) >> random.below(7),
        _ => (0..4).map(|_| random.below(top / 4 + 2)).sum(),
    };
    (0..count)
        .map(size)
        .map(|size| size.min(127) as i8)
        .collect()
}

#[test]
fn it_never_exceeds_the_exact_figure() {
    let mut random = Random::new(1);
    let (mut shortfall, mut counted) = (0.0, 0.0);
    for round in 0..700 {
        let n = if round % 100 == 0 {
            1024
        } else {
            LENGTHS[round % 6]
        };
        let code = reed_muller(n, 1, Length::Full, None).unwrap();
        let mut llrs = sizes(&mut random, round % 7, n);
        let (tail, mut metric) = (exact_tail(&llrs), 0);
        for wrong in 0..n {
            let evidence = f64::from(code.evidence(Received::soft(&llrs), &[0]).unwrap());
            let exact = -tail[metric] - 1.0;
            assert!(
                evidence <= exact.max(0.0) + 1e-9,
                "{evidence} > {exact}: {llrs:?}"
            );
            if exact > 8.0 && n <= 256 {
                (shortfall, counted) = (shortfall + exact - evidence, counted + 1.0);
            }
            metric += llrs[wrong] as usize;
            llrs[wrong] *= -1;
        }
    }
    // Chernoff's bound alone would be about five bits short.
    assert!(shortfall / counted < 3.2, "{}", shortfall / counted);
}

/// A list of 2^K finds the best word of all, so no decoder lets more noise through.
#[test]
fn noise_passes_no_more_often_than_promised() {
    const FRAMES: usize = 4000;
    let (code, mut random) = (built_in("opt-32-8"), Random::new(2));
    for kind in 0..7 {
        let mut passed = [0; 7];
        for _ in 0..FRAMES {
            let mut llrs = sizes(&mut random, kind, 32);
            llrs.iter_mut()
                .for_each(|llr| *llr *= [1, -1][random.below(2)]);
            let best = list(&code, &llrs, 256).1;
            let evidence = code.evidence(Received::soft(&llrs), &best).unwrap() as usize;
            passed
                .iter_mut()
                .take(evidence + 1)
                .for_each(|count| *count += 1);
        }
        for (bits, count) in passed.into_iter().enumerate() {
            // Three standard deviations above the promise.
            let promised = (FRAMES >> bits) as f64;
            assert!(
                f64::from(count) <= promised + 3.0 * promised.sqrt(),
                "kind {kind}: {passed:?}"
            );
        }
    }
}

fn with_threshold(code: &Code, llrs: &[i8], bits: u32) -> Decoded {
    let frame = Received::soft(llrs).min_evidence(bits);
    decoded(code, |out| {
        FanoDecoder::<128>::new().receive(code, frame, Budget::DEFAULT, out)
    })
}

#[test]
fn a_threshold_is_the_same_figure() {
    let code = &codes::RM_128_64;
    for frame in noisy_frames(code, 3.0, 2000) {
        let (result, payload) = with_threshold(code, &frame.llrs, 0);
        let bits = code
            .evidence(Received::soft(&frame.llrs), &payload)
            .unwrap();
        assert_eq!(with_threshold(code, &frame.llrs, bits), (result, payload));
        let (result, payload) = with_threshold(code, &frame.llrs, bits + 1);
        assert!(matches!(result, Err(Error::WeakEvidence { .. })) && payload == [0; 8]);
    }
}

/// About 35 are expected, and the limit of 1e-3 is 100.
#[test]
fn a_threshold_of_eight_keeps_the_good_frames() {
    let code = &codes::RM_128_64;
    let is_weak = |frame: &Frame| {
        code.evidence(Received::soft(&frame.llrs), &frame.payload)
            .unwrap()
            < 8
    };
    let lost = noisy_frames(code, 3.5, 100_000).filter(is_weak).count();
    assert!(lost <= 60, "{lost}");
}

/// Of so many frames of noise with an offset of one deviation, those in which a list of 8 finds 4, 8
/// and 16 bits of evidence.
fn passed_under_an_offset(code: &Code, gain: AutoGain, frames: usize) -> [usize; 3] {
    let (mut noise, mut passed) = (crate::gain::noise(3, 1.0), [0; 3]);
    for _ in 0..frames {
        let (samples, mut llrs) = ([(); 128].map(|()| 1.0 + noise()), [0; 128]);
        gain.apply(code, &samples, &mut llrs).unwrap();
        let best = list(code, &llrs, 8).1;
        let evidence = code.evidence(Received::soft(&llrs), &best).unwrap();
        for (count, bits) in passed.iter_mut().zip([4, 8, 16]) {
            *count += usize::from(evidence >= bits);
        }
    }
    passed
}

/// The radio page has these counts.
#[test]
fn an_offset_breaks_the_promise_unless_it_is_whitened_or_removed() {
    const FRAMES: usize = 20_000;
    let (plain, centring) = (AutoGain::new(), AutoGain::new().with_auto_offset());
    let broken = passed_under_an_offset(&codes::RM_128_64, plain, FRAMES);
    println!("{broken:?}");
    assert!(broken[2] > FRAMES / 50);
    for (code, gain) in [
        (&codes::RM_128_64, centring),
        (&codes::LINK_128_64, plain),
        (&codes::LINK_128_64, centring),
    ] {
        let passed = passed_under_an_offset(code, gain, FRAMES);
        println!("{passed:?}");
        assert!(passed[0] <= FRAMES >> 4 && passed[1] <= FRAMES >> 8 && passed[2] <= 2);
    }
}
