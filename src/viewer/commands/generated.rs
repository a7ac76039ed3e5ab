//! Puts a generator's result into the scene.

use super::{layers, source};
use crate::Result;
use crate::generate::Recipe;
use crate::generate::recipe::Look;
use crate::scene::{Generated, Layer, Material, Scene, Source};
use crate::viewer::labels::warning_texts;
use crate::viewer::log;
use crate::viewer::state::State;
use crate::viewer::state::generation::{Preview, RunResult, generated_curves};
use crate::viewer::state::live_scene::LiveScene;

pub fn insert(state: &mut State, result: RunResult) {
    let State { live, generation, status, .. } = state;
    let applies_look = std::mem::take(&mut generation.applies_look);
    match result {
        RunResult::NormalMap(path) => {
            status.report(Ok(format!(
                "{} looks like a normal map, so it lies between the curves",
                path.display()
            )));
            live.scene.base_normal = Some(path);
            for draft in &mut generation.drafts.all {
                if let Recipe::Trace(recipe) = &mut draft.recipe {
                    recipe.photograph.clear();
                }
            }
        }
        RunResult::Grain(grain) => (live.scene.grain, live.scene.base_normal) = (Some(grain), None),
        RunResult::Curves { curves, look, warnings } => {
            let is_rerun = is_rerun(&live.scene, &curves.recipe);
            let look = match look {
                Some(measured) => (!is_rerun).then(|| keep_user_choices(measured, &live.scene)),
                None => generation.drafts.preset_look(&curves.recipe).filter(|_| applies_look || !is_rerun),
            };
            let mut notes = warning_texts(warnings);
            if let Err(error) = set_curves(live, curves, is_rerun, look, &mut notes) {
                return status.report(error);
            }
            if !notes.is_empty() {
                status.report(Ok(notes.join(". ")));
            }
        }
    }
    generation.preview = generated_curves(&live.scene).map(Preview::of);
    log::event(format_args!("generated"));
}

/// Whether the selected layer holds an earlier run of the same generator.
pub fn is_rerun(scene: &Scene, recipe: &Recipe) -> bool {
    generated_curves(scene).is_some_and(|old| {
        old.recipe.is_same_generator(recipe) && old.recipe.photograph() == recipe.photograph()
    })
}

/// Puts a source that covers the model in place of the last run's or of a placeholder, and otherwise on a new layer.
pub fn cover_model(scene: &mut Scene, source: Source, is_rerun: bool) -> Result<()> {
    scene.grid = scene.grid.max(Scene::GENERATED_GRID);
    if is_rerun {
        (scene.source, scene.edits.on_model.erased) = (source, Vec::new());
    } else if source::is_placeholder(scene) {
        scene.set_layer(Layer::new(source));
    } else {
        layers::add(scene, Layer::new(source.clone()), &source.to_string())?;
    }
    Ok(())
}

/// A measured look, with the profile, the material and the size that the user has chosen.
fn keep_user_choices(measured: Look, scene: &Scene) -> Look {
    if matches!(scene.source, Source::Example(_)) || !source::is_placeholder(scene) {
        return measured;
    }
    let mut look = Look { profile: scene.profile.clone(), ..measured };
    if scene.material != Material::Auto {
        look.material = scene.material.name();
    }
    // A size that was set on a blank page must have been meant for these curves.
    let is_sized = (scene.width, scene.depth) != (Scene::new(scene.source.clone()).width, None);
    if matches!(scene.source, Source::Blank(_)) && is_sized {
        (look.width, look.depth) = (scene.width, scene.depth);
    }
    look
}

/// Puts `curves` in place of the last run's or of a placeholder, and otherwise on a new layer.
fn set_curves(
    live: &mut LiveScene,
    curves: Generated,
    is_rerun: bool,
    look: Option<Look>,
    notes: &mut Vec<String>,
) -> Result<()> {
    let (tile, own_page, page) = (curves.recipe.tiles(), curves.network().page(), live.engraving.page());
    let ratios = [page.width / own_page.width, page.height / own_page.height];
    // All of a photograph should show, and a pattern should cover the page.
    let scale = if curves.recipe.photograph().is_some() {
        ratios[0].min(ratios[1])
    } else {
        ratios[0].max(ratios[1])
    };
    let (name, last_page) =
        (curves.to_string(), generated_curves(&live.scene).map(|old| old.network().page()));
    let (covers_model, gives_widths) = (curves.on_model.is_some(), curves.recipe.gives_widths());
    if covers_model {
        cover_model(&mut live.scene, Source::Generated(curves), is_rerun)?;
    } else if is_rerun {
        (live.scene.source, live.scene.edits.erased) = (Source::Generated(curves), Vec::new());
    } else if source::is_placeholder(&live.scene) {
        source::replace(live, Source::Generated(curves));
        live.scene.grid = live.scene.grid.max(Scene::GENERATED_GRID);
    } else {
        layers::add(&mut live.scene, Layer::new(Source::Generated(curves)), &name)?;
    }
    let scene = &mut live.scene;
    if !scene.is_layered() {
        scene.tile = tile && !covers_model;
    } else if (!is_rerun || last_page != Some(own_page))
        && scene.selected() > 0
        && !scene.layer().fills_page()
    {
        scene.layer_options.placement = layers::centred(own_page, page, scale);
    }
    if scene.tile && scene.grain.as_ref().is_some_and(|grain| !grain.recipe.tile) {
        notes.push("The grain has a seam; grow it again and it will tile too".into());
    }
    look.into_iter().for_each(|look| scene.set_look(look, own_page));
    scene.shaping.stroke_widths |= gives_widths;
    Ok(())
}
