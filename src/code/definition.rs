//! An unchecked description of a code, and its validation.

use super::crc::CrcTable;
use super::leaves::{Leaf, Rows};
use super::{Code, Crc, Interleaver, Length, Repeats, Taps, Thresholds};
use crate::bits::{count_ones, packed_bit};
use crate::error::{Error, tri};
use crate::lanes::Stage;
use crate::work::Stages;

/// Everything that defines a code. [`build`](Self::build) checks it and makes the [`Code`];
/// [`const_code!`](crate::const_code) does so at compile time.
///
/// ```
/// use pac_fec::{Crc, Definition, Length, Profile, bias};
///
/// let length = Length::choose(128, 59, 100)?;
/// let profile = Profile::reed_muller(128, 59)?.adapted_to(length)?;
/// let mut table = [0; 128];
/// bias::table(length, bias::default_esn0_db(100, 59), &mut table)?;
/// let code = Definition::new(profile.as_bytes(), "1011011", &table)
///     .with_length(length)
///     .with_crc(Crc::CRC11)
///     .build()?;
/// assert_eq!((code.payload_bits(), code.sent_bits()), (48, 100));
/// # Ok::<(), pac_fec::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Definition<'a, 'table> {
    profile: &'a [u8],
    taps: &'a str,
    bias: &'a [u8],
    crc: Option<Crc>,
    length: Length,
    systematic: Option<&'table [u8]>,
    interleaved: bool,
    threshold_step: u8,
}

impl<'a, 'table> Definition<'a, 'table> {
    /// A code from N packed profile bits (1 is a data position), taps as [`Taps::parse`] reads
    /// them, and N entries from [`bias::table`](crate::bias::table).
    pub const fn new(profile: &'a [u8], taps: &'a str, bias: &'a [u8]) -> Self {
        Self {
            profile,
            taps,
            bias,
            crc: None,
            length: Length::Full,
            systematic: None,
            interleaved: false,
            threshold_step: Thresholds::USUAL_UNITS,
        }
    }

    /// Gives the last data positions to a CRC.
    #[must_use]
    pub const fn with_crc(self, crc: Crc) -> Self {
        Self {
            crc: Some(crc),
            ..self
        }
    }

    /// Sends another number of bits than N. The profile and the bias must be made for it.
    #[must_use]
    pub const fn with_length(self, length: Length) -> Self {
        Self { length, ..self }
    }

    /// Encodes systematically, with a table from [`Code::write_systematic_table`]. This is the
    /// only thing that the built code borrows.
    #[must_use]
    pub const fn with_systematic(self, table: &'table [u8]) -> Self {
        Self {
            systematic: Some(table),
            ..self
        }
    }

    /// Permutes and whitens the sent bits, so that a fade or a burst is spread over the codeword and
    /// an all-zero payload sends no constant. On white noise it changes nothing.
    #[must_use]
    pub const fn with_interleaving(self) -> Self {
        Self {
            interleaved: true,
            ..self
        }
    }

    /// Moves the Fano decoder's threshold by this many LLR units, from 1 to 64, in place of 6. A
    /// wider step suits a tight budget. Like the bias, it changes no codeword.
    #[must_use]
    pub const fn with_threshold_step(self, units: u8) -> Self {
        Self {
            threshold_step: units,
            ..self
        }
    }

    /// The Fano decoder's threshold step, in LLR units.
    pub const fn threshold_step(&self) -> u8 {
        self.threshold_step
    }

