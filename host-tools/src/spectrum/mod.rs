//! Exact counts of a code's low-weight words.

mod node;
mod positions;
mod shape;
mod span;
#[cfg(test)]
mod tests;
mod tree;

use std::collections::BTreeMap;

use pac_fec::{Code, Definition, Taps};

pub(crate) use positions::{Positions, ones_of_words};
pub(crate) use shape::Shape;
use span::Matrix;
pub(crate) use tree::Tree;

use crate::error::Result;

/// The steps that a count may take unless the user says otherwise: some ten seconds.
pub(crate) const DEFAULT_STEPS: u64 = 100_000_000;

/// A code, or a dual code, of at most this dimension is listed whole.
const LISTED_DIMENSION: usize = 24;

/// How far past the minimum distance a count goes unless the user names a weight.
const DEFAULT_REACH: usize = 4;

/// The weights of the non-zero words of a code, as sent and without the help of a CRC.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Spectrum {
    /// Weights without a word are left out.
    pub(crate) counts: BTreeMap<usize, u128>,
    /// The weight up to which counts were wanted.
    pub(crate) max_weight: usize,
    /// Counts above this weight are lower bounds.
    pub(crate) exact_to: usize,
    pub(crate) d_min: usize,
    /// Whether a word of weight `d_min` was found; if not, `d_min` is a lower bound.
    pub(crate) d_min_exact: bool,
}

impl Spectrum {
    /// Counts words up to `max_weight`, or to a little past the minimum distance, in at most
    /// `steps` steps.
    pub(crate) fn count(code: &Code, max_weight: Option<usize>, steps: u64) -> Result<Self> {
        let shape = Shape::of(code);
        let data = Positions::from_packed(code.profile().as_bytes());
        let generator = with_plain_code(shape, &data, code.taps(), generator)??;
        let sent = generator.columns;
        let is_even = |row: &Vec<u64>| ones_of_words(row).count().is_multiple_of(2);
        let spacing = if generator.rows.iter().all(is_even) {
            2
        } else {
            1
        };
        let wanted = |counts: &BTreeMap<usize, u128>| {
            let d_min = counts.keys().next()?;
            Some(max_weight.unwrap_or(d_min + DEFAULT_REACH).min(sent))
        };

        let (k, redundancy) = (code.k(), sent - code.k());
        let dimension = k.min(redundancy);
        let (mut counts, exact_to) = if dimension <= LISTED_DIMENSION && 1 << dimension <= steps {
            let all = if k <= redundancy {
                generator.weights()
            } else {
                generator.weights_by_dual()
            };
            let exact_to = all.len() - 1;
            let counts = all
                .into_iter()
                .enumerate()
                .skip(1)
                .filter(|&(_, count)| count > 0);
            (counts.collect(), exact_to)
        } else {
            deepen(Tree::new(shape, code.taps()), &data, spacing, steps, wanted)
        };

        let possible = (exact_to + 1).next_multiple_of(spacing);
        let lightest = counts
            .keys()
            .next()
            .copied()
            .filter(|&weight| weight <= possible);
        let max_weight = wanted(&counts).or(max_weight).unwrap_or(possible).min(sent);
        counts.retain(|&weight, _| weight <= max_weight);
        Ok(Self {
            counts,
            max_weight,
            exact_to: (possible - 1).min(max_weight),
            d_min: lightest.unwrap_or(possible),
            d_min_exact: lightest.is_some(),
        })
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.exact_to == self.max_weight
    }
}

/// Searches to ever larger weights, so that running out of steps leaves the lower ones exact.
/// Returns the counts and the weight up to which they are complete.
fn deepen(
    mut tree: Tree,
    data: &Positions,
    spacing: usize,
    mut steps: u64,
    wanted: impl Fn(&BTreeMap<usize, u128>) -> Option<usize>,
) -> (BTreeMap<usize, u128>, usize) {
    let mut counts = BTreeMap::new();
    let mut exact_to = 0;
    while wanted(&counts).is_none_or(|wanted| exact_to + spacing <= wanted) {
        let weight = exact_to + spacing;
        let mut found = 0;
        let outcome = tree.search(data, None, weight, &mut steps, &mut |word_weight, _| {
            found += u128::from(word_weight == weight);
            true
        });
        if found > 0 {
            counts.insert(weight, found);
        }
        if outcome.is_err() {
            break;
        }
        exact_to = weight;
    }
    (counts, exact_to)
}

/// Lends out the code with no CRC, which is all that weights depend on. Its bias is not for decoding.
pub(crate) fn with_plain_code<T>(
    shape: Shape,
    data: &Positions,
    taps: Taps,
    use_it: impl FnOnce(&Code) -> T,
) -> Result<T> {
    let (profile, taps, bias) = (data.to_packed(shape.n), taps.to_string(), vec![0; shape.n]);
    let code = Definition::new(&profile, &taps, &bias)
        .with_length(shape.length)
        .build()?;
    Ok(use_it(&code))
}

fn generator(code: &Code) -> Result<Matrix> {
    let row = |bit: usize| {
        let mut message = vec![0; code.payload_bytes()];
        let mut frame = vec![0; code.sent_bytes()];
        message[bit / 8] = 0x80 >> (bit % 8);
        code.encode(&message, &mut frame)?;
        let word = |bytes: &[u8]| {
            bytes
                .iter()
                .rev()
                .fold(0, |word, byte| word << 8 | u64::from(byte.reverse_bits()))
        };
        Ok(frame.chunks(8).map(word).collect())
    };
    Ok(Matrix {
        columns: code.sent_bits(),
        rows: (0..code.k()).map(row).collect::<Result<_>>()?,
    })
}
