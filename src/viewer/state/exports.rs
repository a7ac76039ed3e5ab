//! The Export menu's options, and the files that each kind of export writes.

use std::path::{Path, PathBuf};

use crate::base::atomic::check_output;
use crate::base::files::extension;
use crate::base::{Green, Length};
use crate::engraving::Engraving;
use crate::export::{Bake, BakedMap, Device, Engine, Export};
use crate::viewer::labels::warning_texts;
use crate::{Progress, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportKind {
    Map,
    Set,
    Model,
    Plate,
    Curves,
    FeatureMap,
}

named_choices!(ExportKind, "export", {
    Map => "One map…", Set => "Maps for an engine…", Model => "Model (.glb)…", Plate => "Relief plate (.stl)…",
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
}

named_choices!(ImageFormat, "format", { Png8 => "PNG, 8 bits", Png16 => "PNG, 16 bits", Exr => "EXR, float" });

/// Kept from one export to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportOptions {
    pub map: BakedMap,
    pub engine: Engine,
    pub green: Green,
    pub format: ImageFormat,
    pub size: u32,
    pub samples: u32,
    pub plate_mm: f64,
    pub thickness_mm: f64,
}

impl Default for ExportOptions {
    fn default() -> Self {
        Self {
            map: BakedMap::Normal,
            engine: Engine::default(),
            green: Green::default(),
            format: ImageFormat::Png16,
            size: 2048,
            samples: 1,
            plate_mm: 100.0,
            thickness_mm: 2.0,
        }
    }
}

impl ExportOptions {
    /// What the export will write.
    pub fn summary(&self, kind: ExportKind, engraving: &Engraving) -> String {
        let ([width, height], page) = (self.bake(engraving).size, engraving.network().page());
        match kind {
            ExportKind::Set => {
                let names = self
                    .map_set(Path::new("NAME"), engraving)
                    .into_iter()
                    .map(|(path, _)| path.display().to_string());
                format!(
                    "Writes or replaces {}, each {width} x {height}.",
                    names.collect::<Vec<_>>().join(", ")
                )
            }
            ExportKind::Plate => {
                let mm = |px: f64| px * self.plate_mm / page.max_side();
                let (width, height, depth) =
                    (mm(page.width), mm(page.height), mm(engraving.cut().depth_px.abs()));
                format!("The page as a plate of {width:.1} x {height:.1} mm, with a relief of {depth:.2} mm.")
            }
            ExportKind::Model => {
                "The mesh as it is shown, with the engraving baked into its material.".into()
            }
            _ => format!("The whole page, {width} x {height}."),
        }
    }

    fn bake(&self, engraving: &Engraving) -> Bake {
        let whole = Bake::new(self.map, engraving.network().page().to_rect(), self.size);
        Bake {
            samples: self.samples,
            green: self.green,
            sixteen_bits: self.format != ImageFormat::Png8,
            srgb: true,
            ..whole
        }
    }

    /// An engine's maps, in the folder of `path` and named after it.
    fn map_set(&self, path: &Path, engraving: &Engraving) -> Vec<(PathBuf, Bake)> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let maps = self.engine.maps(&stem, engraving.scene().material, self.bake(engraving));
        maps.into_iter()
            .map(|(name, bake)| (path.with_file_name(name).with_added_extension(extension(path)), bake))
            .collect()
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
        let saved = format!("Saved {}", path.display());
        match kind {
            ExportKind::Map => self.bake(engraving).save(engraving, device, path, progress).map(|()| saved),
            ExportKind::Set => {
                let set = self.map_set(path, engraving);
                set.iter().try_for_each(|(path, _)| check_output(path, engraving.scene().files()))?;
                set.iter().try_for_each(|(path, bake)| bake.save(engraving, device, path, progress))?;
                Ok(format!("Saved {} and {} more", set[0].0.display(), set.len() - 1))
            }
            _ => {
                let export = Export {
                    size: if kind.has_options() { self.size } else { Export::default().size },
                    samples: self.samples,
                    plate_size: Some(Length::mm(self.plate_mm)),
                    thickness: Length::mm(self.thickness_mm),
                    deviation: None,
                };
                let warnings = warning_texts(export.save(engraving, device, path, progress)?);
                Ok([vec![saved], warnings].concat().join("; "))
            }
        }
    }
}
