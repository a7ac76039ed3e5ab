//! Replaces the scene's curves and keeps its look.

use crate::base::Length;
use crate::scene::{Edits, Scene, Source};
use crate::viewer::state::live_scene::LiveScene;

/// Lengths become percentages of the page, because the new page may have a very different size.
pub fn replace(live: &mut LiveScene, source: Source) {
    let (page, scene) = (live.engraving.network().page(), &mut live.scene);
    let optional =
        [&mut scene.depth, &mut scene.core, &mut scene.reach, &mut scene.inlay].into_iter().flatten();
    for length in optional.chain([&mut scene.width]).chain(&mut scene.placement.offset) {
        *length = Length::percent(1.0).with_px(length.to_px(page), page);
    }
    if matches!(scene.source, Source::Example(example) if scene.model == example.scene().model && scene.profile == example.scene().profile)
    {
        // The user did not choose the example's mesh and cut, so their drawing starts from the defaults.
        *scene = Scene { material: scene.material, grain: scene.grain.take(), ..Scene::new(source) };
    } else {
        scene.fills = Scene::new(source.clone()).fills;
        (scene.source, scene.edits, scene.import.layers) = (source, Edits::default(), Vec::new());
    }
}
