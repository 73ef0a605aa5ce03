//! Files that the last release wrote keep their meaning.

use crate::support::*;

fn stored() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(test_file("fixtures/496119a")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        folder.write(&name, fixture(&format!("496119a/{name}")));
    }
    folder
}

#[test]
fn its_code_has_the_same_tables_and_frames() {
    let (folder, payloads) = (stored(), "0xC0FFEE00\n0x01234567\n");
    folder.run("emit code.toml --check table.rs").quiet();
    folder.run("emit code.toml --check table.h").quiet();
    let frames = folder.feed("encode code.toml --hex", payloads).quiet();
    assert_eq!(frames, folder.read("frames.txt"));
    let decoded = folder.run("decode code.toml frames.txt --hard-bits --hex");
    assert_eq!(decoded.quiet(), payloads);
}

#[test]
fn its_shards_merge_to_every_field_of_its_results() {
    let folder = stored();
    let merged = folder.run("merge shards.json --json").records();
    let results = records(&folder.read("results.json"));
    assert_eq!((merged.len(), results.len()), (2, 2));
    for (now, then) in merged.iter().zip(results) {
        for (field, value) in then.as_object().unwrap() {
            assert_eq!(now[field], *value, "{field}");
        }
    }
    let svg = folder.run("plot results.json --out -").quiet();
    assert!(svg.contains("hybrid, budget 1024, L = 4; blocks:4; automatic scale"));
}

#[test]
fn its_recorded_command_resumes_its_checkpoint() {
    let folder = stored();
    let code = folder.read("code.toml");
    let (_, command) = code.split_once("command = \"pacfec ").unwrap();
    let command = command.trim_end().trim_end_matches('"');
    let resumed = folder.run(&format!(
        "{command} --checkpoint checkpoint.json --out again.toml"
    ));
    resumed.ends(0, "resuming");
    assert_eq!(folder.read("again.toml"), code);
}
