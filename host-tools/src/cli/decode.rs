//! `pacfec decode`

use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use pac_fec::{AutoGain, Code, Report};

use super::options::{CodeOptions, DecoderOptions, ReceiverOptions};
use super::pipe::{self, OutFormat};
use super::values::{self, Scale};
use crate::checks::{Checks, Setup};
use crate::code::spec::CodeSpec;
use crate::error::{Error, Result, Warn};
use crate::formats::llrs::{Expected, Format, LlrReader};
use crate::reading::Reading;
use crate::receive::choice::Choice;
use crate::receive::group::{Decoded, Group};
use crate::receive::receiver::Receiver;
use crate::system::console;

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
    /// The input is bits, 0, 1 and ? for an erased one, each worth an LLR of 4 or, with --scale auto, what suits the code
    #[arg(long)]
    hard_bits: bool,
    /// The input has the opposite sign: positive means 1, as in GNU Radio
    #[arg(long)]
    invert: bool,
    /// The input is unsigned, from 0 for a sure 0 to this for a sure 1, such as 7 for three bits
    #[arg(long, value_name = "VALUE", conflicts_with = "hard_bits")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    top: Option<u16>,
    /// Each packed byte starts with its lowest bit
    #[arg(long)]
    lsb_first: bool,
    /// These bits of every frame never came, or were jammed; they count from 0
    #[arg(long, value_name = "FIRST-LAST,..", value_delimiter = ',', value_parser = values::parse_span)]
    erase: Vec<RangeInclusive<usize>>,
    /// So many frames in a row, up to 16, are copies of one; implies --scale auto
    #[arg(
        long,
        value_name = "COPIES",
        default_value = "1",
        hide_default_value = true
    )]
    #[arg(value_parser = values::count_up_to(AutoGain::MAX_COPIES as u64))]
    combine: u64,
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
    let choice = args.decoder.choose(&spec, args.receiver.either_polarity)?;
    let expected = Expected {
        format: args.format.or(Format::from_extension(&args.file)),
        hard_bits: args.hard_bits.then_some(pipe::notation(args.hex)),
        top: args.top,
        lsb_first: args.lsb_first,
        width: Some(code.sent_bits()),
        is_stored: pipe::is_stored(&args.file),
    };
    let is_packed = expected.format == Some(Format::Bytes);
    args.check(&code, is_packed)?;
    let receiver = args.receiver(&spec, choice, is_packed)?;

    pipe::run(&args.file, "frames", |input, output, warn| {
        let mut reader = LlrReader::new(input, expected, warn)?;
        let reading = Reading {
            invert: args.invert,
            ..reader.reading()
        };
        let (esn0_db, may_wait) = (
            spec.default_esn0_db(),
            expected.is_stored && args.combine == 1,
        );
        let mut group = Group::new(&code, choice, receiver, reading, esn0_db, may_wait)?;
        let mut checks = Checks::new(&code, args.setup(choice, receiver, reading));
        let (mut values, mut copy, mut line) = (Vec::new(), Vec::new(), Vec::new());
        let mut counts = Counts::default();
        loop {
            // The frames before a fault are still delivered.
            let more = args.read(&mut reader, &mut copy, &mut values);
            let is_frame = matches!(more, Ok(true));
            if is_frame {
                group.push(&values)?;
            }
            if !is_frame || group.is_full() {
                group.decode(|frame, result| {
                    let report = match result {
                        Err(error) if !error.gave_up() => return Err(error.into()),
                        other => other.ok(),
                    };
                    counts.add(report);
                    let decoded = report.map(|report| (frame.payload, report));
                    if args.combine == 1 {
                        checks.add(frame.values, frame.llrs, decoded)?;
                    } else {
                        let combined: Vec<_> = frame.llrs.iter().map(|&llr| llr.into()).collect();
                        checks.add(&combined, frame.llrs, decoded)?;
                    }
                    checks.take_warnings().into_iter().for_each(warn);
                    args.describe(&code, frame, report, &mut line)?;
                    Ok(output.write(&mut line)?)
                })?;
            }
            if !more? {
                break;
            }
        }
        checks.finish().into_iter().for_each(warn);
        counts.report(args.polarity, warn);
        Ok(counts.frames)
    })
}

