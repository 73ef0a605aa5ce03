//! The automatic gain. The tool's tests measure its error rates on each channel.

use pac_fec::{AutoGain, Code, Error, Length, Sample, codes};

use crate::support::*;

const CODE: &Code = &codes::RM_128_64;

fn apply<S: Sample>(gain: AutoGain, samples: &[S]) -> Vec<i8> {
    let mut llrs = vec![0x55; samples.len()];
    gain.apply(CODE, samples, &mut llrs).unwrap();
    llrs
}

fn mapped<T>(llrs: &[i8], convert: impl Fn(i8) -> T) -> Vec<T> {
    llrs.iter().copied().map(convert).collect()
}

#[test]
fn every_type_gives_the_same_llrs() {
    for gain in [AutoGain::new(), AutoGain::new().with_limiter()] {
        for Frame { llrs, .. } in noisy_frames(CODE, 3.0, 200) {
            let expected = apply(gain, &llrs);
            assert_eq!(apply(gain, &mapped(&llrs, |x| i16::from(x) << 8)), expected);
            assert_eq!(
                apply(gain, &mapped(&llrs, |x| f32::from(x) * 2f32.powi(-100))),
                expected
            );
            assert_eq!(
                apply(
                    gain.with_top(254),
                    &mapped(&llrs, |x| (127 - i16::from(x)) as u8)
                ),
                expected
            );
            assert_eq!(
                apply(
                    gain.with_top(4096),
                    &mapped(&llrs, |x| (2048 - 4 * i16::from(x)) as u16)
                ),
                expected
            );
            assert_eq!(apply(gain.inverted(), &mapped(&llrs, |x| -x)), expected);
            assert_eq!(
                apply(gain, &mapped(&llrs, |x| -x)),
                mapped(&expected, |x| -x)
            );
        }
    }
}

/// The rule is worked here in floating point: the mean of sech(LLR / 2) is 15/16 of 2^(1 - R) - 1.
#[test]
fn the_gain_meets_its_rule_at_any_level_and_rate() {
    for k in [16, 32, 64, 96] {
        let code = reed_muller(128, k, Length::Full, None).unwrap();
        let wanted = (2f32.powf(1.0 - k as f32 / 128.0) - 1.0) * 15.0 / 16.0;
        for (index, frame) in noisy_frames(&code, 3.0, 300).enumerate() {
            let level = 1.7f32.powi(index as i32 - 150);
            let (samples, mut llrs): (Vec<_>, _) =
                (frame.soft.iter().map(|x| x * level).collect(), [0; 128]);
            AutoGain::new().apply(&code, &samples, &mut llrs).unwrap();
            let doubt = llrs
                .iter()
                .map(|&llr| 1.0 / (f32::from(llr) / 8.0).cosh())
                .sum::<f32>()
                / 128.0;
            assert!(
                (doubt - wanted).abs() < 0.03,
                "K = {k}, level {level}: {doubt}, not {wanted}"
            );
        }
    }
}

#[test]
fn hard_decisions_get_a_firm_size() {
    for size in 1..=1000 {
        let llrs = apply(AutoGain::new(), &[[size as i16, -size as i16]; 64].concat());
        assert!(
            (14..=18).contains(&llrs[0]) && llrs == [[llrs[0], -llrs[0]]; 64].concat(),
            "{size}: {llrs:?}"
        );
    }
}

/// Down to the least normal number, where a zero is only one step of the exponent away.
#[test]
fn floats_of_any_size_give_the_same_llrs_and_keep_their_zeros() {
    for Frame { mut llrs, .. } in noisy_frames(CODE, 3.0, 10) {
        llrs[..8].fill(0);
        let expected = apply(AutoGain::new(), &llrs);
        for exponent in -126..=120 {
            let unit = 2f64.powi(exponent) as f32;
            let samples = mapped(&llrs, |x| f32::from(x) * unit);
            assert_eq!(apply(AutoGain::new(), &samples), expected, "2^{exponent}");
        }
    }
}

#[test]
fn an_outlier_leaves_the_rest_alone() {
    for Frame { mut soft, .. } in noisy_frames(CODE, 3.0, 50) {
        let before = apply(AutoGain::new(), &soft);
        soft[..4].copy_from_slice(&[1e38, f32::NEG_INFINITY, f32::NAN, 1e-44]);
        let after = apply(AutoGain::new(), &soft);
        assert_eq!(after[..4], [127, -127, 0, 0]);
        let is_near = |(a, b): (&i8, &i8)| a.abs_diff(*b) <= 1 + a.unsigned_abs() / 6;
        assert!(before.iter().zip(&after).skip(4).all(is_near));

        let limited = apply(AutoGain::new().with_limiter(), &soft);
        let clipped = limited.iter().filter(|llr| llr.abs() == limited[0]).count();
        assert!(
            limited[0] < 32 && (10..60).contains(&clipped),
            "{limited:?}"
        );
    }
}

