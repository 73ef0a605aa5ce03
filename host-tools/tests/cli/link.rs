//! `send` and `receive`.

use std::io::{BufRead, BufReader, Write};

use pac_fec::Channel;
use pac_fec::link::{Link, Rate};

use crate::support::*;

const LENGTHS: [usize; 5] = [1, 5, 32, 255, 100];

fn payloads() -> Vec<Vec<u8>> {
    let payload = |length| (0..length).map(|at| (at * 37 + length) as u8).collect();
    LENGTHS.map(payload).into()
}

fn lines(payloads: &[Vec<u8>]) -> String {
    let hex = |bytes: &[u8]| -> String { bytes.iter().map(|byte| format!("{byte:02X}")).collect() };
    let line = |payload: &Vec<u8>| format!("0x{}\n", hex(payload));
    payloads.iter().map(line).collect()
}

/// As the library sends it.
fn packet(link: Link, payload: &[u8]) -> Vec<u8> {
    let mut air = vec![0; link.air_bytes(payload.len())];
    link.send(payload, &mut air).unwrap();
    air
}

/// Noisy packets of amplitude about 1 after gaps of noise, every other one inverted, and where each
/// starts. The stream ends with the last packet, inside a byte.
fn samples() -> (Vec<f32>, Vec<usize>) {
    let mut channel = Channel::new(4.0, 3).unwrap();
    let (mut stream, mut starts) = (Vec::new(), Vec::new());
    for (index, payload) in payloads().iter().enumerate() {
        let (mut gap, air) = ([0.0; 37], packet(Link::new(Rate::HALF, 255), payload));
        channel.transmit(&[0; 5], &mut gap).unwrap();
        stream.extend(gap.map(|llr| llr / 10.0 - 1.0));
        starts.push(stream.len());
        let mut llrs = vec![0.0; 8 * air.len()];
        channel.transmit(&air, &mut llrs).unwrap();
        stream.extend(llrs.iter().map(|llr| llr * [0.1, -0.1][index % 2]));
    }
    (stream, starts)
}

#[test]
fn what_send_writes_is_the_librarys_packet_and_receive_reads_it() {
    let sent = lines(&payloads());
    let half = Link::new(Rate::HALF, 255);
    for (options, link) in [
        ("", half),
        ("--rate 3/4", Link::new(Rate::THREE_QUARTERS, 255)),
        ("--lsb-first", half.lsb_first()),
    ] {
        let packets: Vec<_> = payloads().iter().map(|bytes| packet(link, bytes)).collect();
        let text = feed(&format!("send {options}"), &sent).quiet();
        assert_eq!(text, lines(&packets));
        let folder = Folder::new();
        folder.write("in", sent.replace("0x", "").to_lowercase());
        let mut raw = folder.command(&format!("send in --out-format bytes {options}"));
        assert_eq!(raw.output().unwrap().stdout, packets.concat());

        let summary = format!("heard 5 packets in {} samples", 8 * packets.concat().len());
        for (format, input) in [
            ("", text.clone().into_bytes()),
            ("--hex", text.replace("0x", "").into()),
            ("--format bytes", packets.concat()),
        ] {
            let heard = feed(&format!("receive {format} {options}"), input);
            assert_eq!(heard.ends(0, &summary).stdout, sent, "{options} {format}");
        }
    }
}

#[test]
fn every_format_gives_the_same_packets_places_and_polarities() {
    let (samples, starts) = samples();
    let each = |convert: &dyn Fn(f32) -> Vec<u8>| -> Vec<u8> {
        samples.iter().flat_map(|&x| convert(x)).collect()
    };
    let text = |mark: &str| each(&|x| format!("{:.12}{mark}", 3.0 + x).into());
    let floats = each(&|x| (1e-9 * x).to_le_bytes().into());
    let words = each(&|x| ((2e3 - 300.0 * x) as u16).to_le_bytes().into());
    let shape = format!("({},)", samples.len());
    for (options, input) in [
        ("", text("\n")),
        ("", [b"level\r\n", &text("\r\n")[..]].concat()),
        // Longer than the pieces that a line is read in.
        ("", text(",")),
        ("", [b"[", &text(", ")[..], b"]"].concat()),
        ("", each(&|x| vec![b'0' + u8::from(x < 0.0)])),
        ("--format f32", floats.clone()),
        ("--format f64", each(&|x| f64::from(x).to_le_bytes().into())),
        (
            "--format cf32",
            each(&|x| [x, 7.0].map(f32::to_le_bytes).concat()),
        ),
        (
            "--format i8",
            each(&|x| vec![(20.0 * x + 30.0) as i8 as u8]),
        ),
        (
            "--format i16",
            each(&|x| ((5e3 * x) as i16).to_le_bytes().into()),
        ),
        ("--format u8", each(&|x| vec![(90.0 - 25.0 * x) as u8])),
        (
            "--format u8 --hard-bits",
            each(&|x| vec![u8::from(x < 0.0)]),
        ),
        ("--format u16", words.clone()),
        ("", npy("<f4", &shape, &floats)),
        ("", npy("<u2", &shape, &words)),
        (
            "",
            npy(
                "<u4",
                &shape,
                &each(&|x| ((1e6 - 1e5 * x) as u32).to_le_bytes().into()),
            ),
        ),
        ("", npy("|b1", &shape, &each(&|x| vec![u8::from(x < 0.0)]))),
    ] {
        let summary = format!("heard 5 packets in {} samples", samples.len());
        let heard = feed(&format!("receive --json {options}"), input);
        let heard = heard.ends(0, &summary).records();
        for (index, (packet, payload)) in heard.iter().zip(payloads()).enumerate() {
            assert_eq!(from_hex(packet["payload"].as_str().unwrap()), payload);
            assert_eq!(packet["position"], starts[index], "{options}");
            assert_eq!(packet["inverted"], index % 2 == 1, "{options}");
        }
        // At Es/N0 = 4 dB, 1.25% of the bits arrive wrong.
        let wrong = number(&heard[3], "corrected_bits") / number(&heard[3], "air_bits");
        assert!((0.006..0.025).contains(&wrong), "{options}: {wrong}");
    }
}

