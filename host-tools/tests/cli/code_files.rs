//! Code files and emitted tables.

use crate::support::{Folder, feed, fixture, run, vector};

const MINIMAL: &str =
    "format_version = 1\nprofile = \"000A467F9CCE937F\"\ntaps = \"11010001001\"\n";

fn with_code(text: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::new();
    folder.write("code.toml", text);
    folder
}

#[test]
fn a_profile_and_taps_are_enough() {
    let decoded = with_code(MINIMAL).feed("decode code.toml", vector("drpo-64-32.llr.csv"));
    assert_eq!(decoded.quiet(), vector("drpo-64-32.sent.txt"));
}

#[test]
fn a_file_keeps_every_option() {
    for (options, payload_bits) in [
        ("--length 100 --crc crc11 --systematic", 53),
        ("--length 200 --crc 8:0x07:0", 56),
    ] {
        let folder = Folder::new();
        folder
            .run(&format!("emit rm-128-64 {options} --out code.toml"))
            .quiet();
        assert_eq!(
            folder.run("emit code.toml").quiet(),
            run(&format!("emit rm-128-64 {options}")).quiet()
        );
        let message = &vector("rm-128-64.sent.txt")[..payload_bits];
        let direct = feed(&format!("encode rm-128-64 {options}"), message).quiet();
        assert_eq!(folder.feed("encode code.toml", message).quiet(), direct);
        assert_eq!(
            folder
                .feed(&format!("encode code.toml {options}"), message)
                .quiet(),
            direct
        );
    }
}

#[test]
fn version_2_files_keep_their_meaning() {
    let folder = with_code(fixture("code-v2.toml"));
    for name in [
        "table-v2.rs",
        "table-v2.h",
        "results-v2.json",
        "checkpoint-v2.json",
    ] {
        folder.write(name, fixture(name));
    }
    for name in ["code.toml", "table-v2.rs", "table-v2.h"] {
        folder
            .run(&format!("emit code.toml --check {name}"))
            .quiet();
    }
    // The vector of docs/formats.md.
    assert_eq!(
        folder.feed("encode code.toml --hex", "BEEF").quiet(),
        "0xEBEAA8B7\n"
    );
    let merged = folder.run("merge results-v2.json --json").records();
    assert_eq!(
        (&merged[0]["channel"], &merged[0]["frames"]),
        (&"blocks:2".into(), &1000.into())
    );
    let search = "design -n 16 -k 8 --budget 64 --target-fer 0.1 --population 2";
    folder
        .run(&format!(
            "{search} --iterations 2 --checkpoint checkpoint-v2.json"
        ))
        .ends(0, "after iteration 1");
}

/// Radios in the field hold these tables, so a release that fails this must not be made.
#[test]
fn version_1_files_keep_their_meaning() {
    let folder = with_code(fixture("code-v1.toml"));
    folder.write("table.rs", fixture("table-v1.rs"));
    folder.run("emit code.toml --check table.rs").quiet();
    folder.run("emit code.toml --check code.toml").quiet();
    let pair = String::from_utf8(fixture("code-v1.pair.txt")).unwrap();
    let (message, codeword) = pair.split_once(' ').unwrap();
    assert_eq!(folder.feed("encode code.toml", message).quiet(), codeword);
    assert_eq!(
        pac_fec_tools::emit_rust(folder.path().join("code.toml")).unwrap(),
        folder.read("table.rs")
    );
}

#[test]
fn newer_versions_are_refused() {
    with_code("format_version = 3\nshape = 3")
        .run("emit code.toml")
        .refused("format version 3")
        .refused("upgrade");
    let folder = Folder::new();
    folder.write(
        "table.rs",
        run("emit 17:1").quiet().replace("version 1", "version 3"),
    );
    folder.run("emit 17:1 --check table.rs").refused("upgrade");
}

