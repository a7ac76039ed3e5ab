//! The solid that the export dialog shows, carved again whenever its options or the scene change.

use egui::{ColorImage, Context, TextureHandle, TextureOptions};
use glam::{DVec2, DVec3, UVec2};

use super::live_scene::LiveScene;
use crate::engraving::Engraving;
use crate::export::{Export, Solid};
use crate::gpu::{Gpu, SolidRenderer, SolidView};
use crate::scene::Model;
use crate::viewer::labels::{error_text, warning_texts};
use crate::viewer::log;
use crate::viewer::task::Job;
use crate::{Progress, Result};

/// In points.
pub const PICTURE_SIZE: egui::Vec2 = egui::vec2(560.0, 460.0);

/// What is kept of a solid once it is on the GPU.
pub struct Carved {
    renderer: SolidRenderer,
    pub summary: String,
    pub deviation_mm: f64,
    pub warnings: Vec<String>,
}

pub struct SolidPreview {
    pub view: SolidView,
    /// The options and the count of the scene's rebuilds that the last job was started with.
    inputs: Option<(Export, u64)>,
    pub job: Option<Job<Carved>>,
    /// It stays in view while the next is made.
    pub carved: Option<Carved>,
    pub failure: Option<String>,
    pub picture: Option<(TextureHandle, SolidView)>,
}

impl SolidPreview {
    /// Seen from the side that is carved.
    pub fn new(engraving: &Engraving, export: &Export) -> Self {
        let (scene, file) = (engraving.scene(), engraving.mesh().file);
        let lies_flat =
            export.is_plate(engraving) || matches!(scene.model, Model::Torus | Model::Plate | Model::Disc);
        let facing = engraving.selected_page().label().map_or(DVec3::Z, |label| label.origin.normal);
        let facing = (file.upright() * file.from_mesh).transform_vector3(facing).normalize();
        let orbit_radians = match lies_flat {
            true => DVec2::new(0.0, 1.1),
            false => DVec2::new(facing.x.atan2(facing.z), (facing.y.asin() + 0.2).min(1.5)),
        };
        let view = SolidView { orbit_radians, zoom: 1.15, target: DVec3::ZERO, shows_edges: false };
        Self { view, inputs: None, job: None, carved: None, failure: None, picture: None }
    }

    pub fn update(&mut self, context: &Context, gpu: &Gpu, live: &LiveScene, export: Export) {
        // Levels of detail do not change what is shown.
        let inputs = Some((Export { lods: 0, ..export }, live.rebuilds));
        if self.inputs != inputs {
            let (gpu, engraving) = (gpu.clone(), live.engraving.clone());
            let job =
                Job::start(context, "Carving", move |progress| carve(&gpu, &engraving, &export, progress));
            (self.inputs, self.job, self.failure) = (inputs, Some(job), None);
        }
        if let Some(outcome) = self.job.as_ref().and_then(|job| job.task.outcome()) {
            (self.job, self.picture, self.failure) = (None, None, outcome.as_ref().err().map(error_text));
            self.carved = outcome.ok();
            self.carved.iter().for_each(|carved| log::event(format_args!("solid {}", carved.summary)));
        }
        let is_stale = self.picture.as_ref().is_none_or(|picture| picture.1 != self.view);
        if let Some(carved) = self.carved.as_ref().filter(|_| is_stale && self.failure.is_none()) {
            let size = PICTURE_SIZE * context.pixels_per_point();
            let size = UVec2::new(size.x as u32, size.y as u32);
            match carved.renderer.picture(&self.view, size) {
                Ok(pixels) => {
                    let image = ColorImage::from_rgba_premultiplied(
                        size.as_usizevec2().into(),
                        pixels.as_flattened(),
                    );
                    self.picture =
                        Some((context.load_texture("solid", image, TextureOptions::LINEAR), self.view));
                }
                Err(error) => self.failure = Some(error_text(&error)),
            }
        }
    }
}

fn carve(gpu: &Gpu, engraving: &Engraving, export: &Export, progress: &Progress) -> Result<Carved> {
    let solid: Solid = export.solid(engraving, progress)?;
    let ([width, depth, height], count) = (solid.size_mm(), solid.triangles().len());
    Ok(Carved {
        renderer: SolidRenderer::new(gpu, &solid),
        summary: format!("{width:.1} × {depth:.1} × {height:.1} mm, {count} triangles"),
        deviation_mm: solid.deviation_mm(),
        warnings: warning_texts(solid.warnings),
    })
}
