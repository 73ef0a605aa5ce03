//! `pacfec inspect`

use serde_json::{Value, json};

use crate::support::{number, run};

pub fn inspect(arguments: &str) -> Value {
    run(&format!("inspect --json {arguments}"))
        .records()
        .remove(0)
}

#[test]
fn json_has_the_code_its_spectrum_and_its_caps() {
    let report = inspect("drpo-256-128 --max-weight 22 --design-ebn0 2.61 --steps 1");
    let expected = json!({
        "n": 256, "k": 128, "taps": "11010001001", "d_min": 20, "d_min_exact": true,
        "spectrum": {"20": 147, "22": 64}, "spectrum_exact": true, "exact_to_weight": 22,
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&report[field], value, "{field}");
    }
    let caps = &report["caps"];
    assert_eq!(
        [&caps["limits"], &caps["data_bits"], &caps["fits"]],
        [&json!([40, 100]), &json!([43, 85]), &json!(false)]
    );
    let lowest = number(caps, "fits_from_ebn0_db");
    for (ebn0_db, fits) in [(lowest, true), (lowest - 0.01, false)] {
        assert_eq!(
            inspect(&format!(
                "drpo-256-128 --max-weight 2 --design-ebn0 {ebn0_db} --steps 1"
            ))["caps"]["fits"],
            fits
        );
    }
}

#[test]
fn the_union_bound_of_a_repetition_code_is_the_uncoded_error_rate() {
    // Q(sqrt(2)), whatever the length.
    for code in ["01:1", "01:1 --length 13", "01:1 --length 6"] {
        let point = &inspect(&format!("{code} --ebn0 0"))["union_bound"][0];
        assert!(
            (number(point, "fer") - 0.078_649_6).abs() < 1e-6,
            "{code}: {point}"
        );
    }
}

#[test]
fn every_count_is_labelled() {
    let text = run("inspect 000101170117177F0117177F177F7FFF:1 --limit 30000").quiet();
    assert!(text.contains("minimum distance  16 (exact)"), "{text}");
    assert!(
        text.lines()
            .any(|line| line.trim().starts_with("16 ") && line.ends_with("lower bound")),
        "{text}"
    );
    assert!(run("inspect rm-128-64").quiet().contains("3120  exact"));
    assert!(
        run("inspect rm-128-64 --limit 10")
            .quiet()
            .contains("(lower bound)")
    );
}

#[test]
fn bad_options_are_refused() {
    run("inspect rm-128-64 --steps 8").refused("at most 7");
    run("inspect rm-128-64 --design-ebn0 nan").refused("from -10 to 40");
    run("inspect rm-128-64 --max-weight 1e9").refused("limit of 2048");
}
