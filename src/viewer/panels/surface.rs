//! The Surface tab: the mesh, where the drawing lies on it, and its material.

use egui::Ui;

use super::controls::{
    choice_grid, file_name, file_row, heading, length_slider, menu, number, optional_menu, row, toggle,
};
use super::relief::{part_of_width, shown_width};
use crate::Setting;
use crate::base::Length;
use crate::engraving::Engraving;
use crate::import::Unit;
use crate::mesh::Projection;
use crate::scene::{Camera, Material, Model, Place, Placement, Scene, Source};
use crate::viewer::commands::Command;
use crate::viewer::labels::label;
use crate::viewer::state::file_purpose::Purpose;
use crate::viewer::state::ruler::Ruler;
use crate::viewer::state::{NewLabel, State};

const AXES: [(&str, [f64; 3]); 6] = [
    ("+X", [1.0, 0.0, 0.0]),
    ("-X", [-1.0, 0.0, 0.0]),
    ("+Y", [0.0, 1.0, 0.0]),
    ("-Y", [0.0, -1.0, 0.0]),
    ("+Z", [0.0, 0.0, 1.0]),
    ("-Z", [0.0, 0.0, -1.0]),
];

pub fn show(ui: &mut Ui, state: &State, scene: &mut Scene, commands: &mut Vec<Command>) {
    let (engraving, mut model) = (&state.live.engraving, scene.model.clone());
    let ruler = Ruler::of_page(engraving);
    heading(ui, "Mesh");
    commands.extend(choice_grid(ui, &mut model, Model::ALL, 5).then_some(Command::SetModel(model)));
    let file = if let Model::File(path) = &scene.model { file_name(path) } else { "none".into() };
    file_row(ui, "Model", "An OBJ, glTF, GLB, STL, 3MF or PLY file", &file, Purpose::Model, commands);
    if matches!(scene.model, Model::File(_)) {
        let tip = format!(
            "Its longest side is {}",
            Length::mm(engraving.mm_on_model(Length::percent(100.0))).rounded()
        );
        optional_menu(ui, label(Setting::ModelUnit), &tip, &mut scene.model_unit, "the file's", Unit::ALL);
    }

    heading(ui, "Placement");
    switches(ui, &mut scene.placement, commands);
    if scene.placement.place.is_some() {
        let source =
            scene.page_layer.as_deref().or(scene.below.first()).map_or(&scene.source, |layer| &layer.source);
        label_controls(ui, engraving, &mut scene.placement, source, &mut scene.camera);
    } else if matches!(scene.model, Model::File(_)) {
        menu(ui, "UVs", "The model's own, or a projection", &mut scene.projection, Projection::ALL);
    }
    moves(ui, ruler, &mut scene.placement);

    heading(ui, "Material");
    choice_grid(ui, &mut scene.material, Material::ALL, 4);
    ui.add_enabled_ui(
        scene.layer_options.material.unwrap_or(scene.material).appearance().has_reach(),
        |ui| {
            let tip = "How far from a curve enamel, patina, veins or wire reach";
            let width = shown_width(engraving, scene);
            part_of_width(ui, label(Setting::Inlay), tip, ruler, &mut scene.inlay, width);
        },
    );
    let tip =
        "How much darker the bottom of a groove is in colour maps, and in the picture while Shadows is off";
    number(ui, label(Setting::Darkening), tip, &mut scene.darkening, 0.0..=1.0, "");
}

fn switches(ui: &mut Ui, placement: &mut Placement, commands: &mut Vec<Command>) {
    row(ui, "", "", |ui| {
        let (mut is_label, mut is_true) = (placement.place.is_some(), placement.has_true_width());
        if toggle(ui, "Label", "Lays the page on in one piece, whatever the UVs", &mut is_label) {
            commands.push(if is_label {
                Command::StartLabel(NewLabel::InView)
            } else {
                Command::RemoveLabel
            });
        }
        toggle(ui, "Repeat", "Fills the surface with copies of the drawing", &mut placement.repeat);
        let tip = "Measures widths and depths on the surface, however the page is stretched";
        if toggle(ui, label(Setting::TrueWidth), tip, &mut is_true) {
            placement.true_width = Some(is_true);
        }
    });
}

/// For a label whose page `source` gives. Choosing a side turns the camera to it.
pub fn label_controls(
    ui: &mut Ui,
    engraving: &Engraving,
    placement: &mut Placement,
    source: &Source,
    camera: &mut Camera,
) {
    let sides = Place::SIDES.map(|side| side.0);
    let (mut side, tip) =
        (placement.place.filter(|place| sides.contains(place)), "Or click with the Place tool");
    optional_menu(ui, label(Setting::Place), tip, &mut side, "a point", &sides);
    if let Some(chosen) = Place::SIDES.iter().find(|known| side == Some(known.0) && side != placement.place) {
        placement.place = side;
        *camera = Default::default();
        camera.face(chosen.2);
    }

    let name_of = |up: [f64; 3]| AXES.iter().find(|axis| axis.1 == up).map_or("another", |axis| axis.0);
    let (mut up, tip) = (placement.up.map(name_of), "The page's up, in the axes of the model's file");
    optional_menu(ui, label(Setting::Up), tip, &mut up, "the model's", &AXES.map(|axis| axis.0));
    if up != placement.up.map(name_of) {
        placement.up = AXES.iter().find(|axis| up == Some(axis.0)).map(|axis| axis.1);
    }

    let side_mm = engraving.mm_on_model(Length::percent(100.0));
    let (size, setting) = placement.label_size(source);
    let tip = if setting == Setting::TextSize {
        "The font's size on the model"
    } else {
        "Its longer side on the model"
    };
    let new = length_slider(
        ui,
        label(setting),
        tip,
        Ruler::of_object(side_mm),
        size,
        0.01 * side_mm..=4.0 * side_mm,
    );
    new.filter(|new| new.is_positive()).into_iter().for_each(|new| placement.set_label_size(source, new));
}

pub fn moves(ui: &mut Ui, ruler: Ruler, placement: &mut Placement) {
    let side = ruler.measure(Length::percent(100.0));
    for (direction, offset) in ["Right", "Down"].into_iter().zip(&mut placement.offset) {
        let new =
            length_slider(ui, direction, "Moves the drawing on the surface", ruler, *offset, -side..=side);
        *offset = new.unwrap_or(*offset);
    }
    let tip = "Turns the drawing clockwise";
    number(ui, label(Setting::Rotate), tip, &mut placement.turn_degrees, -180.0..=180.0, "°");
    // A label has a size instead.
    if placement.place.is_none() || placement.scale != 1.0 {
        let tip = "Scales the drawing, relief and all";
        number(ui, label(Setting::Scale), tip, &mut placement.scale, 0.02..=50.0, "×");
    }
}
