//! Lays a page on a surface like a label. The work follows the triangles that it covers.
//!
//! ```text
//! anchor -> unfold outward -> join and relax -> Chart
//! ```

#[cfg(test)]
mod tests;

use glam::{BVec2, DMat2, DQuat, DVec2, DVec3};

use super::chart::{Chart, ChartTriangle};
use super::flatten::{Bounds, Facet, Flattening, Patch, nearest_turn};
use super::query::weights_in;
use super::surface::Surface;
use super::{Hit, Mesh, Ray};

/// An up that is within this angle of the normal, about 6 degrees, gives no direction on the surface.
pub(crate) const MIN_UP_SINE: f64 = 0.1;
/// Triangles that are stretched or squeezed more than this stay bare.
const MAX_DISTORTION: f64 = 5.0;
/// How far a page that repeats may run, in radii of the mesh.
const MAX_RUN: f64 = 16.0;
/// Points along each side of the page at which it is checked to lie on the surface.
const COVERAGE_STEPS: usize = 48;

/// What a label is centred on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    /// The surface's nearest point.
    Near(DVec3),
    /// The middle of the side that faces along this axis.
    Side(DVec3),
}

/// A label as it is asked for, in the mesh's space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LabelRequest {
    pub anchor: Anchor,
    /// A unit vector.
    pub up: DVec3,
    /// Clockwise about the page's centre.
    pub turn_radians: f64,
    pub size: DVec2,
    /// From the anchor to the page's centre, right and down before the turn.
    pub offset: DVec2,
    /// Copies along x form a level band, and are resized so that it closes on itself.
    pub repeats: BVec2,
}

/// A label as it lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    /// The anchor's point, with the normal on the label's side.
    pub origin: Hit,
    pub size: DVec2,
    /// The share of the page that lies on the surface.
    pub coverage: f64,
    /// Whether the up that was asked for lies along the normal, so that another stands in.
    pub lacks_up: bool,
}

impl Label {
    pub fn lay(surface: &Surface, request: &LabelRequest) -> (Self, Chart) {
        let mesh = &surface.mesh;
        let (origin, facing) = find_origin(mesh, request);
        let has_up = |up: &DVec3| up.cross(origin.normal).length() > MIN_UP_SINE;
        // Seen from the front, a page on top reads with its up away from the viewer, and one beneath toward them.
        let spare = [-origin.normal.y.signum() * DVec3::Z, DVec3::Y].into_iter().find(has_up);
        let axis = Some(request.up).filter(has_up).or(spare).unwrap_or(DVec3::X);
        let axis = DQuat::from_axis_angle(origin.normal, -request.turn_radians) * axis;
        let level = axis.cross(origin.normal).normalize();
        let right = level.reject_from_normalized(facing).normalize_or(facing.any_orthonormal_vector());
        let first = Facet::new(origin.triangle, facing, right).pinned(origin.position, DVec2::ZERO);

        let centre = DVec2::from_angle(request.turn_radians).rotate(request.offset * DVec2::new(1.0, -1.0));
        let unfold = |size: DVec2| {
            let half = DVec2::select(request.repeats, DVec2::splat(MAX_RUN), 0.5 * size);
            let page = Bounds { low: centre - half, high: centre + half };
            let wanted = Bounds { low: page.low.min(DVec2::ZERO), high: page.high.max(DVec2::ZERO) };
            let patch = Patch::grow(surface, first, wanted, request.repeats.x.then_some(axis));
            (
                Flattening::join(&patch, |facet| page.overlaps(patch.flat(&patch.facets[facet]), 0.0)),
                patch,
                page,
            )
        };
        let mut size = request.size;
        let (mut flattening, mut patch, mut page) = unfold(size);
        if let Some(period) = request.repeats.x.then(|| flattening.period(page)).flatten() {
            size *= period / (size.x * (period / size.x).round().max(1.0));
            (flattening, patch, page) = unfold(size);
            flattening.close(period);
        }
        flattening.relax();

        // Relaxing lets the patch drift, so the anchor and its up are put back. A band's seam holds its turn.
        let weights = weights_in(mesh.positions(origin.triangle), origin.position).to_array();
        let drift: DVec2 = (0..3)
            .map(|corner| weights[corner] * flattening.points[flattening.nodes[0][corner] as usize])
            .sum();
        let turn = if request.repeats.x {
            DVec2::X
        } else {
            nearest_turn(flattening.jacobian(0)) * DVec2::new(1.0, -1.0)
        };
        flattening.points.iter_mut().for_each(|point| *point = turn.rotate(*point - drift));

        let uv = |point: &DVec2| 0.5 + (point - centre) / (size * DVec2::new(1.0, -1.0));
        let uvs: Vec<DVec2> = flattening.points.iter().map(uv).collect();
        let chart =
            Chart::new(mesh, &usable_triangles(&patch, &flattening, page), &uvs, DMat2::from_diagonal(size));
        (Self { origin, size, coverage: coverage(&chart), lacks_up: !has_up(&request.up) }, chart)
    }
}

