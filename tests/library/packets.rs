//! CRCs, sent lengths and systematic encoding.

use pac_fec::{Budget, Code, Crc, Definition, Error, HybridDecoder, Length, codes};

use crate::support::*;
use crate::textbook::{self, pack, unpack};

const CRCS: [Crc; 4] = [Crc::CRC6, Crc::CRC11, Crc::CRC16, Crc::CRC24C];

#[test]
fn the_named_crcs_have_the_5g_polynomials() {
    let exponents: [&[u32]; 4] = [
        &[5, 0],
        &[10, 9, 5, 0],
        &[12, 5, 0],
        &[23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0],
    ];
    for (crc, exponents) in CRCS.into_iter().zip(exponents) {
        let polynomial = exponents.iter().map(|e| 1 << e).sum();
        assert_eq!(
            Crc::new(crc.width(), polynomial, (1 << crc.width()) - 1),
            Ok(crc)
        );
    }
    // The catalogue's check value for CRC-16/IBM-3740 anchors the reference.
    assert_eq!(
        pack(&textbook::crc(Crc::CRC16, &unpack(b"123456789", 72))),
        [0x29, 0xB1]
    );
    for (width, polynomial, initial) in [
        (0, 0, 0),
        (0, 1, 0),
        (33, 1, 0),
        (8, 6, 0),
        (8, 0x107, 0),
        (8, 7, 256),
    ] {
        assert_eq!(
            Crc::new(width, polynomial, initial),
            Err(Error::CrcParameters)
        );
    }
}

#[test]
fn from_a_register_of_zeros_they_are_those_of_5g() {
    // The catalogue's check values for CRC-16/XMODEM and CRC-24/LTE-A, which are 5G's CRC16 and CRC24A.
    for (width, polynomial, check) in [
        (16, 0x1021, &[0x31, 0xC3][..]),
        (24, 0x86_4CFB, &[0xCD, 0xE7, 0x03]),
    ] {
        let profile = pac_fec::Profile::reed_muller(128, 72 + width as usize).unwrap();
        let plain = Definition::new(profile.as_bytes(), "1011011", &[0; 128]);
        let checked = plain.with_crc(Crc::new(width, polynomial, 0).unwrap());
        assert_eq!(
            encode(&checked.build().unwrap(), b"123456789"),
            encode(&plain.build().unwrap(), &[b"123456789", check].concat())
        );
    }
}

#[test]
fn a_payload_of_any_length_is_checked_and_verified() {
    let mut random = Random::new(1);
    let own = [
        Crc::new(1, 1, 1).unwrap(),
        Crc::new(32, 0x04C1_1DB7, 0x1234_5678).unwrap(),
    ];
    for crc in CRCS.into_iter().chain(own) {
        for bits in 1..=80 {
            let code =
                reed_muller(128, bits + crc.width() as usize, Length::Full, Some(crc)).unwrap();
            let payload = random.bytes(code.payload_bytes());
            assert_eq!(
                encode(&code, &payload),
                pack(&textbook::frame(&code, &payload))
            );
            let llrs = noiseless(&code, &payload, 8);
            for (result, found) in [fano(&code, &llrs, 128), list(&code, &llrs, 4)] {
                assert!(result.unwrap().verified() && found == pack(&unpack(&payload, bits)));
            }
        }
    }
}

#[test]
fn the_list_picks_the_best_candidate_that_passes() {
    let code = reed_muller(64, 40, Length::Full, Some(Crc::CRC11)).unwrap();
    let (mut decoder, mut rescued, mut refused) = (lent_list(64, 16), 0, 0);
    for frame in noisy_frames(&code, 2.0, 1000) {
        let mut scratch = vec![0; code.payload_bytes()];
        let mut candidates = decoder.candidates(&code, &frame.llrs, 16).unwrap();
        let passing = candidates.position(|candidate| candidate.payload(&mut scratch).is_ok());
        let (result, payload) = list(&code, &frame.llrs, 16);
        if let Some(rank) = passing {
            assert!(result.unwrap().verified() && payload == scratch);
            rescued += usize::from(rank > 0 && payload == frame.payload);
        } else {
            assert!(matches!(result, Err(Error::CrcMismatch { .. })) && payload == [0; 4]);
            refused += 1;
        }
    }
    assert!(rescued > 50 && refused > 50, "{rescued} {refused}");
}

