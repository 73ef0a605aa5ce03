//! Everything that decides a search's result, apart from how long it runs.

use std::fmt::Write;

use pac_fec::{Budget, Crc, Length, Taps};
use rand::Rng;

use super::candidate::Candidate;
use super::caps::{Caps, Size};
use super::space::Space;
use crate::code::crc_name;
use crate::code::spec::CodeSpec;
use crate::error::{Error, Result};
use crate::receive::choice::Choice;
use crate::spectrum::Positions;

/// The paper's polynomial, 1 + x + x^3 + x^7 + x^10.
const PAPER_TAPS: Taps = match Taps::parse("11010001001") {
    Ok(taps) => taps,
    Err(_) => unreachable!(),
};

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) size: Size,
    pub(crate) crc: Option<Crc>,
    pub(crate) interleave: bool,
    /// `None` leaves the taps to the search.
    pub(crate) taps: Option<Taps>,
    pub(crate) steps: u32,
    pub(crate) design_ebn0_db: f64,
    pub(crate) fitness_ebn0_db: f64,
    pub(crate) population: usize,
    pub(crate) start: Vec<Candidate>,
    /// The whole of a lone start that has no population to challenge it, and the argument that named it.
    pub(crate) retuned: Option<(CodeSpec, String)>,
    pub(crate) seed: u64,
    pub(crate) method: Method,
}

#[derive(Clone, Debug)]
pub(crate) enum Method {
    Exact(ExactSettings),
    List(ListSettings),
    Deadline(DeadlineSettings),
}

#[derive(Clone, Debug)]
pub(crate) struct DeadlineSettings {
    pub(crate) decoder: Choice,
    pub(crate) target_fer: f64,
}

/// About the visits that a long search makes within a budget.
pub(crate) fn visits_in(budget: Budget) -> u32 {
    const WORK_PER_VISIT: u32 = 128;
    budget.get() / if budget.is_work() { WORK_PER_VISIT } else { 1 }
}

