//! Ordinary files that could be misread in silence are read, refused or warned of.

use crate::support::*;

const MISFIT: &str = "do not fit the code";

fn input(name: &str) -> Vec<u8> {
    fixture(&format!("inputs/{name}"))
}

fn text(name: &str) -> String {
    String::from_utf8(input(name)).unwrap()
}

/// Runs a command on one of the inputs, as a named file.
fn on(command: &str, name: &str) -> Run {
    let folder = Folder::new();
    folder.write(name, input(name));
    folder.run(&format!("{command} {name} --hex"))
}

fn decode(name: &str, options: &str) -> Run {
    on(&format!("decode rm-128-64 {options}"), name)
}

#[test]
fn the_right_options_read_each_file_with_no_alarm() {
    for (name, options, messages) in [
        ("offset.u8", "--scale auto", "messages.txt"),
        ("offset_3bit.txt", "--top 7 --scale auto", "messages.txt"),
        ("bpsk.cf32", "--scale auto", "messages.txt"),
        ("shorts.bin", "--format i16 --scale auto", "messages.txt"),
        ("packed.bin", "--format bytes", "messages.txt"),
        ("samples_amp1.f32", "--scale auto", "messages200.txt"),
    ] {
        assert_eq!(decode(name, options).quiet(), text(messages), "{name}");
    }
    assert_eq!(
        decode("fade16.i8", "--decoder hybrid").ok(),
        text("messages200.txt")
    );
    let column = decode("pandas_series_no_index.csv", "--scale auto").ends(0, "`0` is skipped");
    assert_eq!(column.stdout, text("messages.txt"));
    for (name, options) in [("payload.bin", "--format bytes"), ("payload.npy", "")] {
        assert_eq!(
            on(&format!("encode rm-128-64 {options}"), name).quiet(),
            text("codewords.txt")
        );
    }
}

#[test]
fn the_wrong_ones_are_warned_of_or_refused() {
    for (name, options, status, message) in [
        ("offset.u8", "--format i8", 0, MISFIT),
        ("offset.u8", "--format i8 --scale auto", 0, MISFIT),
        ("bpsk.cf32", "--format f32", 0, MISFIT),
        ("shorts.bin", "--format i8", 0, MISFIT),
        ("shorts.bin", "--format i8 --scale auto", 0, MISFIT),
        ("noise.f32", "", 0, MISFIT),
        ("noise.f32", "--list 32 --scale auto", 0, MISFIT),
        ("packed.bin", "--format bytes --interleave", 0, MISFIT),
        ("offset_3bit.txt", "", 0, "no value is negative"),
        ("offset_3bit.txt", "--scale auto", 0, "pass --top 7"),
        ("samples_amp1.f32", "", 0, "the gain looks too low"),
        (
            "samples_amp1.f32",
            "--scale 14",
            0,
            "the gain looks too high",
        ),
        ("fade16.i8", "", 0, "long run of erased bits"),
        ("octave_two.txt", "", 2, "two variables, `y` and `llr`"),
        ("columns.csv", "", 2, "if each column is a frame"),
        ("packed.bin", "", 2, "binary data"),
        ("payload.bin", "", 2, "binary data"),
    ] {
        let run = decode(name, options).ends(status, message);
        assert!(!run.stderr.contains("heading"), "{run:?}");
    }
    on("encode rm-128-64", "payload.bin").refused("binary data");
    feed("decode rm-128-64", input("pandas_series_no_index.csv")).refused("`0` was a heading");
    feed(
        "decode 17:1 --format f32",
        [&[0x1f, 0x8b, 8, 0][..], &[0; 28]].concat(),
    )
    .refused("gunzip");
}

/// Frames of LLRs as raw floats.
fn noisy(code: &str, ebn0_db: f64, frames: usize) -> Vec<u8> {
    let code = pac_fec::codes::find(code).unwrap().build().unwrap();
    let rate = code.payload_bits() as f64 / code.sent_bits() as f64;
    let mut channel = pac_fec::Channel::new(ebn0_db + 10.0 * rate.log10(), 4).unwrap();
    let (mut payload, mut frame) = (vec![0; code.payload_bytes()], vec![0; code.sent_bytes()]);
    let mut llrs = vec![0.0; frames * code.sent_bits()];
    for llrs in llrs.chunks_mut(code.sent_bits()) {
        channel.random_payload(code.payload_bits(), &mut payload);
        code.encode(&payload, &mut frame).unwrap();
        channel.transmit(&frame, llrs).unwrap();
    }
    llrs.iter().flat_map(|llr| llr.to_le_bytes()).collect()
}

