//! The receiving end of a link, as the user set it up.

pub mod choice;
pub mod decoder;
#[cfg(feature = "cli")]
pub mod group;
pub mod limit;
#[cfg(feature = "cli")]
pub mod receiver;
#[cfg(feature = "cli")]
mod samples;
#[cfg(feature = "cli")]
pub mod stream;
