//! Packed bits in either order, and with erasures.

use pac_fec::{Budget, Code, Error, FanoDecoder, HybridDecoder, Received, codes};

use crate::decoding::for_many_codes;
use crate::support::*;
use crate::textbook::{self, pack, unpack};

fn by_fano(code: &Code, frame: Received) -> Decoded {
    let budget = Budget::visits(16 * code.n() as u32);
    decoded(code, |out| {
        FanoDecoder::<1024>::new().receive(code, frame, budget, out)
    })
}

fn reversed(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().map(|byte| byte.reverse_bits()).collect()
}

#[test]
fn the_lowest_bit_first_is_the_same_frame() {
    for_many_codes(1, 20, |code, random| {
        let payload = random.payload(code);
        let (mut bytes, mut sent) = (encode(code, &payload), vec![0; code.sent_bytes()]);
        code.encode_lsb_first(&payload, &mut sent).unwrap();
        assert_eq!(sent, reversed(&pack(&textbook::frame(code, &payload))));

        bytes[random.below(sent.len())] ^= 1 << random.below(8);
        let mask: Vec<_> = random
            .bytes(sent.len())
            .iter()
            .map(|byte| byte & byte >> 3 & byte >> 5)
            .collect();
        let (low_bytes, low_mask) = (reversed(&bytes), reversed(&mask));
        let (high, low) = (
            Received::hard(&bytes),
            Received::hard(&low_bytes).lsb_first(),
        );
        for (high, low) in [
            (high, low),
            (high.with_erasures(&mask), low.with_erasures(&low_mask)),
        ] {
            assert_eq!(by_fano(code, high), by_fano(code, low));
            assert_eq!(code.evidence(high, &payload), code.evidence(low, &payload));
        }
    });
}

/// The list decoder does not depend on the size of the LLRs.
#[test]
fn an_erased_bit_is_an_llr_of_zero_whatever_it_holds() {
    for_many_codes(2, 12, |code, random| {
        let (bytes, mask) = (
            random.bytes(code.sent_bytes()),
            random.bytes(code.sent_bytes()),
        );
        let bits = unpack(&bytes, code.sent_bits())
            .into_iter()
            .zip(unpack(&mask, code.sent_bits()));
        let llrs: Vec<i8> = bits
            .map(|(bit, erased)| if erased { 0 } else { 1 - 2 * i8::from(bit) })
            .collect();
        let frame = Received::hard(&bytes).with_erasures(&mask);
        let (result, payload) = decoded(code, |out| {
            lent_list(code.n(), 2).receive(code, frame, 2, out)
        });
        let wrong = code.corrected_bits(&llrs, &payload).unwrap();
        assert!(result.unwrap().metric().is_multiple_of(wrong));
        if code.n() <= 32 {
            assert_eq!(wrong, list(code, &llrs, 2).0.unwrap().metric(), "{code:?}");
        }
        let others: Vec<_> = bytes
            .iter()
            .zip(&mask)
            .map(|(byte, mask)| byte ^ mask)
            .collect();
        assert_eq!(
            by_fano(code, frame),
            by_fano(code, Received::hard(&others).with_erasures(&mask))
        );
    });
}

#[test]
fn missing_bytes_are_repaired_once_they_are_marked() {
    let (code, mut random) = (&codes::LINK_512_256_CRC16, Random::new(3));
    // Bytes missing, other bits wrong, and the most of 400 frames that may be lost.
    for (missing, wrong, allowed) in [(16, 0, 0), (20, 0, 4), (12, 6, 4), (10, 10, 8)] {
        let (mut lost, mut lost_unmarked) = (0, 0);
        for _ in 0..400 {
            let payload = random.payload(code);
            let (mut bytes, mut mask) = (encode(code, &payload), [0; 64]);
            bytes[64 - missing..].fill(0);
            mask[64 - missing..].fill(0xFF);
            (0..wrong).for_each(|_| bytes[random.below(64 - missing)] ^= 1 << random.below(8));
            let frame = Received::hard(&bytes).min_evidence(8);
            lost += u32::from(by_fano(code, frame.with_erasures(&mask)).1 != payload);
            lost_unmarked += u32::from(by_fano(code, frame).1 != payload);
        }
        assert!(
            lost <= allowed && lost_unmarked > 10 * lost,
            "{missing}: {lost}, {lost_unmarked}"
        );
    }
}

#[test]
fn the_hybrid_asks_its_list_about_an_erased_run() {
    let (code, mut random, mut lost) = (&codes::RM_128_64, Random::new(4), [0; 2]);
    for _ in 0..1000 {
        let payload = random.payload(code);
        let (mut bytes, mut mask) = (encode(code, &payload), [0; 16]);
        mask[random.below(15)..][0] = 0xFF;
        (0..4).for_each(|_| bytes[random.below(16)] ^= 1 << random.below(8));
        let frame = Received::hard(&bytes).with_erasures(&mask);
        let mut hybrid = HybridDecoder::<128, 32>::new();
        let found = decoded(code, |out| {
            hybrid.receive(code, frame, Budget::visits(2048), 32, out)
        });
        lost[0] += u32::from(by_fano(code, frame).1 != payload);
        lost[1] += u32::from(found.1 != payload);
    }
    assert!(lost[1] <= lost[0] && lost[1] <= 10, "{lost:?}");
}

#[test]
fn erased_bits_are_no_evidence_and_bad_masks_are_refused() {
    let (code, payload) = (&codes::LINK_512_256_CRC16, [3; 32]);
    let bytes = encode(code, &payload);
    for erased in [0, 16, 29, 40, 64] {
        let mask: Vec<_> = (0..64)
            .map(|index| if index < erased { 0xFF } else { 0 })
            .collect();
        let frame = Received::hard(&bytes).with_erasures(&mask);
        // Each bit that was heard and is right halves the chance.
        let exact = (512 - 8 * erased as u32).saturating_sub(256);
        let evidence = code.evidence(frame, &payload).unwrap();
        assert!(
            evidence <= exact && evidence + 2 >= exact,
            "{erased}: {evidence}"
        );
        assert_eq!(by_fano(code, frame).0 == Err(Error::Silent), erased > 30);
    }
    assert_eq!(code.evidence(Received::soft(&[0; 512]), &payload), Ok(0));
    let short = Received::hard(&bytes).with_erasures(&[0; 63]);
    assert!(matches!(
        by_fano(code, short).0,
        Err(Error::FrameLength { .. })
    ));
    let soft = Received::soft(&[1; 512]).with_erasures(&[0; 64]);
    assert_eq!(by_fano(code, soft).0, Err(Error::ErasuresNeedHardBits));
}
