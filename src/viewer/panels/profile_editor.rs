//! The cross-section, mirrored about its curve and to scale, with points to drag, add and remove.

use egui::{Color32, CursorIcon, Mesh, Pos2, Rangef, Rect, Sense, Stroke, StrokeKind, Ui, pos2, vec2};

use super::controls::{button, toggle};
use super::theme::{ACCENT, INSET};
use crate::relief::PROFILE_STEPS;
use crate::viewer::log;
use crate::{Profile, ProfilePoint, Spline};

/// How near the pointer must be to a point or the line, in points.
const GRAB: f32 = 10.0;
/// Points stay this far apart in t.
const GAP: f64 = 8.0 / PROFILE_STEPS as f64;
const SOLID: Color32 = Color32::from_rgb(58, 52, 44);

/// From t and height to the screen.
#[derive(Clone, Copy)]
struct Scale {
    origin: Pos2,
    per_unit: egui::Vec2,
}

impl Scale {
    /// The largest uniform scale at which the profile fits.
    fn fit(rect: Rect, points: &[ProfilePoint], steepness: f64) -> Self {
        // With no steepness every point would lie on one line, and none could be dragged.
        let steepness = steepness.abs().max(0.05).copysign(steepness) as f32;
        let heights = points.iter().map(|point| point.height as f32 * steepness);
        let (low, high) =
            heights.fold((0.0_f32, 0.0_f32), |(low, high), height| (low.min(height), high.max(height)));
        let width = (0.4 * rect.width()).min(0.72 * rect.height() / (high - low).max(steepness.abs()));
        Self {
            origin: rect.center() + vec2(0.0, 0.5 * width * (high + low)),
            per_unit: width * vec2(1.0, -steepness),
        }
    }

    fn to_screen(self, t: f32, height: f32) -> Pos2 {
        self.origin + self.per_unit * vec2(t, height)
    }

    /// The t and the height at a position. t is mirrored about the curve, and rounded to the profile's table.
    fn to_profile(self, position: Pos2) -> (f64, f64) {
        let (units, steps) = ((position - self.origin) / self.per_unit, PROFILE_STEPS as f64);
        (
            (f64::from(units.x.abs()) * steps).round() / steps,
            (f64::from(units.y.clamp(-1.0, 1.0)) * 1e3).round() / 1e3,
        )
    }
}

/// The profile on both sides of its curve, extended horizontally to the ends of `across`.
pub fn outline(profile: &Profile, across: Rangef, place: impl Fn(f32, f32) -> Pos2) -> Vec<Pos2> {
    let mut half: Vec<f64> = (0..=48)
        .map(|step| f64::from(step) / 48.0)
        .chain(profile.points().iter().map(|point| point.t))
        .collect();
    half.sort_by(f64::total_cmp);
    half.dedup_by(|one, other| (*one - *other).abs() < 1e-4);
    let both = half[1..].iter().rev().map(|t| -t).chain(half.iter().copied());
    let line: Vec<Pos2> = both.map(|t| place(t as f32, profile.height(t.abs()) as f32)).collect();
    [&[pos2(across.min, line[0].y)], &line[..], &[pos2(across.max, line[0].y)]].concat()
}

#[derive(Default)]
pub struct ProfileEditor {
    selected: Option<usize>,
    /// The scale at the start of a drag, which stays fixed until it ends.
    dragging: Option<Scale>,
}

