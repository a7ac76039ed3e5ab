//! Edges of the base mesh where the heights on the two sides disagree, or where the surface turns sharply.
//!
//! A solid has one height at each point of such an edge, and moves it one way. So beside a *seam* the relief ramps
//! down to the lesser side's, and beside a *bend* the direction of displacement leans into the mitre.

use glam::{DMat3, DVec3};
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::relief::{CellRelief, Relief, Seam};
use super::triangulation::mix;
use crate::mesh::{CREASE_COSINE, nearest_on};

/// The least slope of the ramp beside a seam.
const RAMP_SLOPE: f64 = 2.0;
/// A bend reaches this many times as far as the relief on it is high.
const BEND_REACH: f64 = 3.0;
/// No node moves more than this many times its height, however acute the edge.
const MAX_MITRE: f64 = 2.5;
const MAX_SAMPLES: f64 = 4096.0;

pub(super) struct Bend {
    ends: [DVec3; 2],
    normals: Vec<DVec3>,
    reach: f64,
}

impl Bend {
    /// From 1 on the edge to 0 at its reach, and negative beyond.
    pub fn weight(&self, point: DVec3) -> f64 {
        1.0 - point.distance(nearest_on(self.ends, point)) / self.reach
    }
}

/// Items by the boxes that they reach.
type Index<T> = RTree<GeomWithData<Rectangle<[f64; 3]>, T>>;

pub(super) struct Seams {
    seams: Index<Seam>,
    bends: Index<Bend>,
}

impl Seams {
    pub fn new(relief: &Relief) -> Self {
        let edges = relief.base.edges();
        let shared = edges.par_chunk_by(|one, other| one.0 == other.0).filter(|shared| shared.len() > 1);
        let found =
            shared.filter_map(|shared| inspect(relief, shared[0].0, shared.iter().map(|edge| edge.1 / 3)));
        let (mut seams, mut bends) = (Vec::new(), Vec::new());
        let around = |[start, end]: [DVec3; 2], reach: f64| {
            Rectangle::from_corners((start.min(end) - reach).into(), (start.max(end) + reach).into())
        };
        // No ramp is wider than this, with all layers stacked.
        let ramp_reach =
            relief.fields().map(|field| field.cut.bounds_px()).map(|[low, high]| high - low).sum::<f64>()
                * relief.base.units_per_px
                / RAMP_SLOPE
                + relief.tolerances.deviation;
        for (seam, bend) in found.collect::<Vec<_>>() {
            seams.extend(seam.map(|seam| GeomWithData::new(around(seam.ends, ramp_reach), seam)));
            bends.extend(bend.map(|bend| GeomWithData::new(around(bend.ends, bend.reach), bend)));
        }
        Self { seams: RTree::bulk_load(seams), bends: RTree::bulk_load(bends) }
    }

    /// The relief on a cell, with the seams that come near it.
    pub fn on_cell<'a>(&'a self, relief: &'a Relief, cell: usize) -> CellRelief<'a> {
        let bare = relief.on_cell(cell);
        CellRelief { seams: near(&self.seams, bare.corners), ..bare }
    }

    pub fn directions<'a>(&'a self, relief: &Relief, cell: usize) -> Directions<'a> {
        let (base, cell) = (relief.base, &relief.base.cells[cell]);
        let bends = near(&self.bends, base.positions(cell.corners));
        Directions { smooth: cell.directions, normal: base.facets[cell.facet as usize].normal, bends }
    }
}

fn near<T>(index: &Index<T>, corners: [DVec3; 3]) -> Vec<&T> {
    let bounds = AABB::from_points(&corners.map(Into::into));
    index.locate_in_envelope_intersecting(bounds).map(|item| &item.data).collect()
}

