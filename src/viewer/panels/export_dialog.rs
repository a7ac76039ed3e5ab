//! The dialog with an export's options.

use egui::{Context, Ui};

use super::controls::{button, cancel_button, menu, modal, options, row, toggle};
use crate::Setting;
use crate::base::Green;
use crate::export::{BakedMap, Engine, Space};
use crate::viewer::commands::Command;
use crate::viewer::labels::label;
use crate::viewer::log;
use crate::viewer::state::State;
use crate::viewer::state::exports::{ExportKind, ExportOptions, ImageFormat};

const SIZES: [u32; 6] = [512, 1024, 2048, 4096, 8192, 16384];

pub fn show(context: &Context, state: &State, kind: ExportKind, commands: &mut Vec<Command>) {
    let mut settings = state.export_options;
    let answer = modal(context, kind.name().trim_end_matches('…'), |ui| {
        ui.spacing_mut().item_spacing.y = 8.0;
        match kind {
            ExportKind::Map => map_options(ui, &mut settings),
            ExportKind::Set => menu(
                ui,
                "Engine",
                "Decides the maps, their packing and their names",
                &mut settings.engine,
                Engine::ALL,
            ),
            _ => {}
        }
        let is_image = matches!(kind, ExportKind::Map | ExportKind::Set);
        if is_image {
            space_options(ui, &mut settings);
        }
        let sizes = &SIZES[..SIZES.len() - usize::from(!is_image)];
        settings.size = settings.size.min(sizes[sizes.len() - 1]);
        menu(ui, label(Setting::Size), "Pixels along the longer side", &mut settings.size, sizes);
        menu(ui, label(Setting::Samples), "More average over each pixel", &mut settings.samples, &[1, 4, 16]);
        if is_image {
            row(ui, "Format", "", |ui| options(ui, &mut settings.format, ImageFormat::ALL));
        } else {
            let tip =
                "Also carries the feature map, which Graver's package for three.js draws sharp at any zoom";
            row(ui, "", "", |ui| toggle(ui, label(Setting::Live), tip, &mut settings.live));
        }
        ui.weak(settings.summary(kind, &state.live.engraving));
        ui.horizontal(|ui| {
            let is_confirmed =
                button(ui, "Export…", "") || ui.input(|input| input.key_pressed(egui::Key::Enter));
            (is_confirmed || cancel_button(ui)).then_some(is_confirmed)
        })
        .inner
    });
    commands.extend((settings != state.export_options).then(|| Command::SetExportOptions(settings.into())));
    commands.extend(answer.map(|is_confirmed| Command::CloseExportDialog { is_confirmed }));
}

fn space_options(ui: &mut Ui, settings: &mut ExportOptions) {
    let hint = "The flat page, or the model's own UVs with a set for each material";
    row(ui, "Space", hint, |ui| options(ui, &mut settings.space, Space::ALL));
    if settings.space == Space::Model {
        let hint = "Pixels filled around each island of the UVs";
        menu(ui, label(Setting::Padding), hint, &mut settings.padding, &[0, 2, 4, 8, 16, 32, 64]);
    }
}

fn map_options(ui: &mut Ui, settings: &mut ExportOptions) {
    menu(ui, "Map", "What the pixels hold", &mut settings.map, BakedMap::ALL);
    if settings.map == BakedMap::Normal {
        row(ui, "Green", "Grooves look like ridges under the wrong one", |ui| {
            for (green, name, users) in [
                (Green::OpenGl, "OpenGL (Y+)", "Blender, Godot, Unity and glTF"),
                (Green::DirectX, "DirectX (Y-)", "Unreal"),
            ] {
                let response = ui.radio_value(&mut settings.green, green, name).on_hover_text(users);
                log::control(ui.ctx(), name, response.rect);
            }
        });
    }
}
