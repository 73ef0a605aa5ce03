//! `pacfec inspect`

use super::code_report::{self, CodeReport};
use super::design_options::CapsOptions;
use super::options::CodeOptions;
use super::values::{self, count_up_to};
use crate::design::Size;
use crate::error::Result;
use crate::spectrum::{DEFAULT_STEPS, Spectrum};

#[derive(clap::Args)]
pub struct Args {
    /// A built-in name, a code file or HEX:TAPS
    code: String,
    /// Count codewords up to this weight [default: 4 past the minimum distance]
    #[arg(long, value_name = "W", value_parser = count_up_to(2048))]
    max_weight: Option<u64>,
    /// End the count after this many search steps, and report lower bounds
    #[arg(long, value_name = "STEPS", value_parser = count_up_to(1 << 53), default_value_t = DEFAULT_STEPS)]
    limit: u64,
    /// Where to give the union bound: one value, a comma list or START:STEP:END
    #[arg(long, value_name = "DB", value_parser = values::parse_sweep, allow_hyphen_values = true)]
    ebn0: Option<values::Sweep>,
    /// Write one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    caps: CapsOptions,
    #[command(flatten)]
    options: CodeOptions,
}

pub fn run(args: Args) -> Result<()> {
    let spec = args.options.resolve(&args.code)?;
    let code = spec.code();
    let (steps, design_ebn0_db) = args.caps.resolve(&Size::of(&code))?;
    let spectrum = Spectrum::count(
        &code,
        args.max_weight.map(|weight| weight as usize),
        args.limit,
    )?;
    let ebn0_dbs = args.ebn0.map_or(Vec::new(), |sweep| sweep.0);
    code_report::print(
        &CodeReport::new(&spec, spectrum, steps, design_ebn0_db, &ebn0_dbs)?,
        args.json,
    )
}
