//! Fano decoding of many frames: a greedy pass with one frame a lane, and a search only for the
//! frames that need one.
//!
//! A Fano search backs into a step only because a later metric fell below its threshold, and leaves
//! the greedy path only for a word that clears that threshold. So if no step's second-best word
//! leads above any later metric, the search would end on the greedy path, and can be skipped.

use core::fmt;

use bytemuck::Zeroable;

use crate::bits::Bits;
use crate::code::leaves::{FRACTION_BITS, Stage};
use crate::fano::THRESHOLD_STEP;
use crate::forest::{Forest, Path, Words, recover_carrier};
use crate::lanes::{KEY_LLR_LIMIT, Lanes, NO_KEY, NUMBER_MASK, Native, Octet};
use crate::{Budget, Code, Error, FanoDecoder, Report};

const LANES: usize = 8;

/// Decodes many frames of one code faster than [`Fano`](crate::Fano) does one at a time, with the
/// same payloads, metrics and errors. A frame that needs no search reports one visit a position.
#[derive(Clone)]
pub struct BatchDecoder<const N: usize> {
    fano: FanoDecoder<N>,
    /// For each lane, 2N LLRs over all levels and their transformed bits.
    llrs: [[Octet; N]; 2],
    sums: [[u8; N]; 2],
}

impl<const N: usize> BatchDecoder<N> {
    /// A new decoder. `N` must be a power of two from 8 to 1024, or the build fails.
    pub const fn new() -> Self {
        Self {
            fano: FanoDecoder::new(),
            llrs: [[Octet([0; 8]); N]; 2],
            sums: [[0; N]; 2],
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
            let mut forest = Forest {
                code,
                width: LANES,
                llrs: self.llrs.as_flattened_mut(),
                sums: self.sums.as_flattened_mut(),
            };
            let metrics = greedy_pass(&mut forest, llrs, budget).unwrap_or_default();
            let frames = llrs
                .chunks(sent)
                .zip(payloads.chunks_mut(bytes))
                .zip(results);
            for (lane, (((llrs, payload), result), metric)) in (0..).zip(frames.zip(metrics)) {
                let greedy = metric.and_then(|metric| accept(&forest, lane, metric, llrs, payload));
                *result = greedy.map_or_else(|| self.fano.decode(code, llrs, budget, payload), Ok);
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

/// Delivers a greedy path, unless it is one that the Fano decoder has to refuse.
fn accept(
    forest: &Forest,
    lane: u32,
    metric: u32,
    llrs: &[i8],
    payload: &mut [u8],
) -> Option<Report> {
    let code = forest.code;
    code.check_heard(llrs.iter().map(|&llr| llr != 0)).ok()?;
    let mut carrier = Bits::ZERO;
    recover_carrier(code, forest.codeword(lane)?, &mut carrier);
    let visits = code.live_bits.next_multiple_of(8) as u32;
    code.unpack(&mut carrier, payload)
        .then(|| code.report(visits, metric))
}

/// Follows the best words of up to eight frames. Returns the metric of each whose Fano search is
/// sure to end on that path within `budget`.
fn greedy_pass(forest: &mut Forest, frames: &[i8], budget: Budget) -> Option<[Option<u32>; LANES]> {
    let code = forest.code;
    if code.needs_inversion_probe {
        return None;
    }
    let mut unavoidable = [0; LANES];
    for (lane, (llrs, extra)) in frames
        .chunks(code.sent_bits().max(1))
        .zip(&mut unavoidable)
        .enumerate()
    {
        *extra = code.receive::<Native>(llrs, forest.channel(lane)?.iter_mut());
    }
    let mut paths: [Path; LANES] = core::array::from_fn(Path::new);
    let mut greedy = Greedy::<Native>::new();
    for index in 0..code.n() / 8 {
        forest.open_leaf::<Native>(&mut paths, index)?;
        let leaf = code.leaf(index);
        for stage in leaf.stages() {
            greedy.step(
                forest,
                &mut paths,
                &Words::new(stage, leaf.span(stage)),
                leaf.reward(stage),
            );
        }
    }
    forest.close(&paths)?;

    let [margins, penalties, setbacks] =
        [greedy.least_margin, greedy.penalty, greedy.setbacks].map(|v| v.octet().0);
    Some(core::array::from_fn(|lane| {
        let penalty = penalties[lane] as u32;
        // Each threshold step costs at most one more pass over the frame.
        let passes = 1 + setbacks[lane] as u32 + penalty / THRESHOLD_STEP as u32;
        let metric = penalty >> FRACTION_BITS;
        let sure = margins[lane] >= 0
            && metric < KEY_LLR_LIMIT as u32
            && passes * code.n() as u32 <= budget.get();
        sure.then_some(metric + unavoidable[lane])
    }))
}

/// What each lane's greedy path has met so far, in metric units.
struct Greedy<V> {
    /// The metric less the highest that a second-best word would have led to.
    margin: V,
    least_margin: V,
    penalty: V,
    /// What the current leaf's preview has added to `penalty`.
    previewed: V,
    /// The steps in which the metric fell.
    setbacks: V,
}

impl<V: Lanes> Greedy<V> {
    fn new() -> Self {
        Self {
            margin: V::splat(i16::MAX),
            least_margin: V::splat(0),
            penalty: V::splat(0),
            previewed: V::splat(0),
            setbacks: V::splat(0),
        }
    }

    #[inline(always)]
    fn step(&mut self, forest: &Forest, paths: &mut [Path; LANES], words: &Words, reward: u8) {
        let mut costs = [Octet::zeroed(); 16];
        let costs = &mut costs[..words.count.min(16)];
        forest.score(paths, words, KEY_LLR_LIMIT, V::splat(0), costs);
        let (mut best, mut second, mut number) = (V::splat(NO_KEY), V::splat(NO_KEY), V::splat(0));
        for cost in costs {
            let key = V::load(cost).to_key().add(number);
            (best, second) = (best.min(key), second.min(best.max(key)));
            number = number.add(V::splat(1));
        }
        for (path, key) in paths.iter_mut().zip(best.octet().0) {
            path.word ^= words.whole[(key & NUMBER_MASK) as usize];
        }

        let [best, second] = [best, second].map(|key| key.and(V::splat(!NUMBER_MASK)));
        let cost = best.sub(self.previewed);
        let gain = V::splat(reward.into()).sub(cost);
        self.margin = self.margin.add(gain).min(second.sub(best));
        self.least_margin = self.least_margin.min(self.margin);
        self.penalty = self.penalty.add(cost);
        self.setbacks = self.setbacks.sub(gain.less(V::splat(0)));
        self.previewed = if words.stage == Stage::Preview {
            best
        } else {
            V::splat(0)
        };
    }
}
