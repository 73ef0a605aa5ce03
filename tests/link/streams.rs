//! What a receiver finds in a stream, and what it says of the rest.

use std::task::Poll;

use pac_fec::link::{Counters, Input, Link, Rate, Sample};

use crate::air::{
    Ether, Heard, LINKS, bits, clean, feed, hear, packed, packet, payloads, receiver,
};

/// Packets near their limit, of which some are cut off, with loud noise between some.
fn busy_stream(link: Link, seed: u64) -> Vec<i16> {
    let esn0_db = if link.rate() == Rate::HALF { -1.0 } else { 2.0 };
    let (mut ether, mut stream) = (Ether::new(esn0_db, seed), Vec::new());
    for _ in 0..60 {
        let longest = if ether.below(8) == 0 { 255 } else { 40 };
        let (length, inverted) = (1 + ether.below(longest), ether.below(2) == 0);
        let air = packet(link, &ether.bytes(length));
        let mut samples = ether.at_any_level(&air, inverted);
        if ether.below(4) == 0 {
            samples.truncate(ether.below(samples.len()));
        }
        let gap = ether.below(2) * ether.below(300);
        stream.extend(samples.into_iter().chain(ether.noise(gap, 5000.0)));
    }
    stream
}

fn check_cuts<T: Sample>(link: Link, stream: &[T], least_packets: usize) {
    let (whole, mut ether) = (hear(link, stream), Ether::new(0.0, 1));
    assert!(whole.0.len() >= least_packets, "{:?}", whole.1);
    for (longest, work) in [(1, 0), (7, 900), (60, 20_000), (64, u32::MAX)] {
        let (mut in_pieces, mut sliced) = (receiver(link, T::INPUT), receiver(link, T::INPUT));
        let (mut heard, mut polled, mut rest) = (Vec::new(), Vec::new(), stream);
        while !rest.is_empty() {
            let chunk = rest
                .split_off(..rest.len().min(1 + ether.below(longest)))
                .unwrap();
            heard.extend(feed(&mut in_pieces, chunk));
            sliced.push(chunk).unwrap();
            loop {
                match sliced.poll(work) {
                    Poll::Ready(Some(packet)) => polled.push(Heard::from(packet)),
                    Poll::Ready(None) => break,
                    Poll::Pending => {}
                }
            }
        }
        assert_eq!((heard, in_pieces.counters()), whole);
        assert_eq!((polled, sliced.counters()), whole);
    }
}

#[test]
fn results_do_not_depend_on_the_cuts_or_the_slices() {
    for link in LINKS.map(|link| link.with_work(400_000)) {
        let stream = busy_stream(link, 5);
        check_cuts(link, &stream, 30);
        let floats: Vec<f32> = stream
            .iter()
            .map(|&sample| f32::from(sample) * 1e-7)
            .collect();
        check_cuts(link, &floats, 30);

        let (mut ether, mut stream) = (Ether::new(0.0, 6), Vec::new());
        for length in 1..=40 {
            let mut air = packet(link, &ether.bytes(length));
            ether.flip(&mut air, 0.01);
            let kept = 8 * air.len() - usize::from(length % 4 == 0) * ether.below(8 * air.len());
            stream.extend(&bits(&air)[..kept]);
        }
        check_cuts(link, &packed(&stream), 28);
    }
}

#[test]
fn a_packet_comes_with_its_last_sample_its_place_and_its_quality() {
    for link in LINKS {
        for (lead, inverted) in (0..70).map(|lead| (lead, lead % 2 == 1)) {
            let mut air = packet(link, &vec![lead as u8; 1 + lead]);
            // One wrong bit in the sync word, one in the header and one in the body.
            for byte in [1, link.head_bytes() - 1, air.len() - 1] {
                air[byte] ^= 0x10;
            }
            let mut stream = vec![0; lead];
            stream.extend(clean(&air, if inverted { -100 } else { 100 }, 700));
            let (last, most) = stream.split_last().unwrap();
            let mut receiver = receiver(link, Input::Integers);
            assert!(feed(&mut receiver, most).is_empty());
            assert_eq!(receiver.counters().unfinished, 1);
            let heard = receiver.receive(&mut &[*last][..]).unwrap().unwrap();
            assert_eq!(
                (heard.position(), heard.inverted()),
                (lead as u64, inverted)
            );
            assert_eq!(
                (heard.air_bits() as usize, heard.corrected_bits()),
                (8 * air.len(), 3)
            );

            let hard: Vec<bool> = stream.iter().map(|&sample| sample < 700).collect();
            let (heard, _) = hear(link, &packed(&hard));
            let found = heard
                .iter()
                .map(|h| (h.position, h.inverted, h.corrected_bits));
            assert!(found.eq([(lead as u64, inverted, 3)]));
        }
    }
}

