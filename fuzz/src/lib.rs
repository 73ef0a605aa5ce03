//! What the fuzz targets share: arbitrary codes and frames, and the promises of every decoder.

mod buffer;
mod frame;
mod heard;
mod input;
mod recipe;
mod stream;

pub use buffer::Buffer;
pub use frame::{Decoded, Frame, apart_from_visits, bit, decoded};
pub use heard::{Heard, Packed};
pub use input::{Input, Storage};
pub use recipe::Recipe;
pub use stream::{Clean, Stream};
