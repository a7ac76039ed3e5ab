//! The Drawing tab: where the curves come from, their growth, and how they are encoded.

use egui::{TextEdit, Ui};

use super::controls::{
    button, file_row, heading, length_slider, menu, number, optional_menu, options, pick, row, toggle,
};
use crate::base::files::extension;
use crate::import::{Hidden, Unit};
use crate::scene::{Length, Scene, Source, TextPath};
use crate::viewer::commands::{Command, LayerCommand};
use crate::viewer::labels::label;
use crate::viewer::log;
use crate::viewer::state::State;
use crate::viewer::state::file_purpose::Purpose;
use crate::viewer::state::ruler::Ruler;
use crate::{Method, Setting};

/// The text fields as typed. The scene gets them only when the text is not blank and the font is entered.
#[derive(Default)]
pub struct TextInput {
    text: String,
    font: String,
}

pub fn show(
    ui: &mut Ui,
    state: &State,
    scene: &mut Scene,
    input: &mut TextInput,
    commands: &mut Vec<Command>,
) {
    heading(ui, "Curves");
    file_row(
        ui,
        "Source",
        "An SVG, PDF or DXF file, which reloads whenever it is saved",
        &scene.source.to_string(),
        Purpose::Open,
        commands,
    );
    text(ui, &scene.source, input, commands);
    if matches!(scene.source, Source::Text { .. }) {
        text_path(ui, Ruler::of_page(&state.live.engraving), scene);
    }
    row(ui, label(Setting::Hidden), "Curves that lie under a later opaque fill", |ui| {
        options(ui, &mut scene.import.hidden, Hidden::ALL)
    });
    interpretation(ui, scene);
    let colours = state.live.engraving.source_network().colours();
    if colours.len() > 1 || scene.interpretation.colour.is_some() {
        let tip = "Takes only the strokes and fills of one colour";
        optional_menu(ui, label(Setting::Colour), tip, &mut scene.interpretation.colour, "all", colours);
    }
    row(ui, "Edits", "What was drawn and erased with the tools above the picture", |ui| {
        let edits = &mut scene.edits;
        let mut offer = |verb: &str, count: usize, what: &str| {
            ui.add_enabled_ui(count > 0, |ui| button(ui, &format!("{verb} {count} {what}"), "")).inner
        };
        if offer("Clear", edits.drawn.len() + edits.shapes.len(), "drawn") {
            (edits.drawn, edits.shapes) = Default::default();
        }
        if offer("Restore", edits.erased.len(), "erased") {
            edits.erased.clear();
        }
    });

    let (mut swells, tip) =
        (state.pen_swells, "Lines and freehand curves are drawn wide in the middle and fine at the ends");
    let is_toggled = row(ui, "Pen", tip, |ui| toggle(ui, "Swell", tip, &mut swells));
    commands.extend(is_toggled.then_some(Command::Layer(LayerCommand::SetPenSwells(swells))));

    heading(ui, "Growth");
    number(
        ui,
        label(Setting::Growth),
        "The share of the curves that is shown, in their order",
        &mut scene.edits.growth,
        0.0..=1.0,
        "",
    );
    let mut seconds = state.growth_seconds;
    number(ui, "Duration", "How long the whole network takes to grow", &mut seconds, 1.0..=120.0, " s");
    commands.extend((seconds != state.growth_seconds).then_some(Command::SetGrowthSeconds(seconds)));
    let is_clicked = row(ui, "", "", |ui| {
        button(ui, if state.is_growing { "Pause" } else { "Play" }, "Adds the curves in order (Space)")
    });
    commands.extend(is_clicked.then_some(Command::ToggleGrowth));

    heading(ui, "Encoding");
    menu(
        ui,
        label(Setting::Method),
        "How texels with curves are held; hybrid suits nearly everything",
        &mut scene.method,
        Method::ALL,
    );
    menu(
        ui,
        label(Setting::Grid),
        "Texels along the page's longer side",
        &mut scene.grid,
        &[64, 128, 256, 512, 1024, 2048, 4096],
    );
    row(ui, "", "", |ui| {
        toggle(ui, "Tile", "The page wraps around, with no seam", &mut scene.tile);
        toggle(ui, "Antialias", "Filters creases and distant detail", &mut scene.antialias);
    });
    row(ui, "", "", |ui| {
        let tip = "Lets an engine's shader ask for the position along a curve even without a pattern";
        toggle(ui, "Arc lengths", tip, &mut scene.shaping.arc_lengths);
    });
}

