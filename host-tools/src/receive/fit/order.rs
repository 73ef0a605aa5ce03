//! Whether frames fit better with their bits in another order.
//!
//! These orders are nearly symmetries of a code without an interleaver, so a frame in one of them
//! can fit a wrong message too well for its evidence alone to tell.

use pac_fec::{Budget, Code, Fano, Received, fano_storage_bytes};

const FRAMES_TRIED: u32 = 16;
/// The bits of evidence by which another order must win a frame.
const LEAD: u32 = 8;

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

pub struct Orders<'a> {
    code: &'a Code<'a>,
    tried: u32,
    wins: [u32; ORDERS.len()],
}

impl<'a> Orders<'a> {
    pub fn new(code: &'a Code<'a>) -> Self {
        Self {
            code,
            tried: 0,
            wins: [0; _],
        }
    }

    /// Takes a frame, and the evidence that it had as it stood.
    pub fn add(&mut self, llrs: &[i8], evidence: u32) {
        if self.tried == FRAMES_TRIED {
            return;
        }
        self.tried += 1;
        let (code, bits) = (self.code, llrs.len());
        let mut fano = Fano::with_storage(vec![0; fano_storage_bytes(code.n())]);
        let (budget, mut payload) = (
            Budget::visits(32 * code.n() as u32),
            vec![0; code.payload_bytes()],
        );
        for (wins, (_, order)) in self.wins.iter_mut().zip(ORDERS) {
            let moved = |at| llrs.get(order(at, bits)).copied().unwrap_or(0);
            let llrs: Vec<_> = (0..bits).map(moved).collect();
            let frame = Received::soft(&llrs).min_evidence(evidence + LEAD);
            *wins += u32::from(fano.receive(code, frame, budget, &mut payload).is_ok());
        }
    }

    /// The order that won most of the frames, if one did.
    pub fn better(&self) -> Option<&'static str> {
        let (wins, (name, _)) = self
            .wins
            .into_iter()
            .zip(ORDERS)
            .max_by_key(|&(wins, _)| wins)?;
        (wins > 1 && 2 * wins > self.tried).then_some(name)
    }
}
