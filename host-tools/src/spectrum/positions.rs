//! Sets of bit positions.

/// Words in a set that holds the longest code.
pub(crate) const WORDS: usize = 16;

/// A set of positions below 1024. Position `i` is bit `i % 64` of word `i / 64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Positions(pub(crate) [u64; WORDS]);

impl Positions {
    /// Reads bits packed as the library packs them, most significant first.
    pub(crate) fn from_packed(bytes: &[u8]) -> Self {
        (0..8 * bytes.len())
            .filter(|i| bytes[i / 8] << (i % 8) & 0x80 != 0)
            .collect()
    }

    /// The first `n` positions, packed as the library packs them.
    pub(crate) fn to_packed(self, n: usize) -> Vec<u8> {
        let bytes = self.0.iter().flat_map(|word| word.to_le_bytes());
        bytes.take(n / 8).map(u8::reverse_bits).collect()
    }

    pub(crate) fn contains(&self, position: usize) -> bool {
        self.0[position / 64] >> (position % 64) & 1 == 1
    }

    pub(crate) fn toggle(&mut self, position: usize) {
        self.0[position / 64] ^= 1 << (position % 64);
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The positions in ascending order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        ones_of_words(&self.0)
    }
}

impl FromIterator<usize> for Positions {
    fn from_iter<I: IntoIterator<Item = usize>>(positions: I) -> Self {
        let mut set = Self::default();
        for position in positions {
            set.0[position / 64] |= 1 << (position % 64);
        }
        set
    }
}

/// The indices of the set bits of a word, lowest first.
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        index
    })
}

/// The indices of the set bits of consecutive words, lowest first.
pub(crate) fn ones_of_words(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    let in_word = |(index, &word): (usize, &u64)| ones(word).map(move |bit| 64 * index + bit);
    words.iter().enumerate().flat_map(in_word)
}
