//! The bytes of every released packet.

use pac_fec::link::{Link, Rate};

#[test]
fn no_packet_has_changed() {
    let fnv = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    let digests = [Rate::HALF, Rate::THREE_QUARTERS].map(|rate| {
        let (link, mut air, mut hash) = (Link::new(rate, 255), [0; 512], 0xCBF2_9CE4_8422_2325);
        for length in 1..=255 {
            // A packet is affine in its payload, so no bit and each single bit fix all the others.
            for bit in 0..=8 * length {
                let mut payload = [0; 256];
                payload[bit / 8] = 0x80 >> (bit % 8);
                let sent = link.send(&payload[..length], &mut air).unwrap();
                hash = air[..sent].iter().fold(hash, fnv);
            }
        }
        format!("{hash:016X}")
    });
    assert_eq!(digests, ["13871E41B501AEA2", "189C26EF17F257CE"]);
}
