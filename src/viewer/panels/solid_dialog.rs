//! The dialog that shows a carved model or a plate beside its options.

use std::f64::consts::FRAC_PI_2;

use egui::{Color32, Context, PointerButton, ProgressBar, Rect, Sense, Ui, pos2};
use glam::{DVec2, DVec3};

use super::controls::{button, cancel_button, length_slider, menu, options, row, toggle, wide_modal};
use crate::Setting;
use crate::base::{Length, PX_PER_MM};
use crate::export::{Export, PlateShape};
use crate::gpu::SolidView;
use crate::scene::Model;
use crate::viewer::commands::Command;
use crate::viewer::labels::label;
use crate::viewer::log;
use crate::viewer::state::State;
use crate::viewer::state::exports::{ExportKind, SolidFormat};
use crate::viewer::state::ruler::Ruler;
use crate::viewer::state::solid_preview::{PICTURE_SIZE, SolidPreview};

const OPTIONS_WIDTH: f32 = 320.0;
const RADIANS_PER_POINT: f64 = 0.008;
/// Scrolling this far magnifies by e.
const SCROLL_POINTS: f64 = 400.0;

pub fn show(context: &Context, state: &State, preview: &SolidPreview, commands: &mut Vec<Command>) {
    let (mut settings, mut view) = (state.export_options, preview.view);
    let title = ExportKind::Solid.name().trim_end_matches('…');
    let answer = wide_modal(context, title, OPTIONS_WIDTH + PICTURE_SIZE.x + 16.0, |ui| {
        ui.spacing_mut().item_spacing.y = 8.0;
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(OPTIONS_WIDTH);
                solid_options(ui, state, preview, &mut settings.solid);
                // Uncarved, a .glb of a model would be that model with maps.
                let has_glb = settings.solid.carve || state.live.scene.model == Model::Plane;
                let formats = &SolidFormat::ALL[..SolidFormat::ALL.len() - usize::from(!has_glb)];
                if !formats.contains(&settings.solid_format) {
                    settings.solid_format = SolidFormat::Stl;
                }
                row(ui, "Format", "A .3mf has its unit, and inlays as parts", |ui| {
                    options(ui, &mut settings.solid_format, formats)
                });
                if settings.solid_format == SolidFormat::Glb {
                    let tip = "Coarser levels of detail; each strays four times as far as the one before";
                    menu(ui, label(Setting::Lods), tip, &mut settings.solid.lods, &[0, 1, 2, 3, 4]);
                }
                toggle(ui, "Wireframe", "Shows the triangles' edges", &mut view.shows_edges);
                ui.separator();
                report(ui, preview);
            });
            picture(ui, preview, &mut view);
        });
        let buttons = ui.horizontal(|ui| {
            let is_confirmed =
                ui.add_enabled_ui(preview.failure.is_none(), |ui| button(ui, "Export…", "")).inner;
            (is_confirmed || cancel_button(ui)).then_some(is_confirmed)
        });
        buttons.inner
    });
    if settings.solid.carve != state.export_options.solid.carve {
        view = SolidView {
            shows_edges: view.shows_edges,
            ..SolidPreview::new(&state.live.engraving, &settings.solid).view
        };
    }
    commands.extend((settings != state.export_options).then(|| Command::SetExportOptions(settings.into())));
    commands.extend((view != preview.view).then_some(Command::SetSolidView(view)));
    commands.extend(answer.map(|is_confirmed| Command::CloseExportDialog { is_confirmed }));
}

