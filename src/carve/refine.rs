//! Splits one cell until its edges lie on the relief's creases.
//!
//! Between straight walls, the point of an edge that is farthest from the relief is on a crease. So edges are split
//! there, and where two sides of a face are, the new edge between them runs along the crease. This is done first for
//! each field's distance, which gives the curves and the ridges between them. The profile's contours are then level
//! sets of that distance. Last it is done for the height itself, which finds where layers and seams meet.

use glam::{DVec2, DVec3};

use super::contours::STEEP;
use super::field::Field;
use super::relief::{CellChart, CellRelief};
use super::seams::Directions;
use super::search::{Samples, peak, root};
use super::subdivision::{Point, Subdivision};
use super::tolerances::Tolerances;
use super::triangulation::{
    Barycentric, Face, Node, Triangulation, area_normal, centroid, longest_side, mix, sides,
};
use crate::{Progress, Result};

/// Near a field's walls, no edge is longer than this many of its steps.
const EDGE_STEPS: f64 = 12.0;
const MAX_EDGE_SAMPLES: f64 = 16.0;
/// A cell is cut along at most this many edges of a repeating page each way.
const MAX_PAGE_EDGES: usize = 1024;

/// The rules by which one cell is split.
struct Rules<'a> {
    cell: &'a CellRelief<'a>,
    tolerances: Tolerances,
    /// Two perpendicular steps in the cell's plane, a little longer than a wall is wide.
    across: [DVec3; 2],
}

/// The cell's corners are its first three nodes.
pub(super) fn refine(
    cell: &CellRelief,
    directions: &Directions,
    facet: u32,
    progress: &Progress,
) -> Result<Triangulation> {
    let tolerances = cell.relief.tolerances;
    let (one, other) = area_normal(cell.corners).normalize_or(DVec3::Z).any_orthonormal_pair();
    let rules = Rules { cell, tolerances, across: [one, other].map(|way| 1.1 * tolerances.wall * way) };
    let mut mesh = Subdivision::new(cell.corners, tolerances, progress);
    let walled = Vec::from_iter(cell.walled_fields());
    for &(field, chart) in &walled {
        rules.cover(&mut mesh, field, chart)?;
    }
    let is_bare = walled.is_empty() && cell.corners.iter().all(|&corner| cell.height(corner) == 0.0);
    if !is_bare {
        cell.charts.iter().try_for_each(|chart| rules.cut_page_edges(&mut mesh, chart))?;
        for &(field, chart) in &walled {
            rules.follow_field(&mut mesh, field, chart)?;
        }
        if !directions.bends.is_empty() {
            let weight = |at: DVec3| {
                DVec2::X * directions.bends.iter().map(|bend| bend.weight(at)).fold(-1.0, f64::max)
            };
            mesh.evaluate(weight);
            rules.cut(&mut mesh, weight, |value| value.x, 0.05)?;
        }
        rules.follow_height(&mut mesh, &walled)?;
    }
    let node = |(index, Point { at, value, sides }): (usize, Point)| {
        let lift =
            if value.x == 0.0 { DVec3::ZERO } else { value.x * directions.at(at, cell.frame.weights(at)) };
        Node { base: at, position: at + lift, height: value.x, is_pinned: index < 3, sides }
    };
    Ok(Triangulation {
        nodes: mesh.points.into_iter().enumerate().map(node).collect(),
        faces: mesh.faces.into_iter().map(|corners| Face { corners, facet, samples: Vec::new() }).collect(),
    })
}

