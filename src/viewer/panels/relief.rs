//! The Relief tab: the profile, its size, and what lies between the curves.

use egui::{Align2, FontId, Sense, Stroke, Ui, vec2};

use super::controls::{button, heading, length_slider, number, optional_file, options, row, toggle};
use super::profile_editor::{ProfileEditor, outline};
use super::shaping;
use super::theme::{ACCENT, INSET};
use crate::base::{Green, Length};
use crate::engraving::Engraving;
use crate::relief::Fills;
use crate::scene::Scene;
use crate::viewer::commands::Command;
use crate::viewer::labels::label;
use crate::viewer::log;
use crate::viewer::state::State;
use crate::viewer::state::file_purpose::Purpose;
use crate::viewer::state::ruler::Ruler;
use crate::{Profile, Setting};

const PRESETS_IN_ROW: usize = 5;

pub fn show(
    ui: &mut Ui,
    state: &State,
    scene: &mut Scene,
    editor: &mut ProfileEditor,
    commands: &mut Vec<Command>,
) {
    let (network, ruler) = (state.live.engraving.network(), Ruler::of_page(&state.live.engraving));
    let shown = shown_width(&state.live.engraving, scene);
    let width = ruler.measure(shown);
    let depth = scene.depth.unwrap_or(ruler.length(0.5 * width, shown));
    heading(ui, "Profile");
    editor.show(ui, &mut scene.profile, ruler.measure(depth) / width);
    ui.horizontal(|ui| {
        editor.show_point_controls(ui, &mut scene.profile);
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            commands.extend(
                button(ui, "Save…", "Saves the profile as a file")
                    .then_some(Command::ChooseFile(Purpose::SaveProfile)),
            );
            commands.extend(
                button(ui, "Load…", "Loads a profile from a file")
                    .then_some(Command::ChooseFile(Purpose::LoadProfile)),
            );
        });
    });
    for presets in Profile::ALL.chunks(PRESETS_IN_ROW) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            let width = (ui.available_width() + 4.0) / PRESETS_IN_ROW as f32 - 4.0;
            presets.iter().for_each(|preset| thumbnail(ui, width, preset, &mut scene.profile));
        });
    }

    heading(ui, "Size");
    let (side, tip) =
        (ruler.measure(Length::percent(100.0)), "From the curve to the rim, so half of a groove");
    let new = length_slider(ui, label(Setting::Width), tip, ruler, shown, 0.0005 * side..=0.1 * side);
    if let Some(new) = new.filter(|new| new.is_positive()) {
        (scene.width, scene.shaping.auto_width) = (new, false);
    }
    let tip = "How deep the cut is. Below zero it is turned over";
    scene.depth = length_slider(ui, label(Setting::Depth), tip, ruler, depth, -2.0 * width..=2.0 * width)
        .or(scene.depth);
    let tip = "From here to the rim the profile fades into the surface";
    part_of_width(ui, label(Setting::Core), tip, ruler, &mut scene.core, shown);
    row(ui, "", "", |ui| {
        if toggle(
            ui,
            "Auto width",
            "The widest cut that leaves the drawing's detail legible",
            &mut scene.shaping.auto_width,
        ) {
            scene.width = shown;
        }
        let tip = "Cuts each stroke as wide as it is drawn";
        toggle(ui, label(Setting::StrokeWidths), tip, &mut scene.shaping.stroke_widths);
    });
    let (was_outline, is_picture) = (scene.fills == Fills::Outline, scene.source.is_picture());
    ui.add_enabled_ui(network.has_fills() || is_picture, |ui| {
        row(
            ui,
            label(Setting::Fills),
            "Engrave the outlines of filled shapes, or lift or lower them whole",
            |ui| options(ui, &mut scene.fills, Fills::ALL),
        );
    });
    if is_picture {
        let interpretation = &mut scene.interpretation;
        if was_outline != (scene.fills == Fills::Outline) {
            interpretation.ink = was_outline;
        }
        let tip = "Takes whatever looks unlike the paper, strokes at their full width included";
        row(ui, "", "", |ui| toggle(ui, label(Setting::Ink), tip, &mut interpretation.ink));
        if interpretation.ink {
            let tip = "How much darker or lighter than the paper ink is";
            number(ui, label(Setting::Threshold), tip, &mut interpretation.threshold, 0.05..=1.0, "");
        }
    }

    shaping::show(ui, ruler, shown, network.has_fills(), scene);

    heading(ui, "Between the curves");
    optional_file(
        ui,
        "Normals",
        "An ordinary normal map for the rest of the surface",
        &mut scene.base_normal,
        if scene.grain.is_some() { "grain" } else { "flat" },
        Purpose::BaseNormal,
        commands,
    );
    ui.add_enabled_ui(scene.base_normal.is_some(), |ui| {
        row(ui, "Green", "Whether that map's green points up (opengl) or down (directx)", |ui| {
            options(ui, &mut scene.base_green, Green::ALL)
        });
    });

    heading(ui, "Height maps");
    let (mut is_set, tip) = (
        scene.height_range.is_some(),
        "The height that a baked map holds as white. Otherwise all that the relief needs",
    );
    if row(ui, "", "", |ui| toggle(ui, "Set the range", tip, &mut is_set)) {
        scene.height_range = Some(Length::px(state.live.engraving.height_range_px()).rounded())
            .filter(|range| is_set && range.is_positive());
    }
    if let Some(range) = &mut scene.height_range {
        let new =
            length_slider(ui, label(Setting::HeightRange), tip, ruler, *range, 0.0005 * side..=0.2 * side);
        *range = new.filter(|new| new.is_positive()).unwrap_or(*range);
    }
}

