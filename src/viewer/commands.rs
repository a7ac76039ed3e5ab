//! Everything that a menu or a key can ask for.

use std::path::PathBuf;

use egui::{Key, KeyboardShortcut, Modifiers};

use super::dialogs::Purpose;
use super::exports::Kind;
use super::tools::Tool;
use crate::scene::{Example, View};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Command {
    New,
    OpenExample(Example),
    /// Asks for a file.
    Choose(Purpose),
    /// Uses the file that was chosen, dropped or recent.
    Use(Purpose, PathBuf),
    /// Asks how, and then where.
    Export(Kind),
    Save,
    Reload,
    Quit,
    Undo,
    Redo,
    Pick(Tool),
    Show(View),
    Fit,
    Compare,
    Grow,
    Help,
}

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
pub(super) const NAMED: [(Command, &str, KeyboardShortcut); 22] = [
    (Command::New, "New blank page", control(Key::N)),
    (Command::Choose(Purpose::Open), "Open…", control(Key::O)),
    (Command::Reload, "Reload files", control(Key::R)),
    (Command::Save, "Save scene", control(Key::S)),
    (Command::Choose(Purpose::SaveScene), "Save scene as…", control_shift(Key::S)),
    (Command::Choose(Purpose::Screenshot), "Save screenshot…", plain(Key::F12)),
    (Command::Quit, "Quit", control(Key::Q)),
    (Command::Undo, "Undo", control(Key::Z)),
    (Command::Redo, "Redo", control_shift(Key::Z)),
    (Command::Pick(Tool::Orbit), "Orbit tool", plain(Key::O)),
    (Command::Pick(Tool::Line), "Line tool", plain(Key::L)),
    (Command::Pick(Tool::Freehand), "Freehand tool", plain(Key::D)),
    (Command::Pick(Tool::Erase), "Eraser", plain(Key::E)),
    (Command::Show(View::Lit), "Lit view", plain(Key::Num1)),
    (Command::Show(View::Normal), "Normal view", plain(Key::Num2)),
    (Command::Show(View::Distance), "Distance view", plain(Key::Num3)),
    (Command::Show(View::Gradient), "Gradient view", plain(Key::Num4)),
    (Command::Show(View::Cells), "Cells view", plain(Key::Num5)),
    (Command::Fit, "Fit the object", plain(Key::F)),
    (Command::Compare, "Compare with a normal map", plain(Key::C)),
    (Command::Grow, "Play or pause growth", plain(Key::Space)),
    (Command::Help, "Help", plain(Key::F1)),
];

/// The commands whose keys were pressed. While text is typed, only those that a text field has no use for.
pub(super) fn from_keys(context: &egui::Context) -> Vec<Command> {
    let is_typing = context.egui_wants_keyboard_input();
    let mut named: Vec<_> = NAMED
        .into_iter()
        .filter(|(_, _, keys)| !is_typing || (keys.modifiers.command && keys.logical_key != Key::Z))
        .collect();
    // egui lets an extra Shift pass, so the longer shortcut has to be tried first.
    named.sort_by_key(|(_, _, keys)| !keys.modifiers.shift);
    // A slow frame may hold several presses of one key.
    let presses = |(command, _, keys): (Command, _, KeyboardShortcut)| {
        std::iter::repeat_n(
            command,
            context.input_mut(|input| input.count_and_consume_key(keys.modifiers, keys.logical_key)),
        )
    };
    named.into_iter().flat_map(presses).collect()
}
