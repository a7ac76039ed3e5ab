//! The Light tab: the lamp, parallax and shadows, the environment and the exposure.

use egui::Ui;

use super::controls::{heading, menu, number, optional_file, options, row, toggle};
use crate::Setting;
use crate::scene::{Scene, Studio, ToneMap};
use crate::viewer::commands::Command;
use crate::viewer::labels::label;
use crate::viewer::state::file_purpose::Purpose;

pub fn show(ui: &mut Ui, scene: &mut Scene, commands: &mut Vec<Command>) {
    heading(ui, label(Setting::Light));
    for (angle, degrees) in ["Side", "Height"].into_iter().zip(&mut scene.light_degrees) {
        number(
            ui,
            angle,
            "Moves the lamp, as does Ctrl and a drag on the picture",
            degrees,
            -90.0..=90.0,
            "°",
        );
    }
    row(ui, "Depth", "", |ui| {
        toggle(ui, "Parallax", "Walls hide what lies behind them", &mut scene.parallax);
        toggle(
            ui,
            "Shadows",
            "The lamp casts shadows, and cuts hide the sky, in place of Darkening",
            &mut scene.shadows,
        );
    });
    heading(ui, "Environment");
    ui.add_enabled_ui(scene.environment.is_none(), |ui| {
        menu(ui, "Studio", "The built-in lights", &mut scene.studio, Studio::ALL);
    });
    optional_file(
        ui,
        "Image",
        "An equirectangular .hdr or .exr image",
        &mut scene.environment,
        "studio",
        Purpose::Environment,
        commands,
    );
    heading(ui, "Camera");
    number(
        ui,
        label(Setting::Exposure),
        "In stops; each doubles the light",
        &mut scene.exposure_stops,
        -8.0..=8.0,
        "",
    );
    row(ui, "Tone map", "How bright light is brought into the screen's range", |ui| {
        options(ui, &mut scene.tone_map, ToneMap::ALL)
    });
}
