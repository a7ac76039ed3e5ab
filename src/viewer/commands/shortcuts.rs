//! The commands that keys and dropped files give.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::Command;
use crate::scene::View;
use crate::viewer::state::file_purpose::Purpose;
use crate::viewer::state::{Leave, Tool};

const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

const fn control(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn control_shift(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

/// The commands that have keys, with their names in menus and in the help.
pub const SHORTCUTS: [(Command, &str, KeyboardShortcut); 25] = [
    (Command::Leave(Leave::NewPage), "New blank page", control(Key::N)),
    (Command::ChooseFile(Purpose::Open), "Open…", control(Key::O)),
    (Command::Reload, "Reload files", control(Key::R)),
    (Command::Save, "Save scene", control(Key::S)),
    (Command::ChooseFile(Purpose::SaveScene), "Save scene as…", control_shift(Key::S)),
    (Command::ChooseFile(Purpose::Screenshot), "Save screenshot…", plain(Key::F12)),
    (Command::Leave(Leave::Quit), "Quit", control(Key::Q)),
    (Command::Undo, "Undo", control(Key::Z)),
    (Command::Redo, "Redo", control_shift(Key::Z)),
    (Command::SetTool(Tool::Orbit), "Orbit tool", plain(Key::O)),
    (Command::SetTool(Tool::Place), "Place tool", plain(Key::P)),
    (Command::SetTool(Tool::Line), "Line tool", plain(Key::L)),
    (Command::SetTool(Tool::Freehand), "Freehand tool", plain(Key::D)),
    (Command::SetTool(Tool::Circle), "Circle tool", plain(Key::K)),
    (Command::SetTool(Tool::Rectangle), "Rectangle tool", plain(Key::R)),
    (Command::SetTool(Tool::Erase), "Eraser", plain(Key::E)),
    (Command::SetView(View::Lit), "Lit view", plain(Key::Num1)),
    (Command::SetView(View::Normal), "Normal view", plain(Key::Num2)),
    (Command::SetView(View::Distance), "Distance view", plain(Key::Num3)),
    (Command::SetView(View::Gradient), "Gradient view", plain(Key::Num4)),
    (Command::SetView(View::Cells), "Cells view", plain(Key::Num5)),
    (Command::FitCamera, "Fit the object", plain(Key::F)),
    (Command::ToggleSplit, "Compare with a normal map", plain(Key::C)),
    (Command::ToggleGrowth, "Play or pause growth", plain(Key::Space)),
    (Command::ToggleHelp, "Help", plain(Key::F1)),
];

pub fn from_input(context: &egui::Context) -> Vec<Command> {
    let mut commands = from_keys(context);
    context.input(|input| {
        let dropped = input.raw.dropped_files.iter();
        commands.extend(dropped.map(|file| Command::UseFile(Purpose::Open, file.path().into())));
    });
    commands
}

/// While a text field has the focus, it keeps the keys that it uses.
fn from_keys(context: &egui::Context) -> Vec<Command> {
    let is_typing = context.egui_wants_keyboard_input();
    let mut named: Vec<_> = SHORTCUTS
        .into_iter()
        .filter(|(_, _, keys)| !is_typing || (keys.modifiers.command && keys.logical_key != Key::Z))
        .collect();
    // egui matches Ctrl+S even with Shift down, so Ctrl+Shift+S has to be tried first.
    named.sort_by_key(|(_, _, keys)| !keys.modifiers.shift);
    named.retain(|(_, _, keys)| context.input_mut(|input| input.consume_shortcut(keys)));
    named.into_iter().map(|(command, ..)| command).collect()
}
