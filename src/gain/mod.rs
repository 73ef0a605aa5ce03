//! From samples of any gain to LLRs.

mod centre;
mod copies;
mod cost;
mod doubt;
mod frame;
mod level;
#[cfg(arm_dsp)]
#[path = "../lanes/samples_dsp.rs"]
mod packed;
mod probe;
mod sample;
mod scale;
mod weights;

pub(crate) use cost::most_instructions;
pub use sample::Sample;

use crate::code::Code;
use crate::error::Error;
use crate::lanes::{Job, Kernels};
use crate::llr::CERTAIN_ZERO;
use copies::{Heard, Sum};
use frame::{Frame, Samples};
use level::Gain;

/// Makes LLRs from one frame of a demodulator's samples, with no gain or noise level to know.
///
/// It finds the gain at which the frame, taken as LLRs, would just carry the code's rate. That
/// suits the Fano decoder on white noise, in fading and on hard decisions alike. It uses only
/// integers, even for `f32`, and every CPU gives the same LLRs.
///
/// ```
/// use pac_fec::{AutoGain, Budget, FanoDecoder, Received, codes};
///
/// let code = &codes::LINK_128_64;
/// let mut frame = [0; 16];
/// code.encode(b"8 bytes!", &mut frame)?;
///
/// // Three-bit soft decisions, from 0 for a sure 0 to 7 for a sure 1.
/// let samples: [u8; 128] = core::array::from_fn(|i| (frame[i / 8] << (i % 8) >> 7) * 5 + 1);
/// let (mut llrs, mut payload) = ([0; 128], [0; 8]);
/// AutoGain::new().with_top(7).apply(code, &samples, &mut llrs)?;
/// let mut decoder = FanoDecoder::<128>::new();
/// decoder.receive(code, Received::soft(&llrs), Budget::work(300_000), &mut payload)?;
/// assert_eq!(&payload, b"8 bytes!");
/// # Ok::<(), pac_fec::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct AutoGain {
    limiter: bool,
    inverted: bool,
    offset: Option<centre::Search>,
    top: Option<u16>,
}

impl AutoGain {
    /// The most copies that [`combine`](Self::combine) takes.
    pub const MAX_COPIES: usize = 16;

    /// For signed samples, positive means 0. For unsigned ones, 0 is a sure 0 and the type's
    /// largest value a sure 1.
    pub const fn new() -> Self {
        Self {
            limiter: false,
            inverted: false,
            offset: None,
            top: None,
        }
    }

    /// Clips the largest samples, against impulse noise: those above about 1.2 times the frame's
    /// 60th percentile. Where large samples are good ones, as in fading, it costs frames.
    #[must_use]
    pub const fn with_limiter(self) -> Self {
        Self {
            limiter: true,
            ..self
        }
    }

    /// For samples of the opposite sign, such as GNU Radio's, where positive means 1.
    #[must_use]
    pub const fn inverted(self) -> Self {
        Self {
            inverted: true,
            ..self
        }
    }

    /// For unsigned samples that end at `top`, such as 7 for three bits or 4095 for twelve. Half of
    /// it then stands for "unknown". Signed samples ignore it.
    #[must_use]
    pub const fn with_top(self, top: u16) -> Self {
        Self {
            top: Some(top),
            ..self
        }
    }

    /// Finds the value that stands for "unknown" from each frame: for FSK off its frequency, on-off
    /// keying, or unsigned samples of unknown range. The frame needs about as many ones as zeros,
    /// which [whitening](crate::Definition::with_interleaving) gives it. An integer zero is then a
    /// sample like any other; only NaN is erased.
    #[must_use]
    pub const fn with_auto_offset(self) -> Self {
        Self {
            offset: Some(centre::SEARCH),
            ..self
        }
    }

    /// Turns [`Code::sent_bits`] samples into as many LLRs. NaN is erased, and infinity is the
    /// largest sample.
    ///
    /// # Errors
    /// [`Error::LlrCount`] if either buffer has another length; `llrs` is then unchanged.
    pub fn apply<S: Sample>(
        &self,
        code: &Code,
        samples: &[S],
        llrs: &mut [i8],
    ) -> Result<(), Error> {
        code.check_llr_count(samples.len())?;
        code.check_llr_count(llrs.len())?;
        let Heard { samples, gain } = self.hear(code, samples, llrs);
        self.write(&samples, gain, llrs);
        Ok(())
    }

