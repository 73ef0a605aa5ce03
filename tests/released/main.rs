//! What each release promised. Never edit these to suit a later one.

mod first;
mod packets;
mod second;
