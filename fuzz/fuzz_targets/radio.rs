//! The gain keeps signs and order on any samples, and `receive` delivers only what was asked for.
#![no_main]

use pac_fec::{AutoGain, Code, Error, Fano, Hybrid, List, Received, Sample};
use pac_fec::{fano_storage_bytes, list_storage_bytes};
use pac_fec_fuzz::{Heard, Input, Recipe, decoded};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Input(bytes);
    let recipe = Recipe::new(input);
    let code = &recipe.code();
    let top = input.word() as u16 >> input.below(16);
    let unsigned = |max: u16| move |sample: f64| f64::from(top.min(max)) / 2.0 - sample;
    match input.below(10) {
        0 => gain(code, input, top, i8::from_le_bytes, |sample| sample),
        1 => gain(code, input, top, i16::from_le_bytes, |sample| sample),
        2 => gain(code, input, top, f32::from_le_bytes, |sample| sample),
        3 => gain(code, input, top, u8::from_le_bytes, unsigned(0xFF)),
        4 => gain(code, input, top, u16::from_le_bytes, unsigned(0xFFFF)),
        _ => receive(code, input),
    }
});

fn gain<S: Sample + Into<f64>, const SIZE: usize>(
    code: &Code,
    input: &mut Input,
    top: u16,
    read: fn([u8; SIZE]) -> S,
    centred: impl Fn(f64) -> f64,
) {
    let gain = input
        .pick(&[AutoGain::new(), AutoGain::new().with_limiter()])
        .with_top(top);
    let (has_offset, copies) = (input.byte() >= 128, input.pick(&[1, 1, 1, 1, 2, 3, 16]));
    let gain = if has_offset {
        gain.with_auto_offset()
    } else {
        gain
    };
    let bytes = (0..copies).flat_map(|_| input.bytes(SIZE * code.sent_bits()));
    let bytes: Vec<_> = bytes.collect();
    let samples: Vec<_> = bytes.as_chunks().0.iter().copied().map(read).collect();
    let [llrs, inverted] = [gain, gain.inverted()].map(|gain| {
        let mut llrs = vec![i8::MIN; code.sent_bits()];
        gain.combine(code, &samples, &mut llrs).unwrap();
        llrs
    });
    // A centre between two samples makes ties, which are rounded up either way.
    let is_turned = |(&llr, other): (&i8, i8)| llr.abs_diff(-other) <= u8::from(has_offset);
    assert!(llrs.iter().zip(inverted).all(is_turned));
    let mut alone = vec![i8::MIN; code.sent_bits()];
    assert!(gain.combine(code, &samples[1..], &mut alone).is_err());
    assert_eq!(gain.apply(code, &samples, &mut alone).is_ok(), copies == 1);
    if copies > 1 {
        return;
    }
    assert_eq!(alone, llrs, "one copy is not the frame itself");
    if has_offset {
        let values = samples.into_iter().map(|sample| centred(sample.into()));
        let (erased, mut pairs): (Vec<_>, Vec<_>) =
            values.zip(llrs).partition(|pair| pair.0.is_nan());
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert!(erased.iter().all(|&(_, llr)| llr == 0), "NaN is not erased");
        return assert!(
            pairs.is_sorted_by_key(|&(_, llr)| llr),
            "the samples' order changed"
        );
    }

    let values = samples.into_iter().map(|sample| centred(sample.into()));
    let mut pairs: Vec<_> = values
        .map(|value| if value.is_nan() { 0.0 } else { value })
        .zip(llrs)
        .collect();
    assert!(
        pairs
            .iter()
            .all(|&(value, llr)| llr == 0 || value * f64::from(llr) > 0.0),
        "a sign changed"
    );
    pairs.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    assert!(
        pairs.is_sorted_by_key(|(_, llr)| llr.abs()),
        "a larger sample has a smaller LLR"
    );
}

fn receive(code: &Code, input: &mut Input) {
    let (budget, size) = (input.any_budget(), input.list_size(code.n()));
    let mut heard = Heard::new(code, input);
    let storage = (
        fano_storage_bytes(code.n()),
        list_storage_bytes(code.n(), size),
    );
    let mut answers = |received: Received| {
        let mut fano = Fano::with_storage(input.storage(storage.0));
        let mut list = List::with_storage(input.storage(storage.1));
        let by_fano = decoded(code, |out| fano.receive(code, received, budget, out));
        let by_list = decoded(code, |out| list.receive(code, received, size, out));
        let mut hybrid = Hybrid::from_parts(fano, list);
        let by_hybrid = decoded(code, |out| {
            hybrid.receive(code, received, budget, size, out)
        });
        [by_fano, by_list, by_hybrid]
    };
    let (first, hard) = (answers(heard.received()), heard.packed.is_some());
    if hard {
        heard.respell();
        assert_eq!(
            answers(heard.received()),
            first,
            "the order or an erased bit matters"
        );
    }

    let (frame, received) = (&heard.frame, heard.received());
    let (needed, either_polarity) = (heard.min_evidence, heard.either_polarity);
    for (result, payload) in first {
        assert_eq!(
            result == Err(Error::PolarityNeedsCrc),
            either_polarity && code.crc().is_none()
        );
        let Ok(report) = result else {
            let untouched = result == Err(Error::PolarityNeedsCrc);
            assert!(
                payload
                    .iter()
                    .all(|&byte| byte == if untouched { 0xA5 } else { 0 })
            );
            continue;
        };
        assert!(budget.is_work() || report.visits() <= budget.get() * 9 / 4);
        assert!(either_polarity || !report.inverted());
        let total: u32 = frame
            .llrs
            .iter()
            .map(|llr| u32::from(llr.unsigned_abs()))
            .sum();
        let upright = frame.metric(&payload);
        let metric = if report.inverted() {
            total - upright
        } else {
            upright
        };
        // Erasures make the other hard bits count for more.
        let sizes = if hard { 6..=127 } else { 1..=1 };
        assert!(
            sizes
                .into_iter()
                .any(|size| report.metric() == size * metric),
            "not the payload's metric"
        );
        let evidence = code.evidence(received, &payload).unwrap();
        let heard_bits = frame.llrs.iter().filter(|&&llr| llr != 0).count();
        let spare_bits = heard_bits.saturating_sub(code.payload_bits());
        assert!(needed <= evidence && evidence as usize <= spare_bits);
    }
}
