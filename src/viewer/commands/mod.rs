//! Everything that a panel, a menu or a key can ask for, and what each does to the state.

mod document;
mod files;
mod generate;
mod generated;
mod label;
mod layers;
pub mod shortcuts;
mod source;
pub mod update;

use std::path::PathBuf;

use glam::UVec2;

pub use document::Answer;
pub use generate::GenerateCommand;
pub use layers::LayerCommand;

use super::state::exports::{ExportKind, ExportOptions};
use super::state::file_dialog::{FileDialog, Mode};
use super::state::file_purpose::Purpose;
use super::state::solid_preview::SolidPreview;
use super::state::status::Message;
use super::state::{Leave, NewLabel, State, Tab, Tool};
use crate::export::Space;
use crate::gpu::SolidView;
use crate::scene::{Model, Scene, View};

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    /// Asks about unsaved changes first.
    Leave(Leave),
    Save,
    Reload,
    Undo,
    Redo,

    /// Replaces the scene with an edited copy.
    SetScene(Box<Scene>),
    SetText {
        text: String,
        font: Option<String>,
    },
    SetModel(Model),
    StartLabel(NewLabel),
    RemoveLabel,
    SetView(View),
    FitCamera,
    Generate(GenerateCommand),
    Layer(LayerCommand),

    /// Opens a file dialog.
    ChooseFile(Purpose),
    /// Uses a file that was chosen, dropped or recent.
    UseFile(Purpose, PathBuf),
    SetTypedPath(String),
    /// With `None` for Cancel.
    CloseFileDialog(Option<PathBuf>),
    /// Asks for the options, and then for the file.
    Export(ExportKind),
    SetExportOptions(Box<ExportOptions>),
    SetSolidView(SolidView),
    CloseExportDialog {
        is_confirmed: bool,
    },
    AnswerUnsaved(Answer),
    AnswerRecovery(Answer),

    SetTab(Tab),
    SetTool(Tool),
    ToggleSplit,
    MoveSplit(f32),
    ToggleGrowth,
    SetGrowthSeconds(f64),
    SetPictureSize(UVec2),
    ToggleHelp,

    Report(Message),
    ClearMessage,
    CancelEncoding,
    CancelWrite,
}

pub fn apply(state: &mut State, command: Command) {
    let scene = &mut state.live.scene;
    match command {
        Command::Leave(leave) => document::request_leave(state, leave),
        Command::Save => document::save(state),
        Command::Reload => state.live.must_reload = true,
        Command::Undo => state.document.step(scene, -1),
        Command::Redo => state.document.step(scene, 1),

        Command::SetScene(edited) => *scene = *edited,
        Command::SetText { text, font } => {
            source::set_text(&mut state.live, text, font).unwrap_or_else(|error| state.status.report(error));
        }
        Command::SetModel(model) => label::set_model(state, model),
        Command::StartLabel(label) => label::start(state, label),
        Command::RemoveLabel => label::remove(state),
        Command::SetView(view) => scene.view = view,
        Command::FitCamera => scene.camera = Default::default(),
        Command::Generate(command) => generate::apply(state, command),
        Command::Layer(command) => {
            layers::apply(state, command).unwrap_or_else(|error| state.status.report(error))
        }

        Command::ChooseFile(purpose) => {
            let near = state.document.path.as_ref().or(state.recent.paths.first());
            state.file_dialog = Some(FileDialog::new(purpose, near.map(PathBuf::as_path), &state.context));
        }
        Command::UseFile(purpose, path) => {
            files::use_file(state, purpose, path).unwrap_or_else(|error| state.status.report(error));
        }
        Command::SetTypedPath(text) => {
            if let Some(dialog) = &mut state.file_dialog {
                dialog.mode = Mode::Typed(text);
            }
        }
        Command::CloseFileDialog(path) => {
            // The dialog may be the Save that a pending leave waits for.
            let leave = state.pending_leave.take();
            if let Some((dialog, path)) = state.file_dialog.take().zip(path) {
                apply(state, Command::UseFile(dialog.purpose, path));
                leave.into_iter().for_each(|leave| document::request_leave(state, leave));
            }
        }
        Command::Export(kind) if kind.has_options() => {
            // The maps of a label or an atlas are of use only in the model's UVs.
            if state.live.engraving.pages().iter().any(|page| page.has_own_uvs()) {
                state.export_options.space = Space::Model;
            }
            let preview = || SolidPreview::new(&state.live.engraving, &state.export_options.solid);
            (state.export_dialog, state.solid_preview) =
                (Some(kind), (kind == ExportKind::Solid).then(preview));
        }
        Command::Export(kind) => choose_export_file(state, kind),
        Command::SetExportOptions(options) => state.export_options = *options,
        Command::SetSolidView(view) => state.solid_preview.iter_mut().for_each(|preview| preview.view = view),
        Command::CloseExportDialog { is_confirmed } => {
            state.solid_preview = None;
            if let Some(kind) = state.export_dialog.take().filter(|_| is_confirmed) {
                choose_export_file(state, kind);
            }
        }
        Command::AnswerUnsaved(answer) => document::answer_unsaved(state, answer),
        Command::AnswerRecovery(answer) => document::answer_recovery(state, answer),

        Command::SetTab(tab) => state.tab = tab,
        Command::SetTool(tool) => state.tool = tool,
        Command::ToggleSplit => state.split = state.split.xor(Some(0.5)),
        Command::MoveSplit(share) => state.split = Some(share),
        Command::ToggleGrowth => {
            state.is_growing ^= true;
            if state.is_growing && scene.edits.growth == 1.0 {
                scene.edits.growth = 0.0;
            }
        }
        Command::SetGrowthSeconds(seconds) => state.growth_seconds = seconds,
        Command::SetPictureSize(size) => state.picture_size = size,
        Command::ToggleHelp => state.shows_help ^= true,

        Command::Report(message) => state.status.report(message),
        Command::ClearMessage => state.status.message = None,
        Command::CancelEncoding => {
            state.new_label = None;
            state.live.cancel();
        }
        Command::CancelWrite => state.writes.iter().take(1).for_each(|job| job.progress.cancel()),
    }
    state.context.request_repaint();
}

fn choose_export_file(state: &mut State, kind: ExportKind) {
    apply(state, Command::ChooseFile(Purpose::Export(kind, state.export_options.file_name(kind))));
}
