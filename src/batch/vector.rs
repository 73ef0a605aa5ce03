//! The lane-wise part of [`Lanes`], at any width.

use bytemuck::Pod;

use crate::lanes::{Lanes, Octet};

/// The methods mean what they do in [`Lanes`].
pub(super) trait Vector: Copy {
    /// A whole number of octets.
    type Stored: Pod;
    const LANES: usize = size_of::<Self::Stored>() / size_of::<i16>();

    fn load(stored: &Self::Stored) -> Self;
    fn stored(self) -> Self::Stored;
    fn splat(value: i16) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn less(self, other: Self) -> Self;
    fn count(self, marks: Self) -> Self;
    fn doubled(self) -> Self;
}

macro_rules! forward {
    ($($method:ident)*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            Lanes::$method(self, other)
        }
    )*};
}

impl<V: Lanes> Vector for V {
    type Stored = Octet;

    forward!(add sub min max and xor less count);

    #[inline(always)]
    fn load(stored: &Octet) -> Self {
        Lanes::load(stored)
    }

    #[inline(always)]
    fn stored(self) -> Octet {
        self.octet()
    }

    #[inline(always)]
    fn splat(value: i16) -> Self {
        Lanes::splat(value)
    }

    #[inline(always)]
    fn doubled(self) -> Self {
        self.shift_left(1)
    }
}
