//! Replaces the scene's curves and keeps its look.

use crate::base::Length;
use crate::scene::{Edits, Scene, Source};
use crate::viewer::state::live_scene::LiveScene;
use crate::viewer::state::ruler::Ruler;

/// About the page of a word, in px.
const WORD_PAGE_PX: f64 = 350.0;
/// The font's size for a label that becomes text, as a share of the label's longer side.
const NEW_TEXT_SHARE: f64 = 0.28;

/// On a label the letters keep their height and their cut, although the page grows with the text.
pub fn set_text(live: &mut LiveScene, text: String, font: Option<String>) {
    let (source, is_label) = (Source::Text { text, font }, live.engraving.label().is_some());
    let mut side_px = live.engraving.network().page().max_side();
    let text_size = if matches!(live.scene.source, Source::Text { .. }) {
        live.scene.source = source;
        live.engraving.text_size()
    } else {
        let page_mm = live.engraving.mm_on_model(live.scene.placement.label_size(&live.scene.source).0);
        side_px = WORD_PAGE_PX;
        replace(live, source);
        Length::mm(NEW_TEXT_SHARE * page_mm).rounded()
    };
    if is_label {
        live.scene.placement.text_size.get_or_insert(text_size);
        for length in lengths(&mut live.scene).filter(|length| !length.is_physical()) {
            *length = Length::px(length.to_px((side_px, 0.0).into())).rounded();
        }
    }
}

fn lengths(scene: &mut Scene) -> impl Iterator<Item = &mut Length> {
    let optional =
        [&mut scene.depth, &mut scene.core, &mut scene.reach, &mut scene.inlay].into_iter().flatten();
    // A zero keeps the unit that it is shown in.
    let offsets = scene.placement.offset.iter_mut().filter(|offset| offset.with_value(0.0) != **offset);
    optional.chain([&mut scene.width]).chain(offsets)
}

/// Lengths become percentages of the page, because the new page may have a very different size. Those that are
/// true on the model stay.
pub fn replace(live: &mut LiveScene, source: Source) {
    let (ruler, is_true) = (Ruler::of_page(&live.engraving), live.engraving.chart().is_some());
    let scene = &mut live.scene;
    for length in lengths(scene).filter(|length| !(is_true && length.is_physical())) {
        *length = ruler.length(ruler.measure(*length), Length::percent(1.0));
    }
    let is_untouched = |own: Scene| scene.model == own.model && scene.profile == own.profile && !is_true;
    if matches!(scene.source, Source::Example(example) if is_untouched(example.scene())) {
        // The user did not choose the example's mesh and cut, so their drawing starts from the defaults.
        *scene = Scene { material: scene.material, grain: scene.grain.take(), ..Scene::new(source) };
    } else {
        scene.fills = Scene::new(source.clone()).fills;
        (scene.source, scene.edits, scene.import.layers) = (source, Edits::default(), Vec::new());
        scene.interpretation = Default::default();
    }
    scene.suit_new_drawing();
}