#[derive(Default)]
struct Counts {
    frames: u64,
    gave_up: u64,
    inverted: u64,
}

impl Counts {
    fn add(&mut self, report: Option<Report>) {
        self.frames += 1;
        self.gave_up += u64::from(report.is_none());
        self.inverted += u64::from(report.is_some_and(|report| report.inverted()));
    }

    fn report(&self, has_shown_polarity: bool, warn: Warn) {
        let Self {
            frames,
            gave_up,
            inverted,
        } = *self;
        if gave_up > 0 {
            warn(format!("gave up on {gave_up} of {frames} frames"));
        }
        if inverted > 0 && !has_shown_polarity {
            console::note(format_args!("{inverted} of {frames} frames were inverted"));
        }
    }
}

impl Args {
    fn check(&self, code: &Code, is_packed: bool) -> Result<()> {
        if self.lsb_first && !is_packed && !self.hard_bits {
            console::warn("--lsb-first has no effect on soft values, which come as they were sent");
        }
        let fault = if is_packed && self.top.is_some() {
            "--top is for soft values, but --format bytes holds packed bits".to_owned()
        } else if self.out_format == OutFormat::Bytes
            && (self.corrected_bits || self.evidence || self.polarity)
        {
            "--out-format bytes has no room for --corrected-bits, --evidence or --polarity".into()
        } else if let Some(span) = (self.erase.iter()).find(|span| *span.end() >= code.sent_bits())
        {
            let (last, bits) = (span.end(), code.sent_bits());
            format!("--erase names bit {last}, but a frame's {bits} bits count from 0")
        } else {
            return Ok(());
        };
        Err(Error::input(fault))
    }

    fn receiver(&self, spec: &CodeSpec, choice: Choice, is_packed: bool) -> Result<Receiver> {
        let (is_hard, scale) = (self.hard_bits || is_packed, self.receiver.scale());
        let own_size = is_hard && scale == Some(Scale::Auto) || is_packed && scale.is_none();
        let combines = self.combine > 1;
        let mut receiver = self.receiver.choose(spec, choice, own_size && !combines)?;
        receiver.auto_scale |= combines;
        match scale {
            Some(Scale::Fixed(_)) if combines => Err(Error::input(
                "--combine finds each copy's scale itself; leave --scale out",
            )),
            _ if is_hard && receiver.auto_offset => Err(Error::input(
                "--offset is for soft values; hard bits have lost theirs",
            )),
            _ => Ok(receiver),
        }
    }

    fn setup(&self, choice: Choice, receiver: Receiver, reading: Reading) -> Setup {
        Setup {
            reading,
            auto_scale: receiver.auto_scale,
            // Combined copies are judged by their sum, which has no offset left to find.
            auto_offset: receiver.auto_offset || self.combine > 1,
            either_polarity: receiver.either_polarity,
            expects_noise: receiver.min_evidence > 0,
            searches: choice.limit().is_some(),
            expects_nan: reading.hard || !self.erase.is_empty(),
            ..Setup::default()
        }
    }

    /// Replaces `values` with every copy of the next frame; false at the end.
    fn read(
        &self,
        from: &mut LlrReader,
        copy: &mut Vec<f32>,
        values: &mut Vec<f32>,
    ) -> Result<bool> {
        values.clear();
        for found in 0..self.combine {
            match from.read(copy)? {
                true => {}
                false if found == 0 => return Ok(false),
                false => {
                    return Err(Error::input(format!(
                        "the input is truncated: its last frame has {found} of {} copies",
                        self.combine
                    )));
                }
            }
            for span in &self.erase {
                copy[span.clone()].fill(f32::NAN);
            }
            values.extend(&*copy);
        }
        Ok(true)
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
