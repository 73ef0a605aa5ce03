//! Interleaving, hard bits and polarity.

use pac_fec::{
    BatchDecoder, Budget, Code, Crc, Definition, Error, ExactFano, FanoDecoder, HybridDecoder,
    Length, Profile, Received, Report, codes,
};

use crate::support::*;
use crate::textbook::{self, pack, unpack};

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

/// What each of the three integer decoders makes of a frame.
fn by_each(code: &Code, frame: Received) -> [Decoded; 3] {
    let budget = Budget::visits(20_000);
    [
        decoded(code, |out| {
            FanoDecoder::<1024>::new().receive(code, frame, budget, out)
        }),
        decoded(code, |out| {
            lent_list(code.n(), 8).receive(code, frame, 8, out)
        }),
        decoded(code, |out| {
            HybridDecoder::<1024, 8>::new().receive(code, frame, Budget::visits(40), 8, out)
        }),
    ]
}

#[test]
fn the_documented_vectors_hold() {
    let docs = include_str!("../vectors/interleaved.txt");
    for line in docs.lines() {
        let [name, payload, frame] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let code = codes::find(name)
            .unwrap()
            .with_interleaving()
            .build()
            .unwrap();
        let byte = |i| u8::from_str_radix(&payload[2 * i..2 * i + 2], 16).unwrap();
        let payload: Vec<u8> = (0..code.payload_bytes()).map(byte).collect();
        assert_eq!(hex(&encode(&code, &payload)), frame, "{name}");
    }
}

#[test]
fn every_sent_length_is_interleaved_as_specified_and_decodes() {
    let mut random = Random::new(1);
    for n in LENGTHS {
        let profile = Profile::reed_muller(n, n / 4).unwrap();
        let step = n.div_ceil(128) | 1;
        for sent in (n / 2 + 1..=2 * n).rev().step_by(step) {
            let length = match Length::choose(n, n / 4, sent).unwrap() {
                Length::Punctured(_) if sent % 2 == 0 => Length::Shortened(sent),
                usual => usual,
            };
            let (profile, bias) = (profile.adapted_to(length).unwrap(), vec![128; n]);
            let definition = Definition::new(profile.as_bytes(), "1011011", &bias);
            let code = definition
                .with_length(length)
                .with_interleaving()
                .build()
                .unwrap();
            let payload = random.payload(&code);
            let frame = encode(&code, &payload);
            assert_eq!(frame, pack(&textbook::frame(&code, &payload)), "{code:?}");
            assert_eq!(fano(&code, &noiseless(&code, &payload, 9), 2000).1, payload);
        }
    }
}

#[test]
fn interleaving_changes_no_decision() {
    let mut random = Random::new(2);
    for round in 0..300 {
        let n = LENGTHS[round % 6];
        let k = 1 + random.below(n / 2);
        let [plain, code] =
            [false, true].map(|interleaved| Random::new(round as u64).code_with(n, k, interleaved));
        let llrs: Vec<_> = random
            .llrs(&plain)
            .iter()
            .map(|&llr| llr.max(-127))
            .collect();
        let whitening = textbook::frame(&code, &vec![0; code.payload_bytes()]);
        let order = textbook::order(code.sent_bits());
        let sent = order
            .iter()
            .zip(whitening)
            .map(|(&place, one)| if one { -llrs[place] } else { llrs[place] });
        let sent: Vec<_> = sent.collect();

        let (result, payload) = fano(&code, &sent, 3000);
        assert_eq!((result, payload.clone()), fano(&plain, &llrs, 3000));
        assert_eq!(list(&code, &sent, 4), list(&plain, &llrs, 4));
        assert_eq!(
            code.corrected_bits(&sent, &payload),
            plain.corrected_bits(&llrs, &payload)
        );

        let batch = |code: &Code, llrs: &[i8]| {
            let (mut results, mut out) = ([Ok(Report::default())], payload.clone());
            BatchDecoder::<256>::new()
                .decode(code, llrs, Budget::visits(3000), &mut out, &mut results)
                .unwrap();
            (results, out)
        };
        assert_eq!(batch(&code, &sent), batch(&plain, &llrs));
        let exact = |code: &Code, llrs: &[i8]| {
            let nats: Vec<_> = llrs.iter().map(|&llr| f32::from(llr) / 4.0).collect();
            decoded(code, |out| {
                ExactFano::<256>::new().decode(
                    code,
                    &nats,
                    &vec![0.5; n],
                    Budget::visits(1000),
                    out,
                )
            })
        };
        assert_eq!(exact(&code, &sent), exact(&plain, &llrs));
    }
}

#[test]
fn an_all_zero_payload_sends_no_constant_and_a_constant_is_no_packet() {
    for (name, definition) in codes::all() {
        let code = definition.with_interleaving().build().unwrap();
        let bits = unpack(
            &encode(&code, &vec![0; code.payload_bytes()]),
            code.sent_bits(),
        );
        let ones = bits.iter().filter(|&&bit| bit).count();
        // The longest frames get what fair coins give 19 times in 20: two deviations, and no run
        // that is over 4 bits longer than the usual longest.
        let (slack, longest) = match bits.len() {
            ..=256 => (4, 10),
            len => (len.isqrt(), len.ilog2() as usize + 4),
        };
        assert!(ones.abs_diff(bits.len() / 2) <= slack, "{name}: {ones}");
        assert!(
            bits.chunk_by(|a, b| a == b).all(|run| run.len() <= longest),
            "{name}"
        );
        for stuck in [0x00, 0xFF] {
            let bytes = vec![stuck; code.sent_bytes()];
            for (result, _) in by_each(&code, Received::hard(&bytes).min_evidence(8)) {
                assert!(result.is_err_and(|error| error.gave_up()), "{name}");
            }
        }
    }
}

