//! The line that splits the picture against an ordinary normal map.

use egui::{Align2, Color32, CursorIcon, FontId, Rect, Sense, Stroke, Ui, pos2, vec2};

use crate::Method;
use crate::scene::View;
use crate::viewer::log;
use crate::viewer::state::State;

/// How far to each side of the line it can be grabbed, in points.
pub const GRAB_DISTANCE: f32 = 10.0;

/// The line's share of the width, if the view and the method have anything to compare.
pub fn shown(state: &State) -> Option<f32> {
    let scene = &state.live.scene;
    state
        .split
        .filter(|_| matches!(scene.view, View::Lit | View::Normal) && scene.method != Method::NormalMap)
}

/// The line's new share, while it is dragged.
pub fn drag(ui: &Ui, rect: Rect, share: f32) -> Option<f32> {
    let handle =
        Rect::from_center_size(rect.lerp_inside([share, 0.5]), vec2(2.0 * GRAB_DISTANCE, rect.height()));
    log::control(ui.ctx(), "Split", handle);
    let response = ui
        .interact(handle, ui.scope_id().with("split"), Sense::drag())
        .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    Some(((response.interact_pointer_pos()?.x - rect.left()) / rect.width()).clamp(0.02, 0.98))
}

pub fn paint(ui: &Ui, rect: Rect, share: f32, method: Method) {
    let (painter, centre) = (ui.painter_at(rect), rect.lerp_inside([share, 0.5]));
    let (line, shade) = (Stroke::new(1.5, Color32::WHITE), Color32::from_black_alpha(190));
    painter.vline(centre.x, rect.y_range(), line);
    painter.circle(centre, 13.0, shade, line);
    for (side, name, align) in
        [(-1.0, Method::NormalMap.name(), Align2::RIGHT_TOP), (1.0, method.name(), Align2::LEFT_TOP)]
    {
        painter.line(
            [(3.0, -4.0), (7.0, 0.0), (3.0, 4.0)].map(|(x, y)| centre + vec2(side * x, y)).into(),
            line,
        );
        let text = painter.layout_no_wrap(name.into(), FontId::proportional(14.0), Color32::WHITE);
        let place = align.anchor_size(pos2(centre.x + side * 18.0, rect.top() + 16.0), text.size());
        painter.rect_filled(place.expand2(vec2(8.0, 4.0)), 4.0, shade);
        painter.galley(place.min, text, Color32::WHITE);
    }
}