fn solid_options(ui: &mut Ui, state: &State, preview: &SolidPreview, export: &mut Export) {
    let engraving = &state.live.engraving;
    if engraving.scene().model != Model::Plane {
        toggle(ui, label(Setting::Carve), "Off gives the page as a plate", &mut export.carve);
    }
    let side_mm = match export.plate_size.filter(|_| export.is_plate(engraving)) {
        Some(size) => size.to_px(engraving.page()) / PX_PER_MM,
        None => engraving.mm_on_model(Length::percent(100.0)),
    };
    let ruler = Ruler::of_object(side_mm);
    let slider = |ui: &mut Ui, setting: Setting, tip: &str, length: Length, [least, most]: [f64; 2]| {
        let new = length_slider(ui, label(setting), tip, ruler, length, least..=most)?;
        Some(Length::mm(ruler.measure(new).max(0.0)))
    };
    if export.is_plate(engraving) {
        let (plate, none) = (&mut export.plate, Length::mm(0.0));
        row(ui, label(Setting::PlateShape), "", |ui| options(ui, &mut plate.shape, PlateShape::ALL));
        let tip = "The page's longer side; the relief scales with it";
        export.plate_size =
            slider(ui, Setting::PlateSize, tip, Length::mm(side_mm), [5.0, 500.0]).or(export.plate_size);
        export.thickness =
            slider(ui, Setting::Thickness, "Under the lowest point", export.thickness, [0.1, 50.0])
                .unwrap_or(export.thickness);
        plate.margin = slider(ui, Setting::Margin, "Added all round", plate.margin_or_default(), [0.0, 20.0])
            .or(plate.margin);
        if plate.shape == PlateShape::Rectangle {
            let radius = plate.corner_radius.unwrap_or(none);
            plate.corner_radius = slider(ui, Setting::CornerRadius, "Their radius", radius, [0.0, 20.0])
                .or(plate.corner_radius);
        }
        let tip = "The diameter of a hole to hang it by, or 0 for none";
        plate.hole = slider(ui, Setting::Hole, tip, plate.hole.unwrap_or(none), [0.0, 10.0]).or(plate.hole);
        row(ui, "Mould", "A mould needs both, and a stamp of raised shapes only the first", |ui| {
            toggle(ui, label(Setting::Mirror), "Swaps left and right", &mut plate.mirror);
            toggle(ui, label(Setting::Negative), "Turns the relief over", &mut plate.negative);
        });
    }
    let usual = Length::mm(preview.carved.as_ref().map_or(1e-4 * side_mm, |carved| carved.deviation_mm));
    let (tip, range) =
        ("How far the triangles may stray from the relief", [1e-5, 1e-2].map(|share| share * side_mm));
    export.deviation =
        slider(ui, Setting::Deviation, tip, export.deviation.unwrap_or(usual), range).or(export.deviation);
}

fn report(ui: &mut Ui, preview: &SolidPreview) {
    if let Some(job) = &preview.job {
        ui.label(job.activity);
        ui.add(ProgressBar::new(job.progress.share().unwrap_or(0.0)).desired_height(8.0));
        ui.ctx().request_repaint_after(std::time::Duration::from_millis(200));
    } else if let Some(failure) = &preview.failure {
        ui.colored_label(ui.visuals().error_fg_color, failure);
    } else if let Some(carved) = &preview.carved {
        ui.strong(&carved.summary);
        carved
            .warnings
            .iter()
            .for_each(|warning| drop(ui.colored_label(ui.visuals().warn_fg_color, warning)));
    }
}

fn picture(ui: &mut Ui, preview: &SolidPreview, view: &mut SolidView) {
    let (rect, response) = ui.allocate_exact_size(PICTURE_SIZE, Sense::drag());
    log::control(ui.ctx(), "Solid", rect);
    ui.painter().rect_filled(rect, 0.0, Color32::from_rgb(28, 30, 34));
    if let Some((texture, _)) = &preview.picture {
        let tint = if preview.job.is_some() { Color32::GRAY } else { Color32::WHITE };
        ui.painter().image(texture.id(), rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), tint);
    }
    // From a step in the picture to one in the solid's space.
    let (turn, radii_per_point) =
        (view.turn().inverse(), 2.0 / (view.zoom * f64::from(PICTURE_SIZE.min_elem())));
    let in_space =
        |step: egui::Vec2| turn * DVec3::new(step.x.into(), (-step.y).into(), 0.0) * radii_per_point;
    let drag = response.drag_delta();
    if response.dragged_by(PointerButton::Primary) {
        view.orbit_radians += RADIANS_PER_POINT * DVec2::new((-drag.x).into(), drag.y.into());
        view.orbit_radians.y = view.orbit_radians.y.clamp(-FRAC_PI_2, FRAC_PI_2);
    } else {
        view.target -= in_space(drag);
    }
    if let Some(pointer) = response.hover_pos() {
        let factor = ui.input(|input| {
            (f64::from(input.smooth_scroll_delta.y) / SCROLL_POINTS).exp() * f64::from(input.zoom_delta())
        });
        let zoom = (view.zoom * factor).clamp(0.8, 500.0);
        view.target += in_space(pointer - rect.center()) * (1.0 - view.zoom / zoom);
        view.zoom = zoom;
    }
    view.target = view.target.clamp_length_max(1.0);
}
