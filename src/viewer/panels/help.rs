//! The window that lists the shortcuts.

use egui::Context;

use crate::viewer::commands::Command;
use crate::viewer::commands::shortcuts::SHORTCUTS;
use crate::viewer::state::State;

pub fn show(context: &Context, state: &State, commands: &mut Vec<Command>) {
    const POINTER: [(&str, &str); 10] = [
        ("Use the tool", "Drag"),
        ("Orbit with any tool", "Middle button, or Alt+drag"),
        ("Pan", "Right button, or Shift+drag"),
        ("Zoom to the pointer", "Scroll"),
        ("Move the lamp", "Ctrl+drag"),
        ("Open any file", "Drop it on the window"),
        ("Add a profile point", "Click the line"),
        ("Make it smooth or a corner", "Double-click it"),
        ("Remove it", "Right-click it"),
        ("Larger or smaller controls", "Ctrl+Plus, Ctrl+Minus"),
    ];
    let keys = SHORTCUTS.map(|(_, name, keys)| (name, context.format_shortcut(&keys)));
    let columns = [
        POINTER.map(|(name, how)| (name, how.to_owned())).to_vec(),
        keys[..12].to_vec(),
        keys[12..].to_vec(),
    ];
    let mut is_open = state.shows_help;
    let window = egui::Window::new("Shortcuts")
        .open(&mut is_open)
        .resizable(false)
        .collapsible(false)
        .default_width(880.0);
    window.pivot(egui::Align2::CENTER_CENTER).default_pos(context.content_rect().center()).show(
        context,
        |ui| {
            ui.horizontal_top(|ui| {
                for (index, column) in columns.into_iter().enumerate() {
                    ui.add_space(10.0);
                    egui::Grid::new(index).spacing([14.0, 4.0]).show(ui, |ui| {
                        for (name, how) in column {
                            ui.label(name);
                            ui.strong(how);
                            ui.end_row();
                        }
                    });
                    ui.add_space(10.0);
                }
            });
        },
    );
    commands.extend((is_open != state.shows_help).then_some(Command::ToggleHelp));
}
