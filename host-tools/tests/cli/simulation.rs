//! `simulate` measures the right thing, and the same thing every time.

use crate::support::{Folder, counts, number, point, run};

#[test]
fn counts_do_not_depend_on_threads() {
    for options in [
        "--frames 3001",
        "--errors 50",
        "--errors 20 --decoder hybrid --budget 200 --list 4 --crc crc6",
    ] {
        let on = |threads| {
            counts(
                run(&format!(
                    "simulate drpo-64-32 --ebn0 1,3 --json {options} --threads {threads}"
                ))
                .records(),
            )
        };
        let alone = on(1);
        assert!(alone == on(2) && alone == on(7), "{options}");
    }
    let errors = |seed| {
        point(&format!("drpo-64-32 --ebn0 1 --frames 3000 --seed {seed}"))["bit_errors"].clone()
    };
    assert_ne!(errors(1), errors(2));
}

#[test]
fn the_error_limit_ends_a_point_on_its_very_frame() {
    let stopped = point("drpo-64-32 --ebn0 2 --errors 40");
    assert_eq!(stopped["frame_errors"], 40);
    let frames = number(&stopped, "frames");
    assert_eq!(
        counts(vec![stopped]),
        counts(vec![point(&format!(
            "drpo-64-32 --ebn0 2 --frames {frames}"
        ))])
    );
    assert_eq!(
        point(&format!("drpo-64-32 --ebn0 2 --frames {}", frames - 1.0))["frame_errors"],
        39
    );
}

/// With one data bit and no convolution the code repeats it, which gains nothing in Eb/N0: the
/// error rate is that of uncoded BPSK, Q(sqrt(2)) = 0.07865 at 0 dB. The bound is 4 deviations.
#[test]
fn a_repetition_code_has_the_error_rate_of_uncoded_bpsk() {
    for length in [6, 8, 16] {
        let record = point(&format!(
            "01:1 --length {length} --list 2 --ebn0 0 --frames 2e5"
        ));
        assert!(
            (number(&record, "fer") - 0.07865).abs() < 0.0024,
            "{record}"
        );
        assert_eq!(record["fer"], record["ber"]);
    }
}

/// An independent model gives FER 3.5e-2 and ANV 4.04 over 30,000 frames. The bound on FER is 4
/// deviations of the difference.
#[test]
fn the_exact_decoder_agrees_with_the_model() {
    let record = point("drpo-64-32 --decoder fano-exact --ebn0 2 --frames 1e4");
    assert!((number(&record, "fer") - 0.035).abs() < 0.0085, "{record}");
    assert!((number(&record, "anv") - 4.04).abs() < 0.4, "{record}");
}

#[test]
fn the_figures_of_a_record_agree() {
    let record = point("rm-128-64 --ebn0 1.5 --frames 4000 --budget 3000");
    let get = |field| number(&record, field);
    assert!(get("gave_up") > 0.0 && get("undetected_errors") > 0.0);
    assert_eq!(
        get("frame_errors"),
        get("gave_up") + get("undetected_errors")
    );
    assert_eq!(get("fer"), get("frame_errors") / 4000.0);
    assert_eq!(get("ber"), get("bit_errors") / 4000.0 / 64.0);
    assert!(get("fer_low") < get("fer") && get("fer") < get("fer_high"));
    assert!(
        [
            128.0,
            get("visits_p50"),
            get("visits_p99"),
            get("visits_p999"),
            get("visits_max"),
            3000.0
        ]
        .is_sorted()
    );
    assert!(get("decode_ns") > 0.0);
    assert_eq!(record["backend"], pac_fec::backend());
    assert!(point("17:1 --list 2 --ebn0 1")["anv"].is_null());
}

#[test]
fn the_table_and_the_csv_hold_the_same_figures_as_the_json() {
    let command = "simulate drpo-64-32 drpo-64-51 --ebn0 -1:2:1 --frames 300";
    let records = counts(run(&format!("{command} --json")).records());
    let (table, csv) = (
        run(command).quiet(),
        run(&format!("{command} --csv")).quiet(),
    );
    assert!(table.contains(pac_fec::backend()));
    let mut csv = csv.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let columns = csv.next().unwrap();
    assert_eq!((records.len(), csv.clone().count()), (4, 4));
    for (record, row) in records.iter().zip(csv) {
        for field in [
            "code",
            "ebn0_db",
            "frames",
            "frame_errors",
            "fer",
            "ber",
            "anv",
        ] {
            let cell = row[columns.iter().position(|column| *column == field).unwrap()];
            assert_eq!(cell, record[field].to_string().trim_matches('"'));
        }
        assert!(table.contains(&format!("{:.2e}", number(record, "fer"))));
    }
}

#[test]
fn plots_name_each_curve() {
    let folder = Folder::new();
    let results = folder
        .run("simulate drpo-64-32 drpo-64-51 --ebn0 2,3 --errors 9 --json --plot both.svg")
        .quiet();
    assert!(
        ["drpo-64-32", "drpo-64-51"]
            .iter()
            .all(|name| folder.read("both.svg").contains(name))
    );

    folder.write("fano.json", results);
    folder.write(
        "list.json",
        folder
            .run("simulate drpo-64-32 --ebn0 2,3 --errors 9 --list 4 --json")
            .quiet(),
    );
    folder
        .run("plot fano.json list.json --out all.svg --time-at 3")
        .quiet();
    assert!(folder.read("all.svg").contains("drpo-64-32, list, L = 4: "));
    folder
        .run("plot fano.json --out all.svg --label one")
        .refused("1 labels for 2 curves");
    folder
        .run("plot fano.json --out fano.json")
        .refused("also an input");
}
