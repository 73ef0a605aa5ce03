//! The encoder equals the definition worked bit by bit, and its frames decode to their payloads.
#![no_main]

use std::iter::successors;

use pac_fec::{Budget, Code, Crc, Fano, Length, List, fano_storage_bytes, list_storage_bytes, llr};
use pac_fec_fuzz::{Frame, Input, Recipe, bit, decoded};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = &mut Input(bytes);
    let recipe = Recipe::new(input);
    let code = &recipe.code();
    let payload = input.bytes(code.payload_bytes());
    let mut frame = input.bytes(code.sent_bytes());
    code.encode(&payload, &mut frame).unwrap();
    assert!((code.sent_bits()..8 * frame.len()).all(|spare| !bit(&frame, spare)));
    let mut turned = vec![0xA5; frame.len()];
    code.encode_lsb_first(&payload, &mut turned).unwrap();
    assert!(turned.into_iter().map(u8::reverse_bits).eq(frame.clone()));
    let sent = unpack(&frame, code.sent_bits());
    let llrs: Vec<_> = sent.iter().map(|&bit| llr::from_hard_bit(bit)).collect();

    let mut message = unpack(&payload, code.payload_bits());
    assert_eq!(unpack(&round_trip(code, &llrs), message.len()), message);
    if let Some(crc) = recipe.crc {
        message.extend(check_bits(crc, &message));
    }
    if let Some(positions) = code.systematic_positions() {
        // It must be a word of the plain code that shows the message.
        let word = codeword(
            &recipe,
            &unpack(&round_trip(&recipe.plain(), &llrs), code.k()),
        );
        let shown = (0..code.n())
            .filter(|&i| bit(positions, i))
            .map(|i| word[i]);
        assert_eq!(shown.collect::<Vec<_>>(), message);
        assert_eq!(sent, on_the_air(&recipe, &word));
    } else {
        assert_eq!(sent, on_the_air(&recipe, &codeword(&recipe, &message)));
    }

    let noisy = Frame::new(code, input);
    let wrong_signs = noisy.against(&payload).count() as u32;
    assert_eq!(code.corrected_bits(&noisy.llrs, &payload), Ok(wrong_signs));

    let (payload, mut frame) = (vec![1; input.below(130)], vec![7; input.below(258)]);
    if (payload.len(), frame.len()) != (code.payload_bytes(), code.sent_bytes()) {
        assert!(code.encode(&payload, &mut frame).is_err());
        assert!(frame.iter().all(|&byte| byte == 7));
    }
});

fn round_trip(code: &Code, llrs: &[i8]) -> Vec<u8> {
    let mut fano = Fano::with_storage(vec![0; fano_storage_bytes(code.n())]);
    let mut list = List::with_storage(vec![0; list_storage_bytes(code.n(), 1)]);
    let budget = Budget::visits(code.n() as u32);
    let by_fano = decoded(code, |out| fano.decode(code, llrs, budget, out));
    let by_list = decoded(code, |out| list.decode(code, llrs, 1, out));
    assert_eq!(
        (by_fano.0.unwrap().metric(), by_list.0.unwrap().metric()),
        (0, 0)
    );
    assert_eq!(by_fano.1, by_list.1);
    by_fano.1
}

fn unpack(bytes: &[u8], count: usize) -> Vec<bool> {
    (0..count).map(|index| bit(bytes, index)).collect()
}

fn check_bits(crc: Crc, payload: &[bool]) -> Vec<bool> {
    let top = crc.width() - 1;
    let register = payload.iter().fold(crc.initial(), |register, &bit| {
        let feedback = (register >> top & 1 == 1) != bit;
        register << 1 ^ if feedback { crc.polynomial() } else { 0 }
    });
    (0..=top).rev().map(|j| register >> j & 1 == 1).collect()
}

fn codeword(recipe: &Recipe, message: &[bool]) -> Vec<bool> {
    let n = recipe.profile.n();
    let mut bits = vec![false; n];
    let data = (0..n).filter(|&i| recipe.profile.is_data(i));
    for (position, _) in data.zip(message).filter(|&(_, &one)| one) {
        for (bit, tap) in bits[position..].iter_mut().zip(recipe.taps.bytes()) {
            *bit ^= tap == b'1';
        }
    }
    if let Length::Shortened(sent) = recipe.length {
        bits[sent..].fill(false);
    }
    for half in (0..n.ilog2()).map(|level| 1 << level) {
        for i in (0..n).filter(|i| i & half == 0) {
            bits[i] ^= bits[i + half];
        }
    }
    bits
}

fn on_the_air(recipe: &Recipe, codeword: &[bool]) -> Vec<bool> {
    let (n, mut word) = (codeword.len(), codeword.to_vec());
    let sent = recipe.length.sent_bits(n);
    let mut places: Vec<_> = (0..sent).collect();
    if recipe.interleaved {
        let mut whitening = unpack(&[0xCA, 0x80], 11);
        (11..n).for_each(|i| whitening.push(whitening[i - 9] ^ whitening[i - 11]));
        word.iter_mut()
            .zip(whitening)
            .for_each(|(bit, one)| *bit ^= one);
        let powers = |modulus: usize| {
            successors(Some(2), move |power| Some(2 * power % modulus)).take(modulus - 1)
        };
        let modulus = (sent + 1..)
            .find(|&modulus| powers(modulus).position(|power| power == 1) == Some(modulus - 2));
        places = powers(modulus.unwrap())
            .map(|power| power - 1)
            .filter(|&place| place < sent)
            .collect();
    }
    let skipped = match recipe.length {
        Length::Punctured(_) => n - sent,
        _ => 0,
    };
    places
        .into_iter()
        .map(|place| word[(skipped + place) % n])
        .collect()
}
