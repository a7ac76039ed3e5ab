//! The modal dialogs: a typed path, unsaved changes, and recovery.

use std::path::Path;

use egui::{Context, Key, TextEdit};

use super::controls::{button, cancel_button, modal};
use super::{export_dialog, solid_dialog};
use crate::viewer::commands::{Answer, Command};
use crate::viewer::log;
use crate::viewer::state::State;
use crate::viewer::state::file_dialog::Mode;
use crate::viewer::state::file_purpose::{Prompt, Purpose};

/// Shows the first dialog that is open.
pub fn show(context: &Context, state: &State, commands: &mut Vec<Command>) {
    if let Some(dialog) = &state.file_dialog {
        if let Mode::Typed(text) = &dialog.mode {
            typed_path(context, dialog.purpose, text.clone(), commands);
        }
    } else if let Some(preview) = &state.solid_preview {
        solid_dialog::show(context, state, preview, commands);
    } else if let Some(kind) = state.export_dialog {
        export_dialog::show(context, state, kind, commands);
    } else if state.pending_leave.is_some() {
        commands.extend(ask_to_save(context).map(Command::AnswerUnsaved));
    } else if let Some(file) = state.offered_recovery() {
        commands
            .extend(offer_recovery(context, file.document_path().as_deref()).map(Command::AnswerRecovery));
    }
}

fn typed_path(context: &Context, purpose: Purpose, mut text: String, commands: &mut Vec<Command>) {
    let Prompt { title, extensions, file_name } = purpose.prompt();
    modal(context, title, |ui| {
        let hint = format!("The path of a .{} file", extensions.join(", ."));
        let field = ui.add(TextEdit::singleline(&mut text).hint_text(hint).desired_width(f32::INFINITY));
        log::control(context, "Path", field.rect);
        commands.extend(field.changed().then(|| Command::SetTypedPath(text.clone())));
        let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
        field.request_focus();
        let path = purpose.completed(text.trim().into());
        let replaces = file_name.is_some() && path.exists();
        let verb = match file_name {
            Some(_) if replaces => "Replace",
            Some(_) => "Save",
            None => "Open",
        };
        ui.horizontal(|ui| {
            let is_chosen = (button(ui, verb, "") || (is_entered && !replaces)) && !text.trim().is_empty();
            if is_chosen || cancel_button(ui) {
                commands.push(Command::CloseFileDialog(is_chosen.then_some(path)));
            }
        });
    });
}

fn ask_to_save(context: &Context) -> Option<Answer> {
    modal(context, "Save the scene first?", |ui| {
        ui.label("It has changes that will otherwise be lost.");
        ui.horizontal(|ui| choose([button(ui, "Save", ""), button(ui, "Don't save", ""), cancel_button(ui)]))
            .inner
    })
}

fn offer_recovery(context: &Context, document: Option<&Path>) -> Option<Answer> {
    modal(context, "Recover unsaved work?", |ui| {
        let work = document.map_or("a new scene".into(), |document| document.display().to_string());
        ui.label(format!("Graver ended before your changes to {work} were saved."));
        ui.horizontal(|ui| {
            choose([button(ui, "Recover", ""), button(ui, "Discard", ""), button(ui, "Ask next time", "")])
        })
        .inner
    })
}

fn choose(clicked: [bool; 3]) -> Option<Answer> {
    [Answer::Keep, Answer::Discard, Answer::Cancel]
        .into_iter()
        .zip(clicked)
        .find_map(|(answer, clicked)| clicked.then_some(answer))
}
