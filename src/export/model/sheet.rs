//! Textures for a page that follows a mesh's UVs. They are a rectangle of the UV plane, and know no triangles.
//!
//! A texture can only repeat or clamp, while the page may be moved, turned, copied around a mesh and
//! surrounded by bare surface. UVs stay as they are wherever that can be made to work.

use glam::{BVec2, DAffine2, DVec2, Vec2, Vec3};

use super::face::Face;
use crate::engraving::Engraving;
use crate::mesh::raster::bounds;
use crate::mesh::{ChartVertex, NO_STRETCH, OwnMaterial, Vertex};

/// The bare border, as a share of the page, that clamping spreads over the rest of the surface.
const MARGIN: f64 = 0.02;

#[derive(Clone, Copy)]
pub(crate) struct Sheet {
    pub repeats: BVec2,
    /// The textures' width and height, in proportion.
    pub shape: DVec2,
    texture_from_uv: DAffine2,
    /// How far the textures and the page are turned against the mesh's tangents, clockwise.
    texture_radians: f64,
    page_radians: f64,
}

impl Sheet {
    /// `None` if the page is laid on the mesh in another way.
    pub fn new(engraving: &Engraving) -> Option<Self> {
        let (page, mesh) = (engraving.main_page(), engraving.mesh());
        if page.chart().is_some() {
            return None;
        }
        let page_from_uv = page.px_from_uv();
        let page_from_unit = DAffine2::from_scale(DVec2::new(page.size.width, page.size.height));
        let has_images =
            mesh.parts.iter().filter_map(|part| part.material.as_ref()).any(OwnMaterial::has_images);
        let page_radians = page.placement.turn_degrees.to_radians();
        let (texture_from_uv, repeats, texture_radians) = if page.wraps() && !has_images {
            // The texture is one page at full resolution, and the UVs are changed to the page's.
            (page_from_unit.inverse() * page_from_uv, BVec2::TRUE, page_radians)
        } else {
            let (low, high) = bounds(mesh.vertices.iter().map(|vertex| vertex.uv));
            let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE]
                .map(|corner| corner + (2.0 * corner - 1.0) * MARGIN);
            let uv_from_unit = page_from_uv.inverse() * page_from_unit;
            let (page_low, page_high) =
                bounds(corners.map(|corner| uv_from_unit.transform_point2(corner).as_vec2()));
            let repeats = page.uv_copies();
            let is_unit = repeats | (low.cmpge(Vec2::splat(-1e-3)) & high.cmple(Vec2::splat(1.001)));
            let (low, high) = if has_images {
                (low, high)
            } else {
                (page_low.max(low).min(Vec2::ZERO), page_high.min(high).max(Vec2::ONE))
            };
            let (low, high) =
                (Vec2::select(is_unit, Vec2::ZERO, low), Vec2::select(is_unit, Vec2::ONE, high));
            let size = (high - low).max(Vec2::splat(1e-6));
            (DAffine2::from_scale_angle_translation(size.into(), 0.0, low.into()).inverse(), repeats, 0.0)
        };
        let on_page = page_from_uv * texture_from_uv.inverse();
        let shape = if has_images {
            DVec2::ONE
        } else {
            DVec2::new(on_page.x_axis.length(), on_page.y_axis.length())
        };
        Some(Self { repeats, shape, texture_from_uv, texture_radians, page_radians })
    }

    pub(super) fn moves_uvs(&self) -> bool {
        !self.texture_from_uv.abs_diff_eq(DAffine2::IDENTITY, 1e-6)
    }

    /// A vertex with the UV and the tangent of the textures.
    pub(super) fn place(&self, vertex: Vertex) -> Vertex {
        let uv = self.texture_from_uv.transform_point2(vertex.uv.into()).as_vec2();
        Vertex { tangent: vertex.turned_tangent(self.texture_radians).into(), uv, ..vertex }
    }

    /// One of the two triangles that fill the textures.
    pub(super) fn half(&self, index: usize) -> Face {
        let uvs = [[Vec2::ZERO, Vec2::ONE][index], Vec2::X, Vec2::Y];
        let flat = Vertex { normal: Vec3::Z, tangent: [1.0, 0.0, 0.0, 1.0], ..Vertex::default() };
        let corner = |at: Vec2| {
            let uv = self.texture_from_uv.inverse().transform_point2(at.into()).as_vec2();
            ChartVertex {
                vertex: Vertex { position: at.extend(0.0), uv, ..flat },
                page_uv: uv,
                page_tangent: flat.turned_tangent(self.page_radians).into(),
                stretch: NO_STRETCH,
            }
        };
        Face {
            uvs,
            tangents: [flat.turned_tangent(self.texture_radians); 3],
            ..Face::engraved(uvs.map(corner))
        }
    }
}
