//! What every kind of trial is given, and what it gives back.

use std::ops::Range;
use std::time::Duration;

use super::channel;
use super::tally::Outcome;
use crate::error::Result;

#[derive(Clone)]
pub struct Settings {
    pub seed: u64,
    /// The indices of the frames to send.
    pub frames: Range<u64>,
    /// The point ends with the frame that brings the errors to this count.
    pub max_errors: Option<u64>,
    pub channel: channel::Kind,
    /// An offset of every sample, in amplitudes of the signal.
    pub shift: f32,
    /// Leaves the signal out, so that every frame accepted is an error.
    pub noise_only: bool,
}

impl Settings {
    /// A fixed number of frames on white noise.
    pub fn plain(frames: u64, seed: u64) -> Self {
        Self {
            seed,
            frames: 0..frames,
            max_errors: None,
            channel: channel::Kind::Awgn,
            shift: 0.0,
            noise_only: false,
        }
    }
}

/// What became of a run of frames.
pub struct Block {
    pub first_frame: u64,
    pub outcomes: Vec<Outcome>,
    pub decode_time: Duration,
}

/// One thread's sender, channel and receiver.
pub trait Bench {
    /// The most frames that [`Self::run`] takes.
    fn capacity(&self) -> u64;

    fn run(&mut self, frames: Range<u64>) -> Result<Block>;
}
