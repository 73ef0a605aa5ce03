//! Shards add up to exactly one run.

use std::process::Command;

use crate::support::{Folder, PACFEC, Run, counts, feed, fixture, records, run};

const RUN: &str =
    "simulate drpo-64-32 rm-128-64 --ebn0 1.5,3 --frames 2003 --budget 5000 --crc crc6";

fn shard(options: &str) -> String {
    run(&format!("{RUN} {options}")).quiet()
}

#[test]
fn merged_shards_equal_one_run() {
    let shards = shard("--shard 3/3 --threads 1")
        + &shard("--shard 1/3")
        + &shard("--shard 2/3 --threads 5");
    assert_eq!(
        counts(feed("merge --json", shards).records()),
        counts(records(&shard("--json")))
    );
}

#[test]
fn shards_may_outnumber_frames() {
    let command = "simulate 17:1 --ebn0 0 --frames 2 --json";
    let shards: String = (1..=4)
        .map(|i| run(&format!("{command} --shard {i}/4")).quiet())
        .collect();
    assert_eq!(
        counts(feed("merge --json", shards).records()),
        counts(run(command).records())
    );
}

#[test]
#[ignore = "needs GNU parallel"]
fn shards_run_under_gnu_parallel() {
    let folder = Folder::new();
    let job = format!("\"$PACFEC\" {RUN} --threads 1 --shard {{}}/5 > shard-{{}}.json");
    let mut parallel = Command::new("parallel");
    parallel
        .args([&job, ":::", "1", "2", "3", "4", "5"])
        .env("PACFEC", PACFEC);
    Run::new(
        "parallel",
        parallel.current_dir(folder.path()).output().unwrap(),
    )
    .ok();
    let merged =
        folder.run("merge --json shard-1.json shard-2.json shard-3.json shard-4.json shard-5.json");
    assert_eq!(counts(merged.records()), counts(records(&shard("--json"))));
}

#[test]
fn mismatched_and_repeated_shards_are_refused() {
    let folder = Folder::new();
    folder.write("a.json", shard("--shard 1/2"));
    for (from, to, cause) in [
        (
            "2/2",
            "1/2",
            "b.json: shard 1/2 is repeated: it is also in a.json",
        ),
        ("2/2", "2/3", "the shard count is 3 here, but 2 in a.json"),
        ("2/2", "2/2 --seed 9", "seed is 9"),
        ("2/2", "2/2 --scale 2", "scale is 2"),
        ("2/2", "2/2 --decoder hybrid", "decoder is \"hybrid\""),
        ("2003", "2004", "--frames is 2004"),
        ("5000", "5001", "budget is 5001"),
        ("crc6", "crc11", "code is"),
        ("1.5,3", "1.5,3.5", "Eb/N0 is 3.5"),
        ("1.5,3", "1.5", "the number of points is 2"),
        ("--shard 2/2", "--json", "not a shard"),
    ] {
        folder.write(
            "b.json",
            run(&format!("{RUN} --shard 2/2").replace(from, to)).quiet(),
        );
        assert_eq!(folder.run("merge a.json b.json").refused(cause).stdout, "");
    }
}

#[test]
fn two_codes_of_one_name_are_told_apart() {
    let of = |code, index| {
        run(&format!(
            "simulate {code} --ebn0 1 --frames 9 --shard {index}/2"
        ))
        .quiet()
    };
    feed("merge", of("17:1", 1) + &of("17:11", 2)).refused("taps is \"11\"");
}

#[test]
fn gaps_are_named_and_merged_only_on_request() {
    let cut: String = shard("--shard 3/3").split_inclusive('\n').take(3).collect();
    let shards = shard("--shard 1/3") + &cut;
    feed("merge", &shards).refused("missing or unfinished: 2, 3");
    let merged = feed("merge --partial --json", &shards).records();
    let frames: Vec<_> = merged
        .iter()
        .map(|record| record["frames"].as_u64().unwrap())
        .collect();
    assert_eq!(frames, [1335, 1335, 1335, 667]);
    assert!(merged.iter().all(|record| record["complete"] == false));
    feed("merge", &shards[..shards.len() - 9]).refused("line 7");
    feed(
        "merge",
        shards.replacen("\"frames\":667", "\"frames\":668", 1),
    )
    .refused("damaged");
    feed("merge", "").refused("no shards");
}

#[test]
fn version_1_is_read_and_a_newer_one_is_refused() {
    let shards = String::from_utf8(fixture("shards-v1.json")).unwrap();
    let total = |field| {
        records(&shards)
            .iter()
            .map(|shard| shard[field].as_u64().unwrap())
            .sum::<u64>()
    };
    let merged = &feed("merge --json", &shards).records()[0];
    for field in ["frames", "gave_up", "undetected_errors", "bit_errors"] {
        assert_eq!(merged[field], total(field));
    }
    feed(
        "merge",
        shards.replace("\"format_version\":1", "\"format_version\":4"),
    )
    .refused("upgrade pacfec");
}