#[test]
fn neighbours_may_differ_by_40_db_in_gain_and_far_in_offset() {
    for link in LINKS {
        let (mut ether, mut stream, mut sent) = (Ether::new(4.0, 7), Vec::new(), Vec::new());
        for number in 0..200 {
            sent.push(ether.bytes(1 + number % 20));
            let (gain, offset) = (
                [3000.0, -30.0, 30.0][number % 3],
                ether.between(-2500.0, 2500.0),
            );
            let samples = ether.transmit(&packet(link, &sent[number]));
            stream.extend(samples.iter().map(|sample| sample * gain + offset));
        }
        let integers: Vec<i16> = stream.iter().map(|&sample| sample as i16).collect();
        assert_eq!(payloads(&hear(link, &integers).0), sent);
        for scale in [1e-17, 1.0, 1e14] {
            let floats: Vec<f32> = stream.iter().map(|sample| sample * scale).collect();
            assert_eq!(payloads(&hear(link, &floats).0), sent, "{scale}");
        }
    }
}

#[test]
fn samples_may_be_as_coarse_or_as_large_as_their_type() {
    for link in LINKS {
        let mut air = packet(link, b"the ends of a range");
        air[20] ^= 0x21;
        fn check<T: Sample>(link: Link, air: &[u8], levels: [T; 2]) {
            let samples: Vec<T> = bits(air)
                .into_iter()
                .map(|bit| levels[usize::from(bit)])
                .collect();
            let (heard, _) = hear(link, &samples);
            assert_eq!(payloads(&heard), [b"the ends of a range"]);
            assert_eq!(heard[0].corrected_bits, 2);
        }
        for levels in [
            [0, 1],
            [-1, 0],
            [i16::MIN, i16::MAX],
            [32766, 32767],
            [-32767, -32768],
        ] {
            check(link, &air, levels);
        }
        check(link, &air, [i8::MAX, i8::MIN]);
        for levels in [[0.0, 1.0], [f32::NAN, -1.0], [f32::INFINITY, f32::MIN]] {
            check(link, &air, levels);
        }
    }
}

#[test]
fn a_packet_inside_a_broken_one_is_delivered_at_once() {
    for link in LINKS.map(|link| link.with_work(200_000)) {
        let inner = bits(&packet(link, b"inner"));
        for outer in [&[1; 6][..], &[2; 255]] {
            let outer = bits(&packet(link, outer));
            // Also so late that the outer packet is whole enough to arrive.
            for cut in (1..outer.len()).filter(|cut| *cut < 200 || outer.len() - cut < 20) {
                let stream = [&outer[..cut], &inner].concat();
                let soft: Vec<i8> = stream
                    .iter()
                    .map(|&bit| if bit { -50 } else { 50 })
                    .collect();
                for (heard, _) in [hear(link, &soft), hear(link, &packed(&stream))] {
                    let is_inner = |h: &Heard| h.payload == b"inner" && h.position == cut as u64;
                    assert!(heard.iter().any(is_inner), "{link:?} {cut}");
                }
            }
        }
    }
}

#[test]
fn a_burst_anywhere_in_a_body_is_spread_over_its_blocks() {
    for (link, part) in LINKS.into_iter().zip([5, 12]) {
        let mut ether = Ether::new(9.0, 8);
        for length in [16, 32, 100, 255] {
            let payload = ether.bytes(length);
            let (air, first) = (packet(link, &payload), 8 * link.head_bytes());
            let burst = (8 * air.len() - first) / part;
            for start in (first..=8 * air.len() - burst).step_by(burst / 8) {
                let mut samples = ether.transmit(&air);
                samples[start..][..burst].fill(0.0);
                assert_eq!(
                    payloads(&hear(link, &samples).0),
                    [&payload],
                    "{length} {start}"
                );
            }
        }
    }
}

#[test]
fn impulses_after_the_sync_word_count_for_little() {
    for link in LINKS {
        let mut samples = clean(&packet(link, &[9; 32]), 100, 0);
        let after_sync = samples[8 * link.sync_word().len()..].iter_mut();
        after_sync.step_by(24).for_each(|sample| *sample *= -300);
        assert_eq!(payloads(&hear(link, &samples).0), [[9; 32]]);
        let float = |&x: &i16| f32::from(x) * if x.abs() > 100 { f32::INFINITY } else { 1.0 };
        let floats: Vec<f32> = samples.iter().map(float).collect();
        assert_eq!(payloads(&hear(link, &floats).0), [[9; 32]]);
    }
}

