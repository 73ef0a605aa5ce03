//! Results as a table, JSON lines or CSV.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::record::Record;
use super::setup::Setup;
use crate::bounds;
use crate::system::inert;

/// Fields of the JSON record. New ones go at the end.
const CSV_COLUMNS: &str = "format_version,code,decoder,budget,list_size,ebn0_db,frames,frame_errors,gave_up,\
    failed_crc,undetected_errors,bit_errors,fer,fer_low,fer_high,ber,anv,visits_p50,visits_p99,visits_p999,\
    visits_max,decode_ns,payload_mbps,seconds,complete,backend,n,k,payload_bits,sent_bits,seed,scale,noise_only,\
    channel,interleave,auto_scale,limiter,hard_bits,min_evidence,either_polarity,auto_offset,shift,work,deadline,\
    rate,max_payload,known_start";

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Table,
    Json,
    Csv,
}

/// Writes records as they come, with headings where they are due.
pub struct Printer {
    style: Style,
    last: Option<Setup>,
}

impl Printer {
    pub fn new(style: Style) -> Self {
        Self { style, last: None }
    }

    pub fn print(&mut self, record: &Record, out: &mut impl Write) -> io::Result<()> {
        let last = self.last.replace(record.setup.clone());
        match self.style {
            Style::Json => writeln!(out, "{}", serde_json::to_string(record)?)?,
            Style::Csv => {
                if last.is_none() {
                    writeln!(out, "{CSV_COLUMNS}")?;
                }
                writeln!(out, "{}", csv_row(record))?;
            }
            Style::Table => {
                if last.as_ref() != Some(&record.setup) {
                    let gap = if last.is_some() { "\n" } else { "" };
                    writeln!(out, "{gap}{}", title(record))?;
                    writeln!(
                        out,
                        "{}",
                        table_line(record, |(heading, _)| heading.to_owned())
                    )?;
                }
                let mark = if record.complete {
                    ""
                } else {
                    "  (incomplete)"
                };
                writeln!(out, "{}{mark}", table_line(record, |(_, cell)| cell))?;
            }
        }
        out.flush()
    }
}

fn csv_row(record: &Record) -> String {
    let fields = json!(record);
    let cell = |column| match &fields[column] {
        Value::Null => String::new(),
        Value::String(text) => inert::csv(text),
        number => number.to_string(),
    };
    CSV_COLUMNS
        .split(',')
        .map(cell)
        .collect::<Vec<_>>()
        .join(",")
}

fn title(record: &Record) -> String {
    let setup = &record.setup;
    let decoder =
        (setup.coding()).map_or(setup.decoder_label(), |coding| coding.decoder.to_string());
    let mut title = format!(
        "{} ({} payload bits in {}): {}; {} back end; seed {}",
        setup.code, setup.payload_bits, setup.sent_bits, decoder, record.backend, setup.seed
    );
    for condition in setup.conditions() {
        title += &format!("; {condition}");
    }
    inert::line(&title)
}

/// The headings or the cells of a record's row, as `pick` chooses.
fn table_line(record: &Record, pick: fn((&str, String)) -> String) -> String {
    let count = |visits: Option<u32>| visits.map(|visits| visits.to_string());
    let (setup, is_packet) = (&record.setup, record.setup.coding().is_none());
    let esn0_db = bounds::esn0_db(setup.sent_bits, setup.payload_bits, record.ebn0_db);
    let columns = [
        ("Eb/N0", 5, Some(format!("{:.2}", record.ebn0_db))),
        ("Es/N0", 5, is_packet.then(|| format!("{esn0_db:.2}"))),
        ("frames", 10, Some(record.frames.to_string())),
        ("wrong", 6, Some(record.undetected_errors.to_string())),
        ("gave up", 7, Some(record.gave_up.to_string())),
        ("FER", 8, Some(format!("{:.2e}", record.fer))),
        (
            "95% interval",
            16,
            Some(format!("{:.1e}..{:.1e}", record.fer_low, record.fer_high)),
        ),
        ("BER", 8, Some(format!("{:.2e}", record.ber))),
        ("ANV", 7, record.anv.map(|anv| format!("{anv:.2}"))),
        ("visits p50", 10, count(record.visits_p50)),
        ("p99", 7, count(record.visits_p99)),
        ("p99.9", 7, count(record.visits_p999)),
        (
            "us/frame",
            9,
            Some(format!("{:.2}", record.decode_ns / 1e3)),
        ),
        ("Mb/s", 7, Some(format!("{:.2}", record.payload_mbps))),
    ];
    let cells = columns
        .into_iter()
        .filter_map(|(heading, width, cell)| Some(format!("{:>width$}", pick((heading, cell?)))));
    cells.collect::<Vec<_>>().join(" ")
}
