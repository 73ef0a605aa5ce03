//! `pacfec decode`

use std::io::Write;
use std::path::PathBuf;

use pac_fec::{Code, Report};

use super::options::{CodeOptions, DecoderOptions, ReceiverOptions};
use super::pipe::{self, OutFormat};
use super::values::Scale;
use crate::error::{Error, Result};
use crate::formats::llrs::{Format, LlrReader};
use crate::formats::quality::{Checks, Quality};
use crate::receive::fit::Fit;
use crate::receive::group::{Decoded, Group};
use crate::system::console;

/// The input is judged this often, so that a live stream is warned about too.
const FRAMES_PER_JUDGEMENT: u64 = 256;

#[derive(clap::Args)]
pub struct Args {
    /// A built-in name, a code file or HEX:TAPS
    code: String,
    /// LLRs, ln P(0)/P(1), one frame a line; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// [default: the file's extension if it is one of these; else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// How the messages are written; as bytes, a frame that was given up on is zeros
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "text")]
    out_format: OutFormat,
    /// The input is bits, 0 and 1, each worth an LLR of 4 or, with --scale auto, what suits the code
    #[arg(long)]
    hard_bits: bool,
    /// The input has the opposite sign: positive means 1, as in GNU Radio
    #[arg(long)]
    invert: bool,
    /// The input is unsigned, from 0 for a sure 0 to this for a sure 1, such as 7 for three bits
    #[arg(long, value_name = "VALUE", conflicts_with = "hard_bits")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    top: Option<u16>,
    /// After each message, write a space and the number of channel bits corrected
    #[arg(long)]
    corrected_bits: bool,
    /// After those, write a space and the bits of evidence against noise
    #[arg(long)]
    evidence: bool,
    /// After those, write a space and `upright` or `inverted`
    #[arg(long, requires = "either_polarity")]
    polarity: bool,
    /// Write messages, and read hard bits, as packed bytes in hex
    #[arg(long)]
    hex: bool,
    #[command(flatten)]
    decoder: DecoderOptions,
    #[command(flatten)]
    receiver: ReceiverOptions,
    #[command(flatten)]
    options: CodeOptions,
}

pub fn run(args: Args) -> Result<()> {
    let spec = args.options.resolve(&args.code)?;
    let code = spec.code();
    let choice = args.decoder.choose(&spec);
    let format = args.format.or(Format::from_extension(&args.file));
    args.check(format)?;
    let (is_packed, scale) = (format == Some(Format::Bytes), args.receiver.scale());
    let is_hard = args.hard_bits || is_packed;
    let own_size = is_hard && scale == Some(Scale::Auto) || is_packed && scale.is_none();
    let receiver = args.receiver.choose(&spec, choice, own_size)?;
    let is_stored = pipe::is_stored(&args.file);
    let mut group = Group::new(&code, choice, receiver, spec.default_esn0_db(), is_stored)?;
    let checks_gain = !is_hard && !receiver.auto_scale && choice.budget().is_some();
    // Whoever asks for evidence expects noise, and gets no message from it.
    let mut fit = Some(Fit::new(&code, checks_gain)?).filter(|_| receiver.min_evidence == 0);

    pipe::run(&args.file, |input, output, warn| {
        let hard_bits = args.hard_bits.then_some(pipe::notation(args.hex));
        let mut reader =
            LlrReader::new(input, format, hard_bits, code.sent_bits(), warn)?.with_top(args.top);
        if is_stored {
            reader.set_stored();
        }
        let to_nats = reader.nats_per_unit() * if args.invert { -1.0 } else { 1.0 };
        let (mut values, mut line) = (Vec::new(), Vec::new());
        let mut quality = Quality::new(Checks {
            signs: reader.is_signed(),
            scale: !receiver.auto_scale,
            erased_runs: !code.is_interleaved(),
        });
        let (mut frames, mut gave_up, mut inverted) = (0, 0u64, 0u64);
        loop {
            // The frames before a fault are still delivered.
            let more = reader.read(&mut values);
            let is_frame = matches!(more, Ok(true));
            if is_frame {
                let llrs = group.push(values.iter().map(|value| value * to_nats))?;
                quality.add(&values, llrs);
                frames += 1;
            }
            if !is_frame || group.is_full() {
                group.decode(|frame, result| {
                    let report = match result {
                        Err(error) if !error.gave_up() => return Err(error.into()),
                        other => other.ok(),
                    };
                    gave_up += u64::from(report.is_none());
                    inverted += u64::from(report.is_some_and(|report| report.inverted()));
                    if let Some(fit) = &mut fit {
                        fit.add(
                            frame.llrs,
                            report.map(|report| (frame.payload, report)),
                            warn,
                        )?;
                    }
                    args.describe(&code, frame, report, &mut line)?;
                    Ok(output.write(&mut line)?)
                })?;
            }
            if !more? {
                break;
            }
            if frames % FRAMES_PER_JUDGEMENT == 0 {
                quality.report(warn);
            }
        }
        quality.report(warn);
        fit.iter_mut().for_each(|fit| fit.report(warn));
        if gave_up > 0 {
            let advice = match 2 * gave_up > frames {
                true => {
                    "; check the format, the code, the sign (--invert) and the scale (--scale auto)"
                }
                false => "",
            };
            warn(format!("gave up on {gave_up} of {frames} frames{advice}"));
        }
        if inverted > 0 && !args.polarity {
            console::note(format_args!("{inverted} of {frames} frames were inverted"));
        }
        Ok(frames)
    })
}

impl Args {
    fn check(&self, format: Option<Format>) -> Result<()> {
        if format == Some(Format::Bytes) && self.top.is_some() {
            Err(Error::input(
                "--top is for soft values, but --format bytes holds packed bits",
            ))
        } else if self.out_format == OutFormat::Bytes
            && (self.corrected_bits || self.evidence || self.polarity)
        {
            Err(Error::input(
                "--out-format bytes has no room for --corrected-bits, --evidence or --polarity",
            ))
        } else {
            Ok(())
        }
    }

    /// Writes a message, and what was asked for beside it.
    fn describe(
        &self,
        code: &Code,
        frame: Decoded,
        report: Option<Report>,
        line: &mut Vec<u8>,
    ) -> Result<()> {
        if self.out_format == OutFormat::Bytes {
            line.extend(frame.payload);
            return Ok(());
        }
        let Some(report) = report else {
            line.extend(b"-\n");
            return Ok(());
        };
        pipe::notation(self.hex).write(frame.payload, code.payload_bits(), line);
        if self.corrected_bits {
            let mut wrong = code.corrected_bits(frame.llrs, frame.payload)?;
            if report.inverted() {
                wrong = frame.llrs.iter().filter(|&&llr| llr != 0).count() as u32 - wrong;
            }
            write!(line, " {wrong}")?;
        }
        if self.evidence {
            write!(line, " {}", code.evidence(frame.received, frame.payload)?)?;
        }
        if self.polarity {
            line.extend([" upright", " inverted"][usize::from(report.inverted())].bytes());
        }
        line.push(b'\n');
        Ok(())
    }
}
