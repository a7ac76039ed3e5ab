//! `graver shader`

use std::path::PathBuf;

use clap::ValueHint;
use graver::scene::{Engraving, Scene};
use graver::shader::{Language, source, source_as};
use graver::{MapFormat, Result};

#[derive(clap::Args)]
pub struct Arguments {
    /// wgsl, glsl, glsl-es, hlsl, msl, godot or bevy
    #[arg(long, value_name = "NAME", default_value_t)]
    lang: Language,
    /// The bind group in WGSL, and the register space in HLSL
    #[arg(long, value_name = "N", default_value_t = 0)]
    group: u8,
    /// The format of the maps that it reads: 1, or 2 for tiled maps, layers, varying widths and patterns too [default: 1]
    #[arg(long, value_name = "N")]
    format: Option<MapFormat>,
    /// Switch off all code that this feature map does not need
    #[arg(long = "for", value_name = "FILE", conflicts_with = "format", value_hint = ValueHint::FilePath)]
    map: Option<PathBuf>,
}

pub fn run(Arguments { lang, group, format, map }: Arguments) -> Result<()> {
    super::report(match (map, format.unwrap_or_default()) {
        (Some(path), _) => {
            let engraving = Engraving::new(Scene::for_input(&path)?)?;
            let is_map = graver::has_extension(&path, &["gvm"]);
            let format = if is_map { MapFormat::of_file(&path)? } else { engraving.map_format() };
            source_as(format, lang, group, &graver::gpu::constants_as(&engraving, format))
        }
        (None, MapFormat::V1) => source(lang, group),
        (None, format) => source_as(format, lang, group, &[]),
    }?)
}
