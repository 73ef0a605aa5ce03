//! Sends packets through noise and decodes them, with no allocator and no `unsafe`.
#![no_std]
#![no_main]

use defmt::{info, unwrap};
use defmt_semihosting as _;
use pac_fec::{Budget, Channel, Code, Error, FanoDecoder, ListDecoder, Report, llr};
use static_cell::ConstStaticCell;

// pacfec emit link.toml > src/link_table.rs
#[path = "../link_table.rs"]
mod link_table;

// A static, so that the image holds one copy.
static CODE: Code = link_table::CODE;
const N: usize = link_table::CODE.n();
const LIST_SIZE: usize = 8;
const ESN0_DB: f64 = 1.0;

type Payload = [u8; link_table::CODE.payload_bytes()];
type Llrs = [i8; link_table::CODE.sent_bits()];

// New decoders are all zeros, so these take RAM but no flash.
static FANO: ConstStaticCell<FanoDecoder<N>> = ConstStaticCell::new(FanoDecoder::new());
static LIST: ConstStaticCell<ListDecoder<N, LIST_SIZE>> = ConstStaticCell::new(ListDecoder::new());

pac_fec_firmware::entry!(main);

fn main() {
    let (fano, list) = (FANO.take(), LIST.take());
    let mut channel = unwrap!(Channel::new(ESN0_DB, 1));
    info!("{} on the {} kernels", CODE, pac_fec::backend());

    for number in b'0'..b'6' {
        let mut sent: Payload = *b"ping #";
        sent[5] = number;
        let llrs = transmit(&sent, &mut channel);

        let mut payload = Payload::default();
        let report = unwrap!(decode_in_slices(fano, &llrs, &mut payload));
        let corrected = unwrap!(CODE.corrected_bits(&llrs, &payload));
        info!(
            "fano: {=[u8]:a}, {} bits corrected, {}",
            payload, corrected, report
        );
        defmt::assert!(report.verified() && payload == sent);

        let mut payload = Payload::default();
        let report = unwrap!(list.decode(&CODE, &llrs, LIST_SIZE, &mut payload));
        info!("list: {=[u8]:a}, {}", payload, report);
        defmt::assert!(report.verified() && payload == sent);
    }

    let silence: Llrs = [llr::ERASED; _];
    let refusal = decode_in_slices(fano, &silence, &mut Payload::default());
    info!("silence: {}", refusal);
    defmt::assert!(refusal.is_err());
    info!("all frames arrived");
}

/// Stands in for the radio.
fn transmit(payload: &Payload, channel: &mut Channel) -> Llrs {
    let mut frame = [0; link_table::CODE.sent_bytes()];
    let mut received = [0.0; link_table::CODE.sent_bits()];
    let mut llrs = [0; _];
    unwrap!(CODE.encode(payload, &mut frame));
    unwrap!(channel.transmit(&frame, &mut received));
    unwrap!(llr::quantise(&received, 1.0, &mut llrs));
    llrs
}

/// Decodes a little at a time, as a control loop with other work to do would.
fn decode_in_slices(
    fano: &mut FanoDecoder<N>,
    llrs: &Llrs,
    payload: &mut Payload,
) -> Result<Report, Error> {
    const SLICE: Budget = Budget::visits(100);
    const MAX_SLICES: u32 = 200;
    let mut result = fano.decode(&CODE, llrs, SLICE, payload);
    for _ in 1..MAX_SLICES {
        let Err(Error::BudgetExhausted { .. }) = result else {
            break;
        };
        result = fano.resume(&CODE, SLICE, payload);
    }
    result
}
