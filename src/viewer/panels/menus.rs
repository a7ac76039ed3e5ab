//! The bar along the top: menus, tools and views.

use std::path::PathBuf;

use egui::{Align, Button, Layout, Ui};

use super::controls::{button, file_name, pick, toggle};
use crate::scene::{Example, View};
use crate::viewer::commands::Command;
use crate::viewer::commands::shortcuts::SHORTCUTS;
use crate::viewer::log;
use crate::viewer::state::exports::ExportKind;
use crate::viewer::state::file_purpose::Purpose;
use crate::viewer::state::{Leave, State, Tool};

pub fn show(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    egui::Panel::top("menus").resizable(false).show(ui, |ui| {
        ui.add_space(2.0);
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 8.0;
            menu(ui, "File", |ui| file_menu(ui, &state.recent.paths, commands));
            menu(ui, "Edit", |ui| {
                ui.add_enabled_ui(state.document.can_step(-1), |ui| item(ui, Command::Undo, commands));
                ui.add_enabled_ui(state.document.can_step(1), |ui| item(ui, Command::Redo, commands));
            });
            menu(ui, "Export", |ui| {
                let clicked = ExportKind::ALL.iter().filter(|kind| button(ui, kind.name(), ""));
                commands.extend(clicked.map(|&kind| Command::Export(kind)));
            });
            menu(ui, "Examples", |ui| {
                let clicked = Example::ALL.iter().filter(|example| ui.button(example.name()).clicked());
                commands.extend(clicked.map(|&example| Command::Leave(Leave::OpenExample(example))));
            });
            commands.extend(ui.button("Help").clicked().then_some(Command::ToggleHelp));
            ui.add_space((328.0 - ui.cursor().left()).max(0.0));
            commands.extend(pick(ui, state.tool, Tool::ALL).map(Command::SetTool));
            ui.separator();
            commands.extend(
                ui.button("Fit")
                    .on_hover_text("Shows the whole object (F)")
                    .clicked()
                    .then_some(Command::FitCamera),
            );
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let tip = "Splits the picture against an ordinary normal map; drag the line to move it (C)";
                commands.extend(
                    toggle(ui, "Compare", tip, &mut state.split.is_some()).then_some(Command::ToggleSplit),
                );
                ui.separator();
                let views: Vec<View> = View::ALL.iter().rev().copied().collect();
                commands.extend(pick(ui, state.live.scene.view, &views).map(Command::SetView));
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
    item(ui, Command::Leave(Leave::NewPage), commands);
    item(ui, Command::ChooseFile(Purpose::Open), commands);
    ui.add_enabled_ui(!recent.is_empty(), |ui| {
        menu(ui, "Open recent", |ui| {
            for path in recent {
                let button = Button::new(file_name(path)).wrap_mode(egui::TextWrapMode::Extend);
                let is_clicked = ui.add(button).on_hover_text(path.to_string_lossy()).clicked();
                commands.extend(is_clicked.then(|| Command::UseFile(Purpose::Open, path.clone())));
            }
        });
    });
    item(ui, Command::Reload, commands);
    ui.separator();
    for command in
        [Command::Save, Command::ChooseFile(Purpose::SaveScene), Command::ChooseFile(Purpose::Screenshot)]
    {
        item(ui, command, commands);
    }
    ui.separator();
    item(ui, Command::Leave(Leave::Quit), commands);
}

fn item(ui: &mut Ui, command: Command, commands: &mut Vec<Command>) {
    let Some((_, name, keys)) = SHORTCUTS.into_iter().find(|named| named.0 == command) else { return };
    commands.extend(
        ui.add(Button::new(name).shortcut_text(ui.ctx().format_shortcut(&keys))).clicked().then_some(command),
    );
}
