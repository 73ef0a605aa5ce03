//! The most instructions that a decode can take: the operations that a code's structure allows,
//! each at its dearest. docs/firmware.md has the argument.

use pac_fec::Code;

/// In instructions.
struct Prices {
    /// For each leaf of eight bits: taking the frame in, and handing the payload out.
    leaf: u32,
    /// One node of the tree, for eight LLRs.
    octet: u32,
    /// A Fano step, with its rankings and the step back that may undo it.
    step: u32,
    /// For each leaf of the last block, a try at taking that block whole.
    shortcut: u32,
    /// For each path of a list and each step: forking it, and preparing its costs.
    path: u32,
    /// Scoring one word of a path, and sinking it one level in the heap.
    word: u32,
    level: u32,
    /// For each path and leaf at the end: its exact metric and its CRC.
    candidate: u32,
}

/// The Cortex-M4F and M33 have packed kernels, and AArch64 has vectors.
const PRICES: Prices = if cfg!(any(target_abi = "eabihf", target_arch = "aarch64")) {
    Prices {
        leaf: 1000,
        octet: 55,
        step: 1300,
        shortcut: 60,
        path: 450,
        word: 50,
        level: 16,
        candidate: 250,
    }
} else {
    Prices {
        leaf: 2200,
        octet: 250,
        step: 3000,
        shortcut: 110,
        path: 800,
        word: 70,
        level: 22,
        candidate: 450,
    }
};

/// Each leaf's byte of the profile, and the octets that must be computed to reach it from the leaf
/// before: those of the largest block that it starts, and of that block's first halves.
fn leaves(code: &Code) -> impl Iterator<Item = (u8, u32)> {
    let (profile, count) = (code.profile(), code.n() / 8);
    (0..count).map(move |leaf| {
        let level = (leaf | count.div_ceil(2)).trailing_zeros();
        (profile.as_bytes()[leaf], (2 << level) - 1)
    })
}

fn fixed(code: &Code) -> u32 {
    PRICES.leaf * code.n() as u32 / 8
}

/// For one call of `decode` or `resume`.
pub fn fano(code: &Code, budget: u32) -> u32 {
    let early = 4 * code.n() as u32;
    // A search can make its dearest move again and again, with another word each time.
    let dearest = |price: &dyn Fn(u32) -> u32| {
        let moves = leaves(code).zip(leaves(code).skip(1));
        let per_visit = moves.map(|((data, _), (_, octets))| {
            price(octets).div_ceil(if data.count_ones() > 4 { 4 } else { 8 })
        });
        per_visit.fold(PRICES.step / 4, u32::max)
    };
    let plain = dearest(&|octets| PRICES.step + PRICES.octet * octets);
    let trying = dearest(&|octets| {
        PRICES.step + PRICES.octet * octets + PRICES.shortcut * octets.div_ceil(2)
    });
    let search = |visits: u32| {
        fixed(code) + trying * visits.min(early) + plain * visits.saturating_sub(early)
    };
    // With a CRC, the check against inverted signs may add a short search.
    search(budget) + code.crc().map_or(0, |_| search(early))
}

/// For one call of `decode`.
pub fn list(code: &Code, size: u32) -> u32 {
    let (mut total, mut paths) = (fixed(code), 1);
    let word = PRICES.word + PRICES.level * size.ilog2();
    for (data, octets) in leaves(code) {
        total += paths * PRICES.octet * octets;
        let previewed = if data.count_ones() > 4 { 0xF0 } else { 0 };
        let steps = [data & previewed, data & !previewed];
        for positions in &steps[usize::from(previewed == 0)..] {
            let words = paths << positions.count_ones();
            paths = words.min(size);
            total += PRICES.path * (paths + 1) + word * words;
        }
    }
    total + paths * PRICES.candidate * code.n() as u32 / 8
}
