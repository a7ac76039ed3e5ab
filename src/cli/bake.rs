//! `graver bake`

use std::path::{Path, PathBuf};

use graver::export::{Bake, BakedMap, Device, Engine, ModelBake, Space, check_output};
use graver::kurbo::Rect;
use graver::scene::{Engraving, Green};
use graver::{Error, Result, has_extension};

use super::progress::with_bar;
use super::scene_flags::{CutScene, PlacedScene};
use super::values::{DeviceChoice, ImageSize, baked_map, list, stem};

const FORMATS: [&str; 3] = ["png", "exr", "dds"];

#[derive(clap::Args)]
#[command(mut_arg("input", |input| input.num_args(1..).action(clap::ArgAction::Append)))]
pub struct Arguments {
    /// The .png, .exr or .dds to write. Several maps get a suffix each, or go into a folder
    #[arg(short, long, value_name = "FILE|FOLDER")]
    output: PathBuf,
    /// normal, height, distance, inside, occlusion, curvature, colour, roughness, metalness, opacity, orm,
    /// mask or shadow; several with commas between them
    #[arg(long, value_name = "NAME", default_value = "normal", value_delimiter = ',', value_parser = baked_map)]
    map: Vec<BakedMap>,
    /// Write the whole set for gltf, godot, unity, unreal or blender
    #[arg(long, value_name = "NAME", conflicts_with_all = ["map", "green", "srgb"])]
    preset: Option<Engine>,
    /// page is the flat page; model is the UVs of --mesh, with a set of maps for each material
    #[arg(long, value_name = "NAME", default_value_t)]
    space: Space,
    /// Pixels filled around each UV island, under --space model
    #[arg(long, value_name = "N", default_value_t = ModelBake::DEFAULT_PADDING, allow_hyphen_values = true)]
    padding: u32,
    /// The longer side in pixels, or WxH
    #[arg(long, default_value = "2048", allow_hyphen_values = true)]
    size: ImageSize,
    /// The part of the page to bake, in px [default: all of it]
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = list::<f64, 4>, allow_hyphen_values = true)]
    region: Option<[f64; 4]>,
    /// Show what a ray from this direction meets; +X is right, +Y up the page and +Z out [default: 0,0,1]
    #[arg(long, value_name = "X,Y,Z", value_parser = list::<f64, 3>, allow_hyphen_values = true)]
    seen_from: Option<[f64; 3]>,
    /// The direction of the light in the shadow map [default: -1,1,1]
    #[arg(long, value_name = "X,Y,Z", value_parser = list::<f64, 3>, allow_hyphen_values = true)]
    lit_from: Option<[f64; 3]>,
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
    scene: PlacedScene,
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
    arguments.scene.cut.require_source()?;
    if arguments.space == Space::Model && arguments.region.is_some() {
        return Err(Error::Invalid(
            "a region is a part of the page; leave out --region or --space model".into(),
        ));
    }
    if arguments.space == Space::Page && arguments.scene.names_surface() {
        super::tell("note: this bakes the flat page; --space model bakes it as it lies on the model");
    }
    if arguments.lit_from.is_some() && !arguments.map.contains(&BakedMap::Shadow) {
        super::tell("note: --lit-from does nothing without --map shadow");
    }
    let inputs = arguments.scene.cut.clone().for_each_input();
    for (index, (name, _)) in inputs.iter().enumerate() {
        if inputs[..index].iter().any(|(other, _)| other.to_lowercase() == name.to_lowercase()) {
            return Err(Error::Invalid(format!(
                "two inputs are called {name}, and so would their maps be; bake them apart"
            )));
        }
    }
    let (count, destination) = (inputs.len(), arguments.destination(inputs.len())?);
    let device = if arguments.space == Space::Page { arguments.device.open()? } else { Device::Cpu };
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

    fn bake(&self, name: &str, cut: CutScene, destination: &Destination, device: &Device) -> Result<()> {
        let mut flags = self.scene.clone();
        flags.cut = cut;
        let (scene, is_one) = (flags.into_scene()?, matches!(destination, Destination::File));
        if is_one {
            check_output(&self.output, scene.files())?;
        }
        let warn = |warnings: &[String]| {
            let named =
                |warning: &String| if is_one { warning.clone() } else { format!("{name}: {warning}") };
            super::warn(warnings.iter().map(named).collect());
        };
        let engraving = Engraving::new(scene)?;
        warn(&engraving.warnings());
        warn(engraving.flat_page_warning().filter(|_| self.space == Space::Page).as_slice());
        let model =
            (self.space == Space::Model).then(|| ModelBake::new(&engraving, self.padding)).transpose()?;
        model.iter().for_each(|model| warn(model.warnings()));

        let suffixes = model.as_ref().map_or(vec![String::new()], |model| model.suffixes().to_vec());
        let of_set = |(set, suffix): (usize, &String)| {
            self.maps(name, suffix, destination, &engraving)
                .into_iter()
                .map(move |(path, bake)| (set, path, bake))
        };
        let files: Vec<_> = suffixes.iter().enumerate().flat_map(of_set).collect();
        files.iter().try_for_each(|(_, path, _)| check_output(path, engraving.scene().files()))?;
        for (set, path, bake) in files {
            let is_named = path == self.output;
            with_bar(&if is_named { "Baking".into() } else { stem(&path) }, |progress| match &model {
                Some(model) => model.save(set, &bake, &path, progress),
                None => bake.save(&engraving, device, &path, progress),
            })?;
            if !is_named {
                super::tell(&format!("wrote {}", path.display()));
            }
        }
        Ok(())
    }

    /// Each map of the input called `name` and its file, for the material with this `suffix`.
    fn maps(
        &self,
        name: &str,
        suffix: &str,
        destination: &Destination,
        engraving: &Engraving,
    ) -> Vec<(PathBuf, Bake)> {
        let like = self.first_map(engraving);
        let Destination::Set { folder, extension, .. } = destination else {
            let mut name = self.output.file_stem().unwrap_or_default().to_owned();
            name.push(suffix);
            let path = self
                .output
                .with_file_name(name)
                .with_added_extension(self.output.extension().unwrap_or_default());
            return vec![(path, like)];
        };
        let named = |&map: &BakedMap| {
            let mut bake = like;
            bake.map = map;
            (format!("{name}{suffix}_{map}"), bake)
        };
        let maps = match self.preset {
            Some(engine) => engine.maps(&format!("{name}{suffix}"), engraving.scene().material, like),
            None => self.map.iter().map(named).collect(),
        };
        maps.into_iter().map(|(name, bake)| (folder.join(format!("{name}.{extension}")), bake)).collect()
    }

    fn is_dds(&self) -> bool {
        self.format.as_deref() == Some("dds") || has_extension(&self.output, &["dds"])
    }

    fn first_map(&self, engraving: &Engraving) -> Bake {
        let page = engraving.page().to_rect();
        let region = self.region.map_or(page, |[x0, y0, x1, y1]| Rect::new(x0, y0, x1, y1));
        let mut bake = Bake::new(self.map[0], region, 1);
        bake.size = self.size.resolve(|side| match self.space {
            Space::Page if self.is_dds() => Bake::new(bake.map, region, side).in_whole_blocks().size,
            Space::Page => Bake::new(bake.map, region, side).size,
            _ => [side; 2],
        });
        (bake.samples, bake.green, bake.sixteen_bits, bake.srgb) =
            (self.samples, self.green, self.bits == "16", self.srgb);
        (bake.seen_from, bake.lit_from) =
            (self.seen_from.unwrap_or(bake.seen_from), self.lit_from.unwrap_or(bake.lit_from));
        bake
    }
}
