//! Finds the cause of poor frames by trying each cure on them.

use pac_fec::{AutoGain, Budget, Code, Fano, Received, fano_storage_bytes};

use super::gain::GAIN_TOLERANCE;
use super::setup::{Setup, Spelling};

/// The bits of evidence by which a cure must win a frame, and by which one frame is proof.
const LEAD: u32 = 8;
const PROOF: u32 = 24;
/// A cure that wins none of so many frames is tried on no more.
const PATIENCE: u32 = 4;
const VISITS_PER_BIT: u32 = 16;

/// Where a position's bit is, in a frame of this many bits.
type Order = fn(usize, usize) -> usize;

const ORDERS: [(&str, Order); 5] = [
    ("the bits of each byte reversed", |at, _| at ^ 7),
    ("the bytes of each 16-bit word swapped", |at, _| at ^ 8),
    ("the bytes of each 32-bit word reversed", |at, _| at ^ 24),
    ("each frame backwards", |at, bits| bits - 1 - at),
    ("their positions in bit-reversed order", |at, bits| {
        at.reverse_bits() >> (bits.leading_zeros() + 1)
    }),
];

/// A frame that may not be what it was taken for.
pub struct Suspect {
    pub values: Vec<f32>,
    pub llrs: Vec<i8>,
    /// That of its message; 0 if it gave none.
    pub evidence: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cure {
    Polarity,
    Offset,
    Scale,
    /// One of `ORDERS`.
    Order(usize),
}

impl Cure {
    /// The frame's LLRs under this cure; none if it would change little.
    fn apply(self, code: &Code, setup: &Setup, frame: &Suspect) -> Option<Vec<i8>> {
        let llrs = &frame.llrs;
        let gained = |gain: AutoGain| {
            let gain = match setup.reading.invert {
                true => gain.inverted(),
                false => gain,
            };
            let mut llrs = vec![0; llrs.len()];
            gain.apply(code, &frame.values, &mut llrs).ok()?;
            Some(llrs)
        };
        match self {
            Self::Polarity if setup.either_polarity => None,
            Self::Polarity => Some(llrs.iter().map(|llr| llr.saturating_neg()).collect()),
            Self::Order(index) => {
                let moved = |at| llrs.get(ORDERS[index].1(at, llrs.len())).copied();
                Some((0..llrs.len()).map(|at| moved(at).unwrap_or(0)).collect())
            }
            _ if setup.reading.hard => None,
            // Any small change of the LLRs saves some weak frames by luck.
            Self::Offset if setup.auto_offset || !is_lopsided(&frame.values) => None,
            Self::Offset => gained(AutoGain::new().with_auto_offset()),
            Self::Scale if setup.auto_scale || !setup.searches => None,
            Self::Scale => gained(AutoGain::new()).filter(|found| {
                let ratio = total_size(found) / total_size(llrs);
                ratio.max(1.0 / ratio) > GAIN_TOLERANCE
            }),
        }
    }

    /// What was wrong and what to do. `some_fit` if other frames were good as they stood.
    pub fn advice(self, code: &Code, setup: &Setup, some_fit: bool) -> String {
        let (spelling, reading) = (setup.spelling, setup.reading);
        match self {
            Self::Polarity => {
                let either = spelling.flag("either-polarity");
                let crc = code.crc().map_or(", which needs a code with a CRC", |_| "");
                match some_fit {
                    true => format!("some have every sign inverted; pass {either}{crc}"),
                    // Python's packed bytes have no `invert`.
                    false if reading.hard && spelling == Spelling::Python => {
                        format!("every bit is inverted; turn them, or pass {either}{crc}")
                    }
                    false => format!(
                        "every sign is inverted; {}, or if that can change {either}{crc}",
                        spelling.toggle("invert", reading.invert)
                    ),
                }
            }
            Self::Offset => format!(
                "the samples have an offset; pass {}",
                spelling.word("offset", "auto")
            ),
            Self::Scale => format!(
                "they fit far better at another gain; {}",
                spelling.rescale()
            ),
            Self::Order(index) => {
                let cure = match index {
                    0 if reading.hard => {
                        let change = spelling.toggle("lsb-first", reading.lsb_first);
                        format!("; for packed bytes, {change}")
                    }
                    0 => format!(
                        "; a radio that sends the lowest bit first needs frames encoded with {}",
                        spelling.flag("lsb-first")
                    ),
                    _ => String::new(),
                };
                format!("they fit far better with {}{cure}", ORDERS[index].0)
            }
        }
    }
}

struct Trials<'a> {
    code: &'a Code<'a>,
    fano: Fano<Vec<u8>>,
    payload: Vec<u8>,
}

