//! The controls around the picture.

mod drawing;
mod field;
mod generate;
mod menus;
mod profile_editor;
mod relief;
mod status;
mod surface;

use std::fmt;
use std::path::PathBuf;

use egui::Ui;

use super::commands::Command;
use super::controls::tabs;
use super::document::Document;
use super::generator::Generator;
use super::viewport::Viewport;
use super::workshop::Workshop;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tab {
    Drawing,
    Generate,
    #[default]
    Relief,
    Surface,
    Light,
}

impl fmt::Display for Tab {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

#[derive(Default)]
pub(super) struct Panels {
    pub tab: Tab,
    lettering: drawing::Lettering,
    editor: profile_editor::ProfileEditor,
}

impl Panels {
    /// Edits the scene directly, and returns the commands that were asked for.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        workshop: &mut Workshop,
        viewport: &mut Viewport,
        generator: &mut Generator,
        document: &Document,
        recent: &[PathBuf],
    ) -> Vec<Command> {
        let mut commands = Vec::new();
        menus::show(ui, &mut workshop.scene, viewport, document, recent, &mut commands);
        status::show(ui, workshop, viewport, generator);
        egui::Panel::left("sidebar").resizable(false).exact_size(320.0).show(ui, |ui| {
            ui.add_space(8.0);
            tabs(ui, &mut self.tab, &[Tab::Drawing, Tab::Generate, Tab::Relief, Tab::Surface, Tab::Light]);
            egui::ScrollArea::vertical().show(ui, |ui| match self.tab {
                Tab::Drawing => drawing::show(ui, workshop, viewport, &mut self.lettering, &mut commands),
                Tab::Generate => generate::show(ui, generator, &mut workshop.scene, &mut commands),
                Tab::Relief => relief::show(ui, workshop, &mut self.editor, &mut commands),
                Tab::Surface => surface::show(ui, workshop, &mut commands),
                Tab::Light => surface::show_light(ui, &mut workshop.scene, &mut commands),
            });
        });
        commands
    }
}
