// Written by `pacfec emit`; do not edit. Table format version 1.
// Code: opt-32-24
// Size: N = 32, K = 24; 24 payload bits in 32 sent bits
// Made by: pacfec design -n 32 -k 24 --design-ebn0 5.5 --steps 2 --fitness-ebn0 7.5 --anv-ebn0 4.4 --population 8 --seed 1 --iterations 20

/// The rate profile: a 1 for each data position, first bit leftmost.
#[rustfmt::skip]
pub const PROFILE: [u8; 4] = [
    0xAA, 0xBF, 0x57, 0xFF,
];

/// The convolution's taps, from c_0.
#[rustfmt::skip]
pub const TAPS: &str = "10010011001101111";

/// The Fano decoder's bias at each position.
#[rustfmt::skip]
pub const BIAS: [u8; 32] = [
    0x5F, 0xD4, 0xE3, 0xFE, 0xED, 0xFF, 0xFF, 0xFF, 0xF4, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF,
    0xF9, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF,
];

/// All that sender and receiver must share.
#[rustfmt::skip]
pub const DEFINITION: pac_fec::Definition<'static, 'static> =
    pac_fec::Definition::new(&PROFILE, TAPS, &BIAS);

/// The code. A damaged table fails the build.
#[rustfmt::skip]
pub const CODE: pac_fec::Code<'static> = pac_fec::const_code!(DEFINITION);
