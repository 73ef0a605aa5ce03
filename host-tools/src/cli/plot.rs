//! `pacfec plot`

use std::path::PathBuf;

use super::options::parse_db;
use crate::error::{Error, Result};
use crate::simulate::curves::{self, Captions};
use crate::simulate::record;
use crate::system::{files, outputs};

#[derive(clap::Args)]
pub struct Args {
    /// Outputs of `simulate --json` or `merge --json`; - is standard input
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,
    /// The plot to write; - is standard output
    #[arg(long, value_name = "FILE.svg")]
    out: PathBuf,
    /// The text above the plot
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// A curve's name; give one for each curve, in order
    #[arg(long, value_name = "TEXT")]
    label: Vec<String>,
    /// Add each decoder's time at this Eb/N0 to its label
    #[arg(long, value_name = "DB", allow_negative_numbers = true, value_parser = parse_db)]
    time_at: Option<f64>,
}

pub fn run(args: Args) -> Result<()> {
    outputs::check_output(&args.out, &args.files)?;
    let mut records = Vec::new();
    for path in &args.files {
        let found = record::read(path)?;
        let fault = |what| Err(Error::input(what).context(files::input_name(path)));
        if found.is_empty() {
            return fault("it holds no results");
        }
        if found.iter().any(|record| record.shard.is_some()) {
            return fault("it holds shards; `merge` them first");
        }
        records.extend(found);
    }
    let captions = Captions {
        title: args.title,
        labels: args.label,
        time_at_db: args.time_at,
    };
    outputs::write_atomically(&args.out, curves::draw(&records, &captions)?)
}
