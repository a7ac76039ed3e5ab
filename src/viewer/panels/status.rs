//! The line under the picture.

use std::time::Duration;

use egui::{Align, Label, Layout, ProgressBar, RichText, Ui};

use crate::viewer::controls::button;
use crate::viewer::generator::Generator;
use crate::viewer::tools::Tool;
use crate::viewer::viewport::Viewport;
use crate::viewer::workshop::{Message, Workshop};
use crate::{Error, Progress};

pub(super) fn show(ui: &mut Ui, workshop: &mut Workshop, viewport: &Viewport, generator: &mut Generator) {
    let (map, zoom) = (workshop.engraving.map(), workshop.scene.camera.zoom);
    let (cells, decimals) = (map.statistics(), usize::from(zoom < 10.0));
    let figures = [
        format!("{zoom:.decimals$}×"),
        format!("{:.0} ms", viewport.frame_time.as_secs_f64() * 1e3),
        format!("{} plain, {} cut, {} list cells", cells.plain_cells, cells.cut_cells, cells.list_cells),
        format!("{:.1} MiB", map.gpu_bytes() as f64 / f64::from(1 << 20)),
    ];
    egui::Panel::bottom("status").resizable(false).exact_size(28.0).show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.label(figures.join("   ·   "))
                .on_hover_text("Zoom, the last frame's time, the map's cells and its memory on the GPU");
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                if let Some((doing, progress)) = generator.progress() {
                    if is_cancelled(ui, doing, progress, "Stops, and leaves the scene as it is") {
                        generator.cancel();
                        workshop.report(Err(Error::Cancelled));
                    }
                } else if let Some(progress) = workshop.progress() {
                    let doing = if progress.share().is_some() { "Encoding" } else { "Reading" };
                    if is_cancelled(ui, doing, progress, "Stops, and takes back the change") {
                        workshop.cancel();
                    }
                } else if let Some(chore) = workshop.writing.first() {
                    if is_cancelled(ui, chore.doing, &chore.progress, "Stops, and leaves the file as it was")
                    {
                        chore.progress.cancel();
                    }
                } else {
                    ui.add(Label::new(message(ui, workshop, viewport.tools.tool)).truncate());
                }
            });
        });
    });
}

/// A progress bar, and whether its Cancel was clicked.
pub(super) fn is_cancelled(ui: &mut Ui, doing: &str, progress: &Progress, tip: &str) -> bool {
    ui.label(doing);
    let width = (ui.available_width() - 70.0).clamp(20.0, 180.0);
    ui.add(ProgressBar::new(progress.share().unwrap_or(0.0)).desired_width(width).desired_height(8.0));
    ui.ctx().request_repaint_after(Duration::from_millis(200));
    button(ui, "Cancel", tip)
}

fn message(ui: &Ui, workshop: &mut Workshop, tool: Tool) -> RichText {
    // Good news has been seen once the user does the next thing.
    workshop.message.take_if(|message| {
        matches!(message, Message::Note(_)) && ui.input(|input| input.pointer.any_pressed())
    });
    let warnings = workshop.engraving.warnings();
    let hint = match tool {
        Tool::Orbit => {
            "Drag to orbit   ·   Right button to pan   ·   Scroll to zoom   ·   Drop a drawing or a photograph"
        }
        Tool::Line => "Drag to draw a straight line   ·   Middle button or Alt to orbit",
        Tool::Freehand => "Drag to draw a curve   ·   Middle button or Alt to orbit",
        Tool::Erase => "Drag over curves to erase them   ·   Middle button or Alt to orbit",
    };
    match &workshop.message {
        Some(Message::Failure(text)) => RichText::new(text).color(ui.visuals().error_fg_color),
        Some(Message::Note(text)) => RichText::new(text).strong(),
        None if !warnings.is_empty() => RichText::new(warnings.join(". ")).color(ui.visuals().warn_fg_color),
        None => RichText::new(hint),
    }
}
