//! Moving along a surface from triangle to triangle.

use glam::DVec3;

use super::query::weights_in;
use super::surface::Surface;

/// A point this near to a triangle lies on it. It covers the rounding of stored curves.
pub(crate) const ON_SURFACE: f64 = 5e-5;
/// A walk that has crossed this many edges is circling a vertex.
const MAX_CROSSINGS: usize = 10_000;

/// A point of a [`Surface`], with the triangle that holds it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SurfacePoint {
    pub triangle: u32,
    pub position: DVec3,
}

impl Surface {
    pub fn nearest(&self, position: DVec3) -> SurfacePoint {
        let hit = self.mesh.nearest(position);
        SurfacePoint { triangle: hit.triangle, position: hit.position }
    }

    /// As [`Self::nearest`], but quicker for a position on the surface and close to `from`.
    pub fn nearest_from(&self, mut from: SurfacePoint, position: DVec3) -> SurfacePoint {
        for _ in 0..4 {
            from = self.walk(from, position - from.position);
            if from.position.distance(position) < ON_SURFACE {
                return from;
            }
        }
        self.nearest(position)
    }

    /// The end of the straightest geodesic (Polthier and Schmies 1998) that starts as the part of `step` in the
    /// triangle's plane does, and is as long. It stops at a border.
    pub fn walk(&self, mut at: SurfacePoint, step: DVec3) -> SurfacePoint {
        let (mut step, mut entry) = (step.reject_from_normalized(self.mesh.facing(at.triangle)), None);
        for _ in 0..MAX_CROSSINGS {
            let corners = self.mesh.positions(at.triangle);
            let [start, end] = [at.position, at.position + step].map(|point| weights_in(corners, point));
            let exits =
                (0..3).filter(|&corner| end[corner] < start[corner].min(0.0) && Some(corner) != entry);
            let exits = exits.map(|corner| (start[corner].max(0.0) / (start[corner] - end[corner]), corner));
            let Some((share, corner)) = exits.min_by(|one, other| one.0.total_cmp(&other.0)) else {
                return SurfacePoint { position: at.position + step, ..at };
            };
            at.position += share * step;
            let Some((triangle, opposite, unfolded)) = self.cross(at.triangle, corner, (1.0 - share) * step)
            else {
                break;
            };
            (at.triangle, entry, step) = (triangle, Some(opposite), unfolded);
        }
        at
    }

    /// The triangle past the edge that faces `corner`, its own corner that faces that edge, and `vector` unfolded
    /// into its plane. `None` at a border.
    pub fn cross(&self, triangle: u32, corner: usize, vector: DVec3) -> Option<(u32, usize, DVec3)> {
        let next = self.neighbour(triangle, (corner + 1) % 3)?;
        let ([start, end], points) = (next.corners, self.mesh.positions(next.triangle));
        let (hinge, opposite) = ((points[end] - points[start]).try_normalize()?, 3 - start - end);
        let inward = (points[opposite] - points[start]).reject_from_normalized(hinge).try_normalize()?;
        let along = vector.project_onto_normalized(hinge);
        Some((next.triangle, opposite, along + vector.distance(along) * inward))
    }

    pub fn hit(&self, SurfacePoint { triangle, position }: SurfacePoint) -> super::Hit {
        super::Hit::new(
            triangle,
            self.mesh.triangle(triangle),
            weights_in(self.mesh.positions(triangle), position),
        )
    }
}
