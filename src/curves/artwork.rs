//! From shapes in painting order to the curves that their picture shows.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use kurbo::{BezPath, Rect, Size};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::filled::FilledArea;
use super::frame::control_box;
use super::region::{Region, Side};
use super::{Area, FillRule, Frame, Network, Segment};
use crate::Progress;

/// The most lines and quadratics that a drawing may give.
pub(crate) const MAX_SEGMENTS: usize = 8_000_000;
/// Editors round a background's size; it may fall short by this share of the page.
const BACKGROUND_SLACK: f64 = 5e-4;
const WHITE: [u8; 3] = [255; 3];

/// What a reader makes of a file, in page px. All coordinates are finite.
pub(crate) struct Artwork {
    pub page: Size,
    /// In painting order.
    pub shapes: Vec<Shape>,
    /// Whether a fill that covers the page is its background, and so gives no curve.
    pub has_background: bool,
}

/// A fill, a stroke on top of it, or both.
#[derive(Default)]
pub(crate) struct Shape {
    /// The centreline, already dashed.
    pub stroke: BezPath,
    pub fill: Option<Fill>,
    pub clip: Option<Arc<Clip>>,
}

impl Shape {
    pub fn stroked(stroke: BezPath) -> Self {
        Self { stroke, ..Self::default() }
    }
}

pub(crate) struct Fill {
    pub path: BezPath,
    pub rule: FillRule,
    /// In sRGB, if the fill is opaque and of one colour.
    pub colour: Option<[u8; 3]>,
    /// The index of the first shape that this fill hides, if it hides any.
    pub hides_from: Option<usize>,
}

/// The area that shapes are limited to.
pub(crate) struct Clip {
    area: Area,
    region: Region,
}

impl Clip {
    pub fn new(area: Area, frame: &Frame) -> Self {
        Self { region: Region::within(&area.boundary, frame), area }
    }

    /// The part of `area` within the clip, or `None` if the sweep fails.
    pub fn apply(&self, area: &Area, frame: &Frame) -> Option<Area> {
        match self.region.side_of_rect(area.boundary.control_box()) {
            Some(Side::Inside) => Some(area.clone()),
            Some(_) => Some(Area::default()),
            None => area.intersection(&self.area, frame),
        }
    }
}

/// A shape after clipping and before hiding.
#[derive(Default)]
struct Clipped {
    strokes: Vec<Segment>,
    outlines: Vec<Segment>,
    area: Area,
    /// Built when first asked for, as most fills hide nothing.
    region: OnceLock<Region>,
    colour: Option<[u8; 3]>,
    hides_from: Option<usize>,
    is_background: bool,
    is_unresolved: bool,
}

impl Artwork {
    /// The network, and the number of fills whose overlaps could not be resolved. Once `progress` is
    /// cancelled the result is incomplete.
    pub fn into_network(self, progress: &Progress) -> Result<(Network, usize), String> {
        let frame = Frame::new(self.page, progress);
        let slack_px = BACKGROUND_SLACK * self.page.to_vec2();
        let page_to_cover =
            self.has_background.then(|| self.page.to_rect().inflate(-slack_px.x, -slack_px.y));
        let count = AtomicUsize::new(0);
        let clip_within_limit = |shape| {
            progress.check().ok()?;
            let clipped = Clipped::new(shape, page_to_cover, &frame);
            let added = clipped.strokes.len() + clipped.outlines.len();
            (count.fetch_add(added, Ordering::Relaxed) + added <= MAX_SEGMENTS).then_some(clipped)
        };
        let shapes: Option<Vec<_>> = self.shapes.into_par_iter().map(clip_within_limit).collect();
        let shapes =
            shapes.ok_or(format!("it passes the limit of {MAX_SEGMENTS} segments; simplify or split it"))?;

        let (mut strokes, mut outlines) = visible_curves(&shapes, &frame);
        let mut seen = HashSet::new();
        strokes.retain(|&segment| seen.insert(undirected_bits(segment)));
        outlines.retain(|&segment| seen.insert(undirected_bits(segment)));
        let unresolved_fills = shapes.iter().filter(|shape| shape.is_unresolved).count();
        Ok((Network { page: self.page, strokes, outlines, fills: fills(shapes) }, unresolved_fills))
    }
}

