//! The hybrid decoder answers as Fano does, or as the list decoder does where Fano gives up or an
//! erased run has misled it.
#![no_main]

use pac_fec::{Error, Fano, Hybrid, List, fano_storage_bytes, list_storage_bytes};
use pac_fec_fuzz::{Frame, Input, Recipe, apart_from_visits, decoded};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Input(bytes);
    let recipes = [Recipe::new(input), Recipe::new(input)];
    let n = recipes[0].profile.n().max(recipes[1].profile.n());
    let capacity = input.list_size(n);
    let (fano_bytes, list_bytes) = (fano_storage_bytes(n), list_storage_bytes(n, capacity));
    let mut hybrid = Hybrid::from_parts(
        Fano::with_storage(input.storage(fano_bytes)),
        List::with_storage(input.storage(list_bytes)),
    );

    for recipe in &recipes {
        let code = &recipe.code();
        let (budget, size) = (input.any_budget(), 1 + input.below(capacity));
        let frame = Frame::new(code, input);
        let llrs = &frame.llrs;
        let answer = decoded(code, |out| hybrid.decode(code, llrs, budget, size, out));
        frame.check(&answer, budget);
        frame.check_noiseless(&answer);

        let mut fano = Fano::with_storage(vec![0; fano_bytes]);
        let first = decoded(code, |out| fano.decode(code, llrs, budget, out));
        if let Err(Error::BudgetExhausted { visits, .. } | Error::CrcMismatch { visits, .. }) =
            first.0
        {
            let mut list = List::with_storage(vec![0; list_bytes]);
            let second = decoded(code, |out| list.decode(code, llrs, size, out));
            assert_eq!(apart_from_visits(&answer), apart_from_visits(&second));
            let reported = answer
                .0
                .map_or_else(|error| error.visits(), |report| Some(report.visits()));
            assert_eq!(reported, Some(visits));
        } else if answer != first {
            let mut list = List::with_storage(vec![0; list_bytes]);
            let second = decoded(code, |out| list.decode(code, llrs, size, out));
            assert_eq!(apart_from_visits(&answer), apart_from_visits(&second));
            assert!(answer.0.unwrap().metric() < first.0.unwrap().metric());
            assert!(!code.is_interleaved() && llrs.windows(4).any(|four| four == [0; 4]));
        }
    }
});
