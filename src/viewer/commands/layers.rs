//! Changes the list of layers.

use std::path::PathBuf;

use crate::base::Length;
use crate::scene::{Layer, Place, Placement, Scene, Source};
use crate::viewer::state::{NewLabel, State, Tab, Tool};
use crate::{Error, Result, Split};

/// All but the first two act on the selected layer.
#[derive(Clone, Debug, PartialEq)]
pub enum LayerCommand {
    Select(usize),
    SetVisible(usize, bool),
    /// An empty one, to draw on.
    Add,
    Duplicate,
    Delete,
    /// Up (1) or down (-1).
    Move(isize),
    Rename(String),
    Split(Split),
    /// Makes it a label of its own on the model, or puts it back on the page.
    SetOwnLabel(bool),
    /// Draws on the whole model: in place of an empty page, and otherwise on a new layer.
    CoverModel,
    FitToPage,
    SetPenSwells(bool),
}

pub fn apply(state: &mut State, command: LayerCommand) -> Result<()> {
    let (page, scene) = (state.page(), &mut state.live.scene);
    let (mut layers, selected) = (scene.layers(), scene.selected());
    match command {
        LayerCommand::Select(index) => scene.select(index),
        LayerCommand::SetVisible(index, is_visible) => {
            layers.iter_mut().skip(index).take(1).for_each(|layer| layer.options.is_visible = is_visible);
            scene.set_layers(layers, selected);
        }
        LayerCommand::Add => add(scene, Layer::new(Source::Blank(page)), "drawn")?,
        LayerCommand::Duplicate => {
            let copy = scene.layer();
            add(scene, copy.clone(), &copy.name())?;
            let mut layers = scene.layers();
            layers[selected + 1..].rotate_right(1);
            scene.set_layers(layers, selected + 1);
        }
        LayerCommand::Delete if layers.len() > 1 => {
            let gone = layers.remove(selected);
            keep_page(state, selected == 0);
            state.live.scene.set_layers(layers, selected.saturating_sub(1));
            state.live.scene.redirect_clips(&gone.name(), None);
        }
        LayerCommand::Delete => {}
        LayerCommand::Move(step) => {
            if let Some(target) = selected.checked_add_signed(step).filter(|&target| target < layers.len()) {
                layers.swap(selected, target);
                keep_page(state, selected.min(target) == 0);
                state.live.scene.set_layers(layers, target);
            }
        }
        LayerCommand::Rename(name) => {
            let old = layers.remove(selected).name();
            let name = unused_name(&layers, &name);
            scene.redirect_clips(&old, Some(&name));
            scene.layer_options.name = Some(name);
        }
        LayerCommand::Split(split) if state.live.engraving.serves(scene) => {
            *scene = state.live.engraving.scene_split_by(split)?
        }
        LayerCommand::Split(_) => {}
        LayerCommand::SetOwnLabel(is_label) => {
            scene.layer_options.placement =
                Placement { place: is_label.then_some(Place::Front), ..Placement::default() };
            if is_label {
                (state.new_label, state.tool) = (Some(NewLabel::InView), Tool::Place);
            }
        }
        LayerCommand::CoverModel => {
            if matches!(scene.source, Source::Blank(_)) && scene.edits == Default::default() {
                scene.source = Source::WholeModel;
            } else {
                add(scene, Layer::new(Source::WholeModel), "drawn")?;
            }
            state.tool = Tool::Freehand;
        }
        LayerCommand::FitToPage => {
            let source = state.live.engraving.source_network().page();
            scene.layer_options.placement =
                centred(source, page, (page.width / source.width).min(page.height / source.height));
        }
        LayerCommand::SetPenSwells(swells) => {
            // Stroke widths would change a drawing's own strokes too.
            if swells
                && !scene.shaping.stroke_widths
                && !matches!(scene.source, Source::Blank(_) | Source::WholeModel)
            {
                let source =
                    if scene.source.covers_model() { Source::WholeModel } else { Source::Blank(page) };
                add(scene, Layer::new(source), "pen")?;
            }
            state.pen_swells = swells;
        }
    }
    Ok(())
}

/// Puts a source's page, `scale` times as large, in the middle of the scene's.
pub fn centred(source: kurbo::Size, page: kurbo::Size, scale: f64) -> Placement {
    let offset = [page.width - source.width, page.height - source.height].map(|px| Length::px(0.5 * px));
    Placement { offset, scale: scale.clamp(1e-3, 1e3), ..Placement::default() }
}

pub fn add_drawing(state: &mut State, path: PathBuf) -> Result<()> {
    let source = Source::File(path);
    add(&mut state.live.scene, Layer::new(source.clone()), &source.to_string())?;
    state.live.scene.suit_new_drawing();
    state.tab = Tab::Layer;
    Ok(())
}

/// Puts `layer` on top and selects it, under a name like `name` that no other has.
pub fn add(scene: &mut Scene, mut layer: Layer, name: &str) -> Result<()> {
    let layers = scene.layers();
    if layers.len() == Scene::MAX_LAYERS {
        return Err(Error::Invalid(format!(
            "a scene holds up to {} layers; delete one first",
            Scene::MAX_LAYERS
        )));
    }
    layer.options.name = Some(unused_name(&layers, name));
    // A name that follows its source could come to be the same as this one.
    scene.change_layers(|layer| layer.options.name = Some(layer.name()));
    scene.add_layer(layer);
    Ok(())
}

fn unused_name(layers: &[Layer], name: &str) -> String {
    let stem = name
        .rsplit_once(' ')
        .filter(|(_, number)| number.parse::<u8>().is_ok())
        .map_or(name, |parts| parts.0);
    let mut names =
        [name.to_owned()].into_iter().chain((2..=layers.len() + 2).map(|number| format!("{stem} {number}")));
    names.find(|name| layers.iter().all(|layer| layer.name() != *name)).unwrap_or_default()
}

/// The page is the first layer's unless the scene has its own, so it gets one before that layer `changes`.
fn keep_page(state: &mut State, changes: bool) {
    let (page, scene) = (state.page(), &mut state.live.scene);
    if changes && scene.page_layer.is_none() && !state.live.engraving.main_page().is_atlas() {
        let first = scene.layers().swap_remove(0).source;
        // A label of text is sized by its letters.
        let source = if scene.placement.text_size.is_some() { first } else { Source::Blank(page) };
        scene.page_layer = Some(Layer::new(source).into());
    }
}
