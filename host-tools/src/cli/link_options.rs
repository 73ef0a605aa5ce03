//! The options of a packet link.

use clap::Args;
use pac_fec::link::{self, Input, Link, MAX_PAYLOAD, Rate};

use super::values::count_up_to;
use crate::error::{Error, Result};
use crate::receive::limit::Request;

#[derive(Args)]
#[command(next_help_heading = "Packet options")]
pub struct LinkOptions {
    /// The nominal rate, the same at both ends: 1/2 or 3/4 [default: 1/2]
    #[arg(long, value_parser = parse_rate)]
    rate: Option<Rate>,
    /// The longest payload [default: 255]
    #[arg(long, value_name = "BYTES", value_parser = count_up_to(MAX_PAYLOAD as u64))]
    max_payload: Option<u64>,
}

pub fn parse_rate(text: &str) -> Result<Rate> {
    Rate::find(text.trim()).ok_or_else(|| {
        let names: Vec<_> = Rate::ALL.iter().map(|rate| rate.name()).collect();
        Error::input(format!("expected {}", names.join(" or ")))
    })
}

impl LinkOptions {
    pub fn link(&self) -> Link {
        let longest = self.max_payload.unwrap_or(MAX_PAYLOAD as u64);
        Link::new(self.rate.unwrap_or(Rate::HALF), longest as u8)
    }

    /// The work that a request allows for one packet; none for the link's own.
    pub fn work(&self, request: Option<Request>, input: Input) -> Result<Option<u32>> {
        let deadline = match request {
            None => return Ok(None),
            Some(Request::Work(work)) => return Ok(Some(work)),
            Some(Request::Deadline(deadline)) => deadline,
            Some(Request::Visits(_)) => {
                return Err(Error::input(
                    "packets take --deadline or --work, not --budget",
                ));
            }
        };
        let link = self.link();
        match link::WorstCase::new(deadline.core, link, input).packet_work(deadline.instructions) {
            Ok(work) => Ok(Some(work)),
            Err(link::Error::DeadlineTooShort { needed, .. }) => {
                let what = format!("a --max-payload of {} bytes", link.max_payload());
                Err(deadline.too_short(what, needed))
            }
            Err(other) => Err(other.into()),
        }
    }
}
