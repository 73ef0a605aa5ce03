//! An owned code, with its name and origin: what every CODE argument becomes.

use pac_fec::{Code, Crc, Definition, Length, Profile, Taps, bias, codes};

use super::crc_name;
use crate::error::Result;

const USUAL_STEP: u8 = Definition::new(&[], "", &[]).threshold_step();

/// How a code was made.
#[derive(Clone, Debug, Default, PartialEq, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Origin {
    /// A command that makes it again.
    pub command: Option<String>,
    pub note: Option<String>,
}

/// A valid code: each method that changes it checks the result.
#[derive(Clone, Debug, PartialEq)]
pub struct CodeSpec {
    name: String,
    profile: Profile,
    taps: String,
    bias: Vec<u8>,
    crc: Option<Crc>,
    length: Length,
    systematic_table: Option<Vec<u8>>,
    interleaved: bool,
    threshold_step: u8,
    origin: Origin,
}

impl CodeSpec {
    /// A code with the default bias. The profile must already suit the length.
    pub fn new(
        name: impl Into<String>,
        profile: Profile,
        taps: Taps,
        length: Length,
    ) -> Result<Self> {
        let unbiased = Self {
            name: name.into(),
            bias: vec![0; profile.n()],
            profile,
            taps: taps.to_string(),
            crc: None,
            length,
            systematic_table: None,
            interleaved: false,
            threshold_step: USUAL_STEP,
            origin: Origin::default(),
        }
        .checked()?;
        let esn0_db = unbiased.default_esn0_db();
        unbiased.with_bias_at(esn0_db)
    }

    pub fn built_in() -> impl Iterator<Item = Self> {
        codes::all().map(|(name, definition)| {
            let code = definition
                .build()
                .expect("a bad built-in code fails the library's build");
            Self {
                name: name.to_owned(),
                profile: code.profile(),
                taps: code.taps().to_string(),
                bias: definition.bias().to_vec(),
                crc: code.crc(),
                length: code.length(),
                systematic_table: None,
                interleaved: code.is_interleaved(),
                threshold_step: definition.threshold_step(),
                origin: Origin {
                    command: None,
                    note: Some(format!("From the built-in code {name}.")),
                },
            }
        })
    }

    pub fn with_bias(self, bias: Vec<u8>) -> Result<Self> {
        Self { bias, ..self }.checked()
    }

    pub fn with_threshold_step(self, threshold_step: u8) -> Result<Self> {
        Self {
            threshold_step,
            ..self
        }
        .checked()
    }

    pub fn with_bias_at(mut self, esn0_db: f64) -> Result<Self> {
        bias::table(self.length, esn0_db, &mut self.bias)?;
        self.checked()
    }

    pub fn with_crc(self, crc: Crc) -> Result<Self> {
        Self {
            crc: Some(crc),
            ..self
        }
        .rebuilt()
    }

    pub fn with_systematic(mut self) -> Result<Self> {
        self.systematic_table = None;
        let plain = self.definition().build()?;
        let mut table = vec![0; plain.systematic_table_len()];
        plain.write_systematic_table(&mut table)?;
        Self {
            systematic_table: Some(table),
            ..self
        }
        .checked()
    }

    pub fn with_interleaving(self) -> Self {
        Self {
            interleaved: true,
            ..self
        }
    }

    /// The same code for another number of sent bits, with its profile and bias made to suit.
    pub fn adapted_to(self, sent_bits: usize) -> Result<Self> {
        if sent_bits == self.code().sent_bits() {
            return Ok(self);
        }
        let length = Length::choose(self.profile.n(), self.profile.k(), sent_bits)?;
        let profile = self.profile.adapted_to(length)?;
        let adapted = Self {
            profile,
            length,
            threshold_step: USUAL_STEP,
            ..self
        }
        .rebuilt()?;
        let esn0_db = adapted.default_esn0_db();
        adapted.with_bias_at(esn0_db)
    }

    pub fn with_origin(self, origin: Origin) -> Self {
        Self { origin, ..self }
    }

    pub fn with_name(self, name: String) -> Self {
        Self { name, ..self }
    }

    /// Applies `--crc`, `--length`, `--systematic` and `--interleave`. A name stands for one code,
    /// so each that changes the code adds to the name.
    pub fn with_options(
        mut self,
        crc: Option<Crc>,
        sent_bits: Option<usize>,
        systematic: bool,
        interleave: bool,
    ) -> Result<Self> {
        if let Some(sent) = sent_bits.filter(|&sent| self.code().sent_bits() != sent) {
            self.name += &format!("+length{sent}");
            self = self
                .adapted_to(sent)
                .map_err(|error| error.context(format_args!("--length {sent}")))?;
        }
        if let Some(crc) = crc.filter(|&crc| self.crc != Some(crc)) {
            let name = crc_name::format(crc);
            self.name += &format!("+{name}");
            self = self
                .with_crc(crc)
                .map_err(|error| error.context(format_args!("--crc {name}")))?;
        }
        if systematic && self.systematic_table.is_none() {
            self.name += "+systematic";
            self = self.with_systematic()?;
        }
        if interleave && !self.interleaved {
            self.name += "+interleave";
            self = self.with_interleaving();
        }
        Ok(self)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    pub fn taps(&self) -> Taps {
        self.code().taps()
    }

    pub fn bias(&self) -> &[u8] {
        &self.bias
    }

    pub fn crc(&self) -> Option<Crc> {
        self.crc
    }

    pub fn length(&self) -> Length {
        self.length
    }

    pub fn systematic_table(&self) -> Option<&[u8]> {
        self.systematic_table.as_deref()
    }

    pub fn is_interleaved(&self) -> bool {
        self.interleaved
    }

    /// None if it is the usual one.
    pub fn threshold_step(&self) -> Option<u8> {
        Some(self.threshold_step).filter(|&step| step != USUAL_STEP)
    }

    /// The oldest version of code files and tables that can hold this code.
    pub fn format_version(&self) -> u64 {
        if self.interleaved || self.threshold_step().is_some() {
            2
        } else {
            1
        }
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// Builds the code; keep it, rather than calling this for each frame.
    pub fn code(&self) -> Code<'_> {
        self.definition()
            .build()
            .expect("checked whenever it changed")
    }

    /// Where the code is likely to be used, for when the channel is not known.
    pub fn default_esn0_db(&self) -> f64 {
        bias::default_esn0_db(self.code().sent_bits(), self.profile.k())
    }

    fn definition(&self) -> Definition<'_, '_> {
        let mut definition = Definition::new(self.profile.as_bytes(), &self.taps, &self.bias)
            .with_length(self.length)
            .with_threshold_step(self.threshold_step);
        if let Some(crc) = self.crc {
            definition = definition.with_crc(crc);
        }
        if let Some(table) = &self.systematic_table {
            definition = definition.with_systematic(table);
        }
        if self.interleaved {
            definition = definition.with_interleaving();
        }
        definition
    }

    fn checked(self) -> Result<Self> {
        self.definition().build()?;
        Ok(self)
    }

    /// The systematic table depends on the rest of the code.
    fn rebuilt(self) -> Result<Self> {
        match self.systematic_table {
            Some(_) => self.with_systematic(),
            None => self.checked(),
        }
    }
}
