//! The time that a receiver takes for each sample of an empty channel: the search for sync words,
//! with every false header that it reads.
//!
//! With a file of little-endian `f32` as its argument it takes those samples, so that another
//! correlator can be timed on the same.

use std::hint::black_box;
use std::time::Instant;

use pac_fec::Channel;
use pac_fec::link::{Link, Rate, Receiver, Sample};

const SAMPLES: usize = 1 << 22;
const CHUNK: usize = 4096;
/// Each figure is the least of this many passes, which filters out other load.
const PASSES: usize = 15;

fn noise() -> Vec<f32> {
    let mut llrs = vec![0.0; SAMPLES];
    let mut channel = Channel::new(0.0, 7).unwrap();
    channel.transmit(&vec![0; SAMPLES / 8], &mut llrs).unwrap();
    llrs.iter().map(|llr| llr / 4.0 - 1.0).collect()
}

fn nanoseconds_a_sample<T: Sample>(link: Link, stream: &[T]) -> f64 {
    let pass = |_| {
        let storage = vec![0; link.storage_bytes(T::INPUT) + 4 * CHUNK];
        let mut receiver = Receiver::new(link, T::INPUT, storage).unwrap();
        let start = Instant::now();
        for mut chunk in stream.chunks(CHUNK) {
            while black_box(receiver.receive(&mut chunk).unwrap()).is_some() {}
        }
        start.elapsed().as_secs_f64() * 1e9 / receiver.counters().samples as f64
    };
    (0..PASSES).map(pass).fold(f64::MAX, f64::min)
}

fn main() {
    let file = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let floats = file.map_or_else(noise, |path| {
        let bytes = std::fs::read(path).expect("a readable file");
        let sample = |&four| f32::from_le_bytes(four);
        bytes.as_chunks().0.iter().map(sample).collect()
    });
    let largest = floats.iter().fold(0.0, |most, x| x.abs().max(most));
    let integers: Vec<i16> = floats
        .iter()
        .map(|x| (x / largest * 32767.0) as i16)
        .collect();
    let byte = |eight: &[f32]| {
        eight
            .iter()
            .fold(0, |byte, &x| byte << 1 | u8::from(x < 0.0))
    };
    let bits: Vec<u8> = floats.chunks_exact(8).map(byte).collect();

    println!("| ns a sample | `f32` | `i16` | packed bits |\n|---|--:|--:|--:|");
    for &rate in Rate::ALL {
        let link = Link::new(rate, 255);
        println!(
            "| rate {} | {:.2} | {:.2} | {:.2} |",
            rate.name(),
            nanoseconds_a_sample(link, &floats),
            nanoseconds_a_sample(link, &integers),
            nanoseconds_a_sample(link, &bits)
        );
    }
}
