//! The command line, one file a subcommand.

mod codes;
mod data_sheet;
mod deadline_options;
mod decode;
mod design;
mod emit;
mod encode;
mod inspect;
mod merge;
mod plot;
mod receive;
mod send;
mod simulate;

mod code_report;
mod design_options;
pub mod link_options;
mod options;
mod pipe;
mod results;
pub mod values;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::error::{Error, Kind, Result};
use crate::system::console;

/// Send and receive packets; encode, decode, simulate and design PAC codes.
#[derive(Parser)]
#[command(name = "pacfec", version)]
enum Command {
    /// Turn payloads into packets
    Send(send::Args),
    /// Find the packets in a stream of samples or bits
    Receive(receive::Args),
    /// List the built-in codes
    Codes(codes::Args),
    /// Turn messages into codewords
    Encode(encode::Args),
    /// Turn frames of LLRs into messages
    Decode(decode::Args),
    /// Measure error rates and speed on a noisy channel
    Simulate(simulate::Args),
    /// Add up the shards of a simulation
    Merge(merge::Args),
    /// Draw saved simulation results
    Plot(plot::Args),
    /// Count a code's low-weight words, and show how it sits in its caps
    Inspect(inspect::Args),
    /// Search for a good code
    Design(Box<design::Args>),
    /// Write a code as a const table, or check one
    Emit(emit::Args),
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Send(args) => send::run(args),
            Self::Receive(args) => receive::run(args),
            Self::Codes(args) => codes::run(args),
            Self::Encode(args) => encode::run(args),
            Self::Decode(args) => decode::run(args),
            Self::Simulate(args) => simulate::run(args),
            Self::Merge(args) => merge::run(args),
            Self::Plot(args) => plot::run(args),
            Self::Inspect(args) => inspect::run(args),
            Self::Design(args) => design::run(*args),
            Self::Emit(args) => emit::run(args),
        }
    }
}

/// Runs `pacfec` on the process's arguments.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect()).into()
}

/// Runs `pacfec` on `arguments`, of which the first is its name, and returns its exit status.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let status = match Command::try_parse_from(arguments) {
        Ok(command) => command.run().map_or_else(report, |()| 0),
        Err(usage) => {
            let _ = usage.print();
            usage.exit_code() as u8
        }
    };
    // A host such as Python does not flush Rust's buffer when it exits.
    let _ = io::stdout().flush();
    status
}

fn report(error: Error) -> u8 {
    let status = match error.kind() {
        Kind::ClosedPipe => return 0,
        Kind::Failed => 1,
        Kind::Input => 2,
    };
    console::note(format_args!("error: {error}"));
    status
}
