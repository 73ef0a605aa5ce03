//! What `inspect` and `design` say of a code, as JSON or as text.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::io::{self, Write};

use serde::Serialize;

use crate::bounds::{self, union_bound};
use crate::code::spec::CodeSpec;
use crate::code::{crc_name, file as code_file};
use crate::design::{Caps, Size};
use crate::error::{Error, Result};
use crate::spectrum::{Positions, Spectrum};
use crate::system::inert;

const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
pub struct CodeReport {
    format_version: u32,
    name: String,
    n: usize,
    k: usize,
    sent_bits: usize,
    payload_bits: usize,
    length: &'static str,
    crc: Option<String>,
    interleave: bool,
    profile: String,
    taps: String,
    d_min: usize,
    d_min_exact: bool,
    spectrum: BTreeMap<usize, u128>,
    spectrum_exact: bool,
    exact_to_weight: usize,
    max_weight: usize,
    union_bound: Vec<BoundPoint>,
    caps: CapsReport,
}

#[derive(Serialize)]
struct BoundPoint {
    ebn0_db: f64,
    fer: f64,
    normal_approximation: f64,
}

#[derive(Serialize)]
struct CapsReport {
    design_ebn0_db: f64,
    steps: u32,
    limits: Vec<usize>,
    data_bits: Vec<usize>,
    fits: bool,
    /// The lowest design Eb/N0 whose caps admit the profile.
    fits_from_ebn0_db: f64,
}

impl CodeReport {
    /// `ebn0_dbs` are the points of the union bound; if there are none, it chooses some.
    pub fn new(
        spec: &CodeSpec,
        spectrum: Spectrum,
        steps: u32,
        design_ebn0_db: f64,
        ebn0_dbs: &[f64],
    ) -> Result<Self> {
        let size = Size::of(&spec.code());
        let (sent_bits, payload_bits) = (size.shape.sent_bits(), size.payload_bits);
        let data = Positions::from_packed(spec.profile().as_bytes());
        let caps = Caps::new(&size, steps, design_ebn0_db)?;
        let first = (2.0 * bounds::ebn0_for(sent_bits, payload_bits, 1e-3)).round() / 2.0;
        let usual = [first, first + 0.5, first + 1.0, first + 1.5];
        let point = |&ebn0_db: &f64| BoundPoint {
            ebn0_db,
            fer: union_bound(spectrum.counts.clone(), size.esn0_db(ebn0_db)),
            normal_approximation: bounds::normal_approximation(sent_bits, payload_bits, ebn0_db),
        };
        Ok(Self {
            format_version: FORMAT_VERSION,
            name: spec.name().to_owned(),
            n: size.shape.n,
            k: size.k,
            sent_bits,
            payload_bits,
            length: code_file::length_name(spec.length()),
            crc: spec.crc().map(crc_name::format),
            interleave: spec.is_interleaved(),
            profile: spec.profile().to_string(),
            taps: spec.taps().to_string(),
            d_min: spectrum.d_min,
            d_min_exact: spectrum.d_min_exact,
            spectrum_exact: spectrum.is_exact(),
            exact_to_weight: spectrum.exact_to,
            max_weight: spectrum.max_weight,
            union_bound: if ebn0_dbs.is_empty() {
                &usual
            } else {
                ebn0_dbs
            }
            .iter()
            .map(point)
            .collect(),
            spectrum: spectrum.counts,
            caps: CapsReport {
                design_ebn0_db,
                steps,
                data_bits: caps.loads(&data),
                fits: caps.admit(&data),
                fits_from_ebn0_db: Caps::lowest_ebn0_db(&size, steps, |caps| caps.admit(&data))?,
                limits: caps.limits,
            },
        })
    }

    fn write_spectrum(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let label = |is_exact| if is_exact { "exact" } else { "lower bound" };
        writeln!(
            f,
            "minimum distance  {} ({})",
            self.d_min,
            label(self.d_min_exact)
        )?;
        if self.crc.is_some() {
            writeln!(
                f,
                "Weights are those of all {} data bits, without the CRC's help.",
                self.k
            )?;
        }
        writeln!(f, "\nweight  {:>14}", "codewords")?;
        for (&weight, count) in &self.spectrum {
            writeln!(
                f,
                "{weight:>6}  {count:>14}  {}",
                label(weight <= self.exact_to_weight)
            )?;
        }
        writeln!(
            f,
            "No other weight from 1 to {} occurs.",
            self.exact_to_weight
        )?;
        if !self.spectrum_exact {
            writeln!(
                f,
                "The count reached its limit there; any count above that weight is a lower bound."
            )?;
        }
        writeln!(
            f,
            "\nEb/N0 (dB)  union bound over these weights  normal approximation"
        )?;
        for point in &self.union_bound {
            writeln!(
                f,
                "{:>10.2}  {:>30.2e}  {:>20.2e}",
                point.ebn0_db, point.fer, point.normal_approximation
            )?;
        }
        Ok(())
    }
}

impl Display for CodeReport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{}: N = {}, K = {}",
            inert::line(&self.name),
            self.n,
            self.k
        )?;
        if self.sent_bits != self.n {
            write!(f, ", {} to {} bits", self.length, self.sent_bits)?;
        }
        if let Some(crc) = &self.crc {
            write!(f, ", {} payload bits and {crc}", self.payload_bits)?;
        }
        writeln!(
            f,
            "\nprofile           {}\ntaps              {}",
            self.profile, self.taps
        )?;
        self.write_spectrum(f)?;
        write!(f, "\n{}", self.caps)
    }
}

impl Display for CapsReport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            f,
            "Caps at a design Eb/N0 of {} dB, after {} steps:",
            self.design_ebn0_db, self.steps
        )?;
        for (bits, limits) in self.data_bits.chunks(16).zip(self.limits.chunks(16)) {
            for (label, row) in [("data bits", bits), ("cap", limits)] {
                write!(f, "{label:>9}")?;
                row.iter().try_for_each(|count| write!(f, " {count:>3}"))?;
                writeln!(f)?;
            }
        }
        let verdict = if self.fits { "fits" } else { "exceeds" };
        writeln!(
            f,
            "The profile {verdict} them; it fits from {:.2} dB up.",
            self.fits_from_ebn0_db
        )
    }
}

/// Writes a report to standard output.
pub fn print(report: &(impl Serialize + Display), json: bool) -> Result<()> {
    let text = if json {
        serde_json::to_string(report).map_err(Error::failed)? + "\n"
    } else {
        report.to_string()
    };
    Ok(io::stdout().lock().write_all(text.as_bytes())?)
}
