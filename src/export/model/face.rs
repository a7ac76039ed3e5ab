//! A triangle as it lies in a texture.

use glam::{DAffine2, DVec2, Vec2, Vec3, Vec4};

use crate::mesh::{ChartVertex, NO_STRETCH, Vertex};

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub corners: [ChartVertex; 3],
    /// Each corner's place in the texture's unit square, and the tangent that goes with those places.
    pub uvs: [Vec2; 3],
    pub tangents: [Vec4; 3],
    /// If not, the corners' values for the page mean nothing.
    pub has_page: bool,
    /// Its triangle of the overlay, if there is one.
    pub overlaid: Option<usize>,
}

impl Face {
    /// In the model's own UVs.
    pub fn engraved(corners: [ChartVertex; 3]) -> Self {
        let vertices = corners.map(|corner| corner.vertex);
        let (uvs, tangents) =
            (vertices.map(|vertex| vertex.uv), vertices.map(|vertex| vertex.tangent.into()));
        Self { corners, uvs, tangents, has_page: true, overlaid: None }
    }

    /// In the model's own UVs.
    pub fn bare(vertices: [Vertex; 3]) -> Self {
        let corner = |vertex: Vertex| ChartVertex {
            vertex,
            page_uv: Vec2::ZERO,
            page_tangent: vertex.tangent,
            stretch: NO_STRETCH,
        };
        Self { has_page: false, ..Self::engraved(vertices.map(corner)) }
    }

    /// Of the surface.
    pub fn area(&self) -> f32 {
        let [a, b, c]: [Vec3; 3] = self.corners.map(|corner| corner.vertex.position);
        0.5 * (b - a).cross(c - a).length()
    }
}

/// The map that takes the corners of one triangle to those of another. It is not finite if `from` has no area.
pub(super) fn affine_between(from: [Vec2; 3], to: [Vec2; 3]) -> DAffine2 {
    let span = |[a, b, c]: [DVec2; 3]| DAffine2::from_cols(b - a, c - a, a);
    span(to.map(|corner| corner.as_dvec2())) * span(from.map(|corner| corner.as_dvec2())).inverse()
}
