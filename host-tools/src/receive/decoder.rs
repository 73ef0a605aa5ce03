//! Whichever of the library's decoders the user chose, in storage sized for the code.

use pac_fec::{
    AutoGain, Budget, Code, CompactHybrid, ExactFano, Fano, List, Received, Report, Sample, bias,
    fano_storage_bytes, hybrid_storage_bytes, list_storage_bytes, llr,
};

use super::choice::Choice;
use crate::error::{Error, Result};

pub const MAX_N: usize = 1024;

/// Without a CRC, one copy's message needs this much evidence, since that copy may be noise.
const UNCHECKED_COPY_EVIDENCE: u32 = 8;

/// Which words a receiver accepts.
#[derive(Clone, Copy, Default)]
pub struct Asked {
    pub min_evidence: u32,
    pub either_polarity: bool,
}

impl Asked {
    #[inline]
    pub fn of(self, frame: Received) -> Received {
        let frame = frame.min_evidence(self.min_evidence);
        match self.either_polarity {
            true => frame.either_polarity(),
            false => frame,
        }
    }
}

/// A large list can need more than the system gives.
pub fn list_memory(bytes: usize, list_size: usize) -> Result<Vec<u8>> {
    bytemuck::allocation::try_zeroed_vec(bytes).map_err(|()| {
        Error::failed(format!(
            "a list of {list_size} needs {} MiB of memory for each thread, which the system \
             refused; use a smaller list or fewer threads",
            bytes.div_ceil(1 << 20)
        ))
    })
}

pub enum Decoder {
    Fano(Fano<Vec<u8>>, Budget),
    Exact(Box<ExactFano<MAX_N>>, Vec<f64>, Budget),
    List(List<Vec<u8>>, usize),
    Hybrid(CompactHybrid<Vec<u8>>, Budget, usize),
}

impl Decoder {
    /// `esn0_db` sets the bias of `fano-exact`. The others use the code's own table.
    pub fn new(choice: Choice, code: &Code, esn0_db: f64) -> Result<Self> {
        let n = code.n();
        let fano = || Fano::with_storage(vec![0; fano_storage_bytes(n)]);
        Ok(match choice {
            Choice::Fano { limit } => Self::Fano(fano(), limit.budget()),
            Choice::FanoExact { budget } => {
                let mut rates = vec![0.0; n];
                bias::cutoff_rates(code.length(), n.ilog2(), esn0_db, &mut rates)?;
                Self::Exact(Box::default(), rates, Budget::visits(budget))
            }
            Choice::List { list_size } => Self::List(
                List::with_storage(list_memory(list_storage_bytes(n, list_size), list_size)?),
                list_size,
            ),
            Choice::Hybrid { limit, list_size } => Self::Hybrid(
                CompactHybrid::with_storage(list_memory(
                    hybrid_storage_bytes(n, list_size),
                    list_size,
                )?),
                limit.budget(),
                list_size,
            ),
        })
    }

    /// With `is_on`, a Fano decoder takes no shortcuts.
    pub fn stepwise(self, is_on: bool) -> Self {
        match self {
            Self::Fano(fano, budget) if is_on => Self::Fano(fano.stepwise(), budget),
            other => other,
        }
    }

    /// Decodes one frame. `fano-exact` reads `nats`, and the others read `frame`.
    #[inline]
    pub fn decode(
        &mut self,
        code: &Code,
        nats: &[f32],
        frame: Received,
        payload: &mut [u8],
    ) -> Result<Report, pac_fec::Error> {
        match self {
            Self::Fano(fano, budget) => fano.receive(code, frame, *budget, payload),
            Self::Exact(exact, rates, budget) => exact.decode(code, nats, rates, *budget, payload),
            Self::List(list, size) => list.receive(code, frame, *size, payload),
            Self::Hybrid(hybrid, budget, size) => {
                hybrid.receive(code, frame, *budget, *size, payload)
            }
        }
    }

    /// For when combined copies gave up: decodes each alone, since only a decoder can tell clipped
    /// noise from a clean frame. The one with the most evidence leaves its LLRs and its payload.
    pub fn best_copy<S: Sample>(
        &mut self,
        code: &Code,
        gain: AutoGain,
        copies: &[S],
        asked: Asked,
        llrs: &mut [i8],
        payload: &mut [u8],
    ) -> Option<Report> {
        let (mut own_llrs, mut own_payload, mut best) = (llrs.to_vec(), payload.to_vec(), None);
        let mut to_reach = code.crc().map_or(UNCHECKED_COPY_EVIDENCE, |_| 0);
        for copy in copies.chunks(code.sent_bits()) {
            gain.apply(code, copy, &mut own_llrs).ok()?;
            let to_nats = |&llr: &i8| f32::from(llr) / f32::from(llr::UNITS_PER_NAT);
            let nats: Vec<_> = own_llrs.iter().map(to_nats).collect();
            let frame = asked.of(Received::soft(&own_llrs));
            if let Ok(report) = self.decode(code, &nats, frame, &mut own_payload)
                && let Ok(evidence) = code.evidence(frame, &own_payload)
                && evidence >= to_reach
            {
                (best, to_reach) = (Some(report), evidence + 1);
                llrs.copy_from_slice(&own_llrs);
                payload.copy_from_slice(&own_payload);
            }
        }
        best
    }
}
