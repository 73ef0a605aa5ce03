// Written by `pacfec emit`; do not edit. Table format version 1.
// Code: opt-32-8
// Size: N = 32, K = 8; 8 payload bits in 32 sent bits
// Made by: pacfec design -n 32 -k 8 --design-ebn0 6.5 --steps 2 --fitness-ebn0 8.5 --anv-ebn0 4.5 --population 8 --seed 1 --iterations 20

/// The rate profile: a 1 for each data position, first bit leftmost.
#[rustfmt::skip]
pub const PROFILE: [u8; 4] = [
    0x00, 0x15, 0x02, 0xAA,
];

/// The convolution's taps, from c_0.
#[rustfmt::skip]
pub const TAPS: &str = "100111010111001000101";

/// The Fano decoder's bias at each position.
#[rustfmt::skip]
pub const BIAS: [u8; 32] = [
    0x00, 0x00, 0x01, 0x13, 0x02, 0x1D, 0x29, 0x96, 0x05, 0x31, 0x43, 0xBA, 0x5E, 0xD3, 0xE2, 0xFE,
    0x0D, 0x53, 0x6B, 0xDD, 0x89, 0xEC, 0xF3, 0xFF, 0xA9, 0xF6, 0xFA, 0xFF, 0xFC, 0xFF, 0xFF, 0xFF,
];

/// All that sender and receiver must share.
#[rustfmt::skip]
pub const DEFINITION: pac_fec::Definition<'static, 'static> =
    pac_fec::Definition::new(&PROFILE, TAPS, &BIAS);

/// The code. A damaged table fails the build.
#[rustfmt::skip]
pub const CODE: pac_fec::Code<'static> = pac_fec::const_code!(DEFINITION);
