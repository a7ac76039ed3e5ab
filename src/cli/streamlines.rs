//! `graver streamlines`

use std::path::PathBuf;

use graver::export::{check_output, save_curves};
use graver::generate::fibres::{Model, Preset};
use graver::generate::field::FieldKind;
use graver::generate::streamlines::{Guide, Recipe, place};
use graver::scene::Length;
use graver::{Error, Result};

use super::field_flags::{FieldFlags, share_of};
use super::values::{ImageSize, on_or_off};

#[derive(clap::Args)]
#[group(skip)]
#[command(group = clap::ArgGroup::new("guide").args(["fibres", "preset", "model", "field"]))]
pub struct Arguments {
    /// A drawing of fibres to follow with two families [default: sample --preset]
    #[arg(value_name = "FIBRES")]
    fibres: Option<PathBuf>,
    /// The SVG to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The fibres to sample, as for graver fibres [default: cross]
    #[arg(long, value_name = "NAME")]
    preset: Option<Preset>,
    /// A fibre model to sample instead
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// The page's side in px, or WxH [default: that of the input, or 700]
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true)]
    page: Option<ImageSize>,
    /// The least distance between curves of one family [default: 1.2%]
    #[arg(long, value_name = "L", allow_hyphen_values = true)]
    separation: Option<Length>,
    /// Add a curve wherever a point is this many separations from its family
    #[arg(long, value_name = "RATIO", default_value_t = Recipe::default().saturation, allow_hyphen_values = true)]
    saturation: f64,
    /// From 0, for even gaps, to 1
    #[arg(long, value_name = "SHARE", default_value_t = Recipe::default().irregularity, allow_hyphen_values = true)]
    irregularity: f64,
    /// The page wraps around
    #[arg(long)]
    tile: bool,
    /// The same seed gives the same curves
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The chance that a curve ends on one that it meets; near 1 gives crackle
    #[arg(long, value_name = "CHANCE", default_value_t = Recipe::default().stopping, allow_hyphen_values = true, help_heading = "Two families")]
    stopping: f64,
    /// The context radius of the second pass, in separations; 0 leaves that pass out
    #[arg(long, value_name = "RATIO", default_value_t = Recipe::default().context, allow_hyphen_values = true, help_heading = "Two families")]
    context: f64,
    /// Join hanging ends, or bring them to a crossing
    #[arg(long, value_name = "on|off", value_parser = on_or_off, default_value = "on", action = clap::ArgAction::Set, help_heading = "Two families")]
    clean_up: bool,
    #[command(flatten)]
    flags: FieldFlags,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { flags, output, .. } = &arguments;
    let field = arguments.fibres.clone().map(|path| FieldKind::Fibres(path).into()).or(flags.named());
    let mut recipe = Recipe::default();
    match (field, &arguments.model, arguments.preset) {
        (Some(field), ..) => recipe.guide = Guide::Field(field),
        _ if flags.needs_field() => {
            return Err(Error::Invalid("--rotate and --symmetry shape a field; give --field too".into()));
        }
        (None, Some(path), _) => recipe.guide = Model::open(path)?.into(),
        (None, None, Some(preset)) => recipe.guide = preset.model().into(),
        (None, None, None) => {}
    }
    recipe.page = arguments.page.map(|page| match page {
        ImageSize::LongerSide(side) => [side.into(); 2],
        ImageSize::Exact(size) => size.map(f64::from),
    });
    let page = recipe.page_size()?;
    match &mut recipe.guide {
        Guide::Field(field) => flags.shape(field, page),
        Guide::Fibres { smoothing_px, .. } => *smoothing_px = flags.smoothing_px(page),
        _ => {}
    }
    check_output(output, recipe.file().into_iter().chain(arguments.model.as_deref()))?;
    recipe.separation = arguments.separation.map_or(recipe.separation, |length| share_of(page, length));
    (recipe.saturation, recipe.irregularity) = (arguments.saturation, arguments.irregularity);
    (recipe.stopping, recipe.context, recipe.clean_up) =
        (arguments.stopping, arguments.context, arguments.clean_up);
    (recipe.tile, recipe.waver) = (arguments.tile, flags.waver(page));
    save_curves(
        &super::progress::with_bar("Placing", |progress| place(&recipe, arguments.seed, progress))?,
        output,
    )
}
