//! The options that define a search, and their defaults.

use clap::{Args, ValueEnum};
use pac_fec::{Crc, Length, MAX_LIST_SIZE, Profile, Taps};

use super::deadline_options::DeadlineOptions;
use super::values::{count_up_to, number_in};
use crate::code::crc_name;
use crate::code::spec::CodeSpec;
use crate::code::spelling;
use crate::design::{Candidate, EBN0_RANGE, ExactSettings, ListSettings, Method, Settings, Size};
use crate::error::{Error, Result};

const MAX_POPULATION: u64 = 10_000;
const MAX_LISTS: usize = 16;

#[derive(Args)]
#[command(next_help_heading = "Caps")]
pub struct CapsOptions {
    /// Eb/N0 of the cutoff rates that cap each block's data bits [default: where the best code
    /// of this size has a FER of 1e-6]
    #[arg(long, value_name = "DB", value_parser = number_in(EBN0_RANGE), allow_negative_numbers = true)]
    design_ebn0: Option<f64>,
    /// Steps of polarization, which make 2^S blocks [default: blocks of 8, or of 16 from N = 128]
    #[arg(long, value_name = "S")]
    steps: Option<u32>,
}

impl CapsOptions {
    /// The steps and the design Eb/N0.
    pub fn resolve(&self, size: &Size) -> Result<(u32, f64)> {
        let (steps, most) = (
            self.steps.unwrap_or(size.default_steps()),
            size.shape.n.ilog2(),
        );
        if steps > most {
            return Err(Error::input(format!(
                "--steps {steps}: N = {} allows at most {most}",
                size.shape.n
            )));
        }
        Ok((
            steps,
            self.design_ebn0
                .map_or_else(|| size.default_design_ebn0_db(steps), Ok)?,
        ))
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Fitness {
    /// Exact weight counts, with a search of the taps and a limit on ANV
    Exact,
    /// The paper's method: list estimates, and a genetic search of the profile
    List,
}

#[derive(Args)]
pub struct SearchOptions {
    /// Block length: a power of two from 8 to 1024
    #[arg(short, required_unless_present_any = ["payload", "retune"])]
    n: Option<usize>,
    /// Data bits, those of a CRC included
    #[arg(short, required_unless_present_any = ["payload", "retune"])]
    k: Option<usize>,
    /// With --length, in place of -n and -k; the code is then interleaved
    #[arg(long, value_name = "BYTES", value_parser = count_up_to(128), requires = "length", conflicts_with_all = ["n", "k"])]
    payload: Option<u64>,
    /// With --payload, leave the interleaver out
    #[arg(long, requires = "payload", conflicts_with = "interleave")]
    no_interleave: bool,
    /// Fix the taps, such as 1011011 [default: searched; 11010001001 with --fitness list]
    #[arg(long, value_parser = spelling::parse_taps)]
    taps: Option<Taps>,
    /// Send this many bits, from N/2 + 1 to 2N
    #[arg(long, value_name = "SENT_BITS")]
    length: Option<usize>,
    /// Reach --length by shortening [default: above rate 7/16]
    #[arg(long, requires = "length", conflicts_with = "puncture")]
    shorten: bool,
    /// Reach --length by puncturing [default: up to rate 7/16]
    #[arg(long, requires = "length")]
    puncture: bool,
    /// End each message with a CRC: crc6, crc11, crc16, crc24c, or WIDTH:POLYNOMIAL:INITIAL
    #[arg(long, value_name = "NAME", value_parser = crc_name::parse)]
    crc: Option<Crc>,
    /// Permute and whiten the sent bits, against fades and bursts
    #[arg(long)]
    interleave: bool,
    /// How codes are compared [default: exact]
    #[arg(long, value_enum)]
    fitness: Option<Fitness>,
    /// Eb/N0 of the union bound that serves as fitness [default: 2 dB above --design-ebn0]
    #[arg(long, value_name = "DB", value_parser = number_in(EBN0_RANGE), allow_negative_numbers = true)]
    fitness_ebn0: Option<f64>,
    /// Codes searched side by side, up to 10000 [default: 8; 6 for a deadline; 100 with --fitness list]
    #[arg(long, value_name = "SIZE", value_parser = count_up_to(MAX_POPULATION))]
    population: Option<u64>,
    /// Start from this code's profile and taps; may be repeated [default: from Reed-Muller rows]
    #[arg(long, value_name = "CODE")]
    start: Vec<String>,
    /// Seed of the search
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    deadline: DeadlineOptions,
    #[command(flatten)]
    caps: CapsOptions,
    #[command(flatten)]
    exact: ExactOptions,
    #[command(flatten)]
    list: ListOptions,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "With --fitness exact")]
struct ExactOptions {
    /// Most visits per bit that the Fano decoder may need, or inf [default: 1.25 times the
    /// starting code's]
    #[arg(long, value_name = "ANV", value_parser = number_in(1.0..=f64::INFINITY))]
    max_anv: Option<f64>,
    /// Eb/N0 at which ANV is measured [default: where the best code has a FER of 1e-3]
    #[arg(long, value_name = "DB", value_parser = number_in(EBN0_RANGE), allow_negative_numbers = true)]
    anv_ebn0: Option<f64>,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "With --fitness list")]
