//! What the programs in `src/bin` share: start-up, meters and test frames.
#![no_std]

#[cfg(target_os = "none")]
pub mod board;
pub mod frames;
#[cfg(target_os = "none")]
mod loggable;
pub mod random;

#[cfg(not(target_os = "none"))]
extern crate std;
#[cfg(target_os = "none")]
pub use semihosting::println;
#[cfg(not(target_os = "none"))]
pub use std::println;
