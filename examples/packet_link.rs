//! Six-byte packets with a CRC over a noisy link, decoded within a fixed worst case.

use pac_fec::{Budget, Channel, Code, Crc, Error, HybridDecoder, codes, const_code, llr};

const CODE: Code = const_code!(codes::find("rm-128-64").unwrap().with_crc(Crc::CRC16));

fn main() -> Result<(), Error> {
    let mut channel = Channel::new(-1.5, 1)?;
    let mut decoder = HybridDecoder::<128, 8>::new();
    let (mut frame, mut soft, mut llrs, mut received) = ([0; 16], [0.0; 128], [0; 128], [0; 6]);
    for number in 0..10 {
        CODE.encode(format!("ping {number}").as_bytes(), &mut frame)?;
        channel.transmit(&frame, &mut soft)?;
        llr::quantise(&soft, 1.0, &mut llrs)?;
        match decoder.decode(&CODE, &llrs, Budget::visits(4000), 8, &mut received) {
            Ok(report) => println!(
                "{}: {} bits corrected in {} visits",
                received.escape_ascii(),
                CODE.corrected_bits(&llrs, &received)?,
                report.visits()
            ),
            Err(error) if error.gave_up() => println!("lost: {error}"),
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
