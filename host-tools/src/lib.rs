//! Host tools for PAC codes.

mod bounds;
mod cli;
mod console;
mod error;
mod files;
mod inert;
mod interrupt;
mod plot;
mod unicode;

#[doc(hidden)]
pub use cli::main;
pub use error::Error;
