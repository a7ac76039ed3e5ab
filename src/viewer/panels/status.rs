//! The line under the picture.

use std::time::Duration;

use egui::{Align, Label, Layout, ProgressBar, RichText, Ui};

use super::controls::button;
use crate::Progress;
use crate::engraving::EngravedLayer;
use crate::viewer::commands::{Command, GenerateCommand};
use crate::viewer::labels::warning_texts;
use crate::viewer::state::generation::{Brush, Run};
use crate::viewer::state::status::Message;
use crate::viewer::state::{State, Tool};

pub fn show(ui: &mut Ui, state: &State, frame_time: Duration, commands: &mut Vec<Command>) {
    let (map, zoom) = (state.live.engraving.map(), state.live.scene.camera.zoom);
    let (cells, decimals) = (map.statistics(), usize::from(zoom < 10.0));
    let figures = [
        format!("{zoom:.decimals$}×"),
        format!("{:.0} ms", frame_time.as_secs_f64() * 1e3),
        format!("{} plain, {} cut, {} list cells", cells.plain_cells, cells.cut_cells, cells.list_cells),
        format!("{:.1} MiB", map.gpu_bytes() as f64 / f64::from(1 << 20)),
    ];
    egui::Panel::bottom("status").resizable(false).exact_size(28.0).show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.label(figures.join("   ·   "))
                .on_hover_text("Zoom, the last frame's time, the map's cells and its memory on the GPU");
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                if let Some(Run { job, .. }) = &state.generation.run {
                    if progress_bar(ui, job.activity, &job.progress, "Stops, and leaves the scene as it is") {
                        commands.push(Command::Generate(GenerateCommand::Cancel));
                    }
                } else if let Some(progress) = state.live.progress() {
                    let activity = if progress.share().is_some() { "Encoding" } else { "Reading" };
                    if progress_bar(ui, activity, progress, "Stops, and takes back the change") {
                        commands.push(Command::CancelEncoding);
                    }
                } else if let Some(job) = state.writes.first() {
                    if progress_bar(ui, job.activity, &job.progress, "Stops, and leaves the file as it was") {
                        commands.push(Command::CancelWrite);
                    }
                } else {
                    let is_stale = |layer: &EngravedLayer| {
                        layer.has_changed_model() && layer.layer.source.model_curves().is_some()
                    };
                    if let Some(layer) = state.live.engraving.layers().iter().position(is_stale)
                        && button(
                            ui,
                            "Grow again",
                            "Grows the curves on the model as it is now. Undo brings the old ones back",
                        )
                    {
                        commands.push(Command::Generate(GenerateCommand::GrowAgain(layer)));
                    }
                    ui.add(Label::new(message(ui, state)).truncate());
                    // The next press dismisses a note. That goes first, since the same click may bring a new one.
                    let is_note = matches!(state.status.message, Some(Message::Note(_)));
                    if is_note && ui.input(|input| input.pointer.any_pressed()) {
                        commands.insert(0, Command::ClearMessage);
                    }
                }
            });
        });
    });
}

/// Returns whether its Cancel button was clicked.
fn progress_bar(ui: &mut Ui, activity: &str, progress: &Progress, tip: &str) -> bool {
    ui.label(activity);
    let width = (ui.available_width() - 70.0).clamp(20.0, 180.0);
    ui.add(ProgressBar::new(progress.share().unwrap_or(0.0)).desired_width(width).desired_height(8.0));
    ui.ctx().request_repaint_after(Duration::from_millis(200));
    button(ui, "Cancel", tip)
}

fn message(ui: &Ui, state: &State) -> RichText {
    let warnings = warning_texts(state.live.engraving.warnings());
    let hint = match state.tool {
        _ if state.brush() == Some(Brush::Comb) => {
            "Drag on the model to comb the field   ·   Drag beside it to orbit"
        }
        _ if state.brush() == Some(Brush::Mask) => {
            "Drag on the model to keep it bare   ·   Drag beside it to orbit"
        }
        Tool::Orbit => {
            "Drag to orbit   ·   Right button to pan   ·   Scroll to zoom   ·   Drop a drawing or a photograph"
        }
        Tool::Place => "Click or drag on the model to move the label   ·   Drag beside it to orbit",
        Tool::Line => "Drag to draw a straight line   ·   Middle button or Alt to orbit",
        Tool::Freehand => "Drag to draw a curve   ·   Middle button or Alt to orbit",
        Tool::Circle => "Drag from the centre to draw a circle   ·   Middle button or Alt to orbit",
        Tool::Rectangle => "Drag from corner to corner   ·   Middle button or Alt to orbit",
        Tool::Erase => "Drag over curves to erase them   ·   Middle button or Alt to orbit",
    };
    match &state.status.message {
        Some(Message::Failure(text)) => RichText::new(text).color(ui.visuals().error_fg_color),
        Some(Message::Note(text)) => RichText::new(text).strong(),
        None if !warnings.is_empty() => RichText::new(warnings.join(". ")).color(ui.visuals().warn_fg_color),
        None => RichText::new(hint),
    }
}
