//! `pacfec codes`

use std::io::{self, Write};

use serde_json::json;

use crate::code::spec::CodeSpec;
use crate::error::Result;

#[derive(clap::Args)]
pub struct Args {
    /// Write one JSON object a line
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut out = io::stdout().lock();
    if !args.json {
        writeln!(
            out,
            "name                  N    K sent  {:<32}  profile",
            "taps"
        )?;
    }
    for spec in CodeSpec::built_in() {
        let (name, code) = (spec.name(), spec.code());
        let (n, k, sent) = (code.n(), code.k(), code.sent_bits());
        let (taps, profile) = (spec.taps().to_string(), spec.profile().to_string());
        if args.json {
            let entry = json!({
                "name": name, "n": n, "k": k, "sent_bits": sent, "taps": taps, "profile": profile,
            });
            writeln!(out, "{entry}")?;
        } else {
            writeln!(
                out,
                "{name:<18} {n:>4} {k:>4} {sent:>4}  {taps:<32}  {profile}"
            )?;
        }
    }
    Ok(())
}
