//! The compiled half of the `pacfec` module. It takes flat arrays and fills flat arrays; the Python
//! half gives them their shapes and types.

mod array;
mod checks;
mod code;
mod decode;
mod frames;
mod link;
mod request;
#[allow(dead_code, reason = "the C interface's own file")]
mod status;

use std::ffi::OsString;
use std::ops::Range;
use std::panic::catch_unwind;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use status::Status;

fn refusal(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

/// Does `count` things without the GIL, `group` at a time, and takes it now and then to see Ctrl-C.
/// Reading the clock for each thing would cost as much as a short frame does.
fn patiently<E: ToString + Send>(
    py: Python,
    (count, group): (usize, usize),
    mut step: impl FnMut(Range<usize>) -> Result<(), E> + Send,
) -> PyResult<()> {
    const SLICE: Duration = Duration::from_millis(50);
    let mut starts = (0..count).step_by(group);
    let mut slice = || {
        let started = Instant::now();
        for start in &mut starts {
            step(start..count.min(start + group))?;
            if started.elapsed() > SLICE {
                return Ok(false);
            }
        }
        Ok::<_, E>(true)
    };
    while !py.detach(&mut slice).map_err(refusal)? {
        py.check_signals()?;
    }
    Ok(())
}

/// Where some rows of this `width` lie in a flat array.
fn span(rows: &Range<usize>, width: usize) -> Range<usize> {
    rows.start * width..rows.end * width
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
    let statuses = Status::ALL.iter().map(|&(name, status)| (name, status.0));
    module.add("STATUSES", statuses.into_py_dict(module.py())?)?;
    module.add("MAX_COPIES", pac_fec::AutoGain::MAX_COPIES)?;
    module.add("MAX_LIST_SIZE", pac_fec::MAX_LIST_SIZE)?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<code::Code>()?;
    module.add_class::<link::Link>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(codes, module)?)
}