#[test]
fn silence_stays_silent_and_a_wrong_length_is_refused() {
    let limiter = AutoGain::new().with_limiter();
    assert_eq!(apply(limiter, &[0i16; 128]), [0; 128]);
    assert_eq!(apply(AutoGain::new(), &[f32::NAN; 128]), [0; 128]);
    let mut llrs = [7; 128];
    assert!(matches!(
        limiter.apply(CODE, &[1u8; 127], &mut llrs),
        Err(Error::LlrCount { .. })
    ));
    assert!(matches!(
        limiter.apply(CODE, &[1u8; 128], &mut llrs[1..]),
        Err(Error::LlrCount { .. })
    ));
    assert_eq!(llrs, [7; 128]);
}

/// Sizes of every kind of frame, with signs at random, at every length and level.
#[test]
fn sizes_never_depend_on_signs() {
    let mut random = Random::new(3);
    for round in 0..600 {
        let n = LENGTHS[round % 8];
        let k = 1 + random.below(n);
        let (code, top) = (random.code(n, k), 1 << (1 + random.below(15)));
        let mut size = |_| match round % 5 {
            0 => top - 1,
            1 => random.below(top),
            2 => random.below(top) >> random.below(12),
            3 => random.below(top) * usize::from(random.below(30) == 0),
            _ => top / 2 + random.below(top / 2),
        };
        let sizes: Vec<_> = (0..code.sent_bits()).map(|i| size(i) as i16).collect();
        let signs: Vec<_> = sizes.iter().map(|_| [1, -1][random.below(2)]).collect();
        let signed: Vec<_> = sizes.iter().zip(&signs).map(|(a, b)| a * b).collect();
        for gain in [AutoGain::new(), AutoGain::new().with_limiter()] {
            let (plain, found) = (llrs(gain, &code, &sizes), llrs(gain, &code, &signed));
            let turned = found.iter().zip(&signs).map(|(&a, &b)| a * b as i8);
            assert_eq!(turned.collect::<Vec<_>>(), plain, "{sizes:?}");
            let is_silent = sizes.iter().all(|&size| size == 0);
            assert_eq!(plain.iter().all(|&llr| llr == 0), is_silent, "{sizes:?}");
        }
    }
}

/// Of one copy or of several.
fn llrs<S: Sample>(gain: AutoGain, code: &Code, samples: &[S]) -> Vec<i8> {
    let mut llrs = vec![0x55; code.sent_bits()];
    match samples.len() == llrs.len() {
        true => gain.apply(code, samples, &mut llrs).unwrap(),
        false => gain.combine(code, samples, &mut llrs).unwrap(),
    }
    llrs
}

/// The frames that a deadline of 16 N visits loses, when `receive` makes their LLRs from samples of
/// amplitude 1.
fn lost(
    code: &Code,
    ebn0_db: f64,
    frames: usize,
    mut receive: impl FnMut(&[f32]) -> Vec<i8>,
) -> usize {
    let amplitude = 4.0 * 10f32.powf(esn0_db(code, ebn0_db) as f32 / 10.0);
    let is_lost = |frame: &Frame| {
        let samples: Vec<_> = frame.soft.iter().map(|x| x / amplitude).collect();
        let (result, payload) = fano(code, &receive(&samples), 16 * code.n() as u32);
        result.is_err() || payload != frame.payload
    };
    noisy_frames(code, ebn0_db, frames).filter(is_lost).count()
}

/// Both runs have the same noise, but for its size.
#[test]
fn an_offset_of_two_amplitudes_costs_under_0_15_db() {
    let (code, mut random) = (&codes::LINK_256_128, Random::new(4));
    let centred = lost(code, 1.8, 6000, |x| llrs(AutoGain::new(), code, x));
    let shifted = lost(code, 1.95, 6000, |samples| {
        let offset = random.below(401) as f32 / 100.0 - 2.0;
        let shifted: Vec<_> = samples
            .iter()
            .map(|x| (900.0 * (x + offset)) as i16)
            .collect();
        llrs(AutoGain::new().with_auto_offset(), code, &shifted)
    });
    assert!(centred > 60 && shifted <= centred, "{shifted} > {centred}");
}

