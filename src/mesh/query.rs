//! Finding points of a mesh: along a ray, at a UV, nearest to a point, and farthest in a direction.

use glam::{DVec2, DVec3, Vec2, Vec3};

use super::bvh::Bvh;
use super::{Mesh, Vertex};

/// How far outside a triangle, in barycentric weight, a point still counts. No ray slips between two.
const EDGE_SLACK: f64 = 1e-9;
/// Boxes grow by this, so that they hold every point within that slack. Meshes fit the unit sphere.
const BOX_SLACK: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
}

/// A point of a mesh.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub triangle: u32,
    pub position: DVec3,
    pub normal: DVec3,
    pub uv: DVec2,
}

impl Hit {
    pub(super) fn new(triangle: u32, corners: [&Vertex; 3], weights: DVec3) -> Self {
        let mix = |get: fn(&Vertex) -> Vec3| {
            let [a, b, c] = corners.map(|vertex| get(vertex).as_dvec3());
            a + weights.y * (b - a) + weights.z * (c - a)
        };
        Self {
            triangle,
            position: mix(|vertex| vertex.position),
            normal: mix(|vertex| vertex.normal).normalize_or(DVec3::Z),
            uv: mix(|vertex| vertex.uv.extend(0.0)).truncate(),
        }
    }
}

impl Mesh {
    fn bvh<const N: usize>(&self, point: fn(&Vertex) -> [f32; N]) -> Bvh<N> {
        Bvh::new((0..self.triangle_count()).map(|index| self.triangle(index).map(point)))
    }

    fn by_position(&self) -> &Bvh<3> {
        self.by_position.get_or_init(|| self.bvh(|vertex| vertex.position.into()))
    }

    /// Builds now what the first query would have to.
    pub fn prepare_queries(&self) {
        self.by_position();
    }

    /// The first point that a ray meets, on either side of a triangle.
    pub fn cast(&self, ray: Ray) -> Option<Hit> {
        self.cast_within(ray, f64::INFINITY)
    }

    /// The same, at most `limit` steps along the ray.
    pub fn cast_within(&self, ray: Ray, limit: f64) -> Option<Hit> {
        let entry = |low: [f32; 3], high: [f32; 3]| {
            ray.enters(dvec3(low) - BOX_SLACK, dvec3(high) + BOX_SLACK).filter(|&along| along <= limit)
        };
        let meeting = |index: u32| ray.meets(self.triangle(index)).filter(|&(along, _)| along <= limit);
        let (_, index) = self.by_position().minimise(entry, |index| Some(meeting(index)?.0))?;
        meeting(index).map(|(_, weights)| Hit::new(index, self.triangle(index), weights))
    }

    /// What is seen of the mesh's centre from far along a unit `direction`. If that is a hole, it is the middle of
    /// the nearest part, such as the top of a ring.
    pub fn middle_of_side(&self, direction: DVec3) -> Option<Hit> {
        const STEPS: u32 = 128;
        let seen = |aside: DVec3| self.cast(Ray { origin: 2.0 * direction + aside, direction: -direction });
        seen(DVec3::ZERO).or_else(|| {
            let up = if direction.y.abs() < 0.9 { DVec3::Y } else { DVec3::NEG_Z };
            let nearest = self.nearest(direction * self.support(direction) + 0.01 * up).position;
            let (way, up) =
                (nearest.reject_from(direction).try_normalize()?, up.reject_from(direction).normalize());
            // The facets of a round hole would put its nearest point a little to one side.
            let step = if way.dot(up) > 0.95 { up } else { way } / f64::from(STEPS);
            let hits = (1..STEPS).map(|count| seen(f64::from(count) * step));
            let part: Vec<Hit> = hits.skip_while(Option::is_none).map_while(|hit| hit).collect();
            part.get(part.len() / 2).copied()
        })
    }

    /// The nearest point of any triangle that has an area.
    pub fn nearest(&self, point: DVec3) -> Hit {
        let to_box =
            |low: [f32; 3], high: [f32; 3]| Some(point.distance(point.clamp(dvec3(low), dvec3(high))));
        let to_triangle = |index: u32| {
            (self.facing(index) != DVec3::ZERO)
                .then(|| point.distance(nearest_in(self.positions(index), point)))
        };
        let index = self.by_position().minimise(to_box, to_triangle).map_or(0, |(_, index)| index);
        let corners = self.positions(index);
        Hit::new(index, self.triangle(index), weights_in(corners, nearest_in(corners, point)))
    }

    /// The point with the given UV. Of several it is the one that faces most nearly forward.
    pub fn locate(&self, uv: DVec2) -> Option<Hit> {
        if let Some(size) = self.sheet_size {
            let position = ((uv - 0.5) * size * DVec2::new(1.0, -1.0)).extend(0.0);
            return Some(Hit { triangle: 0, position, normal: DVec3::Z, uv });
        }
        let hit = |index: u32| {
            let weights = weights_in(
                self.triangle(index).map(|vertex| vertex.uv.as_dvec2().extend(0.0)),
                uv.extend(0.0),
            );
            is_inside(weights).then(|| Hit::new(index, self.triangle(index), weights))
        };
        let holds_uv = |low: [f32; 2], high: [f32; 2]| {
            let nearest = uv.clamp(Vec2::from(low).into(), Vec2::from(high).into());
            nearest.abs_diff_eq(uv, BOX_SLACK).then_some(f64::NEG_INFINITY)
        };
        let by_uv = self.by_uv.get_or_init(|| self.bvh(|vertex| vertex.uv.into()));
        hit(by_uv.minimise(holds_uv, |index| Some(-hit(index)?.normal.z))?.1)
    }

