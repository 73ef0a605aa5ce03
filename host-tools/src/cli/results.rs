//! Where `simulate` and `merge` send their results.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::error::{Kind, Result};
use crate::simulate::curves::{self, Captions};
use crate::simulate::record::Record;
use crate::simulate::report::{Printer, Style};
use crate::system::outputs;

#[derive(Args)]
#[command(next_help_heading = "Output options")]
pub struct ResultOptions {
    /// Write one JSON object a line
    #[arg(long)]
    json: bool,
    /// Write CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Also draw FER and ANV against Eb/N0
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

/// Where results go: standard output at once, and the plot at the end.
pub struct ResultSink {
    printer: Printer,
    plot: Option<(PathBuf, Vec<Record>)>,
}

impl ResultOptions {
    /// Fails now if the plot cannot be written, or would replace one of the `inputs`.
    pub fn open(&self, default: Style, inputs: &[impl AsRef<Path>]) -> Result<ResultSink> {
        if let Some(plot) = &self.plot {
            outputs::check_side_outputs([plot], inputs)?;
        }
        let style = match (self.json, self.csv) {
            (true, _) => Style::Json,
            (_, true) => Style::Csv,
            _ => default,
        };
        Ok(ResultSink {
            printer: Printer::new(style),
            plot: self.plot.clone().map(|path| (path, Vec::new())),
        })
    }
}

impl ResultSink {
    pub fn add(&mut self, record: Record) -> Result<()> {
        let printed: Result<()> = self
            .printer
            .print(&record, &mut io::stdout().lock())
            .map_err(Into::into);
        let Some((_, records)) = &mut self.plot else {
            return printed;
        };
        records.push(record);
        // The plot is still wanted when no one reads the table any more.
        printed.or_else(|error| {
            if error.kind() == Kind::ClosedPipe {
                Ok(())
            } else {
                Err(error)
            }
        })
    }

    pub fn finish(self) -> Result<()> {
        match self.plot {
            Some((path, records)) => {
                outputs::write_atomically(&path, curves::draw(&records, &Captions::default())?)
            }
            None => Ok(()),
        }
    }
}
