//! Start-up code alone: the size that `run` takes off the other `flash_` images.
#![no_std]
#![no_main]

pac_fec_firmware::entry!(main);

fn main() {}
