//! Finding points of a mesh: along a ray, at a UV, and farthest in a direction.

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
    pub position: DVec3,
    pub normal: DVec3,
    pub uv: DVec2,
}

impl Mesh {
    fn triangle(&self, index: u32) -> [&Vertex; 3] {
        self.indices.as_chunks::<3>().0[index as usize].map(|index| &self.vertices[index as usize])
    }

    fn bvh<const N: usize>(&self, point: fn(&Vertex) -> [f32; N]) -> Bvh<N> {
        Bvh::new((0..self.indices.len() as u32 / 3).map(|index| self.triangle(index).map(point)))
    }

    fn by_position(&self) -> &Bvh<3> {
        self.by_position.get_or_init(|| self.bvh(|vertex| vertex.position.into()))
    }

    /// The first point that a ray meets, on either side of a triangle.
    pub fn cast(&self, ray: Ray) -> Option<Hit> {
        let entry =
            |low: [f32; 3], high: [f32; 3]| ray.enters(dvec3(low) - BOX_SLACK, dvec3(high) + BOX_SLACK);
        let (_, index) =
            self.by_position().minimise(entry, |index| Some(ray.meets(self.triangle(index))?.0))?;
        ray.meets(self.triangle(index)).map(|(_, weights)| blend(self.triangle(index), weights))
    }

    /// The point with the given UV. Of several it is the one that faces most nearly forward.
    pub fn locate(&self, uv: DVec2) -> Option<Hit> {
        if let Some(size) = self.sheet_size {
            let position = ((uv - 0.5) * size * DVec2::new(1.0, -1.0)).extend(0.0);
            return Some(Hit { position, normal: DVec3::Z, uv });
        }
        let hit = |index: u32| {
            let [a, b, c] = self.triangle(index).map(|vertex| vertex.uv.as_dvec2());
            let weights =
                DVec2::new((uv - a).perp_dot(c - a), (b - a).perp_dot(uv - a)) / (b - a).perp_dot(c - a);
            is_inside(weights).then(|| blend(self.triangle(index), weights))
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

    /// How far along the ray it meets a triangle, and the weights of the second and third corners there
    /// (Möller and Trumbore 1997).
    fn meets(self, triangle: [&Vertex; 3]) -> Option<(f64, DVec2)> {
        let [a, b, c] = triangle.map(|vertex| vertex.position.as_dvec3());
        let (across, from_a) = (self.direction.cross(c - a), self.origin - a);
        let (up, scale) = (from_a.cross(b - a), (b - a).dot(across).recip());
        let weights = scale * DVec2::new(from_a.dot(across), self.direction.dot(up));
        let along = scale * (c - a).dot(up);
        (along > 0.0 && is_inside(weights)).then_some((along, weights))
    }
}

fn dvec3(point: [f32; 3]) -> DVec3 {
    Vec3::from(point).into()
}

/// Whether the weights of a triangle's second and third corners name a point of it.
fn is_inside(weights: DVec2) -> bool {
    weights.is_finite() && (-weights.min_element()).max(weights.element_sum() - 1.0) < EDGE_SLACK
}

fn blend([a, b, c]: [&Vertex; 3], weights: DVec2) -> Hit {
    let mix = |get: fn(&Vertex) -> Vec3| {
        let [a, b, c] = [a, b, c].map(|vertex| get(vertex).as_dvec3());
        a + weights.x * (b - a) + weights.y * (c - a)
    };
    Hit {
        position: mix(|vertex| vertex.position),
        normal: mix(|vertex| vertex.normal).normalize_or(DVec3::Z),
        uv: mix(|vertex| vertex.uv.extend(0.0)).truncate(),
    }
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