    /// The support function: the largest dot product of `direction` with any point of the mesh.
    pub fn support(&self, direction: DVec3) -> f64 {
        let of_box = |low: [f32; 3], high: [f32; 3]| {
            Some(-(dvec3(low) * direction).max(dvec3(high) * direction).element_sum())
        };
        let of_triangle = |index: u32| {
            self.triangle(index)
                .map(|vertex| -direction.dot(vertex.position.into()))
                .into_iter()
                .reduce(f64::min)
        };
        self.by_position().minimise(of_box, of_triangle).map_or(0.0, |(least, _)| -least)
    }
}

impl Ray {
    /// How far along the ray it enters a box, by the slab test (Kay and Kajiya 1986).
    fn enters(self, low: DVec3, high: DVec3) -> Option<f64> {
        let [one, other] = [low, high].map(|corner| (corner - self.origin) / self.direction);
        let (entry, exit) = (one.min(other).max_element().max(0.0), one.max(other).min_element());
        (entry <= exit).then_some(entry)
    }

    /// How far along the ray it meets a triangle, and the weights of its corners there
    /// (Möller and Trumbore 1997).
    fn meets(self, triangle: [&Vertex; 3]) -> Option<(f64, DVec3)> {
        let [a, b, c] = triangle.map(|vertex| vertex.position.as_dvec3());
        let (across, from_a) = (self.direction.cross(c - a), self.origin - a);
        let (up, scale) = (from_a.cross(b - a), (b - a).dot(across).recip());
        let weights = scale * DVec2::new(from_a.dot(across), self.direction.dot(up));
        let weights = DVec3::new(1.0 - weights.element_sum(), weights.x, weights.y);
        let along = scale * (c - a).dot(up);
        (along > 0.0 && is_inside(weights)).then_some((along, weights))
    }
}

fn dvec3(point: [f32; 3]) -> DVec3 {
    Vec3::from(point).into()
}

/// Whether the weights of a triangle's corners name a point of it.
fn is_inside(weights: DVec3) -> bool {
    weights.is_finite() && weights.min_element() > -EDGE_SLACK
}

/// The barycentric weights of a point's projection onto a triangle. They are all -1 if it has no area.
pub(crate) fn weights_in([a, b, c]: [DVec3; 3], point: DVec3) -> DVec3 {
    let normal = (b - a).cross(c - a);
    let weights = DVec2::new((point - a).cross(c - a).dot(normal), (b - a).cross(point - a).dot(normal))
        / normal.length_squared();
    if weights.is_finite() {
        DVec3::new(1.0 - weights.element_sum(), weights.x, weights.y)
    } else {
        DVec3::NEG_ONE
    }
}

#[inline]
pub(crate) fn nearest_on([start, end]: [DVec3; 2], point: DVec3) -> DVec3 {
    start.lerp(end, ((point - start).dot(end - start) / start.distance_squared(end)).clamp(0.0, 1.0))
}

pub(crate) fn area_of([a, b, c]: [DVec3; 3]) -> f64 {
    0.5 * (b - a).cross(c - a).length()
}

pub(crate) fn nearest_in(corners @ [a, b, c]: [DVec3; 3], point: DVec3) -> DVec3 {
    let weights = weights_in(corners, point);
    if weights.min_element() >= 0.0 {
        return weights.x * a + weights.y * b + weights.z * c;
    }
    [[a, b], [b, c], [c, a]]
        .map(|edge| nearest_on(edge, point))
        .into_iter()
        .fold(a, |best, next| if point.distance(next) < point.distance(best) { next } else { best })
}

#[cfg(test)]
mod tests {
    use std::sync::LazyLock;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::mesh::shapes;

    static MESHES: LazyLock<[Mesh; 3]> =
        LazyLock::new(|| [shapes::torus, shapes::cylinder, shapes::plate].map(|shape| shape(1.0)));

    fn vector(side: f64) -> impl Strategy<Value = DVec3> {
        // Zeros give rays that run along the boxes' faces.
        prop::array::uniform3(prop_oneof![1 => Just(0.0), 4 => -side..side]).prop_map(DVec3::from)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_hierarchy_finds_what_testing_every_triangle_does(shape in 0..3_usize, origin in vector(2.0), target in vector(0.8)) {
            let (mesh, ray) = (&MESHES[shape], Ray { origin, direction: target - origin });
            let all = (0..mesh.indices.len() as u32 / 3).filter_map(|index| ray.meets(mesh.triangle(index)));
            let first = all.map(|(along, _)| along).reduce(f64::min).map(|along| origin + along * ray.direction);
            let hit = mesh.cast(ray);
            prop_assert_eq!(hit.is_some(), first.is_some());
            prop_assert!(hit.zip(first).is_none_or(|(hit, first)| hit.position.abs_diff_eq(first, EDGE_SLACK)));
            if let Some(hit) = hit.filter(|hit| hit.uv.y >= 0.0) {
                prop_assert!(mesh.locate(hit.uv).unwrap().uv.abs_diff_eq(hit.uv, EDGE_SLACK));
            }
            let farthest = mesh.vertices.iter().map(|vertex| origin.dot(vertex.position.into())).fold(f64::MIN, f64::max);
            prop_assert_eq!(mesh.support(origin), farthest);
        }
    }
}