struct ListOptions {
    /// Up to 16 growing list sizes, each from 2 to 262144 [default: 100,200,1000,5000]
    #[arg(long, value_name = "L,..", value_delimiter = ',', value_parser = count_up_to(MAX_LIST_SIZE as u64))]
    lists: Vec<u64>,
    /// A profile goes on to the next list while its count is within this factor of the best
    /// [default: 1.2]
    #[arg(long, value_parser = number_in(1.0..=1e6))]
    alpha: Option<f64>,
    /// Share of the population that survives an iteration [default: 5]
    #[arg(long, value_name = "PERCENT", value_parser = number_in(0.01..=99.0))]
    elite: Option<f64>,
    /// The minimum distance that a profile must first reach [default: 1]
    #[arg(long, value_name = "D", value_parser = count_up_to(2048))]
    initial_distance: Option<u64>,
    /// The number of words at that distance that it must first match [default: any]
    #[arg(long, value_name = "A_D", requires = "initial_distance", value_parser = count_up_to(1 << 53))]
    initial_count: Option<u64>,
    /// The conventional genetic algorithm: no caps, and only the largest list
    #[arg(long)]
    conventional: bool,
}

impl SearchOptions {
    /// The codes to start from. `--retune` is a start that no other profile challenges.
    pub fn starts(&self) -> &[String] {
        match &self.deadline.retune {
            Some(code) => std::slice::from_ref(code),
            None => &self.start,
        }
    }

    pub fn resolve(&self) -> Result<Settings> {
        let option = ["--start", "--retune"][usize::from(self.deadline.retune.is_some())];
        let open = |code| crate::code::resolve(code).map_err(|cause| cause.context(option));
        let starts: Vec<_> = self.starts().iter().map(open).collect::<Result<_>>()?;
        let retuned = starts.first().cloned().zip(self.deadline.retune.clone());
        let sample = match &retuned {
            Some((spec, _)) => spec.clone(),
            None => self.sample()?,
        };
        let (size, goal) = (Size::of(&sample.code()), self.deadline.resolve(&sample)?);
        let (steps, design_ebn0_db) = self.caps.resolve(&size)?;
        let method = goal.map_or_else(|| self.method(&size), |goal| Ok(Method::Deadline(goal)))?;
        let default_population = match method {
            _ if retuned.is_some() => 0,
            Method::Exact(_) => 8,
            Method::Deadline(_) => 6,
            Method::List(_) => 100,
        };
        let population = self
            .population
            .map_or(default_population.max(self.start.len()), |size| {
                size as usize
            });
        if self.start.len() > population.min(MAX_POPULATION as usize) {
            return Err(Error::input(format!(
                "{} codes to --start from are more than the population holds",
                self.start.len()
            )));
        }
        // Rounded so that it prints short.
        let usual_fitness_ebn0_db =
            ((100.0 * design_ebn0_db + 200.0).round() / 100.0).min(*EBN0_RANGE.end());
        let start =
            |spec: &CodeSpec| Candidate::new(spec.profile(), self.taps.unwrap_or(spec.taps()));
        Ok(Settings {
            size,
            crc: sample.crc(),
            interleave: sample.is_interleaved(),
            taps: self.taps,
            steps,
            design_ebn0_db,
            fitness_ebn0_db: self.fitness_ebn0.unwrap_or(usual_fitness_ebn0_db),
            population,
            start: starts.iter().map(start).collect(),
            retuned,
            seed: self.seed,
            method,
        })
    }

