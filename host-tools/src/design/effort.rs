//! How hard the Fano decoder works on a code: a quick model to steer by, and a measurement.

use libm::exp2;

use super::candidate::Candidate;
use super::caps::Size;
use super::settings::Settings;
use crate::error::Result;
use crate::receive::choice::Choice;
use crate::receive::receiver::Receiver;
use crate::simulate::{self, Frames, Trial};
use crate::spectrum::Positions;

/// The decoder moves over this many positions at a time.
const LEAF_BITS: usize = 8;

/// A figure that ANV - 1 roughly follows. It comes from the number of wrong paths that look as good
/// as the right one after each leaf, by the Bhattacharyya bound.
pub(super) struct EffortModel {
    /// For each leaf and each pattern of data bits in it.
    leaves: Vec<[Leaf; 1 << LEAF_BITS]>,
}

#[derive(Clone, Copy)]
struct Leaf {
    /// The factor by which the wrong paths that enter the leaf multiply.
    growth: f64,
    /// The wrong paths that leave the right one here.
    births: f64,
}

impl EffortModel {
    pub(super) fn new(size: &Size, ebn0_db: f64) -> Result<Self> {
        let mut rates = size.cutoff_rates((size.shape.n / LEAF_BITS).ilog2(), ebn0_db)?;
        // Shortened positions come last, and tell no path from another.
        rates.truncate(size.shape.usable().last().map_or(0, |last| last + 1));
        Ok(Self {
            leaves: rates.chunks(LEAF_BITS).map(leaf_table).collect(),
        })
    }

    pub(super) fn effort(&self, data: &Positions) -> f64 {
        let patterns = data.0.iter().flat_map(|word| word.to_le_bytes());
        let (mut rivals, mut sum) = (0.0, 0.0);
        for (pattern, table) in patterns.zip(&self.leaves) {
            let leaf = table[usize::from(pattern)];
            rivals = rivals * leaf.growth + leaf.births;
            sum += f64::sqrt(rivals);
        }
        // The root and the square were fitted to codes of 64 to 256 bits, to within about 20%.
        (sum * sum).clamp(1e-9, 1e100)
    }
}

/// A leaf whose positions have these cutoff rates, under each pattern of data bits.
fn leaf_table(rates: &[f64]) -> [Leaf; 1 << LEAF_BITS] {
    let total: f64 = rates.iter().sum();
    let confusion = exp2(1.0 - total / rates.len() as f64) - 1.0;
    // The chance that a path survives the leaf, by the position of its first wrong bit.
    let mut survivals = [0.0; LEAF_BITS];
    for u in 1..=u8::MAX {
        let is_one = |j: &usize| {
            (0..LEAF_BITS)
                .filter(|i| i & j == *j && u >> i & 1 == 1)
                .count()
                % 2
                == 1
        };
        let first = u.trailing_zeros();
        let chance: f64 = (0..LEAF_BITS).filter(is_one).map(|_| confusion).product();
        survivals[first as usize] += chance / f64::from(0x80 >> first);
    }
    std::array::from_fn(|pattern| {
        let branches = |from: usize| f64::from(1 << (pattern >> from).count_ones());
        let data = (0..LEAF_BITS).filter(|i| pattern >> i & 1 == 1);
        let polar: f64 = data.map(|i| survivals[i] * branches(i + 1)).sum();
        let random = (branches(0) - 1.0) * exp2(-total);
        // Rate 1/2 codes follow a random leaf code best, and high-rate ones the polar one.
        Leaf {
            growth: branches(0) * exp2(-total),
            births: f64::sqrt(polar * random),
        }
    })
}

/// The ANV of the library's decoder, always on the same noise so that codes compare fairly.
pub(super) fn measure_anv(
    settings: &Settings,
    code: &Candidate,
    ebn0_db: f64,
    threads: usize,
) -> Result<f64> {
    // A budget keeps one frame of the heavy tail from deciding the mean.
    let budget = 512 * code.n as u32;
    let frames = (1 << 21) / code.n.max(64) as u64;
    let run = simulate::Settings::plain(frames, settings.seed);
    let trial = Trial::Frames(Frames {
        spec: &settings.spec(code, "trial")?,
        decoder: Choice::fano(budget),
        receiver: Receiver::PLAIN,
        stepwise: true,
    });
    Ok(simulate::measure(&trial, &run, ebn0_db, threads)?.anv(code.n))
}
