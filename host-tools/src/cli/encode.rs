//! `pacfec encode`

use std::path::PathBuf;

use super::options::CodeOptions;
use super::pipe::{self, OutFormat};
use crate::error::Result;
use crate::formats::bits;
use crate::formats::llrs::{Format, LlrReader};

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
    #[command(flatten)]
    options: CodeOptions,
}

pub fn run(args: Args) -> Result<()> {
    let spec = args.options.resolve(&args.code)?;
    let code = spec.code();
    let notation = pipe::notation(args.hex);
    pipe::run(&args.file, |input, output, warn| {
        let mut messages = LlrReader::new(
            input,
            args.format,
            Some(notation),
            code.payload_bits(),
            warn,
        )?;
        if pipe::is_stored(&args.file) {
            messages.set_stored();
        }
        let mut payload = vec![0; code.payload_bytes()];
        let mut frame = vec![0; code.sent_bytes()];
        let (mut message, mut line, mut frames) = (Vec::new(), Vec::new(), 0);
        while messages.read(&mut message)? {
            bits::pack(&message, |llr| llr < 0.0, &mut payload);
            code.encode(&payload, &mut frame)?;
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
