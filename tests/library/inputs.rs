//! Inputs that have broken other decoders.

use pac_fec::{
    BatchDecoder, Budget, Code, Error, ExactFano, Fano, FanoDecoder, HybridDecoder, List,
    ListDecoder, MAX_LIST_SIZE, Report, codes, llr,
};

use crate::support::*;
use crate::textbook;

const SPECIAL: [f32; 9] = [
    f32::NAN,
    -f32::NAN,
    f32::INFINITY,
    f32::NEG_INFINITY,
    -0.0,
    f32::MAX,
    f32::MIN,
    f32::MIN_POSITIVE,
    -32768.0,
];

#[test]
fn the_quantiser_has_one_rule_in_vectors_and_in_the_tail() {
    let values = [
        &SPECIAL[..],
        &[1.0, -0.3, 0.125, 0.375, -0.625, 31.7, -31.9, 1e10],
    ]
    .concat();
    let expected = [
        0, 0, 127, -127, 0, 127, -127, 0, -127, 4, -1, 0, 2, -2, 127, -127, 127,
    ];
    for (value, expected) in values.into_iter().zip(expected) {
        let mut llrs = [99; 19];
        llr::quantise(&[value; 19], 1.0, &mut llrs).unwrap();
        assert_eq!(llrs, [expected; 19], "{value}");
        llr::quantise(&[value / 2.0; 19], -2.0, &mut llrs).unwrap();
        assert_eq!(llrs, [-expected; 19], "{value}");
    }
    let mut llrs = [-128, 127, 6, 0];
    llr::rescale(&mut llrs, -0.25).unwrap();
    assert_eq!(llrs, [32, -32, -2, llr::ERASED]);
    llr::rescale(&mut llrs, f32::MAX).unwrap();
    assert_eq!(
        llrs,
        [
            llr::CERTAIN_ZERO,
            llr::CERTAIN_ONE,
            llr::CERTAIN_ONE,
            llr::ERASED
        ]
    );
    for scale in [0.0, f32::NAN, f32::INFINITY] {
        assert_eq!(llr::quantise(&[], scale, &mut []), Err(Error::Scale));
        assert_eq!(llr::rescale(&mut llrs, scale), Err(Error::Scale));
    }
    assert!(matches!(
        llr::quantise(&[0.0], 1.0, &mut []),
        Err(Error::LlrCount { .. })
    ));
}

#[test]
fn frames_of_the_least_value_decode_to_the_all_ones_word() {
    for n in LENGTHS {
        for length in [pac_fec::Length::Full, pac_fec::Length::Repeated(2 * n)] {
            let code = reed_muller(n, n / 2, length, None).unwrap();
            let llrs = vec![i8::MIN; code.sent_bits()];
            for (result, payload) in [fano(&code, &llrs, n as u32), list(&code, &llrs, 8)] {
                assert_eq!(result.map(|report| report.metric()), Ok(0));
                assert!(encode(&code, &payload).iter().all(|&byte| byte == 0xFF));
            }
        }
    }
}

fn exact(code: &Code, llrs: &[f32], rate: f64) -> Decoded {
    let (mut decoder, rates) = (Box::new(ExactFano::<1024>::new()), vec![rate; code.n()]);
    decoded(code, |out| {
        decoder.decode(code, llrs, &rates, Budget::visits(3000), out)
    })
}

#[test]
fn the_exact_decoder_takes_any_float_and_any_code() {
    let mut random = Random::new(1);
    for round in 0..160 {
        let n = LENGTHS[round % 8];
        let k = 1 + random.below(n);
        let code = random.code(n, k);
        let payload = random.payload(&code);
        let huge = [f32::INFINITY, f32::MAX, 40.0][round % 3];
        let llrs: Vec<_> = noiseless(&code, &payload, 1)
            .iter()
            .map(|&sign| f32::from(sign) * huge)
            .collect();
        assert_eq!(exact(&code, &llrs, 0.0).1, payload, "{code:?}");

        let llrs: Vec<_> = llrs
            .iter()
            .map(|_| SPECIAL[random.below(SPECIAL.len())])
            .collect();
        let (result, _) = exact(&code, &llrs, SPECIAL[random.below(SPECIAL.len())].into());
        assert!(
            result
                .map_or_else(|error| error.visits(), |report| Some(report.visits()))
                .unwrap()
                <= 3000
        );
    }
}

#[test]
fn very_high_snr_and_hard_bits_decode() {
    let code = &codes::RM_128_64;
    for frame in [20.0, 60.0, 99.0]
        .into_iter()
        .flat_map(|db| noisy_frames(code, db, 20))
    {
        assert_eq!(fano(code, &frame.llrs, 128).1, frame.payload);
        let mut bits = textbook::frame(code, &frame.payload);
        [3, 70, 101]
            .into_iter()
            .for_each(|position| bits[position] ^= true);
        let llrs: Vec<_> = bits.into_iter().map(llr::from_hard_bit).collect();
        assert_eq!(fano(code, &llrs, 100_000).1, frame.payload);
        assert_eq!(code.corrected_bits(&llrs, &frame.payload), Ok(3));
    }
}

