//! How well samples fit known bits, whatever their gain, offset and polarity.

use wide::{i16x8, i32x4};

use crate::bits::packed_bit;
use crate::link::wire::HALF_SYNC;
use crate::target::SMALL_CORE;

/// A loop as straight code, in which its variable is a constant. Firmware is built for size, and
/// then unrolls nothing by itself.
macro_rules! unrolled {
    (for $name:ident in [$($value:literal),*] $body:block) => {$({
        let $name: usize = $value;
        $body
    })*};
}
pub(super) use unrolled;

/// What a head must reach. Each test loses about 5e-6 of the packets at the rate's weakest signal,
/// or fewer. A share is in 256ths.
pub(super) struct Limits {
    /// The least share of the samples' variance that the sync word explains: their correlation, squared.
    pub(super) sync_share: u8,
    /// In place of that, for hard bits.
    pub(super) sync_wrong_bits: u32,
    /// From this share on, noise makes a sync word under once in 1e6 samples.
    pub(super) clear_sync_share: u8,
    /// The least that the whole head explains.
    pub(super) head_share: u8,
    /// The most of the samples' sizes that may lie on the wrong side, in the head and in the header
    /// alone. These hold back random bits, which fit by chance more often than noise does.
    pub(super) head_misfit: u8,
    pub(super) header_misfit: u8,
    /// The LLR of a sample of the mean size, and that of a hard bit.
    pub(super) soft_llr: i32,
    pub(super) hard_llr: i32,
}

impl Limits {
    pub(super) const HALF: Self = Self {
        sync_share: 66,
        sync_wrong_bits: 10,
        clear_sync_share: 118,
        head_share: 94,
        head_misfit: 45,
        header_misfit: 60,
        soft_llr: 15,
        hard_llr: 13,
    };
    pub(super) const THREE_QUARTERS: Self = Self {
        sync_share: 104,
        sync_wrong_bits: 5,
        clear_sync_share: 172,
        head_share: 133,
        head_misfit: 29,
        header_misfit: 48,
        soft_llr: 28,
        hard_llr: 19,
    };

    /// For the rate whose sync word has this length.
    pub(super) const fn of(sync_bytes: usize) -> &'static Self {
        match sync_bytes == HALF_SYNC.len() {
            true => &Self::HALF,
            false => &Self::THREE_QUARTERS,
        }
    }
}

/// +1 for each 0 of `bytes`, and -1 for each 1.
pub(super) const fn signs<const BITS: usize>(bytes: &[u8]) -> [i16; BITS] {
    let (mut signs, mut bit) = ([0; BITS], 0);
    while bit < BITS {
        signs[bit] = 1 - 2 * packed_bit(bytes, bit) as i16;
        bit += 1;
    }
    signs
}

/// Sums over at most a head's samples.
#[cfg_attr(test, derive(Debug, PartialEq))]
pub(super) struct Sums {
    pub(super) values: i32,
    /// Of each value times its sign.
    pub(super) products: i32,
    squares: i64,
}

impl Sums {
    pub(super) fn over(values: &[i16], signs: &[i16]) -> Self {
        let (mut sum, mut products, mut squares) = (0, 0, 0);
        for (&value, &sign) in values.iter().zip(signs) {
            sum += i32::from(value);
            products += i32::from(value) * i32::from(sign);
            squares += i64::from(value) * i64::from(value);
        }
        Self {
            values: sum,
            products,
            squares,
        }
    }

    /// As [`over`](Self::over), but quick, for the whole bytes of a constant sync word.
    #[inline(always)]
    pub(super) fn over_constant<const BITS: usize>(
        values: &[i16; BITS],
        signs: &[i16; BITS],
    ) -> Self {
        match SMALL_CORE {
            true => Self::in_straight_code(values, signs),
            false => Self::in_lanes(values, signs),
        }
    }

    /// A load, an addition and a multiplication for each value.
    #[inline(always)]
    fn in_straight_code(values: &[i16], signs: &[i16]) -> Self {
        let (mut sums, mut squares) = ([0; 2], 0);
        unrolled!(for byte in [0, 1, 2, 3, 4, 5] {
            unrolled!(for bit in [0, 1, 2, 3, 4, 5, 6, 7] {
                let place = 8 * byte + bit;
                if let (Some(&value), Some(&sign)) = (values.get(place), signs.get(place)) {
                    sums[usize::from(sign < 0)] += i32::from(value);
                    squares += i64::from(value) * i64::from(value);
                }
            });
        });
        Self {
            values: sums[0] + sums[1],
            products: sums[0] - sums[1],
            squares,
        }
    }

    #[inline(always)]
    fn in_lanes(values: &[i16], signs: &[i16]) -> Self {
        let [mut sum, mut products, mut low, mut high] = [i32x4::ZERO; 4];
        for (&values, &signs) in values.as_chunks().0.iter().zip(signs.as_chunks().0) {
            let values = i16x8::from_array(values);
            sum += values.dot(i16x8::ONE);
            products += values.dot(i16x8::from_array(signs));
            // Two squares may fill all 32 bits, so their halves are summed apart.
            let (squares, half) = (values.dot(values), i32x4::splat(0xFFFF));
            low += squares & half;
            high += (squares >> 16) & half;
        }
        Self {
            values: sum.reduce_add(),
            products: products.reduce_add(),
            squares: (i64::from(high.reduce_add()) << 16) + i64::from(low.reduce_add()),
        }
    }

    /// The variance of `count` values, times `count` squared.
    #[inline(always)]
    fn spread(&self, count: usize) -> i64 {
        count as i64 * self.squares - i64::from(self.values).pow(2)
    }

    /// Whether signs that add up to zero explain more than `share` of the variance.
    #[inline(always)]
    pub(super) fn fits_balanced(&self, count: usize, share: u8) -> bool {
        256 * i64::from(self.products).pow(2) > i64::from(share) * self.spread(count)
    }

    /// The covariance with signs that add up to `imbalance`, and their own variance, each times
    /// `count` squared. Their ratio is the amplitude.
    pub(super) fn regression(&self, count: usize, imbalance: i32) -> (i32, i32) {
        let count = count as i32;
        (
            count * self.products - imbalance * self.values,
            count * count - imbalance * imbalance,
        )
    }

    /// As [`fits_balanced`](Self::fits_balanced), for any signs.
    pub(super) fn fits(&self, count: usize, imbalance: i32, share: u8) -> bool {
        let (covariance, variance) = self.regression(count, imbalance);
        i64::from(covariance).pow(2)
            > ((self.spread(count) * i64::from(variance)) >> 8) * i64::from(share)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand_core::RngCore;

    #[test]
    fn every_way_gives_the_same_sums() {
        let (mut random, signs) = (rand_pcg::Pcg64Mcg::new(1), signs::<48>(&HALF_SYNC));
        let noise = (0..100).map(|_| [0; 48].map(|_: u8| random.next_u32() as i16));
        for values in noise.chain([[i16::MIN; 48], [i16::MAX; 48]]) {
            let expected = Sums::over(&values, &signs);
            assert_eq!(Sums::in_lanes(&values, &signs), expected);
            assert_eq!(Sums::in_straight_code(&values, &signs), expected);
        }
    }
}
