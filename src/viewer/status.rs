//! The line under the picture.

use egui::{Align, Label, Layout, RichText, Ui};

use super::workshop::Workshop;

pub(super) fn show(ui: &mut Ui, workshop: &Workshop) {
    let (map, zoom) = (workshop.engraving.map(), workshop.scene.camera.zoom);
    let cells = map.statistics();
    egui::Panel::bottom("status").resizable(false).show(ui, |ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let mebibytes = map.gpu_bytes() as f64 / f64::from(1 << 20);
            let decimals = usize::from(zoom < 10.0);
            ui.label(format!("{zoom:.decimals$}×   ·   {} cut, {} list cells   ·   {mebibytes:.1} MiB", cells.cut_cells, cells.list_cells));
            let warnings = workshop.engraving.warnings();
            let message = match &workshop.error {
                _ if workshop.is_busy() => RichText::new("Encoding…"),
                Some(error) => RichText::new(error).color(ui.visuals().error_fg_color),
                None if !warnings.is_empty() => RichText::new(warnings.join(". ")).color(ui.visuals().warn_fg_color),
                None => RichText::new("Drag to orbit   ·   Shift or right button to pan   ·   Scroll to zoom   ·   Double-click to fit").weak(),
            };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(message).truncate()));
        });
    });
}