impl ProfileEditor {
    pub fn show(&mut self, ui: &mut Ui, profile: &mut Profile, steepness: f64) {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), 168.0), Sense::click_and_drag());
        let mut points = profile.points();
        let scale = self.dragging.unwrap_or_else(|| Scale::fit(rect, &points, steepness));
        let point_near = |points: &[ProfilePoint], position: Pos2| {
            let folded = pos2(scale.origin.x + (position.x - scale.origin.x).abs(), position.y);
            let distances = points
                .iter()
                .map(|point| scale.to_screen(point.t as f32, point.height as f32).distance(folded));
            distances
                .enumerate()
                .filter(|(_, distance)| *distance < GRAB)
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map(|(index, _)| index)
        };
        let pressed_at = ui
            .input(|input| input.pointer.press_origin().filter(|_| input.pointer.primary_pressed()))
            .or(response.interact_pointer_pos());
        if let Some(position) = pressed_at
            .filter(|_| response.contains_pointer() && ui.input(|input| input.pointer.any_pressed()))
        {
            self.selected = point_near(&points, position);
            let (t, _) = scale.to_profile(position);
            let is_on_line =
                (scale.to_screen(0.0, profile.height(t) as f32).y - position.y).abs() < 1.5 * GRAB;
            let has_room = t < 1.0 && points.iter().all(|point| (point.t - t).abs() >= GAP);
            if self.selected.is_none()
                && is_on_line
                && has_room
                && ui.input(|input| input.pointer.primary_pressed())
            {
                let index = points.partition_point(|point| point.t < t);
                points.insert(
                    index,
                    ProfilePoint { t, height: (profile.height(t) * 1e3).round() / 1e3, corner: false },
                );
                self.selected = Some(index);
            }
        }
        self.selected.take_if(|index| *index >= points.len());
        self.dragging = response.is_pointer_button_down_on().then_some(scale);
        if let (Some(index), Some(position)) = (self.selected, response.interact_pointer_pos()) {
            let is_between = index > 0 && index + 1 < points.len();
            if response.double_clicked() {
                points[index].corner ^= true;
            } else if response.secondary_clicked() && is_between {
                points.remove(index);
                self.selected = None;
            } else if response.dragged_by(egui::PointerButton::Primary) && index + 1 < points.len() {
                // The last point cannot move, and the first moves only up and down.
                let (t, height) = scale.to_profile(position);
                let t = if is_between {
                    t.max(points[index - 1].t + GAP).min(points[index + 1].t - GAP)
                } else {
                    0.0
                };
                (points[index].t, points[index].height) = (t, height);
            }
        }
        if response.hover_pos().is_some_and(|position| point_near(&points, position).is_some()) {
            ui.ctx().set_cursor_icon(CursorIcon::Grab);
        }
        set_points(profile, points);
        self.paint(ui, rect, scale, profile);
    }

    pub fn show_point_controls(&mut self, ui: &mut Ui, profile: &mut Profile) {
        let mut points = profile.points();
        let Some(index) = self.selected.filter(|&index| index < points.len()) else {
            ui.weak("Drag a point, or click to add");
            return;
        };
        toggle(
            ui,
            "Corner",
            "Whether the slope may jump at this point (double-click)",
            &mut points[index].corner,
        );
        let is_between = index > 0 && index + 1 < points.len();
        let is_deleted =
            !ui.ctx().egui_wants_keyboard_input() && ui.input(|input| input.key_pressed(egui::Key::Delete));
        if (ui
            .add_enabled_ui(is_between, |ui| {
                button(ui, "Remove", "Removes this point (right-click, or Delete)")
            })
            .inner
            || is_deleted)
            && is_between
        {
            points.remove(index);
            self.selected = None;
        }
        set_points(profile, points);
    }

    fn paint(&self, ui: &Ui, rect: Rect, scale: Scale, profile: &Profile) {
        let (painter, line) =
            (ui.painter_at(rect), outline(profile, rect.x_range(), |t, height| scale.to_screen(t, height)));
        painter.rect_filled(rect, 4.0, INSET);
        let mut solid = Mesh::default();
        for (index, &point) in (0..).step_by(2).zip(&line) {
            solid.colored_vertex(point, SOLID);
            solid.colored_vertex(pos2(point.x, rect.bottom()), INSET);
            solid.indices.extend(
                (index > 0)
                    .then(|| [index - 2, index - 1, index, index - 1, index, index + 1])
                    .into_iter()
                    .flatten(),
            );
        }
        painter.add(solid);
        let guide = Stroke::new(1.0, Color32::from_white_alpha(16));
        painter.vline(scale.origin.x, rect.y_range(), guide);
        painter.hline(rect.x_range(), scale.origin.y, guide);
        painter.line(line, Stroke::new(1.8, ACCENT));
        for (index, point) in profile.points().into_iter().enumerate() {
            let fill = if self.selected == Some(index) { Color32::WHITE } else { INSET };
            for side in [-1.0, 1.0] {
                let handle = Rect::from_center_size(
                    scale.to_screen(side * point.t as f32, point.height as f32),
                    vec2(9.0, 9.0),
                );
                painter.rect(
                    handle,
                    if point.corner { 0.0 } else { 4.5 },
                    fill,
                    Stroke::new(1.3, Color32::WHITE),
                    StrokeKind::Inside,
                );
                if side > 0.0 {
                    log::control(ui.ctx(), &format!("Point {index}"), handle);
                }
            }
        }
        log::control(ui.ctx(), "Editor", rect);
    }
}

/// A preset becomes a custom profile only if its points change.
fn set_points(profile: &mut Profile, points: Vec<ProfilePoint>) {
    if let Some(spline) = (points != profile.points()).then(|| Spline::try_from(points).ok()).flatten() {
        *profile = Profile::Custom(spline);
    }
}
