//! Runs a generator's subcommand, which on a model needs that loaded and may write a scene.

use std::io::Write;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::model::LoadedModel;
use super::stage::Budget;
use crate::base::atomic::{write_atomically, write_error};
use crate::base::files::{has_extension, require_extension};
use crate::generate::command::{Command, FlagValues, Report};
use crate::generate::surface::{Mask, MaskRecipe};
use crate::generate::{Recipe, grain};
use crate::mesh::{Chart, MODEL_PAGE, Mesh, Surface, SurfaceCurve};
use crate::scene::{Generated, Grain, Material, Model, Scene, Source};
use crate::{Error, Progress, Result};

impl Command {
    /// Runs the generator and writes its files. Which flags go together is for the argument parser to check.
    ///
    /// # Errors
    /// If a flag is unknown or its value is refused, a file cannot be read or written, or the work is
    /// cancelled. An output that is also an input is refused before the work starts.
    pub fn run(&self, values: &FlagValues, progress: &Progress) -> Result<Report> {
        self.check(values)?;
        let Some(path) = values.path("mesh") else {
            return self.settings(values, 1.0)?.0.run_command(values, progress);
        };
        let (output, mut scene) = (values.output()?, Scene::new(Source::WholeModel).with_depth());
        scene.model =
            values.text("mesh").and_then(|name| name.parse().ok()).unwrap_or(Model::File(path.into()));
        scene.model_unit = values.text("model-unit").and_then(|unit| unit.parse().ok());
        let model = LoadedModel::new(&scene, None, true, None, Budget::Unlimited(progress))?;
        let surface = model.surface().expect("it was asked to be welded");
        let (recipe, mask) = self.settings(values, model.magnification())?;
        require_extension(output, &["toml", if recipe.about().makes_base_normal { "png" } else { "obj" }])?;
        let seed = u32::try_from(values.seed()).map_err(|_| {
            Error::Invalid(format!("a scene cannot hold so large a seed; use one up to {}", u32::MAX))
        })?;
        let mut report = Report { warnings: model.warnings().into(), json: None };
        match recipe {
            Recipe::Grain(recipe) if has_extension(output, &["png"]) => {
                report.warnings.extend(save_grain(&recipe, &mask, surface, seed, output, progress)?);
            }
            Recipe::Grain(recipe) => {
                // A small one shows whether the settings are sound.
                let chart = Chart::default();
                grain::on_model::to_image(
                    &recipe,
                    (surface, &chart, 1),
                    &Mask::new(&mask, surface)?,
                    0,
                    progress,
                )?;
                (scene.grain, scene.material) = (Some(Grain::on_model(*recipe, seed, mask)), Material::Steel);
                scene.save(output)?;
            }
            recipe => {
                let presets = recipe.presets();
                let preset = presets
                    .iter()
                    .find(|preset| values.text("preset") == Some(preset.name))
                    .or(presets.first());
                preset
                    .into_iter()
                    .flat_map(|preset| preset.look.clone())
                    .for_each(|look| scene.set_look(look, MODEL_PAGE));
                (scene.grid, scene.shaping.stroke_widths) = (Scene::GENERATED_GRID, recipe.gives_widths());
                scene.source =
                    Source::Generated(Generated::grow_on_model(recipe, seed, mask, surface, progress)?);
                match scene.source.model_curves().filter(|_| has_extension(output, &["obj"])) {
                    Some(grown) => save_lines(&grown.curves, &surface.mesh, output)?,
                    None => scene.save(output)?,
                }
            }
        }
        Ok(report)
    }
}

/// As an image in the model's own UVs. Returns a warning if there is one.
fn save_grain(
    recipe: &grain::Recipe,
    mask: &MaskRecipe,
    surface: &Surface,
    seed: u32,
    path: &Path,
    progress: &Progress,
) -> Result<Option<String>> {
    const REMEDY: &str = "write a scene (.toml), and bake or export that";
    let parts = Vec::from_iter(surface.mesh.parts.iter().filter(|part| part.has_own_uvs));
    let Some(first) = parts.first() else {
        return Err(Error::Invalid(format!("the model has no UVs for an image to lie in; {REMEDY}")));
    };
    let (chart, side) = (Chart::of_uvs(&surface.mesh, 0.0), recipe.size[0].max(recipe.size[1]));
    let image = grain::on_model::to_image(
        recipe,
        (surface, &chart, side),
        &Mask::new(mask, surface)?,
        seed.into(),
        progress,
    )?;
    grain::write_png(&image, path)?;
    let is_shared = parts.iter().any(|part| part.material != first.material);
    Ok(is_shared.then(|| format!("the model's materials share this one image; for one each, {REMEDY}")))
}

/// As the `l` lines of an OBJ, in the coordinates of the model's file. Curves that meet share a vertex.
fn save_lines(curves: &[SurfaceCurve], mesh: &Mesh, path: &Path) -> Result<()> {
    let write = |file: &mut dyn Write| {
        let mut numbers = FxHashMap::default();
        for curve in curves {
            let mut line = String::from("l");
            for &point in &curve.points {
                let next = numbers.len() + 1;
                let number = *numbers.entry(point.to_array().map(f64::to_bits)).or_insert(next);
                if number == next {
                    let [x, y, z] = mesh.file.from_mesh.transform_point3(point).to_array();
                    writeln!(file, "v {x} {y} {z}")?;
                }
                line += &format!(" {number}");
            }
            writeln!(file, "{line}")?;
        }
        Ok(())
    };
    write_atomically(path, |file| write(file).map_err(|cause| write_error(path, cause)))
}
