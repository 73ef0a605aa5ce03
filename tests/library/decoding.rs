//! Properties of the encoder and the decoders on arbitrary codes.

use pac_fec::{
    Batch, BatchDecoder, Budget, Code, Error, Fano, FanoDecoder, List, ListDecoder, MAX_LIST_SIZE,
    Report, batch_storage_bytes, codes, fano_storage_bytes, list_storage_bytes,
};

use crate::support::*;
use crate::textbook;

/// Codes of every length, with K = 1 and K = N among them.
pub fn for_many_codes(seed: u64, per_length: usize, mut check: impl FnMut(&Code, &mut Random)) {
    let mut random = Random::new(seed);
    for n in LENGTHS {
        for round in 0..per_length {
            let k = [1, n]
                .get(round)
                .copied()
                .unwrap_or_else(|| 1 + random.below(n));
            check(&random.code(n, k), &mut random);
        }
    }
}

pub fn ranked(code: &Code, candidates: pac_fec::Candidates) -> Vec<(u32, Vec<u8>)> {
    let entry = |candidate: pac_fec::Candidate| {
        let mut payload = vec![0xFF; code.payload_bytes()];
        candidate.payload(&mut payload).unwrap();
        (candidate.metric(), payload)
    };
    candidates.map(entry).collect()
}

#[test]
fn the_encoder_follows_the_definition_and_ignores_spare_bits() {
    for_many_codes(1, 60, |code, random| {
        let payload = random.bytes(code.payload_bytes());
        assert_eq!(
            encode(code, &payload),
            textbook::pack(&textbook::frame(code, &payload)),
            "{code:?}"
        );
    });
}

#[test]
fn noiseless_frames_decode_at_any_magnitude() {
    for_many_codes(2, 30, |code, random| {
        let payload = random.payload(code);
        for magnitude in [1, 16, 127] {
            let llrs = noiseless(code, &payload, magnitude);
            for (result, found) in [
                fano(code, &llrs, code.n() as u32),
                list(code, &llrs, 1),
                list(code, &llrs, 11),
            ] {
                assert_eq!(
                    (result.map(|r| r.metric()), &found),
                    (Ok(0), &payload),
                    "{code:?}"
                );
            }
        }
    });
}

#[test]
fn a_full_list_is_every_codeword_in_order_of_likelihood() {
    let mut random = Random::new(3);
    for round in 0..300 {
        let n = LENGTHS[round % 4];
        let k = 1 + random.below(n.min(10));
        let code = random.code(n, k);
        let llrs = random.llrs(&code);
        let payloads = (0..1usize << k)
            .map(|m| textbook::pack(&(0..k).map(|i| m >> i & 1 == 1).collect::<Vec<_>>()));
        let mut all: Vec<_> = payloads
            .map(|p| (textbook::metric(&textbook::frame(&code, &p), &llrs), p))
            .collect();
        all.sort();

        let mut found = ranked(
            &code,
            lent_list(n, 1 << k)
                .candidates(&code, &llrs, 1 << k)
                .unwrap(),
        );
        assert!(found.is_sorted_by_key(|(metric, _)| *metric));
        assert_eq!(list(&code, &llrs, 1 << k).1, found[0].1);
        found.sort();
        assert_eq!(found, all, "{code:?}");
    }
}

#[test]
fn the_budget_holds_and_the_metric_is_that_of_the_payload() {
    let (mut found, mut gave_up) = (0, 0);
    for_many_codes(4, 60, |code, random| {
        let (llrs, budget) = (random.llrs(code), random.below(30_000) as u32);
        for (result, payload) in [
            fano(code, &llrs, budget),
            list(code, &llrs, 1 + random.below(20)),
        ] {
            match result {
                Ok(report) => {
                    assert!(report.visits() <= budget && !report.verified());
                    assert_eq!(
                        report.metric(),
                        textbook::metric(&textbook::frame(code, &payload), &llrs),
                        "{code:?}"
                    );
                    found += 1;
                }
                Err(error) => {
                    assert!(
                        matches!(error, Error::BudgetExhausted { visits, .. } if budget - visits < 8)
                    );
                    assert!(payload.iter().all(|&byte| byte == 0));
                    gave_up += 1;
                }
            }
        }
    });
    assert!(found > 600 && gave_up > 50, "{found} {gave_up}");
}

#[test]
fn a_result_does_not_depend_on_what_the_storage_held_or_its_alignment() {
    let (mut used_fano, mut used_list) =
        (FanoDecoder::<1024>::new(), ListDecoder::<1024, 13>::new());
    for_many_codes(5, 25, |code, random| {
        let (llrs, budget, size) = (
            random.llrs(code),
            Budget::visits(5000),
            1 + random.below(13),
        );
        let (clean_fano, clean_list) = (fano(code, &llrs, 5000), list(code, &llrs, size));
        assert_eq!(
            decoded(code, |out| used_fano.decode(code, &llrs, budget, out)),
            clean_fano
        );
        assert_eq!(
            decoded(code, |out| used_list.decode(code, &llrs, size, out)),
            clean_list
        );

        let shift = random.below(16);
        let mut dirt = random.bytes(shift + fano_storage_bytes(code.n()));
        let mut dirty = Fano::with_storage(&mut dirt[shift..]);
        assert_eq!(
            decoded(code, |out| dirty.decode(code, &llrs, budget, out)),
            clean_fano
        );
        let mut dirt = random.bytes(shift + list_storage_bytes(code.n(), size));
        let mut dirty = List::with_storage(&mut dirt[shift..]);
        assert_eq!(
            decoded(code, |out| dirty.decode(code, &llrs, size, out)),
            clean_list
        );
    });
}

