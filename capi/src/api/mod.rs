//! The exported functions, apart from the panic handler so that the fuzzer can include them.
//!
//! # Safety
//! Every function here has the same contract. A pointer is null, misaligned, or valid for the
//! length given with it; no other thread writes that memory during the call; and a handle's memory
//! has not been changed by anything but these functions.
#![allow(clippy::missing_safety_doc, reason = "stated once, above")]

pub mod batch;
mod call;
pub mod code;
pub mod decoder;
mod handle;
pub mod link;
pub mod llr;
mod pool;
pub mod received;
pub mod receiver;
mod region;
pub mod status;
pub mod worst_case;

/// A sentence about a status.
#[unsafe(no_mangle)]
pub extern "C" fn pacfec_status_text(status: status::Status) -> *const core::ffi::c_char {
    status.text().as_ptr()
}
