//! One frame of the viewer: the panels show the state, and their commands change it.

use std::path::PathBuf;
use std::time::Duration;

use egui::{Context, Ui};

use super::commands::{self, Command, shortcuts, update};
use super::panels::{Panels, dialogs, show_help};
use super::state::State;
use crate::engraving::Engraving;
use crate::gpu::Gpu;

pub(super) struct App {
    pub state: State,
    panels: Panels,
}

impl App {
    pub fn new(engraving: Engraving, scene_path: Option<PathBuf>, gpu: &Gpu, context: &Context) -> Self {
        Self { state: State::new(engraving, scene_path, gpu, context), panels: Panels::new(gpu, context) }
    }

    pub fn apply(&mut self, command: Command) {
        commands::apply(&mut self.state, command);
    }

    /// Whether something is under way on another thread.
    pub fn is_working(&self) -> bool {
        self.state.is_working() || self.panels.picture.is_drawing()
    }

    /// Commands are applied after each part of the window, so the picture shows an edit in the same frame.
    pub fn show(&mut self, ui: &mut Ui, textures: &mut egui_wgpu::Renderer) {
        self.show_part(|panels, _, commands| {
            panels.picture.receive(ui.ctx(), Duration::ZERO, textures, commands)
        });
        let has_dialog = self.state.has_dialog();
        update::poll_file_dialog(&mut self.state);
        update::solid_preview(&mut self.state);
        self.show_part(|_, state, commands| {
            if has_dialog {
                dialogs::show(ui.ctx(), state, commands);
            } else {
                commands.extend(shortcuts::from_input(ui.ctx()));
            }
        });
        update::before_panels(&mut self.state);
        self.show_part(|panels, state, commands| panels.show_controls(ui, state, commands));

        let shows_page = self.state.shows_page();
        update::backdrop(&mut self.state, shows_page);
        if shows_page {
            self.show_part(|panels, state, commands| panels.page.show(ui, state, commands));
            update::engraving(&mut self.state);
        } else {
            self.panels.page.end_drag();
            let response = self.show_part(|panels, state, commands| panels.pointer.read(ui, state, commands));
            update::growth(&mut self.state);
            update::engraving(&mut self.state);
            if let Some(response) = response {
                self.show_part(|panels, state, commands| {
                    panels.picture.show(ui, &response, state, textures, commands)
                });
            }
        }
        self.show_part(|_, state, commands| show_help(ui.ctx(), state, commands));
        update::after_panels(&mut self.state);
    }

    fn show_part<T>(&mut self, show: impl FnOnce(&mut Panels, &State, &mut Vec<Command>) -> T) -> T {
        let mut commands = Vec::new();
        let result = show(&mut self.panels, &self.state, &mut commands);
        commands.into_iter().for_each(|command| self.apply(command));
        result
    }
}
