//! The options that make `design` work for one decoder.

use clap::Args;
use pac_fec::MAX_LIST_SIZE;

use super::values::{count_up_to, number_in};
use crate::design::DeadlineSettings;
use crate::error::{Error, Result};
use crate::receive::decoder::Choice;

const USUAL_TARGET_FER: f64 = 1e-5;

#[derive(Args)]
#[command(next_help_heading = "For a deadline")]
#[group(id = "deadline", conflicts_with_all = [
    "fitness", "fitness_ebn0", "CapsOptions", "ExactOptions", "ListOptions",
])]
pub struct DeadlineOptions {
    /// Design for a Fano decoder with this budget; with --list, for a hybrid
    #[arg(long, value_name = "VISITS", value_parser = count_up_to(u32::MAX.into()))]
    budget: Option<u64>,
    /// Design for a list decoder of this size
    #[arg(long, value_name = "L", value_parser = count_up_to(MAX_LIST_SIZE as u64))]
    list: Option<u64>,
    /// Find the least Eb/N0 at which that decoder has this FER [default: 1e-5]
    #[arg(long, value_name = "FER", value_parser = number_in(1e-9..=0.1))]
    target_fer: Option<f64>,
    /// Keep this code's codewords, and tune only its rewards and threshold step
    #[arg(long, value_name = "CODE", requires = "budget", conflicts_with_all = [
        "n", "k", "payload", "taps", "length", "crc", "interleave", "start", "population",
    ])]
    pub retune: Option<String>,
}

impl DeadlineOptions {
    /// None if no decoder was named.
    pub fn resolve(&self) -> Result<Option<DeadlineSettings>> {
        let decoder = match (
            self.budget.map(|visits| visits as u32),
            self.list.map(|size| size as usize),
        ) {
            (Some(budget), None) => Choice::Fano { budget },
            (None, Some(list_size)) => Choice::List { list_size },
            (Some(budget), Some(list_size)) => Choice::Hybrid { budget, list_size },
            (None, None) if self.target_fer.is_none() => return Ok(None),
            (None, None) => return Err(Error::input("--target-fer needs --budget or --list")),
        };
        let open = |argument: &String| {
            crate::code::resolve(argument).map(|spec| (Box::new(spec), argument.clone()))
        };
        Ok(Some(DeadlineSettings {
            decoder,
            target_fer: self.target_fer.unwrap_or(USUAL_TARGET_FER),
            retuned: self
                .retune
                .as_ref()
                .map(open)
                .transpose()
                .map_err(|cause| cause.context("--retune"))?,
        }))
    }
}
