//! Fano decoding of many frames: a greedy pass with one frame a lane, and a search only for the
//! frames that need one.

mod greedy;

use core::fmt;

use crate::bits::Bits;
use crate::lanes::{Lanes, Native, Octet};
use crate::{Budget, Code, Error, FanoDecoder, Report};
use greedy::{Greedy, LANES, Row};

/// Decodes many frames of one code faster than [`Fano`](crate::Fano) does one at a time, with the
/// same payloads, metrics and errors. A frame that needs no search reports one visit a position.
#[derive(Clone)]
pub struct BatchDecoder<const N: usize> {
    fano: FanoDecoder<N>,
    /// The LLRs of all levels take two arrays; then the transformed bits, and the data bits.
    lanes: [[Octet; N]; 4],
}

impl<const N: usize> BatchDecoder<N> {
    /// A new decoder. `N` must be a power of two from 8 to 1024, or the build fails.
    pub const fn new() -> Self {
        Self {
            fano: FanoDecoder::new(),
            lanes: [[Octet([0; 8]); N]; 4],
        }
    }

    /// Decodes `results.len()` frames. `llrs` and `payloads` hold them end to end, and `budget`
    /// applies to each.
    ///
    /// # Errors
    /// A wrong buffer length, or a code longer than `N`. What befalls one frame is in `results`.
    pub fn decode(
        &mut self,
        code: &Code,
        llrs: &[i8],
        budget: Budget,
        payloads: &mut [u8],
        results: &mut [Result<Report, Error>],
    ) -> Result<(), Error> {
        let (sent, bytes) = (code.sent_bits().max(1), code.payload_bytes().max(1));
        let (expected, found) = (sent.saturating_mul(results.len()), llrs.len());
        if expected != found {
            return Err(Error::LlrCount { expected, found });
        }
        let (expected, found) = (bytes.saturating_mul(results.len()), payloads.len());
        if expected != found {
            return Err(Error::PayloadLength { expected, found });
        }
        self.fano.check_capacity(code)?;

        let groups = llrs
            .chunks(LANES * sent)
            .zip(payloads.chunks_mut(LANES * bytes));
        for ((llrs, payloads), results) in groups.zip(results.chunks_mut(LANES)) {
            let scratch = self.lanes.as_flattened_mut();
            let done = decode_greedily(scratch, code, llrs, budget, payloads, results).unwrap_or(0);
            for (lane, result) in results.iter_mut().enumerate() {
                if done >> lane & 1 == 0
                    && let Some((llrs, payload)) = frame(code, llrs, payloads, lane)
                {
                    *result = self.fano.decode(code, llrs, budget, payload);
                }
            }
        }
        Ok(())
    }
}

impl<const N: usize> Default for BatchDecoder<N> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize> fmt::Debug for BatchDecoder<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BatchDecoder<{N}>")
    }
}

#[inline(always)]
fn frame<'a>(
    code: &Code,
    llrs: &'a [i8],
    payloads: &'a mut [u8],
    index: usize,
) -> Option<(&'a [i8], &'a mut [u8])> {
    let (sent, bytes) = (code.sent_bits(), code.payload_bytes());
    let payload = payloads.get_mut(index * bytes..)?.get_mut(..bytes)?;
    Some((llrs.get(index * sent..)?.get(..sent)?, payload))
}

/// Decodes those of up to eight frames that need no search, and returns a bit for each of them.
fn decode_greedily(
    scratch: &mut [Octet],
    code: &Code,
    llrs: &[i8],
    budget: Budget,
    payloads: &mut [u8],
    results: &mut [Result<Report, Error>],
) -> Option<u32> {
    if code.needs_inversion_probe {
        return None;
    }
    let leaves = code.n() / 8;
    let (tree, rest) = scratch.as_chunks_mut().0.split_at_mut_checked(2 * leaves)?;
    let (sums, data): (&mut [Row], _) = rest.split_at_mut_checked(leaves)?;

    let channel = tree.get_mut(leaves..)?;
    let mut unavoidable = [0; LANES];
    for (lane, extra) in unavoidable.iter_mut().enumerate().take(results.len()) {
        let (llrs, _) = frame(code, llrs, payloads, lane)?;
        *extra = code.receive::<Native>(llrs, channel.iter_mut().map(|row| &mut row[lane]));
    }
    for row in channel {
        let mut vectors = [Native::splat(0); LANES];
        (0..LANES).for_each(|lane| vectors[lane] = Native::load(&row[lane]));
        Lanes::transpose(&mut vectors);
        (0..LANES).for_each(|position| row[position] = vectors[position].octet());
    }
    let mut greedy = Greedy::<Native>::new(code, data.as_flattened_mut());
    greedy.run(tree, sums)?;

    let mut done = 0;
    for (lane, (result, extra)) in results.iter_mut().zip(unavoidable).enumerate() {
        let (llrs, payload) = frame(code, llrs, payloads, lane)?;
        let Some(metric) = greedy.sure_metric(lane, budget) else {
            continue;
        };
        let mut message = Bits::ZERO;
        greedy.data_bits(lane, &mut message);
        code.data_to_message(&mut message);
        if code.check_heard(llrs.iter().map(|&llr| llr != 0)).is_ok()
            && code.unpack_message(&message, payload)
        {
            *result = Ok(code.report(code.live_bits.next_multiple_of(8) as u32, metric + extra));
            done |= 1 << lane;
        }
    }
    Some(done)
}
