//! Options that several subcommands share.

use std::num::NonZero;

use clap::Args;
use pac_fec::{Crc, MAX_LIST_SIZE};

use super::values::{self, Scale};
pub use super::values::{parse_count, parse_db};
use crate::code::crc_name;
use crate::code::spec::CodeSpec;
use crate::error::{Error, Result};
use crate::receive::decoder::{Algorithm, Choice};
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
        crate::code::resolve(code)?.with_options(
            self.crc,
            self.length,
            self.systematic,
            self.interleave,
        )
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
    /// [default: fano; list with --list; hybrid with --list and --budget]
    #[arg(long, value_enum)]
    decoder: Option<Algorithm>,
    /// List size, up to 262144 [default: 32]
    #[arg(long, value_name = "L", value_parser = values::count_up_to(MAX_LIST_SIZE as u64))]
    list: Option<u64>,
    /// Most visits for one frame [default: 1000000; for hybrid, 32 N]
    #[arg(long, value_name = "VISITS", value_parser = values::count_up_to(u32::MAX.into()))]
    budget: Option<u64>,
}

impl DecoderOptions {
    pub fn choose(&self, spec: &CodeSpec) -> Choice {
        let choice = Choice::new(
            self.decoder,
            self.list.map(|size| size as usize),
            self.budget.map(|visits| visits as u32),
            spec.profile().n(),
        );
        for (option, is_idle) in [
            (
                "--list",
                self.list.is_some() && choice.list_size().is_none(),
            ),
            (
                "--budget",
                self.budget.is_some() && choice.budget().is_none(),
            ),
        ] {
            if is_idle {
                console::warn(format_args!(
                    "{option} has no effect on the {} decoder",
                    choice.name()
                ));
            }
        }
        choice
    }
}

#[derive(Args)]
#[command(next_help_heading = "Receiver options")]
pub struct ReceiverOptions {
    /// Multiply the input by this to get LLRs, or `auto` to find each frame's gain from the frame
    /// alone [default: 1]
    #[arg(long, value_parser = values::parse_scale)]
    scale: Option<Scale>,
    /// Clip the largest samples, against impulse noise; implies --scale auto
    #[arg(long)]
    limiter: bool,
    /// Give up on a frame with fewer bits of evidence, which noise has once in 2^BITS
    #[arg(long, value_name = "BITS", default_value_t = 0)]
    min_evidence: u32,
    /// Also deliver frames whose signs are all inverted; needs a CRC
    #[arg(long)]
    either_polarity: bool,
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
        if self.limiter && fixed.is_some() {
            return Err(Error::input(
                "--limiter finds the scale itself; leave --scale out",
            ));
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
            auto_scale: self.limiter || self.scale == Some(Scale::Auto),
            limiter: self.limiter,
            hard_bits,
            min_evidence: self.min_evidence,
            either_polarity: self.either_polarity,
        })
    }
}
