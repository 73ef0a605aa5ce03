//! The encoder, every integer decoder, the gain, the evidence and run-time code construction, to
//! be weighed and searched for floating-point routines and panic paths.
#![no_std]
#![no_main]

use core::hint::black_box as opaque;
use pac_fec::{AutoGain, Budget, Code, Definition, Fano, Hybrid, List, Received};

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
    let (gain, frame) = opaque((AutoGain::new(), Received::soft(llrs)));
    _ = opaque(gain.apply::<i16>(code, opaque(&[]), opaque(&mut [])));
    _ = opaque(gain.apply::<f32>(code, opaque(&[]), opaque(&mut [])));
    _ = opaque(fano.begin(code, frame, budget));
    _ = opaque(fano.poll(code, frame, opaque(0), payload));
    _ = opaque(code.evidence(frame, payload));
    _ = opaque(Hybrid::from_parts(fano, list).receive(code, frame, budget, list_size, payload));
}
