//! Opening, saving, recovering and leaving a document.

use std::path::PathBuf;

use super::{Command, apply};
use crate::scene::{BLANK_PAGE, Scene, Source};
use crate::viewer::state::autosave::AutosaveFile;
use crate::viewer::state::document::Document;
use crate::viewer::state::file_purpose::Purpose;
use crate::viewer::state::{Leave, State, Tool};

/// What the user wants done with unsaved work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Keep,
    Discard,
    Cancel,
}

pub fn save(state: &mut State) {
    let command = match state.document.path.clone() {
        Some(path) => Command::UseFile(Purpose::SaveScene, path),
        None => Command::ChooseFile(Purpose::SaveScene),
    };
    apply(state, command);
}

/// Leaves the document, or asks first if it has unsaved changes.
pub fn request_leave(state: &mut State, how: Leave) {
    if state.is_unsaved() { state.pending_leave = Some(how) } else { leave(state, how) }
}

pub fn answer_unsaved(state: &mut State, answer: Answer) {
    if answer == Answer::Keep {
        save(state);
    }
    // If saving has opened a file dialog, the leave stays pending. If it has failed, the user is asked again.
    match (state.pending_leave.take_if(|_| state.file_dialog.is_none()), answer) {
        (Some(how), Answer::Keep) => request_leave(state, how),
        (Some(how), Answer::Discard) => leave(state, how),
        _ => {}
    }
}

pub fn answer_recovery(state: &mut State, answer: Answer) {
    match (answer, &state.recoverable) {
        (Answer::Keep, Some(file)) => match Scene::open(file.scene_path()) {
            Ok(scene) => open(state, scene, file.document_path(), false),
            Err(error) => state.status.report(error),
        },
        (Answer::Discard, _) => state.recoverable.take().into_iter().for_each(AutosaveFile::discard),
        _ => state.recoverable = None,
    }
}

fn leave(state: &mut State, how: Leave) {
    match how {
        Leave::NewPage => {
            state.tool = Tool::Freehand;
            open(state, Scene::new(Source::Blank(BLANK_PAGE)).with_depth(), None, true);
        }
        Leave::OpenExample(example) => open(state, example.scene(), None, true),
        Leave::OpenScene(path) => match Scene::open(&path) {
            Ok(scene) => {
                state.recent.add(&path);
                open(state, scene, Some(path), true);
            }
            Err(error) => state.status.report(error),
        },
        Leave::Quit => state.is_quitting = true,
    }
}

/// Starts loading `scene`, and drops any work on the old one.
fn open(state: &mut State, scene: Scene, path: Option<PathBuf>, is_saved: bool) {
    state.opening = Some((Document::new(&scene, path, is_saved), scene.clone()));
    state.new_label = None;
    state.generation.cancel();
    state.live.cancel();
    (state.live.scene, state.status.message, state.is_growing) = (scene, None, false);
}

/// Call it when nothing is loading. Switches to a document that has loaded and, unless a drag or the growth
/// animation is under way, records an undo step and autosaves.
pub fn commit(state: &mut State) {
    let scene = &state.live.scene;
    let mut recovered = None;
    // If loading failed, the scene was reverted and no longer matches.
    let has_loaded = |(_, wanted): &(_, Scene)| Scene { camera: scene.camera, ..wanted.clone() } == *scene;
    if let Some((document, _)) = state.opening.take().filter(has_loaded) {
        (state.document, recovered) = (document, state.recoverable.take());
        state.autosave.clear();
    }
    if state.context.input(|input| input.pointer.any_down()) || state.is_growing {
        return;
    }
    if !state.context.egui_wants_keyboard_input() {
        state.document.finish_edit(scene);
    }
    if !state.document.is_unsaved(scene) {
        return state.autosave.clear();
    }
    match state.autosave.save(scene, state.document.path.as_deref()) {
        Ok(()) => recovered.into_iter().for_each(AutosaveFile::discard),
        Err(error) => state.status.report(error),
    }
}