#[test]
fn every_wrong_buffer_length_is_refused_and_nothing_is_written() {
    let (code, budget) = (&codes::DRPO_64_51, Budget::DEFAULT);
    let (mut fano, mut list) = (FanoDecoder::<64>::new(), ListDecoder::<64, 4>::new());
    let (mut hybrid, mut batch) = (HybridDecoder::<64, 4>::new(), BatchDecoder::<64>::new());
    let mut exact = ExactFano::<64>::new();
    for (count, bytes) in (0..140).flat_map(|count| (0..18).map(move |bytes| (count, bytes))) {
        let (llrs, mut payload) = (vec![1; count], vec![0xA5; bytes]);
        let errors = [
            fano.decode(code, &llrs, budget, &mut payload).err(),
            list.decode(code, &llrs, 4, &mut payload).err(),
            hybrid.decode(code, &llrs, budget, 4, &mut payload).err(),
            batch
                .decode(
                    code,
                    &llrs,
                    budget,
                    &mut payload,
                    &mut [Ok(Report::default())],
                )
                .err(),
            exact
                .decode(code, &vec![1.0; count], &[0.5; 64], budget, &mut payload)
                .err(),
            code.corrected_bits(&llrs, &payload).err(),
        ];
        for error in errors {
            match error {
                None => assert_eq!((count, bytes), (64, 7)),
                Some(Error::LlrCount {
                    expected: 64,
                    found,
                    ..
                }) => assert!(found == count && count != 64),
                Some(Error::PayloadLength {
                    expected: 7, found, ..
                }) => assert!(found == bytes && bytes != 7),
                Some(other) => panic!("{other}"),
            }
        }
        assert_eq!(
            payload.iter().all(|&byte| byte == 0xA5),
            (count, bytes) != (64, 7)
        );

        let mut frame = vec![0xA5; count];
        let encoded = code.encode(&vec![0; bytes], &mut frame).is_ok();
        assert_eq!(encoded, (count, bytes) == (8, 7));
        assert!(
            frame
                .iter()
                .all(|&byte| byte == if encoded { 0 } else { 0xA5 })
        );
    }
}

#[test]
fn too_little_storage_and_absurd_list_sizes_are_refused() {
    let (code, budget, llrs, payload) =
        (&codes::RM_128_64, Budget::DEFAULT, &[1; 128], &mut [0; 8]);
    let errors = [
        FanoDecoder::<64>::new()
            .decode(code, llrs, budget, payload)
            .unwrap_err(),
        Fano::with_storage([0u8; 0])
            .decode(code, llrs, budget, payload)
            .unwrap_err(),
        ListDecoder::<128, 4>::new()
            .decode(code, llrs, 64, payload)
            .unwrap_err(),
        List::with_storage([0u8; 3])
            .decode(code, llrs, 1, payload)
            .unwrap_err(),
        HybridDecoder::<128, 4>::new()
            .decode(code, llrs, budget, 64, payload)
            .unwrap_err(),
        BatchDecoder::<64>::new()
            .decode(code, &[], budget, &mut [], &mut [])
            .unwrap_err(),
        ExactFano::<64>::new()
            .decode(code, &[1.0; 128], &[0.5; 128], budget, payload)
            .unwrap_err(),
    ];
    assert!(
        errors
            .iter()
            .all(|error| matches!(error, Error::StorageTooSmall { .. }) && !error.gave_up())
    );
    for size in [0, MAX_LIST_SIZE + 1, usize::MAX] {
        let error = ListDecoder::<128, 4>::new()
            .decode(code, llrs, size, payload)
            .unwrap_err();
        assert!(
            matches!(error, Error::ListSize { .. })
                && error.to_string().ends_with(&size.to_string())
        );
    }
}

#[test]
fn a_decoder_is_as_good_as_new_after_its_budget_ran_out() {
    let (code, mut decoder, mut random) =
        (&codes::RM_128_64, FanoDecoder::<128>::new(), Random::new(2));
    for frame in noisy_frames(code, 2.0, 100) {
        let noise: Vec<_> = (0..128).map(|_| random.below(256) as i8).collect();
        let (result, payload) = decoded(code, |out| {
            decoder.decode(code, &noise, Budget::visits(300), out)
        });
        assert!(matches!(result, Err(Error::BudgetExhausted { .. })) && payload == [0; 8]);
        let reused = decoded(code, |out| {
            decoder.decode(code, &frame.llrs, Budget::visits(9999), out)
        });
        assert_eq!(reused, fano(code, &frame.llrs, 9999));
    }
}
