//! Whatever runs on vectors gives the bits of its scalar or one-at-a-time twin.
#![no_main]

use std::array::from_fn;

use pac_fec::{BatchDecoder, Budget, Candidates, Code, Error, Fano, List, Report};
use pac_fec::{back_ends, fano_storage_bytes, list_storage_bytes, llr};
use pac_fec_fuzz::{Frame, Input, Recipe, apart_from_visits, decoded};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Input(bytes);
    match input.below(5) {
        0 => kernels(input),
        1 => quantiser(input),
        2 => fano(&Recipe::new(input).code(), input),
        3 => list(&Recipe::new(input).code(), input),
        _ => batch(&Recipe::new(input).code(), input),
    }
});

fn kernels(input: &mut Input) {
    let mut lane = |_| match input.byte() {
        0..32 => input.pick(&[i16::MIN, -i16::MAX, -1, 0, 1, i16::MAX]),
        shift => input.below(1 << 16) as i16 >> (shift % 16),
    };
    let (a, b) = (from_fn(&mut lane), from_fn(&mut lane));
    let (bits, rows) = (input.byte(), input.word());
    let [narrow, baseline, scalar] =
        back_ends::OTHERS.map(|backend| back_ends::kernels(backend, a, b, bits, rows));
    assert!(narrow == scalar && baseline == scalar);
}

fn quantiser(input: &mut Input) {
    let (scale, count) = (f32::from_bits(input.word()), input.below(40));
    let values: Vec<_> = (0..count).map(|_| f32::from_bits(input.word())).collect();
    let mut llrs = vec![0; count];
    if llr::quantise(&values, scale, &mut llrs).is_err() {
        assert!(scale == 0.0 || !scale.is_finite());
        return;
    }
    for (value, llr) in values.into_iter().zip(llrs) {
        let units = (value * scale * 4.0).round_ties_even().clamp(-127.0, 127.0);
        assert_eq!(llr, units as i8, "{value} x {scale}");
    }
}

fn fano(code: &Code, input: &mut Input) {
    let (budget, llrs) = (input.any_budget(), &Frame::new(code, input).llrs);
    let mut fano = Fano::with_storage(input.storage(fano_storage_bytes(code.n())));
    assert_eq!(
        decoded(code, |out| fano.decode(code, llrs, budget, out)),
        decoded(code, |out| back_ends::fano(
            input.pick(&back_ends::OTHERS),
            &mut fano,
            code,
            llrs,
            budget,
            out
        )),
    );
}

fn list(code: &Code, input: &mut Input) {
    let (size, llrs) = (input.list_size(code.n()), &Frame::new(code, input).llrs);
    let mut storage = input.storage(list_storage_bytes(code.n(), size));
    let words = |candidates: Result<Candidates, Error>| {
        let words = candidates.unwrap().map(|candidate| {
            let mut payload = vec![0; code.payload_bytes()];
            (candidate.metric(), candidate.payload(&mut payload), payload)
        });
        words.collect::<Vec<_>>()
    };
    assert_eq!(
        words(List::with_storage(&mut storage).candidates(code, llrs, size)),
        words(back_ends::candidates(
            input.pick(&back_ends::OTHERS),
            storage.as_mut(),
            code,
            llrs,
            size
        )),
    );
}

/// A batch skips searches that could not change the word, so it may finish within a budget that
/// stops a single decode. The word is then the one that an unbounded search ends on.
fn batch(code: &Code, input: &mut Input) {
    let (budget, count) = (input.any_budget(), input.below(35));
    let frames: Vec<_> = (0..count).map(|_| Frame::new(code, input)).collect();
    let llrs: Vec<_> = frames.iter().flat_map(|frame| frame.llrs.clone()).collect();
    let mut payloads = vec![0xA5; count * code.payload_bytes()];
    let mut results = vec![Ok(Report::default()); count];
    BatchDecoder::<1024>::new()
        .decode(code, &llrs, budget, &mut payloads, &mut results)
        .unwrap();

    let mut fano = Fano::with_storage(vec![0; fano_storage_bytes(code.n())]);
    let answers = results
        .into_iter()
        .zip(payloads.chunks(code.payload_bytes()).map(Vec::from));
    for (frame, answer) in frames.iter().zip(answers) {
        frame.check(&answer, budget);
        let ran_out = matches!(answer.0, Err(Error::BudgetExhausted { .. }));
        let ample = if budget.is_work() {
            Budget::work(1 << 26)
        } else {
            Budget::DEFAULT
        };
        let budget = if ran_out { budget } else { ample };
        let alone = decoded(code, |out| fano.decode(code, &frame.llrs, budget, out));
        assert_eq!(apart_from_visits(&answer), apart_from_visits(&alone));
    }
}
