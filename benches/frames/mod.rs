//! Different noisy frames for the benchmarks, so that no branch predictor can learn them.

use pac_fec::{Channel, Code, llr};

pub struct Frames {
    pub payloads: Vec<u8>,
    pub soft: Vec<f32>,
    pub llrs: Vec<i8>,
}

pub fn esn0_db(code: &Code, ebn0_db: f64) -> f64 {
    ebn0_db + 10.0 * (code.payload_bits() as f64 / code.sent_bits() as f64).log10()
}

impl Frames {
    pub fn new(code: &Code, ebn0_db: f64, count: usize) -> Self {
        let mut channel = Channel::new(esn0_db(code, ebn0_db), 7).unwrap();
        let mut frames = Self {
            payloads: vec![0; count * code.payload_bytes()],
            soft: vec![0.0; count * code.sent_bits()],
            llrs: vec![0; count * code.sent_bits()],
        };
        let mut sent = vec![0; code.sent_bytes()];
        let payloads = frames.payloads.chunks_mut(code.payload_bytes());
        for (payload, soft) in payloads.zip(frames.soft.chunks_mut(code.sent_bits())) {
            channel.random_payload(code.payload_bits(), payload);
            code.encode(payload, &mut sent).unwrap();
            channel.transmit(&sent, soft).unwrap();
        }
        llr::quantise(&frames.soft, 1.0, &mut frames.llrs).unwrap();
        frames
    }

    /// Samples at some gain, and their packed signs.
    #[allow(dead_code, reason = "not every benchmark starts at a radio")]
    pub fn as_a_radio_gives_them(&self) -> (Vec<i16>, Vec<u8>) {
        let samples: Vec<_> = self.soft.iter().map(|llr| (100.0 * llr) as i16).collect();
        let pack = |eight: &[i16]| {
            eight
                .iter()
                .fold(0, |byte, &sample| byte << 1 | u8::from(sample < 0))
        };
        let bytes = samples.chunks(8).map(pack).collect();
        (samples, bytes)
    }
}
