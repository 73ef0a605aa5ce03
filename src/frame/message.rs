//! From v to a checked payload.

use crate::bits::{Bits, clear_spare_bits, copy_into};
use crate::code::{Code, carrier, systematic};
use crate::report::Report;
use crate::target::{apply, stage};

/// Turns v into the message that it carries, in the first K bits.
#[inline(always)]
pub(crate) fn from_carrier(code: &Code, bits: &mut Bits) {
    carrier::carrier_to_data(code, bits);
    systematic::data_to_message(code, bits);
}

#[inline(always)]
pub(crate) fn passes_crc(code: &Code, message: &Bits) -> bool {
    let crc = code.crc.as_ref();
    crc.is_none_or(|table| table.register(&message.0, code.k()) == 0)
}

#[inline(always)]
pub(crate) fn write_payload(code: &Code, message: &Bits, payload: &mut [u8]) {
    copy_into(payload, &message.0);
    clear_spare_bits(payload, code.payload_bits());
}

/// As [`check`], and writes the payload if it passes.
#[inline(always)]
pub(crate) fn unpack(
    code: &Code,
    carrier: &mut Bits,
    either_polarity: bool,
    payload: &mut [u8],
) -> Option<bool> {
    let inverted = check(code, carrier, either_polarity)?;
    write_payload(code, carrier, payload);
    Some(inverted)
}

/// Turns v into its message, if that passes any CRC as it is or, with `either_polarity`, inverted.
/// Returns which of the two.
#[apply(stage)]
pub(crate) fn check(code: &Code, carrier: &mut Bits, either_polarity: bool) -> Option<bool> {
    from_carrier(code, carrier);
    let mut inverted = false;
    while !passes_crc(code, carrier) {
        if inverted || !either_polarity || !code.has_all_ones() {
            return None;
        }
        // The all-ones word is the last row of the transform: the last bit of v alone.
        if code.is_systematic() {
            let bytes = carrier.0.iter_mut().take(code.k().div_ceil(8));
            bytes.for_each(|byte| *byte = !*byte);
        } else {
            carrier.toggle(code.k().wrapping_sub(1));
        }
        inverted = true;
    }
    Some(inverted)
}

/// The report of a payload that [`unpack`] accepted.
#[inline(always)]
pub(crate) fn report(code: &Code, visits: u32, metric: u32, inverted: bool) -> Report {
    Report {
        visits,
        metric,
        verified: code.crc.is_some(),
        inverted,
    }
}