fn checked_codes() -> impl Iterator<Item = Code<'static>> {
    let lengths = [
        Length::Full,
        Length::Shortened(100),
        Length::Punctured(100),
        Length::Repeated(150),
    ];
    lengths
        .into_iter()
        .flat_map(|length| CRCS.map(|crc| reed_muller(128, 48, length, Some(crc)).unwrap()))
}

#[test]
fn a_silent_channel_is_never_verified() {
    for code in checked_codes() {
        let llrs = vec![0; code.sent_bits()];
        let hybrid = decoded(&code, |out| {
            HybridDecoder::<128, 8>::new().decode(&code, &llrs, Budget::DEFAULT, 8, out)
        });
        for (result, _) in [
            fano(&code, &llrs, 100_000),
            list(&code, &llrs, 1024),
            hybrid,
        ] {
            assert_eq!(result, Err(Error::Silent));
        }
    }
}

#[test]
fn an_inverted_frame_is_never_verified() {
    let mut caught_by_the_probe = 0;
    for code in checked_codes() {
        for frame in noisy_frames(&code, 8.0, 150).chain(noisy_frames(&code, 30.0, 10)) {
            assert!(fano(&code, &frame.llrs, 100_000).0.unwrap().verified());
            let inverted: Vec<_> = frame.llrs.iter().map(|llr| -llr).collect();
            assert!(fano(&code, &inverted, 100_000).0.unwrap_err().gave_up());
        }
    }
    // Short shortened codes find a word in anything, and one in 64 of those passes the CRC.
    for (k, sent) in (10..36).flat_map(|k| {
        (k + 10..64)
            .skip_while(|&sent| sent < 33)
            .map(move |sent| (k, sent))
    }) {
        let code = reed_muller(64, k, Length::Shortened(sent), Some(Crc::CRC6)).unwrap();
        for frame in noisy_frames(&code, 10.0, 20) {
            let inverted: Vec<_> = frame.llrs.iter().map(|llr| -llr).collect();
            let error = fano(&code, &inverted, 20_000)
                .0
                .expect_err(&format!("{code:?}"));
            caught_by_the_probe += usize::from(matches!(error, Error::Inverted { .. }));
        }
    }
    assert!(caught_by_the_probe > 10, "{caught_by_the_probe}");
}

#[test]
fn every_length_that_can_hold_the_message_makes_a_round_trip() {
    let mut random = Random::new(2);
    for (n, k) in [(8, 1), (8, 6), (32, 32), (64, 20), (128, 64), (128, 105)] {
        for sent in 0..=2 * n + 2 {
            match Length::choose(n, k, sent) {
                Err(Error::SentLength { .. }) => assert!(sent <= n / 2 || sent > 2 * n),
                Err(Error::TooFewSentBits { .. }) => assert!(sent < k),
                Err(other) => panic!("{other}"),
                Ok(usual) => {
                    let both = [Length::Shortened(sent), Length::Punctured(sent)];
                    for length in if sent < n { both.to_vec() } else { vec![usual] } {
                        let code = reed_muller(n, k, length, None).unwrap();
                        let payload = random.payload(&code);
                        let llrs = noiseless(&code, &payload, 10);
                        assert_eq!((code.k(), llrs.len()), (k, sent));
                        assert_eq!(fano(&code, &llrs, n as u32).1, payload);
                        assert_eq!(list(&code, &llrs, 2).1, payload);
                        if length == Length::Shortened(sent) {
                            assert!(!textbook::codeword(&code, &payload)[sent..].contains(&true));
                        }
                    }
                }
            }
        }
    }
}

fn systematic_table(code: &Code) -> Vec<u8> {
    let mut table = vec![0xA5; code.systematic_table_len()];
    code.write_systematic_table(&mut table).unwrap();
    table
}