#[test]
fn a_fault_is_blamed_on_its_line() {
    for (line, cause) in [
        ("k = 31", "line 4: k is 31, but the profile's is 32"),
        ("tap = \"1\"", "line 4: unknown field `tap`"),
        ("crc = \"crc5\"", "line 4: `crc5` is not a CRC"),
        (
            "bias = [1, 2]",
            "line 4: the bias table must have N entries",
        ),
        ("bias = [256]", "line 4: "),
        (
            "length = { shortened = 40 }",
            "line 4: the profile has a data bit",
        ),
        ("name = \"unclosed", "line 4: "),
    ] {
        with_code(format!("{MINIMAL}{line}"))
            .run("emit code.toml")
            .refused("code.toml: ")
            .refused(cause);
    }
    with_code(MINIMAL.replace("\"11010001001\"", "3211"))
        .run("emit code.toml")
        .refused("line 3: taps `3211`");
    with_code(MINIMAL.replace("\"000A467F9CCE937F\"", "0x17"))
        .run("emit code.toml")
        .refused("line 2: put the profile");
    with_code("taps = \"1\"")
        .run("emit code.toml")
        .refused("missing field `format_version`");
    with_code([MINIMAL.as_bytes(), b"name = \"caf\xe9\""].concat())
        .run("emit code.toml")
        .refused("save the file as UTF-8");
}

#[test]
fn check_fails_on_a_stale_or_missing_table() {
    let folder = Folder::new();
    folder
        .run("emit rm-128-64 --check table.rs")
        .ends(1, "does not exist");
    folder.run("emit rm-128-64 --out table.rs").quiet();
    let table = folder.read("table.rs");
    folder.write("table.rs", table.replace('\n', "\r\n"));
    assert_eq!(folder.run("emit rm-128-64 --check table.rs").quiet(), "");
    folder
        .run("emit rm-128-64 --crc crc16 --check table.rs")
        .ends(1, "stale from line 2");
    for edited in [
        table.replacen("0x17", "0x16", 1),
        table[..table.len() - 3].to_owned(),
    ] {
        folder.write("table.rs", edited);
        folder
            .run("emit rm-128-64 --check table.rs")
            .ends(1, "stale");
    }
}

#[test]
fn a_refused_run_leaves_files_as_they_were() {
    let folder = with_code(MINIMAL);
    folder
        .run("emit code.toml --lang rust --out ./code.toml")
        .refused("also an input");
    folder.run("emit 17:2 --out code.toml").refused("taps");
    assert_eq!(folder.read("code.toml"), MINIMAL);
}

#[test]
fn a_dash_is_standard_output_and_never_a_file() {
    let folder = Folder::new();
    assert_eq!(
        folder.run("emit 17:1 --out -").quiet(),
        run("emit 17:1").quiet()
    );
    let simulate = "simulate 17:1 --ebn0 0,1 --frames 100 --json";
    let plot = folder.feed("plot --out -", run(simulate).quiet()).quiet();
    assert!(plot.starts_with("<svg"));
    folder
        .run(&format!("{simulate} --plot -"))
        .refused("name a file");
    for option in ["--out", "--emit", "--plot", "--checkpoint"] {
        folder
            .run(&format!("design -n 8 -k 4 {option} -"))
            .refused("name a file");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_name_stays_text() {
    let name = r#""=x,\"y\" */\nfn evil() {} <script>&\u001b[2J\u202e\\""#;
    let folder = with_code(format!(
        "{MINIMAL}name = {name}\n[origin]\nnote = {name}\ncommand = {name}\n"
    ));
    let table = folder.run("emit code.toml").quiet();
    let mentions: Vec<_> = table.lines().filter(|line| line.contains("evil")).collect();
    assert_eq!(mentions.len(), 3);
    assert!(
        mentions
            .iter()
            .all(|line| line.starts_with("// ") && !line.contains("*/") && !line.ends_with('\\'))
    );

    let simulate = |options| {
        folder
            .run(&format!(
                "simulate code.toml --ebn0 1,2 --errors 3 {options}"
            ))
            .quiet()
    };
    let (csv, shown) = (simulate("--csv"), simulate("--plot plot.svg"));
    assert_eq!(csv.lines().count(), 3);
    assert!(csv.contains(r#"1,"'=x,""y"" */ fn evil"#));
    let svg = folder.read("plot.svg");
    assert!(svg.contains("&lt;script&gt;&amp;") && !svg.contains("<script"));
    assert!(
        [table, csv, shown, svg]
            .iter()
            .all(|text| !text.contains(['\u{1b}', '\u{202e}']))
    );
}
