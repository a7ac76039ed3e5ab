//! A label's edge and handles, as they lie in the picture.

use egui::{Color32, Context, CursorIcon, Painter, Pos2, Rect, Stroke, StrokeKind, Vec2};

use super::picker::Picker;
use crate::viewer::log;
use crate::viewer::panels::theme::{ACCENT, INSET};

/// In the window's points.
const HANDLE_RADIUS: f32 = 4.5;
const GRAB_DISTANCE: f32 = 11.0;
const STALK_LENGTH: f32 = 24.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Handle {
    Size,
    Turn,
}

pub struct LabelFrame {
    /// Where the label's anchor shows.
    pub centre: Pos2,
    /// The pieces of the edge that are in sight.
    edge: Vec<[Pos2; 2]>,
    /// Each with the point of the edge that it belongs to, and its own.
    handles: Vec<(Handle, Pos2, Pos2)>,
}

impl LabelFrame {
    pub fn new(picker: &Picker) -> Option<Self> {
        let centre = picker.position(picker.engraving.selected_page().label()?.origin.position)?;
        let in_sight = |[start, end]: [(glam::Vec3, glam::Vec2); 2]| {
            let [from, to] = [start, end].map(|(point, uv)| Some((picker.position(point.into())?, uv)));
            picker.shows(start.0.midpoint(end.0).into()).then_some([from?, to?])
        };
        let edge: Vec<_> =
            picker.engraving.selected_page().chart()?.page_edge().into_iter().filter_map(in_sight).collect();
        // Where a corner is out of sight, its handle stays at the end of what shows.
        let nearest = |wanted: [f32; 2]| {
            let on_piece = |&[(from, from_uv), (to, to_uv)]: &[(Pos2, glam::Vec2); 2]| {
                let (wanted, along) = (glam::Vec2::from(wanted) - from_uv, to_uv - from_uv);
                let share = (wanted.dot(along) / along.length_squared().max(1e-20)).clamp(0.0, 1.0);
                (from.lerp(to, share), wanted.distance(share * along))
            };
            edge.iter().map(on_piece).min_by(|one, other| one.1.total_cmp(&other.1)).map(|nearest| nearest.0)
        };
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].into_iter().filter_map(nearest);
        let turn = nearest([0.5, 0.0])
            .map(|top| (Handle::Turn, top, top + STALK_LENGTH * (top - centre).normalized()));
        let handles = corners.map(|corner| (Handle::Size, corner, corner)).chain(turn).collect();
        Some(Self { centre, edge: edge.iter().map(|piece| piece.map(|end| end.0)).collect(), handles })
    }

    pub fn handle_at(&self, position: Pos2) -> Option<Handle> {
        // The middle of a small label stays free for moving it.
        let reach = GRAB_DISTANCE.min(position.distance(self.centre));
        self.handles.iter().find(|handle| handle.2.distance(position) < reach).map(|handle| handle.0)
    }

    pub fn paint_edge(&self, painter: &Painter) {
        // The dark line keeps it in sight on a light surface.
        for stroke in [Stroke::new(2.5, Color32::from_black_alpha(110)), Stroke::new(1.2, ACCENT)] {
            painter.extend(self.edge.iter().map(|&piece| egui::Shape::line_segment(piece, stroke)));
        }
    }

    pub fn paint_handles(&self, painter: &Painter, context: &Context, pointer: Option<Pos2>) {
        let outline = Stroke::new(1.0, INSET);
        for (index, &(handle, foot, position)) in self.handles.iter().enumerate() {
            let rect = Rect::from_center_size(position, Vec2::splat(2.0 * HANDLE_RADIUS));
            if handle == Handle::Size {
                log::control(context, &format!("Size handle {index}"), rect);
                painter.rect(rect, 1.0, ACCENT, outline, StrokeKind::Outside);
            } else {
                log::control(context, "Turn handle", rect);
                painter.line_segment([foot, position], Stroke::new(1.2, ACCENT));
                painter.circle(position, HANDLE_RADIUS + 1.0, ACCENT, outline);
            }
        }
        match pointer.and_then(|pointer| self.handle_at(pointer)) {
            Some(Handle::Size) => context.set_cursor_icon(CursorIcon::Move),
            Some(Handle::Turn) => context.set_cursor_icon(CursorIcon::Grab),
            None => {}
        }
    }
}
