//! Receives packets from a noisy stream as an interrupt and a main loop would, with no allocator
//! and no `unsafe`; and then one frame of a code of its own. It builds for the host too, and
//! `link-run` demands the same log from every core.
#![cfg_attr(target_os = "none", no_std, no_main)]

use core::task::Poll;

use pac_fec::link::{Input, Link, Rate, Receiver};
use pac_fec::{AutoGain, Budget, Channel, Code, Core, FanoDecoder, Received, WorstCase};
use static_cell::ConstStaticCell;
#[cfg(not(target_os = "none"))]
use std::println as info;
#[cfg(target_os = "none")]
use {defmt::info, defmt_semihosting as _};

// pacfec emit link.toml > src/link_table.rs
#[path = "../link_table.rs"]
mod link_table;

const LINK: Link = Link::new(Rate::HALF, 32);
const ESN0_DB: f64 = 0.0;
/// The main loop's work between its other duties.
const SLICE: u32 = 20_000;

// All zeros, so it takes RAM but no flash.
static STORAGE: ConstStaticCell<[u8; LINK.storage_bytes(Input::Integers)]> =
    ConstStaticCell::new([0; _]);

#[cfg(target_os = "none")]
pac_fec_firmware::entry!(main);

fn main() {
    let mut channel = Channel::new(ESN0_DB, 1).unwrap();
    packets(&mut channel);
    one_frame(&mut channel);
    info!("all frames arrived");
}

#[inline(never)]
fn packets(channel: &mut Channel) {
    let mut receiver = Receiver::new(LINK, Input::Integers, STORAGE.take()).unwrap();
    // A payload, the bytes of its packet that are never sent, its gain and its offset.
    for (text, cut_off, gain, offset) in [
        ("ping", 0, 2000.0, 0.0),
        ("40 dB weaker, and off centre", 0, 20.0, 300.0),
        ("this one is cut off in its body", 50, 500.0, 0.0),
        ("inside it, and inverted", 0, -150.0, -200.0),
        ("thirty-two bytes for the radio..", 0, 900.0, 1000.0),
    ] {
        let mut air = [0; LINK.air_bytes(LINK.max_payload())];
        let length = LINK.send(text.as_bytes(), &mut air).unwrap();
        for bytes in air[..length - cut_off].chunks(4) {
            // The radio's interrupt.
            let samples: [i16; 32] = radio(bytes, gain, offset, channel);
            receiver.push(&samples[..8 * bytes.len()]).unwrap();

            // The main loop.
            loop {
                match receiver.poll(SLICE) {
                    Poll::Pending => {}
                    Poll::Ready(None) => break,
                    Poll::Ready(Some(packet)) => {
                        assert_eq!(packet.payload(), text.as_bytes());
                        info!(
                            "packet at {}: {}; inverted: {}, {} of {} bits corrected, work {}",
                            packet.position(),
                            text,
                            packet.inverted(),
                            packet.corrected_bits(),
                            packet.air_bits(),
                            packet.work()
                        );
                    }
                }
            }
        }
    }
    let heard = receiver.counters();
    info!(
        "{} samples: {} packets, {} failed",
        heard.samples, heard.packets, heard.failed_bodies
    );
    assert_eq!((heard.packets, heard.failed_bodies), (4, 1));
}

/// Under the packets: one code, whose frames the radio must find by itself.
#[inline(never)]
fn one_frame(channel: &mut Channel) {
    // A static, so that the image holds one copy.
    static CODE: Code = link_table::CODE;
    const SENT_BITS: usize = link_table::CODE.sent_bits();
    const BUDGET: Budget = match WorstCase::new(Core::M4, &link_table::CODE).fano_budget(400_000) {
        Ok(budget) => budget,
        Err(_) => panic!("the deadline is too short"),
    };

    let mut frame = [0; link_table::CODE.sent_bytes()];
    CODE.encode(b"ping 0", &mut frame).unwrap();
    let samples: [i16; SENT_BITS] = radio(&frame, 100.0, 0.0, channel);

    let (mut llrs, mut payload) = ([0; SENT_BITS], [0; 6]);
    AutoGain::new().apply(&CODE, &samples, &mut llrs).unwrap();
    let mut fano = FanoDecoder::<{ link_table::CODE.n() }>::new();
    let frame = Received::soft(&llrs);
    fano.receive(&CODE, frame, BUDGET, &mut payload).unwrap();
    info!("one frame for {} units of work", fano.work());
    assert_eq!(&payload, b"ping 0");
}

/// Stands in for the radio: a noisy sample for each bit.
fn radio<const N: usize>(bytes: &[u8], gain: f32, offset: f32, channel: &mut Channel) -> [i16; N] {
    let mut llrs = [0.0; N];
    channel
        .transmit(bytes, &mut llrs[..8 * bytes.len()])
        .unwrap();
    llrs.map(|llr| (llr / 4.0 * gain + offset) as i16)
}
