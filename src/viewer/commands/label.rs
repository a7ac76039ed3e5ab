//! Changes the model, and lays the page on it as a label or takes that off.

use crate::scene::{Model, Place, Placement};
use crate::viewer::state::{NewLabel, State, Tool};

/// A place on one model means nothing on another, so a model from a file starts with a new label.
pub fn set_model(state: &mut State, model: Model) {
    let is_file = matches!(model, Model::File(_));
    if is_file || state.live.scene.placement.place.is_some() {
        remove(state);
    }
    let scene = &mut state.live.scene;
    scene.change_layers(|layer| {
        let placement = &mut layer.options.placement;
        if matches!(placement.place, Some(Place::Point(_))) {
            (placement.place, placement.up) = (Some(Place::Front), None);
        }
    });
    (scene.model, scene.model_unit, scene.camera) = (model, None, Default::default());
    if is_file {
        start(state, NewLabel::InView);
    }
}

/// The model must be loaded again for a label, so [`finish`] chooses its place.
pub fn start(state: &mut State, label: NewLabel) {
    remove(state);
    state.live.scene.placement.place = Some(Place::Front);
    (state.new_label, state.tool) = (Some(label), Tool::Place);
}

pub fn remove(state: &mut State) {
    let placement = &mut state.live.scene.placement;
    *placement = Placement { repeat: placement.repeat, ..Placement::default() };
}

/// Places a new label as soon as its model has loaded.
pub fn finish(state: &mut State) {
    let live = &mut state.live;
    let Some(label) = state.new_label.take_if(|_| live.engraving.serves(&live.scene)) else { return };
    live.scene = match label {
        NewLabel::InView => live.engraving.scene_with_label_in_view(),
        NewLabel::At(point) => live.engraving.with_label_at(live.scene.clone(), point),
    };
    live.update(&state.context);
}
