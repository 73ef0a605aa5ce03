//! The packet layer, through its public interface.

mod air;
mod format;
mod losses;
mod overload;
mod sender;
mod streams;
