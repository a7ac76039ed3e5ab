//! The area within an odd number of closed contours.
//!
//! One sweep over a sheet of thousands of parts would take gigabytes. So only contours that may touch
//! are swept together, and each such group is then a fill or a hole according to what lies around it.

use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use kurbo::{BezPath, Line, ParamCurve, ParamCurveNearest, Point, Rect, Shape, Vec2};
use rayon::prelude::*;
use rstar::{RTree, RTreeObject};

use super::chains::Contour;
use super::mark::{Indexed, indexed};
use crate::base::Partition;
use crate::curves::filled::FilledArea;
use crate::curves::frame::control_box;
use crate::curves::region::{Region, Side};
use crate::curves::{Area, FillRule, Frame, Segment};

/// Overlapping bounds stand for crossings and nesting, which can grow with the square of the input.
/// Contours with more stay lines, so that a guilloche opens as fast as if it were not closed.
const MAX_OVERLAPS: usize = 1_000_000;
const OVERLAPS_PER_CURVE: usize = 16;
/// A sweep takes kilobytes a curve.
const MAX_CURVES_IN_GROUP: usize = 200_000;
/// Contours this many tolerances apart touch, or are the same.
const NEAR_TOLERANCES: f64 = 10.0;
/// The points that are tried to compare a path with others.
const PROBES: usize = 16;

#[derive(Default)]
pub(super) struct EvenOdd {
    /// Each comes after all that enclose it.
    groups: Vec<Group>,
    index: RTree<Indexed<usize>>,
    /// The number of groups that were too tangled to give an area.
    pub unresolved: usize,
}

struct Group {
    area: Area,
    bounds: Rect,
    /// Built when first asked for, as most groups enclose nothing.
    region: OnceLock<Region>,
    curves: Vec<usize>,
    is_hole: bool,
}

/// How much of an outline lies within the area.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Overlap {
    Whole,
    Most,
    Little,
}

impl EvenOdd {
    pub fn new(contours: Vec<Contour>, frame: &Frame) -> Self {
        let contours = without_copies(contours, NEAR_TOLERANCES * frame.tolerance_px);
        Self::within_limits(contours, frame).unwrap_or_else(|| Self { unresolved: 1, ..Self::default() })
    }

    fn within_limits(contours: Vec<Contour>, frame: &Frame) -> Option<Self> {
        let curve_count: usize = contours.iter().map(|contour| contour.path.elements().len()).sum();
        let mut overlaps_left = MAX_OVERLAPS + OVERLAPS_PER_CURVE * curve_count;
        let touching = touching(contours, NEAR_TOLERANCES * frame.tolerance_px, &mut overlaps_left)?;
        let groups: Vec<_> = touching.into_par_iter().map(|group| Group::new(group, frame)).collect();
        let unresolved = groups.iter().filter(|group| group.is_none()).count();
        let mut groups: Vec<_> = groups.into_iter().flatten().filter(|it| !it.area.is_empty()).collect();
        groups.sort_by(|a, b| b.bounds.area().total_cmp(&a.bounds.area()));
        let index = RTree::bulk_load(groups.iter().zip(0..).map(|(it, at)| indexed(it.bounds, at)).collect());
        let mut whole = Self { groups, index, unresolved };
        for at in 0..whole.groups.len() {
            let point = whole.groups[at].area.boundary.segments().next()?.start();
            let around = whole.index.locate_all_at_point([point.x, point.y]).count();
            overlaps_left = overlaps_left.checked_sub(around)?;
            whole.groups[at].is_hole = whole.side(point, at, frame) == Side::Inside;
        }
        Some(whole)
    }

    /// The indices of the curves that bound the area.
    pub fn curves(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().flat_map(|group| &group.curves).copied()
    }

    pub fn overlap(&self, outline: &[Segment], frame: &Frame) -> Overlap {
        let probes = outline.iter().step_by(outline.len().div_ceil(PROBES).max(1));
        let count = probes.len();
        let side = |segment: &Segment| self.side(segment.to_kurbo().start(), self.groups.len(), frame);
        match probes.filter(|segment| side(segment) == Side::Inside).count() {
            inside if inside == count => Overlap::Whole,
            inside if 2 * inside > count => Overlap::Most,
            _ => Overlap::Little,
        }
    }

    /// In painting order.
    pub fn into_fills(self) -> Vec<FilledArea> {
        let fill = |group: Group| FilledArea { area: group.area, has_background_colour: group.is_hole };
        self.groups.into_iter().map(fill).collect()
    }