    /// The packed profile.
    pub const fn profile(&self) -> &'a [u8] {
        self.profile
    }

    /// The taps.
    pub const fn taps(&self) -> &'a str {
        self.taps
    }

    /// The bias table.
    pub const fn bias(&self) -> &'a [u8] {
        self.bias
    }

    /// The CRC, if there is one.
    pub const fn crc(&self) -> Option<Crc> {
        self.crc
    }

    /// The sent length.
    pub const fn length(&self) -> Length {
        self.length
    }

    /// Whether the sent bits are permuted and whitened.
    pub const fn is_interleaved(&self) -> bool {
        self.interleaved
    }

    /// Checks the definition and derives the decoders' tables.
    ///
    /// # Errors
    /// The first thing that is wrong with it.
    pub const fn build(&self) -> Result<Code<'table>, Error> {
        let mut code = Code::PLACEHOLDER;
        tri!(self.build_into(&mut code));
        Ok(code)
    }

    /// As [`build`](Self::build), but in place, so that no code passes over a small stack.
    ///
    /// # Errors
    /// As `build`; `code` is then unchanged.
    pub const fn build_into(&self, code: &mut Code<'table>) -> Result<(), Error> {
        let n = self.profile.len().saturating_mul(8);
        let k = count_ones(self.profile);
        let taps = tri!(self.check(n, k));
        let needs_inversion_probe = tri!(self.needs_inversion_probe(n, taps));
        if let Some(table) = self.systematic {
            tri!(super::systematic::check(table, n, k, self.identity(taps)));
        }

        self.assign_tables(k, taps, code);
        (code.crc, code.payload_bits) = match self.crc {
            Some(crc) => (Some(CrcTable::new(crc)), k - crc.width() as usize),
            None => (None, k),
        };
        code.systematic = match self.systematic {
            Some(table) => Some(super::systematic::Table::new(table)),
            None => None,
        };
        code.interleaver = match self.interleaved {
            true => Some(Interleaver::new(code.sent_bits)),
            false => None,
        };
        code.repeats = if code.sent_bits > n {
            Some(Repeats::NEW)
        } else {
            None
        };
        code.places.assign(code.interleaver);
        code.needs_inversion_probe = needs_inversion_probe;
        Ok(())
    }

    /// As [`build_into`](Self::build_into), where neither this nor `code` has an option but
    /// shortening. A C program that sends only packets then links none of the others.
    pub(crate) const fn build_plain_into(&self, code: &mut Code<'table>) -> Result<(), Error> {
        let (n, k) = (
            self.profile.len().saturating_mul(8),
            count_ones(self.profile),
        );
        self.assign_tables(k, tri!(self.check(n, k)), code);
        code.payload_bits = k;
        Ok(())
    }

    /// Writes what every code has.
    const fn assign_tables(&self, k: usize, taps: Taps, code: &mut Code<'table>) {
        let n = self.profile.len().saturating_mul(8);
        // A receiver that builds one code after another mostly keeps its taps.
        if code.n == 0 || code.taps.bits() != taps.bits() {
            code.convolution.assign(taps.bits());
        }
        (code.n, code.k, code.taps, code.length) = (n, k, taps, self.length);
        code.sent_bits = self.length.sent_bits(n);
        (code.first_sent, code.live_bits) = self.length.span(n);
        code.hard_llr = hard_llr(k, code.sent_bits);
        code.work = Stages::new(n, code.sent_bits, self.systematic.is_some(), taps.bits());
        code.identity = self.identity(taps);
        code.fingerprint = self.fingerprint(code.identity);
        code.thresholds = Thresholds::new(self.threshold_step);
        code.total_reward = 0;
        code.wide_words
            .assign(self.profile, code.live_bits, taps.bits());
        let cut_mask = code.live_mask(code.live_bits / 8);
        if let [whole, cut] = code.rows.as_mut_slice() {
            (*whole, *cut) = (
                Rows::new(taps.bits(), 0xFF),
                Rows::new(taps.bits(), cut_mask),
            );
        }
        let (bias, _) = self.bias.as_chunks();
        let mut index = 0;
        while index < code.leaves.len() {
            code.leaves[index] = if index < self.profile.len() && index < bias.len() {
                let live = code.live_mask(index);
                Leaf::new(self.profile[index], live, &bias[index], taps.bits())
            } else {
                Leaf::EMPTY
            };
            let leaf = &code.leaves[index];
            code.total_reward += (leaf.reward(Stage::Preview) + leaf.reward(Stage::Finish)) as u32;
            index += 1;
        }
    }

    const fn check(&self, n: usize, k: usize) -> Result<Taps, Error> {
        tri!(self.length.check(n, k));
        if self.bias.len() != n {
            let (expected, found) = (n, self.bias.len());
            return Err(Error::BiasLength { expected, found });
        }
        if self.threshold_step == 0 || self.threshold_step > Thresholds::MAX_UNITS {
            return Err(Error::ThresholdStep);
        }
        if let Some(crc) = self.crc
            && crc.width() as usize >= k
        {
            let width = crc.width() as usize;
            return Err(Error::CrcTooWide { width, k });
        }
        let (first, end) = self.length.span(n);
        let mut position = if first == 0 { end } else { 0 };
        while position < if first == 0 { n } else { first } {
            if packed_bit(self.profile, position) {
                return Err(Error::DataNotSent { position });
            }
            position += 1;
        }
        Taps::parse(self.taps)
    }

    /// A hash of what decides the set of codewords.
    const fn identity(&self, taps: Taps) -> u32 {
        let (first, end) = self.length.span(self.profile.len() * 8);
        let hash = super::hash(taps.bits(), self.profile);
        super::hash(hash, &((first << 16 | end) as u32).to_be_bytes())
    }

    /// A hash of all that a search and its payload depend on.
    const fn fingerprint(&self, identity: u32) -> u32 {
        let crc = match self.crc {
            Some(crc) => [crc.width(), crc.polynomial(), crc.initial()],
            None => [0; 3],
        };
        let sent = self.length.sent_bits(self.bias.len()) as u32;
        let flags = self.systematic.is_some() as u32 | (self.interleaved as u32) << 1;
        let words = [
            crc[0],
            crc[1],
            crc[2],
            sent,
            flags,
            self.threshold_step as u32,
        ];
        super::hash(
            super::hash(identity, self.bias),
            bytemuck::must_cast_slice(&words),
        )
    }

    /// Inverting a frame adds the all-ones word. Where that is a codeword, it changes the message
    /// in a fixed way, which the CRC must notice. Where it is not, the decoder has to look.
    const fn needs_inversion_probe(&self, n: usize, taps: Taps) -> Result<bool, Error> {
        let Some(crc) = self.crc else {
            return Ok(false);
        };
        let live_bits = self.length.span(n).1;
        let (mut history, mut register, mut position) = (0u32, 0, 0);
        while position < live_bits {
            history <<= 1;
            let carrier =
                all_ones_u(position, live_bits) ^ ((history & taps.bits()).count_ones() % 2 == 1);
            history |= carrier as u32;
            if packed_bit(self.profile, position) {
                register = crc.shift(register, carrier || self.systematic.is_some());
            } else if carrier {
                return Ok(true);
            }
            position += 1;
        }
        if register == 0 {
            return Err(Error::CrcBlindToInversion);
        }
        Ok(false)
    }
}

