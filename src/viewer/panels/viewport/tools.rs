//! Drawing and erasing on the surface.

use glam::DVec2;
use kurbo::Point;

use crate::curves::freehand;
use crate::engraving::Engraving;
use crate::scene::{Edits, Pose, Stroke};
use crate::viewer::state::Tool;

/// In the window's points.
pub const ERASER_RADIUS: f32 = 9.0;
/// How closely a freehand curve follows the pointer, in points.
const FREEHAND_TOLERANCE: f64 = 1.3;
/// A straight drag is laid on a curved surface in steps of this many points, up to a bounded number.
const STEP: f64 = 5.0;
const MAX_STEPS: f64 = 64.0;

/// Maps pointer positions to the page. They are in points from the picture's centre, with y up.
pub struct Picker<'a> {
    pub engraving: &'a Engraving,
    pub pose: Pose,
    pub half_size: DVec2,
}

/// A point of the page under the pointer.
#[derive(Clone, Copy)]
struct PageHit {
    page: Point,
    px_per_point: f64,
}

impl Picker<'_> {
    fn hit(&self, position: DVec2) -> Option<PageHit> {
        let page_at = |position: DVec2| {
            self.engraving.page_point(&self.engraving.mesh().cast(self.pose.ray(position / self.half_size))?)
        };
        let page = page_at(position)?;
        // One of the two neighbours may lie across a seam.
        let steps = [DVec2::X, DVec2::NEG_X]
            .into_iter()
            .filter_map(|step| page_at(position + 0.5 * step))
            .map(|next| 2.0 * next.distance(page));
        Some(PageHit { page, px_per_point: steps.reduce(f64::min)? })
    }

    /// Samples the way from `from` to `to`. Each sample comes with its distance from the last, in points.
    fn sweep(&self, from: DVec2, to: DVec2) -> impl Iterator<Item = (Option<PageHit>, f64)> {
        let steps = (from.distance(to) / STEP).ceil().clamp(1.0, MAX_STEPS);
        (1..=steps as u32)
            .map(move |step| (self.hit(from.lerp(to, f64::from(step) / steps)), from.distance(to) / steps))
    }
}

/// A drag that is under way.
pub struct Gesture {
    tool: Tool,
    start: DVec2,
    last: DVec2,
    /// How many drawn curves there were before it.
    earlier: usize,
    /// A new run starts where the drag leaves the surface or crosses a seam.
    runs: Vec<Vec<PageHit>>,
}

impl Gesture {
    fn add(&mut self, (hit, moved): (Option<PageHit>, f64)) {
        let follows = |last: &PageHit, next: &PageHit| {
            last.page.distance(next.page) < 6.0 * (moved + 1.0) * last.px_per_point.max(next.px_per_point)
        };
        match (self.runs.last_mut(), hit) {
            (Some(run), Some(next)) if run.last().is_none_or(|last| follows(last, &next)) => run.push(next),
            _ => self.runs.push(Vec::from_iter(hit)),
        }
    }

    /// Begins a drag, unless the tool is for orbiting.
    pub fn begin(tool: Tool, start: DVec2, edits: &Edits) -> Option<Self> {
        (tool != Tool::Orbit).then(|| Self {
            tool,
            start,
            last: start,
            earlier: edits.drawn.len(),
            runs: Vec::new(),
        })
    }

    /// Continues the drag to `position`.
    pub fn drag(&mut self, picker: &Picker, position: DVec2, edits: &mut Edits) {
        let mut from = std::mem::replace(&mut self.last, position);
        if self.tool == Tool::Erase {
            for hit in picker.sweep(from, position).filter_map(|(hit, _)| hit) {
                edits.erase(
                    picker.engraving.source_network(),
                    hit.page,
                    f64::from(ERASER_RADIUS) * hit.px_per_point,
                );
            }
            return;
        }
        if self.runs.is_empty() || self.tool == Tool::Line {
            (from, self.runs) = (self.start, vec![Vec::from_iter(picker.hit(self.start))]);
        }
        picker.sweep(from, position).for_each(|step| self.add(step));
        // A line has no hand tremor to smooth away, so it is fitted more closely.
        let tolerance = if self.tool == Tool::Line { 0.2 } else { FREEHAND_TOLERANCE };
        let fit = |run: &Vec<PageHit>| {
            let px_per_point = run.iter().map(|hit| hit.px_per_point).sum::<f64>() / run.len() as f64;
            let segments =
                freehand::fit(&run.iter().map(|hit| hit.page).collect::<Vec<_>>(), tolerance * px_per_point);
            (!segments.is_empty()).then(|| Stroke::new(segments))
        };
        edits.drawn.truncate(self.earlier);
        edits.drawn.extend(self.runs.iter().filter_map(fit));
        edits.growth = 1.0;
    }
}
