//! The packet receiver takes any samples. It gives the same packets and counters however they are cut
//! and its work is sliced, and counts what it had no room for.
#![no_main]

use std::task::Poll;

use pac_fec::link::{Counters, Link, Packet, Receiver, Sample};
use pac_fec_fuzz::{Input, Storage, Stream};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Input(bytes);
    let kind = input.below(6);
    let stream = Stream::new(input, kind < 2);
    let values = stream.samples.iter();
    let (found, counters) = match kind {
        0 | 1 => hear(stream.link, &stream.packed(), input),
        2 => hear(stream.link, &stream.samples, input),
        3 => {
            let scale = 2f32.powi(input.below(64) as i32 - 40);
            let floats: Vec<_> = values.map(|&value| f32::from(value) * scale).collect();
            hear(stream.link, &floats, input)
        }
        // These two spoil the clean packets.
        4 => {
            let shift = input.below(9);
            let narrow: Vec<_> = values.map(|&value| (value >> shift) as i8).collect();
            return drop(hear(stream.link, &narrow, input));
        }
        _ => {
            let any = |&value: &i16| f32::from_bits(u32::from(value as u16) * 0x1_0001);
            return drop(hear(
                stream.link,
                &values.map(any).collect::<Vec<_>>(),
                input,
            ));
        }
    };
    assert_eq!(counters.samples, stream.samples.len() as u64);
    for sent in &stream.clean {
        let is_it = |own: &Found| {
            (own.position, own.inverted, &own.payload, own.corrected_bits)
                == (sent.position, sent.inverted, &sent.payload, 0)
        };
        assert!(
            found.iter().any(is_it) || counters.dropped > 0,
            "lost {sent:?} in silence: {counters:?}"
        );
    }
});

#[derive(Debug, PartialEq)]
struct Found {
    payload: Vec<u8>,
    position: u64,
    inverted: bool,
    corrected_bits: u32,
    work: u32,
}

impl Found {
    fn new(link: Link, packet: Packet) -> Self {
        let payload = packet.payload().to_vec();
        assert!((1..=link.max_payload()).contains(&payload.len()));
        assert_eq!(
            packet.air_bits() as usize,
            8 * link.air_bytes(payload.len())
        );
        assert!(packet.corrected_bits() <= packet.air_bits());
        Self {
            payload,
            position: packet.position(),
            inverted: packet.inverted(),
            corrected_bits: packet.corrected_bits(),
            work: packet.work(),
        }
    }
}

type Heard = (Vec<Found>, Counters);

/// Hears the samples in several ways, and returns what they agree on.
fn hear<T: Sample>(link: Link, samples: &[T], input: &mut Input) -> Heard {
    let new = |input: &mut Input, spare| {
        let storage = input.storage(link.storage_bytes(T::INPUT) + spare);
        Receiver::new(link, T::INPUT, storage).unwrap()
    };
    // Enough to hold the whole stream.
    let roomy = 3 * samples.len() + 64;
    let whole = receive(new(&mut Input(&[]), roomy), [samples]);
    assert_eq!(
        (whole.1.packets, whole.1.skipped_samples),
        (whole.0.len() as u64, 0)
    );

    let (chunks, slice) = (cut(samples, input), input.budget() << input.below(6));
    match input.below(4) {
        0 | 1 => {
            let spare = input.below(4096) >> input.below(13);
            assert_eq!(receive(new(input, spare), chunks), whole, "the cuts matter");
        }
        2 => {
            let sliced = push_and_poll(new(input, roomy), &chunks, slice, input);
            assert_eq!(sliced, whole, "the slices matter");
        }
        _ => {
            let mut receiver = new(input, 0);
            let swallowed = input.below(64) * input.below(2);
            let is_taken = receiver.sync_matched(swallowed).is_ok();
            let (found, counters) = push_and_poll(receiver, &chunks, slice, input);
            assert_eq!(counters.packets, found.len() as u64);
            let extra = if is_taken { swallowed as u64 } else { 0 };
            assert_eq!(counters.samples, whole.1.samples + extra);
            if !is_taken && counters.dropped + counters.skipped_samples == 0 {
                assert_eq!(found, whole.0, "an overrun was not counted");
            }
        }
    }
    whole
}

fn cut<'a, T>(mut samples: &'a [T], input: &mut Input) -> Vec<&'a [T]> {
    let (mut chunks, shift) = (Vec::new(), input.below(5));
    for length in input.bytes(300) {
        let length = usize::from(length) << 2 >> (2 * shift);
        chunks.extend(samples.split_off(..length.min(samples.len())));
    }
    chunks.push(samples);
    chunks
}

fn receive<'a, T: Sample + 'a>(
    mut receiver: Receiver<Storage>,
    chunks: impl IntoIterator<Item = &'a [T]>,
) -> Heard {
    let (link, mut found) = (receiver.link(), Vec::new());
    for mut rest in chunks {
        while let Some(packet) = receiver.receive(&mut rest).unwrap() {
            found.push(Found::new(link, packet));
        }
        assert!(rest.is_empty());
    }
    (found, receiver.counters())
}

/// Polls a few times after each push, and to the end after the last.
fn push_and_poll<T: Sample>(
    mut receiver: Receiver<Storage>,
    chunks: &[&[T]],
    slice: u32,
    input: &mut Input,
) -> Heard {
    let (link, mut found, polls) = (receiver.link(), Vec::new(), input.below(4));
    let mut poll = |receiver: &mut Receiver<Storage>| match receiver.poll(slice) {
        Poll::Ready(None) => false,
        Poll::Ready(Some(packet)) => {
            found.push(Found::new(link, packet));
            true
        }
        Poll::Pending => true,
    };
    for chunk in chunks {
        receiver.push(chunk).unwrap();
        (0..polls).for_each(|_| _ = poll(&mut receiver));
    }
    while poll(&mut receiver) {}
    (found, receiver.counters())
}
