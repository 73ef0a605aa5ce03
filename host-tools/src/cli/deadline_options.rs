//! The options that make `design` work for one decoder.

use clap::Args;
use pac_fec::MAX_LIST_SIZE;

use super::options::WorkOptions;
use super::values::{count_up_to, number_in};
use crate::code::spec::CodeSpec;
use crate::design::{DeadlineSettings, visits_in};
use crate::error::{Error, Result};
use crate::receive::choice::Choice;

const USUAL_TARGET_FER: f64 = 1e-5;

#[derive(Args)]
#[command(next_help_heading = "For a deadline")]
#[group(id = "goal", args = ["budget", "deadline", "work", "list", "target_fer", "retune"])]
#[group(conflicts_with_all = [
    "fitness", "fitness_ebn0", "CapsOptions", "ExactOptions", "ListOptions",
])]
pub struct DeadlineOptions {
    /// Design for a Fano decoder with this budget; with --list, for a hybrid
    #[arg(long, value_name = "VISITS", value_parser = count_up_to(u32::MAX.into()))]
    budget: Option<u64>,
    #[command(flatten)]
    work: WorkOptions,
    /// Design for a list decoder of this size
    #[arg(long, value_name = "L", value_parser = count_up_to(MAX_LIST_SIZE as u64))]
    list: Option<u64>,
    /// Find the least Eb/N0 at which that decoder has this FER [default: 1e-5]
    #[arg(long, value_name = "FER", value_parser = number_in(1e-9..=0.1))]
    target_fer: Option<f64>,
    /// Keep this code's codewords, and tune only its rewards and threshold step
    #[arg(long, value_name = "CODE", conflicts_with_all = [
        "n", "k", "payload", "taps", "length", "crc", "interleave", "start", "population",
    ])]
    pub retune: Option<String>,
}

impl DeadlineOptions {
    /// None if no decoder was named. A deadline is turned into work on `sample`, a code of the size
    /// sought, which with `--retune` is the code itself.
    pub fn resolve(&self, sample: &CodeSpec) -> Result<Option<DeadlineSettings>> {
        let request = self.work.request(self.budget)?;
        let list = self.list.map(|size| size as usize);
        if request.is_none() && self.retune.is_some() {
            return Err(Error::input("--retune needs --budget or --deadline"));
        }
        if request.is_none() && list.is_none() {
            return match self.target_fer {
                None => Ok(None),
                Some(_) => Err(Error::input(
                    "--target-fer needs --budget, --deadline or --list",
                )),
            };
        }
        let code = sample.code();
        let decoder = Choice::new(None, list, request, &code, false)?;
        let sent = code.sent_bits().min(code.n()) as u32;
        if let Some((budget, request)) = decoder.plain_fano().zip(request)
            && visits_in(budget) < 2 * sent
        {
            return Err(Error::input(format!(
                "{request} leaves no room to search: it allows about {} visits and a clean frame \
                 takes about {sent}, so allow at least {}",
                visits_in(budget),
                2 * sent
            )));
        }
        Ok(Some(DeadlineSettings {
            decoder,
            target_fer: self.target_fer.unwrap_or(USUAL_TARGET_FER),
        }))
    }
}