#[test]
fn the_centre_is_found_through_impulses_erasures_and_uneven_bits() {
    let (code, gain) = (&codes::LINK_256_128, AutoGain::new().with_auto_offset());
    let mut random = Random::new(5);
    for round in 0..400 {
        let share_of_ones = [50, 50, 30, 70][round % 4];
        let signs = (0..256).map(|_| {
            if random.below(100) < share_of_ones {
                -1
            } else {
                1
            }
        });
        let signs: Vec<i8> = signs.collect();
        let (amplitude, offset) = (8 << random.below(8), random.below(8000) as i16 - 4000);
        let mut noise = || (random.below(9) as i16 - 4) * amplitude / 32;
        let mut samples = mapped(&signs, |sign| offset + i16::from(sign) * amplitude);
        samples.iter_mut().for_each(|sample| *sample += noise());
        let mut floats: Vec<_> = samples.iter().map(|&sample| f32::from(sample)).collect();
        let erased = if share_of_ones == 50 { 48 } else { 0 };
        samples[..erased / 24].fill(i16::MAX);
        floats[..erased].fill(f32::NAN);
        floats[48] = f32::INFINITY;

        let (integers, floats) = (llrs(gain, code, &samples), llrs(gain, code, &floats));
        assert!(floats[..erased].iter().all(|&llr| llr == 0));
        for found in [integers, floats] {
            let mean = |sign| {
                let own = found.iter().zip(&signs).skip(49).filter(|it| *it.1 == sign);
                let own: Vec<_> = own.map(|(&llr, _)| f32::from(llr * sign)).collect();
                own.iter().sum::<f32>() / own.len() as f32
            };
            let is_centred = (0.6..1.6).contains(&(mean(1) / mean(-1)));
            assert!(is_centred && mean(1) > 8.0, "round {round}: {found:?}");
        }
    }
}

#[test]
fn on_off_keying_needs_no_threshold() {
    let (code, gain) = (
        &codes::LINK_512_256_CRC16,
        AutoGain::new().with_auto_offset(),
    );
    let mut quadrature = noise(7, 0.2);
    let mut envelope = |x: &f32| (50.0 * (0.5 - x / 2.0).hypot(quadrature())) as u8;
    let receive = |x: &[f32]| llrs(gain, code, &x.iter().map(&mut envelope).collect::<Vec<_>>());
    assert_eq!(lost(code, 8.0, 300, receive), 0);

    let clean = noiseless(code, &[7; 32], 1);
    let found = llrs(gain, code, &mapped(&clean, |sign| u8::from(sign < 0)));
    assert!(
        found
            .iter()
            .zip(clean)
            .all(|(llr, sign)| (12..20).contains(&(llr * sign)))
    );
}

/// Gaussian noise.
pub fn noise(seed: u64, deviation: f32) -> impl FnMut() -> f32 {
    let mut random = Random::new(seed);
    move || {
        let [a, b] = [(); 2].map(|()| (1 + random.below(1 << 24)) as f32 / (1 << 24) as f32);
        deviation * (-2.0 * a.ln()).sqrt() * (core::f32::consts::TAU * b).cos()
    }
}

/// Copies of a frame of amplitude 1, whose ideal sum is that frame with noise of `deviation`. Each
/// has a share of the signal-to-noise ratio and a gain.
fn split(
    frame: &[f32],
    deviation: f32,
    parts: &[(f32, f32)],
    unit: &mut dyn FnMut() -> f32,
) -> Vec<i16> {
    let mut copies = vec![0; frame.len() * parts.len()];
    for (index, sum) in frame.iter().enumerate() {
        // Noise at right angles to the signal, which the ideal weights cancel.
        let across: Vec<_> = parts.iter().map(|_| deviation * unit()).collect();
        let along: f32 = parts.iter().zip(&across).map(|(p, x)| p.0.sqrt() * x).sum();
        for (copy, (&(share, gain), x)) in parts.iter().zip(across).enumerate() {
            copies[copy * frame.len() + index] = (gain * (share.sqrt() * (sum - along) + x)) as i16;
        }
    }
    copies
}

fn deviation(code: &Code, ebn0_db: f64) -> f32 {
    (0.5 / 10f32.powf(esn0_db(code, ebn0_db) as f32 / 10.0)).sqrt()
}