/// Returns whether the message sits at the profile's own positions.
fn check_systematic(definition: Definition, random: &mut Random) -> bool {
    let plain = definition.build().unwrap();
    let table = systematic_table(&plain);
    let code = definition.with_systematic(&table).build().unwrap();
    let positions = unpack(code.systematic_positions().unwrap(), code.n());
    let skipped = if let Length::Punctured(sent) = code.length() {
        code.n() - sent
    } else {
        0
    };
    for _ in 0..5 {
        let payload = random.payload(&code);
        let frame = unpack(&encode(&code, &payload), code.sent_bits());
        let shown = frame
            .iter()
            .zip(&positions[skipped..])
            .filter(|(_, marked)| **marked);
        assert_eq!(
            shown.map(|(&bit, _)| bit).collect::<Vec<_>>(),
            textbook::message(&code, &payload)
        );

        let llrs = noiseless(&code, &payload, 10);
        assert_eq!(fano(&code, &llrs, 1024).1, payload);
        assert_eq!(list(&code, &llrs, 2).1, payload);
        let (mut batched, results) = (vec![0; payload.len()], &mut [Err(Error::Silent)]);
        pac_fec::BatchDecoder::<1024>::new()
            .decode(&code, &llrs, Budget::DEFAULT, &mut batched, results)
            .unwrap();
        assert_eq!(batched, payload);
    }
    code.systematic_positions() == Some(plain.profile().as_bytes())
}

#[test]
fn systematic_frames_show_their_message() {
    let (mut random, mut kept, mut moved) = (Random::new(3), 0, 0);
    // An interleaver whitens and moves the message's bits.
    for (_, definition) in codes::all().filter(|(_, code)| !code.is_interleaved()) {
        check_systematic(definition, &mut random);
        if definition.crc().is_none() && definition.build().unwrap().k() > 11 {
            check_systematic(definition.with_crc(Crc::CRC11), &mut random);
        }
    }
    for round in 0..64 {
        let n = LENGTHS[round % 8];
        let k = 1 + random.below(n);
        let code = random.code(n, k);
        let (profile, taps, bias) = (code.profile(), code.taps().to_string(), vec![0; n]);
        let with_taps =
            |taps| Definition::new(profile.as_bytes(), taps, &bias).with_length(code.length());
        *if check_systematic(with_taps(&taps), &mut random) {
            &mut kept
        } else {
            &mut moved
        } += 1;
        // Without a convolution the data positions can always carry the message.
        assert!(check_systematic(with_taps("1"), &mut random));
    }
    assert!(kept > 5 && moved > 5, "{kept} {moved}");
}

#[test]
fn a_damaged_or_foreign_systematic_table_is_refused() {
    let definition = codes::find("drpo-64-32").unwrap();
    let table = systematic_table(&codes::DRPO_64_32);
    for index in 0..table.len() {
        let mut damaged = table.clone();
        damaged[index] ^= 0x10;
        assert_eq!(
            definition.with_systematic(&damaged).build(),
            Err(Error::SystematicTable)
        );
    }
    let other = Definition::new(definition.profile(), "1011011", definition.bias());
    assert_eq!(
        other.with_systematic(&table).build(),
        Err(Error::SystematicTable)
    );
    assert_eq!(
        codes::DRPO_64_32.write_systematic_table(&mut [0; 9]),
        Err(Error::SystematicTable)
    );
}

/// x^6 + x^5 + 1 divides the polynomial of 63 ones, so inverting this message would keep its CRC.
#[test]
fn a_crc_that_cannot_see_inversion_is_refused() {
    let plain = reed_muller(128, 63, Length::Full, None).unwrap();
    let (profile, table) = (plain.profile(), systematic_table(&plain));
    let definition =
        Definition::new(profile.as_bytes(), "1011011", &[0; 128]).with_systematic(&table);
    assert_eq!(
        definition.with_crc(Crc::CRC6).build(),
        Err(Error::CrcBlindToInversion)
    );
    assert!(definition.with_crc(Crc::CRC11).build().is_ok());
}
