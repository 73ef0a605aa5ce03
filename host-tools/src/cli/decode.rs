//! `pacfec decode`

use std::io::Write;
use std::path::PathBuf;

use pac_fec::llr;

use super::options::{CodeOptions, DecoderOptions};
use super::{pipe, values};
use crate::decoder::Decoder;
use crate::error::Result;
use crate::formats::bits::Notation;
use crate::formats::llrs::{Format, LlrReader};
use crate::formats::quality::Quality;

/// The input is judged this often, so that a live stream is warned about too.
const FRAMES_PER_JUDGEMENT: u64 = 256;

#[derive(clap::Args)]
pub struct Args {
    /// A built-in name, a code file or HEX:TAPS
    code: String,
    /// LLRs, ln P(0)/P(1), one frame a line; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// [default: the file's extension if it is f32, i8 or npy; else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The input is bits, 0 and 1, not LLRs
    #[arg(long)]
    hard_bits: bool,
    /// The input has the opposite sign: positive means 1
    #[arg(long)]
    invert: bool,
    /// Multiply the LLRs by this; for raw BPSK samples it is 2 / noise variance
    #[arg(long, default_value = "1", value_parser = values::parse_scale)]
    scale: f32,
    /// After each message, write a space and the number of channel bits corrected
    #[arg(long)]
    corrected_bits: bool,
    /// Write messages, and read hard bits, as packed bytes in hex
    #[arg(long)]
    hex: bool,
    #[command(flatten)]
    decoder: DecoderOptions,
    #[command(flatten)]
    options: CodeOptions,
}

pub fn run(args: Args) -> Result<()> {
    let spec = args.options.resolve(&args.code)?;
    let code = spec.code();
    let mut decoder = Decoder::new(args.decoder.choose(&spec), &code, spec.default_esn0_db())?;
    let format = args.format.or(Format::from_extension(&args.file));
    let notation = if args.hex {
        Notation::Hex
    } else {
        Notation::Binary
    };

    pipe::run(&args.file, |input, output, warn| {
        let hard_bits = args.hard_bits.then_some(notation);
        let mut reader = LlrReader::new(input, format, hard_bits, code.sent_bits(), warn)?;
        let to_nats = reader.nats_per_unit() * if args.invert { -args.scale } else { args.scale };
        let (mut values, mut nats, mut line) = (Vec::new(), Vec::new(), Vec::new());
        let mut quantised = vec![0; code.sent_bits()];
        let mut payload = vec![0; code.payload_bytes()];
        let mut quality = Quality::default();
        let (mut frames, mut gave_up) = (0, 0u64);
        while reader.read(&mut values)? {
            nats.clear();
            nats.extend(values.iter().map(|value| value * to_nats));
            llr::quantise(&nats, 1.0, &mut quantised)?;
            quality.add(&values, &quantised);
            match decoder.decode(&code, &nats, &quantised, &mut payload) {
                Ok(_) => {
                    notation.write(&payload, code.payload_bits(), &mut line);
                    if args.corrected_bits {
                        write!(line, " {}", code.corrected_bits(&quantised, &payload)?)?;
                    }
                }
                Err(error) if error.gave_up() => {
                    gave_up += 1;
                    line.push(b'-');
                }
                Err(error) => return Err(error.into()),
            }
            output.write_line(&mut line)?;
            frames += 1;
            if frames % FRAMES_PER_JUDGEMENT == 0 {
                quality.report(warn);
            }
        }
        quality.report(warn);
        if gave_up > 0 {
            let advice = match 2 * gave_up > frames {
                true => "; check the code, the sign (--invert) and the scale (--scale)",
                false => "",
            };
            warn(format!("gave up on {gave_up} of {frames} frames{advice}"));
        }
        Ok(frames)
    })
}
