//! The command line, one file a subcommand.

use std::process::ExitCode;

use clap::Parser;

use crate::console;
use crate::error::{Kind, Result};

/// Encode, decode, simulate and design PAC codes.
#[derive(Parser)]
#[command(name = "pacfec", version)]
enum Command {}

impl Command {
    fn run(self) -> Result<()> {
        match self {}
    }
}

/// Runs `pacfec` on the process's arguments.
pub fn main() -> ExitCode {
    let Err(error) = Command::try_parse()
        .unwrap_or_else(|usage| usage.exit())
        .run()
    else {
        return ExitCode::SUCCESS;
    };
    let status = match error.kind() {
        Kind::ClosedPipe => return ExitCode::SUCCESS,
        Kind::Failed => 1,
        Kind::Input => 2,
    };
    console::note(format_args!("error: {error}"));
    ExitCode::from(status)
}
