//! Pipes that are live, long or closed, and Ctrl-C.

use std::io::{BufRead, BufReader, Write};

use crate::support::{Folder, Run, feed, vector};

#[test]
fn each_message_comes_before_the_next_frame_is_sent() {
    let folder = Folder::new();
    let mut child = folder.command("decode drpo-64-32").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    for (frame, message) in vector("drpo-64-32.llr.csv")
        .lines()
        .zip(vector("drpo-64-32.sent.txt").lines())
    {
        writeln!(input, "{frame}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), message);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_frame_given_up_on_keeps_its_line() {
    let decoded = feed(
        "decode drpo-64-51 --budget 64",
        vector("drpo-64-51.llr.csv"),
    )
    .ends(0, "gave up on");
    let sent = vector("drpo-64-51.sent.txt");
    assert_eq!(decoded.stdout.lines().count(), sent.lines().count());
    assert!(decoded.stdout.lines().any(|line| line == "-"));
    assert!(
        decoded
            .stdout
            .lines()
            .zip(sent.lines())
            .all(|(line, sent)| line == "-" || line == sent)
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    folder.write("llrs.csv", vector("drpo-64-32.llr.csv").repeat(200));
    folder.write("messages.txt", vector("drpo-64-32.sent.txt"));
    for arguments in [
        "codes",
        "emit rm-128-64",
        "encode drpo-64-32 messages.txt",
        "decode drpo-64-32 llrs.csv",
        "simulate 17:1 --ebn0 1",
        "simulate 17:1 --ebn0 1,2 --plot plot.svg",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Run::new(
            arguments,
            folder.command(arguments).stdout(writer).output().unwrap(),
        )
        .quiet();
    }
    assert!(folder.read("plot.svg").contains("</svg>"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure() {
    let folder = Folder::new();
    folder.write("messages.txt", "0110\n");
    let full = std::fs::File::create("/dev/full").unwrap();
    let output = folder
        .command("encode 17:1 messages.txt")
        .stdout(full)
        .output();
    Run::new("encode", output.unwrap()).ends(1, "cannot write the output");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_over_a_million_frames() {
    for (arguments, frame) in [
        ("decode 17:1", &b"2.5,3,4,2.5,3,4,-1,7\n"[..]),
        ("decode 17:1 --format i8", &[9; 8]),
        ("encode 17:1", b"0110\n"),
    ] {
        let (early, late) = crate::support::peak_kib_after(arguments, frame, [100_000, 900_000]);
        assert!(
            late < early + 512,
            "{arguments}: from {early} to {late} KiB"
        );
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_what_there_is() {
    use crate::support::{counts, number, point, records};

    let folder = Folder::new();
    let mut child = folder
        .command(
            "simulate drpo-64-32 --ebn0 1,20,21 --errors 5 --frames 1e15 --json --plot plot.svg",
        )
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(
        records(&lines.next().unwrap().unwrap())[0]["complete"],
        true
    );
    // The second point never ends; wait until it has surely begun.
    std::thread::sleep(std::time::Duration::from_millis(500));
    let kill = std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status();
    assert!(kill.unwrap().success());

    let mut partial = records(&lines.next().unwrap().unwrap()).remove(0);
    assert!(lines.next().is_none());
    Run::new("simulate", child.wait_with_output().unwrap()).ends(1, "interrupted in point 2 of 3");
    assert!(folder.read("plot.svg").contains("</svg>"));
    assert_eq!(partial["complete"], false);
    partial["complete"] = true.into();
    let whole = point(&format!(
        "drpo-64-32 --ebn0 20 --frames {}",
        number(&partial, "frames")
    ));
    assert_eq!(counts(vec![partial]), counts(vec![whole]));
}

#[test]
fn a_file_in_batches_gives_what_a_pipe_gives_up_to_its_fault() {
    let (folder, frames) = (
        Folder::new(),
        vector("drpo-64-51.llr.csv").repeat(37) + "1,2,3\n",
    );
    folder.write("frames.csv", &frames);
    let command = "decode drpo-64-51 --budget 64 --corrected-bits --evidence";
    let [file, pipe] = [
        folder.run(&format!("{command} frames.csv")),
        folder.feed(command, &frames),
    ]
    .map(|run| run.ends(2, "line 593").stdout);
    assert_eq!(file, pipe);
    assert!(file.lines().count() == 592 && file.lines().any(|line| line == "-"));
}
