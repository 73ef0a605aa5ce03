//! Streams that ask for more than a receiver has.

use std::task::Poll;

use pac_fec::link::Input;

use crate::air::{Ether, Heard, LINKS, clean, hear, packet, payloads, receiver};

#[test]
fn a_run_of_heads_drops_the_oldest_and_not_the_packet_after_it() {
    for link in LINKS {
        let head = &packet(link, &[0; 255])[..link.head_bytes()];
        let (heard, counters) = hear(link, &[head.repeat(100), packet(link, b"real")].concat());
        assert_eq!(payloads(&heard), [b"real"]);
        assert_eq!((counters.dropped, counters.unfinished), (93, 7));
    }
}

#[test]
fn a_main_loop_that_falls_behind_counts_what_it_loses_and_recovers() {
    for link in LINKS {
        let head = &packet(link, &[0; 20])[..link.head_bytes()];
        let mut stream = clean(&head.repeat(3000), 500, 0);
        stream.extend([0; 20_000]);
        stream.extend(clean(&packet(link, b"after the storm"), 500, 0));
        stream.extend([0; 2000]);

        let (mut receiver, mut heard) =
            (receiver(link.with_work(2_000_000), Input::Integers), vec![]);
        for chunk in stream.chunks(64) {
            receiver.push(chunk).unwrap();
            if let Poll::Ready(Some(packet)) = receiver.poll(20_000) {
                heard.push(Heard::from(packet));
            }
        }
        assert_eq!(payloads(&heard), [b"after the storm"]);
        let counters = receiver.counters();
        assert!(counters.dropped > 0, "{counters:?}");
        // Each head was given up or decoded in vain, or its first sample was skipped.
        let unaccounted = 3000 - counters.dropped - counters.failed_bodies;
        assert!(
            (1..=counters.skipped_samples).contains(&unaccounted),
            "{counters:?}"
        );
    }
}

#[test]
fn one_push_may_be_longer_than_the_ring() {
    let link = LINKS[0];
    let mut receiver = receiver(link, Input::Bits);
    let air = [packet(link, b"lost"), vec![0; 5000], packet(link, b"kept")].concat();
    receiver.push(&air).unwrap();
    assert!(matches!(receiver.poll(u32::MAX), Poll::Ready(Some(p)) if p.payload() == b"kept"));
    assert!(receiver.counters().skipped_samples > 30_000);
}

#[test]
fn the_blocks_of_a_packet_share_its_work() {
    let mut ether = Ether::new(-0.8, 11);
    let payload = ether.bytes(200);
    let air = packet(LINKS[0], &payload);
    let attempts = (0..200).map(|_| ether.transmit(&air));
    let decoded = attempts.filter_map(|samples| Some((hear(LINKS[0], &samples).0.pop()?, samples)));
    let (heard, samples) = decoded.max_by_key(|(heard, _)| heard.work).unwrap();
    // The first try gets three quarters.
    let with_work = |work| hear(LINKS[0].with_work(work / 3 * 4 + 4), &samples);
    assert!(heard.work > 1_000_000);
    assert_eq!(payloads(&with_work(heard.work).0), [payload]);
    let (late, _) = with_work(heard.work - 100_000);
    assert!(
        late.iter()
            .all(|second| second.work > heard.work - 100_000 && second.work != heard.work)
    );
    assert_eq!(with_work(100_000).1.failed_bodies, 1);
}
