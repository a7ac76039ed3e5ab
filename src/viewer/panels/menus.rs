//! The bar along the top: menus, tools and views.

use std::path::PathBuf;

use egui::{Align, Button, Layout, Ui};

use crate::scene::{Example, Scene, View};
use crate::viewer::commands::{Command, NAMED};
use crate::viewer::controls::{button, options, toggle};
use crate::viewer::dialogs::Purpose;
use crate::viewer::document::Document;
use crate::viewer::exports::Kind;
use crate::viewer::log;
use crate::viewer::tools::Tool;
use crate::viewer::viewport::Viewport;

pub(super) fn show(
    ui: &mut Ui,
    scene: &mut Scene,
    viewport: &mut Viewport,
    document: &Document,
    recent: &[PathBuf],
    commands: &mut Vec<Command>,
) {
    egui::Panel::top("menus").resizable(false).show(ui, |ui| {
        ui.add_space(2.0);
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 8.0;
            menu(ui, "File", |ui| file_menu(ui, recent, commands));
            menu(ui, "Edit", |ui| {
                ui.add_enabled_ui(document.can_step(-1), |ui| item(ui, Command::Undo, commands));
                ui.add_enabled_ui(document.can_step(1), |ui| item(ui, Command::Redo, commands));
            });
            menu(ui, "Export", |ui| {
                let clicked = Kind::ALL.iter().filter(|kind| button(ui, kind.name(), ""));
                commands.extend(clicked.map(|&kind| Command::Export(kind)));
            });
            menu(ui, "Examples", |ui| {
                let clicked = Example::ALL.iter().filter(|example| ui.button(example.name()).clicked());
                commands.extend(clicked.map(|&example| Command::OpenExample(example)));
            });
            commands.extend(ui.button("Help").clicked().then_some(Command::Help));
            ui.add_space((328.0 - ui.cursor().left()).max(0.0));
            options(ui, &mut viewport.tools.tool, Tool::ALL);
            ui.separator();
            commands.extend(
                ui.button("Fit")
                    .on_hover_text("Shows the whole object (F)")
                    .clicked()
                    .then_some(Command::Fit),
            );
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let tip = "Splits the picture against an ordinary normal map; drag the line to move it (C)";
                commands.extend(
                    toggle(ui, "Compare", tip, &mut viewport.split.is_some()).then_some(Command::Compare),
                );
                ui.separator();
                options(ui, &mut scene.view, &View::ALL.iter().rev().copied().collect::<Vec<_>>());
            });
        });
        ui.add_space(1.0);
    });
}

fn menu(ui: &mut Ui, title: &str, add: impl FnOnce(&mut Ui)) {
    let response = ui.menu_button(title, add).response;
    log::control(ui.ctx(), title, response.rect);
}

fn file_menu(ui: &mut Ui, recent: &[PathBuf], commands: &mut Vec<Command>) {
    item(ui, Command::New, commands);
    item(ui, Command::Choose(Purpose::Open), commands);
    ui.add_enabled_ui(!recent.is_empty(), |ui| {
        menu(ui, "Open recent", |ui| {
            for path in recent {
                let button = Button::new(path.file_name().unwrap_or_default().to_string_lossy())
                    .wrap_mode(egui::TextWrapMode::Extend);
                let is_clicked = ui.add(button).on_hover_text(path.to_string_lossy()).clicked();
                commands.extend(is_clicked.then(|| Command::Use(Purpose::Open, path.clone())));
            }
        });
    });
    item(ui, Command::Reload, commands);
    ui.separator();
    for command in [Command::Save, Command::Choose(Purpose::SaveScene), Command::Choose(Purpose::Screenshot)]
    {
        item(ui, command, commands);
    }
    ui.separator();
    item(ui, Command::Quit, commands);
}

fn item(ui: &mut Ui, command: Command, commands: &mut Vec<Command>) {
    let Some((_, name, keys)) = NAMED.into_iter().find(|named| named.0 == command) else { return };
    commands.extend(
        ui.add(Button::new(name).shortcut_text(ui.ctx().format_shortcut(&keys))).clicked().then_some(command),
    );
}
