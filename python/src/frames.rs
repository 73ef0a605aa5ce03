//! From the caller's array to the frames that the decoders take. A few are made at a time, so that
//! their LLRs never leave the cache.

use std::ops::Range;

use numpy::PyReadonlyArray1 as Input;
use pac_fec::llr::{self, UNITS_PER_NAT};
use pac_fec::{AutoGain, Code, Error, Received, Report};
use pac_fec_tools::bindings::{self as tool, Asked, Decoder, Number};
use pyo3::prelude::*;

use crate::array::{Array, Samples, with_slice};
use crate::span;

/// `_frames.Frames`, whose arrays are borrowed for one call.
#[derive(FromPyObject)]
pub struct Lent<'py> {
    #[pyo3(from_py_with = Array::of)]
    values: Array<'py>,
    erasures: Option<Input<'py, u8>>,
    reading: Reading,
}

/// `_frames.Reading`: what the values mean.
#[derive(Clone, Copy, FromPyObject)]
pub struct Reading {
    pub hard: bool,
    pub lsb_first: bool,
    /// None if it is automatic.
    pub scale: Option<f32>,
    pub quarters: bool,
    pub top: Option<u16>,
    pub invert: bool,
    pub limiter: bool,
    pub offset: bool,
    pub copies: usize,
    pub masked: bool,
}

/// One call's frames, and room to prepare them.
pub struct Frames<'a> {
    pub code: &'a Code<'a>,
    pub reading: Reading,
    samples: Samples<'a>,
    erasures: Option<&'a [u8]>,
    gain: AutoGain,
    values: Vec<f32>,
    llrs: Vec<i8>,
}

impl Lent<'_> {
    pub fn frames<'a>(&'a self, code: &'a Code<'a>) -> PyResult<Frames<'a>> {
        let reading = self.reading;
        let mut gain = (reading.top).map_or(AutoGain::new(), |top| AutoGain::new().with_top(top));
        if reading.limiter {
            gain = gain.with_limiter();
        }
        if reading.invert {
            gain = gain.inverted();
        }
        if reading.offset {
            gain = gain.with_auto_offset();
        }
        Ok(Frames {
            code,
            reading,
            samples: self.values.samples()?,
            erasures: self.erasures.as_ref().map(Input::as_slice).transpose()?,
            gain,
            values: Vec::new(),
            llrs: Vec::new(),
        })
    }
}

impl Reading {
    /// In the command's terms.
    pub fn shared(&self) -> tool::Reading {
        tool::Reading {
            number: if self.quarters {
                Number::I8
            } else {
                Number::Float
            },
            hard: self.hard,
            top: self.top,
            invert: self.invert,
            lsb_first: self.lsb_first,
        }
    }
}