#[test]
fn clicks_that_look_like_sure_bits_get_a_second_try() {
    for (link, esn0_db, one_in) in [(LINKS[0], 4.0, 30), (LINKS[1], 7.0, 120)] {
        let (mut ether, mut stream) = (Ether::new(esn0_db, 15), Vec::new());
        for _ in 0..100 {
            let air = packet(link, &ether.bytes(100));
            let mut samples = ether.transmit(&air);
            for sample in &mut samples[8 * link.head_bytes()..] {
                *sample *= if ether.below(one_in) == 0 { -3.0 } else { 1.0 };
            }
            stream.extend(samples);
        }
        let (heard, _) = hear(link.with_work(2_000_000), &stream);
        let second_tries = heard
            .iter()
            .filter(|packet| packet.work > 1_500_000)
            .count();
        assert!(
            heard.len() >= 75 && second_tries >= 20,
            "{} {second_tries}",
            heard.len()
        );
    }
}

#[test]
fn the_gain_may_rise_anywhere_after_the_sync_word() {
    for link in LINKS {
        let air = packet(link, b"fades up");
        for step in 8 * link.sync_word().len()..8 * air.len() {
            let mut samples = clean(&air, 100, 0);
            samples[step..].iter_mut().for_each(|sample| *sample *= 100);
            assert_eq!(
                payloads(&hear(link, &samples).0),
                [b"fades up"],
                "{link:?} {step}"
            );
        }
    }
}

#[test]
fn constants_preambles_and_impulses_give_nothing() {
    for link in LINKS {
        let patterns = [
            [0; 2],
            [0xFF; 2],
            [0xAA; 2],
            [0x33; 2],
            [0x0F; 2],
            [0x7E; 2],
            [0, 1],
        ];
        for bytes in patterns.map(|pattern| pattern.repeat(500)) {
            for (heard, counters) in [
                hear(link, &bytes),
                hear(link, &clean(&bytes, 16_000, -16_000)),
                hear(link, &Ether::new(3.0, 9).transmit(&bytes)),
            ] {
                assert!(heard.is_empty());
                assert_eq!(counts(counters), [0; 6]);
            }
        }
        // Nor do they after a valid head.
        for (length, level) in
            (1..=40).flat_map(|length| [(length, 0), (length, 99), (length, -99)])
        {
            let mut samples = clean(&packet(link, &vec![0; length]), 99, 0);
            samples[8 * link.head_bytes()..].fill(level);
            let (_, counters) = hear(link.with_work(100_000), &samples);
            assert_eq!(counts(counters), [0, 0, 1, 0, 0, 0]);
        }
    }
}

fn counts(of: Counters) -> [u64; 6] {
    [
        of.packets,
        of.failed_headers,
        of.failed_bodies,
        of.too_long,
        of.dropped,
        of.unfinished,
    ]
}

#[test]
fn the_counters_tell_each_kind_of_loss() {
    for full in LINKS {
        let (link, good) = (Link::new(full.rate(), 20), packet(full, &[3; 20]));
        let (mut ether, mut bad_body) = (Ether::new(0.0, 14), good.clone());
        // Random bits are near some header at times.
        let header_bytes = link.head_bytes() - link.sync_word().len();
        let heads =
            (0..200).flat_map(|_| [link.sync_word(), &ether.bytes(header_bytes), &[0; 9]].concat());
        let (_, counters) = hear(link.with_work(0), &heads.collect::<Vec<u8>>());
        assert!(
            (140..=200).contains(&counters.failed_headers),
            "{counters:?}"
        );

        bad_body[link.head_bytes()..].reverse();
        for (air, expected) in [
            (&good[..], [1, 0, 0, 0, 0, 0]),
            (&bad_body, [0, 0, 1, 0, 0, 0]),
            (&packet(full, &[3; 21]), [0, 0, 0, 1, 0, 0]),
            (&good[..25], [0, 0, 0, 0, 0, 1]),
        ] {
            for (_, counters) in [hear(link, air), hear(link, &clean(air, 9, 3))] {
                assert_eq!(
                    (counts(counters), counters.samples),
                    (expected, 8 * air.len() as u64)
                );
            }
        }
    }
}

#[test]
fn a_radio_that_matched_the_sync_word_hands_over_the_rest() {
    for (link, esn0_db) in LINKS.into_iter().zip([1.0, 4.0]) {
        let mut ether = Ether::new(esn0_db, 10);
        let (mut soft, mut hard) = (receiver(link, Input::Integers), receiver(link, Input::Bits));
        let mut position = 0;
        for length in 1..=255 {
            let (payload, matched) = (ether.bytes(length), 1 + length % link.sync_word().len());
            // A radio with a fixed length goes on after the packet.
            let mut rest = [&packet(link, &payload)[matched..], &ether.bytes(length % 5)].concat();
            soft.sync_matched(8 * matched).unwrap();
            let from_samples = feed(&mut soft, &ether.at_any_level(&rest, false));
            ether.flip(&mut rest, 0.004);
            hard.sync_matched(8 * matched).unwrap();
            for heard in [from_samples, feed(&mut hard, &rest)] {
                assert_eq!(payloads(&heard), [&payload], "{link:?} {length}");
                assert_eq!(heard[0].position, position);
            }
            position += 8 * (matched + rest.len()) as u64;
        }
    }
}
