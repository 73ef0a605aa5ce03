//! `pacfec send`

use std::path::PathBuf;

use super::link_options::LinkOptions;
use super::pipe::{self, OutFormat};
use crate::error::Result;
use crate::formats::bits::Notation;
use crate::formats::payloads::Payloads;

#[derive(clap::Args)]
pub struct Args {
    /// Payloads in hex, one a line; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// How the packets are written
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "text")]
    out_format: OutFormat,
    /// Start each byte with its lowest bit
    #[arg(long)]
    lsb_first: bool,
    #[command(flatten)]
    link: LinkOptions,
}

pub fn run(args: Args) -> Result<()> {
    let link = match args.lsb_first {
        true => args.link.link().lsb_first(),
        false => args.link.link(),
    };
    pipe::run(&args.file, "payloads", |input, output, _| {
        let mut payloads = Payloads::new(input)?;
        let mut air = vec![0; link.air_bytes(link.max_payload())];
        let (mut payload, mut line, mut packets) = (Vec::new(), Vec::new(), 0);
        while payloads.read(&mut payload, link.max_payload())? {
            let bytes = link.send(&payload, &mut air)?;
            if args.out_format == OutFormat::Bytes {
                line.extend(&air[..bytes]);
            } else {
                Notation::Hex.write(&air[..bytes], 8 * bytes, &mut line);
                line.push(b'\n');
            }
            output.write(&mut line)?;
            packets += 1;
        }
        Ok(packets)
    })
}
