//! `graver bake`

use std::path::{Path, PathBuf};

use graver::export::{Bake, BakedMap, Device, Engine, check_output};
use graver::kurbo::Rect;
use graver::scene::{Engraving, Green};
use graver::{Error, Result, has_extension};

use super::progress::with_bar;
use super::scene_flags::{CutScene, MaterialFlags};
use super::values::{DeviceChoice, ImageSize, baked_map, list, stem};

const FORMATS: [&str; 2] = ["png", "exr"];

#[derive(clap::Args)]
#[command(mut_arg("input", |input| input.num_args(1..).action(clap::ArgAction::Append)))]
pub struct Arguments {
    /// The .png or .exr to write. Several maps get a suffix each, or go into a folder
    #[arg(short, long, value_name = "FILE|FOLDER")]
    output: PathBuf,
    /// normal, height, distance, inside, occlusion, curvature, colour, roughness, metalness, opacity, orm
    /// or mask; several with commas between them
    #[arg(long, value_name = "NAME", default_value = "normal", value_delimiter = ',', value_parser = baked_map)]
    map: Vec<BakedMap>,
    /// Write the whole set for gltf, godot, unity, unreal or blender
    #[arg(long, value_name = "NAME", conflicts_with_all = ["map", "green", "srgb"])]
    preset: Option<Engine>,
    /// The longer side in pixels, or WxH
    #[arg(long, default_value = "2048", allow_hyphen_values = true)]
    size: ImageSize,
    /// The part of the page to bake, in px [default: all of it]
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = list::<f64, 4>, allow_hyphen_values = true)]
    region: Option<[f64; 4]>,
    /// Samples averaged over each pixel; 1 with --antialias off evaluates pixel centres
    #[arg(long, value_name = "N", default_value_t = 1)]
    samples: u32,
    /// Bits a channel of a PNG
    #[arg(long, value_parser = ["8", "16"], default_value = "16")]
    bits: String,
    /// The format of the files in a folder [default: png]
    #[arg(long, value_parser = FORMATS)]
    format: Option<String>,
    /// Which way a normal map's green points: opengl (up) or directx (down)
    #[arg(long, value_name = "WAY", default_value_t)]
    green: Green,
    /// Encode the colour map as sRGB
    #[arg(long)]
    srgb: bool,
    /// gpu is any adapter, a software one too; cpu needs none; auto takes an adapter if there is one
    #[arg(long, value_enum, default_value_t)]
    device: DeviceChoice,
    #[command(flatten)]
    scene: CutScene,
    #[command(flatten)]
    material: MaterialFlags,
}

/// Where the maps go.
enum Destination {
    File,
    /// Each file is named after its input, with a suffix. A `stem` prefixes the input's name, or replaces it
    /// if there is only one input.
    Set {
        folder: PathBuf,
        stem: Option<String>,
        extension: String,
    },
}

pub fn run(arguments: Arguments) -> Result<()> {
    arguments.scene.require_source()?;
    let inputs = arguments.scene.clone().for_each_input();
    for (index, (name, _)) in inputs.iter().enumerate() {
        if inputs[..index].iter().any(|(other, _)| other.to_lowercase() == name.to_lowercase()) {
            return Err(Error::Invalid(format!(
                "two inputs are called {name}, and so would their maps be; bake them apart"
            )));
        }
    }
    let (count, destination) = (inputs.len(), arguments.destination(inputs.len())?);
    let device = arguments.device.open()?;
    let mut outcomes = inputs.into_iter().map(|(name, flags)| {
        let name = match &destination {
            Destination::Set { stem: Some(stem), .. } if count == 1 => stem.clone(),
            Destination::Set { stem: Some(stem), .. } => format!("{stem}_{name}"),
            _ => name,
        };
        arguments.bake(&name, flags, &destination, &device)
    });
    if count == 1 {
        return outcomes.try_for_each(|outcome| outcome);
    }
    // A batch goes on after an input fails.
    let failures = outcomes.filter_map(Result::err).inspect(super::tell_error).count();
    let cause = format!("{failures} of the {count} inputs failed, and their maps are missing");
    if failures == 0 { Ok(()) } else { Err(Error::Write { path: arguments.output.clone(), cause }) }
}

impl Arguments {
    fn destination(&self, inputs: usize) -> Result<Destination> {
        let output = &self.output;
        let is_one = inputs == 1 && self.map.len() == 1 && self.preset.is_none();
        let is_folder = output.is_dir() || output.to_string_lossy().ends_with(std::path::is_separator);
        if !is_folder && (is_one || output.extension().is_some()) {
            if let Some(format) = self.format.as_deref().filter(|format| !has_extension(output, &[format])) {
                return Err(Error::Invalid(format!(
                    "{} is not named .{format}; leave out --format",
                    output.display()
                )));
            }
            let folder = output.parent().unwrap_or(Path::new("")).into();
            let extension = output.extension().unwrap_or_default().to_string_lossy().into();
            return Ok(if is_one {
                Destination::File
            } else {
                Destination::Set { folder, stem: Some(stem(output)), extension }
            });
        }
        if !output.is_dir() {
            let cause = |cause: std::io::Error| format!("the folder cannot be made: {cause}; choose another");
            std::fs::create_dir(output)
                .map_err(|error| Error::Write { path: output.clone(), cause: cause(error) })?;
        }
        let extension = self.format.as_deref().unwrap_or(FORMATS[0]).into();
        Ok(Destination::Set { folder: output.clone(), stem: None, extension })
    }

    fn bake(&self, name: &str, flags: CutScene, destination: &Destination, device: &Device) -> Result<()> {
        let mut scene = flags.into_scene()?;
        self.material.apply(&mut scene);
        let Destination::Set { folder, extension, .. } = destination else {
            let engraving = super::load(scene, Some(&self.output))?;
            let bake = self.first_map(&engraving);
            return with_bar("Baking", |progress| bake.save(&engraving, device, &self.output, progress));
        };
        let engraving = Engraving::new(scene)?;
        super::warn(engraving.warnings().into_iter().map(|warning| format!("{name}: {warning}")).collect());
        let like = self.first_map(&engraving);
        let named = |&map: &BakedMap| {
            let mut bake = like;
            bake.map = map;
            (format!("{name}_{map}"), bake)
        };
        let maps = match self.preset {
            Some(engine) => engine.maps(name, engraving.scene().material, like),
            None => self.map.iter().map(named).collect(),
        };
        let path = |name: &str| folder.join(format!("{name}.{extension}"));
        maps.iter().try_for_each(|(name, _)| check_output(&path(name), engraving.scene().files()))?;
        for (name, bake) in maps {
            with_bar(&name, |progress| bake.save(&engraving, device, &path(&name), progress))?;
            super::tell(&format!("wrote {}", path(&name).display()));
        }
        Ok(())
    }

    fn first_map(&self, engraving: &Engraving) -> Bake {
        let page = engraving.network().page().to_rect();
        let region = self.region.map_or(page, |[x0, y0, x1, y1]| Rect::new(x0, y0, x1, y1));
        let mut bake = Bake::new(self.map[0], region, 1);
        bake.size = self.size.resolve(|side| Bake::new(bake.map, region, side).size);
        (bake.samples, bake.green, bake.sixteen_bits, bake.srgb) =
            (self.samples, self.green, self.bits == "16", self.srgb);
        bake
    }
}
