//! The Relief tab: the profile, its size, and what lies between the curves.

use egui::{Align2, FontId, Sense, Stroke, Ui, vec2};

use super::controls::{button, heading, optional_file, options, row, slider};
use super::profile_editor::{ProfileEditor, outline};
use super::theme::{ACCENT, INSET};
use crate::base::Green;
use crate::relief::Fills;
use crate::scene::Scene;
use crate::viewer::commands::Command;
use crate::viewer::labels::label;
use crate::viewer::log;
use crate::viewer::state::State;
use crate::viewer::state::file_purpose::Purpose;
use crate::{CutPx, Profile, Setting};

const PRESETS_IN_ROW: usize = 5;

pub fn show(
    ui: &mut Ui,
    state: &State,
    scene: &mut Scene,
    editor: &mut ProfileEditor,
    commands: &mut Vec<Command>,
) {
    let (network, page) = (state.live.engraving.network(), state.page());
    let CutPx { width_px, depth_px, core_px, .. } = scene.cut().to_px(page);
    heading(ui, "Profile");
    editor.show(ui, &mut scene.profile, depth_px / width_px);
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
    let (side, unit) = (page.max_side(), scene.width);
    let length = |px: f64| unit.with_px(px, page);
    let tip = "From the curve to the rim, so half of a groove";
    if let Some(px) = slider(ui, label(Setting::Width), tip, width_px, 0.0005 * side..=0.1 * side, " px")
        .filter(|&px| px > 0.0)
    {
        scene.width = length(px);
    }
    let tip = "How deep the cut is. Below zero it is turned over";
    if let Some(px) =
        slider(ui, label(Setting::Depth), tip, depth_px, -2.0 * width_px..=2.0 * width_px, " px")
    {
        scene.depth = Some(length(px));
    }
    if let Some(px) = slider(
        ui,
        label(Setting::Core),
        "From here to the rim the profile fades into the surface",
        core_px.min(width_px),
        0.0..=width_px,
        " px",
    ) {
        scene.core = (px < width_px).then(|| length(px.max(0.0)));
    }
    ui.add_enabled_ui(network.has_fills(), |ui| {
        row(
            ui,
            label(Setting::Fills),
            "Engrave the outlines of filled shapes, or lift or lower them whole",
            |ui| options(ui, &mut scene.fills, Fills::ALL),
        );
    });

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