    /// N and K, as given or from the payload.
    fn dimensions(&self) -> Result<(usize, usize)> {
        let Some((bytes, sent)) = self.payload.zip(self.length) else {
            return Ok((self.n.unwrap_or(0), self.k.unwrap_or(0)));
        };
        let k = 8 * bytes as usize + self.crc.map_or(0, |crc| crc.width() as usize);
        if k > sent.min(1024) {
            return Err(Error::input(format!(
                "--payload {bytes} and any CRC take {k} bits, which is more than --length {sent} or the longest code holds"
            )));
        }
        // As in 5G: just above a power of two and at a low rate, repetition loses too little to
        // pay for twice the memory.
        let above = sent.clamp(8, 1024).next_power_of_two();
        let repeats = above > 8
            && 16 * sent <= 9 * above
            && 16 * k < 9 * sent
            && !self.shorten
            && !self.puncture;
        Ok((if repeats { above / 2 } else { above }, k))
    }

    /// A code of the size sought, on which the library judges that size.
    fn sample(&self) -> Result<CodeSpec> {
        let (n, k) = self.dimensions()?;
        let profile = Profile::reed_muller(n, k)?;
        let sent = self.length.unwrap_or(n);
        let length = match Length::choose(n, k, sent)? {
            _ if (self.shorten || self.puncture) && sent >= n => {
                return Err(Error::input(format!(
                    "--shorten and --puncture need a --length below N = {n}"
                )));
            }
            _ if self.shorten => Length::Shortened(sent),
            _ if self.puncture => Length::Punctured(sent),
            usual => usual,
        };
        let sample = CodeSpec::new("", profile.adapted_to(length)?, Taps::POLAR, length)?;
        let interleave = self.interleave || self.payload.is_some() && !self.no_interleave;
        sample.with_options(self.crc, None, false, interleave)
    }

    fn method(&self, size: &Size) -> Result<Method> {
        let has_list_options = self.list != ListOptions::default();
        let has_exact_options = self.exact != ExactOptions::default();
        match self.fitness.unwrap_or(if has_list_options {
            Fitness::List
        } else {
            Fitness::Exact
        }) {
            Fitness::Exact if has_list_options => Err(Error::input(
                "--lists, --alpha, --elite, --initial-distance and --conventional need --fitness list",
            )),
            Fitness::List if has_exact_options => Err(Error::input(
                "--max-anv and --anv-ebn0 need --fitness exact",
            )),
            Fitness::List => self.list.resolve().map(Method::List),
            Fitness::Exact => Ok(Method::Exact(ExactSettings {
                max_anv: self.exact.max_anv,
                anv_ebn0_db: self
                    .exact
                    .anv_ebn0
                    .map_or_else(|| size.default_anv_ebn0_db(), Ok)?,
            })),
        }
    }
}

impl ListOptions {
    fn resolve(&self) -> Result<ListSettings> {
        let mut sizes: Vec<usize> = self.lists.iter().map(|&size| size as usize).collect();
        if sizes.is_empty() {
            sizes = vec![100, 200, 1000, 5000];
        }
        if sizes[0] < 2 || sizes.len() > MAX_LISTS || !sizes.is_sorted_by(|a, b| a < b) {
            return Err(Error::input(format!(
                "--lists takes up to {MAX_LISTS} sizes, from 2 up and each larger than the last"
            )));
        }
        if self.conventional {
            sizes.drain(..sizes.len() - 1);
        }
        Ok(ListSettings {
            sizes,
            alpha: self.alpha.unwrap_or(1.2),
            elite_percent: self.elite.unwrap_or(5.0),
            distance: self
                .initial_distance
                .map_or(1, |distance| distance as usize),
            count: self.initial_count,
            conventional: self.conventional,
        })
    }
}
