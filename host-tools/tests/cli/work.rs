//! `--deadline` and `--work`, wherever a budget is taken.

use pac_fec::{Budget, Core, FanoDecoder, WorstCase, codes};

use crate::support::*;

/// A deadline of so many times the least that the tool takes for these options.
fn deadline(options: &str, times: f64) -> u64 {
    let refusal = run(&format!("simulate {options} --ebn0 3 --deadline m4:1"));
    let refusal = refusal.refused("too short").stderr;
    let least: u64 = refusal.rsplit(':').next().unwrap().trim().parse().unwrap();
    let at = |instructions| {
        run(&format!(
            "simulate {options} --ebn0 3 --frames 1 --deadline m4:{instructions}"
        ))
    };
    at(least).ok();
    at(least - 1).refused("too short");
    (least as f64 * times) as u64
}

#[test]
fn a_deadline_gives_the_most_work_that_fits() {
    let worst = WorstCase::new(Core::M4, &codes::LINK_128_64);
    for (options, list) in [("link-128-64", None), ("link-128-64 --list 4", Some(4))] {
        let instructions = deadline(options, 2.0);
        let common = format!("{options} --ebn0 1.5 --frames 2000");
        let record = point(&format!("{common} --deadline m4:{instructions}"));
        let work = number(&record, "work") as u32;
        let bound = |work| match list {
            None => worst.fano(Budget::work(work)),
            Some(size) => worst.hybrid(Budget::work(work), size),
        };
        assert!(bound(work) <= instructions && bound(work + 2) > instructions);
        assert_eq!(record["deadline"], format!("m4:{instructions}"));
        assert!(record["format_version"] == 3 && record["budget"].is_null());
        let same = point(&format!("{common} --work {work}"));
        assert_eq!(same["frame_errors"], record["frame_errors"]);
        assert!(same["deadline"].is_null());
    }
}

#[test]
fn decode_gives_up_on_the_frames_that_firmware_gives_up_on() {
    let (code, instructions) = (
        &codes::LINK_512_256_CRC16,
        deadline("link-512-256-crc16", 3.0),
    );
    let budget = WorstCase::new(Core::M4, code)
        .fano_budget(instructions)
        .unwrap();
    let (samples, folder) = (fixture("radio/weak.i8"), Folder::new());
    let mut decoder = FanoDecoder::<512>::new();
    let firmware = samples.chunks(512).map(|frame| {
        let samples: Vec<_> = frame.iter().map(|&byte| byte as i8).collect();
        let mut llrs = [0; 512];
        pac_fec::AutoGain::new()
            .apply(code, &samples, &mut llrs)
            .unwrap();
        decoder.decode(code, &llrs, budget, &mut [0; 32]).is_err()
    });
    let firmware: Vec<_> = firmware.collect();
    assert!(firmware.contains(&true) && firmware.contains(&false));
    folder.write("weak.i8", &samples);
    let command = format!("decode link-512-256-crc16 --scale auto --deadline m4:{instructions}");
    for run in [
        folder.run(&format!("{command} weak.i8")),
        folder.feed(&format!("{command} --format i8"), &samples),
    ] {
        let lost: Vec<_> = run.ok().lines().map(|line| line == "-").collect();
        assert_eq!(lost, firmware);
    }
}

#[test]
fn merge_plot_and_csv_heed_it() {
    let folder = Folder::new();
    let simulate = |options: &str| {
        let common = "simulate link-64-32 link-128-64 --ebn0 2,3 --frames 1000";
        folder.run(&format!("{common} {options}")).ok()
    };
    folder.write("1.json", simulate("--deadline m0:1e6 --shard 1/2"));
    for (other, field) in [
        ("--deadline m4:1e6", "deadline is"),
        ("--budget 900", "budget is"),
    ] {
        folder.write("2.json", simulate(&format!("{other} --shard 2/2")));
        folder.run("merge 1.json 2.json").refused(field);
        folder.run("merge 2.json 1.json").refused("mismatched");
    }
    folder.write("2.json", simulate("--deadline m0:1e6 --shard 2/2"));
    let whole = simulate("--deadline m0:1e6 --json");
    assert_eq!(
        counts(folder.run("merge --json 1.json 2.json").records()),
        counts(records(&whole))
    );
    let svg = folder.feed("plot --out -", whole).ok();
    assert!(svg.contains("Decoder: fano, deadline m0:1000000"));
    assert!(simulate("--deadline m0:1e6 --csv").contains(",m0:1000000,"));
}

#[test]
fn design_records_its_deadline_and_the_sheet_keeps_it() {
    let folder = Folder::new();
    let design = |options: &str| {
        folder
            .run(&format!("design {options} --json"))
            .records()
            .remove(0)
    };
    let goal = "--payload 4 --length 64 --deadline m4:1.5e5 --target-fer 3e-3";
    let found = design(&format!("{goal} --iterations 2 --out code.toml"));
    let (sheet, command) = (&found["data_sheet"], found["command"].as_str().unwrap());
    assert!(command.contains("--deadline m4:150000"), "{command}");
    let worst = |core| number(&sheet["worst_instructions"], core);
    assert!((149_990.0..=150_000.0).contains(&worst("m4")) && worst("m0") > worst("m4"));
    assert!(sheet["worst_visits"].is_null());

    let run = &sheet["points"][1]["measured"];
    let (ebn0, frames, seed) = (&run["ebn0_db"], &run["frames"], &run["seed"]);
    let again = format!(
        "simulate code.toml --deadline m4:1.5e5 --ebn0 {ebn0} --frames {frames} --seed {seed} --json"
    );
    let again = &folder.run(&again).records()[0];
    assert_eq!(
        [&again["frame_errors"], &again["work"]],
        [&run["frame_errors"], &sheet["work"]]
    );

    // The recorded command, in two parts.
    let recorded = command.strip_prefix("pacfec design").unwrap();
    design(&(recorded.replace("--iterations 2", "--iterations 1") + " --checkpoint saved.json"));
    design(&format!(
        "{recorded} --checkpoint saved.json --out again.toml"
    ));
    assert_eq!(folder.read("again.toml"), folder.read("code.toml"));
}

#[test]
fn deadlines_that_cannot_work_are_refused() {
    for (options, cause) in [
        ("--deadline 1e6", "CORE:INSTRUCTIONS"),
        ("--deadline z80:1e6", "the cores are m0, m3, m4"),
        ("--deadline m4:0", "CORE:INSTRUCTIONS"),
        ("--deadline m4:1e6 --budget 900", "cannot be used with"),
        ("--deadline m4:1e6 --work 900", "cannot be used with"),
        ("--deadline m4:1e6 --decoder fano-exact", "only visits"),
        (
            "--deadline m4:2e5 --decoder list",
            "too short for a list of 32",
        ),
    ] {
        run(&format!("decode rm-128-64 {options}")).refused(cause);
    }
    run("design -n 64 -k 32 --deadline m0:100").refused("too short");
    run("design -n 64 -k 32 --work 100").refused("no room to search");
    run("design -n 64 -k 32 --deadline m0:1e6 --fitness list").refused("cannot be used with");
}
