//! From shapes in painting order to the curves that their picture shows.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use kurbo::{BezPath, Point, Rect, Size};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::clip::Clip;
use super::filled::FilledArea;
use super::frame::control_box;
use super::ink::Tone;
use super::region::{Region, Side};
use super::{Area, FillRule, Frame, NO_RADII, Network, Radii, Segment, repeats};
use crate::{Colour, Progress};

/// The most lines and quadratics that a drawing may give.
pub(crate) const MAX_SEGMENTS: usize = 8_000_000;

/// Fills whose lumas are this far apart make a picture that their union loses.
const DISTINCT_LUMA: f64 = 0.3;

/// What a reader makes of a file, in page px. All coordinates are finite.
pub(crate) struct Artwork {
    pub page: Size,
    /// In painting order.
    pub shapes: Vec<Shape>,
    /// Whether a fill that covers the page is its background, and so gives no curve.
    pub has_background: bool,
    pub contents: Contents,
}

/// The ways in which a drawing can be split.
#[derive(Clone, Debug, Default)]
pub(crate) struct Contents {
    pub colours: Vec<Colour>,
    pub layers: Vec<String>,
}

impl Contents {
    /// More than a scene has layers, so that such a drawing is known to have too many.
    const MAX_LISTED: usize = 64;

    pub fn add_colour(&mut self, colour: Colour) {
        if self.colours.len() < Self::MAX_LISTED && !self.colours.iter().any(|known| known.is_like(colour)) {
            self.colours.push(colour);
        }
    }

    pub fn add_layer(&mut self, name: &str) {
        if self.layers.len() < Self::MAX_LISTED && !self.layers.iter().any(|known| known == name) {
            self.layers.push(name.into());
        }
    }
}

/// Half of a stroke's width, in px.
#[derive(Default)]
pub(crate) enum Nib {
    #[default]
    Unknown,
    Even(f32),
    /// At each of its nodes.
    Varying(Box<RTree<GeomWithData<[f64; 2], f32>>>),
}

impl Nib {
    pub fn varying(nodes: impl Iterator<Item = (Point, f32)>) -> Self {
        let nodes = nodes.map(|(point, radius)| GeomWithData::new([point.x, point.y], radius));
        Self::Varying(RTree::bulk_load(nodes.collect()).into())
    }

    fn radii(&self, segment: Segment) -> Radii {
        match self {
            Self::Unknown => NO_RADII,
            Self::Even(radius) => [*radius; 2],
            Self::Varying(nodes) => [segment.to_quad().p0, segment.to_quad().p2]
                .map(|end| nodes.nearest_neighbor([end.x, end.y]).map_or(f32::NAN, |node| node.data)),
        }
    }
}

/// A fill, a stroke on top of it, or both.
#[derive(Default)]
pub(crate) struct Shape {
    /// The centreline, already dashed.
    pub stroke: BezPath,
    pub nib: Nib,
    pub fill: Option<Fill>,
    pub clip: Option<Arc<Clip>>,
    /// In place of `fill`: an area that is already resolved and clipped.
    pub area: Option<Area>,
    /// The shape looks unlike its centreline and fill, as a wide stroke or a masked shape does.
    pub needs_ink: bool,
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

/// A shape after clipping and before hiding.
#[derive(Default)]
struct Clipped {
    strokes: Vec<Segment>,
    nib: Nib,
    outlines: Vec<Segment>,
    area: Area,
    /// Built when first asked for, as most fills hide nothing.
    region: OnceLock<Region>,
    colour: Option<[u8; 3]>,
    hides_from: Option<usize>,
    is_background: bool,
    has_background_colour: bool,
    /// It has the background's colour in a drawing that shows something else.
    only_hides: bool,
    is_unresolved: bool,
}

impl Artwork {
    /// With no background.
    pub fn new(page: Size, shapes: Vec<Shape>) -> Self {
        Self { page, shapes, has_background: false, contents: Contents::default() }
    }

