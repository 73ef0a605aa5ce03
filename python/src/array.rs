//! Flat arrays of the types that firmware has.

use std::ops::Range;

use numpy::{
    PyArrayDescrMethods, PyReadonlyArray1 as Input, PyUntypedArray, PyUntypedArrayMethods,
};
use pyo3::prelude::*;

/// An array that NumPy has lent.
pub enum Array<'py> {
    I8(Input<'py, i8>),
    I16(Input<'py, i16>),
    U8(Input<'py, u8>),
    U16(Input<'py, u16>),
    F32(Input<'py, f32>),
}

/// Its values, which need no GIL.
#[derive(Clone, Copy)]
pub enum Samples<'a> {
    I8(&'a [i8]),
    I16(&'a [i16]),
    U8(&'a [u8]),
    U16(&'a [u16]),
    F32(&'a [f32]),
}

/// Evaluates an expression on the slice inside some [`Samples`], whatever its type.
macro_rules! with_slice {
    ($samples:expr, $slice:ident => $body:expr) => {
        match $samples {
            Samples::I8($slice) => $body,
            Samples::I16($slice) => $body,
            Samples::U8($slice) => $body,
            Samples::U16($slice) => $body,
            Samples::F32($slice) => $body,
        }
    };
}
pub(crate) use with_slice;

impl Samples<'_> {
    pub fn part(self, range: Range<usize>) -> Self {
        match self {
            Self::I8(all) => Self::I8(&all[range]),
            Self::I16(all) => Self::I16(&all[range]),
            Self::U8(all) => Self::U8(&all[range]),
            Self::U16(all) => Self::U16(&all[range]),
            Self::F32(all) => Self::F32(&all[range]),
        }
    }
}

impl<'py> Array<'py> {
    /// It asks for the type, since trying each in turn would build an exception for each miss.
    pub fn of(array: &Bound<'py, PyAny>) -> PyResult<Self> {
        let dtype = array.cast::<PyUntypedArray>()?.dtype();
        Ok(match (dtype.kind(), dtype.itemsize()) {
            (b'i', 1) => Self::I8(array.extract()?),
            (b'i', 2) => Self::I16(array.extract()?),
            (b'u', 1) => Self::U8(array.extract()?),
            (b'u', 2) => Self::U16(array.extract()?),
            _ => Self::F32(array.extract()?),
        })
    }

    pub fn samples(&self) -> PyResult<Samples<'_>> {
        Ok(match self {
            Self::I8(array) => Samples::I8(array.as_slice()?),
            Self::I16(array) => Samples::I16(array.as_slice()?),
            Self::U8(array) => Samples::U8(array.as_slice()?),
            Self::U16(array) => Samples::U16(array.as_slice()?),
            Self::F32(array) => Samples::F32(array.as_slice()?),
        })
    }
}
