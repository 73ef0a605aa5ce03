//! Arbitrary received frames, and what any decoder's answer to one must satisfy.

use pac_fec::{Budget, Code, Error, Report};

use crate::Input;

/// A decoder's whole answer.
pub type Decoded = (Result<Report, Error>, Vec<u8>);

/// Runs a decoder on a payload buffer that is not blank.
pub fn decoded(code: &Code, decode: impl FnOnce(&mut [u8]) -> Result<Report, Error>) -> Decoded {
    let mut payload = vec![0xA5; code.payload_bytes()];
    (decode(&mut payload), payload)
}

/// What two ways to the same answer must agree on.
pub fn apart_from_visits((result, payload): &Decoded) -> (Result<u32, &str>, &[u8]) {
    (
        result.as_ref().map(Report::metric).map_err(Error::summary),
        payload,
    )
}

/// A bit of packed bytes.
pub fn bit(bytes: &[u8], index: usize) -> bool {
    bytes[index / 8] << (index % 8) >= 0x80
}

/// LLRs for a code.
pub struct Frame<'a> {
    code: &'a Code<'a>,
    /// One for each sent bit.
    pub llrs: Vec<i8>,
    /// The payload, if every LLR has its frame's sign.
    pub noiseless: Option<Vec<u8>>,
}

impl<'a> Frame<'a> {
    /// A noiseless, noisy, inverted, saturated or wholly arbitrary frame.
    pub fn new(code: &'a Code<'a>, input: &mut Input) -> Self {
        let (kind, amplitude, spread) = (input.below(8), input.below(128), input.below(128));
        let mut payload = input.bytes(code.payload_bytes());
        clear_spare_bits(code, &mut payload);
        let frame = encode(code, &payload);
        let llr = |(index, byte): (usize, u8)| {
            let sign = if bit(&frame, index) { -1 } else { 1 };
            let noise = i32::from(byte as i8) * spread as i32 / 64;
            let value = match kind {
                0 => sign * (amplitude as i32 + noise).abs().max(1),
                1 => i32::from(byte as i8),
                2 => i32::from(byte as i8) << 8 | 0x80,
                3 => noise - sign * amplitude as i32,
                _ => noise + sign * amplitude as i32,
            };
            value.clamp(-128, 127) as i8
        };
        let llrs = input
            .bytes(code.sent_bits())
            .into_iter()
            .enumerate()
            .map(llr)
            .collect();
        Self {
            code,
            llrs,
            noiseless: (kind == 0).then_some(payload),
        }
    }

    /// The sum of the |LLR|s whose sign is against `payload`'s frame.
    pub fn metric(&self, payload: &[u8]) -> u32 {
        self.against(payload).sum()
    }

    /// Each |LLR| whose sign is against `payload`'s frame.
    pub fn against(&self, payload: &[u8]) -> impl Iterator<Item = u32> {
        let frame = encode(self.code, payload);
        let wrong =
            move |&(index, &llr): &(usize, &i8)| llr != 0 && (llr < 0) != bit(&frame, index);
        let wrong = self.llrs.iter().enumerate().filter(wrong);
        wrong.map(|(_, llr)| llr.unsigned_abs().into())
    }

    /// Panics unless the answer is true to this frame and within `budget`.
    pub fn check(&self, (result, payload): &Decoded, budget: Budget) {
        // A visit costs more than a unit of work.
        let (code, is_work, budget) = (self.code, budget.is_work(), budget.get());
        let budget = budget + if is_work { code.n() as u32 } else { 0 };
        match result {
            Ok(report) => {
                assert!(report.visits() <= budget, "over budget");
                assert_eq!(
                    report.metric(),
                    self.metric(payload),
                    "not the payload's metric"
                );
                assert_eq!(report.verified(), code.crc().is_some());
                assert!(!report.verified() || self.llrs.iter().any(|&llr| llr != 0));
                let mut clean = payload.clone();
                clear_spare_bits(code, &mut clean);
                assert_eq!(*payload, clean, "spare bits are set");
            }
            Err(error) => {
                let visits = error.visits().expect("a well-formed call was refused");
                assert!(visits <= budget, "over budget");
                assert!(
                    payload.iter().all(|&byte| byte == 0),
                    "gave up, but left a payload"
                );
                match error {
                    Error::BudgetExhausted { .. } => {
                        assert!(is_work || visits + 8 > budget, "gave up early")
                    }
                    _ => assert!(code.crc().is_some(), "{error} with no CRC"),
                }
            }
        }
    }

    /// Panics if the frame is noiseless and the answer is not its payload.
    pub fn check_noiseless(&self, (result, payload): &Decoded) {
        if let Some(sent) = &self.noiseless {
            assert!(
                result.is_ok() && payload == sent,
                "lost a noiseless frame: {result:?}"
            );
        }
    }
}

fn encode(code: &Code, payload: &[u8]) -> Vec<u8> {
    let mut frame = vec![0; code.sent_bytes()];
    code.encode(payload, &mut frame).unwrap();
    frame
}

fn clear_spare_bits(code: &Code, payload: &mut [u8]) {
    payload[payload.len() - 1] &= 0xFF << (8 * payload.len() - code.payload_bits());
}
