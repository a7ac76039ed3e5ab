//! The boundary of whatever a rule picks from overlapping shapes.
//!
//! A sweep takes kilobytes for each edge and each crossing. So a large input is cut into small tiles, which are
//! swept in parallel, and their results are joined. As in Warnock's algorithm (1969), a tile drops whatever a
//! shape that covers it hides.

use std::collections::BTreeMap;

use kurbo::{BezPath, ParamCurve, PathSeg, Point, QuadBez, Rect, Shape};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::sweep::{self, Budget};
use super::tile::{Edge, Tile};
use super::{Frame, Segment, tidy};

/// As a share of the tolerance. Where a curve runs level, the sweep can slide a crossing along it by
/// the square root of this times its radius.
const SWEEP_ACCURACY: f64 = 1e-5;
/// What a sweep leaves this near a tile's border is part of that border.
const BORDER_SLACK: f64 = 100.0 * SWEEP_ACCURACY;
/// Crossings can grow with the square of the input. These bound the time that they take.
const CROSSING_STEPS: usize = 3_000_000;
const STEPS_PER_EDGE: usize = 20;
/// More than those steps can find.
const MAX_SELF_CROSSINGS: f64 = 500_000.0;
/// Sorting this many edges into tiles takes as long as a step of a sweep.
const SORTED_EDGES_A_STEP: usize = 16;
/// An input of up to this many edges is not cut, and a tile is cut until it has at most the second.
const MAX_UNCUT_EDGES: usize = 512;
const MAX_TILE_EDGES: usize = 192;
/// Where many edges meet or run together, cutting does not help. Tiles stop at this many tolerances.
const MIN_TILE_TOLERANCES: f64 = 500.0;
/// Stands for the tile itself among the operands' tags.
const TILE_TAG: usize = usize::MAX;

/// Closed loops of lines and quadratics. Operands with the same tag add their winding numbers.
#[derive(Clone)]
pub(super) struct Operand {
    pub boundary: BezPath,
    pub tag: usize,
    /// Where it covers, the operands before it and those with its tag make no difference.
    pub hides_earlier: bool,
}

/// Loops that do not cross, with the points that are inside on their positive side. `operands` are in the order
/// of their tags. `is_inside` gets the winding numbers that are not zero, each after its tag and in that order,
/// and is false for none.
///
/// `None` if a sweep fails, the curves cross too often, or the work is cancelled.
pub(super) fn boundary(
    operands: Vec<Operand>,
    frame: &Frame,
    is_inside: impl Fn(&[(usize, i32)]) -> bool + Sync,
) -> Option<BezPath> {
    let mut edges =
        Vec::with_capacity(operands.iter().map(|operand| operand.boundary.elements().len()).sum());
    let mut tags = Vec::with_capacity(operands.len());
    for (operand, Operand { boundary, tag, hides_earlier }) in (0..).zip(operands) {
        edges.extend(
            boundary.segments().filter_map(Segment::from_kurbo).map(|segment| Edge { segment, operand }),
        );
        tags.push((tag, hides_earlier));
    }
    // Nothing hides any part of a lone operand, so all its crossings would have to be found.
    if tags.len() == 1 && estimated_crossings(&edges) > MAX_SELF_CROSSINGS {
        return None;
    }
    let bounds = edges.iter().map(|edge| edge.segment.bounds()).reduce(|one, other| one.union(other));
    let rect = bounds.unwrap_or_default().inset(MIN_TILE_TOLERANCES * frame.tolerance_px);
    let budget = Budget::new(CROSSING_STEPS + STEPS_PER_EDGE * edges.len(), &frame.progress);
    let overlay = Overlay { tags, is_inside, budget, tolerance_px: frame.tolerance_px };
    let runs = overlay.runs(Tile { rect, edges, backdrop: BTreeMap::new() }, MAX_UNCUT_EDGES)?;
    let mut boundary: BezPath = joined(runs, frame.tolerance_px)?
        .iter()
        .flat_map(|path| tidy::closed_loop(path, frame.tolerance_px))
        .collect();
    if boundary.area() < 0.0 {
        boundary = boundary.reverse_subpaths();
    }
    boundary.is_finite().then_some(boundary)
}

/// How often the edges' chords cross, from a fixed sample of pairs. Zero if the sample has too few to tell.
fn estimated_crossings(edges: &[Edge]) -> f64 {
    const SAMPLES: usize = 4096;
    const MIN_HITS: usize = 64;
    let pairs = 0.5 * (edges.len() as f64).powi(2);
    if pairs < MAX_SELF_CROSSINGS {
        return 0.0;
    }
    let mut random = fastrand::Rng::with_seed(0);
    let separates = |one: QuadBez, other: QuadBez| {
        (one.p2 - one.p0).cross(other.p0 - one.p0) * (one.p2 - one.p0).cross(other.p2 - one.p0) < 0.0
    };
    let sample = (0..SAMPLES).map(|_| [(); 2].map(|()| edges[random.usize(..edges.len())].segment.to_quad()));
    let hits = sample.filter(|&[one, other]| separates(one, other) && separates(other, one)).count();
    if hits < MIN_HITS { 0.0 } else { pairs * hits as f64 / SAMPLES as f64 }
}

struct Overlay<F> {
    /// Each operand's `tag` and `hides_earlier`.
    tags: Vec<(usize, bool)>,
    is_inside: F,
    budget: Budget,
    tolerance_px: f64,
}

