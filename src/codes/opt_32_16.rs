// Written by `pacfec emit`; do not edit. Table format version 1.
// Code: opt-32-16
// Size: N = 32, K = 16; 16 payload bits in 32 sent bits
// Made by: pacfec design -n 32 -k 16 --design-ebn0 5.3 --steps 2 --fitness-ebn0 7.3 --anv-ebn0 3.9 --population 8 --seed 1 --iterations 20

/// The rate profile: a 1 for each data position, first bit leftmost.
#[rustfmt::skip]
pub const PROFILE: [u8; 4] = [
    0x01, 0x17, 0x17, 0x7F,
];

/// The convolution's taps, from c_0.
#[rustfmt::skip]
pub const TAPS: &str = "11010001001";

/// The Fano decoder's bias at each position.
#[rustfmt::skip]
pub const BIAS: [u8; 32] = [
    0x04, 0x2E, 0x40, 0xB6, 0x5A, 0xD0, 0xE0, 0xFE, 0x7B, 0xE6, 0xEF, 0xFF, 0xF5, 0xFF, 0xFF, 0xFF,
    0x9E, 0xF4, 0xF8, 0xFF, 0xFB, 0xFF, 0xFF, 0xFF, 0xFD, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF,
];

/// All that sender and receiver must share.
#[rustfmt::skip]
pub const DEFINITION: pac_fec::Definition<'static, 'static> =
    pac_fec::Definition::new(&PROFILE, TAPS, &BIAS);

/// The code. A damaged table fails the build.
#[rustfmt::skip]
pub const CODE: pac_fec::Code<'static> = pac_fec::const_code!(DEFINITION);
