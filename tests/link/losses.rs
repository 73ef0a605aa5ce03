//! How many packets are lost, wrong, or made of noise. The ignored tests measure the figures of
//! `docs/link.md`: `cargo test --release --test link -- --ignored --nocapture`.

use pac_fec::link::{Input, Link, Rate, Receiver, Sample};

use crate::air::{Ether, LINKS, feed, packet, receiver};

#[derive(Clone, Copy, Debug)]
enum Signal {
    /// Es/N0 in dB.
    Soft(f64),
    /// The share of wrong bits.
    Hard(f64),
}

/// The weakest signals that a rate is made for, and those 1.2 dB stronger.
fn signals(link: Link) -> [[Signal; 2]; 2] {
    let [soft, hard, fewer] = match link.rate() == Rate::HALF {
        true => [-0.5, 0.04, 0.0222],
        false => [2.5, 0.008, 0.00284],
    };
    [
        [Signal::Soft(soft), Signal::Hard(hard)],
        [Signal::Soft(soft + 1.2), Signal::Hard(fewer)],
    ]
}

#[derive(Debug, Default)]
struct Tally {
    lost: u32,
    /// Of those, the ones that a receiver loses too which is told the start, length and polarity.
    /// It is not tried on the others, which can only count against ours.
    lost_when_told: u32,
    wrong: u32,
}

/// Sends packets of either polarity. Half of them follow a gap, whose noise is louder than they are.
fn measure(link: Link, length: usize, signal: Signal, packets: u32) -> Tally {
    match signal {
        Signal::Soft(esn0_db) => {
            let ether = Ether::new(esn0_db, length as u64);
            let noise = |ether: &mut Ether, count| ether.noise(count, 6000.0);
            count(link, length, packets, ether, noise, Ether::at_any_level)
        }
        Signal::Hard(share) => {
            let ether = Ether::new(0.0, length as u64);
            let noise = |ether: &mut Ether, count: usize| ether.bytes(count / 8);
            count(
                link,
                length,
                packets,
                ether,
                noise,
                |ether, air, inverted| {
                    let mut bytes: Vec<u8> =
                        air.iter().map(|&b| if inverted { !b } else { b }).collect();
                    ether.flip(&mut bytes, share);
                    bytes
                },
            )
        }
    }
}

fn count<T: Sample>(
    link: Link,
    length: usize,
    packets: u32,
    mut ether: Ether,
    noise: impl Fn(&mut Ether, usize) -> Vec<T>,
    transmit: impl Fn(&mut Ether, &[u8], bool) -> Vec<T>,
) -> Tally {
    let (mut ours, mut told) = (receiver(link, T::INPUT), receiver(link, T::INPUT));
    let (mut tally, mut payload, mut air) = (Tally::default(), Vec::new(), Vec::new());
    for number in 0..packets {
        if number % 16 == 0 {
            payload = ether.bytes(length);
            air = packet(link, &payload);
        }
        let (gap, inverted) = (ether.below(2) * ether.below(48), ether.below(2) == 0);
        let mut heard = feed(&mut ours, &noise(&mut ether, gap));
        let samples = transmit(&mut ether, &air, inverted);
        heard.extend(feed(&mut ours, &samples));
        tally.wrong += heard
            .iter()
            .filter(|packet| packet.payload != payload)
            .count() as u32;
        if !heard.iter().any(|packet| packet.payload == payload) {
            tally.lost += 1;
            told.announce_packet(length as u8, inverted);
            tally.lost_when_told += u32::from(feed(&mut told, &samples).is_empty());
        }
    }
    tally
}

/// The longest payload of each size of packet.
fn lengths(link: Link) -> impl Iterator<Item = usize> {
    (1..=255).filter(move |&length| link.air_bytes(length) != link.air_bytes(length + 1))
}

/// `PACKETS` and `LENGTHS` in the environment choose other runs than these.
fn runs(link: Link, packets: u32) -> impl Iterator<Item = (usize, u32)> {
    let packets = std::env::var("PACKETS").map_or(packets, |text| text.parse().unwrap());
    let lengths: Vec<usize> = match std::env::var("LENGTHS") {
        Ok(text) => text
            .split(',')
            .map(|length| length.parse().unwrap())
            .collect(),
        Err(_) => lengths(link).collect(),
    };
    lengths.into_iter().map(move |length| (length, packets))
}

