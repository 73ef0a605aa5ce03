//! `pacfec emit`

use std::path::{Path, PathBuf};

use super::options::CodeOptions;
use crate::emit::{self, Language};
use crate::error::Result;
use crate::system::outputs;

#[derive(clap::Args)]
pub struct Args {
    /// A built-in name, a code file or HEX:TAPS
    code: String,
    /// [default: what the extension of --out or --check says; else rust]
    #[arg(long, value_enum)]
    lang: Option<Language>,
    /// Replace this file, in place of writing to standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write nothing; fail with status 1 unless this file is what would be written
    #[arg(long, value_name = "FILE", conflicts_with = "out")]
    check: Option<PathBuf>,
    #[command(flatten)]
    options: CodeOptions,
}

pub fn run(args: Args) -> Result<()> {
    let spec = args.options.resolve(&args.code)?;
    let path = args.out.as_deref().or(args.check.as_deref());
    let language = args
        .lang
        .or(path.map(Language::of_file))
        .unwrap_or(Language::Rust);
    let source = emit::source(&spec, language);
    if let Some(path) = &args.check {
        return emit::check_file(path, &source);
    }
    let out = args.out.as_deref().unwrap_or(Path::new("-"));
    outputs::check_output(out, &[&args.code])?;
    outputs::write_atomically(out, source)
}
