//! Which bits of a codeword reach the channel.

use pac_fec::{Code, Length};

/// Which of the N bits are sent, and how often.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) n: usize,
    pub(crate) length: Length,
}

impl Shape {
    pub(crate) fn of(code: &Code) -> Self {
        Self {
            n: code.n(),
            length: code.length(),
        }
    }

    pub(crate) fn sent_bits(&self) -> usize {
        self.length.sent_bits(self.n)
    }

    /// How many times bit `position` of a codeword is sent.
    pub(crate) fn copies(&self, position: usize) -> usize {
        match self.length {
            Length::Punctured(sent) => usize::from(position + sent >= self.n),
            _ => (self.sent_bits() + self.n - 1 - position) / self.n,
        }
    }

    /// Whether bit `position` is zero in every codeword, and so not sent.
    pub(crate) fn is_shortened(&self, position: usize) -> bool {
        matches!(self.length, Length::Shortened(sent) if position >= sent)
    }

    /// The positions that may carry data: those of the bits that are sent.
    pub(crate) fn usable(self) -> impl Iterator<Item = usize> {
        (0..self.n).filter(move |&position| self.copies(position) > 0)
    }

    /// The sent weight of a row of the polar transform.
    pub(crate) fn row_weight(&self, row: usize) -> usize {
        (0..=row)
            .filter(|j| j & row == *j)
            .map(|j| self.copies(j))
            .sum()
    }
}
