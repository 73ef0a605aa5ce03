//! Fails if a call takes longer than its worst case, on streams that make each kind of step dear.

use core::task::Poll;

use pac_fec::Core;
use pac_fec::link::{Link, Rate, Receiver, WorstCase};
use pac_fec_firmware::board::instructions;
use pac_fec_firmware::println;

use crate::signal::{Item, Signal};

/// `link-run` leaves out AArch64, which has no prices, but this is linted for it.
const CORE: Core = if cfg!(target_arch = "aarch64") {
    Core::M4
} else {
    Core::THIS.unwrap()
};
const MOST_AIR: usize = 512;

/// The highest percentage of its bound that each kind of call has reached.
#[derive(Debug, Default)]
struct Reached {
    send: u64,
    push: u64,
    /// A poll with no work, and one with more.
    step: u64,
    poll: u64,
    packet: u64,
}

fn hold(reached: &mut u64, bound: u64, work: &mut dyn FnMut()) {
    let taken = u64::from(instructions(work));
    if taken > bound {
        println!("# {taken} instructions, above the bound of {bound}");
    }
    *reached = (100 * taken).div_ceil(bound).max(*reached);
}

pub fn check(storage: &mut [u8]) {
    let mut reached = Reached::default();
    for &rate in Rate::ALL {
        for longest in [1, 9, 32, 44, 255] {
            let link = Link::new(rate, longest).with_work(3000 * u32::from(longest) + 20_000);
            check_link::<u8>(link, storage, &mut reached);
            check_link::<f32>(link, storage, &mut reached);
            match longest {
                9 => check_link::<i8>(link, storage, &mut reached),
                _ => check_link::<i16>(link, storage, &mut reached),
            }
        }
    }
    println!("# percent of the worst case: {reached:?}");
    let Reached {
        send,
        push,
        step,
        poll,
        packet,
    } = reached;
    assert!(
        [send, push, step, poll, packet]
            .iter()
            .all(|percent| (1..=100).contains(percent))
    );
}

fn check_link<T: Item>(link: Link, storage: &mut [u8], reached: &mut Reached) {
    let worst = WorstCase::new(CORE, link, T::INPUT);
    let (air, buffer) = (&mut [0; MOST_AIR], &mut [T::default(); 8 * MOST_AIR]);
    let (payload, length) = (
        &[0xFF; 255][..link.max_payload()],
        link.air_bytes(link.max_payload()),
    );
    hold(&mut reached.send, worst.send(), &mut || {
        link.send(payload, air).unwrap();
    });
    let packet = &air[..length];

    // Its last sample sets off the whole of a packet, and the building of its codes.
    for deviation in [0, 600, 900] {
        let mut receiver = Receiver::new(link, T::INPUT, &mut *storage).unwrap();
        let (last, most) = Signal::new(1000, deviation)
            .items(packet, buffer)
            .split_last()
            .unwrap();
        hold(
            &mut reached.push,
            worst.push(most.len() * T::SAMPLES),
            &mut || {
                receiver.push(most).unwrap();
            },
        );
        while receiver.poll(u32::MAX).is_pending() {}
        receiver.push(&[*last]).unwrap();
        hold(&mut reached.packet, worst.packet(), &mut || {
            _ = receiver.poll(u32::MAX)
        });
    }

    // Packets; nothing but heads; sync words, which each have a header read; and marks that pass the
    // sieve in samples that are no sync word.
    let (head, sync) = (&packet[..link.head_bytes()], link.sync_word());
    for (pattern, deviation, is_decoy) in [
        (packet, 700, false),
        (head, 0, false),
        (sync, 0, false),
        (sync, 0, true),
    ] {
        let mut receiver = Receiver::new(link, T::INPUT, &mut *storage).unwrap();
        let mut signal = Signal::new(1000, deviation);
        for work in [0, 5000, 100_000] {
            let stream: [u8; MOST_AIR] = core::array::from_fn(|i| pattern[i % pattern.len()]);
            let count = signal.items(&stream[..length.max(60)], buffer).len();
            for item in buffer[..count].iter_mut().step_by(24).filter(|_| is_decoy) {
                *item = item.with(-30_000);
            }
            let (first, rest) = buffer[..count].split_at(1);
            for items in [first, rest] {
                hold(
                    &mut reached.push,
                    worst.push(items.len() * T::SAMPLES),
                    &mut || {
                        receiver.push(items).unwrap();
                    },
                );
            }
            let mut is_idle = false;
            while !is_idle {
                let reached = if work == 0 {
                    &mut reached.step
                } else {
                    &mut reached.poll
                };
                hold(reached, worst.poll(work), &mut || {
                    is_idle = matches!(receiver.poll(work), Poll::Ready(None));
                });
            }
        }
    }
}
