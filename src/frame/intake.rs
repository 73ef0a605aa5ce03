//! From the sent bits to the channel's N LLRs.

use bytemuck::{must_cast, must_cast_slice, must_cast_slice_mut};

use super::send::Positions;
use super::{Received, Values};
use crate::code::{Code, Interleaver, Length, WHITENING};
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
        let marks = ((word & LOW_BITS) + LOW_BITS | word) & !LOW_BITS;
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
#[apply(stage)]
pub(crate) fn receive<K: Kernels>(
    code: &Code,
    frame: &Received,
    room: &mut [Octet],
    channel: &mut [Octet],
) -> Option<u32> {
    let llrs = match frame.values {
        Values::Soft(llrs) => llrs,
        Values::Hard(bytes) => {
            frame
                .hard_bits(bytes)
                .expand(code, must_cast_slice_mut(room));
            must_cast_slice(room).get(..code.sent_bits())?
        }
    };
    let (channel, mut unavoidable) = (channel.get_mut(..code.n() / 8)?, 0);
    if llrs.len() > code.n() {
        unavoidable = add_up(code, llrs, must_cast_slice_mut(channel))?;
    } else {
        let lanes: &mut [i16] = must_cast_slice_mut(channel);
        let (punctured, sent) = lanes.split_at_mut_checked(code.first_sent)?;
        erase(punctured);
        match code.interleaver {
            Some(order) => deinterleave(code, order, llrs, sent)?,
            None => widen::<K>(llrs, code.first_sent, channel)?,
        }
    }
    if code.is_interleaved() || frame.negated || code.live_bits < code.n() {
        let mask = |is_on| if is_on { 0xFF } else { 0 };
        finish::<K>(
            code,
            channel,
            mask(code.is_interleaved()),
            mask(frame.negated),
        );
    }
    Some(unavoidable)
}

#[inline(always)]
fn erase(lanes: &mut [i16]) {
    // A zero that the compiler cannot see, so that it links no `memset`.
    let none = (lanes.len() >> 16) as i16;
    lanes.iter_mut().for_each(|lane| *lane &= none);
}

/// Copies the LLRs to the lanes from `first` on.
#[apply(stage)]
fn widen<K: Kernels>(llrs: &[i8], first: usize, channel: &mut [Octet]) -> Option<()> {
    let (head, body) = llrs.split_at_checked(first.wrapping_neg() % 8)?;
    let (eights, tail) = body.as_chunks();
    for (eight, octet) in eights.iter().zip(channel.get_mut(first.div_ceil(8)..)?) {
        K::widen(eight, octet);
    }
    // A punctured frame may start within an octet, and a shortened one may end within one.
    let (odd, start) = match head {
        [] => (tail, first + 8 * eights.len()),
        _ => (head, first),
    };
    let lanes: &mut [i16] = must_cast_slice_mut(channel);
    for (lane, &llr) in lanes.get_mut(start..)?.iter_mut().zip(odd) {
        *lane = llr.into();
    }
    Some(())
}

#[inline(never)]
fn deinterleave(code: &Code, order: Interleaver, llrs: &[i8], lanes: &mut [i16]) -> Option<()> {
    let lanes = lanes.get_mut(..llrs.len())?;
    if let Some(places) = code.places.first(llrs.len()) {
        let ((eights, rest), (place_eights, last_places)) =
            (llrs.as_chunks::<8>(), places.as_chunks::<8>());
        for (eight, places) in eights.iter().zip(place_eights) {
            for (&llr, &place) in eight.iter().zip(places) {
                *lanes.get_mut(usize::from(place))? = llr.into();
            }
        }
        for (&llr, &place) in rest.iter().zip(last_places) {
            *lanes.get_mut(usize::from(place))? = llr.into();
        }
        return Some(());
    }
    let mut walk = order.walk(lanes.len());
    // Written out, since a build for size would spend a quarter of the time on the loop.
    let (fours, rest) = llrs.as_chunks();
    for &[a, b, c, d] in fours {
        *lanes.get_mut(walk.step())? = a.into();
        *lanes.get_mut(walk.step())? = b.into();
        *lanes.get_mut(walk.step())? = c.into();
        *lanes.get_mut(walk.step())? = d.into();
    }
    for &llr in rest {
        *lanes.get_mut(walk.step())? = llr.into();
    }
    Some(())
}

/// Adds each sent bit of a repeated code to its position, and returns what that cancels.
#[inline(never)]
fn add_up(code: &Code, llrs: &[i8], lanes: &mut [i16]) -> Option<u32> {
    erase(lanes);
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

/// Takes off the whitening where `whitened` is set, and inverts the bits where `inverted` is. Then
/// marks the shortened bits as certain.
#[apply(stage)]
pub(crate) fn finish<K: Kernels>(code: &Code, channel: &mut [Octet], whitened: u8, inverted: u8) {
    if whitened | inverted != 0 {
        for (octet, whitening) in channel.iter_mut().take(code.live_leaves()).zip(&WHITENING) {
            K::flip(octet, whitening & whitened ^ inverted);
        }
    }
    let lanes: &mut [i16] = must_cast_slice_mut(channel);
    for lane in lanes.get_mut(code.live_bits..).unwrap_or_default() {
        *lane = i16::MAX;
    }
}
