//! `pacfec codes`

use std::io::{self, Write};

use crate::error::Result;
use crate::spec::CodeSpec;

#[derive(clap::Args)]
pub struct Args {
    /// Write one JSON object a line
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut out = io::stdout().lock();
    let row = |[name, n, k, sent, taps, profile]: [&dyn ToString; 6]| {
        let [name, n, k, sent, taps, profile] =
            [name, n, k, sent, taps, profile].map(ToString::to_string);
        format!("{name:<16} {n:>4} {k:>4} {sent:>4}  {taps:<16} {profile}")
    };
    if !args.json {
        writeln!(
            out,
            "{}",
            row([&"name", &"N", &"K", &"sent", &"taps", &"profile"])
        )?;
    }
    for spec in CodeSpec::built_in() {
        let (name, code) = (spec.name(), spec.code());
        let (n, k, sent) = (code.n(), code.k(), code.sent_bits());
        let (taps, profile) = (spec.taps().to_string(), spec.profile().to_string());
        let line = match args.json {
            true => serde_json::json!({
                "name": name, "n": n, "k": k, "sent_bits": sent, "taps": taps, "profile": profile,
            })
            .to_string(),
            false => row([&name, &n, &k, &sent, &taps, &profile]),
        };
        writeln!(out, "{line}")?;
    }
    Ok(())
}
