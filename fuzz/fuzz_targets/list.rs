//! The list decoder gives distinct, ranked candidates with true metrics, whatever its storage held.
#![no_main]

use pac_fec::{Budget, Error, List, list_storage_bytes};
use pac_fec_fuzz::{Frame, Input, Recipe, decoded};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Input(bytes);
    let jobs = [(); 2].map(|()| {
        let recipe = Recipe::new(input);
        let size = input.list_size(recipe.profile.n());
        (list_storage_bytes(recipe.profile.n(), size), size, recipe)
    });
    let mut reused = List::with_storage(input.storage(jobs[0].0.max(jobs[1].0)));

    for (storage_bytes, size, recipe) in jobs {
        let code = &recipe.code();
        let frame = Frame::new(code, input);
        let best = decoded(code, |out| reused.decode(code, &frame.llrs, size, out));
        frame.check(&best, Budget::visits(0));
        frame.check_noiseless(&best);

        let mut fresh = List::with_storage(vec![0; storage_bytes]);
        let (mut metrics, mut valid) = (Vec::new(), Vec::new());
        for candidate in fresh.candidates(code, &frame.llrs, size).unwrap() {
            let mut payload = vec![0xA5; code.payload_bytes()];
            metrics.push(candidate.metric());
            if candidate.payload(&mut payload).is_ok() {
                assert_eq!(
                    candidate.metric(),
                    frame.metric(&payload),
                    "not its payload's metric"
                );
                valid.push(payload);
            }
        }
        assert!(metrics.is_sorted(), "not best first");
        let words = 1 << code.k().min(20);
        assert_eq!(metrics.len(), size.min(words));
        if size >= words {
            // Distinct, ranked and complete: so the first is the maximum-likelihood word.
            assert_eq!(valid.len(), 1 << code.payload_bits());
        }
        match best {
            // A last block that is taken whole may settle a tie another way, or win one that was lost.
            (Ok(report), _) => {
                let least = valid.first().map_or(u32::MAX, |best| frame.metric(best));
                assert!(report.metric() <= least, "not the best that passes")
            }
            (Err(Error::CrcMismatch { .. }), _) => assert!(valid.is_empty(), "missed a valid word"),
            _ => {}
        }
        valid.sort();
        assert!(
            valid.windows(2).all(|pair| pair[0] != pair[1]),
            "a word is listed twice"
        );
    }
});
