//! Both ends of a link at one rate, with every call and every kind of input, to be weighed.
#![no_std]
#![no_main]

use core::hint::black_box as opaque;
use pac_fec::link::{Input, Link, Rate, Receiver};

pac_fec_firmware::entry!(main);

/// Every argument is opaque, so that the optimiser can drop nothing.
fn main() {
    let link = opaque(Link::new(Rate::HALF, 255));
    _ = opaque(link.send(opaque(&[]), opaque(&mut [])));
    let storage: &mut [u8] = opaque(&mut []);
    let Ok(receiver) = &mut Receiver::new(link, opaque(Input::Bits), storage) else {
        return;
    };
    _ = opaque(receiver.push::<u8>(opaque(&[])));
    _ = opaque(receiver.push::<f32>(opaque(&[])));
    _ = opaque(receiver.receive::<i16>(opaque(&mut &[][..])));
    _ = opaque(receiver.sync_matched(opaque(0)));
    _ = opaque(receiver.poll(opaque(0)));
    opaque(receiver.counters());
}