#[test]
fn good_frames_raise_no_alarm_at_a_fer_of_one_in_a_hundred() {
    for (code, ebn0_db) in [
        ("opt-32-8", 3.0),
        ("opt-32-24", 3.9),
        ("opt-64-56", 4.6),
        ("rm-128-64", 1.9),
        ("opt-128-112", 4.2),
        ("link-512-256", 1.6),
    ] {
        let fer = number(
            &point(&format!("{code} --ebn0 {ebn0_db} --budget 2e4 --errors 50")),
            "fer",
        );
        assert!(fer > 0.007, "{code}: {fer}");
        for options in ["--budget 2e4", "--budget 2e4 --scale auto", "--list 8"] {
            let run = feed(
                &format!("decode {code} --format f32 {options}"),
                noisy(code, ebn0_db, 3000),
            );
            assert!(
                run.stderr.lines().all(|line| line.contains("gave up on")),
                "{run:?}"
            );
        }
    }
}

#[test]
fn another_bit_order_is_named_though_it_half_fits() {
    let packed = input("packed.bin");
    let reversed: Vec<_> = packed.iter().map(|byte| byte.reverse_bits()).collect();
    let swapped: Vec<_> = packed
        .chunks(2)
        .flat_map(|pair| [pair[1], pair[0]])
        .collect();
    for (bytes, cause) in [
        (reversed, "the bits of each byte reversed"),
        (swapped, "16-bit word"),
    ] {
        feed("decode rm-128-64 --format bytes", bytes)
            .ends(0, MISFIT)
            .ends(0, cause);
    }
}

#[test]
fn a_stream_that_slips_is_noticed() {
    let mut stream = noisy("rm-128-64", 4.0, 4000);
    stream.drain(2000 * 512..2000 * 512 + 12);
    stream.extend([0; 12]);
    feed("decode rm-128-64 --format f32 --budget 2000", stream).ends(0, MISFIT);
}

#[test]
fn packed_bytes_go_out_as_they_came_in() {
    let (folder, payloads) = (Folder::new(), input("payload.bin"));
    let pipe = |command: &str, input: &[u8]| {
        folder.write("in", input);
        let mut run = folder.command(&format!(
            "{command} in --format bytes --out-format bytes --length 100"
        ));
        run.output().unwrap().stdout
    };
    let mut frames = pipe("encode rm-128-64", &payloads);
    assert_eq!(frames.len(), 8 * 13);
    frames[20] ^= 4;
    assert_eq!(pipe("decode rm-128-64", &frames), payloads);
    feed("encode 17:1 --format bytes", [0x51]).refused("a 1 after its first 4 bits");
    feed("encode rm-128-64 --format bytes", text("messages.txt")).ends(0, "seems to be text");
    run("decode 17:1 --out-format bytes --evidence").refused("no room");
}

#[test]
fn codes_from_other_tools() {
    let folder = Folder::new();
    let emit = |keys: &str| {
        folder.write("code.toml", format!("format_version = 1\n{keys}\n"));
        folder.run("emit code.toml --lang toml")
    };
    let expected = emit("profile = '17'\ntaps = '1011'").quiet();
    for profile in [
        "n = 8\ndata = [7, 3, 5, 6]",
        "n = 8\nfrozen = [0, 1, 2, 4]",
        "data_mask = '0001 0111'",
        "data_mask = [0, 0, 0, 1, 0, 1, 1, 1]",
        "frozen_mask = '1,1,1,0,1,0,0,0'",
    ] {
        assert_eq!(
            emit(&format!("{profile}\ntaps = [1, 0, 1, 1]")).quiet(),
            expected
        );
    }
    for (profile, status, message) in [
        (
            "n = 8\ndata = [4, 6, 7, 8]",
            2,
            "line 3: position 8 is not below n = 8; positions count from 0",
        ),
        ("n = 8\nfrozen = [1, 2, 3, 5]", 0, "count from 1"),
        ("data_mask = '11101000'", 0, "swapped"),
        ("n = 8\ndata = [3, 3]", 2, "listed twice"),
        ("data = [3, 5]", 2, "needs `n`"),
        ("data_mask = '0001011'", 2, "N = 7"),
        ("data_mask = [0, 2]", 2, "a 0 or a 1"),
        ("profile = '17'\ndata_mask = '00010111'", 2, "just one of"),
    ] {
        emit(&format!("{profile}\ntaps = '1011'")).ends(status, message);
    }

    on("encode", "binary_mask.toml").ends(0, "read as hex, so N = 512");
    folder.write(
        "mask.toml",
        text("binary_mask.toml").replace("profile", "data_mask"),
    );
    assert_eq!(
        folder
            .feed("encode mask.toml --hex", text("messages.txt"))
            .quiet(),
        text("codewords.txt")
    );
    folder.write(
        "old.toml",
        b"format_version = 1\nprofile = \x9317\x94\ntaps = '1'",
    );
    folder
        .run("emit old.toml")
        .refused("line 2: this is not UTF-8");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_cannot_be_had_is_named() {
    for command in [
        "simulate link-1024-512 --ebn0 3 --list 262144",
        "design -n 1024 -k 512 --lists 262144",
    ] {
        let script = format!("ulimit -v 500000; exec '{PACFEC}' {command} --threads 2");
        let output = std::process::Command::new("sh")
            .args(["-c", &script])
            .output();
        Run::new(command, output.unwrap()).ends(1, "a list of 262144 needs 611 MiB");
    }
}
