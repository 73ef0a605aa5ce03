//! A code, built once.

use std::cell::RefCell;
use std::path::PathBuf;

use numpy::{PyReadonlyArray1 as Input, PyReadwriteArray1 as Output};
use pac_fec::Code as Built;
use pac_fec_tools::bindings::{
    Bars, CodeSpec, crc_name, length_warning, parse_code_file, resolve_with, to_toml,
};
use pyo3::prelude::*;

use crate::decode::{self, Results};
use crate::frames::Lent;
use crate::request::Request;
use crate::{patiently, refusal, span};

/// Frames between two looks at the clock, where each takes microseconds at most.
const QUICK_GROUP: usize = 1024;

self_cell::self_cell! {
    /// A systematic code borrows its table from its description.
    struct Kept {
        owner: CodeSpec,
        #[covariant]
        dependent: Built,
    }
}

#[pyclass(frozen, module = "pacfec._native")]
pub struct Code {
    kept: Kept,
    /// What the checks have learnt of the code, which costs more than a small call.
    pub bars: Bars,
    #[pyo3(get)]
    warnings: Vec<String>,
}

impl Code {
    fn keep(spec: CodeSpec, warnings: Vec<String>) -> Self {
        let kept = Kept::new(spec, CodeSpec::code);
        Self {
            kept,
            bars: Bars::default(),
            warnings,
        }
    }

    pub fn spec(&self) -> &CodeSpec {
        self.kept.borrow_owner()
    }

    pub fn built(&self) -> &Built<'_> {
        self.kept.borrow_dependent()
    }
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
        let warn = |warning| warnings.borrow_mut().push(warning);
        let named = resolve_with(&code, &warn).map_err(refusal)?;
        let crc = crc.map(crc_name::parse).transpose().map_err(refusal)?;
        let spec = named
            .clone()
            .with_options(crc, length, systematic, interleave);
        let spec = spec.map_err(refusal)?;
        warnings.borrow_mut().extend(length_warning(&named, &spec));
        Ok(Self::keep(spec, warnings.into_inner()))
    }

    /// The name is apart from the text, since a code file cannot hold every file's name.
    #[staticmethod]
    fn from_text(text: &str, name: String) -> PyResult<Self> {
        let spec = parse_code_file(text, &drop).map_err(refusal)?;
        Ok(Self::keep(spec.with_name(name), Vec::new()))
    }

    fn text(&self) -> String {
        to_toml(&self.spec().clone().with_name(String::new()))
    }

    fn describe(&self) -> (&str, usize, usize, usize, usize) {
        let code = self.built();
        (
            self.spec().name(),
            code.n(),
            code.k(),
            code.payload_bits(),
            code.sent_bits(),
        )
    }

    fn encode(
        &self,
        py: Python,
        payloads: Input<u8>,
        lsb_first: bool,
        mut frames: Output<u8>,
    ) -> PyResult<()> {
        let (code, payloads, frames) = (self.built(), payloads.as_slice()?, frames.as_slice_mut()?);
        let (from, to) = (code.payload_bytes(), code.sent_bytes());
        patiently(py, (payloads.len() / from, QUICK_GROUP), |rows| {
            let frames = frames[span(&rows, to)].chunks_exact_mut(to);
            let mut pairs = payloads[span(&rows, from)].chunks_exact(from).zip(frames);
            pairs.try_for_each(|(payload, frame)| match lsb_first {
                true => code.encode_lsb_first(payload, frame),
                false => code.encode(payload, frame),
            })
        })
    }

    fn llrs(&self, py: Python, lent: Lent, mut llrs: Output<i8>) -> PyResult<()> {
        let (mut frames, llrs) = (lent.frames(self.built())?, llrs.as_slice_mut()?);
        let width = self.built().sent_bits();
        patiently(py, (llrs.len() / width, decode::GROUP), |rows| {
            let own = &mut llrs[span(&rows, width)];
            frames.llrs(rows).map(|made| own.copy_from_slice(made))
        })
    }

    /// Returns the warnings.
    fn decode(
        &self,
        py: Python,
        lent: Lent,
        request: Request,
        results: Results,
    ) -> PyResult<Vec<String>> {
        decode::run(py, self, lent.frames(self.built())?, &request, results)
    }

    fn evidence(
        &self,
        py: Python,
        lent: Lent,
        payloads: Input<u8>,
        mut bits: Output<u32>,
    ) -> PyResult<()> {
        let (code, payloads, bits) = (self.built(), payloads.as_slice()?, bits.as_slice_mut()?);
        let (mut frames, width) = (lent.frames(code)?, code.payload_bytes());
        patiently(py, (bits.len(), QUICK_GROUP), |mut rows| {
            rows.try_for_each(|row| {
                let found = code.evidence(frames.received(row)?, &payloads[row * width..][..width]);
                found.map(|found| bits[row] = found)
            })
        })
    }

    /// The encoder's, the gain's and the decoder's.
    fn worst_case(&self, core: &str, request: Request, samples: &str) -> PyResult<[u64; 3]> {
        request.worst_case(self.built(), core, samples)
    }

    /// The visits or the work that the request comes to.
    fn budget(&self, request: Request) -> PyResult<Option<u32>> {
        let budget = request.choose(self.built())?.budget();
        Ok(budget.map(pac_fec::Budget::get))
    }
}
