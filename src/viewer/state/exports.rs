//! The Export menu's options, and the files that each kind of export writes.

use std::path::{Path, PathBuf};

use crate::base::atomic::check_output;
use crate::base::files::extension;
use crate::base::{Green, Length};
use crate::engraving::Engraving;
use crate::export::{Bake, BakedMap, Device, Engine, Export, ModelBake, PlateShape, Space};
use crate::scene::Model;
use crate::viewer::labels::warning_texts;
use crate::{Progress, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportKind {
    Map,
    Set,
    Model,
    Solid,
    Curves,
    FeatureMap,
}

named_choices!(ExportKind, "export", {
    Map => "One map…", Set => "Maps for an engine…", Model => "Model with maps (.glb)…", Solid => "Carved solid or plate…",
    Curves => "Curves (.svg)…", FeatureMap => "Feature map (.gvm)…",
});

impl ExportKind {
    pub fn has_options(self) -> bool {
        !matches!(self, Self::Curves | Self::FeatureMap)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageFormat {
    Png8,
    Png16,
    Exr,
    Dds,
}

named_choices!(ImageFormat, "format", { Png8 => "PNG, 8 bits", Png16 => "PNG, 16 bits", Exr => "EXR, float", Dds => "DDS, with mipmaps" });

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolidFormat {
    Stl,
    ThreeMf,
    Obj,
    Glb,
}

named_choices!(SolidFormat, "format", { Stl => "STL", ThreeMf => "3MF", Obj => "OBJ", Glb => "GLB" });

/// Kept from one export to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportOptions {
    pub map: BakedMap,
    pub engine: Engine,
    pub green: Green,
    pub format: ImageFormat,
    pub space: Space,
    pub padding: u32,
    pub size: u32,
    pub samples: u32,
    pub live: bool,
    pub solid: Export,
    pub solid_format: SolidFormat,
}

impl Default for ExportOptions {
    fn default() -> Self {
        Self {
            map: BakedMap::Normal,
            engine: Engine::default(),
            green: Green::default(),
            format: ImageFormat::Png16,
            space: Space::default(),
            padding: ModelBake::DEFAULT_PADDING,
            size: 2048,
            samples: 1,
            live: false,
            solid: Export { carve: true, plate_size: Some(Length::mm(100.0)), ..Export::default() },
            solid_format: SolidFormat::Stl,
        }
    }
}

impl ExportOptions {
    /// The name to suggest for its file.
    pub fn file_name(&self, kind: ExportKind) -> &'static str {
        match (kind, self.solid_format) {
            (ExportKind::Map | ExportKind::Set, _) if self.format == ImageFormat::Exr => "engraving.exr",
            (ExportKind::Map | ExportKind::Set, _) if self.format == ImageFormat::Dds => "engraving.dds",
            (ExportKind::Map | ExportKind::Set, _) => "engraving.png",
            (ExportKind::Model, _) => "engraving.glb",
            (ExportKind::Solid, SolidFormat::Stl) => "carved.stl",
            (ExportKind::Solid, SolidFormat::ThreeMf) => "carved.3mf",
            (ExportKind::Solid, SolidFormat::Obj) => "carved.obj",
            (ExportKind::Solid, SolidFormat::Glb) => "carved.glb",
            (ExportKind::Curves, _) => "curves.svg",
            (ExportKind::FeatureMap, _) => "engraving.gvm",
        }
    }

    /// Without the options that the dialog keeps but does not show.
    pub fn solid_export(&self, engraving: &Engraving) -> Export {
        let mut export = self.solid;
        // A .glb of the flat page is a plate only if it is carved.
        export.carve |= engraving.scene().model == Model::Plane;
        export.lods *= u32::from(self.solid_format == SolidFormat::Glb);
        export.plate.corner_radius.take_if(|_| export.plate.shape != PlateShape::Rectangle);
        if !self.solid.is_plate(engraving) {
            (export.plate, export.plate_size) = (Default::default(), None);
        }
        export
    }

    /// What the export will write.
    pub fn summary(&self, kind: ExportKind, engraving: &Engraving) -> String {
        let [width, height] = self.bake(engraving).size;
        let on_model = match self.space {
            Space::Model => " in the model's UVs, for each of its materials",
            Space::Page => "",
        };
        match kind {
            ExportKind::Set => {
                let names = self
                    .maps(kind, Path::new("NAME"), "", engraving)
                    .into_iter()
                    .map(|(path, _)| path.display().to_string());
                format!(
                    "Writes or replaces {}, each {width} x {height}{on_model}.",
                    names.collect::<Vec<_>>().join(", ")
                )
            }
            ExportKind::Model => {
                "The model as its file has it, with the engraving baked into its materials.".into()
            }
            _ if self.space == Space::Model => format!("{width} x {height}{on_model}."),
            _ => format!("The whole page, {width} x {height}."),
        }
    }

    fn bake(&self, engraving: &Engraving) -> Bake {
        let whole = Bake::new(self.map, engraving.page().to_rect(), self.size);
        let whole = if self.format == ImageFormat::Dds { whole.in_whole_blocks() } else { whole };
        Bake {
            size: if self.space == Space::Model { [self.size; 2] } else { whole.size },
            samples: self.samples,
            green: self.green,
            sixteen_bits: self.format != ImageFormat::Png8,
            srgb: true,
            ..whole
        }
    }

    /// One map or an engine's, in the folder of `path` and named after it and a material's `suffix`.
    fn maps(
        &self,
        kind: ExportKind,
        path: &Path,
        suffix: &str,
        engraving: &Engraving,
    ) -> Vec<(PathBuf, Bake)> {
        let name = format!("{}{suffix}", path.file_stem().unwrap_or_default().to_string_lossy());
        let maps = match kind {
            ExportKind::Set => self.engine.maps(&name, engraving.scene().material, self.bake(engraving)),
            _ if suffix.is_empty() => return vec![(path.into(), self.bake(engraving))],
            _ => vec![(name, self.bake(engraving))],
        };
        maps.into_iter()
            .map(|(name, bake)| (path.with_file_name(name).with_added_extension(extension(path)), bake))
            .collect()
    }

    /// Returns what was written, and any warnings.
    fn save_maps(
        &self,
        kind: ExportKind,
        engraving: &Engraving,
        device: &Device,
        path: &Path,
        progress: &Progress,
    ) -> Result<(String, Vec<String>)> {
        let model =
            (self.space == Space::Model).then(|| ModelBake::new(engraving, self.padding)).transpose()?;
        let suffixes = model.as_ref().map_or(vec![String::new()], |model| model.suffixes().to_vec());
        let of_set = |(set, suffix): (usize, &String)| {
            self.maps(kind, path, suffix, engraving).into_iter().map(move |(path, bake)| (set, path, bake))
        };
        let files: Vec<_> = suffixes.iter().enumerate().flat_map(of_set).collect();
        files.iter().try_for_each(|(_, path, _)| check_output(path, engraving.scene().files()))?;
        files.iter().try_for_each(|(set, path, bake)| match &model {
            Some(model) => model.save(*set, bake, path, progress),
            None => bake.save(engraving, device, path, progress),
        })?;
        let more = if files.len() > 1 { format!(" and {} more", files.len() - 1) } else { String::new() };
        Ok((
            format!("{}{more}", files[0].1.display()),
            model.map_or(Vec::new(), |model| model.warnings().to_vec()),
        ))
    }

    /// Returns a note for the status line.
    pub fn save(
        &self,
        kind: ExportKind,
        engraving: &Engraving,
        device: &Device,
        path: &Path,
        progress: &Progress,
    ) -> Result<String> {
        let (saved, warnings) = match kind {
            ExportKind::Map | ExportKind::Set => self.save_maps(kind, engraving, device, path, progress)?,
            ExportKind::Solid => (
                path.display().to_string(),
                self.solid_export(engraving).save(engraving, device, path, progress)?,
            ),
            _ => {
                let size = if kind.has_options() { self.size } else { Export::default().size };
                let live = self.live && kind == ExportKind::Model;
                let export = Export { size, samples: self.samples, live, ..Export::default() };
                (path.display().to_string(), export.save(engraving, device, path, progress)?)
            }
        };
        Ok([vec![format!("Saved {saved}")], warning_texts(warnings)].concat().join("; "))
    }
}
