//! The parts of the window. Each shows the state and sends commands.
//!
//! A control edits a copy of its value, and the copy is sent if it differs. A panel itself keeps only what
//! nothing else needs, such as a drag in progress or a texture.

mod controls;
pub mod dialogs;
mod drawing;
mod export_dialog;
mod field;
mod generate;
mod help;
mod layer;
mod layer_list;
mod light;
mod menus;
mod page;
mod profile_editor;
mod relief;
mod shaping;
mod solid_dialog;
mod status;
mod surface;
pub mod theme;
mod viewport;

use egui::Ui;

pub use help::show as show_help;

use super::commands::Command;
use super::state::{State, Tab};
use crate::gpu::Gpu;
use crate::scene::Scene;
use controls::pick;

pub struct Panels {
    pub pointer: viewport::Pointer,
    pub picture: viewport::Picture,
    pub page: page::PageView,
    text: drawing::TextInput,
    editor: profile_editor::ProfileEditor,
    /// The layer's name as it is being typed.
    name: String,
}

impl Panels {
    pub fn new(gpu: &Gpu, context: &egui::Context) -> Self {
        Self {
            pointer: Default::default(),
            picture: viewport::Picture::new(gpu, context),
            page: Default::default(),
            text: Default::default(),
            editor: Default::default(),
            name: String::new(),
        }
    }

    /// The menu bar, the status line and the sidebar.
    pub fn show_controls(&mut self, ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
        menus::show(ui, state, commands);
        status::show(ui, state, self.picture.frame_time, commands);
        egui::Panel::left("sidebar").resizable(false).exact_size(320.0).show(ui, |ui| {
            ui.add_space(6.0);
            layer_list::show(ui, &state.live.scene, commands);
            ui.separator();
            ui.horizontal(|ui| {
                (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (1.0, 4.0);
                commands.extend(pick(ui, state.tab, Tab::ALL).map(Command::SetTab));
            });
            ui.separator();
            egui::ScrollArea::vertical().show(ui, |ui| {
                edit_scene(state, commands, |scene, commands| match state.tab {
                    Tab::Drawing => drawing::show(ui, state, scene, &mut self.text, commands),
                    Tab::Generate => generate::show(ui, state, commands),
                    Tab::Relief => relief::show(ui, state, scene, &mut self.editor, commands),
                    Tab::Layer => layer::show(ui, state, scene, &mut self.name, commands),
                    Tab::Surface => surface::show(ui, state, scene, commands),
                    Tab::Light => light::show(ui, scene, commands),
                });
            });
        });
    }
}

/// Lets `edit` change a copy of the scene. The copy goes ahead of all other commands, so that it does not
/// overwrite what they do to the scene.
fn edit_scene(state: &State, commands: &mut Vec<Command>, edit: impl FnOnce(&mut Scene, &mut Vec<Command>)) {
    let mut scene = state.live.scene.clone();
    edit(&mut scene, commands);
    if scene != state.live.scene {
        commands.insert(0, Command::SetScene(scene.into()));
    }
}
