//! Describing codes: the built-in ones, profiles, taps, bias and validation.

use pac_fec::{Code, Crc, Definition, Error, Length, Profile, Taps, bias, codes};

use crate::support::{LENGTHS, built_in};

#[test]
fn the_published_codes_keep_their_profiles_and_taps() {
    const LONG: &str = "0000000400808745000A1737175FBBEF011A177F957F7AFF1EFFD6BFE77A79D7";
    for (name, profile, taps) in [
        ("rm-128-64", "000101170117177F0117177F177F7FFF", "1011011"),
        ("drpo-256-128", LONG, "11010001001"),
        ("drpo-64-32", "000A467F9CCE937F", "11010001001"),
        (
            "drpo-128-105",
            "173F37BF97FF7FEF177D7FFF7FFFFFFF",
            "11010001001",
        ),
        ("drpo-64-51", "D5DF7BEFD7DFBF77", "11010001001"),
    ] {
        let code = built_in(name);
        assert_eq!(
            code.profile(),
            Profile::from_hex(&profile.to_lowercase()).unwrap()
        );
        assert_eq!(
            (&*code.profile().to_string(), &*code.taps().to_string()),
            (profile, taps)
        );

        let mut table = vec![0; code.n()];
        bias::table(
            Length::Full,
            bias::default_esn0_db(code.n(), code.k()),
            &mut table,
        )
        .unwrap();
        assert_eq!(codes::find(name).unwrap().bias(), table, "{name}");
    }
    assert_eq!(built_in("rm-128-64"), codes::RM_128_64);
    assert_eq!(codes::find("rm-128"), None);
}

#[test]
fn a_built_in_name_ends_in_its_size() {
    for (name, definition) in codes::all() {
        let code = definition.build().unwrap();
        let crc = code.crc().map(|crc| format!("-crc{}", crc.width()));
        assert!(
            name.ends_with(&format!(
                "-{}-{}{}",
                code.sent_bits(),
                code.payload_bits(),
                crc.unwrap_or_default()
            )),
            "{name}"
        );
    }
}

#[test]
fn reed_muller_profiles_take_the_heaviest_rows() {
    assert_eq!(
        Profile::reed_muller(128, 64).unwrap(),
        codes::RM_128_64.profile()
    );
    for n in LENGTHS {
        for k in [1, 2, n / 3, n - 1, n] {
            let profile = Profile::reed_muller(n, k).unwrap();
            let weights = |data| {
                (0..n)
                    .filter(|&i| profile.is_data(i) == data)
                    .map(usize::count_ones)
                    .collect::<Vec<_>>()
            };
            assert_eq!(profile.k(), k);
            assert!(weights(true).iter().min() >= weights(false).iter().max());
        }
    }
}

/// The worked example of arXiv 2401.10376, whose Es/N0 is -0.398 dB.
#[test]
fn cutoff_rates_give_the_published_caps() {
    for (steps, expected) in [(0, &[131][..]), (1, &[40, 100]), (2, &[8, 35, 41, 61])] {
        let mut rates = [0.0; 256];
        bias::cutoff_rates(Length::Full, steps, -0.398, &mut rates).unwrap();
        let caps = rates
            .chunks(256 >> steps)
            .map(|block| block.iter().sum::<f64>() as u32);
        assert_eq!(caps.collect::<Vec<_>>(), expected);
    }
}