impl Frames<'_> {
    /// The frame that the decoder takes.
    #[inline]
    pub fn received(&mut self, index: usize) -> Result<Received<'_>, Error> {
        let (Samples::U8(bytes), true) = (self.samples, self.reading.hard) else {
            return self.llrs(index..index + 1).map(Received::soft);
        };
        let own = span(&(index..index + 1), self.code.sent_bytes());
        let mut frame = Received::hard(&bytes[own.clone()]);
        if let Some(erasures) = self.erasures {
            frame = frame.with_erasures(&erasures[own]);
        }
        Ok(if self.reading.lsb_first {
            frame.lsb_first()
        } else {
            frame
        })
    }

    /// The LLRs of some soft frames, end to end.
    #[inline]
    pub fn llrs(&mut self, frames: Range<usize>) -> Result<&[i8], Error> {
        self.llrs_of_rows(self.rows(frames), self.reading.copies)
    }

    /// As `llrs`, for rows of the array that are combined `copies` at a time.
    pub fn llrs_of_rows(&mut self, rows: Range<usize>, copies: usize) -> Result<&[i8], Error> {
        let (code, gain, reading) = (self.code, self.gain, self.reading);
        let (width, own) = (code.sent_bits(), span(&rows, code.sent_bits()));
        let unit = reading.shared().nats_per_unit();
        match (self.samples, reading.scale) {
            (Samples::I8(llrs), Some(1.0)) if !reading.invert => return Ok(&llrs[own]),
            _ => self.llrs.resize(own.len() / copies, 0),
        }
        match (self.samples, reading.scale) {
            (Samples::F32(nats), Some(scale)) if reading.top.is_none() && !reading.quarters => {
                llr::quantise(&nats[own], unit * scale, &mut self.llrs)?;
            }
            (_, Some(scale)) => {
                self.read(rows, unit);
                llr::quantise(&self.values, scale, &mut self.llrs)?;
            }
            (_, None) => {
                let (samples, llrs) = self.for_the_gain(rows);
                with_slice!(samples, all => {
                    for (frame, llrs) in all.chunks(copies * width).zip(llrs.chunks_mut(width)) {
                        match copies {
                            1 => gain.apply(code, frame, llrs)?,
                            _ => gain.combine(code, frame, llrs)?,
                        }
                    }
                });
            }
        }
        Ok(&self.llrs)
    }

    /// Decodes each copy of a frame alone, after their sum has been given up on.
    pub fn best_copy(
        &mut self,
        index: usize,
        decoder: &mut Decoder,
        asked: Asked,
        payload: &mut [u8],
    ) -> Option<Report> {
        let (code, gain) = (self.code, self.gain);
        let (copies, llrs) = self.for_the_gain(self.rows(index..index + 1));
        with_slice!(copies, all => decoder.best_copy(code, gain, all, asked, llrs, payload))
    }

    /// The rows of the array that make these frames.
    pub fn rows(&self, frames: Range<usize>) -> Range<usize> {
        span(&frames, self.reading.copies)
    }

    /// Some rows as the gain takes them, and the room for its LLRs.
    fn for_the_gain(&mut self, rows: Range<usize>) -> (Samples<'_>, &mut [i8]) {
        // It gives `top` no meaning for floats.
        if let (Samples::F32(_), Some(_)) = (self.samples, self.reading.top) {
            self.read(rows, 1.0);
            return (Samples::F32(&self.values), &mut self.llrs);
        }
        let own = span(&rows, self.code.sent_bits());
        (self.samples.part(own), &mut self.llrs)
    }

    /// Some rows as floats that are centred on zero, times `unit`.
    pub fn read(&mut self, rows: Range<usize>, unit: f32) -> &[f32] {
        let (own, top) = (span(&rows, self.code.sent_bits()), self.reading.top);
        let centred = |value: f32| top.map_or(value, |top| f32::from(top) - 2.0 * value) * unit;
        self.values.clear();
        with_slice!(self.samples, all => self.values.extend(floats(&all[own]).map(centred)));
        &self.values
    }

    /// One frame as the floating-point decoder takes it.
    pub fn nats(&mut self, index: usize) -> Result<&[f32], Error> {
        if let Some(scale) = self.reading.scale {
            self.read(index..index + 1, self.reading.shared().nats_per_unit());
            self.values.iter_mut().for_each(|nats| *nats *= scale);
        } else {
            self.llrs(index..index + 1)?;
            let nats = floats(&self.llrs).map(|llr| llr / f32::from(UNITS_PER_NAT));
            self.values.clear();
            self.values.extend(nats);
        }
        Ok(&self.values)
    }

    /// One hard frame with an LLR for each bit.
    pub fn unpacked(&self, index: usize) -> Option<Vec<i8>> {
        let (Samples::U8(bytes), true) = (self.samples, self.reading.hard) else {
            return None;
        };
        let (start, flip) = (index * self.code.sent_bytes(), !self.reading.lsb_first);
        let shift = |at: usize| if flip { 7 - at % 8 } else { at % 8 };
        let bit = |bytes: &[u8], at: usize| bytes[start + at / 8] >> shift(at) & 1 == 1;
        let llr = |at| match self.erasures {
            Some(erasures) if bit(erasures, at) => llr::ERASED,
            _ => llr::from_hard_bit(bit(bytes, at)),
        };
        Some((0..self.code.sent_bits()).map(llr).collect())
    }
}

fn floats<S: Copy + Into<f32>>(samples: &[S]) -> impl Iterator<Item = f32> {
    samples.iter().map(|&sample| sample.into())
}
