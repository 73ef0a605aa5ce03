//! The bytes on the air.

use pac_fec::link::{Error, Input, Link, Rate, Receiver};

use crate::air::{Ether, LINKS, bits, hear, packet, payloads};
use crate::sender;

#[test]
fn an_independent_sender_agrees_at_every_length() {
    let mut ether = Ether::new(0.0, 1);
    for link in LINKS {
        for length in 1..=255 {
            let payload = ether.bytes(length);
            let expected = sender::send(link.rate().name(), &payload);
            assert_eq!(packet(link, &payload), expected, "{link:?}: {length}");
        }
    }
}

#[test]
fn the_test_vectors_hold() {
    let lines = include_str!("vectors.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));
    let checked = lines.inspect(|line| {
        let [rate, payload, air] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let link = Link::new(Rate::find(rate).unwrap(), 255);
        let (payload, air) = (sender::hex(payload), sender::hex(air));
        assert_eq!(packet(link, &payload), air, "{line}");
        assert_eq!(payloads(&hear(link, &air).0), [payload]);
    });
    assert!(checked.count() > 30);
    let examples = sender::rows("| `hello` ").inspect(|row| {
        let link = Link::new(Rate::find(row[2]).unwrap(), 5);
        assert_eq!(packet(link, b"hello"), sender::hex(row[3]));
    });
    assert_eq!(examples.count(), 2);
}

#[test]
fn every_length_keeps_to_its_bytes_on_the_air() {
    for n in 1..=255 {
        assert!(LINKS[0].air_bytes(n) <= 2 * n + 21, "{n}");
        assert!(100 * LINKS[1].air_bytes(n) <= 135 * n + 1400, "{n}");
        assert!(
            LINKS
                .iter()
                .all(|link| link.air_bytes(n) >= link.air_bytes(n - 1))
        );
    }
    assert_eq!([0, 256].map(|n| LINKS[0].air_bytes(n)), [0, 0]);
}

#[test]
fn every_length_arrives_in_the_least_storage_for_it() {
    let mut ether = Ether::new(5.0, 2);
    for rate in Rate::ALL {
        for longest in 1..=255 {
            let link = Link::new(*rate, longest);
            // A shorter payload may have the larger block.
            let sent = [longest, longest.min(40), 1].map(|length| ether.bytes(length.into()));
            let air: Vec<u8> = sent
                .iter()
                .flat_map(|payload| packet(link, payload))
                .collect();
            assert_eq!(payloads(&hear(link, &air).0), sent);
            assert_eq!(
                payloads(&hear(link, &ether.at_any_level(&air, true)).0),
                sent
            );
        }
    }
}

#[test]
fn a_constant_payload_sends_no_long_run() {
    for link in LINKS {
        for (length, byte) in (1..=255).flat_map(|length| [(length, 0), (length, 0xFF)]) {
            let air = bits(&packet(link, &vec![byte; length]));
            let longest = air.chunk_by(|a, b| a == b).map(<[bool]>::len).max();
            assert!(longest < Some(24), "{length}: {longest:?}");
        }
    }
}

#[test]
fn lowest_bit_first_turns_each_byte_round() {
    for link in LINKS {
        let turned: Vec<u8> = packet(link, b"turned")
            .iter()
            .map(|byte| byte.reverse_bits())
            .collect();
        assert_eq!(packet(link.lsb_first(), b"turned"), turned);
        assert_eq!(payloads(&hear(link.lsb_first(), &turned).0), [b"turned"]);
        assert!(hear(link, &turned).0.is_empty());
    }
}

#[test]
fn a_rate_does_not_hear_the_other() {
    let mut ether = Ether::new(0.0, 3);
    for (ours, theirs) in [(LINKS[0], LINKS[1]), (LINKS[1], LINKS[0])] {
        let air: Vec<u8> = (1..=64)
            .flat_map(|length| packet(theirs, &ether.bytes(length)))
            .collect();
        let (heard, counters) = hear(ours, &air);
        assert_eq!(
            (heard.len(), counters.failed_headers, counters.failed_bodies),
            (0, 0, 0)
        );
    }
}

#[test]
fn padding_must_be_zeros() {
    let (heard, counters) = hear(LINKS[0], &sender::send_padded("1/2", b"x", true));
    assert_eq!((heard.len(), counters.failed_bodies), (0, 1));
}

#[test]
fn bad_calls_are_refused_and_change_nothing() {
    let (link, mut air) = (Link::new(Rate::HALF, 4), [7; 600]);
    assert_eq!(link.send(&[], &mut air), Err(Error::EmptyPayload));
    let error = link.send(&[0; 5], &mut air).unwrap_err();
    assert_eq!(
        error.to_string(),
        "a payload has 5 bytes, and at most 4 fit"
    );
    let error = LINKS[0].send(&[0; 256], &mut air);
    assert!(matches!(
        error,
        Err(Error::PayloadTooLong {
            found: 256,
            most: 255,
            ..
        })
    ));
    let error = link.send(&[0; 4], &mut air[..link.air_bytes(4) - 1]);
    assert!(matches!(error, Err(Error::AirTooShort { needed, .. }) if needed == link.air_bytes(4)));
    assert_eq!(air, [7; 600]);

    let least = link.storage_bytes(Input::Floats);
    let mut storage = vec![0; least + 16];
    let error = Receiver::new(link, Input::Floats, &mut storage[..least - 1]).unwrap_err();
    assert!(matches!(error, Error::StorageTooSmall { needed, .. } if needed == least));
    let samples = Ether::new(10.0, 4).transmit(&packet(link, b"four"));
    for shift in 0..16 {
        let mut receiver =
            Receiver::new(link, Input::Floats, &mut storage[shift..][..least]).unwrap();
        assert_eq!(receiver.push(&[0_i16]), Err(Error::WrongInput));
        assert_eq!(receiver.receive(&mut &[0_u8][..]), Err(Error::WrongInput));
        for bits in [0, 12, 56, usize::MAX - 7] {
            assert_eq!(receiver.sync_matched(bits), Err(Error::SyncBits));
        }
        let packet = receiver.receive(&mut &samples[..]).unwrap().unwrap();
        assert_eq!((packet.payload(), packet.position()), (&b"four"[..], 0));
    }
}
