//! How unlikely it is that random signs fit a given word as well as a frame does.
//!
//! With random signs, a word's metric S is the sum of a random subset of the |LLR|s. For any tilt
//! s > 0, and t = s |LLR|, Chernoff's bound is
//!
//!   log2 P(S <= m) <= s m + sum of (log2(1 + 2^-t) - 1).
//!
//! It counts every S up to m as if it were m. But S cannot crowd: by Sperner's theorem, the terms
//! with t >= 2 spread it so far that the bound may be divided by the square root of their sum of
//! log2(1 + 2^-t). `docs/decoders.md` derives that. Every rounding here raises the probability.

mod glance;

/// One bit, in the fixed point of all logarithms here.
const ONE: u32 = 1 << 15;
/// A tilted |LLR| has this many bits below one step of the table, which is a quarter of a bit.
const STEP_BITS: u32 = 12;
/// The first step of the terms that spread the metric: t = 2.
const FIRST_SPREADING: usize = 8;
/// The tilt under which an |LLR| of 1 is at the table's end.
const MAX_TILT: u32 = 63 << STEP_BITS;
/// The best tilt is nearly always reached in two.
const MAX_ROUNDS: u8 = 6;
/// A round goes over a long frame in this many steps, so that a slice can end between them.
const PARTS: usize = 4;
const SHORTEST_PART: usize = 128;

/// The most steps that an [`Inquiry`] takes.
pub(crate) const fn most_steps(sent_bits: usize) -> u32 {
    let parts = sent_bits.div_ceil(SHORTEST_PART);
    2 + MAX_ROUNDS as u32 * if parts < PARTS { parts } else { PARTS } as u32
}

/// log2(1 + 2^-t) at each step, rounded up. It is convex, so its chords lie above it.
static TERMS: [u16; 65] = [
    32768, 28850, 25283, 22060, 19169, 16592, 14312, 12305, 10549, 9021, 7696, 6552, 5569, 4725,
    4005, 3390, 2866, 2422, 2045, 1725, 1455, 1227, 1034, 871, 733, 618, 520, 438, 368, 310, 261,
    220, 185, 156, 131, 110, 93, 78, 66, 55, 47, 39, 33, 28, 24, 20, 17, 14, 12, 10, 9, 7, 6, 5, 5,
    4, 3, 3, 3, 2, 2, 2, 2, 1, 1,
];

/// A frame of `copies` of each of `llrs`, whose signs do not matter.
#[derive(Clone, Copy)]
pub(crate) struct Sizes<'a> {
    pub(crate) llrs: &'a [i8],
    pub(crate) copies: u32,
}

/// The search for the best tilt, which can pause between its steps.
#[derive(Clone, Copy)]
pub(crate) struct Inquiry {
    next: Step,
    rounds: u8,
    /// The LLRs that this round has summed.
    summed: u16,
    tilt: u32,
    best: u32,
    sums: Sums,
}

#[derive(Clone, Copy)]
enum Step {
    Glance,
    FirstTilt,
    Sum,
}

impl Inquiry {
    pub(crate) const NEW: Self = Self {
        next: Step::Glance,
        rounds: 0,
        summed: 0,
        tilt: 0,
        best: 0,
        sums: Sums::ZERO,
    };

    /// Starts on another word.
    #[inline(always)]
    pub(crate) fn restart(&mut self) {
        self.next = Step::Glance;
    }

    /// Ends with the whole bits that -log2 P(S <= `metric`) is at least, as soon as it has `enough`.
    #[inline(always)]
    pub(crate) fn step(&mut self, sizes: Sizes, metric: u32, enough: u32) -> Option<u32> {
        let Sizes { llrs, copies } = sizes;
        let count = copies * llrs.len() as u32;
        let goes_on = match self.next {
            Step::Glance => {
                (self.best, self.next) = (glance::surprise(sizes, metric), Step::FirstTilt);
                true
            }
            Step::FirstTilt => {
                let magnitudes = llrs.iter().map(|llr| u32::from(llr.unsigned_abs()));
                let tilt = first_tilt(count, copies * magnitudes.sum::<u32>(), metric);
                (self.tilt, self.next) = (tilt.unwrap_or(0), Step::Sum);
                (self.rounds, self.summed, self.sums) = (0, 0, Sums::ZERO);
                tilt.is_some()
            }
            Step::Sum => {
                let rest = llrs.get(self.summed.into()..).unwrap_or_default();
                let part = llrs.len().div_ceil(PARTS).max(SHORTEST_PART);
                let part = rest.get(..part).unwrap_or(rest);
                self.sums.add(self.tilt, part, copies);
                self.summed += part.len() as u16;
                part.len() < rest.len() || self.end_round(count, metric)
            }
        };
        (!goes_on || self.best >= enough).then_some(self.best)
    }

