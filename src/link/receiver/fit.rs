//! How well samples fit known bits, whatever their gain, offset and polarity.

use crate::bits::packed_bit;
use crate::link::wire::HALF_SYNC;

/// What a head must reach. Each test loses about 5e-6 of the packets at the rate's weakest signal,
/// or fewer. A share is in 256ths.
pub(super) struct Limits {
    /// The least share of the samples' variance that the sync word explains: their correlation, squared.
    pub(super) sync_share: u8,
    /// In place of that, for hard bits.
    pub(super) sync_wrong_bits: u32,
    /// From this share on, noise makes a sync word only a few times in 1e7 samples.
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
    /// For the rate whose sync word has this length.
    pub(super) const fn of(sync_bytes: usize) -> &'static Self {
        match sync_bytes == HALF_SYNC.len() {
            true => &Self {
                sync_share: 66,
                sync_wrong_bits: 10,
                clear_sync_share: 118,
                head_share: 94,
                head_misfit: 45,
                header_misfit: 60,
                soft_llr: 15,
                hard_llr: 13,
            },
            false => &Self {
                sync_share: 104,
                sync_wrong_bits: 5,
                clear_sync_share: 172,
                head_share: 133,
                head_misfit: 25,
                header_misfit: 48,
                soft_llr: 28,
                hard_llr: 19,
            },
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
pub(super) struct Sums {
    pub(super) values: i32,
    /// Of each value times its sign.
    pub(super) products: i32,
    squares: i64,
}

impl Sums {
    #[inline(always)]
    pub(super) fn over(values: &[i16], signs: &[i16]) -> Self {
        let (mut sum, mut products, mut squares) = (0, 0, 0);
        // In pairs, which a vector unit multiplies and adds at once.
        for (&[a, b], &[s, t]) in values.as_chunks().0.iter().zip(signs.as_chunks().0) {
            let [a, b, s, t] = [a.into(), b.into(), s.into(), t.into()] as [i32; 4];
            sum += a + b;
            products += a * s + b * t;
            squares += i64::from((a * a).wrapping_add(b * b) as u32);
        }
        Self {
            values: sum,
            products,
            squares,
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
