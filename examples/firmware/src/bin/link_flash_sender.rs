//! A sender of packets at one rate, to be weighed.
#![no_std]
#![no_main]

use core::hint::black_box as opaque;
use pac_fec::link::{Link, Rate};

pac_fec_firmware::entry!(main);

/// Every argument is opaque, so that the optimiser can drop nothing.
fn main() {
    let link = opaque(Link::new(Rate::HALF, 255));
    _ = opaque(link.send(opaque(&[]), opaque(&mut [])));
}