#[test]
fn a_search_in_slices_equals_one_long_search() {
    let mut resumed = 0;
    for_many_codes(8, 20, |code, random| {
        let (llrs, slice) = (random.llrs(code), 1 + random.below(300) as u32);
        let mut decoder = FanoDecoder::<1024>::new();
        let mut sliced = decoded(code, |out| {
            decoder.decode(code, &llrs, Budget::visits(slice), out)
        });
        for _ in 1..100 {
            if sliced.0.is_err() {
                sliced = decoded(code, |out| decoder.resume(code, Budget::visits(slice), out));
                resumed += 1;
            }
        }
        assert_eq!(sliced, fano(code, &llrs, 100 * slice));
    });
    assert!(resumed > 1000);
}

#[test]
fn only_a_suspended_search_of_the_same_code_resumes() {
    let (code, mut decoder) = (&codes::RM_128_64, FanoDecoder::<128>::new());
    let (llrs, mut payload) = (noiseless(code, b"12345678", 9), [0; 8]);
    let more = Budget::DEFAULT;
    assert_eq!(
        decoder.resume(code, more, &mut payload),
        Err(Error::NothingToResume)
    );
    assert!(
        decoder
            .decode(code, &llrs, Budget::visits(0), &mut payload)
            .unwrap_err()
            .gave_up()
    );
    assert_eq!(
        decoder.resume(&codes::DRPO_64_32, more, &mut [0; 4]),
        Err(Error::NothingToResume)
    );
    assert_eq!(
        decoder.resume(code, more, &mut payload).map(|r| r.visits()),
        Ok(128)
    );
    assert_eq!(&payload, b"12345678");
    assert_eq!(
        decoder.resume(code, more, &mut payload),
        Err(Error::NothingToResume)
    );
}

/// Returns how many frames the batch decoded with fewer visits, which shows that it skipped a search.
/// Most skipped searches would have gone straight through, and are not counted.
fn check_batch(code: &Code, frames: &[Vec<i8>], budget: u32) -> usize {
    let mut payloads = vec![0xA5; frames.len() * code.payload_bytes()];
    let mut results = vec![Ok(Report::default()); frames.len()];
    let mut decoder = BatchDecoder::<1024>::new();
    decoder
        .decode(
            code,
            &frames.concat(),
            Budget::visits(budget),
            &mut payloads,
            &mut results,
        )
        .unwrap();
    #[cfg(feature = "back-ends")]
    crate::back_ends::check_batch(
        (code, &frames.concat(), Budget::visits(budget)),
        &payloads,
        &results,
    );

    // In dirty memory at an odd place.
    let mut memory = vec![0x5A; frames.len() + batch_storage_bytes(code.n())];
    let (mut same_payloads, mut same_results) = (
        vec![0; payloads.len()],
        vec![Err(Error::Silent); frames.len()],
    );
    let mut in_lent = |memory: &mut [u8]| {
        Batch::with_storage(memory).decode(
            code,
            &frames.concat(),
            Budget::visits(budget),
            &mut same_payloads,
            &mut same_results,
        )
    };
    assert!(matches!(
        in_lent(&mut memory[frames.len() + 1..]),
        Err(Error::StorageTooSmall { .. })
    ));
    in_lent(&mut memory[frames.len()..]).unwrap();
    assert!(same_payloads == payloads && same_results == results);

    let mut skipped = 0;
    for ((llrs, payload), result) in frames
        .iter()
        .zip(payloads.chunks(code.payload_bytes()))
        .zip(results)
    {
        let (single, expected) = fano(code, llrs, budget);
        let outcome = |r: Report| (r.metric(), r.verified());
        assert_eq!(
            (result.map(outcome), payload),
            (single.map(outcome), &expected[..]),
            "{code:?}"
        );
        skipped += usize::from(result != single);
    }
    skipped
}

#[test]
fn a_batch_gives_what_single_frames_give() {
    for_many_codes(9, 25, |code, random| {
        let frames: Vec<_> = (0..random.below(20)).map(|_| random.llrs(code)).collect();
        check_batch(code, &frames, random.below(20_000) as u32);
    });
    let checked = codes::find("rm-128-64")
        .unwrap()
        .with_crc(pac_fec::Crc::CRC6)
        .build()
        .unwrap();
    // On a short code the single decoder's shortcuts save the same visits, so the skips are summed.
    let mut skipped = 0;
    for (code, budget) in [
        (&codes::RM_128_64, 100_000),
        (&codes::DRPO_64_32, 700),
        (&checked, 3000),
    ] {
        let frames: Vec<_> = noisy_frames(code, 2.5, 20_001)
            .map(|frame| frame.llrs)
            .collect();
        skipped += check_batch(code, &frames, budget);
    }
    assert!(skipped > 50, "{skipped}");
}

#[test]
fn the_largest_list_counts_the_low_weight_codewords() {
    let code = &codes::DRPO_64_32;
    let mut decoder = lent_list(64, MAX_LIST_SIZE);
    let weights: Vec<_> = decoder
        .candidates(code, &[1; 64], MAX_LIST_SIZE)
        .unwrap()
        .map(|c| c.metric())
        .collect();
    let count = |weight| weights.iter().filter(|&&w| w == weight).count();
    assert_eq!(weights.len(), MAX_LIST_SIZE);
    assert_eq!([0, 8, 10, 12, 14].map(count), [1, 0, 153, 2084, 23767]);
}