/// The selected layer's width, or the one that `auto` has found for it.
pub fn shown_width(engraving: &Engraving, scene: &Scene) -> Length {
    let found = Length::px(engraving.cut().width_px / engraving.selected_layer().scale());
    if scene.shaping.auto_width { found.rounded() } else { scene.width }
}

/// A slider for a length up to the `width`, which `None` stands for.
pub fn part_of_width(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    ruler: Ruler,
    length: &mut Option<Length>,
    width: Length,
) {
    let is_narrower = |length: &Length| ruler.measure(*length) < ruler.measure(width);
    let shown = length.filter(is_narrower).unwrap_or(width);
    let new = length_slider(ui, label, tip, ruler, shown, 0.0..=ruler.measure(width));
    if let Some(new) = new.filter(|new| new.is_zero_or_more()) {
        *length = Some(new).filter(is_narrower);
    }
}

fn thumbnail(ui: &mut Ui, width: f32, preset: &Profile, chosen: &mut Profile) {
    let (rect, response) = ui.allocate_exact_size(vec2(width, 52.0), Sense::click());
    log::control(ui.ctx(), preset.name(), rect);
    let is_chosen = preset == chosen;
    let border = if is_chosen {
        ACCENT
    } else if response.hovered() {
        ui.visuals().text_color()
    } else {
        INSET
    };
    ui.painter().rect(rect, 4.0, INSET, Stroke::new(1.0, border), egui::StrokeKind::Inside);
    let level = rect.center_top() + vec2(0.0, 19.0 + 6.0 * preset.height(0.0) as f32);
    let line =
        outline(preset, rect.shrink(5.0).x_range(), |t, height| level + vec2(17.0 * t, -13.0 * height));
    ui.painter().line(line, Stroke::new(1.4, if is_chosen { ACCENT } else { ui.visuals().text_color() }));
    ui.painter().text(
        rect.center_bottom() - vec2(0.0, 4.0),
        Align2::CENTER_BOTTOM,
        preset.name(),
        FontId::proportional(10.0),
        ui.visuals().text_color(),
    );
    if response.clicked() {
        chosen.clone_from(preset);
    }
}
