//! Systematic encoding: the message appears unchanged at K positions of the codeword.
//!
//! A table is a version byte (1); a big-endian hash of the code and of the rest of the table; N
//! packed bits that mark the positions; and K rows of K packed bits. Row i holds the data bits of v
//! whose codeword is 1 at the i-th marked position and 0 at the others.

use super::positions::gather_serially;
use super::{Code, hash};
use crate::Error;
use crate::bits::{Bits, packed_bit};

const VERSION: u8 = 1;
const HEADER_BYTES: usize = 5;

const fn table_len(n: usize, k: usize) -> usize {
    HEADER_BYTES + n / 8 + k * k.div_ceil(8)
}

pub(super) const fn check(table: &[u8], n: usize, k: usize, identity: u32) -> Result<(), Error> {
    if let [VERSION, a, b, c, d, body @ ..] = table
        && table.len() == table_len(n, k)
        && u32::from_be_bytes([*a, *b, *c, *d]) == hash(identity, body)
    {
        return Ok(());
    }
    Err(Error::SystematicTable)
}

impl<'table> Code<'table> {
    /// For a systematic code, N packed bits that mark where the codeword holds the payload and then
    /// its CRC. For a punctured code, the frame starts at position N less the sent length.
    pub fn systematic_positions(&self) -> Option<&'table [u8]> {
        self.systematic_parts().map(|(positions, _)| positions)
    }

    /// The bytes in this code's systematic table: about K²/8.
    pub const fn systematic_table_len(&self) -> usize {
        table_len(self.n, self.k)
    }

    /// Writes the table for [`Definition::with_systematic`](super::Definition::with_systematic).
    ///
    /// The message goes to the profile's own data positions if they can carry it. Otherwise as many
    /// of them as can are kept, and the last frozen positions that help make up the rest.
    ///
    /// # Errors
    /// [`Error::SystematicTable`] unless `table` has [`systematic_table_len`](Self::systematic_table_len) bytes.
    pub fn write_systematic_table(&self, table: &mut [u8]) -> Result<(), Error> {
        if table.len() != self.systematic_table_len() {
            return Err(Error::SystematicTable);
        }
        self.fill_table(table).ok_or(Error::SystematicTable)
    }

    fn fill_table(&self, table: &mut [u8]) -> Option<()> {
        table.fill(0);
        let (header, body) = table.split_first_chunk_mut::<HEADER_BYTES>()?;
        let (positions, rows) = body.split_at_mut_checked(self.n / 8)?;
        let mut matrix = Matrix {
            rows,
            width: self.k.div_ceil(8).max(1),
        };

        let (first, end) = self.length.span(self.n);
        let is_data = |&position: &usize| self.is_data(position);
        let frozen = (first..end).rev().filter(|position| !is_data(position));
        matrix.set_identity();
        let mut found = 0;
        for position in (first..end).filter(is_data).chain(frozen) {
            if matrix
                .pivot(found, &self.generator_column(position))
                .is_some()
            {
                *positions.get_mut(position / 8)? |= 0x80 >> (position % 8);
                found += 1;
            }
        }

        // Again in ascending order, which is the order of the message's bits.
        matrix.set_identity();
        for (row, position) in (0..end).filter(|&p| packed_bit(positions, p)).enumerate() {
            matrix.pivot(row, &self.generator_column(position))?;
        }
        let [a, b, c, d] = hash(self.identity, body).to_be_bytes();
        *header = [VERSION, a, b, c, d];
        Some(())
    }

    /// The data bits whose sum is x at `position`.
    fn generator_column(&self, position: usize) -> Bits {
        let mut column = Bits::ZERO;
        // x_p sums the u_i whose index contains p, and u_i sums v_(i-j) over the taps.
        for i in (position..self.live_bits).filter(|i| i & position == position) {
            for j in (0..=i.min(31)).filter(|j| self.taps.bits() >> j & 1 == 1) {
                column.toggle(i - j, 1 << 63);
            }
        }
        self.gather(&mut column);
        column
    }

    #[inline]
    fn systematic_parts(&self) -> Option<(&'table [u8], &'table [u8])> {
        let body = self.systematic?.get(HEADER_BYTES..)?;
        body.split_at_checked(self.n / 8)
    }

    /// Turns a message into the data bits of v.
    #[inline]
    pub(crate) fn message_to_data(&self, message: &mut Bits) {
        if let Some((_, rows)) = self.systematic_parts() {
            multiply(message, rows, self.k.div_ceil(8));
        }
    }

    /// Turns the data bits of v into the message: the inverse of the above.
    #[inline]
    pub(crate) fn data_to_message(&self, bits: &mut Bits) {
        if self.systematic.is_some() {
            self.scatter(bits, self.n);
            self.carrier_to_message(bits);
        }
    }

    /// Turns v into the message that it carries, in the first K bits.
    #[inline]
    pub(crate) fn carrier_to_message(&self, bits: &mut Bits) {
        match self.systematic_positions() {
            Some(positions) => {
                self.carrier_to_codeword(self.n, bits);
                gather_serially(bits, positions.iter().copied());
            }
            None => self.gather(bits),
        }
    }
}

/// Out of line, so that only systematic codes pay for the second buffer on the stack.
#[inline(never)]
fn multiply(vector: &mut Bits, mut rows: &[u8], width: usize) {
    let selector = vector.take();
    let mut index = 0;
    while let Some((row, rest)) = rows.split_at_checked(width.max(1)) {
        if selector.get(index) {
            vector.toggle_bytes(row);
        }
        (rows, index) = (rest, index + 1);
    }
}

/// A square matrix of packed rows, reduced one column at a time.
struct Matrix<'a> {
    rows: &'a mut [u8],
    width: usize,
}

impl Matrix<'_> {
    fn set_identity(&mut self) {
        for (index, row) in self.rows.chunks_exact_mut(self.width).enumerate() {
            let mut unit = Bits::ZERO;
            unit.set(index, true);
            unit.store(row);
        }
    }

    /// Makes row `target` the only one whose product with `column` is 1, keeping the earlier rows'
    /// columns as they are. `None` if `column` depends on those.
    fn pivot(&mut self, target: usize, column: &Bits) -> Option<()> {
        let hits = |row: &[u8]| {
            let products = row.iter().enumerate().map(|(i, b)| b & column.byte(i));
            products.fold(0, |sum, byte| sum ^ byte).count_ones() % 2 == 1
        };
        let (earlier, rest) = self.rows.split_at_mut_checked(target * self.width)?;
        let (pivot, later) = rest.split_at_mut_checked(self.width)?;
        let add = |to: &mut [u8], from: &[u8]| to.iter_mut().zip(from).for_each(|(t, f)| *t ^= f);
        if !hits(pivot) {
            add(pivot, later.chunks_exact(self.width).find(|row| hits(row))?);
        }
        for others in [earlier, later] {
            let rows = others.chunks_exact_mut(self.width);
            rows.filter(|row| hits(row)).for_each(|row| add(row, pivot));
        }
        Some(())
    }
}
