//! Bytes in, a noisy stream, bytes out. Each packet has its own gain, offset and polarity.

use std::error::Error;

use pac_fec::Channel;
use pac_fec::link::{Input, Link, Rate, Receiver};

const LINK: Link = Link::new(Rate::HALF, 32);

fn main() -> Result<(), Box<dyn Error>> {
    // At this Es/N0, one bit in eleven arrives wrong.
    let (mut channel, mut stream) = (Channel::new(-0.5, 1)?, Vec::new());
    for (text, gain, offset) in [
        ("hello", 1.0, 0.0),
        ("40 dB weaker, and off centre", 0.01, 0.2),
        ("upside down", -3.0, -5.0),
    ] {
        let mut air = [0; LINK.air_bytes(LINK.max_payload())];
        let length = LINK.send(text.as_bytes(), &mut air)?;
        let mut samples = vec![0.0; 8 * length];
        channel.transmit(&air[..length], &mut samples)?;
        stream.extend(samples.iter().map(|sample| gain * sample + offset));
    }

    let storage = vec![0; LINK.storage_bytes(Input::Floats)];
    let mut receiver = Receiver::new(LINK, Input::Floats, storage)?;
    for mut chunk in stream.chunks(100) {
        while let Some(packet) = receiver.receive(&mut chunk)? {
            println!(
                "received \"{}\": {} of its {} bits had arrived wrong",
                packet.payload().escape_ascii(),
                packet.corrected_bits(),
                packet.air_bits()
            );
        }
    }
    Ok(())
}
