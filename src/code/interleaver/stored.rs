//! The order of a code that is built at compile time, as a table in a small core's flash. It takes two
//! bytes a sent bit, and saves a quarter of an encoding. Only `const_code!` calls this.

use super::permute::{LowestFirst, ROUTINES, Routines};
use super::{Interleaver, Walk};
use crate::bits::Bits;
use crate::code::{Code, Definition};
use crate::lanes::insert_bit;
use crate::target::SMALL_CORE;

impl Definition<'_, '_> {
    /// The size of table that suits it, from 0 for none to 1,024.
    #[doc(hidden)]
    pub const fn stored_size(&self) -> usize {
        let sent_bits = self.length().sent_bits(8 * self.profile().len());
        match sent_bits {
            1..=128 if SMALL_CORE && self.is_interleaved() => 128,
            129..=1024 if SMALL_CORE && self.is_interleaved() => sent_bits.next_power_of_two(),
            _ => 0,
        }
    }

    /// The table, if `SIZE` is that size.
    #[doc(hidden)]
    pub const fn stored_places<const SIZE: usize>(&self) -> [u16; SIZE] {
        let mut table = [0; SIZE];
        if SIZE == self.stored_size() {
            let sent_bits = self.length().sent_bits(8 * self.profile().len());
            Interleaver::new(sent_bits).places(&mut table);
        }
        table
    }
}

impl Code<'_> {
    /// What reads such a table.
    #[doc(hidden)]
    pub const fn stored_order(stored: &'static [u16]) -> Routines {
        Routines {
            gather,
            scatter,
            stored,
            ..ROUTINES
        }
    }

    /// Reads its order from there.
    #[doc(hidden)]
    pub const fn use_stored_order(&mut self, routines: &'static Routines) {
        if let Some(order) = &mut self.interleaver {
            order.routines = routines;
        }
    }
}

/// Repeats a statement for each of eight, since a build for size would keep a loop.
macro_rules! eight_times {
    (|$index:ident| $statement:expr) => {
        eight_times!($index, $statement, 0 1 2 3 4 5 6 7)
    };
    ($index:ident, $statement:expr, $($each:literal)*) => {
        $({
            const $index: usize = $each;
            $statement;
        })*
    };
}

fn gather(_: Walk, places: &[u16], plain: &mut Bits, frame: &mut [u8]) {
    let words = LowestFirst::new(plain, frame.len());
    for (byte, eight) in frame.iter_mut().zip(places.as_chunks::<8>().0) {
        let mut bits = 0;
        eight_times!(|INDEX| {
            let word = words.turned_to(eight[INDEX].into());
            bits = match INDEX {
                // What this leaves above the byte is cut off.
                0 => word << 7,
                _ => insert_bit::<{ 7 - INDEX as u32 }>(bits, word),
            }
        });
        *byte = bits as u8;
    }
}

fn scatter(_: Walk, places: &[u16], llrs: &[i8], lanes: &mut [i16]) -> Option<()> {
    let (eights, rest) = llrs.as_chunks::<8>();
    for (eight, places) in eights.iter().zip(places.as_chunks::<8>().0) {
        eight_times!(|INDEX| *lanes.get_mut(usize::from(places[INDEX]))? = eight[INDEX].into());
    }
    for (&llr, &place) in rest.iter().zip(places.get(8 * eights.len()..)?) {
        *lanes.get_mut(usize::from(place))? = llr.into();
    }
    Some(())
}
