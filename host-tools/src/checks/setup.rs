//! What the user asked for, and the words in which they would ask for something else.

use crate::reading::Reading;

/// Whose options a warning names.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Spelling {
    #[default]
    Command,
    Python,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Setup {
    pub spelling: Spelling,
    pub reading: Reading,
    pub auto_scale: bool,
    pub auto_offset: bool,
    pub either_polarity: bool,
    /// Whoever asks for evidence expects noise, and gets no message from it.
    pub expects_noise: bool,
    /// The decoder is one that depends on the gain.
    pub searches: bool,
    /// NaN was put there to mark erased bits.
    pub expects_nan: bool,
}

impl Spelling {
    /// An option that is on or off, by its name on the command line.
    pub(super) fn flag(self, name: &str) -> String {
        match self {
            Self::Command => format!("--{name}"),
            Self::Python => format!("{}=True", name.replace('-', "_")),
        }
    }

    pub(super) fn word(self, name: &str, word: &str) -> String {
        self.pick(&format!("--{name} {word}"), &format!("{name}=\"{word}\""))
            .to_owned()
    }

    pub(super) fn number(self, name: &str, number: u32) -> String {
        self.pick(&format!("--{name} {number}"), &format!("{name}={number}"))
            .to_owned()
    }

    /// The advice to change a flag that is or is not set.
    pub(super) fn toggle(self, name: &str, is_set: bool) -> String {
        let verb = if is_set { "leave out" } else { "pass" };
        format!("{verb} {}", self.flag(name))
    }

    pub(super) fn pick<'w>(self, command: &'w str, python: &'w str) -> &'w str {
        match self {
            Self::Command => command,
            Self::Python => python,
        }
    }

    /// The advice for values whose size is not that of LLRs.
    pub(super) fn rescale(self) -> String {
        let proviso = self.pick("if the --format is right, ", "");
        format!("{proviso}pass {}", self.word("scale", "auto"))
    }
}
