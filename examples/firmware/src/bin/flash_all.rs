//! The encoder, every integer decoder and run-time code construction, to be weighed and searched
//! for floating-point routines and panic paths.
#![no_std]
#![no_main]

use core::hint::black_box as opaque;
use pac_fec::{Budget, Code, Definition, Fano, Hybrid, List};

pac_fec_firmware::entry!(main);

/// Every argument is opaque, so that the optimiser can drop nothing.
fn main() {
    let (table, taps): (&[u8], &str) = opaque((&[], ""));
    let mut code = Code::PLACEHOLDER;
    _ = opaque(opaque(Definition::new(table, taps, table)).build_into(&mut code));

    let (code, budget, list_size) = opaque((&code, Budget::DEFAULT, 8));
    let (payload, frame, llrs): (&mut [u8], &mut [u8], &[i8]) = opaque((&mut [], &mut [], &[]));
    let storage = || opaque::<&mut [u8]>(&mut []);
    let (mut fano, mut list) = (Fano::with_storage(storage()), List::with_storage(storage()));
    _ = opaque(code.encode(payload, frame));
    _ = opaque(code.corrected_bits(llrs, payload));
    _ = opaque(fano.decode(code, llrs, budget, payload));
    _ = opaque(fano.resume(code, budget, payload));
    _ = opaque(list.decode(code, llrs, list_size, payload));
    _ = opaque(Hybrid::from_parts(fano, list).decode(code, llrs, budget, list_size, payload));
}
