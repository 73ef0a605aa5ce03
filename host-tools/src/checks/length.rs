//! Whether a code that was fitted to another length has lost much more than its bits.

use pac_fec::{Budget, Channel, Code, Fano, fano_storage_bytes, llr};

use crate::bounds;
use crate::code::crc_name;
use crate::code::spec::CodeSpec;
use crate::error::Result;

/// The trial is where a good code loses about one frame in a thousand.
const TRIAL_FER: f64 = 1e-3;
const TRIAL_GAP_DB: f64 = 0.6;
const MOST_FRAMES: u32 = 4000;
const MOST_LOSSES: u32 = 24;
/// A length is warned of if it loses this many times the frames.
const TOO_DEAR: u32 = 4;
const VISITS_PER_BIT: u32 = 32;

/// Compares a code before and after `--length` in a short seeded simulation.
pub fn length_warning(original: &CodeSpec, fitted: &CodeSpec) -> Option<String> {
    let code = fitted.code();
    let (own, sent) = (original.code().sent_bits(), code.sent_bits());
    if own == sent {
        return None;
    }
    let original = original
        .clone()
        .with_options(code.crc(), None, false, false);
    // Fewer bits are given what the best code would need for them, and more bits the same energy.
    let point = |bits| bounds::ebn0_for(bits, code.k(), TRIAL_FER) + TRIAL_GAP_DB;
    let (own_db, fitted_db) = (point(own), point(sent));
    let (lost, frames) = losses(&code, own_db.max(fitted_db)).ok()?;
    if lost < 3 * TOO_DEAR {
        return None;
    }
    let (own_lost, own_frames) = losses(&original.ok()?.code(), own_db).ok()?;
    (lost * own_frames >= TOO_DEAR * (own_lost + 1) * frames).then(|| {
        format!(
            "a length of {sent} does not suit this code: on a weak signal it lost {lost} of {frames} \
             frames, against {own_lost} of {own_frames} at its own {own} bits; make one that fits \
             with\n  {}",
            design_command(&code)
        )
    })
}

/// The frames lost and the frames sent. Eb counts a CRC as data.
fn losses(code: &Code, ebn0_db: f64) -> Result<(u32, u32)> {
    let sent = code.sent_bits();
    let mut channel = Channel::new(bounds::esn0_db(sent, code.k(), ebn0_db), 1)?;
    let mut fano = Fano::with_storage(vec![0; fano_storage_bytes(code.n())]);
    let budget = Budget::visits(VISITS_PER_BIT * code.n() as u32);
    let [mut payload, mut found] = [(); 2].map(|()| vec![0; code.payload_bytes()]);
    let (mut frame, mut nats, mut llrs) =
        (vec![0; code.sent_bytes()], vec![0.0; sent], vec![0; sent]);
    let (mut lost, mut frames) = (0, 0);
    while frames < MOST_FRAMES && lost < MOST_LOSSES {
        channel.random_payload(code.payload_bits(), &mut payload);
        code.encode(&payload, &mut frame)?;
        channel.transmit(&frame, &mut nats)?;
        llr::quantise(&nats, 1.0, &mut llrs)?;
        let result = fano.decode(code, &llrs, budget, &mut found);
        lost += u32::from(result.is_err() || found != payload);
        frames += 1;
    }
    Ok((lost, frames))
}

fn design_command(code: &Code) -> String {
    let size = match (code.payload_bits() % 8, code.is_interleaved()) {
        (0, true) => format!("--payload {}", code.payload_bytes()),
        (0, false) => format!("--payload {} --no-interleave", code.payload_bytes()),
        (_, true) => format!("-n {} -k {} --interleave", code.n(), code.k()),
        (_, false) => format!("-n {} -k {}", code.n(), code.k()),
    };
    let crc = code
        .crc()
        .map(|crc| format!(" --crc {}", crc_name::format(crc)));
    format!(
        "pacfec design {size} --length {}{} --budget {} --out code.toml",
        code.sent_bits(),
        crc.unwrap_or_default(),
        16 * code.n()
    )
}
