//! `graver export` and `graver encode`

use std::path::{Path, PathBuf};

use graver::export::{Device, Export};
use graver::scene::{Length, Scene};
use graver::{Error, MapFormat, Result, has_extension};

use super::scene_flags::{CutScene, PLACE_NOTE, PlacedScene};
use super::values::{DeviceChoice, plate_length};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .glb (the model with baked maps), an .stl (the page as a relief plate) or an .svg (the curves)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Pixels along the longer side of a model's maps, or heights along that of a plate
    #[arg(long, value_name = "N", default_value_t = Export::default().size)]
    size: u32,
    /// Samples for each pixel of a model's maps
    #[arg(long, value_name = "N", default_value_t = Export::default().samples)]
    samples: u32,
    /// For a plate: gpu is any adapter, a software one too; cpu needs none; auto takes an adapter if there is one
    #[arg(long, value_enum, default_value_t)]
    device: DeviceChoice,
    /// The plate's longer side, such as 80mm; the relief scales with it [default: the page's]
    #[arg(long, value_name = "LENGTH", value_parser = plate_length, allow_hyphen_values = true, help_heading = "Plate")]
    plate_size: Option<Length>,
    /// The plate's thickness under its lowest point
    #[arg(long, value_name = "LENGTH", default_value_t = Export::default().thickness, value_parser = plate_length, allow_hyphen_values = true, help_heading = "Plate")]
    thickness: Length,
    /// How far its triangles may stray from the relief [default: a fiftieth of the depth]
    #[arg(long, value_name = "LENGTH", value_parser = plate_length, allow_hyphen_values = true, help_heading = "Plate")]
    deviation: Option<Length>,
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
    (export.size, export.samples) = (arguments.size, arguments.samples);
    (export.plate_size, export.thickness, export.deviation) =
        (arguments.plate_size, arguments.thickness, arguments.deviation);
    let bakes = has_extension(&arguments.output, &["stl"]);
    let device = if bakes { arguments.device.open()? } else { Device::Cpu };
    let lacks_place = arguments.scene.leaves_place_open() && has_extension(&arguments.output, &["glb"]);
    save(&export, arguments.scene.into_scene()?, &device, &arguments.output)?;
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
    save(&export, arguments.scene.into_scene()?, &Device::Cpu, &arguments.output)
}

fn save(export: &Export, scene: Scene, device: &Device, output: &Path) -> Result<()> {
    let engraving = super::load(scene, Some(output))?;
    super::progress::with_bar("Exporting", |progress| export.save(&engraving, device, output, progress))
        .map(super::warn)
}
