//! The Layer tab: how the selected layer lies among the others.

use egui::{TextEdit, Ui};

use super::controls::{button, heading, length_slider, optional_menu, options, row, toggle};
use super::surface::{label_controls, moves};
use crate::base::Length;
use crate::scene::{Clip, Material, Scene, Source, clips_of};
use crate::viewer::commands::{Command, LayerCommand};
use crate::viewer::labels::label;
use crate::viewer::log;
use crate::viewer::state::State;
use crate::viewer::state::ruler::Ruler;
use crate::{Blend, Setting, Split};

pub fn show(ui: &mut Ui, state: &State, scene: &mut Scene, name: &mut String, commands: &mut Vec<Command>) {
    let (engraving, mut send) = (&state.live.engraving, |command| commands.push(Command::Layer(command)));
    heading(ui, "Layer");
    let field = row(ui, "Name", "", |ui| ui.add(TextEdit::singleline(name).desired_width(f32::INFINITY)));
    log::control(ui.ctx(), "Name", field.rect);
    if field.lost_focus() && !name.trim().is_empty() && *name != scene.layer().name() {
        send(LayerCommand::Rename(name.trim().into()));
    } else if !field.has_focus() {
        *name = scene.layer().name();
    }
    let tip = "Adds its heights to those of the layers below, or keeps the lower or the higher of the two";
    row(ui, "Blend", tip, |ui| options(ui, &mut scene.layer_options.blend, Blend::ALL));
    clip(ui, state, scene);
    let solid = Vec::from_iter(
        Material::ALL[1..].iter().copied().filter(|material| !material.appearance().is_see_through()),
    );
    optional_menu(
        ui,
        "Material",
        "Of the layer's cuts and areas",
        &mut scene.layer_options.material,
        "the surface's",
        &solid,
    );
    let drawing = engraving.source_network();
    row(ui, label(Setting::Split), "Makes a layer of each part of the drawing", |ui| {
        let can_split = [
            drawing.layer_names().len() > 1 && scene.import.layers.len() != 1,
            drawing.colours().len() > 1 && scene.interpretation.colour.is_none(),
        ];
        for (&split, is_enabled) in Split::ALL.iter().zip(can_split) {
            if ui.add_enabled_ui(is_enabled, |ui| button(ui, &format!("by {split}"), "")).inner {
                send(LayerCommand::Split(split));
            }
        }
    });

    heading(ui, "Placement");
    if scene.source.covers_model() {
        ui.weak("It covers the whole model.");
        return;
    }
    let (mut is_label, ruler) = (scene.layer().is_label(), Ruler::of_page(engraving));
    row(ui, "", "", |ui| {
        if toggle(ui, "Own label", "Lays the layer on the model apart from the page", &mut is_label) {
            send(LayerCommand::SetOwnLabel(is_label));
        }
        toggle(
            ui,
            label(Setting::Repeat),
            "Covers the page with copies of the layer",
            &mut scene.layer_options.placement.repeat,
        );
    });
    if row(ui, "", "", |ui| button(ui, "Whole model", "Draws anywhere on the model, on a layer with no page"))
    {
        send(LayerCommand::CoverModel);
    }
    let (source, placement) = (scene.source.clone(), &mut scene.layer_options.placement);
    if placement.place.is_some() {
        label_controls(ui, engraving, placement, &source, &mut scene.camera);
    } else if matches!(source, Source::Text { .. }) {
        let (side, size) = (
            ruler.measure(Length::percent(100.0)),
            placement.text_size.unwrap_or(Length::px(crate::import::FONT_SIZE_PX)),
        );
        let new = length_slider(
            ui,
            label(Setting::TextSize),
            "The font's size on the page",
            ruler,
            size,
            0.01 * side..=side,
        );
        placement.text_size = new.filter(|new| new.is_positive()).or(placement.text_size);
    }
    moves(ui, ruler, placement);
    if placement.place.is_none()
        && row(ui, "", "", |ui| button(ui, "Fit to the page", "Centres the layer, as large as fits"))
    {
        send(LayerCommand::FitToPage);
    }
}

/// Offers the layers that have areas and would not lead round in a circle.
fn clip(ui: &mut Ui, state: &State, scene: &mut Scene) {
    let (layers, selected) = (scene.layers(), scene.selected());
    let can_clip = |&other: &usize| {
        let has_areas =
            state.live.engraving.layers().get(other).is_some_and(|layer| layer.network().has_fills());
        other != selected
            && has_areas
            && clips_of(&layers, other).is_ok_and(|clips| clips.iter().all(|clip| clip.0 != selected))
    };
    let names = (0..layers.len()).filter(can_clip).map(|other| layers[other].name());
    let clips = Vec::from_iter(names.flat_map(|name| [Clip::Within(name.clone()), Clip::Outside(name)]));
    let tip = "Shows the layer only within another's filled areas, or outside them";
    optional_menu(ui, label(Setting::Within), tip, &mut scene.layer_options.clip, "none", &clips);
}
