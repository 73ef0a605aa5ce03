//! Our codes beside those that firmware uses today, each at the Eb/N0 where it loses about one frame
//! in 100,000.
//!
//! `cargo bench --bench peers` times them. With `-- ERRORS [NAME [EBN0]]` it counts their lost frames.

mod viterbi;

use std::hint::black_box;
use std::time::Instant;

use labrador_ldpc::LDPCCode;
use pac_fec::{Budget, Channel, Code, FanoDecoder, codes, llr};
use viterbi::Viterbi;

const TIMED_FRAMES: usize = 5_000;
const PASSES: usize = 5;
const LDPC_ITERATIONS: usize = 100;

/// A code with its decoder.
trait Link {
    type Soft;
    /// Sent bits and payload bits.
    fn size(&self) -> (usize, usize);
    fn encode(&self, payload: &[u8], frame: &mut [u8]);
    fn soft(llr: f32) -> Self::Soft;
    fn decode(&mut self, soft: &[Self::Soft], payload: &mut [u8]);
}

struct Pac(&'static Code<'static>, Box<FanoDecoder<512>>);

impl Link for Pac {
    type Soft = i8;

    fn size(&self) -> (usize, usize) {
        (self.0.sent_bits(), self.0.payload_bits())
    }

    fn encode(&self, payload: &[u8], frame: &mut [u8]) {
        self.0.encode(payload, frame).unwrap();
    }

    fn soft(nats: f32) -> i8 {
        let mut soft = [0];
        llr::quantise(&[nats], 1.0, &mut soft).unwrap();
        soft[0]
    }

    fn decode(&mut self, soft: &[i8], payload: &mut [u8]) {
        let budget = Budget::visits(16 * self.0.n() as u32);
        _ = self.1.decode(self.0, soft, budget, payload);
    }
}

/// On `i16`, which is faster than `f32` and fine enough to lose nothing to rounding.
struct Ldpc {
    code: LDPCCode,
    working: Vec<i16>,
    signs: Vec<u8>,
    word: Vec<u8>,
}

impl Ldpc {
    fn new(code: LDPCCode) -> Self {
        Self {
            code,
            working: vec![0; code.decode_ms_working_len()],
            signs: vec![0; code.decode_ms_working_u8_len()],
            word: vec![0; code.output_len()],
        }
    }
}

impl Link for Ldpc {
    type Soft = i16;

    fn size(&self) -> (usize, usize) {
        (self.code.n(), self.code.k())
    }

    fn encode(&self, payload: &[u8], frame: &mut [u8]) {
        self.code.copy_encode(payload, frame);
    }

    fn soft(llr: f32) -> i16 {
        (32.0 * llr) as i16
    }

    fn decode(&mut self, soft: &[i16], payload: &mut [u8]) {
        let Self {
            code,
            working,
            signs,
            word,
        } = self;
        code.decode_ms(soft, word, working, signs, LDPC_ITERATIONS);
        payload.copy_from_slice(&word[..payload.len()]);
    }
}

/// The next payload, and what the receiver has of it.
fn send<L: Link>(link: &L, channel: &mut Channel) -> (Vec<u8>, Vec<L::Soft>) {
    let (sent_bits, payload_bits) = link.size();
    let (mut payload, mut frame) = (vec![0; payload_bits / 8], vec![0; sent_bits.div_ceil(8)]);
    let mut llrs = vec![0.0; sent_bits];
    channel.random_payload(payload_bits, &mut payload);
    link.encode(&payload, &mut frame);
    channel.transmit(&frame, &mut llrs).unwrap();
    (payload, llrs.into_iter().map(L::soft).collect())
}

fn measure(name: &str, mut link: impl Link, ebn0_db: f64) {
    let arguments: Vec<_> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    if arguments.get(1).is_some_and(|wanted| wanted != name) {
        return;
    }
    let ebn0_db = arguments
        .get(2)
        .map_or(ebn0_db, |db| db.parse().expect("EBN0 is a number"));
    let (sent_bits, payload_bits) = link.size();
    let rate = payload_bits as f64 / sent_bits as f64;
    let mut channel = Channel::new(ebn0_db + 10.0 * rate.log10(), 7).unwrap();
    let mut found = vec![0; payload_bits / 8];
    let result = if let Some(wanted) = arguments.first() {
        let (wanted, mut errors, mut frames) = (wanted.parse().expect("ERRORS is a count"), 0, 0);
        while errors < wanted {
            let (payload, soft) = send(&link, &mut channel);
            link.decode(&soft, &mut found);
            (errors, frames) = (errors + u32::from(found != payload), frames + 1_u64);
        }
        format!(
            "FER {:.2e} ({errors} in {frames})",
            f64::from(errors) / frames as f64
        )
    } else {
        let frames: Vec<_> = (0..TIMED_FRAMES)
            .map(|_| send(&link, &mut channel).1)
            .collect();
        let pass = |_| {
            let started = Instant::now();
            frames
                .iter()
                .for_each(|soft| link.decode(soft, black_box(&mut found)));
            started.elapsed()
        };
        let least = (0..PASSES).map(pass).min().unwrap_or_default();
        format!(
            "{:.2} us a frame",
            least.as_secs_f64() * 1e6 / TIMED_FRAMES as f64
        )
    };
    println!("{name:<13} {payload_bits:>3} bits in {sent_bits:>3} at {ebn0_db:.2} dB: {result}");
}

fn main() {
    measure("link-128-64", Pac(&codes::LINK_128_64, Box::default()), 3.8);
    measure(
        "link-512-256",
        Pac(&codes::LINK_512_256, Box::default()),
        2.7,
    );
    measure("ldpc-128", Ldpc::new(LDPCCode::TC128), 5.0);
    measure("ldpc-512", Ldpc::new(LDPCCode::TC512), 3.5);
    for (name, payload_bits, ebn0_db) in [("viterbi-64", 64, 5.35), ("viterbi-256", 256, 5.35)] {
        match Viterbi::open(payload_bits) {
            Ok(viterbi) => measure(name, viterbi, ebn0_db),
            Err(cause) => println!("{name} needs libfec (Debian: libfec-dev): {cause}"),
        }
    }
}
