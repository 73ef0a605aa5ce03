//! Which position of the codeword each sent bit stands for.

use super::{Code, Interleaver, Walk};
use crate::bits::clear;
use crate::target::{apply, inlined};

/// The position in the codeword of each sent bit.
pub(crate) struct Positions {
    walk: Option<Walk>,
    first: usize,
    mask: usize,
}

#[apply(inlined)]
impl Positions {
    pub(crate) fn new(code: &Code) -> Self {
        Self {
            walk: code.interleaver.map(Interleaver::walk),
            first: code.first_sent,
            mask: code.n().wrapping_sub(1),
        }
    }

    /// With interleaving, the bits must be asked for in turn.
    pub(crate) fn of(&mut self, sent: usize) -> usize {
        let place = self.walk.as_mut().map_or(sent, Walk::step);
        (self.first + place) & self.mask
    }
}

/// What a repeated code does with its copies. An image with no such code links none of that.
#[derive(Clone, Copy)]
pub(crate) struct Repeats(fn(&Code, &[i8], &mut [i16]) -> Option<u32>);

impl Repeats {
    pub(super) const NEW: Self = Self(add_up);

    /// Sums the LLRs of each position, and returns what that cancels.
    #[inline(always)]
    pub(crate) fn add_up(self, code: &Code, llrs: &[i8], lanes: &mut [i16]) -> Option<u32> {
        self.0(code, llrs, lanes)
    }
}

impl PartialEq for Repeats {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Repeats {}

fn add_up(code: &Code, llrs: &[i8], lanes: &mut [i16]) -> Option<u32> {
    clear(bytemuck::must_cast_slice_mut(lanes));
    let (mut positions, mut cancelled) = (Positions::new(code), 0);
    for (sent, &llr) in llrs.iter().enumerate() {
        let own = lanes.get_mut(positions.of(sent))?;
        let (before, llr) = (i32::from(*own), i32::from(llr));
        if before ^ llr < 0 {
            cancelled += before.unsigned_abs().min(llr.unsigned_abs());
        }
        *own = (before + llr) as i16;
    }
    Some(cancelled)
}
