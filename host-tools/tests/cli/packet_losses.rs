//! `simulate --packet`.

use pac_fec::link::{Link, Rate};

use crate::support::*;

fn lost(options: &str) -> f64 {
    number(&point(&format!("--packet 8 {options}")), "frame_errors")
}

#[test]
fn every_sent_bit_is_counted() {
    let record = point("--packet 8 --rate 3/4 --esn0 0.5 --frames 1000");
    let sent = 8 * Link::new(Rate::THREE_QUARTERS, 255).air_bytes(8);
    assert!(record["sent_bits"] == sent && record["payload_bits"] == 64);
    let ebn0_db = 0.5 + 10.0 * (sent as f64 / 64.0).log10();
    assert!((number(&record, "ebn0_db") - ebn0_db).abs() < 1e-9);
    let same = lost(&format!("--rate 3/4 --ebn0 {ebn0_db} --frames 1000"));
    assert!(same > 10.0 && same == number(&record, "frame_errors"));
    assert!(record["format_version"] == 3 && record["undetected_errors"] == 0);
}

/// The link's own tests hold it to its sensitivity. These hold each channel to a loss of at most
/// 2% at a strong signal, and of over 80% at a weak one.
#[test]
fn each_channel_loses_weak_packets_and_few_strong_ones() {
    for (options, strong) in [
        ("", 2),
        ("--known-start", 2),
        ("--hard-bits", 4),
        ("--hard-bits --known-start", 4),
        ("--shift 2", 2),
        ("--channel hard", 4),
        ("--channel rayleigh", 12),
        ("--channel blocks:4", 30),
        ("--channel erase:4", 6),
        ("--channel burst:4", 8),
        ("--channel jam:2", 8),
    ] {
        let lost = |esn0| lost(&format!("{options} --esn0 {esn0} --frames 200"));
        let (few, most) = (lost(strong), lost(-7));
        assert!(few <= 4.0 && most > 160.0, "{options}: {few}, {most}");
    }
    let noise = point("--packet 8 --noise-only --esn0 0 --frames 200");
    assert!(noise["gave_up"] == 200 && noise["undetected_errors"] == 0);
}

#[test]
fn threads_and_shards_give_the_same_counts_and_they_plot() {
    let folder = Folder::new();
    let simulate = |options: &str| {
        let common = "simulate --packet 4,40 --esn0=-3,-2 --frames 150";
        folder.run(&format!("{common} {options}")).ok()
    };
    let whole = simulate("--json --threads 1 --plot packets.svg");
    folder.write("1.json", simulate("--shard 1/2 --threads 3"));
    folder.write("2.json", simulate("--shard 2/2 --known-start"));
    folder.run("merge 1.json 2.json").refused("known_start is");
    folder.write("2.json", simulate("--shard 2/2"));
    assert_eq!(
        counts(folder.run("merge --json 1.json 2.json").records()),
        counts(records(&whole))
    );
    let svg = folder.read("packets.svg");
    assert!(svg.contains("packet loss") && svg.contains("40-byte packets at rate 1/2"));
    assert_eq!(folder.feed("plot --out -", whole).ok(), svg);
    assert!(simulate("").contains("Eb/N0 Es/N0"));
}

#[test]
fn options_of_the_other_kind_are_refused() {
    for (options, cause) in [
        ("rm-128-64 --packet 8", "cannot be used with"),
        ("rm-128-64 --rate 3/4", "cannot be used with"),
        ("rm-128-64 --known-start", "cannot be used with"),
        ("--packet 8 --crc crc16", "cannot be used with"),
        ("--packet 8 --scale auto", "cannot be used with"),
        ("--packet 8 --budget 100", "cannot be used with"),
        ("--packet 256", "limit of 255"),
        ("--packet 9 --max-payload 8", "longer than --max-payload"),
        ("--packet 8 --deadline m0:10", "too short"),
        ("--packet 1 --channel jam:999", "the frame has only"),
    ] {
        run(&format!("simulate --ebn0 3 {options}")).refused(cause);
    }
}
