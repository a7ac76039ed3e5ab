//! The Export menu's choices, and the work that each comes to.

use std::path::{Path, PathBuf};

use egui::{Context, Ui};

use super::controls::{button, menu, number, options, row};
use super::dialogs::{cancels, modal};
use super::log;
use crate::base::atomic::check_output;
use crate::base::files::extension;
use crate::base::{Green, Length};
use crate::engraving::Engraving;
use crate::export::{Bake, BakedMap, Device, Engine, Export};
use crate::{Progress, Result};

const SIZES: [u32; 6] = [512, 1024, 2048, 4096, 8192, 16384];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Map,
    Set,
    Model,
    Plate,
    Curves,
    FeatureMap,
}

named_choices!(Kind, "export", {
    Map => "One map…", Set => "Maps for an engine…", Model => "Model (.glb)…", Plate => "Relief plate (.stl)…",
    Curves => "Curves (.svg)…", FeatureMap => "Feature map (.gvm)…",
});

impl Kind {
    pub fn has_options(self) -> bool {
        !matches!(self, Self::Curves | Self::FeatureMap)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Png8,
    Png16,
    Exr,
}

named_choices!(Format, "format", { Png8 => "PNG, 8 bits", Png16 => "PNG, 16 bits", Exr => "EXR, float" });

/// Kept from one export to the next.
#[derive(Clone, Copy)]
pub(super) struct Choices {
    map: BakedMap,
    engine: Engine,
    green: Green,
    pub format: Format,
    size: u32,
    samples: u32,
    plate_mm: f64,
    thickness_mm: f64,
}

impl Default for Choices {
    fn default() -> Self {
        Self {
            map: BakedMap::Normal,
            engine: Engine::default(),
            green: Green::default(),
            format: Format::Png16,
            size: 2048,
            samples: 1,
            plate_mm: 100.0,
            thickness_mm: 2.0,
        }
    }
}

impl Choices {
    /// Once the user has decided: whether to go on.
    pub fn ask(&mut self, context: &Context, kind: Kind, engraving: &Engraving) -> Option<bool> {
        modal(context, kind.name().trim_end_matches('…'), |ui| {
            ui.spacing_mut().item_spacing.y = 8.0;
            match kind {
                Kind::Map => self.ask_map(ui),
                Kind::Set => menu(
                    ui,
                    "Engine",
                    "Decides the maps, their packing and their names",
                    &mut self.engine,
                    Engine::ALL,
                ),
                Kind::Plate => {
                    number(
                        ui,
                        "Side",
                        "The plate's longer side; the relief scales with it",
                        &mut self.plate_mm,
                        5.0..=2000.0,
                        " mm",
                    );
                    number(
                        ui,
                        "Thickness",
                        "Under the lowest point",
                        &mut self.thickness_mm,
                        0.1..=100.0,
                        " mm",
                    );
                }
                _ => {}
            }
            let is_image = matches!(kind, Kind::Map | Kind::Set);
            let sizes = &SIZES[..SIZES.len() - usize::from(!is_image)];
            self.size = self.size.min(sizes[sizes.len() - 1]);
            menu(ui, "Size", "Pixels, or a plate's heights, along the longer side", &mut self.size, sizes);
            if kind != Kind::Plate {
                menu(ui, "Samples", "More average over each pixel", &mut self.samples, &[1, 4, 16]);
            }
            if is_image {
                row(ui, "Format", "", |ui| options(ui, &mut self.format, Format::ALL));
            }
            ui.weak(self.summary(kind, engraving));
            ui.horizontal(|ui| {
                let goes_on =
                    button(ui, "Export…", "") || ui.input(|input| input.key_pressed(egui::Key::Enter));
                (goes_on || cancels(ui)).then_some(goes_on)
            })
            .inner
        })
    }

    fn ask_map(&mut self, ui: &mut Ui) {
        menu(ui, "Map", "What the pixels hold", &mut self.map, BakedMap::ALL);
        if self.map == BakedMap::Normal {
            row(ui, "Green", "Grooves look like ridges under the wrong one", |ui| {
                for (green, name, users) in [
                    (Green::OpenGl, "OpenGL (Y+)", "Blender, Godot, Unity and glTF"),
                    (Green::DirectX, "DirectX (Y-)", "Unreal"),
                ] {
                    let response = ui.radio_value(&mut self.green, green, name).on_hover_text(users);
                    log::control(ui.ctx(), name, response.rect);
                }
            });
        }
    }

    fn summary(&self, kind: Kind, engraving: &Engraving) -> String {
        let ([width, height], page) = (self.bake(engraving).size, engraving.network().page());
        match kind {
            Kind::Set => {
                let names = self
                    .set(Path::new("NAME"), engraving)
                    .into_iter()
                    .map(|(path, _)| path.display().to_string());
                format!(
                    "Writes or replaces {}, each {width} x {height}.",
                    names.collect::<Vec<_>>().join(", ")
                )
            }
            Kind::Plate => {
                let mm = |px: f64| px * self.plate_mm / page.max_side();
                let (width, height, depth) =
                    (mm(page.width), mm(page.height), mm(engraving.cut().depth_px.abs()));
                format!("The page as a plate of {width:.1} x {height:.1} mm, with a relief of {depth:.2} mm.")
            }
            Kind::Model => "The mesh as it is shown, with the engraving baked into its material.".into(),
            _ => format!("The whole page, {width} x {height}."),
        }
    }

    fn bake(&self, engraving: &Engraving) -> Bake {
        let whole = Bake::new(self.map, engraving.network().page().to_rect(), self.size);
        Bake {
            samples: self.samples,
            green: self.green,
            sixteen_bits: self.format != Format::Png8,
            srgb: true,
            ..whole
        }
    }

    /// The files beside `path` that take their name from it.
    fn set(&self, path: &Path, engraving: &Engraving) -> Vec<(PathBuf, Bake)> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let maps = self.engine.maps(&stem, engraving.scene().material, self.bake(engraving));
        maps.into_iter()
            .map(|(name, bake)| (path.with_file_name(name).with_added_extension(extension(path)), bake))
            .collect()
    }

    /// Returns what to tell the user.
    pub fn save(
        &self,
        kind: Kind,
        engraving: &Engraving,
        device: &Device,
        path: &Path,
        progress: &Progress,
    ) -> Result<String> {
        let saved = format!("Saved {}", path.display());
        match kind {
            Kind::Map => self.bake(engraving).save(engraving, device, path, progress).map(|()| saved),
            Kind::Set => {
                let set = self.set(path, engraving);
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
                Ok([vec![saved], export.save(engraving, device, path, progress)?].concat().join("; "))
            }
        }
    }
}
