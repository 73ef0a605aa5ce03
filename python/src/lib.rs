//! The compiled half of the `pacfec` module. It takes flat arrays and fills flat arrays; the Python
//! half gives them their shapes and types.

mod decode;

use std::cell::RefCell;
use std::ffi::OsString;
use std::panic::catch_unwind;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use numpy::{Element, PyReadonlyArray1 as Input, PyReadwriteArray1 as Output};
use pac_fec::{AutoGain, Sample, llr};
use pac_fec_tools::bindings::{CodeSpec, crc_name, resolve_with};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use decode::{Frames, Request, Results};

fn refusal(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

/// Runs `steps` to their end without the GIL, and takes it now and then to see Ctrl-C.
fn patiently(
    py: Python,
    mut steps: impl Iterator<Item = Result<(), pac_fec::Error>> + Send,
) -> PyResult<()> {
    const SLICE: Duration = Duration::from_millis(50);
    let mut slice = || {
        let started = Instant::now();
        while started.elapsed() < SLICE {
            if steps.next().transpose()?.is_none() {
                return Ok(true);
            }
        }
        Ok::<_, pac_fec::Error>(false)
    };
    while !py.detach(&mut slice).map_err(refusal)? {
        py.check_signals()?;
    }
    Ok(())
}

#[derive(FromPyObject)]
enum Samples<'py> {
    I8(Input<'py, i8>),
    I16(Input<'py, i16>),
    U8(Input<'py, u8>),
    U16(Input<'py, u16>),
    F32(Input<'py, f32>),
}

#[pyclass(frozen, module = "pacfec._native")]
struct Code {
    spec: CodeSpec,
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pymethods]
impl Code {
    #[new]
    fn new(
        code: PathBuf,
        crc: Option<&str>,
        length: Option<usize>,
        systematic: bool,
        interleave: bool,
    ) -> PyResult<Self> {
        let warnings = RefCell::new(Vec::new());
        let spec =
            resolve_with(&code, &|warning| warnings.borrow_mut().push(warning)).map_err(refusal)?;
        let crc = crc.map(crc_name::parse).transpose().map_err(refusal)?;
        Ok(Self {
            spec: spec
                .with_options(crc, length, systematic, interleave)
                .map_err(refusal)?,
            warnings: warnings.into_inner(),
        })
    }

    fn describe(&self) -> (&str, usize, usize, usize, usize) {
        let code = self.spec.code();
        (
            self.spec.name(),
            code.n(),
            code.k(),
            code.payload_bits(),
            code.sent_bits(),
        )
    }

    fn encode(&self, py: Python, payloads: Input<u8>, mut frames: Output<u8>) -> PyResult<()> {
        let code = self.spec.code();
        let payloads = payloads.as_slice()?.chunks(code.payload_bytes());
        let pairs = payloads.zip(frames.as_slice_mut()?.chunks_mut(code.sent_bytes()));
        patiently(
            py,
            pairs.map(|(payload, frame)| code.encode(payload, frame)),
        )
    }

    fn auto_gain(
        &self,
        samples: Samples,
        limiter: bool,
        invert: bool,
        top: Option<u16>,
        llrs: Output<i8>,
    ) -> PyResult<()> {
        let gain = top.map_or(AutoGain::new(), |top| AutoGain::new().with_top(top));
        let gain = if limiter { gain.with_limiter() } else { gain };
        let gain = if invert { gain.inverted() } else { gain };
        match samples {
            Samples::I8(samples) => self.apply(gain, samples, llrs),
            Samples::I16(samples) => self.apply(gain, samples, llrs),
            Samples::U8(samples) => self.apply(gain, samples, llrs),
            Samples::U16(samples) => self.apply(gain, samples, llrs),
            Samples::F32(samples) => self.apply(gain, samples, llrs),
        }
    }

    fn decode(
        &self,
        py: Python,
        frames: Frames,
        request: Request,
        results: Results,
    ) -> PyResult<()> {
        decode::run(py, &self.spec, frames, request, results)
    }

    fn evidence(
        &self,
        py: Python,
        frames: Frames,
        payloads: Input<u8>,
        mut bits: Output<u32>,
    ) -> PyResult<()> {
        let code = self.spec.code();
        let pairs = frames
            .each(&code)?
            .zip(payloads.as_slice()?.chunks(code.payload_bytes()));
        let steps = pairs
            .zip(bits.as_slice_mut()?)
            .map(|((frame, payload), bits)| {
                code.evidence(frame, payload).map(|found| *bits = found)
            });
        patiently(py, steps)
    }
}

impl Code {
    fn apply<S: Sample + Element>(
        &self,
        gain: AutoGain,
        samples: Input<S>,
        mut llrs: Output<i8>,
    ) -> PyResult<()> {
        let (code, py) = (self.spec.code(), samples.py());
        let frames = samples.as_slice()?.chunks(code.sent_bits());
        let pairs = frames.zip(llrs.as_slice_mut()?.chunks_mut(code.sent_bits()));
        patiently(
            py,
            pairs.map(|(samples, llrs)| gain.apply(&code, samples, llrs)),
        )
    }
}

#[pyfunction]
fn quantise(py: Python, values: Input<f32>, scale: f32, mut llrs: Output<i8>) -> PyResult<()> {
    const STEP: usize = 1 << 16;
    let pairs = values
        .as_slice()?
        .chunks(STEP)
        .zip(llrs.as_slice_mut()?.chunks_mut(STEP));
    patiently(
        py,
        pairs.map(|(values, llrs)| llr::quantise(values, scale, llrs)),
    )
}

#[pyfunction]
fn codes() -> Vec<&'static str> {
    pac_fec::codes::all().map(|(name, _)| name).collect()
}

/// Runs the command, and returns its exit status.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    /// That of any Rust program.
    const PANICKED: u8 = 101;
    py.detach(|| catch_unwind(|| pac_fec_tools::bindings::run(arguments)).unwrap_or(PANICKED))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Code>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(quantise, module)?)?;
    module.add_function(wrap_pyfunction!(codes, module)?)
}
