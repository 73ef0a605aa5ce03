//! Budgets in work, slices and worst cases. The firmware's `bound` program holds them to instructions.

use std::task::Poll;

use pac_fec::{
    BatchDecoder, Budget, Code, Core, Crc, Error, ExactFano, FanoDecoder, Length, Received, Report,
    WorstCase, codes,
};

use crate::decoding::for_many_codes;
use crate::support::*;

type Fano = FanoDecoder<1024>;

/// Returns the result and the number of slices. A slice must not touch the payload.
fn in_slices(
    fano: &mut Fano,
    code: &Code,
    frame: Received,
    budget: Budget,
    work: u32,
) -> (Decoded, u32) {
    fano.begin(code, frame, budget).unwrap();
    for slices in 1.. {
        let (mut payload, before) = (vec![0xA5; code.payload_bytes()], fano.work());
        let result = fano.poll(code, frame, work, &mut payload);
        let worst = WorstCase::new(Core::M4, code);
        assert!(u64::from(fano.work() - before) < worst.slice(work));
        match result {
            Poll::Ready(result) => return ((result, payload), slices),
            Poll::Pending => assert!(payload.iter().all(|&byte| byte == 0xA5)),
        }
    }
    unreachable!()
}

/// Codes that need two searches for either polarity and a check against inverted signs, and others.
fn checked_codes() -> Vec<Code<'static>> {
    vec![
        reed_muller(64, 30, Length::Shortened(53), Some(Crc::CRC6)).unwrap(),
        reed_muller(256, 100, Length::Shortened(200), Some(Crc::CRC6)).unwrap(),
        reed_muller(128, 40, Length::Repeated(150), Some(Crc::CRC11)).unwrap(),
        built_in("link-512-256-crc16"),
    ]
}

#[test]
fn slices_give_the_result_and_the_work_of_one_call() {
    let (mut fano, mut random) = (Fano::new(), Random::new(1));
    let (mut slices, mut outcomes) = (0, std::collections::HashSet::new());
    for code in &checked_codes() {
        for (index, mut frame) in noisy_frames(code, 3.0, 600).enumerate() {
            if index % 3 == 0 {
                frame.llrs.iter_mut().for_each(|llr| *llr = -*llr);
            }
            let mut received =
                Received::soft(&frame.llrs).min_evidence([0, 8, 100][random.below(3)]);
            if random.below(2) == 0 {
                received = received.either_polarity();
            }
            let size = random.below(40 * code.n()) as u32;
            let budget = [Budget::visits(size), Budget::work(100 * size)][random.below(2)];
            let whole = decoded(code, |out| fano.receive(code, received, budget, out));
            let work = fano.work();
            let (sliced, count) =
                in_slices(&mut fano, code, received, budget, random.below(4000) as u32);
            assert_eq!((&sliced, fano.work()), (&whole, work), "{code:?}");
            slices += count;
            outcomes.insert(
                whole
                    .0
                    .map(|report| report.inverted())
                    .map_err(|error| error.summary()),
            );
        }
    }
    // Upright and inverted payloads, and the four ways to lose one.
    assert!(
        slices > 50_000 && outcomes.len() == 6,
        "{slices} {outcomes:?}"
    );
}

#[test]
fn a_budget_in_work_changes_only_where_a_search_ends() {
    let (mut fano, mut counts) = (Fano::new(), [0; 2]);
    for_many_codes(2, 30, |code, random| {
        let (llrs, work) = (random.llrs(code), random.below(1500 * code.n()) as u32);
        let metered = decoded(code, |out| {
            fano.decode(code, &llrs, Budget::work(work), out)
        });
        let visits = metered
            .0
            .map_or_else(|error| error.visits().unwrap(), |report| report.visits());
        if metered.0.is_ok() {
            assert_eq!(metered, crate::support::fano(code, &llrs, visits));
        } else {
            assert!(fano.work() >= work);
            // Adding to the budget, in either unit, goes on with the same search.
            let more = [Budget::work(work), Budget::visits(visits)][random.below(2)];
            let resumed = decoded(code, |out| fano.resume(code, more, out));
            let all = if more.is_work() {
                Budget::work(2 * work)
            } else {
                Budget::visits(2 * visits)
            };
            assert_eq!(
                resumed,
                decoded(code, |out| fano.decode(code, &llrs, all, out))
            );
        }
        counts[usize::from(metered.0.is_ok())] += 1;
    });
    assert!(counts.iter().all(|&count| count > 40), "{counts:?}");
}

/// A unit of work costs the M4 an instruction or more, so its worst case bounds the work too.
#[test]
fn no_call_is_charged_more_than_its_worst_case_counts() {
    let mut fano = Fano::new();
    let mut check = |code: &Code, random: &mut Random| {
        let llrs = random.llrs(code);
        let (mut frame, mut worst) = (
            Received::soft(&llrs).min_evidence(5000),
            WorstCase::new(Core::M4, code),
        );
        if code.crc().is_some() {
            (frame, worst) = (frame.either_polarity(), worst.either_polarity());
        }
        let hundred_units = worst.slice(100) - worst.slice(0);
        let size = random.below(20 * code.n()) as u32 >> random.below(8);
        for budget in [Budget::visits(size), Budget::work(100 * size)] {
            _ = decoded(code, |out| fano.receive(code, frame, budget, out));
            assert!(
                u64::from(fano.work()) * hundred_units / 100 <= worst.fano(budget),
                "{code:?}"
            );
        }
    };
    for_many_codes(3, 60, &mut check);
    let mut random = Random::new(4);
    for code in checked_codes().iter().cycle().take(1000) {
        check(code, &mut random);
    }
}

