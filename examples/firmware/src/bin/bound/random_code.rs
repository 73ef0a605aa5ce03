//! Codes with every option at random.

use pac_fec::{Code, Crc, Definition, Length, Profile};
use pac_fec_firmware::random::Random;

/// Solving for a larger table takes an emulated core too long.
const MOST_SYSTEMATIC_BITS: usize = 200;
const TABLE_BYTES: usize = 5 + 128 + MOST_SYSTEMATIC_BITS * MOST_SYSTEMATIC_BITS / 8;

/// Calls `check` with one, which may borrow a table from this function's stack.
#[inline(never)]
pub fn with(random: &mut Random, check: &mut dyn FnMut(&Code)) {
    let n = 8 << random.below(8);
    let length = match random.below(6) {
        0 => Length::Shortened(n / 2 + 1 + random.below(n / 2 - 1)),
        1 => Length::Punctured(n / 2 + 1 + random.below(n / 2 - 1)),
        2 => Length::Repeated(n + 1 + random.below(n)),
        3 => Length::Repeated(2 * n),
        _ => Length::Full,
    };
    let (profile, bias, taps) = (
        profile(n, length, random),
        &mut [0; 1024][..n],
        &mut [0; 32],
    );
    match random.below(3) {
        0 => random.fill(bias),
        _ => bias.fill([0, 128, 255][random.below(3)]),
    }
    let mut definition = Definition::new(profile.as_bytes(), taps_text(taps, random), bias)
        .with_length(length)
        .with_threshold_step([1, 6, 16, 64][random.below(4)]);
    if random.below(2) == 0 {
        definition = definition.with_interleaving();
    }
    let (table, code) = (&mut [0; TABLE_BYTES], &mut { Code::PLACEHOLDER });
    definition.build_into(code).unwrap();
    if code.k() <= MOST_SYSTEMATIC_BITS && random.below(2) == 0 {
        let table = &mut table[..code.systematic_table_len()];
        code.write_systematic_table(table).unwrap();
        definition = definition.with_systematic(table);
        definition.build_into(code).unwrap();
    }
    // A CRC may not fit, and the code then stays as it is.
    let checks = [
        Crc::new(1, 1, 1).unwrap(),
        Crc::new(3, 3, 0).unwrap(),
        Crc::CRC6,
        Crc::CRC24C,
    ];
    if let Some(&crc) = checks.get(random.below(6)) {
        _ = definition.with_crc(crc).build_into(code);
    }
    check(code);
}

/// Data bits spread evenly, or growing denser toward the end as in a real code.
fn profile(n: usize, length: Length, random: &mut Random) -> Profile {
    let sent = match length {
        Length::Shortened(sent) => 0..sent,
        Length::Punctured(sent) => n - sent..n,
        _ => 0..n,
    };
    let (bytes, density, grows) = (
        &mut [0; 128][..n / 8],
        1 + random.below(16),
        random.below(2) == 0,
    );
    for position in sent.clone() {
        let is_data = match grows {
            true => 16 * position.count_ones() as usize >= (17 - density) * n.ilog2() as usize,
            false => random.below(16) < density,
        };
        bytes[position / 8] |= u8::from(is_data || position == sent.end - 2) << (7 - position % 8);
    }
    Profile::from_bytes(bytes).unwrap()
}

fn taps_text<'a>(text: &'a mut [u8; 32], random: &mut Random) -> &'a str {
    let (count, is_dense) = ([1, 7, 11, 32][random.below(4)], random.below(3) == 0);
    text.fill_with(|| b'0' + u8::from(is_dense || random.below(2) == 0));
    (text[0], text[count - 1]) = (b'1', b'1');
    core::str::from_utf8(&text[..count]).unwrap()
}