#[test]
fn cutoff_rates_account_for_missing_and_repeated_bits_at_any_snr() {
    let rates = |length, esn0_db| {
        let mut rates = [0.0; 64];
        bias::cutoff_rates(length, 6, esn0_db, &mut rates).unwrap();
        assert!(
            rates.iter().all(|rate| (0.0..=1.0).contains(rate)),
            "{length:?} {esn0_db}"
        );
        rates
    };
    let full = rates(Length::Full, 0.0);
    let (punctured, shortened) = (
        rates(Length::Punctured(45), 0.0),
        rates(Length::Shortened(45), 0.0),
    );
    assert_eq!(
        (&punctured[..19], &shortened[45..]),
        (&[0.0; 19][..], &[1.0; 19][..])
    );
    assert!((0..64).all(|i| punctured[i] <= full[i] + 1e-6 && full[i] <= shortened[i] + 1e-6));
    let (twice, louder) = (
        rates(Length::Repeated(128), 0.0),
        rates(Length::Full, 10.0 * 2f64.log10()),
    );
    assert!((0..64).all(|i| (twice[i] - louder[i]).abs() < 1e-6));
    assert!(
        rates(Length::Shortened(33), 100.0)[0] > 0.999 && rates(Length::Full, -100.0)[63] < 0.001
    );
}

#[test]
fn taps_are_binary_and_octal_shows_both_readings() {
    assert_eq!(Taps::parse("1101").map(Taps::bits), Ok(0b1011));
    assert_eq!(Taps::parse(&"1".repeat(32)).map(Taps::bits), Ok(u32::MAX));
    for bad in [
        "",
        "0",
        "10",
        "011",
        "1 1",
        "1x1",
        "189",
        "é",
        &"1".repeat(33),
        &"7".repeat(99),
    ] {
        assert_eq!(Taps::parse(bad), Err(Error::Taps), "{bad}");
    }
    for octal in ["3211", "0o3211"] {
        let message = Taps::parse(octal).unwrap_err().to_string();
        assert!(
            message.contains("11010001001") && message.contains("10010001011"),
            "{message}"
        );
    }
}

#[test]
fn a_bad_definition_names_its_fault_and_changes_nothing() {
    let good = Definition::new(&[0x03, 0x7F], "1011", &[0; 16]);
    let fault = |definition: Definition<'_, 'static>| {
        let mut code = Code::PLACEHOLDER;
        let error = definition.build_into(&mut code).unwrap_err();
        assert_eq!(code, Code::PLACEHOLDER);
        error
    };
    assert!(good.build().is_ok());
    assert!(matches!(
        fault(Definition::new(&[], "1", &[])),
        Error::BlockLength { n: 0, .. }
    ));
    assert!(matches!(
        fault(Definition::new(&[1; 3], "1", &[0; 24])),
        Error::BlockLength { n: 24, .. }
    ));
    assert!(matches!(
        fault(Definition::new(&[1; 256], "1", &[0; 2048])),
        Error::BlockLength { .. }
    ));
    assert!(matches!(
        fault(Definition::new(&[0], "1", &[0; 8])),
        Error::Dimension { k: 0, .. }
    ));
    assert!(matches!(
        fault(Definition::new(&[1], "1", &[0; 9])),
        Error::BiasLength { found: 9, .. }
    ));
    assert_eq!(fault(Definition::new(&[1], "10", &[0; 8])), Error::Taps);
    assert!(matches!(
        fault(good.with_crc(Crc::CRC11)),
        Error::CrcTooWide {
            width: 11,
            k: 9,
            ..
        }
    ));
    assert!(matches!(
        fault(good.with_length(Length::Shortened(14))),
        Error::DataNotSent { position: 14, .. }
    ));
    assert!(matches!(
        fault(good.with_length(Length::Punctured(9))),
        Error::DataNotSent { position: 6, .. }
    ));
    for length in [
        Length::Punctured(8),
        Length::Shortened(usize::MAX),
        Length::Repeated(16),
        Length::Repeated(33),
    ] {
        assert!(matches!(
            fault(good.with_length(length)),
            Error::SentLength { .. }
        ));
    }
    assert_eq!(
        fault(good.with_systematic(&[1; 25])),
        Error::SystematicTable
    );
    assert!(matches!(
        Profile::from_hex("0G"),
        Err(Error::ProfileDigit { offset: 1, .. })
    ));
    assert!(matches!(
        Profile::from_hex("017"),
        Err(Error::BlockLength { n: 12, .. })
    ));
    assert!(matches!(
        Profile::reed_muller(8, 9),
        Err(Error::Dimension { .. })
    ));
}