#[test]
fn a_deadline_gives_the_most_work_that_fits() {
    for (name, definition) in codes::all() {
        let code = definition.build().unwrap();
        for &core in Core::ALL {
            assert_eq!(Core::find(&core.name().to_uppercase()), Some(core));
            let worst = WorstCase::new(core, &code).with_gain::<i16>();
            let Err(Error::DeadlineTooShort { needed, .. }) = worst.fano_budget(0) else {
                panic!("{name}");
            };
            assert!(worst.fano_budget(needed - 1).is_err());
            for deadline in [needed, needed + 1, 7_654_321, 100_000_003] {
                let work = worst.fano_budget(deadline).unwrap().get();
                assert!(worst.fano(Budget::work(work)) <= deadline);
                assert!(worst.fano(Budget::work(work + 1)) > deadline);
                let work = worst.slice_work(deadline).unwrap();
                assert!(worst.slice(work) <= deadline && worst.slice(work + 1) > deadline);
            }
            let work = worst.hybrid_budget(30_000_000, 8).unwrap().get();
            assert!(worst.hybrid(Budget::work(work), 8) <= 30_000_000);
            assert!(worst.hybrid(Budget::work(work + 1), 8) > 30_000_000);

            // The shortest deadline decodes a clean frame.
            let payload = Random::new(5).payload(&code);
            let (budget, llrs) = (
                worst.fano_budget(needed).unwrap(),
                noiseless(&code, &payload, 9),
            );
            assert_eq!(
                decoded(&code, |out| Fano::new().decode(&code, &llrs, budget, out)).1,
                payload,
                "{name}"
            );
        }
    }
}

#[test]
fn the_worst_case_does_not_wrap() {
    let worst = WorstCase::new(Core::M0, &codes::LINK_1024_512).either_polarity();
    let figures = [3_600_000, 3_620_000, u32::MAX].map(|visits| worst.fano(Budget::visits(visits)));
    assert!(figures.is_sorted() && figures[0] > 1 << 32);
    assert_eq!(worst.fano_budget(u64::MAX), Ok(Budget::work(u32::MAX)));
    assert_eq!(worst.batch(Budget::DEFAULT, usize::MAX), u64::MAX);
    assert!(worst.list(usize::MAX) > worst.list(1000) && worst.list(0) > 0);
}

#[test]
fn only_a_code_that_needs_the_check_against_inverted_signs_pays_for_it() {
    let extra = |length| {
        let [bare, checked] =
            [None, Some(Crc::CRC11)].map(|crc| reed_muller(512, 200, length, crc).unwrap());
        let worst = |code| WorstCase::new(Core::M4, code).fano(Budget::work(1_000_000));
        worst(&checked) - worst(&bare)
    };
    assert!(extra(Length::Full) == 0 && extra(Length::Shortened(400)) > 50_000);
}

#[test]
fn a_slice_of_twenty_thousand_instructions_fits() {
    for (name, definition) in codes::all() {
        let code = definition.build().unwrap();
        for core in [Core::M4, Core::M33] {
            assert!(
                WorstCase::new(core, &code).slice_work(20_000).is_ok(),
                "{name}"
            );
        }
    }
}

#[test]
fn a_batch_in_work_gives_what_single_frames_give() {
    for (name, ebn0_db) in [
        ("rm-128-64", 3.0),
        ("link-64-32", 3.0),
        ("link-512-256", 4.0),
    ] {
        let code = &built_in(name);
        let llrs: Vec<_> = noisy_frames(code, ebn0_db, 1500)
            .flat_map(|frame| frame.llrs)
            .collect();
        for units in [60, 150, 400, 700, 1500] {
            let budget = Budget::work(units * code.n() as u32);
            let (mut payloads, mut results) = (
                vec![0; 1500 * code.payload_bytes()],
                vec![Ok(Report::default()); 1500],
            );
            BatchDecoder::<512>::new()
                .decode(code, &llrs, budget, &mut payloads, &mut results)
                .unwrap();
            let mut fano = Fano::new();
            let frames = llrs
                .chunks(code.sent_bits())
                .zip(payloads.chunks(code.payload_bytes()));
            for ((llrs, payload), result) in frames.zip(results) {
                let (single, expected) = decoded(code, |out| fano.decode(code, llrs, budget, out));
                let metric = |report: Report| report.metric();
                assert_eq!(
                    (result.map(metric), payload),
                    (single.map(metric), &expected[..])
                );
            }
        }
    }
}

#[test]
fn only_a_frame_that_was_begun_can_be_polled() {
    let (code, mut fano, out) = (&codes::RM_128_64, Fano::new(), &mut [7; 8]);
    let (llrs, refused) = ([-9; 128], Poll::Ready(Err(Error::NothingToResume)));
    let frame = Received::soft(&llrs);
    assert_eq!(fano.poll(code, frame, 0, out), refused);
    fano.begin(code, frame, Budget::DEFAULT).unwrap();
    assert_eq!(fano.poll(&codes::OPT_128_64, frame, 0, out), refused);
    assert_eq!(
        fano.resume(code, Budget::DEFAULT, out),
        Err(Error::NothingToResume)
    );
    assert!(matches!(
        fano.poll(code, frame, 0, &mut []),
        Poll::Ready(Err(Error::PayloadLength { .. }))
    ));
    assert!(matches!(
        fano.poll(code, frame, u32::MAX, out),
        Poll::Ready(Ok(_))
    ));
    assert_eq!(fano.poll(code, frame, 0, out), refused);

    let mut small = FanoDecoder::<64>::new();
    assert!(matches!(
        small.begin(code, frame, Budget::DEFAULT),
        Err(Error::StorageTooSmall { .. })
    ));
    let exact =
        ExactFano::<128>::new().decode(code, &[1.0; 128], &[0.5; 128], Budget::work(9), out);
    assert_eq!(exact, Err(Error::WorkNotCounted));
}
