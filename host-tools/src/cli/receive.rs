//! `pacfec receive`

use std::path::PathBuf;

use pac_fec::link::{Counters, Link, Packet};
use serde::Serialize;

use super::link_options::LinkOptions;
use super::options::WorkOptions;
use super::pipe::{self, Output};
use crate::error::{Error, Result, Warn};
use crate::formats::bits::Notation;
use crate::formats::llrs::{Expected, Format, LlrReader};
use crate::receive::stream::{self, Stream};
use crate::system::{console, files, interrupt};

#[derive(clap::Args)]
pub struct Args {
    /// A stream with one sample, or one packed bit, for each sent bit; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    /// [default: the file's extension if it is one of these; else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Each value is a bit, 0 or 1
    #[arg(long)]
    hard_bits: bool,
    /// The text is packed bytes in hex, even with no 0x
    #[arg(long)]
    hex: bool,
    /// Each packed byte starts with its lowest bit
    #[arg(long)]
    lsb_first: bool,
    /// Write one JSON object a packet, with its place and its quality
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    link: LinkOptions,
    #[command(flatten)]
    work: WorkOptions,
}

#[derive(Serialize)]
struct Heard<'a> {
    /// In hex.
    payload: &'a str,
    position: u64,
    inverted: bool,
    air_bits: u32,
    corrected_bits: u32,
    work: u32,
}

pub fn run(args: Args) -> Result<()> {
    let expected = Expected {
        format: args.format.or(Format::from_extension(&args.file)),
        hard_bits: (args.hard_bits || args.hex).then_some(pipe::notation(args.hex)),
        lsb_first: args.lsb_first,
        ..Expected::default()
    };
    let request = args.work.request(None)?;
    // Ctrl-C is how an endless stream ends.
    let source = interrupt::ending(files::open(&args.file)?);
    pipe::run_on(source, &args.file, "samples", |input, output, warn| {
        let mut reader = LlrReader::new(input, expected, warn)?;
        let (link, reading) = (args.link.link(), reader.reading());
        let work = args.link.work(request, stream::input_of(reading))?;
        let mut stream = Stream::new(work.map_or(link, |work| link.with_work(work)), reading)?;
        let deliver = |packet: Packet| write(packet, args.json, output);
        let mut values = Vec::new();
        // What came before a fault is still delivered and counted.
        let fault = loop {
            match reader.read(&mut values) {
                Ok(true) if reading.hard && values.iter().any(|bit| bit.is_nan()) => {
                    break Some(Error::input(
                        "a stream of bits cannot have erased ones; give soft values, with 0 for those",
                    ));
                }
                Ok(true) => stream.add(&values, deliver)?,
                // An interrupt may cut a value in two.
                result => break result.err().filter(|_| !interrupt::requested()),
            }
        };
        stream.finish(deliver)?;
        let counters = stream.counters();
        console::note(summary(&counters));
        if fault.is_none() {
            advise(&counters, link, reading.hard, warn);
        }
        fault.map_or(Ok(counters.samples), Err)
    })
}

fn write(packet: Packet, is_json: bool, output: &Output) -> Result<()> {
    let (payload, mut line) = (packet.payload(), Vec::new());
    Notation::Hex.write(payload, 8 * payload.len(), &mut line);
    if is_json {
        let heard = Heard {
            payload: &String::from_utf8_lossy(&line["0x".len()..]),
            position: packet.position(),
            inverted: packet.inverted(),
            air_bits: packet.air_bits(),
            corrected_bits: packet.corrected_bits(),
            work: packet.work(),
        };
        line = serde_json::to_vec(&heard).map_err(Error::failed)?;
    }
    line.push(b'\n');
    output.write(&mut line)?;
    Ok(output.flush()?)
}

fn summary(counters: &Counters) -> String {
    let plural = |count: u64| if count == 1 { "" } else { "s" };
    format!(
        "heard {} packet{} in {} samples; failed headers: {}, failed bodies: {}, too long: {}, \
         dropped: {}, cut off by the end: {}",
        counters.packets,
        plural(counters.packets),
        counters.samples,
        counters.failed_headers,
        counters.failed_bodies,
        counters.too_long,
        counters.dropped,
        counters.unfinished,
    )
}

/// Names what to check if nothing came through.
fn advise(counters: &Counters, link: Link, is_hard: bool, warn: Warn) {
    if counters.packets > 0 || counters.samples == 0 {
        return;
    }
    let order = match is_hard {
        true => "the bit order (--lsb-first)",
        false => "that there is one sample for each sent bit",
    };
    warn(format!(
        "no packet was heard; if one was sent and is not too weak, check the --format, that the \
         sender's --rate is {} and its payloads at most {} bytes, and {order}",
        link.rate().name(),
        link.max_payload(),
    ));
}
