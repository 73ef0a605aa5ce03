//! The encoder, the Fano decoder and one code, to be weighed.
#![no_std]
#![no_main]

use core::hint::black_box as opaque;
use pac_fec::{Budget, Code, FanoDecoder, codes};
use static_cell::ConstStaticCell;

static CODE: Code = codes::RM_128_64;
static FANO: ConstStaticCell<FanoDecoder<128>> = ConstStaticCell::new(FanoDecoder::new());

pac_fec_firmware::entry!(main);

/// Every argument is opaque, so that the optimiser can drop nothing.
fn main() {
    let Some(fano) = FANO.try_take() else { return };
    let (code, budget) = opaque((&CODE, Budget::DEFAULT));
    let (payload, frame, llrs): (&mut [u8], &mut [u8], &[i8]) = opaque((&mut [], &mut [], &[]));
    _ = opaque(code.encode(payload, frame));
    _ = opaque(fano.decode(code, llrs, budget, payload));
    _ = opaque(fano.resume(code, budget, payload));
}
