//! What radios really give is read, or the warning names the option that reads it.

use crate::support::*;

const CODE: &str = "link-512-256-crc16 --hex";

fn input(name: &str) -> Vec<u8> {
    fixture(&format!("radio/{name}"))
}

/// The messages of every file, of which an array holds the first eight.
fn messages(count: usize) -> String {
    let all = String::from_utf8(input("messages.txt")).unwrap();
    all.split_inclusive('\n').take(count).collect()
}

fn decode_as(name: &str, contents: impl AsRef<[u8]>, options: &str) -> Run {
    let folder = Folder::new();
    folder.write(name, contents);
    folder.run(&format!("decode {CODE} --budget 8192 {name} {options}"))
}

fn decode(name: &str, options: &str) -> Run {
    decode_as(name, input(name), options)
}

#[test]
fn the_right_option_gives_every_message_with_no_alarm() {
    for (name, options, count) in [
        ("offset.i8", "--offset auto", 40),
        ("on_off.u8", "--offset auto", 40),
        ("lsb_first.bin", "--format bytes --lsb-first", 40),
        ("three_copies.i8", "--combine 3", 40),
        (
            "last_16_bytes_missing.bin",
            "--format bytes --erase 384-511",
            40,
        ),
        ("three_bits.u8", "--top 7 --scale auto", 40),
        ("samples_u16.npy", "--scale auto", 8),
        ("samples_complex.npy", "--scale auto", 8),
    ] {
        assert_eq!(decode(name, options).quiet(), messages(count), "{name}");
    }
    let mixed = decode("either_polarity.i8", "--scale auto --either-polarity");
    assert_eq!(
        mixed.ends(0, "22 of 40 frames were inverted").stdout,
        messages(40)
    );
}

#[test]
fn without_it_one_warning_names_it() {
    for (name, options, cure) in [
        ("offset.i8", "--scale auto", "pass --offset auto"),
        ("on_off.u8", "--scale auto", "pass --offset auto"),
        ("lsb_first.bin", "--format bytes", "pass --lsb-first"),
        (
            "either_polarity.i8",
            "--scale auto",
            "pass --either-polarity",
        ),
        ("three_bits.u8", "--scale auto", "pass --top 7"),
        (
            "samples_u16.npy",
            "--scale auto --invert",
            "leave out --invert",
        ),
        ("samples_complex.npy", "", "pass --scale auto"),
    ] {
        let run = decode(name, options).ends(0, cure);
        let others = run.stderr.lines().filter(|line| !line.contains("gave up"));
        assert_eq!(others.count(), 1, "{run:?}");
        // Whatever was delivered has passed its CRC.
        assert!(!run.stderr.contains("do not trust"), "{run:?}");
    }
}

#[test]
fn a_weak_link_gets_only_a_count() {
    let run = decode("weak.i8", "--scale auto");
    let lost = run.stdout.lines().filter(|&line| line == "-").count();
    assert!((5..=14).contains(&lost), "{run:?}");
    assert_eq!(
        run.stderr,
        format!("warning: weak.i8: gave up on {lost} of 40 frames\n")
    );
    let sent = messages(40);
    let mut pairs = run.stdout.lines().zip(sent.lines());
    assert!(pairs.all(|(line, sent)| line == "-" || line == sent));
}

#[test]
fn strong_frames_of_zeros_raise_no_alarm() {
    let frames: String = (0..8 * 128)
        .map(|i| format!("{}\n", 40 + i * 7 % 11))
        .collect();
    let decoded = feed("decode rm-128-64 --hex", frames).quiet();
    assert_eq!(decoded, "0x0000000000000000\n".repeat(8));
}

#[test]
fn each_frame_may_mark_its_own_erased_bits() {
    let frames = feed(&format!("encode {CODE}"), messages(40)).quiet();
    // A quarter of each frame, at a place that moves.
    let with = |digits: &str| -> String {
        let lines = frames.lines().enumerate().map(|(index, line)| {
            let (before, rest) = line.split_at(2 + 2 * index);
            format!("{before}{}{}\n", digits.repeat(32), &rest[32..])
        });
        lines.collect()
    };
    for options in ["--hard-bits", "--hard-bits --scale auto"] {
        assert_eq!(decode_as("hex", with("?"), options).quiet(), messages(40));
        assert_eq!(decode_as("hex", with("0"), options).ok(), "-\n".repeat(40));
    }
    for erased in ["??001111", "nan NaN 0 0 1 1 1 1"] {
        let sent = feed("decode 17:1 --hard-bits", "00001111").quiet();
        assert_eq!(feed("decode 17:1 --hard-bits", erased).quiet(), sent);
    }
    feed("encode 17:1", "01?1").refused("message 1 has an erased bit");
}

#[test]
fn the_lowest_bit_can_come_first_in_a_frame_of_any_length() {
    let (code, messages) = ("opt-96-48 --length 95 --hex", "0x0123456789AB\n");
    let [usual, turned] =
        ["", "--lsb-first"].map(|order| feed(&format!("encode {code} {order}"), messages).quiet());
    let reversed: Vec<_> = from_hex(&usual).iter().map(|b| b.reverse_bits()).collect();
    assert_eq!(from_hex(&turned), reversed);
    let decode = format!("decode {code} --lsb-first");
    assert_eq!(
        feed(&format!("{decode} --hard-bits"), turned).quiet(),
        messages
    );
    assert_eq!(
        feed(&format!("{decode} --format bytes"), reversed).quiet(),
        messages
    );
}