/// The anchor's point and its triangle's normal, both on the outside.
fn find_origin(mesh: &Mesh, request: &LabelRequest) -> (Hit, DVec3) {
    // On an edge, this prefers the face that has an up.
    let nearest = |point: DVec3| mesh.nearest(point - 1e-7 * request.up);
    let (hit, toward_eye) = match request.anchor {
        Anchor::Near(point) => (nearest(point), None),
        Anchor::Side(axis) => {
            let hit = mesh.middle_of_side(axis);
            (hit.unwrap_or_else(|| nearest(axis * mesh.support(axis))), hit.map(|_| axis))
        }
    };
    let facing = mesh.facing(hit.triangle);
    let is_open =
        |direction: DVec3| mesh.cast(Ray { origin: hit.position + 1e-5 * direction, direction }).is_none();
    let is_inside_out =
        toward_eye.map_or_else(|| !is_open(facing) && is_open(-facing), |eye| facing.dot(eye) < 0.0);
    let side = if is_inside_out { -1.0 } else { 1.0 };
    let normal = if hit.normal.dot(facing) > 0.5 { hit.normal } else { facing };
    (Hit { normal: side * normal, ..hit }, side * facing)
}

/// Those under the page that are neither folded over nor stretched past use, in the mesh's order.
fn usable_triangles(patch: &Patch, flattening: &Flattening, page: Bounds) -> Vec<ChartTriangle> {
    let usable = |(facet, &nodes): (usize, &[u32; 3])| {
        let DMat2 { x_axis, y_axis } = flattening.jacobian(facet);
        let [conformal, shear] =
            [x_axis - y_axis.perp(), x_axis + y_axis.perp()].map(|part| 0.5 * part.length());
        let is_sound = conformal + shear < MAX_DISTORTION && conformal - shear > MAX_DISTORTION.recip();
        let index = patch.facets[facet].triangle;
        (is_sound && page.overlaps(nodes.map(|node| flattening.points[node as usize]), 0.0))
            .then(|| ChartTriangle { index, source: patch.surface.source(index), nodes })
    };
    let mut triangles: Vec<_> = flattening.nodes.iter().enumerate().filter_map(usable).collect();
    triangles.sort_unstable_by_key(|triangle| triangle.index);
    triangles
}

fn coverage(chart: &Chart) -> f64 {
    let mut is_covered = [[false; COVERAGE_STEPS]; COVERAGE_STEPS];
    for triangle in chart.triangles() {
        let corners @ [a, b, c] =
            triangle.map(|corner| (corner.page_uv.as_dvec2() * COVERAGE_STEPS as f64 - 0.5).extend(0.0));
        let [low, high] = [a.min(b).min(c).ceil(), a.max(b).max(c) + 1.0]
            .map(|corner| corner.min(DVec3::splat(COVERAGE_STEPS as f64)).as_usizevec3());
        for (x, y) in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| (x, y))) {
            is_covered[y][x] |=
                weights_in(corners, DVec3::new(x as f64, y as f64, 0.0)).min_element() > -1e-6;
        }
    }
    is_covered.as_flattened().iter().filter(|&&is_covered| is_covered).count() as f64
        / COVERAGE_STEPS.pow(2) as f64
}
