//! Runs the binary in a folder of its own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, thread};

use serde_json::Value;

pub const PACFEC: &str = env!("CARGO_BIN_EXE_pacfec");

pub fn test_file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests")
        .join(name)
}

pub fn vector(name: &str) -> String {
    fs::read_to_string(workspace().join("tests/vectors").join(name)).unwrap()
}

pub fn workspace() -> PathBuf {
    test_file("../..").canonicalize().unwrap()
}

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(test_file(&format!("fixtures/{name}"))).unwrap()
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// `pacfec` with arguments that are split at spaces, and all three streams piped.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PACFEC);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.feed(arguments, "")
    }

    pub fn feed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        let output = thread::scope(|scope| {
            // The tool may refuse the input before it has all of it.
            scope.spawn(move || stdin.write_all(input).is_ok());
            child.wait_with_output().unwrap()
        });
        Run::new(arguments, output)
    }
}

pub fn run(arguments: &str) -> Run {
    Folder::new().run(arguments)
}

pub fn feed(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    Folder::new().feed(arguments, input)
}

#[derive(Debug)]
pub struct Run {
    pub arguments: String,
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn new(arguments: &str, output: std::process::Output) -> Self {
        Self {
            arguments: arguments.to_owned(),
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The output of a run that succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        self.ends(0, "").stdout
    }

    /// The output of a run that succeeded and had nothing to warn of.
    #[track_caller]
    pub fn quiet(self) -> String {
        assert_eq!(self.stderr, "", "{}", self.arguments);
        self.ok()
    }

    #[track_caller]
    pub fn ends(self, status: i32, message: &str) -> Self {
        let Self {
            arguments, stderr, ..
        } = &self;
        assert_eq!(self.status, Some(status), "{arguments}: {stderr}");
        assert!(
            stderr.contains(message),
            "{arguments}: expected `{message}` in: {stderr}"
        );
        self
    }

    #[track_caller]
    pub fn refused(self, message: &str) -> Self {
        self.ends(2, message)
    }

    #[track_caller]
    pub fn records(self) -> Vec<Value> {
        records(&self.ok())
    }
}

pub fn records(lines: &str) -> Vec<Value> {
    lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The one record of `simulate` with these arguments.
#[track_caller]
pub fn point(arguments: &str) -> Value {
    let [record] = run(&format!("simulate --json {arguments}"))
        .records()
        .try_into()
        .unwrap();
    record
}

#[track_caller]
pub fn number(record: &Value, field: &str) -> f64 {
    record[field].as_f64().unwrap()
}

/// Records without the fields that depend on the machine.
pub fn counts(mut records: Vec<Value>) -> Vec<Value> {
    for record in &mut records {
        for field in ["decode_ns", "payload_mbps", "seconds", "backend"] {
            record.as_object_mut().unwrap().remove(field).unwrap();
        }
    }
    records
}

/// Strong LLRs, as text, for lines of 0 and 1.
pub fn modulate(codewords: &str) -> String {
    codewords.replace('1', "-9 ").replace('0', "9 ")
}

/// The bytes of one line of hex.
pub fn from_hex(line: &str) -> Vec<u8> {
    let digits = line.trim().trim_start_matches("0x");
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

/// A NumPy file of this type and shape, in C order.
pub fn npy(kind: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': {shape}, }}");
    let start = [b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..]].concat();
    [&start, header.as_bytes(), data].concat()
}

/// A command's peak memory after so many copies of `chunk`, and after so many more.
#[cfg(target_os = "linux")]
pub fn peak_kib_after(arguments: &str, chunk: &[u8], copies: [usize; 2]) -> (u32, u32) {
    let folder = Folder::new();
    let mut command = folder.command(arguments);
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let peaks = copies.map(|copies| {
        input.write_all(&chunk.repeat(copies)).unwrap();
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak.unwrap().trim_end_matches("kB").trim().parse().unwrap()
    });
    drop(input);
    assert!(child.wait().unwrap().success());
    peaks.into()
}
