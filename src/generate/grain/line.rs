//! Points a pixel apart along a field line.

use kurbo::{Point, Rect, Vec2};

use crate::generate::field::Field;

/// Pixels per integrator step where the line bends gently. Cubic Hermite interpolation fills them in.
const STRIDE: usize = 4;
/// A stride may turn by 0.3 rad, and a step of one pixel by 0.8 rad. More than that is a singular point.
const STRIDE_COSINE: f64 = 0.955;
const PIXEL_COSINE: f64 = 0.7;

#[derive(Clone, Copy)]
pub(super) struct Walk {
    /// Negative to go upstream.
    pub pixel_px: f64,
    /// How many points are wanted at most.
    pub count: usize,
    pub window: Rect,
    /// How many points may lie outside the window in a row.
    pub margin: usize,
}

impl Walk {
    /// Appends the points after `point`, and says whether the line ended at a singular point.
    pub fn extend(self, points: &mut Vec<Point>, field: &Field, mut point: Point, mut tangent: Vec2) -> bool {
        let stride_px = STRIDE as f64 * self.pixel_px;
        let (full, mut last_inside) = (points.len() + self.count, points.len());
        while points.len() < full.min(last_inside + self.margin + STRIDE) {
            if let Some((end, end_tangent)) = field.step(point, tangent, stride_px, STRIDE_COSINE) {
                let (chord, leaving, arriving) = (end - point, stride_px * tangent, stride_px * end_tangent);
                points.extend((1..=STRIDE).map(|step| {
                    let t = step as f64 / STRIDE as f64;
                    point
                        + t * t * (3.0 - 2.0 * t) * chord
                        + t * (1.0 - t) * ((1.0 - t) * leaving - t * arriving)
                }));
                (point, tangent) = (end, end_tangent);
            } else {
                let Some(next) = field.step(point, tangent, self.pixel_px, PIXEL_COSINE) else { return true };
                (point, tangent) = next;
                points.push(point);
            }
            if self.window.contains(point) {
                last_inside = points.len();
            }
        }
        false
    }
}
