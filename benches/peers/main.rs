//! Our checked code beside those that firmware uses today: 32 bytes from a radio's samples or bits
//! to a checked payload, each at the Eb/N0 where it loses about one frame in 100,000.
//!
//! `cargo bench --bench peers` times them. With `-- ERRORS [NAME [EBN0]]` it counts their lost frames.

mod ldpc;
mod viterbi;

use std::hint::black_box;
use std::time::{Duration, Instant};

use ldpc::Ldpc;
use pac_fec::{AutoGain, Budget, Channel, Code, Core, FanoDecoder, Received, WorstCase, codes};
use viterbi::Viterbi;

const TIMED_FRAMES: usize = 5_000;
const NOISE_FRAMES: usize = 200;
const PASSES: usize = 5;
/// The samples' units in a nat. Only Viterbi is told.
const GAIN: f32 = 32.0;

type Payload = [u8; 32];

/// What a radio has of a frame.
enum Heard {
    Samples(Vec<i16>),
    Bits(Vec<u8>),
}

/// A code with its decoder.
trait Peer {
    const SENT_BITS: usize;
    fn encode(&self, payload: &Payload, frame: &mut [u8]);
    /// Returns whether the payload passed the decoder's check.
    fn decode(&mut self, heard: &Heard, payload: &mut Payload) -> bool;
}

#[derive(Default)]
struct Pac(Box<FanoDecoder<512>>);

static CODE: Code = codes::LINK_512_256_CRC16;
const WORST: WorstCase = WorstCase::new(Core::M4, &CODE).with_gain::<i16>();
const BUDGET: Budget = match WORST.fano_budget(1_500_000) {
    Ok(budget) => budget,
    Err(_) => panic!("the deadline is too short"),
};

impl Peer for Pac {
    const SENT_BITS: usize = 512;

    fn encode(&self, payload: &Payload, frame: &mut [u8]) {
        CODE.encode(payload, frame).unwrap();
    }

    fn decode(&mut self, heard: &Heard, payload: &mut Payload) -> bool {
        let mut llrs = [0; Self::SENT_BITS];
        let frame = match heard {
            Heard::Samples(samples) => {
                AutoGain::new().apply(&CODE, samples, &mut llrs).unwrap();
                Received::soft(&llrs).min_evidence(8)
            }
            Heard::Bits(bytes) => Received::hard(bytes),
        };
        self.0.receive(&CODE, frame, BUDGET, payload).is_ok()
    }
}

/// One peer behind one radio.
struct Trial<'a, P> {
    peer: &'a mut P,
    channel: Channel,
    is_hard: bool,
}

impl<P: Peer> Trial<'_, P> {
    /// The next payload, and what the receiver has of it. As noise, the frame is random bits.
    fn send(&mut self, is_noise: bool) -> (Payload, Heard) {
        let (mut payload, mut frame) = ([0; _], vec![0; P::SENT_BITS.div_ceil(8)]);
        self.channel.random_payload(256, &mut payload);
        match is_noise {
            true => self.channel.random_payload(P::SENT_BITS, &mut frame),
            false => self.peer.encode(&payload, &mut frame),
        }
        let mut llrs = vec![0.0; P::SENT_BITS];
        self.channel.transmit(&frame, &mut llrs).unwrap();
        let pack = |eight: &[f32]| {
            let ones = eight.iter().enumerate().filter(|(_, llr)| **llr < 0.0);
            ones.fold(0, |byte, (bit, _)| byte | 0x80 >> bit)
        };
        let heard = match self.is_hard {
            true => Heard::Bits(llrs.chunks(8).map(pack).collect()),
            false => Heard::Samples(llrs.iter().map(|llr| (GAIN * llr) as i16).collect()),
        };
        (payload, heard)
    }

    fn count_losses(&mut self, wanted: u32) -> String {
        let (mut errors, mut wrong, mut frames, mut found) = (0, 0, 0_u64, [0; _]);
        while errors < wanted {
            let (payload, heard) = self.send(false);
            let passed = self.peer.decode(&heard, &mut found);
            errors += u32::from(!passed || found != payload);
            wrong += u32::from(passed && found != payload);
            frames += 1;
        }
        let fer = f64::from(errors) / frames as f64;
        format!("FER {fer:.2e} ({errors} in {frames}, {wrong} of them unnoticed)")
    }

    fn time(&mut self) -> String {
        let frames: Vec<_> = (0..TIMED_FRAMES).map(|_| self.send(false).1).collect();
        let noise: Vec<_> = (0..NOISE_FRAMES).map(|_| self.send(true).1).collect();
        let mean = self.least_time(&frames) / TIMED_FRAMES as u32;
        let slowest = noise.chunks(1).map(|frame| self.least_time(frame)).max();
        format!("mean {mean:.2?}, slowest noise {:.2?}", slowest.unwrap())
    }

    fn least_time(&mut self, frames: &[Heard]) -> Duration {
        let pass = |_| {
            let started = Instant::now();
            for heard in frames {
                black_box(self.peer.decode(heard, black_box(&mut [0; _])));
            }
            started.elapsed()
        };
        (0..PASSES).map(pass).min().unwrap()
    }
}

fn measure<P: Peer>(name: &str, mut peer: P, soft_db: f64, hard_db: f64) {
    let arguments = std::env::args().skip(1).filter(|word| word != "--bench");
    let arguments: Vec<_> = arguments.collect();
    for (name, is_hard, ebn0_db) in [
        (format!("{name}-soft"), false, soft_db),
        (format!("{name}-hard"), true, hard_db),
    ] {
        if arguments.get(1).is_some_and(|wanted| *wanted != name) {
            continue;
        }
        let ebn0_db = arguments
            .get(2)
            .map_or(ebn0_db, |db| db.parse().expect("EBN0 is a number"));
        let esn0_db = ebn0_db + 10.0 * (256.0 / P::SENT_BITS as f64).log10();
        let mut trial = Trial {
            peer: &mut peer,
            channel: Channel::new(esn0_db, 7).unwrap(),
            is_hard,
        };
        let result = match arguments.first() {
            Some(errors) => trial.count_losses(errors.parse().expect("ERRORS is a count")),
            None => trial.time(),
        };
        let sent_bits = P::SENT_BITS;
        println!("{name:<12} {sent_bits} bits at {ebn0_db:.2} dB: {result}");
    }
}

fn main() {
    measure("pac", Pac::default(), 3.05, 5.0);
    measure("ldpc", Ldpc::new(), 3.5, 5.55);
    match Viterbi::open() {
        Ok(viterbi) => measure("viterbi", viterbi, 5.65, 8.1),
        Err(cause) => println!("viterbi needs libfec (Debian: libfec-dev): {cause}"),
    }
}
