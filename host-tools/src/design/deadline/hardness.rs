//! Two measures of how near a frame comes to being lost.

use std::f32::consts::LN_2;

use pac_fec::{Budget, Channel, Code, Fano, fano_storage_bytes};

use super::genie::{Genie, LEAF_BITS, penalty};
use super::rewards::leaf_reward;
use crate::code::spec::CodeSpec;
use crate::error::Result;
use crate::formats::bits;
use crate::spectrum::Shape;

/// The wrong paths that any code of these loads can expect, and the visits or work that this code took.
/// The first serves the codes that it is raced against. The second shows what the first misses,
/// such as an early wrong turn that the rewards carry a long way.
pub(super) type Hardness = [f32; 2];

pub(super) struct Gauge<'a> {
    code: Code<'a>,
    genie: Genie,
    /// Each leaf's data bits and reward.
    leaves: Vec<(f32, f32)>,
    fano: Fano<Vec<u8>>,
    budget: Option<Budget>,
    sender: Sender,
    found: Vec<u8>,
}

impl<'a> Gauge<'a> {
    pub(super) fn new(spec: &'a CodeSpec, budget: Option<Budget>) -> Result<Self> {
        let code = spec.code();
        let profile = spec.profile().as_bytes().iter();
        let mut sender = Sender::new(&code)?;
        sender.next_message(&code)?;
        Ok(Self {
            genie: Genie::new(Shape::of(&code)),
            leaves: profile
                .zip(spec.bias().chunks(LEAF_BITS))
                .map(|(leaf, bias)| (leaf.count_ones() as f32, leaf_reward(bias) as f32))
                .collect(),
            fano: Fano::with_storage(vec![0; fano_storage_bytes(code.n())]),
            budget,
            sender,
            found: vec![0; code.payload_bytes()],
            code,
        })
    }

    /// By Chernoff's bound on a random code, the logarithm of the most wrong paths met at once.
    pub(super) fn crowd(&mut self, llrs: &[f32]) -> f32 {
        const TILT: f32 = 0.6;
        // This is ln(1 + exp(-TILT llr)), within 0.05.
        let doubt = |llr: &f32| {
            let near = (1.0 - TILT / 3.2 * llr.abs()).max(0.0);
            LN_2 * near * near + (-TILT * llr).max(0.0)
        };
        // Paths that trail the right one count too, as far as its metric is going to dip.
        let (mut rivals, mut with_dip, mut most) = (f32::MIN, f32::MIN, f32::MIN);
        for (leaf, &(load, reward)) in self.genie.leaves(llrs).iter().zip(&self.leaves) {
            // Only a data bit starts a wrong path.
            if load > 0.0 {
                rivals = rivals.max(0.0);
            }
            rivals += leaf.iter().map(doubt).sum::<f32>() - LN_2 * (LEAF_BITS as f32 - load);
            with_dip = rivals.max(with_dip + TILT * (penalty(leaf) - reward));
            most = most.max(with_dip);
        }
        most
    }

    /// Infinite for a frame that is lost, and 0 for a decoder that does not search.
    pub(super) fn visits(&mut self, noise: &[i8]) -> f32 {
        let Some(budget) = self.budget else {
            return 0.0;
        };
        let llrs = self.sender.with_noise(noise);
        match self.fano.decode(&self.code, llrs, budget, &mut self.found) {
            Ok(report) if self.sender.excuses(&self.found, report.metric(), noise) => {
                match budget.is_work() {
                    true => self.fano.work() as f32,
                    false => report.visits() as f32,
                }
            }
            _ => f32::INFINITY,
        }
    }
}

/// Turns frames of the all-zero word, which ties would favour, into frames of random words.
pub(super) struct Sender {
    random: Channel,
    payload: Vec<u8>,
    frame: Vec<u8>,
    signs: Vec<i8>,
    llrs: Vec<i8>,
}

impl Sender {
    pub(super) fn new(code: &Code) -> Result<Self> {
        Ok(Self {
            random: Channel::new(0.0, 0)?,
            payload: vec![0; code.payload_bytes()],
            frame: vec![0; code.sent_bytes()],
            signs: vec![0; code.sent_bits()],
            llrs: vec![0; code.sent_bits()],
        })
    }

    pub(super) fn next_message(&mut self, code: &Code) -> Result<()> {
        self.random
            .random_payload(code.payload_bits(), &mut self.payload);
        code.encode(&self.payload, &mut self.frame)?;
        for (index, sign) in self.signs.iter_mut().enumerate() {
            *sign = 1 - 2 * i8::from(bits::bit(&self.frame, index));
        }
        Ok(())
    }

    pub(super) fn with_noise(&mut self, noise: &[i8]) -> &[i8] {
        for ((llr, noise), sign) in self.llrs.iter_mut().zip(noise).zip(&self.signs) {
            *llr = noise.wrapping_mul(*sign);
        }
        &self.llrs
    }

    pub(super) fn is_off_by(&self, found: &[u8], difference: &[u8]) -> bool {
        let differences = found.iter().zip(&self.payload).map(|(a, b)| a ^ b);
        differences.eq(difference.iter().copied())
    }

    /// Whether the word found is the one sent, or one that maximum likelihood would take too.
    pub(super) fn excuses(&self, found: &[u8], metric: u32, noise: &[i8]) -> bool {
        let cost = |&llr: &i8| u32::from(llr.min(0).unsigned_abs());
        found == self.payload || metric <= noise.iter().map(cost).sum()
    }
}
