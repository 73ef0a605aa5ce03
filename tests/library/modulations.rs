//! The radio page's recipes for soft bits, each through a model of its receiver.

use pac_fec::{AutoGain, Code, codes};

use crate::gain::noise;
use crate::support::*;
use crate::textbook;

const CODE: &Code = &codes::LINK_256_128;
const FRAMES: usize = 300;

// The recipes begin.
/// Two-tone FSK, from the magnitudes of the tones for 0 and for 1.
fn two_tones([zero, one]: [i16; 2]) -> i16 {
    zero - one
}

/// Four-tone FSK, from the magnitudes of the tones for 00, 01, 10 and 11.
fn four_tones([a, b, c, d]: [i16; 4]) -> [i16; 2] {
    [a.max(b) - c.max(d), a.max(c) - b.max(d)]
}

/// Four-level FSK with 01, 00, 10, 11 from the top. `mean` is the frame's mean |y|.
fn four_levels(y: i16, mean: i16) -> [i16; 2] {
    [2 * y - y.clamp(-mean, mean), mean - y.abs()]
}

/// NRZI, where a change of level is a 0.
fn nrzi(before: i16, now: i16) -> i16 {
    -before.signum() * now.signum() * before.abs().min(now.abs())
}
// The recipes end.

#[test]
fn the_page_has_these_recipes() {
    let source = include_str!("modulations.rs").replace('\r', "");
    let recipes = source.split("// The recipes").nth(1).unwrap();
    let recipes = recipes.strip_prefix(" begin.\n").unwrap();
    assert!(
        include_str!("../../docs/radio.md")
            .replace('\r', "")
            .contains(recipes)
    );
}

/// At this noise the soft bits lose at most 2% of the frames, and their signs alone ten times that.
fn check(mut receive: impl FnMut(&[bool]) -> Vec<i16>) {
    let (mut random, mut lost) = (Random::new(1), [0; 2]);
    for _ in 0..FRAMES {
        let payload = random.payload(CODE);
        let soft = receive(&textbook::unpack(&encode(CODE, &payload), 256));
        let signs = soft.iter().map(|x| x.signum()).collect();
        for (lost, samples) in lost.iter_mut().zip([soft, signs]) {
            let mut llrs = [0; 256];
            AutoGain::new().apply(CODE, &samples, &mut llrs).unwrap();
            *lost += usize::from(fano(CODE, &llrs, 4096).1 != payload);
        }
    }
    assert!(lost[0] <= FRAMES / 50 && lost[1] >= FRAMES / 5, "{lost:?}");
}

/// What a bank of filters gives for a tone of amplitude 1000, whatever its phase.
fn magnitudes<const TONES: usize>(sent: usize, noise: &mut impl FnMut() -> f32) -> [i16; TONES] {
    let amplitude = |tone| if tone == sent { 1000.0 } else { 0.0 };
    core::array::from_fn(|tone| (amplitude(tone) + noise()).hypot(noise()) as i16)
}

fn dibits(bits: &[bool]) -> impl Iterator<Item = usize> {
    bits.chunks(2)
        .map(|pair| 2 * usize::from(pair[0]) + usize::from(pair[1]))
}

#[test]
fn two_tone_fsk() {
    let noise = &mut noise(1, 395.0);
    let mut soft = |&bit: &bool| two_tones(magnitudes(bit.into(), noise));
    check(|bits| bits.iter().map(&mut soft).collect());
}

#[test]
fn four_tone_fsk() {
    let noise = &mut noise(2, 355.0);
    let mut soft = |tone| four_tones(magnitudes(tone, noise));
    check(|bits| dibits(bits).flat_map(&mut soft).collect());
}

#[test]
fn four_level_fsk() {
    let mut noise = noise(3, 880.0);
    check(|bits| {
        let level = |dibit: usize| ([1000.0, 3000.0, -1000.0, -3000.0][dibit] + noise()) as i16;
        let levels: Vec<_> = dibits(bits).map(level).collect();
        let mean = levels.iter().map(|&y| i32::from(y).abs()).sum::<i32>() / 128;
        levels
            .iter()
            .flat_map(|&y| four_levels(y, mean as i16))
            .collect()
    });
}

#[test]
fn nrzi_of_either_polarity() {
    let (mut noise, mut level) = (noise(4, 590.0), 1000.0);
    check(|bits| {
        let mut samples = vec![(level + noise()) as i16];
        for &bit in bits {
            level = if bit { level } else { -level };
            samples.push((level + noise()) as i16);
        }
        samples
            .windows(2)
            .map(|pair| nrzi(pair[0], pair[1]))
            .collect()
    });
}