impl<F: Fn(&[(usize, i32)]) -> bool + Sync> Overlay<F> {
    fn tag(&self, operand: u32) -> usize {
        self.tags[operand as usize].0
    }

    /// The boundary within a tile: whole loops, and runs from the tile's border to its border.
    fn runs(&self, mut tile: Tile, max_edges: usize) -> Option<Vec<BezPath>> {
        self.budget.spend(1 + (tile.edges.len() + tile.backdrop.len()) / SORTED_EDGES_A_STEP).then_some(())?;
        let cover = tile.covering().rfind(|&(operand, _)| self.tags[operand as usize].1);
        if let Some((cover, _)) = cover {
            tile.edges.retain(|edge| self.tag(edge.operand) > self.tag(cover));
            tile.backdrop.retain(|&operand, _| operand == cover || self.tag(operand) > self.tag(cover));
        }
        if tile.edges.is_empty() {
            return Some(Vec::new());
        }
        if tile.edges.len() <= max_edges
            || tile.rect.size().max_side() < MIN_TILE_TOLERANCES * self.tolerance_px
        {
            return self.sweep(&tile);
        }
        let [near, far] = tile.split(10.0 * BORDER_SLACK * self.tolerance_px);
        let (near, far) = rayon::join(|| self.runs(near, MAX_TILE_EDGES), || self.runs(far, MAX_TILE_EDGES));
        Some(near?.into_iter().chain(far?).collect())
    }

    fn sweep(&self, tile: &Tile) -> Option<Vec<BezPath>> {
        let mut by_tag = BTreeMap::<usize, (&[Edge], i32)>::new();
        for edges in tile.edges.chunk_by(|one, next| self.tag(one.operand) == self.tag(next.operand)) {
            by_tag.insert(self.tag(edges[0].operand), (edges, 0));
        }
        for (&operand, winding) in &tile.backdrop {
            by_tag.entry(self.tag(operand)).or_default().1 += winding;
        }
        // A tag with no edge here has one winding number throughout, and need not be swept.
        let (constant, crossing): (Vec<_>, Vec<_>) =
            by_tag.into_iter().partition(|(_, (edges, _))| edges.is_empty());
        let constant: Vec<_> = constant
            .into_iter()
            .map(|(tag, (_, winding))| (tag, winding))
            .filter(|entry| entry.1 != 0)
            .collect();
        let mut paths: Vec<_> = crossing
            .into_iter()
            .map(|(tag, (edges, winding))| (tile.closed_loops(edges, winding), tag))
            .collect();
        if !constant.is_empty() {
            paths.push((tile.rect.to_path(0.0), TILE_TAG));
        }
        let accuracy_px = SWEEP_ACCURACY * self.tolerance_px;
        let contours = sweep::contours(&paths, accuracy_px, &self.budget, |windings| match windings {
            [own @ .., (TILE_TAG, _)] => {
                let mut all = [own, &constant].concat();
                all.sort_unstable();
                (self.is_inside)(&all)
            }
            _ => constant.is_empty() && (self.is_inside)(windings),
        })?;
        Some(
            contours
                .iter()
                .flat_map(|contour| off_border(contour, tile.rect, BORDER_SLACK * self.tolerance_px))
                .collect(),
        )
    }
}

/// A loop, less its parts that lie within `slack_px` of the border of `rect`.
fn off_border(contour: &BezPath, rect: Rect, slack_px: f64) -> Vec<BezPath> {
    let is_on_border = |curve: &PathSeg| {
        let Rect { x0, y0, x1, y1 } = super::frame::control_box(*curve);
        (x1 - rect.x0).min(rect.x1 - x0).min(y1 - rect.y0).min(rect.y1 - y0) <= slack_px
    };
    let mut curves: Vec<PathSeg> = contour.segments().collect();
    let first = curves.iter().position(is_on_border).unwrap_or(0);
    curves.rotate_left(first);
    let runs = curves.split(is_on_border).filter(|run| !run.is_empty());
    runs.map(|run| BezPath::from_path_segments(run.iter().copied())).collect()
}

/// Joins each run to the one that starts nearest to its end, until all are loops. `None` if a gap is left that
/// rounding cannot explain.
fn joined(runs: Vec<BezPath>, tolerance_px: f64) -> Option<Vec<BezPath>> {
    const MAX_GAP_TOLERANCES: f64 = 100.0;
    let ends = |run: &BezPath| Some([run.get_seg(1)?.start(), run.elements().last()?.end_point()?]);
    let (mut loops, open): (Vec<_>, Vec<_>) =
        runs.into_iter().partition(|run| ends(run).is_none_or(|[start, end]| start == end));
    let start = |(index, run): (usize, &BezPath)| {
        ends(run).map(|[Point { x, y }, _]| GeomWithData::new([x, y], index))
    };
    let mut starts = RTree::bulk_load(open.iter().enumerate().filter_map(start).collect());
    let mut is_taken = vec![false; open.len()];
    for first in 0..open.len() {
        let (mut path, mut index) = (BezPath::new(), first);
        while !std::mem::replace(&mut is_taken[index], true) {
            // Tidying moves each curve's start onto the end of the one before.
            path.extend(&open[index]);
            let end = ends(&open[index])?[1];
            let next = starts.pop_nearest_neighbor([end.x, end.y])?;
            (Point::from((next.geom()[0], next.geom()[1])).distance(end)
                <= MAX_GAP_TOLERANCES * tolerance_px)
                .then_some(())?;
            index = next.data;
        }
        loops.push(path);
    }
    Some(loops)
}
