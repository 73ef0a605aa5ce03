//! The library through its public interface, as one test binary.

// The checkout turns the feature on for its tests, which a packaged crate cannot.
#[cfg(feature = "back-ends")]
mod back_ends;
mod budgets;
mod channel;
mod codes;
mod decoding;
mod error_rates;
mod evidence;
mod float_list;
mod gain;
mod hard_bits;
mod inputs;
mod layers;
mod modulations;
mod packets;
mod radio;
mod shortcuts;
mod support;
mod textbook;
mod vectors;
