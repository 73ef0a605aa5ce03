//! Seeded frame error rates against an independent model of the exact decoder, and against the
//! curves in the AFF3CT project's error rate references.

use pac_fec::{
    Budget, Code, Error, ExactFano, FanoDecoder, HybridDecoder, Length, Report, bias, codes,
};

use crate::float_list;
use crate::support::{Frame, built_in, esn0_db, lent_list, noisy_frames};

/// Code, Eb/N0, and the model's frames, FER and ANV with the exact metric.
const EXACT: [(&str, f64, f64, f64, f64); 10] = [
    ("rm-128-64", 2.0, 5e4, 8.6e-3, 5.54),
    ("rm-128-64", 2.5, 3e5, 1.22e-3, 3.02),
    ("rm-128-64", 3.0, 1e6, 1.29e-4, 1.94),
    ("drpo-64-32", 2.0, 3e4, 3.5e-2, 4.04),
    ("drpo-64-32", 3.0, 2e5, 3.3e-3, 1.96),
    ("drpo-64-32", 4.0, 1.5e6, 1.5e-4, 1.41),
    ("drpo-64-51", 4.0, 4e4, 1.23e-2, 2.78),
    ("drpo-64-51", 5.0, 4e5, 8.5e-4, 1.41),
    ("drpo-128-105", 4.0, 4e4, 3.8e-3, 4.16),
    ("drpo-128-105", 4.5, 2e5, 5.7e-4, 1.93),
];

fn errors(
    code: &Code,
    ebn0_db: f64,
    frames: f64,
    mut decode: impl FnMut(&Frame, &mut [u8]) -> Result<Report, Error>,
) -> f64 {
    let mut payload = vec![0; code.payload_bytes()];
    let wrong = |frame: &Frame| decode(frame, &mut payload).is_err() || payload != frame.payload;
    noisy_frames(code, ebn0_db, frames as usize)
        .filter(wrong)
        .count() as f64
}

/// Within three standard deviations of the two counts together.
fn assert_agrees(what: &str, errors: f64, frames: f64, reference: f64, reference_errors: f64) {
    let ratio = errors / frames / reference;
    let deviation = (1.0 / (reference * frames) + 1.0 / reference_errors).sqrt();
    println!(
        "{what}: FER {:.2e}, {ratio:.2} of the reference",
        errors / frames
    );
    assert!(ratio.ln().abs() < 3.0 * deviation, "{what}: {ratio}");
}

/// About 1000 errors a point, so a ratio is good to 3%.
#[test]
fn fano_is_within_a_quarter_of_the_exact_decoder() {
    let mut decoder = FanoDecoder::<128>::new();
    for (name, ebn0_db, _, fer, _) in EXACT {
        let code = built_in(name);
        let count = errors(&code, ebn0_db, 1000.0 / fer, |frame, out| {
            decoder.decode(&code, &frame.llrs, Budget::DEFAULT, out)
        });
        println!(
            "{name} at {ebn0_db} dB: FER {:.2e}, {:.2} of the exact",
            count * fer / 1000.0,
            count / 1000.0
        );
        assert!(
            (800.0..=1250.0).contains(&count),
            "{name} at {ebn0_db} dB: {count}"
        );
    }
}

fn check_exact(keep: impl Fn(f64) -> bool) {
    let mut decoder = ExactFano::<128>::new();
    for (name, ebn0_db, model_frames, fer, anv) in EXACT.into_iter().filter(|point| keep(point.3)) {
        let (code, frames, mut visits) = (built_in(name), 150.0 / fer, 0.0);
        let mut rates = vec![0.0; code.n()];
        bias::cutoff_rates(Length::Full, 7, esn0_db(&code, ebn0_db), &mut rates).unwrap();
        let count = errors(&code, ebn0_db, frames, |frame, out| {
            let result =
                decoder.decode(&code, &frame.soft, &rates, Budget::visits(100_000_000), out);
            result.inspect(|report| visits += f64::from(report.visits()))
        });
        let ratio = visits / frames / code.n() as f64 / anv;
        assert_agrees(
            &format!("{name} at {ebn0_db} dB, ANV ratio {ratio:.2}"),
            count,
            frames,
            fer,
            fer * model_frames,
        );
        assert!(
            (0.85..1.15).contains(&ratio),
            "{name} at {ebn0_db} dB: {ratio}"
        );
    }
}

#[test]
fn the_exact_decoder_matches_the_model() {
    check_exact(|fer| fer > 2e-3);
}

#[test]
#[ignore = "takes minutes"]
fn the_exact_decoder_matches_the_model_at_low_error_rates() {
    check_exact(|fer| fer <= 2e-3);
}

/// The published points have about 100 errors each.
fn check_published(keep: impl Fn(f64) -> bool) {
    let code = &codes::RM_128_64;
    for (size, curve) in [
        (32, [1.92e-2, 4.05e-3, 6.41e-4, 5.82e-5]),
        (128, [8.53e-3, 1.42e-3, 1.58e-4, 9.96e-6]),
    ] {
        let mut decoder = lent_list(128, size);
        for (ebn0_db, fer) in [2.0, 2.5, 3.0, 3.5]
            .into_iter()
            .zip(curve)
            .filter(|point| keep(point.1))
        {
            let frames = 100.0 / fer;
            let count = errors(code, ebn0_db, frames, |frame, out| {
                decoder.decode(code, &frame.llrs, size, out)
            });
            assert_agrees(
                &format!("L = {size} at {ebn0_db} dB"),
                count,
                frames,
                fer,
                100.0,
            );
        }
    }
}

#[test]
fn the_list_decoder_matches_the_published_curves() {
    check_published(|fer| fer > 5e-4);
}

#[test]
#[ignore = "takes minutes"]
fn the_list_decoder_matches_the_published_curves_at_low_error_rates() {
    check_published(|fer| fer <= 5e-4);
}

/// Both decoders see the same frames and mostly fail on the same ones, so the ratio is good to 3%.
#[test]
fn the_list_decoder_is_within_a_tenth_of_a_float_one() {
    let code = &codes::RM_128_64;
    for (size, ebn0_db, frames) in [(8, 2.0, 12_000.0), (32, 1.5, 8_000.0)] {
        let mut decoder = lent_list(128, size);
        let ours = errors(code, ebn0_db, frames, |frame, out| {
            decoder.decode(code, &frame.llrs, size, out)
        });
        let float = errors(code, ebn0_db, frames, |frame, out| {
            out.copy_from_slice(&float_list::decode(code, &frame.soft, size));
            Ok(Report::default())
        });
        println!("L = {size}: {ours} errors against {float}");
        assert!(
            float > 400.0 && (0.8..=1.1).contains(&(ours / float)),
            "{ours} {float}"
        );
    }
}

#[test]
fn the_hybrid_recovers_what_a_small_budget_loses() {
    let (code, budget, frames) = (&codes::RM_128_64, Budget::visits(4000), 1e6);
    let (mut fano, mut hybrid) = (FanoDecoder::<128>::new(), HybridDecoder::<128, 32>::new());
    let alone = errors(code, 3.0, frames, |frame, out| {
        fano.decode(code, &frame.llrs, budget, out)
    });
    let both = errors(code, 3.0, frames, |frame, out| {
        hybrid.decode(code, &frame.llrs, budget, 32, out)
    });
    assert!(
        both / frames <= 7e-4 && alone > 2.0 * both,
        "{alone} {both}"
    );
}
