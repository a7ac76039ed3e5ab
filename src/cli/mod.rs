//! The `graver` command: a file for each subcommand, with no logic of its own.

mod bake;
mod info;
mod progress;
mod render;
mod scene_flags;
mod values;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{Parser, Subcommand};
use graver::scene::{Engraving, Scene};
use graver::{Error, Result};

use scene_flags::ShownScene;

/// Engraves and embosses curves on 3D surfaces, sharp at any zoom.
///
/// With no command it opens the viewer, and with no input a built-in example.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true, args_override_self = true)]
#[command(after_help = "Example:\n  graver logo.svg --fills raise --mesh plate --material gold")]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    view: ShownScene,
}

#[derive(Subcommand)]
enum Command {
    /// Open the viewer
    #[command(after_help = "Example:\n  graver view drawing.svg --mesh sphere")]
    View(ShownScene),
    /// Draw the viewer's picture without a window
    #[command(after_help = "Example:\n  graver render drawing.svg -o close.png --zoom 200 --at 120,80")]
    Render(render::Arguments),
    /// Write a flat map of the page
    #[command(
        after_help = "Example:\n  graver bake drawing.svg -o normal.png --map normal --size 4096 --width 0.5mm"
    )]
    Bake(bake::Arguments),
    /// Report the page, curves, cell counts, bytes and encoding time
    #[command(after_help = "Example:\n  graver info drawing.svg --grid 1024 --json")]
    Info(info::Arguments),
}

pub fn run() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) if error.kind() == ErrorKind::ValueValidation => {
            // The parser's own line names the flag, the cause and the mend.
            tell(error.to_string().lines().next().unwrap_or_default());
            return ExitCode::from(2);
        }
        Err(error) => error.exit(),
    };
    let outcome = match arguments.command.unwrap_or(Command::View(arguments.view)) {
        Command::View(scene) => view(scene),
        Command::Render(arguments) => render::run(arguments),
        Command::Bake(arguments) => bake::run(arguments),
        Command::Info(arguments) => info::run(arguments),
    };
    outcome.map_or_else(
        |error| {
            tell(&format!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Invalid(_)) { 2 } else { 1 })
        },
        |()| ExitCode::SUCCESS,
    )
}

#[cfg(feature = "viewer")]
fn view(flags: ShownScene) -> Result<()> {
    let scene_path = flags.cut.scene_path();
    graver::viewer::run(load(flags.into_scene()?, None)?, scene_path)
}

#[cfg(not(feature = "viewer"))]
fn view(_: ShownScene) -> Result<()> {
    Err(Error::Device("this build has no viewer; use graver render, or build with the viewer feature".into()))
}

/// Loads a scene and passes its warnings on. An `output` that would replace one of its files is refused.
fn load(scene: Scene, output: Option<&Path>) -> Result<Engraving> {
    if let Some(output) = output {
        refuse_overwriting(scene.files(), output)?;
    }
    let engraving = Engraving::new(scene)?;
    engraving.warnings().iter().for_each(|warning| tell(&format!("warning: {warning}")));
    Ok(engraving)
}

/// Refuses an `output` that would replace one of the `inputs`.
fn refuse_overwriting(inputs: impl IntoIterator<Item = impl AsRef<Path>>, output: &Path) -> Result<()> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if inputs.into_iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == target)) {
        return Err(Error::Write {
            path: output.into(),
            cause: "it is an input too; choose another name".into(),
        });
    }
    Ok(())
}

/// A line on standard error. If that is closed there is nobody left to tell.
fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// A line on standard output. A reader that has seen enough and closed the pipe is no failure.
fn report(text: impl std::fmt::Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::Write { path: "standard output".into(), cause: cause.to_string() })
        }
        _ => Ok(()),
    }
}
