//! What the tool needs of the machine around it: files, text, the terminal and signals.

pub mod console;
pub mod files;
pub mod inert;
#[cfg(feature = "cli")]
pub mod interrupt;
#[cfg(feature = "cli")]
pub mod outputs;
pub mod unicode;
