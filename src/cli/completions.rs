//! `graver completions`

use std::any::TypeId;
use std::fmt::Display;

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command};
use graver::export::{BakedMap, Engine};
use graver::scene::{Example, Fills, Green, Material, Model, Projection, ToneMap, View};
use graver::{Method, Profile};

pub fn script(shell: clap_complete::Shell, command: Command) -> String {
    let mut command =
        command.mut_args(with_choices).mut_subcommands(|command| command.mut_args(with_choices));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "graver", &mut script);
    String::from_utf8_lossy(&script).into()
}

fn names<T: Display + 'static>(all: &[T]) -> (TypeId, Vec<String>) {
    (TypeId::of::<T>(), all.iter().map(T::to_string).collect())
}

/// Named choices parse themselves, with messages of their own, so clap has to be told what they are.
fn with_choices(argument: Arg) -> Arg {
    let choices = [
        names(BakedMap::ALL),
        names(Engine::ALL),
        names(Example::ALL),
        names(graver::Pattern::ALL),
        names(graver::Split::ALL),
        names(Fills::ALL),
        names(Green::ALL),
        names(Material::ALL),
        names(Method::ALL),
        names(Model::ALL),
        names(Projection::ALL),
        names(ToneMap::ALL),
        names(View::ALL),
        names(graver::import::Hidden::ALL),
        names(graver::shader::Language::ALL),
    ];
    let own = choices.into_iter().find(|(kind, _)| argument.get_value_parser().type_id() == *kind);
    match own.or((argument.get_id() == "profile").then(|| names(Profile::ALL))) {
        // Leaking is harmless: the process ends once the script is written.
        Some((_, names)) => {
            argument.value_parser(PossibleValuesParser::new(names.into_iter().map(|name| &*name.leak())))
        }
        None => argument,
    }
}