    /// The network, and the number of fills whose overlaps could not be resolved. Once `progress` is
    /// cancelled the result is incomplete.
    pub fn into_network(self, progress: &Progress) -> Result<(Network, usize), String> {
        let frame = Frame::new(self.page, progress);
        let page_to_cover = self.has_background.then_some(self.page);
        let mut needs_ink = self.shapes.iter().any(|shape| shape.needs_ink);
        let count = AtomicUsize::new(0);
        let clip_within_limit = |mut shape: Shape| {
            progress.check().ok()?;
            let clipped =
                Clipped { nib: std::mem::take(&mut shape.nib), ..Clipped::new(shape, page_to_cover, &frame) };
            let added = clipped.strokes.len() + clipped.outlines.len();
            (count.fetch_add(added, Ordering::Relaxed) + added <= MAX_SEGMENTS).then_some(clipped)
        };
        let shapes: Option<Vec<_>> = self.shapes.into_par_iter().map(clip_within_limit).collect();
        let mut shapes =
            shapes.ok_or(format!("it passes the limit of {MAX_SEGMENTS} segments; simplify or split it"))?;

        mark_paper(&mut shapes);
        let lumas = shapes
            .iter()
            .filter(|shape| !shape.is_background)
            .filter_map(|shape| Some(Tone::of(shape.colour?, 1.0).luma));
        needs_ink |= lumas.clone().fold(0.0, f64::max) - lumas.fold(1.0, f64::min) >= DISTINCT_LUMA;
        let [(mut strokes, mut radii), (mut outlines, _)] = visible_curves(&shapes, &frame);
        let key =
            |index| undirected_bits(*strokes.get(index).unwrap_or_else(|| &outlines[index - strokes.len()]));
        let mut are_first = vec![false; strokes.len() + outlines.len()];
        repeats::for_each_set(are_first.len(), key, |indices| {
            are_first[indices[0]] = true;
            // A stroke that is drawn twice is as wide as the wider.
            let widest = indices
                .iter()
                .filter_map(|&index| radii.get(index))
                .max_by(|one, other| one[0].total_cmp(&other[0]));
            if let Some(&widest) = widest {
                radii[indices[0]] = widest;
            }
        });
        let mut are_first = are_first.into_iter();
        let mut are_first_radii = are_first.clone();
        radii.retain(|_| are_first_radii.next() == Some(true));
        strokes.retain(|_| are_first.next() == Some(true));
        outlines.retain(|_| are_first.next() == Some(true));
        let unresolved_fills = shapes.iter().filter(|shape| shape.is_unresolved).count();
        Ok((
            Network {
                outlines,
                fills: fills(shapes),
                needs_ink,
                contents: self.contents,
                ..Network::from_strokes(self.page, strokes).with_radii(radii)
            },
            unresolved_fills,
        ))
    }
}

impl Clipped {
    fn new(shape: Shape, page_to_cover: Option<Size>, frame: &Frame) -> Self {
        let clip_curves = |curves: Vec<Segment>| match &shape.clip {
            Some(clip) => clip.region.keep(&curves, |side| side != Side::Outside),
            None => curves,
        };
        let strokes = clip_curves(frame.segments(&frame.confine(&shape.stroke)));
        if let Some(area) = shape.area {
            return Self { strokes, outlines: frame.segments(&area.boundary), area, ..Self::default() };
        }
        let Some(fill) = shape.fill else { return Self { strokes, ..Self::default() } };

        let resolved = Area::painted_by(&fill.path, fill.rule, frame).and_then(|area| match &shape.clip {
            Some(clip) => clip.apply(&area, frame),
            None => Some(area),
        });
        let is_unresolved = resolved.is_none();
        let area = resolved.unwrap_or_else(|| Area::unresolved(&fill.path, frame));
        let is_background = page_to_cover.is_some_and(|page| area.covers_page(page, frame));
        let mut outlines = if is_background { Vec::new() } else { frame.segments(&area.boundary) };
        if is_unresolved {
            outlines = clip_curves(outlines);
        }
        if !strokes.is_empty() {
            outlines = off_strokes(outlines, &strokes, frame);
        }
        let hides_from = fill.hides_from.filter(|_| !is_unresolved && !area.is_empty());
        Self {
            strokes,
            outlines,
            area,
            colour: fill.colour,
            hides_from,
            is_background,
            is_unresolved,
            ..Self::default()
        }
    }

    fn region(&self, frame: &Frame) -> &Region {
        self.region.get_or_init(|| Region::within(&self.area.boundary, frame))
    }