impl DeadlineSettings {
    fn options(&self) -> String {
        let budget = self
            .decoder
            .limit()
            .map(|limit| format!(" {}", limit.request()));
        let list = self
            .decoder
            .list_size()
            .map(|size| format!(" --list {size}"));
        format!(
            "{}{} --target-fer {:e}",
            budget.unwrap_or_default(),
            list.unwrap_or_default(),
            self.target_fer
        )
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ExactSettings {
    /// `None` sets the limit from the starting code.
    pub(crate) max_anv: Option<f64>,
    pub(crate) anv_ebn0_db: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct ListSettings {
    /// Ascending, and never empty.
    pub(crate) sizes: Vec<usize>,
    pub(crate) alpha: f64,
    pub(crate) elite_percent: f64,
    /// The distance and count that a profile must first match.
    pub(crate) distance: usize,
    pub(crate) count: Option<u64>,
    /// No caps, and every profile keeps its fitness.
    pub(crate) conventional: bool,
}

impl Settings {
    pub(crate) fn caps(&self) -> Result<Caps> {
        match &self.method {
            Method::List(list) if list.conventional => Ok(Caps::none(self.size.shape)),
            Method::Deadline(_) => Ok(Caps::none(self.size.shape)),
            _ => Caps::holding(&self.size, self.steps, self.design_ebn0_db),
        }
    }

    pub(super) fn space(&self) -> Result<Space> {
        let reliability = self
            .size
            .cutoff_rates(self.size.shape.n.ilog2(), self.design_ebn0_db)?;
        let space = Space::new(self.size, self.caps()?, &reliability);
        for code in &self.start {
            self.check_member(&space, code)
                .map_err(|cause| cause.context("--start"))?;
        }
        Ok(space)
    }

    /// A profile with the user's taps, or else the paper's.
    pub(super) fn candidate(&self, data: Positions) -> Candidate {
        Candidate {
            n: self.size.shape.n,
            data,
            taps: self.taps.unwrap_or(PAPER_TAPS),
        }
    }

    /// The first code to start from, or else the heaviest rows.
    pub(super) fn first_code(&self, space: &Space) -> Candidate {
        self.start
            .first()
            .copied()
            .unwrap_or_else(|| self.candidate(space.reed_muller()))
    }

    /// The same profile with random taps, unless the user fixed them.
    pub(super) fn with_new_taps(&self, code: Candidate, rng: &mut impl Rng) -> Candidate {
        let memory = rng.random_range(6..code.n.min(32) as u32);
        let bits = (rng.random::<u32>() >> (31 - memory)) | 1 << memory | 1;
        let taps = self
            .taps
            .or(Taps::from_bits(bits).ok())
            .unwrap_or(code.taps);
        Candidate { taps, ..code }
    }

    pub(crate) fn spec(&self, code: &Candidate, name: &str) -> Result<CodeSpec> {
        if let Some((spec, _)) = &self.retuned {
            return Ok(spec.clone());
        }
        let mut spec = CodeSpec::new(name, code.profile()?, code.taps, self.size.shape.length)?;
        if self.interleave {
            spec = spec.with_interleaving();
        }
        match self.crc {
            Some(crc) => spec.with_crc(crc),
            None => Ok(spec),
        }
    }

    pub(super) fn check_member(&self, space: &Space, code: &Candidate) -> Result<()> {
        let (n, k) = (self.size.shape.n, self.size.k);
        if (code.n, code.data.len()) != (n, k) {
            Err(Error::input(format!(
                "{code} is a ({},{}) code, not ({n},{k})",
                code.n,
                code.data.len()
            )))
        } else if !space.contains(&code.data) {
            let (loads, limits) = (space.caps.loads(&code.data), &space.caps.limits);
            Err(Error::input(format!(
                "{code} has data on unsent bits or over the caps: its blocks hold {loads:?}, the caps are {limits:?}"
            )))
        } else {
            Ok(())
        }
    }

    /// Refuses a stored population that this search could not have reached.
    pub(super) fn check_restored<'a>(
        &self,
        space: &Space,
        population: impl ExactSizeIterator<Item = &'a Candidate>,
        best: &'a Candidate,
    ) -> Result<()> {
        if population.len() != self.population {
            return Err(Error::input(format!(
                "it holds {} codes, not {}",
                population.len(),
                self.population
            )));
        }
        population
            .chain([best])
            .try_for_each(|code| self.check_member(space, code))
    }

    /// The command for this search with every default spelled out, so that it names the same
    /// search even if the defaults change.
    pub(crate) fn command(&self) -> String {
        if let Method::Deadline(goal) = &self.method
            && let Some((_, argument)) = &self.retuned
        {
            return format!(
                "pacfec design --retune {argument}{} --seed {}",
                goal.options(),
                self.seed
            );
        }
        let mut command = format!("pacfec design -n {} -k {}", self.size.shape.n, self.size.k);
        let mut option = |name: &str, value: &dyn std::fmt::Display| {
            let _ = write!(command, " --{name} {value}");
        };
        match self.size.shape.length {
            Length::Shortened(sent) => option("length", &format!("{sent} --shorten")),
            Length::Punctured(sent) => option("length", &format!("{sent} --puncture")),
            Length::Repeated(sent) => option("length", &sent),
            _ => {}
        }
        self.crc
            .inspect(|&crc| option("crc", &crc_name::format(crc)));
        self.taps.inspect(|taps| option("taps", taps));
        if !matches!(self.method, Method::Deadline(_)) {
            option("design-ebn0", &self.design_ebn0_db);
            option("steps", &self.steps);
            option("fitness-ebn0", &self.fitness_ebn0_db);
        }
        match &self.method {
            Method::Deadline(_) => {}
            Method::Exact(exact) => {
                exact.max_anv.inspect(|limit| option("max-anv", limit));
                option("anv-ebn0", &exact.anv_ebn0_db);
            }
            Method::List(list) => {
                option(
                    "fitness",
                    &if list.conventional {
                        "list --conventional"
                    } else {
                        "list"
                    },
                );
                let sizes: Vec<_> = list.sizes.iter().map(usize::to_string).collect();
                option("lists", &sizes.join(","));
                option("alpha", &list.alpha);
                option("elite", &list.elite_percent);
                option("initial-distance", &list.distance);
                list.count.inspect(|count| option("initial-count", count));
            }
        }
        option("population", &self.population);
        self.start.iter().for_each(|code| option("start", code));
        option("seed", &self.seed);
        if let Method::Deadline(goal) = &self.method {
            command += &goal.options();
        }
        if self.interleave {
            command += " --interleave";
        }
        command
    }
}
