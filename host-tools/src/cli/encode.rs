//! `pacfec encode`

use std::path::PathBuf;

use super::options::CodeOptions;
use super::pipe::{self, OutFormat};
use crate::error::{Error, Result};
use crate::formats::bits;
use crate::formats::llrs::{Expected, Format, LlrReader};

#[derive(clap::Args)]
pub struct Args {
    /// A built-in name, a code file or HEX:TAPS
    code: String,
    /// Messages of 0 and 1, one a line; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// `bytes` for packed payloads; the other raw formats hold a 0 or a 1 in each value [default: text,
    /// or npy for a NumPy file]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// How the codewords are written
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "text")]
    out_format: OutFormat,
    /// Read and write packed bytes in hex, not 0 and 1
    #[arg(long)]
    hex: bool,
    /// Start each packed byte of a frame with its lowest bit
    #[arg(long)]
    lsb_first: bool,
    #[command(flatten)]
    options: CodeOptions,
}

pub fn run(args: Args) -> Result<()> {
    let spec = args.options.resolve(&args.code)?;
    let code = spec.code();
    let notation = pipe::notation(args.hex);
    if args.lsb_first && !args.hex && args.out_format != OutFormat::Bytes {
        return Err(Error::input(
            "--lsb-first is for packed frames; pass --hex or --out-format bytes",
        ));
    }
    let expected = Expected {
        format: args.format,
        hard_bits: Some(notation),
        width: Some(code.payload_bits()),
        is_stored: pipe::is_stored(&args.file),
        ..Expected::default()
    };
    pipe::run(&args.file, "frames", |input, output, warn| {
        let mut messages = LlrReader::new(input, expected, warn)?;
        let mut payload = vec![0; code.payload_bytes()];
        let mut frame = vec![0; code.sent_bytes()];
        let (mut message, mut line, mut frames) = (Vec::new(), Vec::new(), 0);
        while messages.read(&mut message)? {
            if message.iter().any(|bit| bit.is_nan()) {
                return Err(Error::input(format!(
                    "message {} has an erased bit, `?` or NaN, but bits are 0 and 1",
                    frames + 1
                )));
            }
            bits::pack(&message, |llr| llr < 0.0, &mut payload);
            match args.lsb_first {
                true => code.encode_lsb_first(&payload, &mut frame)?,
                false => code.encode(&payload, &mut frame)?,
            }
            if args.out_format == OutFormat::Bytes {
                line.extend(&frame);
            } else {
                notation.write(&frame, code.sent_bits(), &mut line);
                line.push(b'\n');
            }
            output.write(&mut line)?;
            frames += 1;
        }
        Ok(frames)
    })
}
