//! What the fuzz targets share: arbitrary codes and frames, and the promises of every decoder.

mod buffer;
mod frame;
mod input;
mod recipe;

pub use buffer::Buffer;
pub use frame::{Decoded, Frame, apart_from_visits, bit, decoded};
pub use input::{Input, Storage};
pub use recipe::Recipe;
