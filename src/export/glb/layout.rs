//! Which part of a mesh's UV plane its baked textures cover.
//!
//! A texture can only repeat or clamp, while the page may be moved, turned, copied around a mesh and
//! surrounded by bare surface. UVs stay as they are wherever that can be made to work.

use glam::{BVec2, DAffine2, DVec2, UVec2, Vec2, Vec3};
use kurbo::Rect;

use crate::engraving::Engraving;
use crate::export::bake::sampler::Window;
use crate::export::{Bake, BakedMap};
use crate::mesh::{OwnMaterial, Vertex, Wrap};

/// The bare border, as a share of the page, that clamping spreads over the rest of the surface.
const MARGIN: f64 = 0.02;

pub(super) struct TextureLayout {
    pub size: UVec2,
    pub repeats: BVec2,
    texture_from_uv: DAffine2,
    page_from_texture: DAffine2,
    /// How far the texture is turned against the mesh's tangents, clockwise.
    turn_radians: f64,
    pub warning: Option<String>,
}

impl TextureLayout {
    pub fn new(engraving: &Engraving, longer_side: u32) -> Self {
        let (layer, mesh) = (engraving.first_layer(), engraving.mesh());
        let (page, page_from_uv) = (layer.page(), engraving.page_from_uv());
        let page_from_unit = DAffine2::from_scale(DVec2::new(page.width, page.height));
        let mut textured =
            mesh.parts.iter().filter_map(|part| part.material.as_ref()).filter(|own| own.has_images());
        let has_images = textured.clone().next().is_some();
        let (texture_from_uv, repeats, turn_radians) = if layer.wraps() && !has_images {
            // The texture is one page at full resolution, and the UVs are changed to the page's.
            (page_from_unit.inverse() * page_from_uv, BVec2::TRUE, layer.placement.turn_degrees.to_radians())
        } else {
            let (low, high) = bounds(mesh.vertices.iter().map(|vertex| vertex.uv.as_dvec2()));
            let corners = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE]
                .map(|corner| corner + (2.0 * corner - 1.0) * MARGIN);
            let uv_from_unit = page_from_uv.inverse() * page_from_unit;
            let (page_low, page_high) =
                bounds(corners.into_iter().map(|corner| uv_from_unit.transform_point2(corner)));
            let repeats = engraving.uv_copies();
            let is_unit = repeats | (low.cmpge(DVec2::splat(-1e-3)) & high.cmple(DVec2::splat(1.001)));
            let (low, high) = if has_images {
                (low, high)
            } else {
                (page_low.max(low).min(DVec2::ZERO), page_high.min(high).max(DVec2::ONE))
            };
            let (low, high) =
                (DVec2::select(is_unit, DVec2::ZERO, low), DVec2::select(is_unit, DVec2::ONE, high));
            let uv_from_texture =
                DAffine2::from_scale_angle_translation((high - low).max(DVec2::splat(1e-6)), 0.0, low);
            (uv_from_texture.inverse(), repeats, 0.0)
        };
        let page_from_texture = page_from_uv * texture_from_uv.inverse();
        let extent = if has_images {
            DVec2::ONE
        } else {
            DVec2::new(page_from_texture.x_axis.length(), page_from_texture.y_axis.length())
        };
        let size =
            Bake::new(BakedMap::Normal, Rect::new(0.0, 0.0, extent.x, extent.y), longer_side).size.into();
        let warning = (repeats.any() && !textured.all(repeats_with_uv)).then(|| {
            "the model's own textures do not repeat with its UVs, and are exported as if they did".to_owned()
        });
        Self { size, repeats, texture_from_uv, page_from_texture, turn_radians, warning }
    }

    /// Where the textures' pixels lie on the page.
    pub fn window(&self) -> Window {
        Window {
            page_from_pixel: self.page_from_texture * DAffine2::from_scale(self.size.as_dvec2().recip()),
        }
    }

    /// From the textures' pixels to the mesh's own UVs.
    pub fn uv_from_pixel(&self) -> DAffine2 {
        self.texture_from_uv.inverse() * DAffine2::from_scale(self.size.as_dvec2().recip())
    }

    /// A vertex with the UV and the tangent of the textures.
    pub fn place(&self, vertex: Vertex) -> Vertex {
        let [x, y, z, handedness] = vertex.tangent;
        let (normal, handedness) =
            (vertex.normal.normalize_or(Vec3::Z), if handedness < 0.0 { -1.0 } else { 1.0 });
        let tangent =
            Vec3::new(x, y, z).reject_from_normalized(normal).normalize_or(normal.any_orthonormal_vector());
        let turn = Vec2::from_angle(self.turn_radians as f32);
        let tangent = turn.x * tangent - turn.y * handedness * normal.cross(tangent);
        let uv = self.texture_from_uv.transform_point2(vertex.uv.as_dvec2()).as_vec2();
        Vertex { normal, tangent: tangent.extend(handedness).into(), uv, ..vertex }
    }
}

fn bounds(points: impl Iterator<Item = DVec2>) -> (DVec2, DVec2) {
    points.fold((DVec2::MAX, DVec2::MIN), |(low, high), point| (low.min(point), high.max(point)))
}

fn repeats_with_uv(own: &OwnMaterial) -> bool {
    own.wrap == [Wrap::Repeat; 2]
        && own.texture_from_uv.matrix2.to_cols_array().iter().all(|step| step.fract() == 0.0)
}
