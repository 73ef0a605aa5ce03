//! The Fano decoder keeps its promises, whatever its storage held and however its budget is sliced.
#![no_main]

use pac_fec::{Budget, Error, Fano, fano_storage_bytes};
use pac_fec_fuzz::{Frame, Input, Recipe, decoded};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Input(bytes);
    let recipes = [Recipe::new(input), Recipe::new(input)];
    let longest = recipes[0].profile.n().max(recipes[1].profile.n());
    let mut reused = Fano::with_storage(input.storage(fano_storage_bytes(longest)));

    for recipe in &recipes {
        let code = &recipe.code();
        let (budget, slice) = (input.budget(), 1 + input.budget());
        let frame = Frame::new(code, input);
        let mut fresh = Fano::with_storage(vec![0; fano_storage_bytes(code.n())]);
        let whole = decoded(code, |out| {
            fresh.decode(code, &frame.llrs, Budget::visits(budget), out)
        });
        frame.check(&whole, budget);
        if budget as usize >= code.n() {
            frame.check_noiseless(&whole);
        }

        let mut given = budget.min(input.budget());
        let first = Budget::visits(given);
        let mut sliced = decoded(code, |out| reused.decode(code, &frame.llrs, first, out));
        while given < budget && matches!(sliced.0, Err(Error::BudgetExhausted { .. })) {
            frame.check(&sliced, given);
            let more = slice.min(budget - given);
            given += more;
            sliced = decoded(code, |out| reused.resume(code, Budget::visits(more), out));
        }
        assert_eq!(
            sliced, whole,
            "slices in reused storage differ from one fresh search"
        );
        if !matches!(sliced.0, Err(Error::BudgetExhausted { .. })) {
            let (again, _) = decoded(code, |out| reused.resume(code, Budget::DEFAULT, out));
            assert_eq!(again, Err(Error::NothingToResume));
        }
    }
});
