//! From the marks of a CAD drawing to a network. Nothing hides anything, and closed contours are areas.

mod chains;
mod clip;
mod even_odd;
mod mark;

use std::sync::atomic::{AtomicUsize, Ordering};

use kurbo::{BezPath, ParamCurve, Size};
use rayon::prelude::*;
use rstar::RTree;

use super::filled::FilledArea;
use super::{Area, Artwork, Contents, Frame, MAX_SEGMENTS, Network, Segment, Shape};
use crate::Progress;
pub(crate) use chains::contours;
pub(crate) use clip::clip;
use even_odd::{EvenOdd, Overlap};
pub(crate) use mark::{Mark, Role, extents};

/// A hatch stores its own copy of the contour that it fills, often rounded differently.
const COINCIDENT_TOLERANCES: f64 = 20.0;
/// Bounds the search where thousands of edges are stacked.
const MAX_EDGES_TRIED: usize = 256;

/// What the DXF reader makes of a file, in page px. All coordinates are finite.
pub(crate) struct Linework {
    pub page: Size,
    /// In the file's order.
    pub marks: Vec<Mark>,
    pub contents: Contents,
}

impl Linework {
    /// The network, and the number of areas whose overlaps could not be resolved.
    ///
    /// The curves of a closed contour stay strokes, just as they were drawn, so engraving them
    /// does not depend on how their areas combine. With a hatch, the drawing says itself what is filled.
    pub fn into_network(self, progress: &Progress) -> Result<(Network, usize), String> {
        let Self { page, marks, contents } = self;
        let frame = Frame::new(page, progress);
        let has_hatch = marks.iter().any(|mark| matches!(mark.role, Role::Hatch { .. }));
        let (lines, solids): (Vec<_>, Vec<_>) = marks.into_iter().partition(|it| it.role.rule().is_none());
        let edges = lines.iter().map(|line| (line.role == Role::Edge).then_some(&line.path));
        let contours = chains::contours(&edges.collect::<Vec<_>>(), page.max_side());
        let mut is_closed = vec![false; lines.len()];
        let even_odd = if has_hatch {
            contours.iter().flat_map(|contour| &contour.curves).for_each(|&curve| is_closed[curve] = true);
            EvenOdd::default()
        } else {
            EvenOdd::new(contours, &frame)
        };
        even_odd.curves().for_each(|curve| is_closed[curve] = true);

        let mut paths = [Vec::new(), Vec::new()];
        for (line, is_closed) in lines.into_iter().zip(is_closed) {
            paths[usize::from(is_closed)].push(line.path);
        }
        let [open, closed] = paths;
        let (mut strokes, mut outlines) = (fitted(open, page, progress)?, fitted(closed, page, progress)?);
        let solids = resolve(solids, strokes.len() + outlines.len(), &frame).ok_or_else(too_many_segments)?;

        let unresolved = even_odd.unresolved + solids.iter().filter(|solid| !solid.is_resolved).count();
        let overlaps: Vec<_> = solids.par_iter().map(|it| even_odd.overlap(&it.outline, &frame)).collect();
        let (mut fills, mut borders) = (even_odd.into_fills(), Vec::new());
        // United with the contour around it, lettering would vanish.
        for (Solid { mut fill, outline, .. }, overlap) in solids.into_iter().zip(overlaps) {
            fill.has_background_colour |= overlap == Overlap::Whole;
            fills.extend((!fill.area.is_empty()).then_some(fill));
            if overlap == Overlap::Most { &mut strokes } else { &mut borders }.extend(outline);
        }
        if has_hatch {
            let (along, apart) = split_along(outlines, &borders, &frame);
            borders = split_along(borders, &along, &frame).1;
            outlines = along;
            strokes.extend(apart);
        }
        let contour_segments = outlines.len();
        strokes.extend(outlines);
        Ok((
            Network {
                contour_segments,
                outlines: borders,
                fills,
                contents,
                ..Network::from_strokes(page, strokes)
            },
            unresolved,
        ))
    }
}

fn too_many_segments() -> String {
    format!("it passes the limit of {MAX_SEGMENTS} segments; simplify or split it")
}

/// The lines and quadratics of `paths`, each once.
fn fitted(paths: Vec<BezPath>, page: Size, progress: &Progress) -> Result<Vec<Segment>, String> {
    let shapes = paths.into_iter().map(Shape::stroked).collect();
    Ok(Artwork::new(page, shapes).into_network(progress)?.0.strokes)
}

struct Solid {
    fill: FilledArea,
    outline: Vec<Segment>,
    is_resolved: bool,
}

/// `None` once the outlines and the `other_segments` pass the limit.
fn resolve(marks: Vec<Mark>, other_segments: usize, frame: &Frame) -> Option<Vec<Solid>> {
    let count = AtomicUsize::new(other_segments);
    let solid = |Mark { path, role }| {
        frame.progress.check().ok()?;
        let resolved = Area::painted_by(&path, role.rule()?, frame);
        let is_resolved = resolved.is_some();
        let area = resolved.unwrap_or_else(|| Area::unresolved(&path, frame));
        let outline = frame.segments(&area.boundary);
        let total = count.fetch_add(outline.len(), Ordering::Relaxed) + outline.len();
        let fill = FilledArea { area, has_background_colour: role == Role::Hatch { is_white: true } };
        (total <= MAX_SEGMENTS).then_some(Solid { fill, outline, is_resolved })
    };
    marks.into_par_iter().map(solid).collect::<Option<_>>().filter(|_| other_segments <= MAX_SEGMENTS)
}

/// The `segments` that run along `edges` from end to end, and the others.
fn split_along(segments: Vec<Segment>, edges: &[Segment], frame: &Frame) -> (Vec<Segment>, Vec<Segment>) {
    let gap_px = COINCIDENT_TOLERANCES * frame.tolerance_px;
    let boxes = edges.iter().map(|edge| mark::indexed(edge.bounds().inflate(gap_px, gap_px), *edge));
    let index = RTree::bulk_load(boxes.collect());
    segments.into_par_iter().partition(|segment| {
        let mut probes = [0.47, 0.0, 0.19, 0.83, 1.0].into_iter().map(|t| segment.to_kurbo().eval(t));
        probes.all(|point| {
            let mut near = index.locate_all_at_point([point.x, point.y]).take(MAX_EDGES_TRIED);
            near.any(|edge| edge.data.nearest(point).distance(point) <= gap_px)
        })
    })
}