/// A bit of the transform of `ones` ones and then zeros: the parity of the indices below `ones`
/// that contain `position`. They come in aligned blocks, one for each bit of `ones`, and a block
/// has an odd number only if `position` has all of the bits that vary within it.
const fn all_ones_u(position: usize, mut ones: usize) -> bool {
    let mut parity = false;
    while ones > 0 {
        let (last, varying) = (ones - 1, (ones - 1) & !ones);
        parity ^= position & !last == 0 && position & varying == varying;
        ones &= last;
    }
    parity
}

/// About the LLR of a hard decision on the worst channel that a code of this rate can use: from 2
/// nats at rate 1/8 to 5 at rate 7/8.
const fn hard_llr(k: usize, sent_bits: usize) -> i8 {
    match (16 * k).checked_div(sent_bits) {
        Some(sixteenths) => 6 + sixteenths as i8,
        None => 0,
    }
}

/// Builds a [`Definition`] at compile time, where a bad one fails the build. On a microcontroller an
/// interleaved code then keeps its order in flash, which is faster than working it out.
///
/// ```
/// use pac_fec::{Code, Definition, const_code};
/// const CODE: Code = const_code!(Definition::new(&[0x17], "1011", &[9, 60, 85, 210, 120, 225, 240, 255]));
/// assert_eq!((CODE.n(), CODE.k()), (8, 4));
/// ```
///
/// ```compile_fail,E0080
/// use pac_fec::{Code, Definition, const_code};
/// const CODE: Code = const_code!(Definition::new(&[0x17], "1010", &[9, 60, 85, 210, 120, 225, 240, 255]));
/// assert_eq!((CODE.n(), CODE.k()), (8, 4));
/// ```
#[macro_export]
macro_rules! const_code {
    ($definition:expr $(,)?) => {
        $crate::const_code!(@with_tables_of 128 256 512 1024; $definition)
    };
    // Stable Rust cannot size an array by the definition. The tables that it does not name take no flash.
    (@with_tables_of $($size:literal)*; $definition:expr) => {
        const {
            let mut code = match $crate::Definition::build(&$definition) {
                ::core::result::Result::Ok(code) => code,
                ::core::result::Result::Err(error) => ::core::panic!("{}", error.summary()),
            };
            match $crate::Definition::stored_size(&$definition) {
                $($size => code.use_stored_order(const {
                    &$crate::Code::stored_order(const {
                        &$crate::Definition::stored_places::<$size>(&$definition)
                    })
                }),)*
                _ => {}
            }
            code
        }
    };
}
