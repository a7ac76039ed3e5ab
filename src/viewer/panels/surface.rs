//! The Surface and Light tabs.

use egui::Ui;

use crate::base::Length;
use crate::mesh::Projection;
use crate::scene::{Material, Model, Scene, ToneMap};
use crate::viewer::commands::Command;
use crate::viewer::controls::{
    choice_grid, file_row, heading, menu, number, optional_file, options, row, slider, toggle,
};
use crate::viewer::dialogs::Purpose;
use crate::viewer::workshop::Workshop;

pub(super) fn show(ui: &mut Ui, workshop: &mut Workshop, commands: &mut Vec<Command>) {
    let (page, scene) = (workshop.engraving.network().page(), &mut workshop.scene);
    heading(ui, "Mesh");
    if choice_grid(ui, &mut scene.model, Model::ALL, 5) {
        scene.camera = Default::default();
    }
    let file = if let Model::File(path) = &scene.model { path.file_name() } else { None };
    file_row(
        ui,
        "Model",
        "An OBJ, glTF, GLB or STL file",
        &file.map_or("none".into(), |name| name.to_string_lossy()),
        Purpose::Model,
        commands,
    );
    ui.add_enabled_ui(matches!(scene.model, Model::File(_)), |ui| {
        menu(ui, "UVs", "The model's own, or a projection", &mut scene.projection, Projection::ALL);
    });

    heading(ui, "Material");
    choice_grid(ui, &mut scene.material, Material::ALL, 4);
    let width_px = scene.width.to_px(page);
    ui.add_enabled_ui(scene.material.appearance().has_reach(), |ui| {
        let inlay_px = scene.inlay.map_or(width_px, |inlay| inlay.to_px(page).min(width_px));
        if let Some(px) = slider(
            ui,
            "Inlay",
            "How far from a curve enamel, patina, veins or wire reach",
            inlay_px,
            0.0..=width_px,
            " px",
        ) {
            scene.inlay = (px < width_px).then(|| scene.width.with_px(px.max(0.0), page));
        }
    });
    number(ui, "Darkening", "How much darker the bottom of a groove is", &mut scene.darkening, 0.0..=1.0, "");

    heading(ui, "Placement");
    let placement = &mut scene.placement;
    for (label, offset) in ["Right", "Down"].into_iter().zip(&mut placement.offset) {
        let percent = 100.0 * offset.to_px(page) / page.max_side();
        *offset = slider(ui, label, "Moves the drawing on the surface", percent, -100.0..=100.0, "%")
            .map_or(*offset, Length::percent);
    }
    number(ui, "Turn", "Turns the drawing clockwise", &mut placement.turn_degrees, -180.0..=180.0, "°");
    number(ui, "Scale", "Scales the drawing, relief and all", &mut placement.scale, 0.02..=50.0, "×");
    row(ui, "", "", |ui| {
        toggle(ui, "Repeat", "Fills the surface with copies of the drawing", &mut placement.repeat)
    });
}

pub(super) fn show_light(ui: &mut Ui, scene: &mut Scene, commands: &mut Vec<Command>) {
    heading(ui, "Lamp");
    for (label, degrees) in ["Side", "Height"].into_iter().zip(&mut scene.light_degrees) {
        number(
            ui,
            label,
            "Moves the lamp, as does Ctrl and a drag on the picture",
            degrees,
            -90.0..=90.0,
            "°",
        );
    }
    heading(ui, "Environment");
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
    number(ui, "Exposure", "In stops; each doubles the light", &mut scene.exposure_stops, -8.0..=8.0, "");
    row(ui, "Tone map", "How bright light is brought into the screen's range", |ui| {
        options(ui, &mut scene.tone_map, ToneMap::ALL)
    });
}
