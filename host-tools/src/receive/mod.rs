//! The receiving end of a link, as the user set it up.

pub mod decoder;
#[cfg(feature = "cli")]
pub mod fit;
#[cfg(feature = "cli")]
pub mod group;
#[cfg(feature = "cli")]
pub mod receiver;
