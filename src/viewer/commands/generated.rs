//! Puts a generator's result into the scene.

use kurbo::Affine;

use super::source;
use crate::generate::Recipe;
use crate::generate::recipe::Look;
use crate::scene::{Generated, Material, Scene, Source, Stroke};
use crate::viewer::labels::warning_texts;
use crate::viewer::log;
use crate::viewer::state::State;
use crate::viewer::state::generation::{Preview, RunResult, generated_curves};
use crate::viewer::state::live_scene::LiveScene;

/// Generated networks are dense, and a finer grid keeps their lists short.
const MIN_GRID: u32 = 1024;
/// A tilt at which the lamp shows a flat page's relief well.
const ORBIT_DEGREES: [f64; 2] = [4.0, -6.0];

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
            let is_rerun = generated_curves(&live.scene).is_some_and(|old| {
                old.recipe.is_same_generator(&curves.recipe)
                    && old.recipe.photograph() == curves.recipe.photograph()
            });
            let look = match look {
                Some(measured) => (!is_rerun).then(|| keep_user_choices(measured, &live.scene)),
                None => generation.drafts.preset_look(&curves.recipe).filter(|_| applies_look || !is_rerun),
            };
            let notes = [warning_texts(warnings), replace_curves(live, curves, is_rerun)].concat();
            look.into_iter().for_each(|look| apply_look(look, &mut live.scene));
            if !notes.is_empty() {
                status.report(Ok(notes.join(". ")));
            }
        }
    }
    generation.preview = generated_curves(&live.scene).map(Preview::of);
    log::event(format_args!("generated"));
}

/// A measured look, with the profile, the material and the size that the user has chosen.
fn keep_user_choices(measured: Look, scene: &Scene) -> Look {
    if matches!(scene.source, Source::Example(_)) {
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

fn apply_look(look: Look, scene: &mut Scene) {
    (scene.material, scene.profile) = (look.material.parse().unwrap_or_default(), look.profile);
    (scene.width, scene.depth) = (look.width, look.depth);
    (scene.core, scene.inlay, scene.reach, scene.darkening) = (None, None, None, 0.6);
    if scene.camera == Default::default() {
        (scene.camera.orbit_degrees, scene.camera.zoom) = (ORBIT_DEGREES, 0.95);
    }
}

/// Makes `curves` the scene's source, and scales what the user drew to their page. Returns notes for the user.
fn replace_curves(live: &mut LiveScene, curves: Generated, is_rerun: bool) -> Vec<String> {
    let (tile, mut notes) = (curves.recipe.tiles(), Vec::new());
    // The previous result may not be encoded yet, so the scene's own page comes first.
    let before = generated_curves(&live.scene).map_or(live.engraving.network(), |old| old.network());
    let scale = Affine::scale(curves.network().page().max_side() / before.page().max_side());
    let scaled =
        |stroke: &Stroke| Stroke::new(stroke.segments().iter().map(|&segment| scale * segment).collect());
    let drawn = live.scene.edits.drawn.iter().map(scaled).collect();
    if matches!(live.scene.source, Source::File(_) | Source::Text { .. }) {
        notes.push(format!("These curves replace {}, which Undo brings back", live.scene.source));
    }
    if is_rerun {
        live.scene.source = Source::Generated(curves);
    } else {
        source::replace(live, Source::Generated(curves));
        live.scene.grid = live.scene.grid.max(MIN_GRID);
    }
    let scene = &mut live.scene;
    (scene.tile, scene.edits.drawn, scene.edits.erased) = (tile, drawn, Vec::new());
    if tile && scene.grain.as_ref().is_some_and(|grain| !grain.recipe.tile) {
        notes.push("The grain has a seam; grow it again and it will tile too".into());
    }
    notes
}