impl Clipped {
    fn new(shape: Shape, page_to_cover: Option<Rect>, frame: &Frame) -> Self {
        let clip_curves = |curves: Vec<Segment>| match &shape.clip {
            Some(clip) => clip.region.keep(&curves, |side| side != Side::Outside),
            None => curves,
        };
        let strokes = clip_curves(frame.segments(&frame.confine(&shape.stroke)));
        let Some(fill) = shape.fill else { return Self { strokes, ..Self::default() } };

        let resolved = Area::painted_by(&fill.path, fill.rule, frame).and_then(|area| match &shape.clip {
            Some(clip) => clip.apply(&area, frame),
            None => Some(area),
        });
        let is_unresolved = resolved.is_none();
        let area = resolved.unwrap_or_else(|| Area::unresolved(&fill.path, frame));
        let is_background = page_to_cover.is_some_and(|page| {
            area.boundary.control_box().contains_rect(page)
                && Region::within(&area.boundary, frame).covers(page)
        });
        let mut outlines = if is_background { Vec::new() } else { frame.segments(&area.boundary) };
        if is_unresolved {
            outlines = clip_curves(outlines);
        }
        if !strokes.is_empty() {
            outlines = off_strokes(outlines, &strokes, frame);
        }
        let hides_from = fill.hides_from.filter(|_| !is_unresolved && !area.is_empty());
        let region = OnceLock::new();
        Self {
            strokes,
            outlines,
            area,
            region,
            colour: fill.colour,
            hides_from,
            is_background,
            is_unresolved,
        }
    }

    /// What this shape's fill leaves of earlier `curves`.
    fn uncovered(&self, curves: &[Segment], are_strokes: bool, frame: &Frame) -> Vec<Segment> {
        let region = self.region.get_or_init(|| Region::within(&self.area.boundary, frame));
        // An earlier outline along this boundary would repeat it, and goes. An earlier stroke there stays.
        let keeps_along = are_strokes && (self.is_background || !self.outlines.is_empty());
        region.keep(curves, |side| side == Side::Outside || (side == Side::Along && keeps_along))
    }
}

/// The parts of `outlines` that `strokes` do not run along.
fn off_strokes(mut outlines: Vec<Segment>, strokes: &[Segment], frame: &Frame) -> Vec<Segment> {
    let stroked: HashSet<_> = strokes.iter().map(|&segment| undirected_bits(segment)).collect();
    outlines.retain(|&segment| !stroked.contains(&undirected_bits(segment)));
    if outlines.is_empty() {
        return outlines;
    }
    Region::new(strokes, frame).keep(&outlines, |side| side != Side::Along)
}

/// The strokes and the outlines that no later fill hides.
fn visible_curves(shapes: &[Clipped], frame: &Frame) -> (Vec<Segment>, Vec<Segment>) {
    // The third axis is the painting order: a cover spans the shapes that it hides.
    let cover = |(index, shape): (usize, &Clipped)| {
        let first = shape.hides_from.filter(|&first| first < index)?;
        let Rect { x0, y0, x1, y1 } = shape.area.boundary.control_box().inset(frame.tolerance_px);
        let span = Rectangle::from_corners([x0, y0, first as f64], [x1, y1, index as f64 - 0.5]);
        Some(GeomWithData::new(span, index))
    };
    let covers = RTree::bulk_load(shapes.iter().enumerate().filter_map(cover).collect());
    let visible = |index: usize, segment: Segment, is_stroke: bool| {
        let Rect { x0, y0, x1, y1 } = control_box(segment.to_kurbo());
        let place = AABB::from_corners([x0, y0, index as f64], [x1, y1, index as f64]);
        let mut left = vec![segment];
        for cover in covers.locate_in_envelope_intersecting(place) {
            left = shapes[cover.data].uncovered(&left, is_stroke, frame);
            if left.is_empty() {
                break;
            }
        }
        left
    };
    let all_visible = |are_strokes: bool| {
        let of_shape = |index: usize| {
            let curves = if are_strokes { &shapes[index].strokes } else { &shapes[index].outlines };
            curves
                .par_iter()
                .filter(|_| !frame.progress.is_cancelled())
                .flat_map_iter(move |&segment| visible(index, segment, are_strokes))
        };
        (0..shapes.len()).into_par_iter().flat_map(of_shape).collect()
    };
    (all_visible(true), all_visible(false))
}

/// The fills that `Network::filled_area` unites.
fn fills(shapes: Vec<Clipped>) -> Vec<FilledArea> {
    let hides_all = |shape: &Clipped| shape.is_background && shape.hides_from == Some(0);
    let first_shown = shapes.iter().rposition(hides_all).unwrap_or(0);
    let background = shapes.iter().rev().filter(|shape| shape.is_background).find_map(|shape| shape.colour);
    let background = background.unwrap_or(WHITE);
    // Conversion from print colours leaves white a step or two off.
    let is_alike = |colour: [u8; 3]| colour.iter().zip(background).all(|(a, b)| a.abs_diff(b) <= 2);
    (shapes.into_iter().skip(first_shown))
        .filter(|shape| !shape.is_background && !shape.area.is_empty())
        .map(|shape| FilledArea {
            has_background_colour: shape.colour.is_some_and(is_alike),
            area: shape.area,
        })
        .collect()
}

/// Equal for a segment and its reverse.
fn undirected_bits(segment: Segment) -> [[u64; 2]; 3] {
    let quad = segment.to_quad();
    let [start, control, end] = [quad.p0, quad.p1, quad.p2].map(|p| [p.x.to_bits(), p.y.to_bits()]);
    [start.min(end), control, start.max(end)]
}
