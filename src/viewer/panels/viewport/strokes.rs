//! Drawing and erasing on a page, through the surface that it lies on.

use egui::{Pos2, Vec2};
use kurbo::{Line, ParamCurve, Point, Rect};

use super::picker::Picker;
use crate::curves::{Segment, bend, freehand};
use crate::scene::{Edits, Scene, Stroke};
use crate::viewer::state::Tool;

/// In the window's points.
pub const ERASER_RADIUS: f32 = 9.0;
/// How closely a freehand curve follows the pointer, in points.
pub const FREEHAND_TOLERANCE: f64 = 1.3;
/// A straight drag is laid on a curved surface in steps of this many points, up to a bounded number.
const STEP: f32 = 5.0;
const MAX_STEPS: f32 = 64.0;
/// A circle that starts within this many points of the page's centre starts there.
const SNAP_DISTANCE: f64 = 10.0;
/// A swelling stroke is cut into about this many pieces, and its ends have this share of its greatest width.
const SWELL_PIECES: f64 = 48.0;
const SWELL_END_SHARE: f64 = 0.08;

/// A point of the page under the pointer.
#[derive(Clone, Copy)]
struct PageHit {
    page: Point,
    px_per_point: f64,
}

fn page_hit(picker: &Picker, position: Pos2) -> Option<PageHit> {
    let page_at = |position: Pos2| picker.engraving.source_point(&picker.hit(position)?);
    let page = page_at(position)?;
    // One of the two neighbours may lie across a seam.
    let steps = [Vec2::RIGHT, Vec2::LEFT]
        .into_iter()
        .filter_map(|step| page_at(position + 0.5 * step))
        .map(|next| 2.0 * next.distance(page));
    Some(PageHit { page, px_per_point: steps.reduce(f64::min)? })
}

/// Samples the way from `from` to `to`. Each sample comes with its distance from the last, in points.
pub fn sweep(from: Pos2, to: Pos2) -> impl Iterator<Item = (Pos2, f64)> {
    let steps = (from.distance(to) / STEP).ceil().clamp(1.0, MAX_STEPS);
    (1..=steps as u32)
        .map(move |step| (from.lerp(to, step as f32 / steps), (from.distance(to) / steps).into()))
}

/// A drag that is under way.
pub struct StrokeDrag {
    tool: Tool,
    swells: bool,
    start: Pos2,
    last: Pos2,
    /// How many drawn curves or shapes there were before it.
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

    pub fn begin(tool: Tool, swells: bool, start: Pos2, edits: &Edits) -> Self {
        let earlier = if matches!(tool, Tool::Circle | Tool::Rectangle) {
            edits.shapes.len()
        } else {
            edits.drawn.len()
        };
        Self { tool, swells, start, last: start, earlier, runs: Vec::new(), has_left_page: false }
    }

    /// Continues the drag to `position`.
    pub fn drag(&mut self, picker: &Picker, position: Pos2, scene: &mut Scene) {
        let (mut from, edits) = (std::mem::replace(&mut self.last, position), &mut scene.edits);
        if matches!(self.tool, Tool::Circle | Tool::Rectangle) {
            let ends = page_hit(picker, self.start).zip(page_hit(picker, position));
            self.has_left_page = ends.is_none() && picker.hit(self.start).is_some();
            if let Some((start, end)) = ends {
                edits.shapes.truncate(self.earlier);
                edits.shapes.extend(shape(
                    self.tool,
                    start,
                    end.page,
                    picker.engraving.source_network().page().to_rect(),
                ));
            }
            return;
        }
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
            let width_px = 2.0 * picker.engraving.cut().width_px / picker.engraving.selected_layer().scale();
            (!segments.is_empty())
                .then(|| if self.swells { swollen(&segments, width_px) } else { Stroke::new(segments) })
        };
        edits.drawn.truncate(self.earlier);
        edits.drawn.extend(self.runs.iter().filter_map(fit));
        edits.growth = 1.0;
        scene.shaping.stroke_widths |= self.swells;
    }
}

/// The circle around `start` through `end`, or the rectangle between the two. `None` if it is too small to see.
fn shape(tool: Tool, start: PageHit, end: Point, page: Rect) -> Option<Stroke> {
    let size = (end - start.page) / start.px_per_point;
    if tool == Tool::Circle {
        let is_centred = start.page.distance(page.center()) < SNAP_DISTANCE * start.px_per_point;
        let centre = if is_centred { page.center() } else { start.page };
        return (size.hypot() > 2.0).then(|| Stroke::new(bend::circle(centre, centre.distance(end))));
    }
    let corners =
        [start.page, Point::new(end.x, start.page.y), end, Point::new(start.page.x, end.y), start.page];
    let sides = corners.array_windows().map(|&[from, to]| Segment::Line(Line::new(from, to)));
    (size.x.abs().min(size.y.abs()) > 1.0).then(|| Stroke::new(sides.collect()))
}

/// The share of its greatest width that a swelling stroke has at a share of its length.
pub fn swell_share(along: f64) -> f64 {
    SWELL_END_SHARE + (1.0 - SWELL_END_SHARE) * (4.0 * along * (1.0 - along)).max(0.0)
}

/// A stroke that is `width_px` wide in its middle, and narrows toward its ends as a graver's cut does.
fn swollen(segments: &[Segment], width_px: f64) -> Stroke {
    let length: f64 = segments.iter().map(|segment| segment.rough_length()).sum();
    let pieces = segments.iter().flat_map(|segment| {
        let count = (SWELL_PIECES * segment.rough_length() / length).ceil().max(1.0);
        (0..count as u32).map(move |step| {
            segment.to_quad().subsegment(f64::from(step) / count..f64::from(step + 1) / count)
        })
    });
    let (mut joined, mut along, mut shares) = (Vec::<Segment>::new(), 0.0, vec![0.0]);
    for mut quad in pieces {
        quad.p0 = joined.last().map_or(quad.p0, |last| last.to_quad().p2);
        joined.push(Segment::Quad(quad));
        along += Segment::Quad(quad).rough_length();
        shares.push(along / length);
    }
    let width = |share: f64| (width_px * swell_share(share)) as f32;
    let even = Stroke::new(joined);
    even.clone().with_widths(shares.into_iter().map(width).collect()).unwrap_or(even)
}
