//! The profiles that a search may visit, and ways to make them.

use std::cmp::Reverse;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::caps::{Caps, Size};
use crate::spectrum::Positions;

/// Every choice of K usable positions inside the caps.
pub(super) struct Space {
    pub(super) size: Size,
    pub(super) caps: Caps,
    /// The positions that some profile uses, heaviest row first and then most reliable first.
    pub(super) positions: Vec<usize>,
}

impl Space {
    /// The caps must hold K bits. `reliability` has an entry for each position.
    pub(super) fn new(size: Size, caps: Caps, reliability: &[f64]) -> Self {
        let has_room = |&position: &usize| caps.limits[caps.block_of(position)] > 0;
        let mut positions: Vec<usize> = size.shape.usable().filter(has_room).collect();
        positions.sort_by(|&a, &b| reliability[b].total_cmp(&reliability[a]).then(b.cmp(&a)));
        positions.sort_by_cached_key(|&row| Reverse(size.shape.row_weight(row)));
        Self {
            size,
            caps,
            positions,
        }
    }

    pub(super) fn contains(&self, data: &Positions) -> bool {
        let usable = self
            .positions
            .iter()
            .filter(|&&position| data.contains(position));
        data.len() == self.size.k && usable.count() == self.size.k && self.caps.admit(data)
    }

    /// The heaviest rows that the caps allow.
    pub(super) fn reed_muller(&self) -> Positions {
        self.first_that_fit(&self.positions)
    }

    /// A random choice among the rows of the smallest Reed-Muller code that has enough of them.
    pub(super) fn random_reed_muller(&self, rng: &mut impl Rng) -> Positions {
        let weight = |&row: &usize| self.size.shape.row_weight(row);
        let lightest = self.reed_muller().iter().map(|row| weight(&row)).min();
        let mut rows = self.positions.clone();
        rows.retain(|row| Some(weight(row)) >= lightest);
        rows.shuffle(rng);
        self.first_that_fit(&rows)
    }

    fn first_that_fit(&self, order: &[usize]) -> Positions {
        let mut room = self.caps.limits.clone();
        let fits = |&position: &usize| {
            let room = &mut room[self.caps.block_of(position)];
            room.checked_sub(1).map(|less| *room = less).is_some()
        };
        order
            .iter()
            .copied()
            .filter(fits)
            .take(self.size.k)
            .collect()
    }

    /// Flips a random position, then another at random that restores K and the caps.
    pub(super) fn mutate(&self, data: &Positions, rng: &mut impl Rng) -> Positions {
        let mut child = *data;
        let flipped = self.positions[rng.random_range(0..self.positions.len())];
        let loads = self.caps.loads(data);
        let repairs = |&other: &usize| match (data.contains(flipped), data.contains(other)) {
            (true, false) => self.may_swap(&loads, flipped, other),
            (false, true) => self.may_swap(&loads, other, flipped),
            _ => false,
        };
        let repairs: Vec<usize> = self.positions.iter().copied().filter(repairs).collect();
        if let Some(&repair) = repairs.choose(rng) {
            child.toggle(flipped);
            child.toggle(repair);
        }
        child
    }

    /// Whether a profile with these block loads stays inside the caps when a data bit moves.
    pub(super) fn may_swap(&self, loads: &[usize], from: usize, to: usize) -> bool {
        let block = self.caps.block_of(to);
        block == self.caps.block_of(from) || loads[block] < self.caps.limits[block]
    }
}

#[cfg(test)]
mod tests {
    use pac_fec::{Length, Profile};

    use super::*;
    use crate::design::strategy::random_stream;
    use crate::spectrum::Shape;

    fn space(n: usize, k: usize, length: Length, ebn0_db: f64) -> Space {
        let size = Size {
            shape: Shape { n, length },
            k,
            payload_bits: k,
        };
        let caps = Caps::holding(&size, size.default_steps(), ebn0_db).unwrap();
        Space::new(size, caps, &size.cutoff_rates(n.ilog2(), ebn0_db).unwrap())
    }

    #[test]
    fn loose_caps_give_the_reed_muller_code() {
        let data = space(128, 64, Length::Full, 6.0).reed_muller();
        assert_eq!(
            data.to_packed(128),
            Profile::reed_muller(128, 64).unwrap().as_bytes()
        );
    }

    #[test]
    fn mutation_moves_one_bit_and_stays_inside() {
        let mut rng = random_stream(1, 0, 0);
        for space in [
            space(256, 128, Length::Full, 2.61),
            space(128, 48, Length::Shortened(96), 3.0),
            space(128, 48, Length::Punctured(96), 3.0),
        ] {
            let mut data = space.random_reed_muller(&mut rng);
            let mut moves = 0;
            for _ in 0..1000 {
                assert!(space.contains(&data));
                let child = space.mutate(&data, &mut rng);
                let moved = child
                    .iter()
                    .filter(|&position| !data.contains(position))
                    .count();
                assert!(moved <= 1);
                (data, moves) = (child, moves + moved);
            }
            assert!(moves > 900);
        }
    }
}
