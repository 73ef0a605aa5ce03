//! Packets, and a receiver that keeps its place in a stream.

use pac_fec::link::{self, Error, Input, Rate, Receiver, Sample, WorstCase};
use pac_fec_tools::bindings::Deadline;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::array::{Array, Samples};
use crate::{patiently, refusal};

/// Beyond the least storage, so that the search runs over long stretches.
const SPARE_BYTES: usize = 64 << 10;
/// Samples between two looks at the clock.
const GROUP: usize = 1 << 14;

/// The fields of `_link.Packet`, in order.
type Packet = (Vec<u8>, u64, bool, u32, u32, u32);

#[pyclass(module = "pacfec._native")]
pub struct Link {
    link: link::Link,
    deadline: Option<Deadline>,
    /// None until the first samples say what kind they are.
    stream: Option<(Input, Box<Receiver<Vec<u8>>>)>,
}

#[pymethods]
impl Link {
    #[new]
    fn new(
        rate: &str,
        max_payload: u8,
        lsb_first: bool,
        work: Option<u32>,
        deadline: Option<&str>,
    ) -> PyResult<Self> {
        let rate = Rate::find(rate).ok_or_else(|| {
            let names: Vec<_> = Rate::ALL.iter().map(|rate| rate.name()).collect();
            refusal(format!("rate {rate:?} is not one of {names:?}"))
        })?;
        let link = link::Link::new(rate, max_payload);
        let link = if lsb_first { link.lsb_first() } else { link };
        let this = Self {
            link: work.map_or(link, |work| link.with_work(work)),
            deadline: deadline.map(str::parse).transpose().map_err(refusal)?,
            stream: None,
        };
        // A deadline that even bits cannot meet is refused before any samples come.
        this.link_for(Input::Bits)?;
        Ok(this)
    }

    fn air_bytes(&self, payload_bytes: usize) -> usize {
        self.link.air_bytes(payload_bytes)
    }

    fn send(&self, payload: &[u8]) -> PyResult<Vec<u8>> {
        let mut air = vec![0; self.link.air_bytes(payload.len())];
        self.link.send(payload, &mut air).map_err(refusal)?;
        Ok(air)
    }

    /// Samples of another kind than the last begin a new stream.
    fn receive(&mut self, samples: &Bound<PyAny>) -> PyResult<Vec<Packet>> {
        match Array::of(samples)?.samples()? {
            Samples::U8(bytes) => self.take(samples.py(), bytes),
            Samples::I8(values) => self.take(samples.py(), values),
            Samples::I16(values) => self.take(samples.py(), values),
            Samples::F32(values) => self.take(samples.py(), values),
            Samples::U16(_) => Err(PyTypeError::new_err("the samples must be signed")),
        }
    }

    fn reset(&mut self) {
        self.stream = None;
    }

    /// The fields of `_link.Counters`, in order.
    fn counters(&self) -> [u64; 8] {
        let heard = self
            .stream
            .as_ref()
            .map(|(_, receiver)| receiver.counters());
        let heard = heard.unwrap_or_default();
        [
            heard.samples,
            heard.packets,
            heard.failed_headers,
            heard.failed_bodies,
            heard.too_long,
            heard.dropped,
            heard.skipped_samples,
            heard.unfinished,
        ]
    }
}

impl Link {
    fn link_for(&self, input: Input) -> PyResult<link::Link> {
        let Some(deadline) = self.deadline else {
            return Ok(self.link);
        };
        match WorstCase::new(deadline.core, self.link, input).packet_work(deadline.instructions) {
            Ok(work) => Ok(self.link.with_work(work)),
            Err(Error::DeadlineTooShort { needed, .. }) => {
                let what = format!("a max_payload of {}", self.link.max_payload());
                Err(refusal(deadline.too_short(what, needed)))
            }
            Err(other) => Err(refusal(other)),
        }
    }

    fn receiver(&mut self, input: Input) -> PyResult<&mut Receiver<Vec<u8>>> {
        let stream = match self.stream.take() {
            Some(stream) if stream.0 == input => stream,
            _ => {
                let link = self.link_for(input)?;
                let storage = vec![0; link.storage_bytes(input) + SPARE_BYTES];
                let receiver = Receiver::new(link, input, storage).map_err(refusal)?;
                (input, Box::new(receiver))
            }
        };
        Ok(&mut self.stream.insert(stream).1)
    }

    fn take<T: Sample + Sync>(&mut self, py: Python, samples: &[T]) -> PyResult<Vec<Packet>> {
        let (receiver, mut packets) = (self.receiver(T::INPUT)?, Vec::new());
        patiently(py, (samples.len(), GROUP), |group| {
            let mut rest = &samples[group];
            while let Some(packet) = receiver.receive(&mut rest)? {
                packets.push((
                    packet.payload().to_vec(),
                    packet.position(),
                    packet.inverted(),
                    packet.air_bits(),
                    packet.corrected_bits(),
                    packet.work(),
                ));
            }
            Ok::<_, Error>(())
        })?;
        Ok(packets)
    }
}
