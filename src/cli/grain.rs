//! `graver grain`

use std::path::PathBuf;

use graver::Result;
use graver::export::check_output;
use graver::generate::grain::{Kernel, Map, Recipe, Source, save};
use graver::kurbo::Size;

use super::field_flags::FieldFlags;
use super::values::ImageSize;

const STREAKS: &str = "Streaks";
const PATCHES: &str = "Patches";

#[derive(clap::Args)]
pub struct Arguments {
    /// The PNG to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// image (grey or colour, as the source is), grey, or normal for --base-normal
    #[arg(long, value_name = "NAME", default_value_t)]
    map: Map,
    /// The longer side in pixels, or WxH
    #[arg(long, default_value = "1024", allow_hyphen_values = true)]
    size: ImageSize,
    /// How far the normals of a normal map lean, on average
    #[arg(long, value_name = "DEG", default_value_t = Recipe::default().tilt_degrees, allow_hyphen_values = true)]
    tilt: f64,
    /// The image repeats with no seam
    #[arg(long)]
    tile: bool,
    /// The same seed gives the same image
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// An image to draw out along the field, in place of noise
    #[arg(long, value_name = "FILE", help_heading = STREAKS)]
    image: Option<PathBuf>,
    /// How long a streak is
    #[arg(long, value_name = "PIXELS", default_value_t = Recipe::default().length, allow_hyphen_values = true, help_heading = STREAKS)]
    length: f64,
    /// How wide a streak of noise is
    #[arg(long, value_name = "PIXELS", default_value_t = Recipe::default().thickness, allow_hyphen_values = true, help_heading = STREAKS)]
    thickness: f64,
    /// box, triangle or third-order
    #[arg(long, value_name = "NAME", default_value_t, help_heading = STREAKS)]
    kernel: Kernel,
    /// Lay turned patches of this image along the field
    #[arg(long, value_name = "IMAGE", conflicts_with_all = ["image", "length", "thickness", "kernel"], help_heading = PATCHES)]
    sample: Option<PathBuf>,
    /// A patch's side [default: a third of the sample, at most 48]
    #[arg(long, value_name = "PIXELS", requires = "sample", help_heading = PATCHES)]
    patch: Option<u32>,
    /// Which way the sample's grain runs, clockwise from the right [default: measured]
    #[arg(long, value_name = "DEG", requires = "sample", allow_hyphen_values = true, help_heading = PATCHES)]
    sample_angle: Option<f64>,
    #[command(flatten)]
    flags: FieldFlags,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let mut recipe = Recipe::default();
    recipe.source =
        arguments.sample.map(Source::Sample).or(arguments.image.map(Source::Image)).unwrap_or_default();
    recipe.field = arguments.flags.named().unwrap_or_default();
    check_output(&arguments.output, recipe.files())?;
    match arguments.size {
        ImageSize::LongerSide(side) => recipe.fit_size(side)?,
        ImageSize::Exact(size) => recipe.size = size,
    }
    let page = Size::new(recipe.size[0].into(), recipe.size[1].into());
    arguments.flags.shape(&mut recipe.field, page);
    (recipe.map, recipe.tilt_degrees) = (arguments.map, arguments.tilt);
    (recipe.tile, recipe.waver) = (arguments.tile, arguments.flags.waver(page));
    (recipe.kernel, recipe.length, recipe.thickness) =
        (arguments.kernel, arguments.length, arguments.thickness);
    (recipe.patch, recipe.sample_degrees) = (arguments.patch, arguments.sample_angle);
    super::progress::with_bar("Making grain", |progress| {
        save(&recipe, arguments.seed, progress, &arguments.output)
    })
}
