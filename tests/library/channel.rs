//! The channel's noise is Gaussian, at the stated level, and depends only on seed and frame.

use pac_fec::{Channel, Error};

fn frame(channel: &mut Channel, index: u64) -> ([u8; 3], [f32; 21]) {
    let (mut payload, mut llrs) = ([0xFF; 3], [0.0; 21]);
    channel.seek(index);
    channel.random_payload(21, &mut payload);
    channel.transmit(&payload, &mut llrs).unwrap();
    (payload, llrs)
}

#[test]
fn a_frame_depends_on_its_seed_and_number_alone() {
    let mut channel = Channel::new(20.0, 5).unwrap();
    let (payload, llrs) = frame(&mut channel, 77);
    assert_eq!(crate::textbook::pack(&llrs.map(|llr| llr < 0.0)), payload);
    assert_ne!(frame(&mut channel, 78), (payload, llrs));
    assert_eq!(frame(&mut channel, 77), (payload, llrs));
    assert_ne!(
        frame(&mut Channel::new(20.0, 6).unwrap(), 77),
        (payload, llrs)
    );
}

/// Counts between the edges follow the normal law to five standard deviations, tails included.
#[test]
fn the_noise_is_normal_and_uncorrelated() {
    const FRAMES: u64 = 200_000;
    // At 0 dB an LLR has mean 4 and variance 8.
    let mut channel = Channel::new(0.0, 1).unwrap();
    let (mut counts, mut llrs, mut lag_products) = ([0.0; 42], [0.0; 128], [0.0; 4]);
    for index in 0..FRAMES {
        channel.seek(index);
        channel.transmit(&[0; 16], &mut llrs).unwrap();
        let noise = llrs.map(|llr| (f64::from(llr) - 4.0) / 8f64.sqrt());
        for (i, z) in noise.iter().enumerate() {
            counts[(z * 4.0 + 21.0).clamp(0.0, 41.0) as usize] += 1.0;
            lag_products[i % 4] += z * noise[(i + 1) % 128];
        }
    }
    let samples = FRAMES as f64 * 128.0;
    let below = |bin: usize| match bin {
        0 => 0.0,
        42 => 1.0,
        _ => libm::erfc(-(bin as f64 - 21.0) / 4.0 / 2f64.sqrt()) / 2.0,
    };
    for (bin, count) in counts.into_iter().enumerate() {
        let expected = samples * (below(bin + 1) - below(bin));
        assert!(
            (count - expected).abs() < 5.0 * expected.sqrt(),
            "bin {bin}: {count}, {expected}"
        );
    }
    assert!(
        lag_products
            .iter()
            .all(|sum| sum.abs() < 5.0 * (samples / 4.0).sqrt())
    );
}

#[test]
fn bad_arguments_are_refused() {
    for decibels in [f64::NAN, f64::INFINITY, -100.5] {
        assert_eq!(Channel::new(decibels, 0).unwrap_err(), Error::Snr);
    }
    let result = Channel::new(0.0, 0)
        .unwrap()
        .transmit(&[0; 2], &mut [0.0; 17]);
    assert!(matches!(
        result,
        Err(Error::FrameLength {
            expected: 3,
            found: 2,
            ..
        })
    ));
}
