//! The designed built-in codes keep the promises of docs/codes.md.

use serde_json::Value;

use crate::inspect::inspect;
use crate::support::{Folder, number, point, run, test_file};

#[test]
fn they_beat_the_published_codes_inside_the_same_caps() {
    for (published, designed, design_ebn0_db, most_words) in [
        ("drpo-64-32", "opt-64-32", 5.0, 60.0),
        ("drpo-64-51", "opt-64-51", 7.0, 50.0),
        ("drpo-128-105", "opt-128-105", 7.0, 1113.0),
        ("drpo-256-128", "opt-256-128", 2.61, 125.0),
        ("rm-128-64", "opt-128-64", 3.6, 1000.0),
    ] {
        let [old, new] = [published, designed]
            .map(|code| inspect(&format!("{code} --design-ebn0 {design_ebn0_db}")));
        assert_eq!(
            [&new["d_min"], &new["caps"]["fits"]],
            [&old["d_min"], &Value::Bool(true)],
            "{designed}"
        );
        assert!(
            number(&new["spectrum"], &new["d_min"].to_string()) <= most_words,
            "{new}"
        );
    }
}

#[test]
fn the_96_bit_code_is_within_half_a_decibel_of_the_normal_approximation() {
    // The approximation reaches 1e-3 between 2.7 and 2.8 dB.
    let bound = inspect("opt-96-48 --ebn0 2.7");
    assert!(number(&bound["union_bound"][0], "normal_approximation") > 1e-3);
    // About 25 errors are expected and 100 allowed.
    assert!(number(&point("opt-96-48 --ebn0 3.2 --frames 1e5"), "fer") < 1e-3);
}

/// Designs each of the built-in codes again by its recorded command, and compares the tables.
fn check_recorded_commands(is_chosen: impl Fn(&str) -> bool) {
    let listed = run("codes --json").records();
    let names = listed.iter().map(|entry| entry["name"].as_str().unwrap());
    let names: Vec<_> = names
        .filter(|name| (name.starts_with("opt-") || name.starts_with("link-")) && is_chosen(name))
        .collect();
    assert!(!names.is_empty());
    for name in names {
        let path = test_file(&format!("../../src/codes/{}.rs", name.replace('-', "_")));
        let table = std::fs::read_to_string(path).unwrap();
        let command = table
            .lines()
            .find_map(|line| line.strip_prefix("// Made by: pacfec "))
            .unwrap();
        let folder = Folder::new();
        folder
            .run(&format!("{command} --name {name} --emit table.rs"))
            .ok();
        assert_eq!(folder.read("table.rs"), table.replace('\r', ""), "{name}");
    }
}

#[test]
fn the_link_codes_keep_their_figures_inside_16_visits_a_bit() {
    // docs/codes.md's Eb/N0 for FER 1e-3, where 50 errors are expected and 100 allowed.
    let manual = std::fs::read_to_string(test_file("../../docs/codes.md")).unwrap();
    let rows = manual.lines().filter(|line| line.starts_with("| `link-"));
    let checked = rows.inspect(|row| {
        let cells: Vec<_> = row
            .split('|')
            .map(|cell| cell.trim().trim_matches('`'))
            .collect();
        let (code, budget, ebn0_db) = (cells[1], cells[3].replace(',', ""), cells[4]);
        for scale in ["1", "auto"] {
            let point = point(&format!(
                "{code} --budget {budget} --ebn0 {ebn0_db} --scale {scale} --frames 5e4"
            ));
            assert!(
                (25.0..=100.0).contains(&number(&point, "frame_errors")),
                "{point}"
            );
        }
    });
    assert_eq!(checked.count(), 10);
}

#[test]
fn a_recorded_command_gives_its_code() {
    check_recorded_commands(|name| name == "opt-32-8");
}

#[test]
#[ignore = "takes several minutes"]
fn every_recorded_command_gives_its_code() {
    check_recorded_commands(|_| true);
}