#[test]
fn packed_bytes_decode_in_one_call() {
    let mut random = Random::new(3);
    for definition in
        ["rm-128-64", "opt-96-48", "opt-256-64"].map(|name| codes::find(name).unwrap())
    {
        for code in [definition, definition.with_interleaving()].map(|d| d.build().unwrap()) {
            let payload = random.payload(&code);
            let mut bytes = encode(&code, &payload);
            [1, 5, 10]
                .iter()
                .for_each(|&at| bytes[at] ^= 1 << random.below(8));
            for (result, decoded) in by_each(&code, Received::hard(&bytes)) {
                assert!(result.is_ok() && decoded == payload, "{code:?}");
            }
            for (result, _) in by_each(&code, Received::hard(&bytes[1..])) {
                assert!(matches!(result, Err(Error::FrameLength { .. })));
            }
        }
    }
}

#[test]
fn either_polarity_is_delivered_and_named() {
    let mut table = vec![0; codes::RM_128_64.systematic_table_len()];
    codes::RM_128_64.write_systematic_table(&mut table).unwrap();
    let [full, shortened] =
        ["rm-128-64", "opt-96-48"].map(|name| codes::find(name).unwrap().with_crc(Crc::CRC11));
    let mut all = vec![
        reed_muller(128, 40, Length::Punctured(107), Some(Crc::CRC6)).unwrap(),
        reed_muller(64, 32, Length::Repeated(90), Some(Crc::CRC6)).unwrap(),
    ];
    for definition in [full, full.with_systematic(&table), shortened] {
        all.extend([definition, definition.with_interleaving()].map(|d| d.build().unwrap()));
    }
    for code in all {
        for (index, mut frame) in noisy_frames(&code, 6.5, 100).enumerate() {
            let inverted = index % 2 == 1;
            if inverted {
                frame.llrs.iter_mut().for_each(|llr| *llr = -*llr);
            }
            let received = Received::soft(&frame.llrs)
                .either_polarity()
                .min_evidence(8);
            for (result, payload) in by_each(&code, received) {
                let report = result.unwrap_or_else(|error| panic!("{code:?}: {error}"));
                assert_eq!(
                    (&payload, report.inverted()),
                    (&frame.payload, inverted),
                    "{code:?}"
                );
            }
        }
    }
    for (result, payload) in by_each(
        &codes::RM_128_64,
        Received::soft(&[9; 128]).either_polarity(),
    ) {
        assert_eq!((result, payload[0]), (Err(Error::PolarityNeedsCrc), 0xA5));
    }
}

#[test]
fn only_a_search_that_asks_nothing_can_be_resumed() {
    let (code, bytes, out) = (&codes::RM_128_64, [0; 16], &mut [0; 8]);
    let mut fano = FanoDecoder::<128>::new();
    for (evidence, resumed) in [(0, Ok(0)), (1, Err(Error::NothingToResume))] {
        let frame = Received::hard(&bytes).min_evidence(evidence);
        let first = fano.receive(code, frame, Budget::visits(16), out);
        assert!(matches!(first, Err(Error::BudgetExhausted { .. })));
        assert_eq!(
            fano.resume(code, Budget::DEFAULT, out)
                .map(|report| report.metric()),
            resumed
        );
    }
}

/// On a small core the one reads a stored order, and the other walks it.
#[test]
fn a_const_code_has_the_order_of_one_built_at_run_time() {
    const LINK: Definition = codes::find("link-512-256").unwrap();
    const PUNCTURED: Definition = codes::find("link-128-32").unwrap();
    macro_rules! both_ways {
        ($($definition:expr),*) => {
            [$((pac_fec::const_code!($definition), $definition.build().unwrap())),*]
        };
    }
    let mut random = Random::new(5);
    for (stored, walked) in both_ways![
        Definition::new(&[0x17], "1011", &[128; 8]).with_interleaving(),
        PUNCTURED,
        PUNCTURED.with_length(Length::Punctured(115)),
        PUNCTURED.with_length(Length::Repeated(129)),
        codes::find("link-344-256").unwrap(),
        LINK,
        LINK.with_length(Length::Repeated(1021)),
        codes::find("link-1024-512").unwrap(),
        codes::find("link-1024-256")
            .unwrap()
            .with_length(Length::Repeated(1025))
    ] {
        assert_eq!(stored, walked);
        let (payload, llrs) = (random.payload(&stored), random.llrs(&stored));
        let frame = encode(&stored, &payload);
        assert_eq!(frame, encode(&walked, &payload), "{stored:?}");
        for frame in [Received::soft(&llrs), Received::hard(&frame)] {
            assert_eq!(by_each(&stored, frame), by_each(&walked, frame));
        }
    }
}