#[test]
fn each_packet_comes_before_the_next_is_sent_and_ctrl_c_says_what_was_heard() {
    let folder = Folder::new();
    let mut sender = folder.command("send --out-format bytes").spawn().unwrap();
    let mut receiver = folder.command("receive --format bytes");
    let mut receiver = receiver
        .stdin(sender.stdout.take().unwrap())
        .spawn()
        .unwrap();
    let mut input = sender.stdin.take().unwrap();
    let mut output = BufReader::new(receiver.stdout.take().unwrap()).lines();
    for line in lines(&payloads()).lines() {
        writeln!(input, "{line}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), line);
    }
    if cfg!(unix) {
        let mut kill = std::process::Command::new("sh");
        kill.args(["-c", &format!("kill -INT {}", receiver.id())]);
        assert!(kill.status().unwrap().success());
        receiver.wait().unwrap();
    }
    drop(input);
    assert!(sender.wait().unwrap().success());
    Run::new("receive", receiver.wait_with_output().unwrap()).ends(0, "heard 5 packets");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_over_an_endless_stream() {
    let (samples, _) = samples();
    let bytes: Vec<_> = samples.iter().map(|x| (30.0 * x) as i8 as u8).collect();
    let one_line: String = bytes.iter().map(|&x| format!("{} ", x as i8)).collect();
    for (arguments, chunk) in [("receive --format i8", bytes), ("receive", one_line.into())] {
        let (early, late) = peak_kib_after(arguments, &chunk, [60, 240]);
        assert!(
            late < early + 512,
            "{arguments}: from {early} to {late} KiB"
        );
    }
}

#[test]
fn the_summary_tells_why_nothing_came() {
    let air = packet(Link::new(Rate::HALF, 255), &[7; 40]);
    let (mut damaged, cut) = (air.clone(), air[..60].to_vec());
    damaged[20..].reverse();
    for (options, input, count) in [
        (
            "",
            vec![0x55; 500],
            "failed headers: 0, failed bodies: 0, too long: 0",
        ),
        ("", damaged, "failed bodies: 1"),
        ("", cut, "cut off by the end: 1"),
        ("--max-payload 39", air.clone(), "too long: 1"),
        ("--rate 3/4", air.clone(), "the sender's --rate is 3/4"),
        ("--lsb-first", air, "the bit order (--lsb-first)"),
    ] {
        let run = feed(&format!("receive --format bytes {options}"), input);
        assert_eq!(run.ends(0, "heard 0 packets").ends(0, count).stdout, "");
    }
}

#[test]
fn a_deadline_bounds_the_work() {
    let air = feed("send", lines(&payloads())).quiet();
    let refusal = feed("receive --deadline m4:1000", &air).refused("--max-payload of 255");
    let least = refusal.stderr.rsplit(' ').next().unwrap();
    feed(&format!("receive --deadline {least}"), &air).ends(0, "heard 5 packets");
    let noisy: Vec<_> = samples().0.iter().flat_map(|x| x.to_le_bytes()).collect();
    let starved = feed("receive --format f32 --work 1000", noisy).ok();
    assert!(starved.lines().count() < 5);
}

#[test]
fn bad_input_is_refused_after_what_came_before_it() {
    let long = format!("01\n{}\n", "AB".repeat(256));
    let first = feed("send", "01").quiet();
    for (options, input, cause) in [
        (
            "",
            &*long,
            "line 2: the payload is too long: it has 256 bytes",
        ),
        ("--max-payload 2", "01\n010203", "holds 1 to 2"),
        ("", "01\n0x\n", "line 2: the payload is empty"),
        ("", "01\n\nhello\n", "line 3: `hello` is not hex"),
        ("", "01\n1 2 3\n", "odd number of hex digits"),
        ("", "01\n\u{1}\u{2}\n", "binary data"),
    ] {
        assert_eq!(
            feed(&format!("send {options}"), input)
                .refused(cause)
                .stdout,
            first
        );
    }
    feed("send", "\n").refused("the payload is empty");
    feed("send", "").ends(0, "no payloads");
    run("send --rate 2/3").refused("expected 1/2 or 3/4");
    let typed = feed(
        "send",
        "# notes\n{0xDE, 0xad}\n\nde:ad\n\"DE AD\" // twice\n",
    )
    .quiet();
    assert_eq!(typed, feed("send", "DEAD").quiet().repeat(3));

    let cut = feed("receive", format!("{first}0xABC\n")).refused("line 2: found 3 hex digits");
    assert_eq!(cut.ends(2, "heard 1 packet ").stdout, "0x01\n");
    feed("receive --format i16", [1, 2, 3]).refused("value 2 is truncated");
    feed("receive", "0x12??\n").refused("cannot have erased ones");
    feed("receive", npy("<f4", "(4, 2)", &[0; 32])).refused("two columns");
    feed("receive", from_hex(&first)).refused("say what it holds with --format");
}
