//! How often the real decoder ends on one of a code's light words.
//!
//! The union bound counts the frames that such a word fits better. A Fano search also ends on one
//! that fits a little worse, several times as often. So frames are drawn halfway to a light word,
//! and weighed by how much rarer the channel makes them.

use libm::{exp, exp10};
use pac_fec::{Channel, Code, Received, llr};

use super::hardness::Sender;
use crate::design::light_words::LightWords;
use crate::error::Result;
use crate::formats::bits;
use crate::receive::choice::Choice;
use crate::receive::decoder::Decoder;

const FRAMES: usize = 3000;

pub(super) struct NearWords {
    /// Each frame's word as a message, and the number of words that the frame stands for.
    picks: Vec<(Vec<u8>, f64)>,
}

impl NearWords {
    /// Picks words at even steps through their summed prices.
    pub(super) fn pick(words: &LightWords) -> Self {
        let (step, mut picks) = (words.cost as f64 / FRAMES as f64, Vec::new());
        let mut passed = 0.0;
        for (carrier, price) in words.priced() {
            passed += price as f64;
            while (picks.len() as f64 + 0.5) * step < passed {
                let mut message = vec![0; words.data.len().div_ceil(8)];
                for (bit, position) in words.data.iter().enumerate() {
                    let is_one = (carrier[position / 64] >> (position % 64) & 1) as u8;
                    message[bit / 8] |= is_one << (7 - bit % 8);
                }
                picks.push((message, step / price as f64));
            }
        }
        Self { picks }
    }

    /// The code must have no CRC and no interleaver.
    pub(super) fn loss(&self, code: &Code, choice: Choice, esn0_db: f64, seed: u64) -> Result<f64> {
        let (mut decoder, mut sender) = (Decoder::new(choice, code, esn0_db)?, Sender::new(code)?);
        let (mut channel, mean) = (Channel::new(esn0_db, seed)?, 4.0 * exp10(esn0_db / 10.0));
        let (zeros, mut word) = (vec![0; code.sent_bytes()], vec![0; code.sent_bytes()]);
        let (mut llrs, mut noise) = (vec![0.0; code.sent_bits()], vec![0; code.sent_bits()]);
        let (mut found, mut lost) = (vec![0; code.payload_bytes()], 0.0);
        for (message, words) in &self.picks {
            code.encode(message, &mut word)?;
            channel.transmit(&zeros, &mut llrs)?;
            let mut log_rarity = 0.0;
            for (index, llr) in llrs.iter_mut().enumerate() {
                if bits::bit(&word, index) {
                    *llr -= mean as f32;
                    log_rarity += f64::from(*llr) / 2.0 - mean / 4.0;
                }
            }
            llr::quantise(&llrs, 1.0, &mut noise)?;
            sender.next_message(code)?;
            let frame = Received::soft(sender.with_noise(&noise));
            if decoder.decode(code, &[], frame, &mut found).is_ok()
                && sender.is_off_by(&found, message)
            {
                lost += words * exp(log_rarity);
            }
        }
        Ok(lost)
    }
}
