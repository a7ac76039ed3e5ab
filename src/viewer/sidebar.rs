//! The panel of controls beside the picture.

use egui::{Color32, Pos2, Sense, Stroke, Ui, pos2, vec2};
use kurbo::Size;

use super::controls::{menu, options, row, section, slider, toggle};
use super::theme::{ACCENT, WELL};
use super::viewport::Viewport;
use super::workshop::Workshop;
use crate::scene::{Example, Fills, Length, Material, Model, Projection, Scene, Source, View};
use crate::{Method, Profile};

pub(super) fn show(ui: &mut Ui, workshop: &mut Workshop, viewport: &mut Viewport) {
    let (page, has_fills) = (workshop.engraving.network().page(), workshop.engraving.network().has_fills());
    let scene = &mut workshop.scene;
    egui::Panel::left("sidebar").resizable(false).exact_size(312.0).show(ui, |ui| {
        egui::ScrollArea::vertical().show(ui, |ui| {
            ui.add_space(6.0);
            section(ui, "Relief", true, |ui| relief(ui, scene, page, has_fills));
            section(ui, "Surface", true, |ui| surface(ui, scene));
            section(ui, "View", true, |ui| view(ui, scene, viewport));
            section(ui, "Placement", false, |ui| placement(ui, scene, page));
            section(ui, "Encoding", false, |ui| encoding(ui, scene));
            section(ui, "Examples", false, |ui| examples(ui, scene));
        });
    });
}

fn relief(ui: &mut Ui, scene: &mut Scene, page: Size, has_fills: bool) {
    let (side, width_px) = (page.max_side(), scene.width.to_px(page));
    let depth_px = scene.depth.map_or(0.5 * width_px, |depth| depth.to_px(page));
    cross_section(ui, &scene.profile, depth_px / width_px);
    menu(ui, "Profile", "The cross-section of the cut", &mut scene.profile, Profile::ALL);
    let tip = "From the curve to the rim, so half of a groove";
    if let Some(px) =
        slider(ui, "Width", tip, width_px, 0.0005 * side..=0.1 * side, " px").filter(|&px| px > 0.0)
    {
        scene.width = Length::px(px);
    }
    let tip = "How deep the cut is. Below zero it is turned over";
    if let Some(px) = slider(ui, "Depth", tip, depth_px, -2.0 * width_px..=2.0 * width_px, " px") {
        scene.depth = Some(Length::px(px));
    }
    ui.add_enabled_ui(has_fills, |ui| {
        row(ui, "Fills", "Engrave the outlines of filled shapes, or lift or lower them whole", |ui| {
            options(ui, &mut scene.fills, Fills::ALL)
        });
    });
}

/// The profile, mirrored about its curve and to scale.
fn cross_section(ui: &mut Ui, profile: &Profile, steepness: f64) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 92.0), Sense::hover());
    let scale = (0.3 * rect.width()).min(0.4 * rect.height() / steepness.abs() as f32);
    let point =
        |t: f32| rect.center() + scale * vec2(t, -(steepness * profile.height(t.abs().into())) as f32);
    let mut line: Vec<Pos2> = vec![pos2(rect.left(), rect.center().y)];
    line.extend((-64..=64).map(|step| point(step as f32 / 64.0)));
    line.push(pos2(rect.right(), rect.center().y));
    ui.painter().rect_filled(rect, 4.0, WELL);
    ui.painter().vline(rect.center().x, rect.y_range(), Stroke::new(1.0, Color32::from_gray(54)));
    ui.painter_at(rect).line(line, Stroke::new(1.8, ACCENT));
}

fn surface(ui: &mut Ui, scene: &mut Scene) {
    let model = scene.model.clone();
    menu(ui, "Mesh", "The object that is engraved", &mut scene.model, Model::ALL);
    if scene.model != model {
        scene.camera = Default::default();
    }
    if matches!(scene.model, Model::File(_)) {
        menu(ui, "UVs", "The model's own, or a projection", &mut scene.projection, Projection::ALL);
    }
    menu(ui, "Material", "What it is made of", &mut scene.material, Material::ALL);
    let [yaw, pitch] = &mut scene.light_degrees;
    for (label, degrees) in [("Light side", yaw), ("Light up", pitch)] {
        *degrees = slider(
            ui,
            label,
            "Moves the lamp, as does Ctrl and a drag on the picture",
            *degrees,
            -90.0..=90.0,
            "°",
        )
        .unwrap_or(*degrees);
    }
}

fn view(ui: &mut Ui, scene: &mut Scene, viewport: &mut Viewport) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        options(ui, &mut scene.view, View::ALL);
    });
    let mut split = viewport.split.is_some();
    if toggle(ui, "Compare with a normal map", "Splits the picture; drag the line to move it", &mut split) {
        viewport.split = split.then_some(0.5);
    }
}

fn placement(ui: &mut Ui, scene: &mut Scene, page: Size) {
    let placement = &mut scene.placement;
    for (label, offset) in ["Right", "Down"].into_iter().zip(&mut placement.offset) {
        let percent = 100.0 * offset.to_px(page) / page.max_side();
        *offset = slider(ui, label, "Moves the drawing on the surface", percent, -100.0..=100.0, "%")
            .map_or(*offset, Length::percent);
    }
    let turn = slider(ui, "Turn", "Turns the drawing clockwise", placement.turn_degrees, -180.0..=180.0, "°");
    placement.turn_degrees = turn.unwrap_or(placement.turn_degrees);
    let scale = slider(ui, "Scale", "Scales the drawing, relief and all", placement.scale, 0.05..=20.0, "×");
    placement.scale = scale.map_or(placement.scale, |scale| scale.clamp(1e-3, 1e3));
    toggle(ui, "Repeat", "Fills the surface with copies of the drawing", &mut placement.repeat);
}

fn encoding(ui: &mut Ui, scene: &mut Scene) {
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
    ui.horizontal(|ui| {
        toggle(ui, "Tile", "The page wraps around, with no seam", &mut scene.tile);
        toggle(ui, "Antialias", "Filters creases and distant detail", &mut scene.antialias);
    });
}

fn examples(ui: &mut Ui, scene: &mut Scene) {
    ui.horizontal_wrapped(|ui| {
        for &example in Example::ALL {
            if ui.selectable_label(scene.source == Source::Example(example), example.name()).clicked() {
                *scene = example.scene();
            }
        }
    });
}
