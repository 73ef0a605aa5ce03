//! Fails the build if the library's `defmt` feature misses a public type.

use pac_fec::*;

const fn is_loggable<T: defmt::Format>() {}

macro_rules! all_are_loggable {
    ($($type:ty),* $(,)?) => {
        const _: () = { $(is_loggable::<$type>();)* };
    };
}

all_are_loggable!(
    Batch<[u8; 1]>, BatchDecoder<8>, Budget, Candidate, Candidates, Channel, Code, Crc, Definition, Error, ExactFano<8>,
    FanoDecoder<8>, FanoStorage<8>, HybridDecoder<8, 1>, Length, ListDecoder<8, 1>, ListStorage<8, 1>,
    Profile, Report, Taps, Core, Received, WorstCase,
    link::Counters, link::Error, link::Input, link::Link, link::Packet, link::Rate, link::Receiver<[u8; 1]>,
    link::WorstCase,
);
