//! The library through its public interface, as one test binary.

mod channel;
mod codes;
mod decoding;
mod error_rates;
mod float_list;
mod inputs;
mod packets;
mod support;
mod textbook;
mod vectors;