    /// What this shape's fill leaves of earlier `curves`.
    fn uncovered(&self, curves: &[Segment], are_strokes: bool, frame: &Frame) -> Vec<Segment> {
        let region = self.region(frame);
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

/// The strokes that no later fill hides, with their radii, and the same of the outlines, which have none.
fn visible_curves(shapes: &[Clipped], frame: &Frame) -> [(Vec<Segment>, Vec<Radii>); 2] {
    // The third axis is the painting order: a cover spans the shapes that it hides.
    let cover = |(index, shape): (usize, &Clipped)| {
        let first = shape.hides_from.filter(|&first| first < index)?;
        let Rect { x0, y0, x1, y1 } = shape.area.boundary.control_box().inset(frame.tolerance_px);
        let span = Rectangle::from_corners([x0, y0, first as f64], [x1, y1, index as f64 - 0.5]);
        Some(GeomWithData::new(span, index))
    };
    let covers = RTree::bulk_load(shapes.iter().enumerate().filter_map(cover).collect());
    let any_only_hides = shapes.iter().any(|shape| shape.only_hides);
    let fill = |(index, shape): (usize, &Clipped)| {
        let Rect { x0, y0, x1, y1 } = shape.area.boundary.control_box().inset(frame.tolerance_px);
        (any_only_hides && !shape.is_background && !shape.area.is_empty())
            .then(|| GeomWithData::new(Rectangle::from_corners([x0, y0], [x1, y1]), index))
    };
    let fills = RTree::bulk_load(shapes.iter().enumerate().filter_map(fill).collect());
    // The edge of a fill in the background's colour shows only where the topmost fill under it has another.
    let over_other_fills = |index: usize, segment: Segment| {
        let Rect { x0, y0, x1, y1 } = segment.bounds();
        let near = fills.locate_in_envelope_intersecting(AABB::from_corners([x0, y0], [x1, y1]));
        let mut under: Vec<usize> = near.map(|fill| fill.data).filter(|&other| other < index).collect();
        under.sort_unstable();
        let (mut shown, mut left) = (Vec::new(), vec![segment]);
        for shape in under.into_iter().rev().map(|other| &shapes[other]) {
            if !shape.only_hides {
                shown.extend(shape.region(frame).keep(&left, |side| side != Side::Outside));
            }
            left = shape
                .region(frame)
                .keep(&left, |side| side == Side::Outside || (side == Side::Along && shape.only_hides));
        }
        shown
    };
    let visible = |index: usize, segment: Segment, is_stroke: bool| {
        let Rect { x0, y0, x1, y1 } = control_box(segment.to_kurbo());
        let place = AABB::from_corners([x0, y0, index as f64], [x1, y1, index as f64]);
        let mut left = if !is_stroke && shapes[index].only_hides {
            over_other_fills(index, segment)
        } else {
            vec![segment]
        };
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
        // A nested `flat_map` would hold a vector for each shape, and the allocator would keep their memory.
        let add = |(mut segments, mut radii): (Vec<Segment>, Vec<Radii>), index: usize| {
            segments.par_extend(of_shape(index));
            if are_strokes {
                radii.extend(segments[radii.len()..].iter().map(|&segment| shapes[index].nib.radii(segment)));
            }
            (segments, radii)
        };
        let (segments, radii): (Vec<_>, Vec<_>) =
            (0..shapes.len()).into_par_iter().fold(Default::default, add).unzip();
        (segments.concat(), radii.concat())
    };
    [all_visible(true), all_visible(false)]
}

/// Finds the fills that have the background's colour.
fn mark_paper(shapes: &mut [Clipped]) {
    let background = shapes
        .iter()
        .rev()
        .filter(|shape| shape.is_background)
        .find_map(|shape| shape.colour)
        .unwrap_or(Colour::WHITE.0);
    let is_alike = |colour: [u8; 3]| Colour(colour).is_like(Colour(background));
    shapes.iter_mut().for_each(|shape| shape.has_background_colour = shape.colour.is_some_and(is_alike));
    let shows = |shape: &Clipped| {
        !(shape.strokes.is_empty() && (shape.outlines.is_empty() || shape.has_background_colour))
    };
    if shapes.iter().any(shows) {
        shapes
            .iter_mut()
            .for_each(|shape| shape.only_hides = shape.has_background_colour && shape.hides_from.is_some());
    }
}

/// The fills that `Network::filled_area` unites.
fn fills(shapes: Vec<Clipped>) -> Vec<FilledArea> {
    let hides_all = |shape: &Clipped| shape.is_background && shape.hides_from == Some(0);
    let first_shown = shapes.iter().rposition(hides_all).unwrap_or(0);
    let fills =
        shapes.into_iter().skip(first_shown).filter(|shape| !shape.is_background && !shape.area.is_empty());
    // One that only hides and lies under all others has no fill to hide.
    let fills = fills.skip_while(|shape| shape.only_hides && shape.strokes.is_empty());
    fills
        .map(|shape| FilledArea { has_background_colour: shape.has_background_colour, area: shape.area })
        .collect()
}

/// Equal for a segment and its reverse.
fn undirected_bits(segment: Segment) -> [[u64; 2]; 3] {
    let quad = segment.to_quad();
    let [start, control, end] = [quad.p0, quad.p1, quad.p2].map(|p| [p.x.to_bits(), p.y.to_bits()]);
    [start.min(end), control, start.max(end)]
}
