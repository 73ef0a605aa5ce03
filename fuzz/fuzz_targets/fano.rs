//! The Fano decoder keeps its promises, whatever its storage held and however its budget is sliced.
#![no_main]

use std::task::Poll;

use pac_fec::{Budget, Code, Core, Error, Fano, WorstCase, fano_storage_bytes};
use pac_fec_fuzz::{Frame, Heard, Input, Recipe, Storage, decoded};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Input(bytes);
    let recipes = [Recipe::new(input), Recipe::new(input)];
    let longest = recipes[0].profile.n().max(recipes[1].profile.n());
    let mut reused = Fano::with_storage(input.storage(fano_storage_bytes(longest)));

    for recipe in &recipes {
        match input.below(2) {
            0 => resumed(&mut reused, &recipe.code(), input),
            _ => polled(&mut reused, &recipe.code(), input),
        }
    }
});

fn resumed(reused: &mut Fano<Storage>, code: &Code, input: &mut Input) {
    let (budget, slice) = (input.budget(), 1 + input.budget());
    let frame = Frame::new(code, input);
    let mut fresh = Fano::with_storage(vec![0; fano_storage_bytes(code.n())]);
    let whole = decoded(code, |out| {
        fresh.decode(code, &frame.llrs, Budget::visits(budget), out)
    });
    frame.check(&whole, Budget::visits(budget));
    if budget as usize >= code.n() {
        frame.check_noiseless(&whole);
    }

    let mut given = budget.min(input.budget());
    let first = Budget::visits(given);
    let mut sliced = decoded(code, |out| reused.decode(code, &frame.llrs, first, out));
    while given < budget && matches!(sliced.0, Err(Error::BudgetExhausted { .. })) {
        frame.check(&sliced, Budget::visits(given));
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

/// Any frame and any request, in visits or in work.
fn polled(reused: &mut Fano<Storage>, code: &Code, input: &mut Input) {
    let (budget, slice) = (input.any_budget(), input.budget() >> input.below(15));
    let mut heard = Heard::new(code, input);
    heard.either_polarity &= code.crc().is_some();
    let frame = heard.received();
    let mut fresh = Fano::with_storage(vec![0; fano_storage_bytes(code.n())]);
    let whole = decoded(code, |out| fresh.receive(code, frame, budget, out));

    // This core has one price for every kind of work.
    let worst = WorstCase::new(Core::M4, code);
    let price = |work| worst.slice(work) - worst.slice(0);
    let asked = if heard.either_polarity {
        worst.either_polarity()
    } else {
        worst
    };
    assert!(
        price(fresh.work()) <= asked.fano(budget),
        "beyond the worst case"
    );

    let mut last_began_at = 0;
    reused.begin(code, frame, budget).unwrap();
    let sliced = decoded(code, |out| {
        loop {
            let before = reused.work();
            let outcome = reused.poll(code, frame, slice, out);
            assert!(
                price(reused.work() - before) <= worst.slice(slice),
                "a slice ran long"
            );
            if reused.work() > before {
                last_began_at = before;
            }
            match outcome {
                Poll::Ready(result) => return result,
                Poll::Pending => assert!(out.iter().all(|&byte| byte == 0xA5), "wrote too soon"),
            }
        }
    });
    assert_eq!(
        (&sliced, reused.work()),
        (&whole, fresh.work()),
        "slices differ from one call"
    );

    let ran_out = matches!(whole.0, Err(Error::BudgetExhausted { .. }));
    if budget.is_work() && ran_out && !heard.either_polarity {
        assert!(fresh.work() >= budget.get(), "gave up early");
        // The intake is charged whatever the budget.
        assert!(
            last_began_at < budget.get() || whole.0.unwrap_err().visits() == Some(0),
            "moved after the budget was spent"
        );
    }
    // With no CRC there is no second search, so the unit of the budget cannot matter.
    if !ran_out && code.crc().is_none() {
        let ample = decoded(code, |out| fresh.receive(code, frame, Budget::DEFAULT, out));
        assert_eq!(whole, ample, "the budget changed the word");
    }
}
