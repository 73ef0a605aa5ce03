//! What the values of a frame stand for.

use pac_fec::llr::UNITS_PER_NAT;

/// The type that the values were stored in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Number {
    #[default]
    Float,
    /// In the decoder's own units, where every other signed type is in nats.
    I8,
    I16,
    OtherInteger,
}

/// How values were read. They are held as floats, of which NaN is erased.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    pub number: Number,
    /// They were bits, and each is held as its LLR in the decoder's units.
    pub hard: bool,
    /// They ran from 0 for a sure 0 to this for a sure 1, and each v is held as `top - 2 v`.
    pub top: Option<u16>,
    /// Their signs are the opposite ones, and have not been turned yet.
    pub invert: bool,
    /// Packed bytes were taken from their lowest bit.
    pub lsb_first: bool,
}

impl Reading {
    /// What one unit of a value is worth, with its sign.
    pub fn nats_per_unit(self) -> f32 {
        let units = match self.top {
            _ if self.hard => 1.0,
            // The ends of the range are the ends of the decoder's.
            Some(top) => 128.0 / (f32::from(top) + 1.0),
            None if self.number == Number::I8 => 1.0,
            None => UNITS_PER_NAT.into(),
        };
        self.sign() * units / f32::from(UNITS_PER_NAT)
    }

    pub fn sign(self) -> f32 {
        if self.invert { -1.0 } else { 1.0 }
    }

    /// A soft value as it was stored.
    pub fn stored(self, value: f32) -> f32 {
        self.top.map_or(value, |top| (f32::from(top) - value) / 2.0)
    }
}
