//! `defmt` output for the public types that cannot derive it.

use defmt::{Format, Formatter, write};

use crate::{
    Batch, BatchDecoder, Candidate, Candidates, Channel, Code, ExactFano, Fano, FanoStorage,
    Hybrid, List, ListStorage, Profile, Received,
};

impl Format for Profile {
    fn format(&self, f: Formatter) {
        write!(f, "Profile({=[u8]:02X})", self.as_bytes());
    }
}

impl Format for Code<'_> {
    fn format(&self, f: Formatter) {
        write!(
            f,
            "Code {{ n: {}, k: {}, taps: {}, crc: {}, length: {}, systematic: {}, interleaved: {} }}",
            self.n(),
            self.k(),
            self.taps(),
            self.crc(),
            self.length(),
            self.systematic_positions().is_some(),
            self.is_interleaved()
        );
    }
}

impl Format for Received<'_> {
    fn format(&self, f: Formatter) {
        write!(
            f,
            "Received {{ min_evidence: {}, either_polarity: {} }}",
            self.min_evidence, self.either_polarity
        );
    }
}

impl Format for Candidate<'_> {
    fn format(&self, f: Formatter) {
        write!(f, "Candidate {{ metric: {} }}", self.metric());
    }
}

impl Format for Candidates<'_> {
    fn format(&self, f: Formatter) {
        write!(f, "Candidates({} left)", self.len());
    }
}

/// Scratch memory has nothing to show but its name.
macro_rules! by_name {
    ($($name:literal for [$($generics:tt)*] $type:ty;)*) => {$(
        impl<$($generics)*> Format for $type {
            fn format(&self, f: Formatter) {
                write!(f, "{=str}", $name);
            }
        }
    )*};
}

by_name! {
    "Channel" for [] Channel;
    "Fano" for [S] Fano<S>;
    "List" for [S] List<S>;
    "Batch" for [S] Batch<S>;
    "Hybrid" for [F, L] Hybrid<F, L>;
    "BatchDecoder" for [const N: usize] BatchDecoder<N>;
    "ExactFano" for [const N: usize] ExactFano<N>;
    "FanoStorage" for [const N: usize] FanoStorage<N>;
    "ListStorage" for [const N: usize, const L: usize] ListStorage<N, L>;
}
