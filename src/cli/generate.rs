//! One subcommand for each generator, built from the library's description of it.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, FromArgMatches, Subcommand, value_parser};
use graver::Result;
use graver::generate::command::{Command, Flag, FlagKind, FlagValues};

pub struct Arguments {
    command: Command,
    values: FlagValues,
}

pub fn run(Arguments { command, values }: Arguments) -> Result<()> {
    let report = super::progress::with_bar(command.activity, |progress| command.run(&values, progress))?;
    super::warn(report.warnings);
    report.json.map_or(Ok(()), super::report)
}

impl Subcommand for Arguments {
    fn augment_subcommands(parent: clap::Command) -> clap::Command {
        parent.subcommands(Command::all().into_iter().map(|command| {
            clap::Command::new(command.name)
                .about(command.summary)
                .after_help(command.examples)
                .args(command.flags.into_iter().map(to_arg))
        }))
    }

    fn augment_subcommands_for_update(parent: clap::Command) -> clap::Command {
        Self::augment_subcommands(parent)
    }

    fn has_subcommand(name: &str) -> bool {
        Command::all().iter().any(|command| command.name == name)
    }
}

impl FromArgMatches for Arguments {
    fn from_arg_matches(matches: &ArgMatches) -> clap::error::Result<Self> {
        let missing = || clap::Error::new(ErrorKind::InvalidSubcommand);
        let (name, matches) = matches.subcommand().ok_or_else(missing)?;
        let command = Command::all().into_iter().find(|command| command.name == name).ok_or_else(missing)?;
        let mut values = FlagValues::default();
        for flag in
            command.flags.iter().filter(|flag| flag.kind != FlagKind::Switch || matches.get_flag(flag.key))
        {
            if let Some(value) = matches.get_raw(flag.key).and_then(Iterator::last) {
                values.insert(flag.key, value);
            }
        }
        Ok(Self { command, values })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> clap::error::Result<()> {
        Self::from_arg_matches(matches).map(|arguments| *self = arguments)
    }
}

/// Defaults and choices are leaked, because clap takes only static strings.
fn to_arg(flag: Flag) -> Arg {
    let arg = Arg::new(flag.key)
        .long((!flag.is_positional).then_some(flag.key))
        .short((flag.key == "output").then_some('o'))
        .help(flag.help)
        .help_heading(flag.heading)
        .default_value(flag.default.clone().map(|value| &*value.leak()))
        .required(flag.is_required)
        .required_unless_present_any(flag.required_unless)
        .requires_all(flag.requires)
        .conflicts_with_all(flag.conflicts_with);
    match flag.kind {
        FlagKind::Switch => arg.action(ArgAction::SetTrue),
        FlagKind::Input | FlagKind::Output => {
            arg.value_name(flag.value_name).value_parser(value_parser!(PathBuf))
        }
        _ => arg
            .value_name(flag.value_name)
            .allow_hyphen_values(true)
            .hide_possible_values(true)
            .value_parser(Checked(flag)),
    }
}

/// Refuses a value in the flag's own words, and gives its choices to the completions.
#[derive(Clone)]
struct Checked(Flag);

impl TypedValueParser for Checked {
    type Value = ();

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> clap::error::Result<()> {
        let flag = self.0.clone();
        (move |text: &str| flag.check(text)).parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let names = self.0.choices.iter().map(|name| PossibleValue::new(&*name.clone().leak()));
        (!self.0.choices.is_empty()).then(|| Box::new(names) as _)
    }
}