    /// Makes one frame of LLRs from the samples of up to [`MAX_COPIES`](Self::MAX_COPIES) copies of
    /// it, end to end. Each may have its own gain, noise, offset and polarity, and counts by how
    /// clear it is. The result has the polarity of the clearest.
    ///
    /// A copy that is only noise is left out, however loud. But where no two copies agree, the one
    /// whose sizes are most even is taken for the signal, and clipped noise or a short frame can
    /// fool that. If the decoder gives up, try each copy alone.
    ///
    /// ```
    /// use pac_fec::{AutoGain, Budget, Channel, FanoDecoder, Received, codes};
    ///
    /// let (code, mut frame) = (&codes::LINK_256_128, [0; 32]);
    /// code.encode(b"sixteen bytes...", &mut frame)?;
    /// let mut copies = [[0.0; 256]; 3];
    /// let mut channel = Channel::new(-4.0, 1)?; // far too weak for one copy
    /// for copy in &mut copies {
    ///     channel.transmit(&frame, copy)?;
    /// }
    ///
    /// let (mut llrs, mut payload) = ([0; 256], [0; 16]);
    /// AutoGain::new().combine(code, copies.as_flattened(), &mut llrs)?;
    /// let mut decoder = FanoDecoder::<256>::new();
    /// decoder.receive(code, Received::soft(&llrs), Budget::work(600_000), &mut payload)?;
    /// assert_eq!(&payload, b"sixteen bytes...");
    /// # Ok::<(), pac_fec::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::LlrCount`] unless `llrs` is one frame long and `copies` a whole number of frames
    /// within the limit; `llrs` is then unchanged.
    pub fn combine<S: Sample>(
        &self,
        code: &Code,
        copies: &[S],
        llrs: &mut [i8],
    ) -> Result<(), Error> {
        code.check_llr_count(llrs.len())?;
        let (bits, found) = (llrs.len().max(1), copies.len());
        let count = (found / bits).clamp(1, Self::MAX_COPIES);
        let expected = count * bits;
        if found != expected {
            return Err(Error::LlrCount { expected, found });
        }

        let mut heard = heapless::Vec::<_, { Self::MAX_COPIES }>::new();
        for samples in copies.chunks_exact(bits) {
            _ = heard.push(self.hear(code, samples, llrs));
        }
        let sum = Sum::new(&heard, bits);
        match sum.only_copy() {
            Some(copy) => self.write(&copy.samples, copy.gain, llrs),
            // The limiter has worked on each copy.
            None => self.write(&sum, Gain::find(&sum, code, false, llrs), llrs),
        }
        Ok(())
    }

    /// Finds one frame's centre and gain.
    #[inline(always)]
    fn hear<'a, S: Sample>(
        &self,
        code: &Code,
        samples: &'a [S],
        scratch: &mut [i8],
    ) -> Heard<'a, S> {
        let mut samples = Samples::new(samples, self.top);
        if let Some(centre::Search(find)) = self.offset {
            find(&mut samples, scratch);
        }
        let gain = Gain::find(&samples, code, self.limiter, scratch);
        Heard { samples, gain }
    }

    #[inline(always)]
    fn write(&self, frame: &dyn Frame, Gain { scale, limit }: Gain, llrs: &mut [i8]) {
        frame.write(
            if self.inverted {
                scale.negated()
            } else {
                scale
            },
            llrs,
        );
        if limit < CERTAIN_ZERO {
            level::hold_within(limit, llrs);
        }
    }
}

/// Plain loops, which the compiler turns into the vector instructions of whichever back end runs them.
struct Loops<F>(F);

impl<R, F: FnOnce() -> R> Job for Loops<F> {
    type Output = R;

    #[inline(always)]
    fn run<K: Kernels>(self) -> R {
        self.0()
    }
}

/// Evaluates an expression, and what is inlined into it, with the widest vectors that the CPU has.
macro_rules! vectorised {
    ($work:expr) => {
        $crate::lanes::Backend::Fastest.run($crate::gain::Loops(
            #[inline(always)]
            || $work,
        ))
    };
}
use vectorised;
