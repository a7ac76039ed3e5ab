//! A generator's flag as plain data, for any argument parser.

use std::sync::Arc;

/// One flag of a [`Command`](super::command::Command).
#[derive(Clone)]
#[non_exhaustive]
pub struct Flag {
    /// Its long name, without the dashes.
    pub key: &'static str,
    /// What stands for its value in the help.
    pub value_name: &'static str,
    /// One line of help.
    pub help: &'static str,
    /// The section of the help that lists it, if that is not the first.
    pub heading: Option<&'static str>,
    /// What kind of value it takes.
    pub kind: FlagKind,
    /// The value that is used if it is not given.
    pub default: Option<String>,
    /// Its values, if it takes one of a list of names.
    pub choices: Vec<String>,
    /// Whether it is given by its position, with no name.
    pub is_positional: bool,
    /// Whether it must be given.
    pub is_required: bool,
    /// It must be given unless this flag is.
    pub required_unless: Option<&'static str>,
    /// It may be given only with this flag.
    pub requires: Option<&'static str>,
    /// It may not be given with these flags.
    pub conflicts_with: &'static [&'static str],
    pub(super) check: Check,
}

type Check = Arc<dyn Fn(&str) -> Result<(), String> + Send + Sync>;

/// What kind of value a [`Flag`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FlagKind {
    /// Text that passes [`Flag::check`].
    Value,
    /// None: it is given or it is not.
    Switch,
    /// The path of a file to read.
    Input,
    /// The path of a file to write.
    Output,
}

impl Flag {
    pub(super) fn new(key: &'static str, value_name: &'static str, help: &'static str) -> Self {
        Self {
            key,
            value_name,
            help,
            heading: None,
            kind: FlagKind::Value,
            default: None,
            choices: Vec::new(),
            is_positional: false,
            is_required: false,
            required_unless: None,
            requires: None,
            conflicts_with: &[],
            check: Arc::new(|_| Ok(())),
        }
    }

    /// Whether `text` parses as the flag's value, and if not, why. The range is checked by the run.
    pub fn check(&self, text: &str) -> Result<(), String> {
        (self.check)(text)
    }
}
