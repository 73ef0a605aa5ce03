//! `pacfec merge`

use std::path::PathBuf;

use super::results::ResultOptions;
use crate::error::{Error, Result};
use crate::simulate::merge::Merger;
use crate::simulate::record;
use crate::simulate::report::Style;
use crate::system::{console, files};

#[derive(clap::Args)]
pub struct Args {
    /// Outputs of `simulate --shard`, in any order; - is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,
    /// Merge what there is, even if shards are missing or were interrupted
    #[arg(long)]
    partial: bool,
    #[command(flatten)]
    results: ResultOptions,
}

pub fn run(args: Args) -> Result<()> {
    let mut results = args.results.open(Style::Table, &args.files)?;
    let mut merger = Merger::default();
    for path in &args.files {
        let name = files::input_name(path);
        let records = record::read(path)?;
        // A job that was killed early leaves an empty file; its shard is then reported missing.
        if records.is_empty() {
            console::warn(format_args!("{name} holds no results"));
        }
        for record in records {
            merger
                .add(record, &name)
                .map_err(|error| error.context(&name))?;
        }
    }
    match merger.gaps() {
        Some(gaps) if args.partial => console::warn(gaps),
        Some(gaps) => return Err(Error::input(format!("{gaps}; run them, or pass --partial"))),
        None => {}
    }
    let merged = merger.finish();
    if merged.is_empty() {
        return Err(Error::input("there are no shards to merge"));
    }
    merged
        .into_iter()
        .try_for_each(|record| results.add(record))?;
    results.finish()
}