#[test]
fn the_weakest_signal_loses_at_most_one_packet_in_a_thousand() {
    for link in LINKS {
        for signal in signals(link)[0] {
            let runs = [
                (2, 20_000),
                (13, 10_000),
                (32, 7000),
                (70, 2000),
                (255, 1000),
            ];
            let tallies = runs.map(|(length, packets)| measure(link, length, signal, packets));
            let sum = |part: fn(&Tally) -> u32| tallies.iter().map(part).sum::<u32>();
            // Under 20 are expected of the 40,000.
            assert!(
                sum(|tally| tally.lost) <= 40,
                "{link:?} {signal:?}: {tallies:?}"
            );
            assert!(
                sum(|tally| tally.lost - tally.lost_when_told) <= 4,
                "{tallies:?}"
            );
            assert_eq!(sum(|tally| tally.wrong), 0);
        }
    }
}

#[test]
#[ignore = "takes an hour"]
fn table_at_the_weakest_signal() {
    for link in LINKS {
        for signal in signals(link)[0] {
            for (length, packets) in runs(link, 300_000) {
                let tally = measure(link, length, signal, packets);
                println!(
                    "{:?} {signal:?}, {length} bytes, {packets}: {tally:?}",
                    link.rate()
                );
                assert!(tally.lost <= packets / 1000 && tally.wrong == 0);
                assert!(2 * tally.lost <= 3 * tally.lost_when_told + 4);
            }
        }
    }
}

#[test]
#[ignore = "takes hours"]
fn table_at_a_stronger_signal() {
    for link in LINKS {
        for signal in signals(link)[1] {
            for (length, packets) in runs(link, 2_000_000) {
                let tally = measure(link, length, signal, packets);
                println!(
                    "{:?} {signal:?}, {length} bytes, {packets}: {tally:?}",
                    link.rate()
                );
                assert!(tally.lost <= packets / 100_000 && tally.wrong == 0);
            }
        }
    }
}

#[test]
#[ignore = "takes ten minutes"]
fn table_at_five_percent() {
    for (length, packets) in runs(LINKS[0], 100_000) {
        let tally = measure(LINKS[0], length, Signal::Hard(0.05), packets);
        println!("{length} bytes, {packets}: {tally:?}");
        assert!(tally.lost <= packets / 100 && tally.wrong == 0);
    }
}

/// Short packets with no padding are the worst: their search nearly always ends, on a wrong word.
#[test]
#[ignore = "takes a minute"]
fn table_of_wrong_packets() {
    for (rate, esn0_db) in [(Rate::THREE_QUARTERS, -2.0), (Rate::HALF, -5.0)] {
        let tally = measure(Link::new(rate, 2), 2, Signal::Soft(esn0_db), 1_000_000);
        println!("{rate:?} at {esn0_db} dB, 1000000: {tally:?}");
        assert!(tally.lost > 300_000 && tally.wrong < 10);
    }
}

fn listen_to_noise(samples: u64) {
    const CHUNK: usize = 1 << 16;
    let mut ether = Ether::new(0.0, 13);
    let new = |link: Link, input| Receiver::new(link, input, vec![0; 1 << 16]).unwrap();
    let mut receivers = LINKS.map(|link| [new(link, Input::Integers), new(link, Input::Bits)]);
    for _ in 0..samples.div_ceil(CHUNK as u64) {
        let (noise, bytes) = (ether.noise(CHUNK, 1000.0), ether.bytes(CHUNK / 8));
        for [soft, hard] in &mut receivers {
            assert!(feed(soft, &noise).is_empty() && feed(hard, &bytes).is_empty());
        }
    }
    for receiver in receivers.as_flattened() {
        let counters = receiver.counters();
        println!("{:?}: {counters:?}", receiver.link().rate());
        assert!(counters.failed_headers <= 5 + samples / 1_000_000);
        assert!(counters.failed_bodies <= 5 + samples / 3_000_000);
    }
}

#[test]
fn noise_gives_no_packet() {
    listen_to_noise(20_000_000);
}

#[test]
#[ignore = "takes a minute"]
fn table_of_a_billion_samples_of_noise() {
    listen_to_noise(1_000_000_000);
}