/// What an edge between these cells is, if it is either.
fn inspect(
    relief: &Relief,
    ends: [u32; 2],
    cells: impl Iterator<Item = u32> + Clone,
) -> Option<(Option<Seam>, Option<Bend>)> {
    let base = relief.base;
    let first = &base.cells[cells.clone().next()? as usize];
    let others = || cells.clone().skip(1).map(|cell| &base.cells[cell as usize]);
    let is_continuous = others().all(|other| first.pages_agree(other, ends));
    let is_bent = others().any(|other| {
        let [one, other] = [first, other].map(|cell| &base.facets[cell.facet as usize]);
        // A rounded edge is as sharp as any, to a cut that is deeper than its radius.
        let is_tight = 4.0 * relief.depth() * one.normal.distance(other.normal) > one.width + other.width;
        is_tight || one.normal.dot(other.normal) < CREASE_COSINE.into()
    });
    if is_continuous && (!is_bent || first.pages.is_empty()) {
        return None;
    }

    let (ends, sides) = (
        ends.map(|end| base.points[end as usize]),
        Vec::from_iter(cells.clone().map(|cell| relief.on_cell(cell as usize))),
    );
    let steps_on = |side: &CellRelief| {
        let [start, end] = ends.map(|end| side.frame.weights(end));
        let steps = side.walled_fields().map(|(field, chart)| {
            8.0 * chart.texel(start, start).distance(chart.texel(end, start)) / (chart.stretch * field.step)
        });
        steps.fold(2.0, f64::max)
    };
    let steps = sides.iter().map(steps_on).fold(0.0, f64::max).min(MAX_SAMPLES) as u32;
    let (mut mismatch, mut highest) = (0.0_f64, 0.0_f64);
    for step in 0..=steps {
        let point = ends[0].lerp(ends[1], f64::from(step) / f64::from(steps));
        let heights = sides.iter().map(|side| side.height(point));
        let (low, high) =
            heights.fold((f64::MAX, f64::MIN), |(low, high), height| (low.min(height), high.max(height)));
        let is_one_sided = low * high == 0.0 && sides.iter().any(|side| side.charts.is_empty());
        mismatch = mismatch.max(if is_one_sided && low != high { f64::MAX } else { high - low });
        highest = highest.max(low).max(-high);
    }
    let steepest =
        relief.fields().map(|field| f64::from(field.cut.section.params.steepness).abs()).fold(0.0, f64::max);
    let normals = cells.clone().map(|cell| base.facets[base.cells[cell as usize].facet as usize].normal);
    Some((
        (mismatch > relief.tolerances.edge).then(|| Seam {
            ends,
            cells: cells.clone().collect(),
            slope: RAMP_SLOPE * steepest.max(1.0),
        }),
        (is_bent && highest > 0.0).then(|| Bend {
            ends,
            normals: normals.collect(),
            reach: BEND_REACH * highest,
        }),
    ))
}

/// Which way the points of a cell move for a height of 1.
pub(super) struct Directions<'a> {
    smooth: [DVec3; 3],
    normal: DVec3,
    pub bends: Vec<&'a Bend>,
}

impl Directions<'_> {
    /// On a bend it rises by 1 over each face that meets there, as nearly as least squares allow.
    pub fn at(&self, point: DVec3, weights: DVec3) -> DVec3 {
        let smooth = mix(self.smooth, weights);
        let outer = |normal: DVec3| DMat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
        let (mut matrix, mut wanted, mut total) = (DMat3::ZERO, DVec3::ZERO, 0.0);
        for (bend, weight) in
            self.bends.iter().map(|bend| (bend, bend.weight(point))).filter(|bend| bend.1 > 0.0)
        {
            // The far side of a thin wall is near too, but is no neighbour.
            for &normal in bend.normals.iter().filter(|normal| normal.dot(self.normal) > -0.7) {
                matrix += outer(normal) * weight;
                wanted += normal * (weight * weight * (1.0 - smooth.dot(normal)));
                total += weight;
            }
        }
        if total == 0.0 {
            return smooth;
        }
        let matrix = matrix + (outer(self.normal) + DMat3::IDENTITY * 1e-3) * total;
        (smooth + matrix.inverse() * wanted).clamp_length_max(MAX_MITRE)
    }
}
