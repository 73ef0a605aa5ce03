//! The `pacfec` command, which designs, simulates and emits codes for the `pac-fec` crate, and
//! its one library call, for build scripts.
//!
//! ```
//! // In build.rs. The code could also be the path of a code file.
//! let table = pac_fec_tools::emit_rust("drpo-64-32")?;
//! # assert!(table.contains("pub const CODE"));
//! # let out_dir = tempfile::tempdir()?;
//! # let out_dir = out_dir.path();
//! std::fs::write(out_dir.join("table.rs"), table)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! With `default-features = false` the command is left out, and with it most dependencies.
//! The crate that is built then has `include!(concat!(env!("OUT_DIR"), "/table.rs"));`.
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "the command uses the rest")
)]

mod bounds;
#[doc(hidden)]
mod checks;
#[doc(hidden)]
mod code;
mod count;
mod emit;
mod error;
#[doc(hidden)]
mod reading;
#[doc(hidden)]
mod receive;
mod system;

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod design;
#[cfg(feature = "cli")]
mod formats;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(feature = "cli")]
mod plot;
#[cfg(feature = "cli")]
mod simulate;
#[cfg(feature = "cli")]
mod spectrum;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use emit::emit_rust;
pub use error::Error;

/// What the Python module shares with the command. Not part of the stable API.
#[doc(hidden)]
pub mod bindings {
    pub use crate::checks::{Bars, Checks, Setup, Spelling, length_warning};
    #[cfg(feature = "cli")]
    pub use crate::cli::run;
    pub use crate::code::file::{parse as parse_code_file, to_toml};
    pub use crate::code::{crc_name, resolve_with, spec::CodeSpec};
    pub use crate::reading::{Number, Reading};
    pub use crate::receive::choice::{Algorithm, Choice};
    pub use crate::receive::decoder::{Asked, Decoder};
    pub use crate::receive::limit::{Deadline, Request};
}