impl Rules<'_> {
    /// An edge's length on a page, in texels.
    fn texels(&self, chart: &CellChart, [start, end]: [Point; 2]) -> f64 {
        let (start, end) = (self.cell.frame.weights(start.at), self.cell.frame.weights(end.at));
        chart.texel(start, start).distance(chart.texel(end, start))
    }

    /// Its length in a field's steps.
    fn steps(&self, field: &Field, chart: &CellChart, ends: [Point; 2]) -> f64 {
        self.texels(chart, ends) / (chart.stretch * field.step)
    }

    /// Makes the faces near a field's walls small enough that none hides a whole feature.
    fn cover(&self, mesh: &mut Subdivision, field: &Field, chart: &CellChart) -> Result<()> {
        let halve = |ends: [Point; 2]| {
            let (texels, middle) = (self.texels(chart, ends), ends[0].at.midpoint(ends[1].at));
            // Within a texel the table of reach is too coarse, and the distance itself is known.
            let is_clear = || {
                let reading = self.cell.read(field, chart, middle);
                (reading.x.abs() - reading.y) * chart.stretch > texels
            };
            let is_long = texels > EDGE_STEPS * chart.stretch * field.step && !self.is_short(ends);
            let is_near = || self.cell.reaches(field, chart, &[ends[0].at, ends[1].at], 0.6 * texels);
            (is_long && is_near() && !(texels < 1.0 && is_clear())).then_some(0.5)
        };
        mesh.split(|_| DVec2::ZERO, halve, |_| None, 0.0)
    }

    fn is_short(&self, [start, end]: [Point; 2]) -> bool {
        start.at.distance(end.at) < self.tolerances.deviation
    }

    /// Cuts the faces along the zero of `level`, unless a node lies within `slack` of it.
    fn cut(
        &self,
        mesh: &mut Subdivision,
        value: impl Fn(DVec3) -> DVec2,
        level: impl Fn(DVec2) -> f64,
        slack: f64,
    ) -> Result<()> {
        let crossing = |[start, end]: [Point; 2]| {
            let ends = [level(start.value), level(end.value)];
            (ends[0].min(ends[1]) < -slack && ends[0].max(ends[1]) > slack).then_some(())?;
            let share = root(ends, |share| level(value(start.at.lerp(end.at, share))), 0.01 * slack);
            // At a jump no point is near zero, and the same crossing would be found again and again.
            (share.min(1.0 - share) * start.at.distance(end.at) > 0.1 * self.tolerances.snap
                && level(value(start.at.lerp(end.at, share))).abs() <= slack)
                .then_some(share)
        };
        mesh.split(&value, crossing, |_| None, 0.0)
    }

    /// Puts a wall along each edge of the page, where the relief may end abruptly.
    fn cut_page_edges(&self, mesh: &mut Subdivision, chart: &CellChart) -> Result<()> {
        let cell = self.cell;
        let texel = |at: DVec3| chart.texel(cell.frame.weights(at), DVec3::splat(1.0 / 3.0));
        let half_wall = 0.5 * self.tolerances.wall * chart.texels_per_unit * chart.stretch;
        let [a, b, c] = cell.corners.map(texel);
        let first = ((a.min(b).min(c) + 0.5 * half_wall) / chart.extent).ceil();
        let last = ((a.max(b).max(c) - 0.5 * half_wall) / chart.extent).floor();
        mesh.evaluate(texel);
        for axis in 0..2 {
            for count in (first[axis] as i64..=last[axis] as i64).take(MAX_PAGE_EDGES) {
                for edge in [-half_wall, half_wall].map(|side| count as f64 * chart.extent[axis] + side) {
                    self.cut(mesh, texel, |texel| texel[axis] - edge, 0.1 * half_wall)?;
                }
            }
        }
        Ok(())
    }

    fn follow_field(&self, mesh: &mut Subdivision, field: &Field, chart: &CellChart) -> Result<()> {
        let (cell, tolerances, unit) = (self.cell, self.tolerances, chart.texels_per_unit.recip());
        let read = |at: DVec3| cell.read(field, chart, at) * unit;
        // A curve's corner is a point where many creases meet, which edges would only close in on.
        let corner = |points: [Point; 3]| {
            let weights = points.map(|point| cell.frame.weights(point.at));
            let [a, b, c] = weights.map(|own| chart.texel(own, centroid(weights)));
            let copy = DVec2::from(chart.wraps) * ((a + b + c) / 3.0 / chart.extent).floor() * chart.extent;
            let frame = Barycentric::new([a, b, c].map(|texel| (texel - copy).extend(0.0)));
            let corners = field.corners_within(a.min(b).min(c) - copy, a.max(b).max(c) - copy);
            let within = corners
                .map(|corner| frame.weights(corner.extend(0.0)))
                .filter(|weights| weights.min_element() > 1e-3);
            let mut places = within.map(|weights| mix(points.map(|point| point.at), weights));
            places.find(|at| points.iter().all(|point| point.at.distance(*at) > tolerances.snap))
        };
        mesh.split(|_| DVec2::ZERO, |_| None, corner, 0.0)?;

        let slope = field.contours.as_ref().map_or(STEEP, |contours| contours.slope.min(STEEP));
        let tolerance = (tolerances.edge / slope).min(0.05 * field.width * unit).max(0.5 * tolerances.edge);
        let steps = |ends: [Point; 2]| {
            Some(self.steps(field, chart, ends)).filter(|&steps| steps <= 1.01 * EDGE_STEPS)
        };
        self.follow(mesh, read, steps, tolerance, field.band.map(|texels| texels * unit))?;

        let Some(contours) = &field.contours else {
            let mut sides = [-0.5, 0.5].map(|side| side * tolerances.wall).into_iter();
            return sides.try_for_each(|side| self.cut(mesh, read, |value| value.x - side, tolerances.snap));
        };
        // A groove's own curve is no crossing, but the least distance.
        let mut shares = contours.shares.iter().skip(usize::from(!field.is_signed)).rev();
        shares.try_for_each(|share| {
            self.cut(mesh, read, |value| value.x - share * value.y, 0.9 * tolerances.snap)
        })
    }

    fn follow_height(&self, mesh: &mut Subdivision, walled: &[(&Field, &CellChart)]) -> Result<()> {
        let cell = self.cell;
        let steps = |ends: [Point; 2]| {
            let steps = walled.iter().map(|(field, chart)| self.steps(field, chart, ends));
            // The fields' own features have their edges by now, so half as many samples find the rest.
            Some(0.5 * steps.filter(|&steps| steps <= 1.01 * EDGE_STEPS).fold(0.0, f64::max))
        };
        let tolerance = 1.4 * self.tolerances.edge + cell.relief.chord_error();
        self.follow(mesh, |at| DVec2::X * cell.height(at), steps, tolerance, [f64::MIN, f64::MAX])
    }

    /// Splits until the difference of the two values is linear within `tolerance`, wherever it lies in the `band`.
    /// `steps` says how finely to sample an edge, if at all.
    fn follow(
        &self,
        mesh: &mut Subdivision,
        value: impl Fn(DVec3) -> DVec2,
        steps: impl Fn([Point; 2]) -> Option<f64>,
        tolerance: f64,
        [low, high]: [f64; 2],
    ) -> Result<()> {
        let difference = |value: DVec2| value.x - value.y;
        let truth = |at: DVec3| difference(value(at));
        let strays = |at: DVec3, linear: f64, found: f64| {
            let is_in_band = linear.min(found) < high && linear.max(found) > low;
            is_in_band && (found - linear).abs() > tolerance && !self.is_on_wall(truth, at, linear, found)
        };
        let on_edge = |ends @ [start, end]: [Point; 2]| {
            let count = (steps(ends).filter(|_| !self.is_short(ends))?.min(MAX_EDGE_SAMPLES) + 1.5) as usize;
            let (from, to) = (difference(start.value), difference(end.value));
            let linear = |share: f64| from + (to - from) * share;
            let miss = |share: f64| truth(start.at.lerp(end.at, share)) - linear(share);
            // Off the middle, where symmetry could hide a miss.
            let shares = (0..count).map(|index| (index as f64 + 0.55) / (count as f64 + 0.15));
            let mut samples = Samples::from_slice(&[DVec2::ZERO]);
            samples.extend(shares.map(|share| DVec2::new(share, miss(share))).chain([DVec2::X]));
            let mut worst = 0;
            for (index, &DVec2 { x: share, y: miss }) in samples.iter().enumerate() {
                let is_worse = miss.abs() > samples[worst].y.abs();
                if is_worse && strays(start.at.lerp(end.at, share), linear(share), linear(share) + miss) {
                    worst = index;
                }
            }
            let sign = (worst > 0).then(|| samples[worst].y.signum())?;
            samples.iter_mut().for_each(|sample| sample.y *= sign);
            let resolution = self.tolerances.snap / start.at.distance(end.at);
            let share =
                peak(samples, worst, |share| sign * miss(share), resolution, 0.25 * self.tolerances.snap);
            // A jump beside an end gets a wall of some width.
            Some(share.clamp(2.0 * resolution, 1.0 - 2.0 * resolution))
        };
        let in_face = |points: [Point; 3]| {
            let corners = points.map(|point| point.at);
            let is_wide = area_normal(corners).length() > self.tolerances.wall * longest_side(corners);
            let is_sampled = || sides(points).into_iter().all(|ends| steps(ends).is_some());
            let (at, linear) =
                (centroid(corners), points.iter().map(|point| difference(point.value)).sum::<f64>() / 3.0);
            (is_wide && is_sampled() && strays(at, linear, truth(at))).then_some(at)
        };
        mesh.evaluate(&value);
        mesh.split(&value, on_edge, in_face, self.tolerances.deviation)
    }

    /// Whether `linear` is a value that `truth` takes just beside `at`, on a wall too steep to measure in height.
    fn is_on_wall(&self, truth: impl Fn(DVec3) -> f64, at: DVec3, linear: f64, found: f64) -> bool {
        let least_rise = STEEP * self.across[0].length();
        let passes = |beside: f64| {
            (beside - found).abs() > least_rise
                && (linear - found) / (beside - found) > 0.0
                && (linear - found).abs() < (beside - found).abs() + self.tolerances.edge
        };
        self.across.iter().flat_map(|&step| [at + step, at - step]).any(|beside| passes(truth(beside)))
    }
}
