//! Whole spectra, when the code or its dual has few enough words to list.

use super::positions::ones_of_words;

/// A binary matrix whose rows are linearly independent.
pub(super) struct Matrix {
    pub(super) columns: usize,
    /// Column `j` is bit `j % 64` of word `j / 64`.
    pub(super) rows: Vec<Vec<u64>>,
}

impl Matrix {
    /// The number of sums of rows that have each weight.
    pub(super) fn weights(&self) -> Vec<u128> {
        let mut counts = vec![0; self.columns + 1];
        let mut word = vec![0_u64; self.columns.div_ceil(64)];
        counts[0] = 1;
        for step in 1..1_u64 << self.rows.len() {
            add(&mut word, &self.rows[step.trailing_zeros() as usize]);
            counts[word
                .iter()
                .map(|part| part.count_ones() as usize)
                .sum::<usize>()] += 1;
        }
        counts
    }

    /// The same counts from the dual code, by the MacWilliams identity, for as many weights as
    /// 128-bit arithmetic can hold.
    pub(super) fn weights_by_dual(self) -> Vec<u128> {
        let n = self.columns;
        let dual = self.into_dual();
        let redundancy = dual.rows.len() as u32;

        // Sums wrap, which is harmless wherever the true result, at most C(n, w) 2^r, is in range.
        let mut krawtchouk = vec![0_u128; n + 1];
        krawtchouk[0] = 1;
        let mut in_range = n + 1;
        for _ in 0..n {
            for w in (1..in_range).rev() {
                krawtchouk[w] += krawtchouk[w - 1];
                if n > 128 && krawtchouk[w].leading_zeros() <= redundancy {
                    in_range = w;
                }
            }
        }
        krawtchouk.truncate(in_range);

        let mut sums = vec![0_u128; in_range];
        for count in dual.weights() {
            for (sum, term) in sums.iter_mut().zip(&krawtchouk) {
                *sum = sum.wrapping_add(count.wrapping_mul(*term));
            }
            // From (1 + z)^(n - j) (1 - z)^j to the polynomial for j + 1.
            let mut previous = 0;
            let mut next = 0_u128;
            for term in &mut krawtchouk {
                next = term.wrapping_sub(previous).wrapping_sub(next);
                previous = std::mem::replace(term, next);
            }
        }
        sums.into_iter().map(|sum| sum >> redundancy).collect()
    }

    fn into_dual(mut self) -> Self {
        let has = |row: &[u64], column: usize| row[column / 64] >> (column % 64) & 1 == 1;
        let mut pivots = Vec::new();
        for index in 0..self.rows.len() {
            let row = self.rows[index].clone();
            let pivot = ones_of_words(&row)
                .next()
                .expect("the rows are independent");
            for other in self.rows.iter_mut().filter(|other| has(other, pivot)) {
                add(other, &row);
            }
            self.rows[index] = row;
            pivots.push(pivot);
        }
        let check = |free: usize| {
            let involved = pivots
                .iter()
                .zip(&self.rows)
                .filter(|(_, row)| has(row, free));
            let mut check = vec![0; self.columns.div_ceil(64)];
            for column in involved.map(|(&pivot, _)| pivot).chain([free]) {
                check[column / 64] |= 1 << (column % 64);
            }
            check
        };
        Self {
            columns: self.columns,
            rows: (0..self.columns)
                .filter(|column| !pivots.contains(column))
                .map(check)
                .collect(),
        }
    }
}

fn add(sum: &mut [u64], row: &[u64]) {
    for (sum, part) in sum.iter_mut().zip(row) {
        *sum ^= part;
    }
}
