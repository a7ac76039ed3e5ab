//! Drawing and erasing on the surface.

use egui::{Pos2, Vec2};
use kurbo::Point;

use super::picker::Picker;
use crate::curves::freehand;
use crate::scene::{Edits, Stroke};
use crate::viewer::state::Tool;

/// In the window's points.
pub const ERASER_RADIUS: f32 = 9.0;
/// How closely a freehand curve follows the pointer, in points.
const FREEHAND_TOLERANCE: f64 = 1.3;
/// A straight drag is laid on a curved surface in steps of this many points, up to a bounded number.
const STEP: f32 = 5.0;
const MAX_STEPS: f32 = 64.0;

/// A point of the page under the pointer.
#[derive(Clone, Copy)]
struct PageHit {
    page: Point,
    px_per_point: f64,
}

fn page_hit(picker: &Picker, position: Pos2) -> Option<PageHit> {
    let page_at = |position: Pos2| picker.engraving.page_point(&picker.hit(position)?);
    let page = page_at(position)?;
    // One of the two neighbours may lie across a seam.
    let steps = [Vec2::RIGHT, Vec2::LEFT]
        .into_iter()
        .filter_map(|step| page_at(position + 0.5 * step))
        .map(|next| 2.0 * next.distance(page));
    Some(PageHit { page, px_per_point: steps.reduce(f64::min)? })
}

/// Samples the way from `from` to `to`. Each sample comes with its distance from the last, in points.
fn sweep(from: Pos2, to: Pos2) -> impl Iterator<Item = (Pos2, f64)> {
    let steps = (from.distance(to) / STEP).ceil().clamp(1.0, MAX_STEPS);
    (1..=steps as u32)
        .map(move |step| (from.lerp(to, step as f32 / steps), (from.distance(to) / steps).into()))
}

/// A drag that is under way.
pub struct StrokeDrag {
    tool: Tool,
    start: Pos2,
    last: Pos2,
    /// How many drawn curves there were before it.
    earlier: usize,
    /// A new run starts where the drag leaves the surface or crosses a seam.
    runs: Vec<Vec<PageHit>>,
    /// Whether it has passed over surface that has no page.
    pub has_left_page: bool,
}

impl StrokeDrag {
    fn add(&mut self, picker: &Picker, (position, moved): (Pos2, f64)) {
        let hit = page_hit(picker, position);
        self.has_left_page |= hit.is_none() && picker.hit(position).is_some();
        let follows = |last: &PageHit, next: &PageHit| {
            last.page.distance(next.page) < 6.0 * (moved + 1.0) * last.px_per_point.max(next.px_per_point)
        };
        match (self.runs.last_mut(), hit) {
            (Some(run), Some(next)) if run.last().is_none_or(|last| follows(last, &next)) => run.push(next),
            _ => self.runs.push(Vec::from_iter(hit)),
        }
    }

    pub fn begin(tool: Tool, start: Pos2, edits: &Edits) -> Self {
        Self { tool, start, last: start, earlier: edits.drawn.len(), runs: Vec::new(), has_left_page: false }
    }

    /// Continues the drag to `position`.
    pub fn drag(&mut self, picker: &Picker, position: Pos2, edits: &mut Edits) {
        let mut from = std::mem::replace(&mut self.last, position);
        if self.tool == Tool::Erase {
            for hit in sweep(from, position).filter_map(|(position, _)| page_hit(picker, position)) {
                edits.erase(
                    picker.engraving.source_network(),
                    hit.page,
                    f64::from(ERASER_RADIUS) * hit.px_per_point,
                );
            }
            return;
        }
        if self.runs.is_empty() || self.tool == Tool::Line {
            (from, self.runs, self.has_left_page) = (self.start, Vec::new(), false);
            self.add(picker, (from, 0.0));
        }
        sweep(from, position).for_each(|step| self.add(picker, step));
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
