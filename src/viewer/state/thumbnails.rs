//! Small pictures of the generators' presets, made one by one while the Generate tab is open.

use std::collections::HashMap;

use egui::{Color32, ColorImage, Context, TextureHandle, TextureOptions};
use glam::Vec3;
use kurbo::{Point, Size};

use crate::generate::Recipe;
use crate::generate::recipe::{Preset, Product};
use crate::scene::{Engraving, Scene, Source};
use crate::viewer::task::Job;
use crate::{Progress, Result};

const SIZE: [usize; 2] = [144, 96];
/// The share of the page's width that one shows of a pattern.
const SHOWN_SHARE: f64 = 0.36;

/// The names of a generator and of its preset.
type Key = (&'static str, &'static str);

#[derive(Default)]
pub struct Thumbnails {
    /// `None` for one that failed, so that it is not tried again.
    made: HashMap<Key, Option<TextureHandle>>,
    job: Option<(Key, Job<ColorImage>)>,
}

impl Thumbnails {
    pub fn get(&self, recipe: &Recipe, preset: &Preset) -> Option<&TextureHandle> {
        self.made.get(&(recipe.about().name, preset.name))?.as_ref()
    }

    pub fn is_working(&self) -> bool {
        self.job.is_some()
    }

    /// Collects a finished one, and starts the next of `wanted`.
    pub fn update(&mut self, context: &Context, wanted: Option<&Recipe>) {
        if let Some((key, outcome)) =
            self.job.as_ref().and_then(|(key, job)| Some((*key, job.task.outcome()?)))
        {
            self.made.insert(
                key,
                outcome.ok().map(|image| context.load_texture(key.1, image, TextureOptions::LINEAR)),
            );
            self.job = None;
        }
        let Some(recipe) = wanted.filter(|_| self.job.is_none()) else { return };
        let key = |preset: &Preset| (recipe.about().name, preset.name);
        let missing = recipe.presets().into_iter().find(|preset| !self.made.contains_key(&key(preset)));
        self.job = missing
            .map(|preset| (key(&preset), Job::start(context, "", move |progress| render(preset, progress))));
    }
}

/// The middle of a preset's page, in the colour of its material under one lamp.
fn render(Preset { mut recipe, look, .. }: Preset, progress: &Progress) -> Result<ColorImage> {
    recipe.fit_to_scene(Size::new(1.0, 1.0))?;
    let mut scene = Scene::new(Source::WholeModel);
    let normals = match recipe.run(0, progress, &mut |_, _| ())?.product {
        Product::Curves(network) => {
            look.into_iter().for_each(|look| scene.set_look(look, network.page()));
            (scene.source, scene.shaping.stroke_widths) =
                (Source::Network(network.into()), recipe.gives_widths());
            let engraving = Engraving::with_progress(scene.clone(), progress)?;
            let sampler = engraving.sampler();
            let share = if recipe.tile_mut().is_some() { SHOWN_SHARE } else { 1.3 };
            normals(engraving.page(), share, |point| Vec3::from(sampler.at(point).normal))
        }
        Product::BaseNormal(image) => {
            let image = image.into_rgb32f();
            let page = Size::new(image.width().into(), image.height().into());
            normals(page, SHOWN_SHARE, |point| {
                2.0 * Vec3::from(image.get_pixel(point.x as u32, point.y as u32).0) - 1.0
            })
        }
    };
    let (colour, lamp) = (scene.material.appearance().surface.colour.truncate(), Vec3::new(-0.6, 0.65, 0.46));
    let pixel = |samples: &[Vec3]| {
        let light =
            samples.iter().map(|normal| 0.06 + normal.dot(lamp).max(0.0)).sum::<f32>() / samples.len() as f32;
        let [red, green, blue] = (light * colour).to_array();
        Color32::from(egui::Rgba::from_rgb(red, green, blue))
    };
    Ok(ColorImage::new(SIZE, normals.chunks(4).map(pixel).collect()))
}

/// Four for each pixel in turn, over a `share` of the page's width.
fn normals(page: Size, share: f64, normal: impl Fn(Point) -> Vec3) -> Vec<Vec3> {
    let step = 0.5 * share * page.width / SIZE[0] as f64;
    let sample = |index: usize| {
        let (x, y) = (2 * (index / 4 % SIZE[0]) + index % 2, 2 * (index / 4 / SIZE[0]) + index / 2 % 2);
        normal(
            page.to_rect().center()
                + (step * (x as f64 - SIZE[0] as f64), step * (y as f64 - SIZE[1] as f64)),
        )
    };
    (0..4 * SIZE[0] * SIZE[1]).map(sample).collect()
}
