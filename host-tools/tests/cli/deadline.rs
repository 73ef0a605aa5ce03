//! `design` for one decoder: with a budget, a list or both.

use serde_json::Value;

use crate::support::*;

fn design(folder: &Folder, arguments: &str) -> Value {
    folder
        .run(&format!("design {arguments} --json"))
        .records()
        .remove(0)
}

fn fer(folder: &Folder, arguments: &str) -> f64 {
    number(
        &folder
            .run(&format!("simulate {arguments} --json"))
            .records()[0],
        "fer",
    )
}

#[test]
fn a_payload_and_a_length_are_enough_and_the_sheet_is_true() {
    let folder = Folder::new();
    let options = "--payload 4 --length 100 --crc crc6 --budget 600 --target-fer 3e-3";
    let report = design(
        &folder,
        &format!("{options} --iterations 2 --out link.toml"),
    );
    let size = ["n", "k", "sent_bits", "payload_bits"].map(|field| number(&report, field));
    assert_eq!(
        (size, &report["interleave"]),
        ([128.0, 38.0, 100.0, 32.0], &true.into())
    );

    let sheet = &report["data_sheet"];
    assert_eq!(number(sheet, "worst_visits"), 600.0 + 4.0 * 128.0);
    // Each side has 50 errors or more, so a deviation of at most 14%.
    for point in sheet["points"].as_array().unwrap() {
        assert!(
            number(&point["measured"], "frame_errors") >= 50.0,
            "{point}"
        );
        let run = format!(
            "link.toml --budget 600 --ebn0 {} --errors 200 --seed 9",
            point["ebn0_db"]
        );
        let ratio = fer(&folder, &run) / number(point, "fer");
        assert!((0.55..1.8).contains(&ratio), "{point}: {ratio}");
    }
}

#[test]
fn retuning_keeps_every_codeword_and_loses_fewer_frames() {
    let folder = Folder::new();
    let report = design(
        &folder,
        "--retune rm-128-64 --budget 1024 --target-fer 1e-3 --iterations 2 --out tuned.toml",
    );
    // The target is the sheet's other FER, so it has one figure and not two that differ.
    assert_eq!(report["data_sheet"]["points"].as_array().unwrap().len(), 1);
    let encode = |code| {
        folder
            .feed(&format!("encode {code} --hex"), "0123456789ABCDEF")
            .ok()
    };
    assert_eq!(encode("tuned.toml"), encode("rm-128-64"));
    let [old, new] = ["rm-128-64", "tuned.toml"].map(|code| {
        fer(
            &folder,
            &format!("{code} --budget 1024 --ebn0 3.5 --errors 200"),
        )
    });
    assert!(new < 0.7 * old, "{new} against {old}");
}

#[test]
fn the_command_and_a_checkpoint_both_repeat_a_search() {
    let folder = Folder::new();
    let code = |report: Value| {
        ["profile", "taps", "bias", "threshold_step"].map(|field| report[field].clone())
    };
    for decoder in ["--budget 200", "--list 4", "--budget 100 --list 4"] {
        let options = format!("-n 32 -k 16 {decoder} --target-fer 1e-2");
        let whole = design(&folder, &format!("{options} --iterations 2 --threads 1"));
        let command = whole["command"]
            .as_str()
            .unwrap()
            .replace("pacfec design ", "");
        let (whole, saved) = (code(whole), format!("--checkpoint {}.json", decoder.len()));
        assert_eq!(code(design(&folder, &command)), whole);
        design(&folder, &format!("{options} --iterations 1 {saved}"));
        assert_eq!(
            code(design(
                &folder,
                &format!("{options} --iterations 2 {saved}")
            )),
            whole
        );
    }
}

#[test]
fn a_target_beyond_simulation_is_marked_as_estimated() {
    let text = run("design -n 32 -k 16 --budget 200 --target-fer 1e-9 --iterations 0").ok();
    let line = |start| {
        text.lines()
            .find(|line| line.trim().starts_with(start))
            .unwrap()
    };
    assert!(line("FER 1e-3").contains("(measured") && line("FER 1e-9").ends_with("(estimated)"));
}

#[test]
fn a_threshold_step_reaches_every_table() {
    let folder = Folder::new();
    let file = |step| {
        format!("format_version = 2\nprofile = \"17\"\ntaps = \"1011\"\nthreshold_step = {step}\n")
    };
    folder.write("code.toml", file(20));
    for (language, line) in [
        ("rust", ".with_threshold_step(20)"),
        ("c", "PACFEC_THRESHOLD_STEP(20)"),
        ("toml", "threshold_step = 20"),
    ] {
        assert!(
            folder
                .run(&format!("emit code.toml --lang {language}"))
                .ok()
                .contains(line)
        );
    }
    for step in [0, 65] {
        folder.write("code.toml", file(step));
        folder
            .run("emit code.toml")
            .refused("line 4: the threshold step");
    }
}

#[test]
fn options_that_do_not_fit_are_refused() {
    for (options, message) in [
        ("--payload 4", "--length"),
        ("--payload 20 --length 100", "160 bits"),
        ("--payload 4 --length 64 -n 64", "cannot be used with"),
        (
            "-n 64 -k 32 --target-fer 1e-4",
            "needs --budget, --deadline or --list",
        ),
        ("-n 64 -k 32 --budget 60", "allow at least 128"),
        (
            "-n 64 -k 32 --budget 600 --max-anv 2",
            "cannot be used with",
        ),
        ("--retune rm-128-64", "--budget"),
        (
            "--retune rm-128-64 --budget 600 --crc crc6",
            "cannot be used with",
        ),
    ] {
        run(&format!("design {options}")).refused(message);
    }
}
