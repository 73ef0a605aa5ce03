//! The cores that have a worst case, and what operations cost on them.

/// A microcontroller core for which [`WorstCase`](super::WorstCase) has prices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Core {
    /// Cortex-M0 and M0+.
    M0,
    /// Cortex-M3.
    M3,
    /// Cortex-M4, in either float ABI.
    M4,
    /// Cortex-M7, in either float ABI.
    M7,
    /// Cortex-M33 with the `arm-dsp` feature.
    M33,
    /// Cortex-M33 without that feature.
    M33WithoutDsp,
    /// RV32IMC and RV32IMAC.
    Rv32,
}

impl Core {
    /// Every core.
    pub const ALL: &[Self] = &[
        Self::M0,
        Self::M3,
        Self::M4,
        Self::M7,
        Self::M33,
        Self::M33WithoutDsp,
        Self::Rv32,
    ];

    /// The core that this build is for, which follows from its target and its kernels. None for a
    /// PC. The M7 shares the M4's target and prices, and is named as that.
    pub const THIS: Option<Self> = Self::find(env!("PAC_FEC_CORE"));

    /// As `pacfec --deadline` spells it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::M0 => "m0",
            Self::M3 => "m3",
            Self::M4 => "m4",
            Self::M7 => "m7",
            Self::M33 => "m33",
            Self::M33WithoutDsp => "m33-no-dsp",
            Self::Rv32 => "rv32",
        }
    }

    /// The core of that name, in either case.
    pub const fn find(name: &str) -> Option<Self> {
        let mut rest = Self::ALL;
        while let [core, later @ ..] = rest {
            if core.name().eq_ignore_ascii_case(name) {
                return Some(*core);
            }
            rest = later;
        }
        None
    }

    /// The kind of kernels and instructions: packed Thumb-2, plain Thumb-2, Thumb-1 or RV32.
    pub(crate) const fn kind(self) -> u8 {
        match self {
            Self::M4 | Self::M7 | Self::M33 => 0,
            Self::M3 | Self::M33WithoutDsp => 1,
            Self::M0 => 2,
            Self::Rv32 => 3,
        }
    }

    pub(super) const fn prices(self) -> &'static Prices {
        &PRICES[self.kind() as usize % PRICES.len()]
    }
}

/// In instructions, each at its dearest.
pub(super) struct Prices {
    /// Entering and leaving any call, also from C.
    pub(super) call: u64,
    /// A hundred units of work, and of that outside a search.
    pub(super) work: u64,
    pub(super) phase: u64,
    /// One node of a list's tree, for eight LLRs.
    pub(super) octet: u64,
    /// For each path of a list and each step: forking it, and preparing its costs.
    pub(super) path: u64,
    /// Scoring one word of a path, and sinking it one level in the heap.
    pub(super) word: u64,
    pub(super) level: u64,
    /// For each path and leaf at the end: its exact metric and its bits of v.
    pub(super) candidate: u64,
}

#[rustfmt::skip]
const PRICES: [Prices; 4] = [
    Prices { call: 900, work: 108, phase: 108, octet: 60, path: 480, word: 54, level: 17, candidate: 150 },
    Prices { call: 900, work: 205, phase: 140, octet: 160, path: 560, word: 56, level: 18, candidate: 150 },
    Prices { call: 1400, work: 270, phase: 210, octet: 220, path: 860, word: 78, level: 24, candidate: 250 },
    Prices { call: 1000, work: 220, phase: 170, octet: 180, path: 700, word: 65, level: 20, candidate: 200 },
];