impl<'a> Trials<'a> {
    fn new(code: &'a Code<'a>) -> Self {
        Self {
            code,
            fano: Fano::with_storage(vec![0; fano_storage_bytes(code.n())]),
            payload: vec![0; code.payload_bytes()],
        }
    }

    /// That of the message which a short search finds; 0 if it finds none.
    fn evidence(&mut self, llrs: &[i8]) -> u32 {
        let (code, frame) = (self.code, Received::soft(llrs));
        let budget = Budget::visits(VISITS_PER_BIT * code.n() as u32);
        let found = self.fano.receive(code, frame, budget, &mut self.payload);
        found
            .and_then(|_| code.evidence(frame, &self.payload))
            .unwrap_or(0)
    }

    /// The frames that `cure` wins, if they are enough to name it.
    fn wins<'f>(
        &mut self,
        cure: Cure,
        setup: &Setup,
        frames: impl Iterator<Item = &'f Suspect>,
    ) -> Option<u32> {
        let (mut tried, mut wins, mut is_proved) = (0, 0, false);
        for frame in frames {
            if tried == PATIENCE && wins == 0 {
                break;
            }
            let Some(llrs) = cure.apply(self.code, setup, frame) else {
                continue;
            };
            tried += 1;
            let cured = self.evidence(&llrs);
            // This search may be longer than the user's, so the frame gets it as it stood, too.
            if cured >= frame.evidence + LEAD {
                let lead = cured.saturating_sub(frame.evidence.max(self.evidence(&frame.llrs)));
                wins += u32::from(lead >= LEAD);
                is_proved |= lead >= PROOF;
            }
        }
        let (enough, share) = match cure {
            // Inverted frames may lie among frames that are only weak.
            Cure::Polarity => (wins > 1 || is_proved, 4),
            Cure::Order(_) => (wins > 1 || is_proved, 2),
            Cure::Offset => (wins > 1, 2),
            Cure::Scale => (wins > 3, 2),
        };
        (enough && share * wins > tried).then_some(wins)
    }
}

/// The cure that wins the most frames, if any wins enough.
///
/// The `fair` ones had evidence. Without an interleaver other orders are nearly symmetries of the
/// code, and an offset leans toward light words, so those can fit a wrong message well.
pub fn find(code: &Code, setup: &Setup, poor: &[Suspect], fair: &[Suspect]) -> Option<Cure> {
    if poor.is_empty() && fair.is_empty() {
        return None;
    }
    let mut trials = Trials::new(code);
    let orders = (0..ORDERS.len()).rev().map(Cure::Order);
    // Of equals the last is taken. An offset's cure finds the gain too, so it goes before that.
    let cures = orders.chain([Cure::Offset, Cure::Scale, Cure::Polarity]);
    let scored = cures.filter_map(|cure| {
        let fair = match cure {
            Cure::Order(_) | Cure::Offset => fair,
            Cure::Scale | Cure::Polarity => &[],
        };
        Some((cure, trials.wins(cure, setup, poor.iter().chain(fair))?))
    });
    scored.max_by_key(|&(_, wins)| wins).map(|(cure, _)| cure)
}

/// Whether values of one sign hold a message about a centre of their own, in either polarity.
pub fn fits_when_centred(code: &Code, values: &[f32]) -> bool {
    let needed = ((code.sent_bits() - code.payload_bits()) as u32 / 2).clamp(LEAD, 2 * LEAD);
    let (mut trials, mut llrs) = (Trials::new(code), vec![0; values.len()]);
    let gain = AutoGain::new().with_auto_offset();
    mean_and_deviation(values).1 > 0.0
        && [gain, gain.inverted()].iter().any(|gain| {
            gain.apply(code, values, &mut llrs).is_ok() && trials.evidence(&llrs) >= needed
        })
}

/// Of the finite values.
pub fn mean_and_deviation(values: &[f32]) -> (f64, f64) {
    let finite = || values.iter().filter(|value| value.is_finite());
    let count = finite().count().max(1) as f64;
    let mean = finite().map(|&value| f64::from(value)).sum::<f64>() / count;
    let squares = finite().map(|&value| (f64::from(value) - mean).powi(2));
    (mean, (squares.sum::<f64>() / count).sqrt())
}

/// Whether the mean is further from zero than chance would put it.
fn is_lopsided(values: &[f32]) -> bool {
    let (mean, deviation) = mean_and_deviation(values);
    mean.abs() * (values.len() as f64).sqrt() > 3.5 * deviation
}

fn total_size(llrs: &[i8]) -> f64 {
    let sizes = llrs.iter().map(|llr| u32::from(llr.unsigned_abs()));
    sizes.sum::<u32>().max(1).into()
}
