//! Replaces the selected layer's curves and keeps its look.

use super::layers;
use crate::Result;
use crate::base::Length;
use crate::scene::{Edits, Example, Layer, Scene, Source};
use crate::viewer::state::live_scene::LiveScene;
use crate::viewer::state::ruler::Ruler;

/// About the page of a word, in px.
const WORD_PAGE_PX: f64 = 350.0;
/// The font's size for a label that becomes text, as a share of the label's longer side.
const NEW_TEXT_SHARE: f64 = 0.28;

/// Of text that is added to a page, as percentages of that: the font's size and the width of its bevel.
const ADDED_TEXT_PERCENTS: [f64; 2] = [14.0, 0.5];

/// Whether the scene holds nothing of the user's: it is an empty page, or an example's drawing as it came.
pub fn is_placeholder(scene: &Scene) -> bool {
    let is_unedited = scene.edits == Edits { growth: scene.edits.growth, ..Edits::default() };
    !scene.is_layered()
        && is_unedited
        && matches!(scene.source, Source::Example(_) | Source::Blank(_) | Source::WholeModel)
}

/// Changes the selected layer's text, or adds a layer of text. On a label the letters keep their height and their
/// cut, although the page grows with the text.
pub fn set_text(live: &mut LiveScene, text: String, font: Option<String>) -> Result<()> {
    let (source, is_label) = (Source::Text { text, font }, live.engraving.selected_page().label().is_some());
    let is_text = matches!(live.scene.source, Source::Text { .. });
    if !is_text && !is_placeholder(&live.scene) {
        let (mut layer, [size, width]) = (Layer::new(source), ADDED_TEXT_PERCENTS.map(Length::percent));
        (layer.options.placement.text_size, layer.cut.width) = (Some(size), width);
        return layers::add(&mut live.scene, layer, "text");
    }
    let gives_page =
        live.scene.layer().is_label() || (live.scene.selected() == 0 && live.scene.page_layer.is_none());
    let mut side_px = live.engraving.network().page().max_side();
    let text_size = if is_text {
        live.scene.source = source;
        live.engraving.text_size()
    } else {
        let page_mm = live.engraving.mm_on_model(live.scene.placement.label_size(&live.scene.source).0);
        side_px = WORD_PAGE_PX;
        replace(live, source);
        Length::mm(NEW_TEXT_SHARE * page_mm).rounded()
    };
    if is_label && gives_page {
        live.scene.label_placement_mut().text_size.get_or_insert(text_size);
        for length in lengths(&mut live.scene).filter(|length| !length.is_physical()) {
            *length = Length::px(length.to_px((side_px, 0.0).into())).rounded();
        }
    }
    Ok(())
}

fn lengths(scene: &mut Scene) -> impl Iterator<Item = &mut Length> {
    let optional = [
        &mut scene.depth,
        &mut scene.core,
        &mut scene.reach,
        &mut scene.inlay,
        &mut scene.shaping.taper,
        &mut scene.shaping.pitch,
    ]
    .into_iter()
    .flatten();
    // A zero keeps the unit that it is shown in.
    let offsets = scene.placement.offset.iter_mut().filter(|offset| offset.with_value(0.0) != **offset);
    optional.chain([&mut scene.width]).chain(offsets)
}

/// Lengths become percentages of the page, because the new page may have a very different size. Those that are
/// true on the model stay.
pub fn replace(live: &mut LiveScene, source: Source) {
    let (ruler, is_true) =
        (Ruler::of_page(&live.engraving), live.engraving.selected_page().magnification.is_some());
    let scene = &mut live.scene;
    for length in lengths(scene).filter(|length| !(is_true && length.is_physical())) {
        *length = ruler.length(ruler.measure(*length), Length::percent(1.0));
    }
    let is_untouched = |own: Scene| scene.model == own.model && scene.profile == own.profile && !is_true;
    let has_own_layers = |example: Example| !scene.is_layered() || example.scene().layers() == scene.layers();
    if matches!(scene.source, Source::Example(example) if is_untouched(example.scene()) && has_own_layers(example))
    {
        // The user did not choose the example's mesh and cut, so their drawing starts from the defaults.
        *scene =
            Scene { material: scene.material, grain: scene.grain.take(), ..Scene::new(source).with_depth() };
    } else {
        scene.fills = Scene::new(source.clone()).fills;
        (scene.source, scene.edits, scene.import.layers) = (source, Edits::default(), Vec::new());
        scene.interpretation = Default::default();
        // A width that suited the old drawing means nothing for the new one, unless it is true on the model.
        scene.shaping.auto_width = scene.source.is_drawing() && !(is_true && scene.width.is_physical());
        scene.depth.take_if(|_| scene.shaping.auto_width);
    }
    scene.suit_new_drawing();
}