    /// Returns whether another tilt is worth a round.
    fn end_round(&mut self, count: u32, metric: u32) -> bool {
        let sums = core::mem::replace(&mut self.sums, Sums::ZERO);
        self.best = self.best.max(sums.surprise(self.tilt, count, metric));
        (self.rounds, self.summed) = (self.rounds + 1, 0);
        // The best tilt makes the mean metric the real one; the mean falls about as its square.
        // This is the root of their ratio, in 128ths, by a Padé form that stays within 1/3 and 3.
        let (mean, real) = (sums.mean_metric >> 9, metric << 4);
        let factor = ((3 * mean + real) << 7).checked_div(mean + 3 * real);
        let Some(factor @ (..124 | 133..)) = factor else {
            return false;
        };
        self.tilt = ((self.tilt * factor) >> 7).clamp(1, MAX_TILT);
        self.rounds < MAX_ROUNDS
    }
}

/// The tilt that is best if all |LLR|s are equal; none if the word fits no better than chance.
fn first_tilt(count: u32, total: u32, metric: u32) -> Option<u32> {
    let agreement = total.checked_sub(metric).filter(|&rest| rest > metric)?;
    if metric == 0 {
        return Some(MAX_TILT);
    }
    let at_mean = (log2(agreement) - log2(metric)) / 2;
    Some((at_mean * count).checked_div(total)?.clamp(1, MAX_TILT))
}

/// Sums over a frame at one tilt.
#[derive(Clone, Copy)]
struct Sums {
    terms: u32,
    spreading_terms: u32,
    /// What the metric averages under the tilt, in 8192ths.
    mean_metric: u32,
}

impl Sums {
    const ZERO: Self = Self {
        terms: 0,
        spreading_terms: 0,
        mean_metric: 0,
    };

    #[inline(never)]
    fn add(&mut self, tilt: u32, llrs: &[i8], copies: u32) {
        let (mut terms, mut spreading_terms, mut mean_metric) = (0, 0, 0);
        for llr in llrs {
            let magnitude = u32::from(llr.unsigned_abs());
            let tilted = (magnitude * tilt).min((64 << STEP_BITS) - 1);
            let step = (tilted >> STEP_BITS) as usize;
            let drop = u32::from(TERMS[step]) - u32::from(TERMS[step + 1]);
            let term = u32::from(TERMS[step]) - ((drop * (tilted % (1 << STEP_BITS))) >> STEP_BITS);
            terms += term;
            spreading_terms += if step >= FIRST_SPREADING { term } else { 0 };
            // The slope of a term is the tilted probability of that bit being wrong.
            mean_metric += drop * magnitude;
        }
        self.terms += copies * terms;
        self.spreading_terms += copies * spreading_terms;
        self.mean_metric += copies * mean_metric;
    }

    fn surprise(&self, tilt: u32, count: u32, metric: u32) -> u32 {
        // This sum must be a lower bound. A chord lies up to 0.4% above its term, which has then
        // been rounded up by two units at most.
        let excess = self.spreading_terms / 256 + 2 * count;
        let spread = self.spreading_terms.saturating_sub(excess).max(ONE);
        let credit = count * ONE + (log2(spread) - log2(ONE)) / 2;
        let charge = metric.saturating_mul(tilt * (ONE >> (STEP_BITS + 2)));
        credit.saturating_sub(self.terms).saturating_sub(charge) / ONE
    }
}

/// A lower bound on log2 `value`, which is not zero: the chord between powers of two.
fn log2(value: u32) -> u32 {
    let zeros = (value | 1).leading_zeros();
    (31 - zeros) * ONE + (value << zeros << 1 >> (32 - ONE.ilog2()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_its_formula_rounded_up() {
        for (step, &term) in TERMS.iter().enumerate() {
            let exact = libm::log2(1.0 + libm::exp2(step as f64 / -4.0));
            assert_eq!(f64::from(term), libm::ceil(exact * f64::from(ONE)));
        }
    }
}
