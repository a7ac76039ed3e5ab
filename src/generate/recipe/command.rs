//! The generators as subcommands, for a program with a command line.
//!
//! ```no_run
//! use graver::generate::command::{Command, FlagValues};
//!
//! let fibres = Command::all().into_iter().find(|command| command.name == "fibres").unwrap();
//! let mut flags = FlagValues::default();
//! flags.insert("preset", "weave");
//! flags.insert("output", "weave.svg");
//! fibres.run(&flags, &graver::Progress::default())?;
//! # Ok::<(), graver::Error>(())
//! ```

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

pub use super::flag::{Flag, FlagKind};
pub use super::values::{ImageSize, list, on_or_off};

use super::{About, Form};
use crate::base::atomic::check_output;
use crate::generate::Recipe;
use crate::generate::surface::MaskRecipe;
use crate::import::Unit;
use crate::{Error, Result};

/// A generator's subcommand.
#[derive(Clone)]
#[non_exhaustive]
pub struct Command {
    /// As it is typed.
    pub name: &'static str,
    /// One line of help.
    pub summary: &'static str,
    /// The end of its help.
    pub examples: &'static str,
    /// A label for its progress bar.
    pub activity: &'static str,
    /// In the order of its help.
    pub flags: Vec<Flag>,
    defaults: Recipe,
}

/// The flags that were given, by their keys.
#[derive(Clone, Debug, Default)]
pub struct FlagValues(BTreeMap<String, OsString>);

/// What a command has to say once its files are written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// A line each. Some name a [`Setting`](crate::Setting).
    pub warnings: Vec<String>,
    /// One JSON object, if `--json` asked for it.
    pub json: Option<String>,
}

impl Command {
    /// One for each generator.
    pub fn all() -> Vec<Self> {
        Recipe::all().into_iter().map(Self::new).collect()
    }

    fn new(defaults: Recipe) -> Self {
        let mut list = FlagList::default();
        describe(&mut defaults.clone(), &mut list).expect("only a value that was given can be refused");
        let About { name, summary, examples, activity, .. } = *defaults.about();
        Self { name, summary, examples, activity, flags: list.flags, defaults }
    }

    /// Refuses a flag that it does not have, and a value that does not fit its flag.
    pub(crate) fn check(&self, values: &FlagValues) -> Result<()> {
        for (key, value) in &values.0 {
            let flag = self.flags.iter().find(|flag| flag.key == key);
            let flag = flag.ok_or_else(|| Error::Invalid(format!("{} has no flag {key:?}", self.name)))?;
            flag.check(&value.to_string_lossy())
                .map_err(|cause| Error::Invalid(format!("the value of {key:?} is refused: {cause}")))?;
        }
        Ok(())
    }

    /// The settings that flags give, where the page lies `magnification` times as large on a model. Refuses an
    /// output that is also an input.
    pub(crate) fn settings(&self, values: &FlagValues, magnification: f64) -> Result<(Recipe, MaskRecipe)> {
        let paths = |kind: FlagKind| {
            self.flags.iter().filter(move |flag| flag.kind == kind).filter_map(|flag| values.path(flag.key))
        };
        let mut recipe = self.defaults.clone();
        let mask = describe(&mut recipe, &mut CommandLine(values, magnification))?;
        let mut inputs: Vec<PathBuf> = paths(FlagKind::Input).map(Path::to_owned).collect();
        recipe.visit_paths(&mut |path| inputs.push(path.clone()));
        paths(FlagKind::Output).try_for_each(|output| check_output(output, &inputs))?;
        Ok((recipe, mask))
    }
}

/// A generator's own flags, and those that put it on a model.
fn describe(recipe: &mut Recipe, form: &mut dyn Form) -> Result<MaskRecipe> {
    let mut mask = MaskRecipe::default();
    recipe.describe(form)?;
    if recipe.about().grows_on_model {
        form.help_heading("On a model");
        let help = "Cover a model's file or a built-in shape; percentages are then of its longest side";
        form.flag("mesh", "FILE", help).input();
        let help = "The unit of that file: mm, cm, m or in [default: m for glTF, a 3MF's own, else mm]";
        form.flag("model-unit", "UNIT", help).requires("mesh").get::<Unit>();
        mask.describe(form);
    }
    Ok(mask)
}

impl FlagValues {
    /// Gives a flag. A switch's value is ignored.
    pub fn insert(&mut self, key: &str, value: impl Into<OsString>) {
        self.0.insert(key.into(), value.into());
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    pub(crate) fn path(&self, key: &str) -> Option<&Path> {
        self.0.get(key).map(Path::new)
    }

    pub(crate) fn text(&self, key: &str) -> Option<&str> {
        self.0.get(key)?.to_str()
    }

    pub(crate) fn output(&self) -> Result<&Path> {
        self.path("output").ok_or_else(|| Error::Invalid("there is no output; name a file to write".into()))
    }

    pub(crate) fn seed(&self) -> u64 {
        self.text("seed").and_then(|seed| seed.parse().ok()).unwrap_or_default()
    }
}

/// The form that collects a generator's flags.
#[derive(Default)]
struct FlagList {
    flags: Vec<Flag>,
    heading: Option<&'static str>,
}

impl Form for FlagList {
    fn flag_value(&mut self, flag: Flag) -> Option<OsString> {
        self.flags.push(Flag { heading: self.heading, ..flag });
        None
    }

    fn help_heading(&mut self, heading: &'static str) {
        self.heading = Some(heading);
    }
}

/// The form that applies the flags that were given.
/// It also holds the page's magnification.
struct CommandLine<'a>(&'a FlagValues, f64);

impl Form for CommandLine<'_> {
    fn gives_flags(&self) -> bool {
        true
    }

    fn magnification(&self) -> f64 {
        self.1
    }

    fn flag_value(&mut self, flag: Flag) -> Option<OsString> {
        self.0.0.get(flag.key).cloned().or(flag.default.map(OsString::from))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn defaults_parse_and_rules_name_flags_that_exist() {
        for Command { name, flags, .. } in Command::all() {
            let count = |key: &str| flags.iter().filter(|flag| flag.key == key).count();
            for flag in &flags {
                let named = flag.conflicts_with.iter().chain(&flag.requires).chain(&flag.required_unless);
                assert!(named.chain([&flag.key]).all(|key| count(key) == 1), "{name} {}", flag.key);
                let mut values = flag.default.iter().chain(&flag.choices);
                assert!(values.all(|value| flag.check(value).is_ok()), "{name} {}", flag.key);
            }
        }
    }

    #[test]
    fn an_unknown_flag_and_a_bad_value_are_refused() {
        for command in Command::all() {
            for (key, value) in [("no-such-flag", "1"), ("seed", "many")] {
                let mut values = FlagValues::default();
                values.insert(key, value);
                let error = command.run(&values, &crate::Progress::default()).unwrap_err();
                assert!(error.to_string().contains(key), "{error}");
            }
        }
    }
}
