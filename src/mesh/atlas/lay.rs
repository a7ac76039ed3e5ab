//! Brings curves from the model onto the page.

use glam::{DVec2, DVec3};
use kurbo::{Line, Point, QuadBez};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Atlas, MAX_SPAN};
use crate::curves::{Excerpt, Network, Radii, Segment};
use crate::mesh::surface::Surface;
use crate::mesh::walk::{ON_SURFACE, SurfacePoint};
use crate::mesh::{SurfaceCurve, weights_in};

/// A point that is farther than this from the surface is left out, in the mesh's units.
const MAX_LIFT: f64 = 0.02;
/// A span that is this many times as long on the page as in space crosses a tear in the margin.
const TEAR_RATIO: f64 = 3.0;

/// Curves on an atlas's page.
pub(crate) struct Laid {
    pub network: Network,
    /// Whether some of their points do not lie on the surface.
    pub is_off_surface: bool,
}

/// A point of a curve, found on the surface.
#[derive(Clone, Copy)]
struct Located {
    at: SurfacePoint,
    lift: f64,
    radius_px: f32,
    /// From the curve's start.
    along: f64,
}

impl Atlas {
    pub fn lay(&self, surface: &Surface, curves: &[&SurfaceCurve]) -> Laid {
        let key = |point: &DVec3| point.to_array().map(f64::to_bits);
        let ends = |curve: &SurfaceCurve| [curve.points.first(), curve.points.last()].map(|end| end.map(key));
        let mut ends_at = FxHashMap::<_, u32>::default();
        curves.iter().flat_map(|curve| ends(curve)).for_each(|end| *ends_at.entry(end).or_default() += 1);
        let lay = |curve: &&SurfaceCurve| {
            let (points, are_open) = (locate(surface, curve), ends(curve).map(|end| ends_at[&end] == 1));
            let is_off = points.iter().any(|point| point.lift > 20.0 * ON_SURFACE);
            (self.lay_points(surface, &points, curve.is_closed(), are_open), is_off)
        };
        let laid: Vec<_> = curves.par_iter().map(lay).collect();
        let (strokes, radii, excerpts): (Vec<_>, Vec<_>, Vec<_>) =
            laid.iter().flat_map(|curve| &curve.0).copied().collect();
        Laid {
            network: Network::from_strokes(self.page, strokes).with_radii(radii).with_excerpts(excerpts),
            is_off_surface: laid.iter().any(|curve| curve.1),
        }
    }

    /// One curve's segments on each island in turn.
    fn lay_points(
        &self,
        surface: &Surface,
        points: &[Located],
        is_closed: bool,
        are_open: [bool; 2],
    ) -> Vec<(Segment, Radii, Excerpt)> {
        let (px_per_unit, mut segments) = (surface.mesh.model_px_per_unit(), Vec::new());
        let Some(last) = points.len().checked_sub(1).filter(|&last| last > 0) else { return segments };
        let places = |point: &Located| self.places_of(point.at.triangle).iter().map(|placed| placed.island);
        let mut islands = Vec::from_iter(points.iter().flat_map(places));
        islands.sort_unstable();
        islands.dedup();
        let length = points[last].along;
        for island in islands {
            let flat = Vec::from_iter(points.iter().map(|point| self.on_island(surface, point, island)));
            let [low, high] = self.boxes[island as usize];
            // The middle of the span between two points, and the values there.
            let middle = |one: usize, other: usize| {
                let ([from, to], ends) = ([flat[one]?.0, flat[other]?.0], [points[one], points[other]]);
                let is_whole = from.distance(to)
                    <= TEAR_RATIO * ends[0].at.position.distance(ends[1].at.position) + ON_SURFACE;
                is_whole.then(|| {
                    (
                        from.midpoint(to),
                        ends[0].radius_px.midpoint(ends[1].radius_px),
                        ends[0].along.midpoint(ends[1].along),
                    )
                })
            };
            for (index, &point) in flat.iter().enumerate().take(last + 1) {
                let Some((control, distance)) = point else { continue };
                // An open curve's first and last spans are whole, and a closed one's are joined.
                let [before, after] = match index {
                    0 if is_closed => {
                        [middle(last - 1, last).map(|it| (it.0, it.1, it.2 - length)), middle(0, 1)]
                    }
                    0 if last == 1 => [middle(0, 0), middle(0, 1).and(middle(1, 1))],
                    _ if index == 0 || index == last => continue,
                    _ => [(index - 1, 0), (index + 1, last)].map(|(next, end)| {
                        middle(index, next).and_then(|it| {
                            if next == end && !is_closed { middle(end, end) } else { Some(it) }
                        })
                    }),
                };
                let Some((start, end)) = before.zip(after) else { continue };
                let is_near = distance < self.reach + control.distance(start.0).max(control.distance(end.0));
                if !is_near || control.clamp(low, high) != control {
                    continue;
                }
                let [p0, p1, p2] = [start.0, control, end.0]
                    .map(|point| Point::new(px_per_unit * point.x, px_per_unit * point.y));
                let segment = if last == 1 {
                    Segment::Line(Line::new(p0, p2))
                } else {
                    Segment::Quad(QuadBez::new(p0, p1, p2))
                };
                let along_px = [start.2, end.2].map(|along| px_per_unit * along);
                segments.push((
                    segment,
                    [start.1, end.1],
                    Excerpt { along_px, length_px: px_per_unit * length, is_closed, are_open },
                ));
            }
        }
        segments
    }

    /// Where a point lies on an island or in its margin, and how far out that is.
    fn on_island(&self, surface: &Surface, point: &Located, island: u32) -> Option<(DVec2, f64)> {
        let placed = self
            .places_of(point.at.triangle)
            .iter()
            .find(|placed| placed.island == island && point.lift < MAX_LIFT)?;
        let weights = weights_in(surface.mesh.positions(placed.triangle), point.at.position);
        let [a, b, c] =
            placed.nodes.map(|node| self.nodes[node as usize]).map(|node| node.point.extend(node.distance));
        let mixed = weights.x * a + weights.y * b + weights.z * c;
        Some((mixed.truncate(), mixed.z))
    }
}

/// A curve's points, with more between those that lie far apart.
fn locate(surface: &Surface, curve: &SurfaceCurve) -> Vec<Located> {
    let mut located: Vec<Located> = Vec::with_capacity(curve.points.len());
    for (index, &point) in curve.points.iter().enumerate() {
        let before = index.saturating_sub(1);
        let steps = (curve.points[before].distance(point).min(2.0) / (1.05 * MAX_SPAN)).ceil().max(1.0);
        for share in (1..=steps as u32).map(|step| f64::from(step) / steps) {
            let (position, last) = (curve.points[before].lerp(point, share), located.last());
            // Curves that share an end must find the very same point for it.
            let is_end = share == 1.0 && index == curve.points.len() - 1;
            let at = last
                .filter(|_| !is_end)
                .map_or_else(|| surface.nearest(position), |last| surface.nearest_from(last.at, position));
            located.push(Located {
                at,
                lift: if share == 1.0 { at.position.distance(position) } else { 0.0 },
                radius_px: curve.radius_px(before)
                    + share as f32 * (curve.radius_px(index) - curve.radius_px(before)),
                along: last.map_or(0.0, |last| last.along + last.at.position.distance(at.position)),
            });
        }
    }
    located
}
