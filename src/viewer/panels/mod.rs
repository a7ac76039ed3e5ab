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
mod light;
mod menus;
mod page;
mod profile_editor;
mod relief;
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
use controls::button_grid;

pub struct Panels {
    pub pointer: viewport::Pointer,
    pub picture: viewport::Picture,
    pub page: page::PageView,
    text: drawing::TextInput,
    editor: profile_editor::ProfileEditor,
}

impl Panels {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            pointer: Default::default(),
            picture: viewport::Picture::new(gpu),
            page: Default::default(),
            text: Default::default(),
            editor: Default::default(),
        }
    }

    /// The menu bar, the status line and the sidebar.
    pub fn show_controls(&mut self, ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
        menus::show(ui, state, commands);
        status::show(ui, state, self.picture.frame_time, commands);
        egui::Panel::left("sidebar").resizable(false).exact_size(320.0).show(ui, |ui| {
            ui.add_space(8.0);
            commands.extend(
                button_grid(ui, Tab::ALL, Tab::ALL.len(), |index| Tab::ALL[index] == state.tab)
                    .map(|index| Command::SetTab(Tab::ALL[index])),
            );
            ui.separator();
            egui::ScrollArea::vertical().show(ui, |ui| {
                edit_scene(state, commands, |scene, commands| match state.tab {
                    Tab::Drawing => drawing::show(ui, state, scene, &mut self.text, commands),
                    Tab::Generate => generate::show(ui, state, commands),
                    Tab::Relief => relief::show(ui, state, scene, &mut self.editor, commands),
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
