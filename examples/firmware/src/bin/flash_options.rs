//! What `flash_all` leaves out, to be searched for floating-point routines and panic paths.
#![no_std]
#![no_main]

use core::hint::black_box as opaque;
use pac_fec::{AutoGain, Batch, Budget, Code, Core, Fano, Received, WorstCase};

pac_fec_firmware::entry!(main);

/// Every argument is opaque, so that the optimiser can drop nothing.
fn main() {
    let (code, budget, core) = opaque((&Code::PLACEHOLDER, Budget::DEFAULT, Core::M4));
    let (payload, bytes): (&mut [u8], &[u8]) = opaque((&mut [], &[]));
    let storage = || opaque::<&mut [u8]>(&mut []);
    _ = opaque(code.encode_lsb_first(bytes, payload));
    let frame = Received::hard(bytes)
        .lsb_first()
        .with_erasures(bytes)
        .min_evidence(opaque(8));
    _ = opaque(Fano::with_storage(storage()).receive(code, opaque(frame), budget, payload));
    _ = opaque(Batch::with_storage(storage()).decode(
        code,
        opaque(&[]),
        budget,
        payload,
        opaque(&mut []),
    ));
    let gain = opaque(AutoGain::new().with_auto_offset());
    _ = opaque(gain.apply::<u8>(code, opaque(&[]), opaque(&mut [])));
    _ = opaque(gain.combine::<i16>(code, opaque(&[]), opaque(&mut [])));
    let worst = opaque(WorstCase::new(core, code).with_gain::<i16>());
    _ = opaque((
        worst.encode(),
        worst.batch(budget, opaque(1)),
        worst.slice_work(opaque(1)),
    ));
    _ = opaque((
        worst.hybrid(budget, opaque(1)),
        worst.hybrid_budget(opaque(1), opaque(1)),
    ));
}
