//! The Drawing tab: where the curves come from, their growth, and how they are encoded.

use egui::{TextEdit, Ui};

use crate::Method;
use crate::import::Hidden;
use crate::scene::Source;
use crate::viewer::app::change_source;
use crate::viewer::commands::Command;
use crate::viewer::controls::{button, file_row, heading, menu, number, options, row, toggle};
use crate::viewer::dialogs::Purpose;
use crate::viewer::log;
use crate::viewer::viewport::Viewport;
use crate::viewer::workshop::Workshop;

/// The text as it is typed, which may be blank or name a font that is only half spelt.
#[derive(Default)]
pub(super) struct Lettering {
    text: String,
    font: String,
}

pub(super) fn show(
    ui: &mut Ui,
    workshop: &mut Workshop,
    viewport: &mut Viewport,
    lettering: &mut Lettering,
    commands: &mut Vec<Command>,
) {
    heading(ui, "Curves");
    file_row(
        ui,
        "Source",
        "An SVG or DXF file, which reloads whenever it is saved",
        &workshop.scene.source.to_string(),
        Purpose::Open,
        commands,
    );
    text(ui, workshop, lettering);
    let scene = &mut workshop.scene;
    row(ui, "Hidden", "Curves that lie under a later opaque fill", |ui| {
        options(ui, &mut scene.import.hidden, Hidden::ALL)
    });
    row(ui, "Edits", "What was drawn and erased with the tools above the picture", |ui| {
        let edits = &mut scene.edits;
        let mut offer = |verb: &str, count: usize, what: &str| {
            ui.add_enabled_ui(count > 0, |ui| button(ui, &format!("{verb} {count} {what}"), "")).inner
        };
        if offer("Clear", edits.drawn.len(), "drawn") {
            edits.drawn.clear();
        }
        if offer("Restore", edits.erased.len(), "erased") {
            edits.erased.clear();
        }
    });

    heading(ui, "Growth");
    number(
        ui,
        "Grown",
        "The share of the curves that is shown, in their order",
        &mut scene.edits.growth,
        0.0..=1.0,
        "",
    );
    number(
        ui,
        "Duration",
        "How long the whole network takes to grow",
        &mut viewport.growth_seconds,
        1.0..=120.0,
        " s",
    );
    let is_clicked = row(ui, "", "", |ui| {
        button(ui, if viewport.is_growing { "Pause" } else { "Play" }, "Adds the curves in order (Space)")
    });
    commands.extend(is_clicked.then_some(Command::Grow));

    heading(ui, "Encoding");
    menu(
        ui,
        "Method",
        "How texels with curves are held; hybrid suits nearly everything",
        &mut scene.method,
        Method::ALL,
    );
    menu(
        ui,
        "Grid",
        "Texels along the page's longer side",
        &mut scene.grid,
        &[64, 128, 256, 512, 1024, 2048, 4096],
    );
    row(ui, "", "", |ui| {
        toggle(ui, "Tile", "The page wraps around, with no seam", &mut scene.tile);
        toggle(ui, "Antialias", "Filters creases and distant detail", &mut scene.antialias);
    });
}

fn text(ui: &mut Ui, workshop: &mut Workshop, lettering: &mut Lettering) {
    let field = TextEdit::multiline(&mut lettering.text)
        .hint_text("Type to emboss text instead")
        .desired_rows(2)
        .desired_width(f32::INFINITY);
    let text = row(ui, "Text", "Replaces the drawing as you type", |ui| ui.add(field));
    let field = TextEdit::singleline(&mut lettering.font)
        .hint_text("A family or a file, then Enter")
        .desired_width(f32::INFINITY);
    let font = row(ui, "Font", "An installed family such as DejaVu Serif, or a font file's path", |ui| {
        ui.add(field)
    });
    log::control(ui.ctx(), "Text", text.rect);
    if (text.changed() || font.lost_focus()) && !lettering.text.trim().is_empty() {
        let font = Some(lettering.font.trim().to_owned()).filter(|font| !font.is_empty());
        let source = Source::Text { text: lettering.text.clone(), font };
        if matches!(workshop.scene.source, Source::Text { .. }) {
            workshop.scene.source = source
        } else {
            change_source(workshop, source)
        }
    } else if !text.has_focus() && !font.has_focus() {
        match &workshop.scene.source {
            Source::Text { text, font } => {
                *lettering = Lettering { text: text.clone(), font: font.clone().unwrap_or_default() }
            }
            _ => lettering.text.clear(),
        }
    }
}
