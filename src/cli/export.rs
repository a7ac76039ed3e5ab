//! `graver export` and `graver encode`

use std::path::{Path, PathBuf};

use graver::export::{Device, Export, PlateShape};
use graver::scene::{Length, Scene};
use graver::{Error, MapFormat, Result, has_extension};

use super::scene_flags::{CutScene, PLACE_NOTE, PlacedScene};
use super::values::{DeviceChoice, plate_length};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .glb (the model with baked maps), an .stl, .3mf or .obj (the page as a plate) or an .svg (the curves)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Pixels along the longer side of a model's maps
    #[arg(long, value_name = "N", default_value_t = Export::default().size)]
    size: u32,
    /// Samples for each pixel of a model's maps
    #[arg(long, value_name = "N", default_value_t = Export::default().samples)]
    samples: u32,
    /// A .glb also carries the feature map, and so stays sharp in three.js
    #[arg(long)]
    live: bool,
    /// No export needs a device, but released command lines name one.
    #[arg(long = "device", value_enum, default_value_t, hide = true)]
    _device: DeviceChoice,
    /// Cuts the relief into the mesh as real geometry, in an .stl, .3mf, .obj or .glb
    #[arg(long, help_heading = "Solid")]
    carve: bool,
    /// How far its triangles may stray from the relief [default: a fiftieth of the depth]
    #[arg(long, value_name = "LENGTH", value_parser = plate_length, allow_hyphen_values = true, help_heading = "Solid")]
    deviation: Option<Length>,
    /// Coarser levels of detail in a carved .glb; each strays four times as far as the one before
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Solid")]
    lods: u32,
    /// The page's longer side, such as 80mm; the relief scales with it [default: the page's own]
    #[arg(long, value_name = "LENGTH", value_parser = plate_length, allow_hyphen_values = true, help_heading = "Plate")]
    plate_size: Option<Length>,
    /// The plate's thickness under its lowest point
    #[arg(long, value_name = "LENGTH", default_value_t = Export::default().thickness, value_parser = plate_length, allow_hyphen_values = true, help_heading = "Plate")]
    thickness: Length,
    /// rectangle, disc, or the drawing's outline
    #[arg(long, value_name = "NAME", default_value_t, help_heading = "Plate")]
    plate_shape: PlateShape,
    /// Added all round [default: 3% for an outline, else 0]
    #[arg(long, value_name = "LENGTH", value_parser = plate_length, allow_hyphen_values = true, help_heading = "Plate")]
    margin: Option<Length>,
    /// Rounds a rectangle's corners
    #[arg(long, value_name = "LENGTH", value_parser = plate_length, allow_hyphen_values = true, help_heading = "Plate")]
    corner_radius: Option<Length>,
    /// The diameter of a hole to hang it by, in a lug at the top
    #[arg(long, value_name = "LENGTH", value_parser = plate_length, allow_hyphen_values = true, help_heading = "Plate")]
    hole: Option<Length>,
    /// Swaps left and right, for a stamp or a mould
    #[arg(long, help_heading = "Plate")]
    mirror: bool,
    /// Turns the relief over, so that grooves stand up
    #[arg(long, help_heading = "Plate")]
    negative: bool,
    #[command(flatten)]
    scene: PlacedScene,
}

#[derive(clap::Args)]
pub struct EncodeArguments {
    /// The .gvm to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// 1, or 2 for layers, varying widths and patterns [default: the oldest that holds the scene]
    #[arg(long, value_name = "N")]
    format: Option<MapFormat>,
    #[command(flatten)]
    scene: CutScene,
}

pub fn run(arguments: Arguments) -> Result<()> {
    arguments.scene.cut.require_source()?;
    let mut export = Export::default();
    (export.size, export.samples, export.live) = (arguments.size, arguments.samples, arguments.live);
    (export.plate_size, export.thickness, export.deviation) =
        (arguments.plate_size, arguments.thickness, arguments.deviation);
    (export.carve, export.lods) = (arguments.carve, arguments.lods);
    let plate = &mut export.plate;
    (plate.shape, plate.margin, plate.corner_radius) =
        (arguments.plate_shape, arguments.margin, arguments.corner_radius);
    (plate.hole, plate.mirror, plate.negative) = (arguments.hole, arguments.mirror, arguments.negative);
    let shows_mesh = arguments.carve || has_extension(&arguments.output, &["glb"]);
    let lacks_place = arguments.scene.leaves_place_open() && shows_mesh;
    save(&export, arguments.scene.into_scene()?, &arguments.output)?;
    if lacks_place {
        super::tell(PLACE_NOTE);
    }
    Ok(())
}

pub fn encode(arguments: EncodeArguments) -> Result<()> {
    arguments.scene.require_source()?;
    if !has_extension(&arguments.output, &["gvm"]) {
        let cause = "that is not a feature map's name; end it with .gvm, or use graver export".into();
        return Err(Error::Write { path: arguments.output, cause });
    }
    let mut export = Export::default();
    export.map_format = arguments.format;
    save(&export, arguments.scene.into_scene()?, &arguments.output)
}

fn save(export: &Export, scene: Scene, output: &Path) -> Result<()> {
    let engraving = super::load(scene, Some(output))?;
    super::progress::with_bar("Exporting", |progress| export.save(&engraving, &Device::Cpu, output, progress))
        .map(super::warn)
}