#[test]
fn copies_add_up_to_within_0_3_db_of_the_ideal() {
    let (code, gain) = (&codes::LINK_512_256, AutoGain::new());
    let ideal = lost(code, 1.4, 1500, |x| llrs(gain, code, x));
    let cases: [&[(f32, f32)]; 4] = [
        &[(0.5, 9000.0), (0.5, 30.0)],
        &[(0.8, 100.0), (0.2, -8000.0)],
        &[(0.5, 50.0), (0.3, 700.0), (0.2, 9000.0), (0.0, 9000.0)],
        &[(0.125, 9000.0); 8],
    ];
    for parts in cases {
        let mut unit = noise(6, 1.0);
        let found = lost(code, 1.7, 1500, |x| {
            llrs(
                gain,
                code,
                &split(x, deviation(code, 1.7), parts, &mut unit),
            )
        });
        assert!(ideal > 40 && found <= ideal, "{parts:?}: {found} > {ideal}");
    }
}

#[test]
fn a_copy_that_is_only_noise_changes_nothing() {
    let (code, mut loud) = (&codes::LINK_512_256_CRC16, noise(8, 1e9));
    for (index, frame) in noisy_frames(code, 2.5, 300).enumerate() {
        let gain = [AutoGain::new(), AutoGain::new().with_auto_offset()][index % 2];
        let mut copies: Vec<_> = (0..512 * (2 + index % 3)).map(|_| loud()).collect();
        copies[512 * (index / 2 % 2)..][..512].copy_from_slice(&frame.soft);
        assert_eq!(llrs(gain, code, &copies), llrs(gain, code, &frame.soft));
    }
}

#[test]
fn hard_copies_vote_and_the_loudest_samples_do_not_overflow() {
    let (code, gain) = (&codes::LINK_512_256, AutoGain::new());
    let clean = noiseless(code, &[9; 32], 1);
    let full = mapped(&clean, |sign| if sign < 0 { i16::MIN } else { i16::MAX });
    assert_eq!(llrs(gain, code, &full.repeat(16)), llrs(gain, code, &clean));

    // Each of two copies has a wrong bit in every eight, and they differ there.
    let mut copies = clean.repeat(2);
    (0..512).step_by(8).for_each(|i| copies[i] *= -1);
    (513..1024).step_by(8).for_each(|i| copies[i] *= -1);
    for (index, (llr, sign)) in llrs(gain, code, &copies).iter().zip(clean).enumerate() {
        let expected = if index % 8 < 2 { -2..3 } else { 12..40 };
        assert!(expected.contains(&(llr * sign)), "{index}: {llr}");
    }
}

#[test]
fn one_copy_is_a_plain_frame_and_a_broken_one_is_refused() {
    let gain = AutoGain::new().with_limiter().inverted();
    for Frame { soft, .. } in noisy_frames(CODE, 3.0, 20) {
        let mut llrs = [0; 128];
        gain.combine(CODE, &soft, &mut llrs).unwrap();
        assert_eq!(llrs[..], apply(gain, &soft));
    }
    for count in [0, 127, 129, 17 * 128] {
        let mut llrs = [7; 128];
        let result = gain.combine(CODE, &vec![1i8; count], &mut llrs);
        assert!(matches!(result, Err(Error::LlrCount { .. })) && llrs == [7; 128]);
    }
}

/// Tests check for overflow, so this finds any.
#[test]
fn no_samples_overflow_any_option() {
    fn each_way<S: Sample>(code: &Code, copies: &[S], top: u16) {
        let plain = AutoGain::new().with_top(top);
        for gain in [plain, plain.with_auto_offset().with_limiter().inverted()] {
            assert!(!llrs(gain, code, copies).contains(&i8::MIN));
        }
    }
    let mut random = Random::new(9);
    for round in 0..1500 {
        let n = LENGTHS[if round % 20 == 0 { 7 } else { round % 5 }];
        let k = 1 + random.below(n);
        let code = random.code(n, k);
        let palette = [(); 3].map(|()| match random.below(3) {
            0 => [0, 1, !0, 0x8000_8080, 0x7F7F_7FFF, 0xFF80_0000][random.below(6)],
            _ => (random.below(1 << 16) << 16 | random.below(1 << 16)) as u32 >> random.below(32),
        });
        let (rarity, copies) = (2 << random.below(8), [1, 1, 2, 3, 16][random.below(5)]);
        let word = |_| palette[random.below(rarity).min(2)];
        let words: Vec<u32> = (0..copies * code.sent_bits()).map(word).collect();
        let top = palette[0] as u16;
        macro_rules! each_type {
            ($($convert:expr),*) => {$(
                each_way(&code, &words.iter().copied().map($convert).collect::<Vec<_>>(), top);
            )*};
        }
        each_type!(
            |x| x as i8,
            |x| x as u8,
            |x| x as i16,
            |x| x as u16,
            f32::from_bits
        );
    }
}
