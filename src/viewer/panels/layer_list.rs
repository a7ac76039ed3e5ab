//! The list of layers above the tabs, with the topmost first.

use egui::style::ScrollAnimation;
use egui::{Button, ScrollArea, Ui};

use super::controls::button;
use crate::scene::Scene;
use crate::viewer::commands::{Command, LayerCommand};
use crate::viewer::log;
use crate::viewer::state::file_purpose::Purpose;

/// A longer list scrolls. In points.
const MAX_HEIGHT: f32 = 150.0;

pub fn show(ui: &mut Ui, scene: &Scene, commands: &mut Vec<Command>) {
    let (layers, selected) = (scene.layers(), scene.selected());
    let id = ui.scope_id().with("selected");
    let is_new = ui.data(|data| data.get_temp(id)) != Some((selected, layers.len()));
    ui.data_mut(|data| data.insert_temp(id, (selected, layers.len())));
    ScrollArea::vertical().id_salt("layers").max_height(MAX_HEIGHT).min_scrolled_height(MAX_HEIGHT).show(
        ui,
        |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for (index, layer) in layers.iter().enumerate().rev() {
                ui.horizontal(|ui| {
                    let mut is_visible = layer.options.is_visible;
                    let shown = ui
                        .checkbox(&mut is_visible, "")
                        .on_hover_text("A hidden layer cuts nothing, but still clips others");
                    log::control(ui.ctx(), &format!("Show layer {}", index + 1), shown.rect);
                    commands.extend(
                        shown
                            .changed()
                            .then_some(Command::Layer(LayerCommand::SetVisible(index, is_visible))),
                    );
                    let row = Button::selectable(index == selected, layer.name()).right_text("").truncate();
                    let row = ui.add_sized([ui.available_width(), 20.0], row).on_hover_text(
                        "The tabs below change this layer. A click on its relief selects it too",
                    );
                    if is_new && index == selected {
                        row.scroll_to_me_animation(None, ScrollAnimation::none());
                    }
                    log::control(ui.ctx(), &format!("Layer {}", index + 1), row.rect);
                    commands.extend(row.clicked().then_some(Command::Layer(LayerCommand::Select(index))));
                });
            }
        },
    );
    ui.horizontal(|ui| {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (3.0, 5.0);
        for (label, tip, is_enabled, command) in [
            ("Add", "Adds an empty layer to draw on", true, Command::Layer(LayerCommand::Add)),
            ("File…", "Adds a drawing as a layer", true, Command::ChooseFile(Purpose::Layer)),
            ("Duplicate", "Copies the layer", true, Command::Layer(LayerCommand::Duplicate)),
            (
                "Raise",
                "Moves the layer up the list",
                selected + 1 < layers.len(),
                Command::Layer(LayerCommand::Move(1)),
            ),
            ("Lower", "Moves the layer down the list", selected > 0, Command::Layer(LayerCommand::Move(-1))),
            ("Delete", "Removes the layer", layers.len() > 1, Command::Layer(LayerCommand::Delete)),
        ] {
            commands
                .extend(ui.add_enabled_ui(is_enabled, |ui| button(ui, label, tip)).inner.then_some(command));
        }
    });
}