#[test]
fn a_loud_copy_of_noise_loses_no_frame() {
    let frames = feed("encode link-512-256-crc16", messages(40)).quiet();
    let mut noise = pac_fec::Channel::new(-60.0, 1).unwrap();
    let mut copies = Vec::new();
    for (index, frame) in frames.lines().enumerate() {
        let mut loud = [0.0; 512];
        noise.transmit(&[0; 64], &mut loud).unwrap();
        // Clipped, it looks cleaner than the signal, of which every 23rd bit is wrong.
        let loud = loud.map(|value| 127 * value.signum() as i8);
        let faint = frame.bytes().zip(0..).map(|(bit, at)| match at % 23 {
            0 => 2 * (bit - b'0') as i8 - 1,
            _ => (2 + (at % 3) as i8) * (1 - 2 * (bit - b'0') as i8),
        });
        let mut pair = [loud.to_vec(), faint.collect()];
        pair.rotate_left(index % 2);
        copies.extend(pair.concat().iter().map(|&sample| sample as u8));
    }
    assert_eq!(
        decode_as("copies.i8", copies, "--combine 2").quiet(),
        messages(40)
    );
}

/// Each type holds the same frames, so each must give the same bits corrected.
#[test]
fn arrays_of_every_type_are_read_by_their_own_convention() {
    let frames = feed("encode link-512-256-crc16", messages(2)).quiet();
    let bits = frames.bytes().filter(|&byte| byte != b'\n').zip(0..);
    let signs: Vec<i8> = bits
        .map(|(bit, at)| (1 - 2 * (bit - b'0') as i8) * if at % 32 == 5 { -1 } else { 4 })
        .collect();
    let byte = |sign: i8| (128 - 4 * i16::from(sign)) as u8;
    let half = |sign: i8| {
        u16::from(sign < 0) << 15
            | if sign == 4 || sign == -4 {
                0x4400
            } else {
                0x3C00
            }
    };
    type Store<'a> = &'a dyn Fn(i8) -> Vec<u8>;
    let types: [(&str, Store); 8] = [
        ("|u1", &|sign| vec![byte(sign)]),
        (">u2", &|sign| vec![byte(sign), 0]),
        ("<u4", &|sign| u32::from(byte(sign)).to_le_bytes().into()),
        ("<u8", &|sign| u64::from(byte(sign)).to_le_bytes().into()),
        ("<f2", &|sign| half(sign).to_le_bytes().into()),
        ("<c8", &|sign| {
            [sign.into(), 9.0].map(f32::to_le_bytes).concat()
        }),
        (">c8", &|sign| {
            [sign.into(), 9.0].map(f32::to_be_bytes).concat()
        }),
        (">c16", &|sign| {
            [sign.into(), 9.0].map(f64::to_be_bytes).concat()
        }),
    ];
    for (name, convert) in types {
        let data: Vec<_> = signs.iter().flat_map(|&sign| convert(sign)).collect();
        for options in ["--corrected-bits", "--corrected-bits --scale auto"] {
            let decoded = decode_as("a.npy", npy(name, "(2, 512)", &data), options).quiet();
            assert_eq!(decoded, messages(2).replace('\n', " 16\n"), "{name}");
        }
    }
    let bits: Vec<_> = signs.iter().map(|&sign| u8::from(sign < 0)).collect();
    for (name, status) in [("|b1", 2), ("|u1", 0)] {
        let array = npy(name, "(2, 512)", &bits);
        decode_as("a.npy", &array, "").ends(status, "pass --hard-bits");
        assert_eq!(
            decode_as("a.npy", &array, "--hard-bits").quiet(),
            messages(2)
        );
    }
}

#[test]
fn a_length_that_costs_frames_is_named_with_a_command_that_does_better() {
    let folder = Folder::new();
    let fitted = folder.feed("encode link-512-256 --length 504 --hex", messages(1));
    fitted.ends(0, "pacfec design --payload 32 --length 504 --budget 8192");
    run("emit link-128-64 --length 136").quiet();

    let warning = run("emit link-128-64 --length 112")
        .ends(0, "does not suit")
        .stderr;
    let (_, command) = warning.split_once("pacfec ").unwrap();
    folder
        .run(&format!("{command} --iterations 1 --target-fer 1e-3"))
        .ok();
    let [designed, fitted] = ["code.toml", "link-128-64 --length 112"].map(|code| {
        let command = format!("simulate {code} --ebn0 3.5 --budget 2048 --frames 2e4 --json");
        number(&folder.run(&command).records()[0], "frame_errors")
    });
    assert!(2.0 * designed < fitted, "{designed} against {fitted}");
}

/// 200 errors on the same noise judge a ratio to about a tenth.
#[test]
fn the_offset_that_simulate_adds_is_found() {
    let errors = |options: &str| {
        let common = "link-256-128 --ebn0 1.5 --budget 4096 --frames 4000";
        number(&point(&format!("{common} {options}")), "frame_errors")
    };
    let centred = errors("--scale auto");
    assert!(centred > 100.0 && errors("--scale auto --shift 0.7") > 10.0 * centred);
    assert!(errors("--offset auto --shift 2") < 1.6 * centred);
}

#[test]
fn options_that_cannot_work_are_refused() {
    for (options, cause) in [
        ("--combine 3", "its last frame has 1 of 3 copies"),
        ("--combine 17", "limit of 16"),
        ("--combine 2 --scale 2", "leave --scale out"),
        ("--offset auto --scale 2", "leave --scale out"),
        ("--offset 3", "auto"),
        ("--offset auto --hard-bits", "hard bits have lost theirs"),
        ("--erase 500-512", "names bit 512"),
        ("--erase 9-3", "FIRST-LAST"),
    ] {
        decode("weak.i8", options).refused(cause);
    }
    decode("weak.i8", "--lsb-first").ends(0, "no effect on soft values");
    run("encode 17:1 --lsb-first").refused("pass --hex or --out-format bytes");
}
