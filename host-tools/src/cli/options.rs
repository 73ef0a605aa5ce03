//! Options that several subcommands share.

use std::num::NonZero;

use clap::Args;
use pac_fec::{Crc, MAX_LIST_SIZE};

use super::values::{self, Offset, Scale};
pub use super::values::{parse_count, parse_db};
use crate::checks::length_warning;
use crate::code::crc_name;
use crate::code::spec::CodeSpec;
use crate::error::{Error, Result};
use crate::receive::choice::{Algorithm, Choice};
use crate::receive::limit::{Deadline, Request};
use crate::receive::receiver::Receiver;
use crate::system::console;

const MAX_THREADS: u64 = 1024;

#[derive(Args)]
#[command(next_help_heading = "Code options")]
pub struct CodeOptions {
    /// End each message with a CRC: crc6, crc11, crc16, crc24c, or WIDTH:POLYNOMIAL:INITIAL
    #[arg(long, value_name = "NAME", value_parser = crc_name::parse)]
    crc: Option<Crc>,
    /// Send this many bits, from N/2 + 1 to 2N
    #[arg(long, value_name = "SENT_BITS")]
    length: Option<usize>,
    /// Make the payload's bits appear in the codeword
    #[arg(long)]
    systematic: bool,
    /// Permute and whiten the sent bits, against fades and bursts
    #[arg(long)]
    interleave: bool,
}

impl CodeOptions {
    pub fn resolve(&self, code: &str) -> Result<CodeSpec> {
        let original = crate::code::resolve(code)?;
        let spec = original.clone().with_options(
            self.crc,
            self.length,
            self.systematic,
            self.interleave,
        )?;
        if let Some(warning) = length_warning(&original, &spec) {
            console::warn(warning);
        }
        Ok(spec)
    }
}

#[derive(Args)]
pub struct ThreadOptions {
    /// Threads to use; the results do not depend on it [default: every core]
    #[arg(long, value_name = "T", value_parser = values::count_up_to(MAX_THREADS))]
    threads: Option<u64>,
}

impl ThreadOptions {
    pub fn count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        self.threads.map_or_else(cores, |threads| threads as usize)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Decoder options")]
pub struct DecoderOptions {
    /// [default: fano; list with --list; hybrid with --list and a budget or deadline]
    #[arg(long, value_enum)]
    decoder: Option<Algorithm>,
    /// List size, up to 262144 [default: 32]
    #[arg(long, value_name = "L", value_parser = values::count_up_to(MAX_LIST_SIZE as u64))]
    list: Option<u64>,
    /// Most visits for one frame [default: 1000000; for hybrid, 32 N]
    #[arg(long, value_name = "VISITS", value_parser = values::count_up_to(u32::MAX.into()))]
    budget: Option<u64>,
    #[command(flatten)]
    pub work: WorkOptions,
}

/// The two ways to give a budget in work.
#[derive(Args)]
pub struct WorkOptions {
    /// Allow the most work whose worst case fits, such as m4:1.5e6; the cores are m0, m3, m4, m7,
    /// m33, m33-no-dsp and rv32
    #[arg(long, value_name = "CORE:INSTRUCTIONS")]
    deadline: Option<Deadline>,
    /// Allow this much work, as firmware's Budget::work does
    #[arg(long, value_name = "UNITS", conflicts_with = "deadline")]
    #[arg(value_parser = values::count_up_to(u32::MAX.into()))]
    work: Option<u64>,
}

impl WorkOptions {
    /// One of these, or else the `--budget` that was given beside them.
    pub fn request(&self, visits: Option<u64>) -> Result<Option<Request>> {
        let work = self.work.map(|work| Request::Work(work as u32));
        match (self.deadline.map(Request::Deadline).or(work), visits) {
            (Some(request), Some(_)) => Err(Error::input(format!(
                "{request} cannot be used with --budget; give one of them"
            ))),
            (request, _) => Ok(request.or(visits.map(|visits| Request::Visits(visits as u32)))),
        }
    }
}

impl DecoderOptions {
    pub fn choose(&self, spec: &CodeSpec, either_polarity: bool) -> Result<Choice> {
        let request = self.work.request(self.budget)?;
        let list = self.list.map(|size| size as usize);
        let choice = Choice::new(self.decoder, list, request, &spec.code(), either_polarity)?;
        let idle = match request {
            _ if list.is_some() && choice.list_size().is_none() => "--list",
            // A list has been held to its deadline.
            Some(Request::Visits(_)) if choice.limit().is_none() => "--budget",
            Some(Request::Work(_)) if choice.limit().is_none() => "--work",
            _ => return Ok(choice),
        };
        console::warn(format_args!(
            "{idle} has no effect on the {} decoder",
            choice.name()
        ));
        Ok(choice)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Receiver options")]
pub struct ReceiverOptions {
    /// Multiply the input by this to get LLRs, or `auto` to find each frame's gain from the frame
    /// alone [default: 1]
    #[arg(long, value_parser = values::parse_scale)]
    scale: Option<Scale>,
    /// Find each frame's centre from the frame alone, as FSK off its frequency needs; implies
    /// --scale auto
    #[arg(long, value_enum)]
    offset: Option<Offset>,
    /// Clip the largest samples, against impulse noise; implies --scale auto
    #[arg(long)]
    limiter: bool,
    /// Give up on a frame with fewer bits of evidence, which noise with fair signs has once in 2^BITS
    #[arg(long, value_name = "BITS", default_value_t = 0)]
    min_evidence: u32,
    /// Also deliver frames whose signs are all inverted; needs a CRC
    #[arg(long)]
    pub either_polarity: bool,
}

impl ReceiverOptions {
    pub fn scale(&self) -> Option<Scale> {
        self.scale
    }

    /// With `hard_bits` the decoder gets only signs, and gives them a size itself.
    pub fn choose(&self, spec: &CodeSpec, decoder: Choice, hard_bits: bool) -> Result<Receiver> {
        let fixed = match self.scale {
            Some(Scale::Fixed(scale)) => Some(scale),
            _ => None,
        };
        let auto_offset = self.offset.is_some();
        for (option, is_set) in [("--limiter", self.limiter), ("--offset auto", auto_offset)] {
            if is_set && fixed.is_some() {
                return Err(Error::input(format!(
                    "{option} finds the scale itself; leave --scale out"
                )));
            }
        }
        if self.either_polarity && spec.crc().is_none() {
            return Err(Error::input(
                "--either-polarity needs a CRC to tell the two apart; pass --crc",
            ));
        }
        if (self.either_polarity || self.min_evidence > 0) && !decoder.is_integer() {
            return Err(Error::input(
                "fano-exact is the published algorithm alone, with no --min-evidence or --either-polarity",
            ));
        }
        Ok(Receiver {
            scale: fixed.unwrap_or(1.0),
            auto_scale: self.limiter || auto_offset || self.scale == Some(Scale::Auto),
            auto_offset,
            limiter: self.limiter,
            hard_bits,
            min_evidence: self.min_evidence,
            either_polarity: self.either_polarity,
        })
    }
}