/// The choices that belong to the source's format.
fn interpretation(ui: &mut Ui, scene: &mut Scene) {
    let (Source::File(path), chosen) = (&scene.source, &mut scene.interpretation) else { return };
    match extension(path).as_str() {
        "svg" | "svgz" => {
            let (mut dpi, tip) = (
                chosen.dpi.unwrap_or(96.0),
                "The px in an inch, if the file's size has no unit; 72 for Illustrator",
            );
            row(ui, label(Setting::Dpi), tip, |ui| options(ui, &mut dpi, &[72.0, 90.0, 96.0]));
            chosen.dpi = (chosen.dpi.is_some() || dpi != 96.0).then_some(dpi);
        }
        "dxf" => {
            let tip = "The unit of the drawing's coordinates";
            optional_menu(ui, label(Setting::Unit), tip, &mut chosen.unit, "the file's", Unit::ALL);
            let tip = "Leaves out Defpoints and other layers that do not plot";
            row(ui, "", "", |ui| toggle(ui, label(Setting::PlottedOnly), tip, &mut chosen.plotted_only));
        }
        "pdf" | "ai" => {
            row(ui, label(Setting::Page), "The page of the file", |ui| {
                ui.add(egui::DragValue::new(&mut chosen.page).range(1..=9999))
            });
        }
        _ => {}
    }
}

/// What the text follows. A curve is the last one that was drawn on its layer.
fn text_path(ui: &mut Ui, ruler: Ruler, scene: &mut Scene) {
    let path = &mut scene.layer_options.text_path;
    let followed = match path {
        None => "line",
        Some(TextPath::Circle(_)) => "circle",
        Some(TextPath::Curve(_)) => "drawn curve",
    };
    let choices = &["line", "circle", "drawn curve"]
        [..2 + usize::from(followed == "drawn curve" || !scene.edits.drawn.is_empty())];
    let chosen = row(ui, "Follows", "Draw a curve on this layer to let the text follow it", |ui| {
        pick(ui, followed, choices)
    });
    match chosen {
        Some("circle") => *path = Some(TextPath::Circle(Length::percent(35.0))),
        Some("line") => *path = None,
        Some(_) => *path = scene.edits.drawn.pop().map(TextPath::Curve),
        None => {}
    }
    if let Some(TextPath::Circle(radius)) = path {
        let (half_side, tip) =
            (ruler.measure(Length::percent(50.0)), "Below zero the text runs along the bottom");
        let new = length_slider(ui, label(Setting::TextCircle), tip, ruler, *radius, -half_side..=half_side);
        *radius = new.filter(|new| ruler.measure(*new) != 0.0).unwrap_or(*radius);
    }
}

fn text(ui: &mut Ui, source: &Source, input: &mut TextInput, commands: &mut Vec<Command>) {
    let field = TextEdit::multiline(&mut input.text)
        .hint_text("Type to emboss text")
        .desired_rows(2)
        .desired_width(f32::INFINITY);
    let text =
        row(ui, "Text", "Changes the selected layer's text, or adds a layer of text", |ui| ui.add(field));
    let field = TextEdit::singleline(&mut input.font)
        .hint_text("A family or a file, then Enter")
        .desired_width(f32::INFINITY);
    let font = row(ui, "Font", "An installed family such as DejaVu Serif, or a font file's path", |ui| {
        ui.add(field)
    });
    log::control(ui.ctx(), "Text", text.rect);
    if (text.changed() || font.lost_focus()) && !input.text.trim().is_empty() {
        let font = Some(input.font.trim().to_owned()).filter(|font| !font.is_empty());
        commands.push(Command::SetText { text: input.text.clone(), font });
    } else if !text.has_focus() && !font.has_focus() {
        match source {
            Source::Text { text, font } => {
                *input = TextInput { text: text.clone(), font: font.clone().unwrap_or_default() }
            }
            _ => input.text.clear(),
        }
    }
}
