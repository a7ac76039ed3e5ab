//! The `graver` command: a file for each subcommand, with no logic of its own.

mod bake;
mod completions;
mod export;
mod generate;
mod info;
mod interrupt;
mod normals;
mod progress;
mod render;
mod scene_flags;
mod shader;
mod values;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};
use graver::export::check_output;
use graver::scene::{Engraving, Scene};
use graver::{Error, Result, Setting};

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
    /// Write flat maps of the page, one or an engine's whole set
    #[command(
        after_help = "Examples:\n  graver bake drawing.svg -o normal.png --map normal --size 4096 --width 0.5mm\n  \
        graver bake logo.svg trim.dxf -o maps/ --preset unreal --material gold"
    )]
    Bake(bake::Arguments),
    /// Write a model with baked maps, a relief plate to print or mill, or the curves
    #[command(
        after_help = "Examples:\n  graver export drawing.svg -o cup.glb --mesh cup.obj --material silver\n  \
        graver export --text Graver -o sign.stl --plate-size 80mm"
    )]
    Export(export::Arguments),
    /// Write the feature map, for an engine's own shaders
    #[command(after_help = "Example:\n  graver encode drawing.svg -o drawing.gvm --grid 256 --reach 3%")]
    Encode(export::EncodeArguments),
    /// Report the page, curves, cell counts, bytes and encoding time
    #[command(after_help = "Example:\n  graver info drawing.svg --grid 1024 --json")]
    Info(info::Arguments),
    #[command(flatten)]
    Generate(generate::Arguments),
    /// Measure a surface's normals, colour and height from photographs under known lights
    #[command(
        after_help = "Example:\n  graver normals a.jpg b.jpg c.jpg --light -1,0,1 --light 1,0,1 --light 0,1,1 -o normal.png"
    )]
    Normals(normals::Arguments),
    /// Print the decoder, for an engine's own shaders
    #[command(after_help = "Example:\n  graver shader --lang glsl --for logo.gvm > graver.frag")]
    Shader(shader::Arguments),
    /// Print a shell's completions
    #[command(
        after_help = "Example:\n  graver completions bash > ~/.local/share/bash-completion/completions/graver"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

pub fn run() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) if error.kind() == ErrorKind::ValueValidation => {
            // The parser's own line names the flag, the cause and the remedy.
            tell(error.to_string().lines().next().unwrap_or_default());
            return ExitCode::from(2);
        }
        Err(error) => error.exit(),
    };
    let outcome = match arguments.command.unwrap_or(Command::View(arguments.view)) {
        Command::View(scene) => view(scene),
        Command::Render(arguments) => render::run(arguments),
        Command::Bake(arguments) => bake::run(arguments),
        Command::Export(arguments) => export::run(arguments),
        Command::Encode(arguments) => export::encode(arguments),
        Command::Info(arguments) => info::run(arguments),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Normals(arguments) => normals::run(arguments),
        Command::Shader(arguments) => shader::run(arguments),
        Command::Completions { shell } => report(completions::script(shell, Arguments::command())),
    };
    outcome.map_or_else(
        |error| {
            tell_error(&error);
            ExitCode::from(if matches!(error, Error::Invalid(_)) { 2 } else { 1 })
        },
        |()| ExitCode::SUCCESS,
    )
}

#[cfg(feature = "viewer")]
fn view(flags: ShownScene) -> Result<()> {
    use graver::scene::{Place, Source};
    let (scene_path, mut adjust) = (flags.placed.cut.scene_path(), flags.camera_adjustment());
    let has_width = flags.placed.cut.has_width();
    let (wants_label, mut scene) = (flags.placed.leaves_place_open(), flags.into_scene(true)?);
    if wants_label {
        scene.placement.place = Some(Place::Front);
        adjust = Some(Engraving::scene_with_label_in_view);
    }
    match scene.source.clone() {
        Source::File(path) if graver::FileKind::of(&path) == Some(graver::FileKind::Photograph) => {
            // Refuse an unreadable photograph before the window opens, as with a drawing.
            graver::generate::trace::Photograph::open(&path)?;
            scene.source = Source::Blank((512.0, 512.0).into());
            graver::viewer::run_tracing(load_adjusted(scene, None, adjust)?, path)
        }
        _ => {
            if scene_path.is_none() {
                let chosen = scene.shaping.auto_width;
                scene.suit_new_drawing();
                scene.shaping.auto_width &= chosen || !has_width;
            }
            graver::viewer::run(load_adjusted(scene, None, adjust)?, scene_path)
        }
    }
}

#[cfg(not(feature = "viewer"))]
fn view(_: ShownScene) -> Result<()> {
    Err(Error::Device("this build has no viewer; use graver render, or build with the viewer feature".into()))
}

/// Loads a scene and prints its warnings. An `output` that cannot be written is refused first.
fn load(scene: Scene, output: Option<&Path>) -> Result<Engraving> {
    load_adjusted(scene, output, None)
}

type Adjustment = fn(&Engraving) -> Scene;

/// Loads a scene, lets `adjust` change it now that the model is known, and prints the warnings.
fn load_adjusted(scene: Scene, output: Option<&Path>, adjust: Option<Adjustment>) -> Result<Engraving> {
    if let Some(output) = output {
        check_output(output, scene.files())?;
    }
    let mut engraving = Engraving::new(scene)?;
    adjust.into_iter().try_for_each(|adjust| engraving.update(adjust(&engraving)))?;
    warn(engraving.warnings());
    Ok(engraving)
}

fn warn(warnings: Vec<String>) {
    warnings.iter().for_each(|warning| tell(&format!("warning: {}", with_flags(warning))));
}

/// A library's warning, with each setting named as its flag.
fn with_flags(warning: &str) -> String {
    Setting::reword(warning, Setting::flag)
}

fn tell_error(error: &Error) {
    tell(&format!("error: {}", error.worded(Setting::flag)));
}

/// Prints a line on standard error, and ignores a failure to do so.
fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Prints a line on standard output. A closed pipe, as after `| head`, is not an error.
fn report(text: impl std::fmt::Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::Write { path: "standard output".into(), cause: cause.to_string() })
        }
        _ => Ok(()),
    }
}
