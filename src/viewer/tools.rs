//! Drawing and erasing on the surface.

use std::fmt;

use glam::DVec2;
use kurbo::Point;

use crate::curves::freehand;
use crate::engraving::Engraving;
use crate::scene::{Edits, Pose, Stroke};

/// In the window's points.
pub(super) const ERASER_RADIUS: f32 = 9.0;
/// How closely a freehand curve follows the pointer, in points.
const FREEHAND_TOLERANCE: f64 = 1.3;
/// A straight drag is laid on a curved surface in steps of this many points, up to a bounded number.
const STEP: f64 = 5.0;
const MAX_STEPS: f64 = 64.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tool {
    #[default]
    Orbit,
    Line,
    Freehand,
    Erase,
}

impl Tool {
    pub const ALL: &[Self] = &[Self::Orbit, Self::Line, Self::Freehand, Self::Erase];
}

impl fmt::Display for Tool {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

/// The picture as the pointer meets it. Positions are in points from its centre, with y up.
pub(super) struct Canvas<'a> {
    pub engraving: &'a Engraving,
    pub pose: Pose,
    pub half_size: DVec2,
}

/// A point of the page under the pointer.
#[derive(Clone, Copy)]
struct Touch {
    page: Point,
    px_per_point: f64,
}

impl Canvas<'_> {
    fn touch(&self, position: DVec2) -> Option<Touch> {
        let page_at = |position: DVec2| {
            self.engraving
                .page_point(self.engraving.mesh().cast(self.pose.ray(position / self.half_size))?.uv)
        };
        let page = page_at(position)?;
        // One of the two neighbours may lie across a seam.
        let steps = [DVec2::X, DVec2::NEG_X]
            .into_iter()
            .filter_map(|step| page_at(position + 0.5 * step))
            .map(|next| 2.0 * next.distance(page));
        Some(Touch { page, px_per_point: steps.reduce(f64::min)? })
    }

    /// Each touch on the way from `from` to `to`, with the points moved since the one before.
    fn sweep(&self, from: DVec2, to: DVec2) -> impl Iterator<Item = (Option<Touch>, f64)> {
        let steps = (from.distance(to) / STEP).ceil().clamp(1.0, MAX_STEPS);
        (1..=steps as u32)
            .map(move |step| (self.touch(from.lerp(to, f64::from(step) / steps)), from.distance(to) / steps))
    }
}

/// A drag that is under way.
struct Gesture {
    start: DVec2,
    last: DVec2,
    /// How many drawn curves there were before it.
    earlier: usize,
    /// It breaks where it leaves the surface or crosses a seam.
    runs: Vec<Vec<Touch>>,
}

impl Gesture {
    fn add(&mut self, (touch, moved): (Option<Touch>, f64)) {
        let follows = |last: &Touch, next: &Touch| {
            last.page.distance(next.page) < 6.0 * (moved + 1.0) * last.px_per_point.max(next.px_per_point)
        };
        match (self.runs.last_mut(), touch) {
            (Some(run), Some(next)) if run.last().is_none_or(|last| follows(last, &next)) => run.push(next),
            _ => self.runs.push(Vec::from_iter(touch)),
        }
    }
}

#[derive(Default)]
pub(super) struct Tools {
    pub tool: Tool,
    gesture: Option<Gesture>,
}

impl Tools {
    /// Begins a drag, unless the tool is for orbiting.
    pub fn press(&mut self, start: DVec2, edits: &Edits) {
        self.gesture = (self.tool != Tool::Orbit).then(|| Gesture {
            start,
            last: start,
            earlier: edits.drawn.len(),
            runs: Vec::new(),
        });
    }

    pub fn is_in_use(&self) -> bool {
        self.gesture.is_some()
    }

    /// Carries the drag on to `position`.
    pub fn drag(&mut self, canvas: &Canvas, position: DVec2, edits: &mut Edits) {
        let Some(gesture) = &mut self.gesture else { return };
        let mut from = std::mem::replace(&mut gesture.last, position);
        if self.tool == Tool::Erase {
            for touch in canvas.sweep(from, position).filter_map(|(touch, _)| touch) {
                edits.erase(
                    canvas.engraving.source_network(),
                    touch.page,
                    f64::from(ERASER_RADIUS) * touch.px_per_point,
                );
            }
            return;
        }
        if gesture.runs.is_empty() || self.tool == Tool::Line {
            (from, gesture.runs) = (gesture.start, vec![Vec::from_iter(canvas.touch(gesture.start))]);
        }
        canvas.sweep(from, position).for_each(|step| gesture.add(step));
        // A line has no shake to smooth away, only the surface's curve to follow.
        let tolerance = if self.tool == Tool::Line { 0.2 } else { FREEHAND_TOLERANCE };
        let fit = |run: &Vec<Touch>| {
            let px_per_point = run.iter().map(|touch| touch.px_per_point).sum::<f64>() / run.len() as f64;
            let segments = freehand::fit(
                &run.iter().map(|touch| touch.page).collect::<Vec<_>>(),
                tolerance * px_per_point,
            );
            (!segments.is_empty()).then(|| Stroke::new(segments))
        };
        edits.drawn.truncate(gesture.earlier);
        edits.drawn.extend(gesture.runs.iter().filter_map(fit));
        edits.growth = 1.0;
    }

    pub fn release(&mut self) {
        self.gesture = None;
    }
}
