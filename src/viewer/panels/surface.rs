//! The Surface tab: the mesh, its material, and where the drawing lies on it.

use egui::Ui;

use super::controls::{choice_grid, file_name, file_row, heading, menu, number, row, slider, toggle};
use crate::Setting;
use crate::base::Length;
use crate::mesh::Projection;
use crate::scene::{Material, Model, Scene};
use crate::viewer::commands::Command;
use crate::viewer::labels::label;
use crate::viewer::state::State;
use crate::viewer::state::file_purpose::Purpose;

pub fn show(ui: &mut Ui, state: &State, scene: &mut Scene, commands: &mut Vec<Command>) {
    let page = state.page();
    heading(ui, "Mesh");
    if choice_grid(ui, &mut scene.model, Model::ALL, 5) {
        scene.camera = Default::default();
    }
    let file = if let Model::File(path) = &scene.model { file_name(path) } else { "none".into() };
    file_row(ui, "Model", "An OBJ, glTF, GLB, STL, 3MF or PLY file", &file, Purpose::Model, commands);
    ui.add_enabled_ui(matches!(scene.model, Model::File(_)), |ui| {
        menu(ui, "UVs", "The model's own, or a projection", &mut scene.projection, Projection::ALL);
    });

    heading(ui, "Material");
    choice_grid(ui, &mut scene.material, Material::ALL, 4);
    let width_px = scene.cut().to_px(page).width_px;
    ui.add_enabled_ui(scene.material.appearance().has_reach(), |ui| {
        let inlay_px = scene.inlay.map_or(width_px, |inlay| inlay.to_px(page).min(width_px));
        if let Some(px) = slider(
            ui,
            label(Setting::Inlay),
            "How far from a curve enamel, patina, veins or wire reach",
            inlay_px,
            0.0..=width_px,
            " px",
        ) {
            scene.inlay = (px < width_px).then(|| scene.width.with_px(px.max(0.0), page));
        }
    });
    number(
        ui,
        label(Setting::Darkening),
        "How much darker the bottom of a groove is",
        &mut scene.darkening,
        0.0..=1.0,
        "",
    );

    heading(ui, "Placement");
    let placement = &mut scene.placement;
    for (direction, offset) in ["Right", "Down"].into_iter().zip(&mut placement.offset) {
        let percent = 100.0 * offset.to_px(page) / page.max_side();
        *offset = slider(ui, direction, "Moves the drawing on the surface", percent, -100.0..=100.0, "%")
            .map_or(*offset, Length::percent);
    }
    number(
        ui,
        label(Setting::Rotate),
        "Turns the drawing clockwise",
        &mut placement.turn_degrees,
        -180.0..=180.0,
        "°",
    );
    number(
        ui,
        label(Setting::Scale),
        "Scales the drawing, relief and all",
        &mut placement.scale,
        0.02..=50.0,
        "×",
    );
    row(ui, "", "", |ui| {
        toggle(ui, "Repeat", "Fills the surface with copies of the drawing", &mut placement.repeat)
    });
}
