//! Changes that time and other threads make to the state, in the order of a frame.

use super::{Command, apply, document, generate, label};
use crate::viewer::log;
use crate::viewer::state::State;
use crate::viewer::state::status::Message;

pub fn poll_file_dialog(state: &mut State) {
    if let Some(answer) = state.file_dialog.as_mut().and_then(|dialog| dialog.poll()) {
        apply(state, Command::CloseFileDialog(answer));
    }
}

pub fn solid_preview(state: &mut State) {
    if let Some(preview) = &mut state.solid_preview {
        preview.update(
            &state.context,
            &state.gpu,
            &state.live,
            state.export_options.solid_export(&state.live.engraving),
        );
    }
}

pub fn before_panels(state: &mut State) {
    state.live.must_reload |= state.watcher.has_changed(state.live.scene.shown_files(), &state.context);
    generate::update(state);
}

pub fn backdrop(state: &mut State, shows_page: bool) {
    let (page, is_pinned, generation) = (state.page(), state.is_page_pinned(), &mut state.generation);
    if shows_page {
        generation.backdrop.update(&state.context, &generation.drafts, page, is_pinned);
    } else {
        generation.backdrop.cancel();
    }
}

/// Advances the growth animation.
pub fn growth(state: &mut State) {
    if state.is_growing {
        let seconds = f64::from(state.context.input(|input| input.stable_dt.min(0.5)));
        let growth = &mut state.live.scene.edits.growth;
        *growth = (*growth + seconds / state.growth_seconds).min(1.0);
        state.is_growing = *growth < 1.0;
        state.context.request_repaint();
    }
}

/// Reports the jobs that have ended, and brings the engraving up to date with the scene.
pub fn engraving(state: &mut State) {
    state.writes.retain(|job| job.task.outcome().map(|outcome| state.status.report(outcome)).is_none());
    match state.live.poll() {
        Some(Ok(())) => {
            state.status.message.take_if(|message| matches!(message, Message::Failure(_)));
            log::event(format_args!("encoded"));
            state.context.request_repaint();
        }
        Some(Err(error)) => {
            state.new_label = None;
            state.status.report(error);
        }
        None => {}
    }
    state.live.update(&state.context);
    label::finish(state);
}

pub fn after_panels(state: &mut State) {
    // The next frame starts the run.
    if state.generation.is_due(&state.context) {
        state.context.request_repaint();
    }
    if state.is_quitting && state.writes.is_empty() {
        state.autosave.clear();
        state.has_quit = true;
    } else if !state.live.is_busy() {
        document::commit(state);
    }
}
