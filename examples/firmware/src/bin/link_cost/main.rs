//! Holds the packet layer to its worst cases on this core, and prints what it costs, one figure a
//! line, for `link-run` to hold to `link-limits.txt`.
#![no_std]
#![no_main]

mod bound;
mod signal;

use core::hint::black_box;
use core::task::Poll;

use pac_fec::link::{Input, Link, Rate, Receiver};
use pac_fec_firmware::board::{instructions, stack_bytes};
use pac_fec_firmware::{entry, println};
use signal::{Item, Signal};

type Lent<'a> = Receiver<&'a mut [u8]>;

entry!(main);

fn main() {
    let storage = &mut [0; 20_000];
    for (name, rate, deviation) in [
        ("half", Rate::HALF, 750),
        ("three_quarters", Rate::THREE_QUARTERS, 530),
    ] {
        // The optimiser must not learn which link this is.
        let link = black_box(Link::new(rate, 255));
        println!(
            "{name}.tenths_a_sample.soft {}",
            empty_channel::<i16>(link, storage)
        );
        println!(
            "{name}.tenths_a_sample.hard {}",
            empty_channel::<u8>(link, storage)
        );
        let (strong, _) = packets(link, 0, storage);
        let (weak, stack) = packets(link, deviation, storage);
        println!("{name}.instructions.strong_packet {strong}");
        println!("{name}.instructions.weak_packet {weak}");

        let air = &mut [0; 100];
        let send = &mut || _ = black_box(link.send(black_box(&[7; 32]), air));
        println!("{name}.instructions.send {}", instructions(send));
        println!("{name}.stack.send {}", stack_bytes(send));
        let new =
            &mut || _ = black_box(&mut Receiver::new(link, Input::Integers, &mut storage[..]));
        println!("{name}.stack.new {}", stack_bytes(new));
        for (longest, input, kind) in [
            (32, Input::Integers, "soft"),
            (255, Input::Integers, "soft"),
            (255, Input::Bits, "hard"),
        ] {
            let lent = Link::new(rate, longest).storage_bytes(input);
            println!(
                "{name}.ram.{kind}_{longest} {}",
                lent + size_of::<Lent>() + stack
            );
        }
    }
    bound::check(storage);
}

/// Tenths of an instruction for each sample of noise, pushed and polled 128 at a time.
fn empty_channel<T: Item>(link: Link, storage: &mut [u8]) -> u32 {
    const CHUNKS: u32 = 1000;
    let mut receiver = Receiver::new(link, T::INPUT, storage).unwrap();
    let (mut signal, mut total) = (Signal::new(0, 1000), 0);
    for _ in 0..CHUNKS {
        let buffer = &mut [T::default(); 128];
        let chunk = signal.items(&[0; 16], buffer);
        total += instructions(&mut || {
            receiver.push(chunk).unwrap();
            assert!(matches!(receiver.poll(u32::MAX), Poll::Ready(None)));
        });
    }
    total / (128 * CHUNKS / 10)
}

/// The mean instructions from the first sample of a packet of 32 bytes to its payload, and the most stack.
fn packets(link: Link, deviation: i32, storage: &mut [u8]) -> (u32, usize) {
    const PACKETS: u32 = 40;
    let mut receiver = Receiver::new(link, Input::Integers, storage).unwrap();
    let (mut signal, mut total, mut stack) = (Signal::new(1000, deviation), 0, 0);
    for number in 0..PACKETS + 2 {
        let (air, buffer) = (&mut [0; 100], &mut [0_i16; 800]);
        // The first builds the code, and the last has another built.
        let payload = &[number as u8; 32][usize::from(number > PACKETS) * 6..];
        let length = link.send(payload, air).unwrap();
        let samples = signal.items(&air[..length], buffer);
        let receive = &mut || {
            receiver.push(samples).unwrap();
            assert!(matches!(receiver.poll(u32::MAX), Poll::Ready(Some(_))));
        };
        match number {
            1..=PACKETS => total += instructions(receive),
            _ => stack = stack.max(stack_bytes(receive)),
        }
    }
    (total / PACKETS, stack)
}
