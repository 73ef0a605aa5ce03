//! From the sent bits to the channel's N LLRs.

use bytemuck::{must_cast, must_cast_slice, must_cast_slice_mut};

use super::{Received, Values};
use crate::bits::clear;
use crate::code::{Code, Interleaver, Length};
use crate::lanes::{Kernels, Octet};
use crate::target::{SMALL_CORE, apply, stage};

/// Whether at least `wanted` of the LLRs are not zero.
#[apply(stage)]
pub(super) fn has_non_zeros(llrs: &[i8], wanted: usize) -> bool {
    if !SMALL_CORE {
        // At most 2048 bits are sent; a narrow sum vectorises well.
        let heard = llrs.iter().map(|&llr| u16::from(llr != 0));
        return usize::from(heard.sum::<u16>()) >= wanted;
    }
    const LOW_BITS: u32 = 0x7F7F_7F7F;
    let (fours, rest) = llrs.as_chunks::<4>();
    let mut heard = rest.iter().filter(|&&llr| llr != 0).count();
    for &four in fours {
        if heard >= wanted {
            break;
        }
        // The top bit of each byte that is not zero; the product adds them up in the top byte.
        let word: u32 = must_cast(four);
        let marks = (((word & LOW_BITS) + LOW_BITS) | word) & !LOW_BITS;
        heard += ((marks >> 7).wrapping_mul(0x0101_0101) >> 24) as usize;
    }
    heard >= wanted
}

/// Whether a frame's bits are the codeword's as they stand.
#[inline(always)]
pub(crate) fn is_plain(code: &Code) -> bool {
    code.length() == Length::Full && !code.is_interleaved()
}

/// Writes the LLRs of the N codeword bits to `channel`. Hard bits need N / 8 octets of `room`.
/// Returns the metric that every path pays where two copies of a repeated bit disagree.
#[inline(always)]
pub(crate) fn receive<K: Kernels>(
    code: &Code,
    frame: &Received,
    negated: bool,
    room: &mut [Octet],
    channel: &mut [Octet],
) -> Option<u32> {
    let channel = channel.get_mut(..code.n() / 8)?;
    let unavoidable = place::<K>(code, frame, room, channel)?;
    finish::<K>(code, channel, true, negated);
    Some(unavoidable)
}

/// The first part of [`receive`], for a `channel` of just N LLRs: each sent bit goes to its position.
#[apply(stage)]
pub(crate) fn place<K: Kernels>(
    code: &Code,
    frame: &Received,
    room: &mut [Octet],
    channel: &mut [Octet],
) -> Option<u32> {
    let llrs = match &frame.values {
        Values::Soft(llrs) => llrs,
        Values::Hard(bits) => {
            bits.expand(code, must_cast_slice_mut(room));
            must_cast_slice(room).get(..code.sent_bits())?
        }
    };
    let lanes: &mut [i16] = must_cast_slice_mut(channel);
    if let Some(repeats) = code.repeats {
        return repeats.add_up(code, llrs, lanes);
    }
    let (punctured, sent) = lanes.split_at_mut_checked(code.first_sent)?;
    if !punctured.is_empty() {
        clear(must_cast_slice_mut(punctured));
    }
    match code.interleaver {
        Some(order) => order.scatter(&code.places, llrs, sent)?,
        None => widen::<K>(llrs, code.first_sent, channel)?,
    }
    Some(0)
}

/// Whether [`finish`] has anything to do for an upright frame.
#[inline(always)]
pub(crate) fn needs_finish(code: &Code) -> bool {
    code.is_interleaved() || code.live_bits < code.n()
}

/// Copies the LLRs to the lanes from `first` on.
#[inline(always)]
fn widen<K: Kernels>(llrs: &[i8], first: usize, channel: &mut [Octet]) -> Option<()> {
    if (first | llrs.len()).is_multiple_of(8) {
        for (eight, octet) in llrs.as_chunks().0.iter().zip(channel.get_mut(first / 8..)?) {
            K::widen(eight, octet);
        }
        return Some(());
    }
    let lanes: &mut [i16] = must_cast_slice_mut(channel);
    for (lane, &llr) in lanes.get_mut(first..)?.iter_mut().zip(llrs) {
        *lane = llr.into();
    }
    Some(())
}

/// Takes off the code's whitening if the bits still have it, and inverts them if asked. Then marks
/// the shortened ones as certain.
#[apply(stage)]
pub(crate) fn finish<K: Kernels>(
    code: &Code,
    channel: &mut [Octet],
    is_whitened: bool,
    inverted: bool,
) {
    let whitening = code
        .interleaver
        .filter(|_| is_whitened)
        .map(Interleaver::whitening);
    for (octet, &bits) in channel.iter_mut().zip(whitening.unwrap_or_default()) {
        K::flip(octet, bits);
    }
    let lanes: &mut [i16] = must_cast_slice_mut(channel);
    if inverted {
        lanes
            .iter_mut()
            .for_each(|lane| *lane = lane.wrapping_neg());
    }
    for lane in lanes.get_mut(code.live_bits..).unwrap_or_default() {
        *lane = i16::MAX;
    }
}