    /// Where `point` lies, going by the first `count` groups.
    fn side(&self, point: Point, count: usize, frame: &Frame) -> Side {
        let probe = [Segment::Line(Line::new(point, point + Vec2::new(frame.tolerance_px, 0.0)))];
        let mut is_inside = false;
        for entry in self.index.locate_all_at_point([point.x, point.y]).filter(|entry| entry.data < count) {
            let group = &self.groups[entry.data];
            let region = group.region.get_or_init(|| Region::within(&group.area.boundary, frame));
            let lies = |wanted: Side| !region.keep(&probe, |side| side == wanted).is_empty();
            if lies(Side::Inside) {
                is_inside = !is_inside;
            } else if lies(Side::Along) {
                return Side::Along;
            }
        }
        if is_inside { Side::Inside } else { Side::Outside }
    }
}

/// Contours that may touch each other, and touch no others.
#[derive(Default)]
struct Touching {
    contours: Vec<Contour>,
    /// Whether any curve comes near more than its two neighbours.
    may_cross: bool,
}

impl Group {
    /// `None` if the sweep is too large or fails.
    fn new(Touching { mut contours, may_cross }: Touching, frame: &Frame) -> Option<Self> {
        frame.progress.check().ok()?;
        let curve_count: usize = contours.iter().map(|contour| contour.path.elements().len()).sum();
        if may_cross && curve_count > MAX_CURVES_IN_GROUP {
            return None;
        }
        let swept = |path: &BezPath| Area::painted_by(path, FillRule::EvenOdd, frame);
        // A path that runs there and back is a line. A figure of eight has no signed area either.
        contours.retain(|Contour { path, .. }| {
            path.area().abs() > NEAR_TOLERANCES * frame.tolerance_px * path.control_box().size().max_side()
                || swept(path).is_some_and(|area| !area.is_empty())
        });
        let path: BezPath = contours.iter().flat_map(|contour| &contour.path).collect();
        let area = if may_cross { swept(&path)? } else { Area::unresolved(&path, frame) };
        let curves = contours.into_iter().flat_map(|contour| contour.curves).collect();
        Some(Self { area, bounds: path.bounding_box(), region: OnceLock::new(), curves, is_hole: false })
    }
}

/// `None` once the bounds of the curves overlap more often than `overlaps_left`.
fn touching(contours: Vec<Contour>, gap_px: f64, overlaps_left: &mut usize) -> Option<Vec<Touching>> {
    let boxes = contours.iter().enumerate().flat_map(|(at, contour)| {
        contour.path.segments().map(move |curve| indexed(control_box(curve).inflate(gap_px, gap_px), at))
    });
    let index = RTree::bulk_load(boxes.collect());
    let (mut sets, mut may_cross) = (Partition::new(contours.len()), vec![false; contours.len()]);
    for curve in &index {
        for (nth, other) in index.locate_in_envelope_intersecting(curve.envelope()).enumerate() {
            *overlaps_left = overlaps_left.checked_sub(1)?;
            sets.unite(curve.data, other.data);
            may_cross[curve.data] |= nth > 2 || other.data != curve.data;
        }
    }
    let mut groups = BTreeMap::<usize, Touching>::new();
    for (at, contour) in contours.into_iter().enumerate() {
        let group = groups.entry(sets.find(at)).or_default();
        group.contours.push(contour);
        group.may_cross |= may_cross[at];
    }
    Some(groups.into_values().collect())
}

/// A contour that was drawn twice counts once, or it would cancel itself.
fn without_copies(contours: Vec<Contour>, gap_px: f64) -> Vec<Contour> {
    let follows = |path: &BezPath, other: &BezPath| {
        let probes = path.segments().step_by(path.elements().len().div_ceil(PROBES));
        probes.map(|curve| curve.eval(0.47)).all(|point| {
            let near = |curve: &_| control_box(*curve).inflate(gap_px, gap_px).contains(point);
            other
                .segments()
                .filter(near)
                .any(|it| it.nearest(point, gap_px / 10.0).distance_sq <= gap_px.powi(2))
        })
    };
    let (mut kept, mut by_bounds) = (Vec::<Contour>::new(), HashMap::<_, Vec<usize>>::new());
    for contour in contours {
        let Rect { x0, y0, x1, y1 } = contour.path.bounding_box();
        let cells = [x0, y0, x1, y1].map(|side| (side / (100.0 * gap_px) + 0.371).floor() as i64);
        let alike = by_bounds.entry(cells).or_default();
        let is_same =
            |&&at: &&usize| follows(&contour.path, &kept[at].path) && follows(&kept[at].path, &contour.path);
        match alike.iter().rev().take(PROBES).find(is_same) {
            Some(&at) => kept[at].curves.extend(contour.curves),
            None => {
                alike.push(kept.len());
                kept.push(contour);
            }
        }
    }
    kept
}
