//! Bad input ends with status 2, and a message that gives the cause and the place.

use crate::support::{Folder, feed, fixture, npy, run, vector};

#[test]
fn bad_arguments() {
    for (arguments, cause) in [
        ("encode rm-128", "not a built-in code"),
        ("encode gone.toml", "cannot read gone.toml"),
        ("encode 17:1 gone.txt", "cannot read gone.txt"),
        ("encode 17:1 .", "cannot read"),
        ("encode 177:1", "power of two"),
        ("encode 00:1", "K must be from 1 to N"),
        ("encode 1G:1", "hex digits"),
        ("encode 17:0110", "begin and end with 1"),
        ("encode 17:133", "1011011 with c_0 on the left, or 1101101"),
        ("encode 17:1 --crc crc7", "is not a CRC"),
        ("encode 17:1 --crc crc16", "no room for a payload"),
        (
            "encode rm-128-64 --length 64",
            "--length 64: the sent length must be above N/2",
        ),
        ("encode rm-128-64 --length 257", "at most 2N"),
        ("encode drpo-64-51 --length 50", "cannot hold the message"),
        ("decode 17:1 --list 0", "from 1 to the limit of 262144"),
        ("decode 17:1 --list 99999999999", "limit of 262144"),
        ("decode 17:1 --budget 5e9", "limit of 4294967295"),
        ("decode 17:1 --scale 0", "above 0"),
        ("simulate 17:1 --ebn0 3:0:4", "does not lead to the end"),
        ("simulate 17:1 --ebn0 nan", "decibels"),
        ("simulate 17:1 --ebn0 1 --frames 0", "whole number"),
        ("simulate 17:1 --ebn0 1 --threads 1e6", "limit of 1024"),
        (
            "simulate 17:1 --ebn0 1 --plot gone/a.svg",
            "folder does not exist",
        ),
        (
            "simulate 17:1 --ebn0 1 --shard 0/2 --frames 9",
            "from 1 to COUNT",
        ),
        ("simulate 17:1 --ebn0 1 --shard 1/2", "needs --frames"),
        (
            "simulate 17:1 --ebn0 1 --shard 1/2 --frames 9 --errors 1",
            "no --errors",
        ),
    ] {
        assert_eq!(run(arguments).refused(cause).stdout, "");
    }
}

#[test]
fn bad_text() {
    for (command, input, cause) in [
        (
            "encode",
            "0101\n\n011\n",
            "line 3: found 3 bits, but the code needs 4",
        ),
        (
            "encode",
            "0101\r\n0x01\r\n",
            "line 2: the hex has a 1 after its first 4 bits",
        ),
        (
            "encode",
            "0x5\n",
            "found 1 hex digits, but the code's 4 bits need 2",
        ),
        (
            "encode",
            "0101\n-\n",
            "line 2: `-` marks a frame that the decoder gave up on",
        ),
        ("encode", "0 1 2 1\n", "line 1: `2` holds '2'"),
        (
            "decode",
            "1 2 3\n",
            "line 1: found 3 LLRs, but the code needs 8",
        ),
        ("decode", "5 5 5 5 5 5 5 5\n5\n", "line 2: found 1 LLRs"),
        (
            "decode",
            "5\n5\n5 5\n",
            "line 3: found 2 LLRs, but the lines before hold one each",
        ),
        (
            "decode",
            "5\n5\n5\n",
            "line 3: the input is truncated: its last frame has 3 of 8",
        ),
        ("decode", "only words\n", "found no LLRs"),
        ("decode", "ab\0\0cd", "binary data"),
        ("decode", "PK\x03\x04\x14\0", "a zip archive"),
    ] {
        feed(&format!("{command} 17:1"), input)
            .refused("standard input: ")
            .refused(cause);
    }
}

#[test]
fn frames_before_a_fault_are_still_written() {
    let csv = vector("drpo-64-32.llr.csv");
    let decoded = feed("decode drpo-64-32", &csv[..csv.len() - 100]).refused("line 16: ");
    assert_eq!(decoded.stdout, vector("drpo-64-32.sent.txt")[..15 * 33]);
}

#[test]
fn bad_binary_files() {
    let array = fixture("f64.npy");
    let (cut, twice) = (&array[..array.len() - 512], array.repeat(2));
    let text = vector("drpo-64-32.llr.csv");
    for (options, input, cause) in [
        (
            "--format f32",
            &[0; 300][..],
            "frame 2 is truncated: it has 44 of 256 bytes",
        ),
        ("--format i8", &[9; 129], "frame 3 is truncated"),
        ("--format i8 --hard-bits", &[9; 64], "frame 1 holds 9"),
        ("--format i8", text.as_bytes(), "this is text"),
        ("--format f32", &array, "this is a NumPy file"),
        ("--format npy", text.as_bytes(), "not a .npy file"),
        ("", &array[..20], "header is truncated"),
        ("", cut, "frame 2 is truncated: it has 0 of 512 bytes"),
        ("", &twice, "more data follows frame 2"),
        ("", &fixture("transposed.npy"), "save its transpose"),
        ("", &npy("<U8", "(64,)", &[]), "type `<U8` is not supported"),
        (
            "",
            b"\x93NUMPY\x02\0\xff\xff\xff\xff",
            "longer than the limit",
        ),
    ] {
        feed(&format!("decode drpo-64-32 {options}"), input).refused(cause);
    }
}

#[test]
fn input_past_a_limit_is_refused() {
    let long = "1 ".repeat(1 << 20);
    feed("decode 17:1", &long).refused("line 1 is longer than the limit of 1048576 bytes");
    let folder = Folder::new();
    folder.write("code.toml", long);
    folder
        .run("emit code.toml")
        .refused("larger than the limit of 262144 bytes");
}
