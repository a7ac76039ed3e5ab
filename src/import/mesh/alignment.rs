//! Brings the textures of a material onto one layout. They are drawn through one set of UVs, one transform
//! and one sampler, so a texture that has its own is resampled.

use std::sync::Arc;

use glam::{Affine2, Mat2, UVec2, Vec2, Vec4};
use image::RgbaImage;

use super::atlas::Atlas;
use super::textures::Textures;
use crate::base::message::Warnings;
use crate::mesh::{Wrap, texels};

const MIN_SIDE: f32 = 64.0;
/// Unless the texture was larger to begin with.
const MAX_SIDE: u32 = 4096;

pub(super) struct Texture<'a> {
    pub image: Arc<RgbaImage>,
    pub wrap: [Wrap; 2],
    pub texture_from_uv: Affine2,
    /// If it lies on a second set of UVs, those of each corner.
    pub other_uvs: Option<&'a [Vec2]>,
    /// Whether red and green are a direction along its own UVs, which must turn if those are replaced.
    pub holds_directions: bool,
}

impl Texture<'_> {
    pub fn new(image: Arc<RgbaImage>, wrap: [Wrap; 2], texture_from_uv: Affine2) -> Self {
        Self { image, wrap, texture_from_uv, other_uvs: None, holds_directions: false }
    }
}

/// The images, with the wrapping and the transform that they share. `uvs` are those of the material's corners.
pub(super) fn align<const N: usize>(
    mut slots: [Option<Texture>; N],
    uvs: &[Vec2],
    textures: &mut Textures,
    warnings: &mut Warnings,
) -> ([Option<Arc<RgbaImage>>; N], [Wrap; 2], Affine2) {
    let mut images = [const { None }; N];
    let Some(layout) = Layout::choose(&slots.iter().flatten().collect::<Vec<_>>(), uvs) else {
        return (images, [Wrap::Repeat; 2], Affine2::IDENTITY);
    };
    for index in 0..N {
        let Some(texture) = &slots[index] else { continue };
        images[index] = match texture.other_uvs {
            None if uvs.is_empty() || layout.matches(texture) => Some(texture.image.clone()),
            _ if !textures.has_room(warnings) => None,
            None => layout.resample(texture, textures, warnings),
            Some(other_uvs) => {
                let Some(image) = layout.transfer(texture, other_uvs, uvs, textures, warnings) else {
                    warnings.add(
                        "a texture on a second set of UVs is left out, because the first set overlaps itself",
                    );
                    // The others may do with a better layout now.
                    slots[index] = None;
                    return align(slots, uvs, textures, warnings);
                };
                Some(image)
            }
        };
    }
    (images, layout.wrap, layout.texture_from_uv)
}

struct Layout {
    wrap: [Wrap; 2],
    texture_from_uv: Affine2,
    /// Whether every corner falls within the unit square, so that the wrapping does not matter.
    holds_all: bool,
}

impl Layout {
    /// That of the first texture in which the others can be expressed, or else a box around the UVs.
    /// `None` if there is nothing to lay out.
    fn choose(textures: &[&Texture], uvs: &[Vec2]) -> Option<Self> {
        let finite = || uvs.iter().copied().filter(|uv| uv.is_finite());
        let of_texture = |texture: &&Texture| {
            let is_inside =
                |uv| (texture.texture_from_uv.transform_point2(uv) - 0.5).abs().max_element() < 0.501;
            Self {
                wrap: texture.wrap,
                texture_from_uv: texture.texture_from_uv,
                holds_all: finite().all(is_inside),
            }
        };
        let mut own = textures.iter().filter(|texture| texture.other_uvs.is_none()).map(of_texture);
        own.find(|layout| textures.iter().all(|texture| layout.can_hold(texture))).or_else(|| {
            textures.first()?;
            let (low, high) = (finite().reduce(Vec2::min)?, finite().reduce(Vec2::max)?);
            let size = (high - low).max(Vec2::splat(1e-6));
            let texture_from_uv = Affine2::from_scale_angle_translation(size, 0.0, low).inverse();
            Some(Self { wrap: [Wrap::Clamp; 2], texture_from_uv, holds_all: true })
        })
    }

    fn matches(&self, texture: &Texture) -> bool {
        texture.other_uvs.is_none()
            && texture.texture_from_uv.abs_diff_eq(self.texture_from_uv, 1e-6)
            && (texture.wrap == self.wrap || self.holds_all)
    }

    fn can_hold(&self, texture: &Texture) -> bool {
        let steps = (texture.texture_from_uv * self.texture_from_uv.inverse()).matrix2.to_cols_array();
        let repeats_along = texture.other_uvs.is_none()
            && [self.wrap, texture.wrap] == [[Wrap::Repeat; 2]; 2]
            && steps.iter().all(|step| (step - step.round()).abs() < 1e-4);
        self.matches(texture)
            || repeats_along
            || (self.holds_all && steps.iter().all(|step| step.is_finite()))
    }

    fn resample(
        &self,
        texture: &Texture,
        textures: &mut Textures,
        warnings: &mut Warnings,
    ) -> Option<Arc<RgbaImage>> {
        let own_from_shared = texture.texture_from_uv * self.texture_from_uv.inverse();
        let texels_along = |axis: Vec2| (axis * texels::size(&texture.image).as_vec2()).length();
        let wanted = Vec2::new(texels_along(own_from_shared.x_axis), texels_along(own_from_shared.y_axis));
        let texel = |at| texels::sample(&texture.image, texture.wrap, own_from_shared.transform_point2(at));
        textures.derive(bounded_size(wanted, texture, warnings), texel, warnings)
    }

    /// Copies a texture from `other_uvs` to `uvs`, triangle by triangle. `None` if those overlap in `uvs`.
    fn transfer(
        &self,
        texture: &Texture,
        other_uvs: &[Vec2],
        uvs: &[Vec2],
        textures: &mut Textures,
        warnings: &mut Warnings,
    ) -> Option<Arc<RgbaImage>> {
        let triangles = |uvs: &[Vec2], transform: Affine2| -> Vec<[Vec2; 3]> {
            uvs.as_chunks().0.iter().map(|corners| corners.map(|uv| transform.transform_point2(uv))).collect()
        };
        let (shared, own) =
            (triangles(uvs, self.texture_from_uv), triangles(other_uvs, texture.texture_from_uv));
        let area = |triangles: &[[Vec2; 3]]| -> f32 {
            triangles
                .iter()
                .map(|&[a, b, c]| (b - a).perp_dot(c - a).abs())
                .filter(|area| area.is_finite())
                .sum()
        };
        let texel_count = texture.image.pixels().len() as f32;
        let size =
            bounded_size(Vec2::splat((texel_count * area(&own) / area(&shared)).sqrt()), texture, warnings);
        // An atlas that fails must count too, and takes twice the memory of its image.
        textures.spend(2 * size.element_product() as usize);
        let atlas = Atlas::new(&shared, &own, size)?;
        let texel = |at| {
            let own_from_shared = atlas.transform_at(at);
            let value = texels::sample(&texture.image, texture.wrap, own_from_shared.transform_point2(at));
            if !texture.holds_directions {
                return value;
            }
            let uv_from_other = self.texture_from_uv.matrix2.inverse()
                * own_from_shared.matrix2.inverse()
                * texture.texture_from_uv.matrix2;
            turn_normal(value, uv_from_other)
        };
        textures.derive(size, texel, warnings)
    }
}

fn bounded_size(wanted: Vec2, texture: &Texture, warnings: &mut Warnings) -> UVec2 {
    let largest = texels::size(&texture.image).max(UVec2::splat(MAX_SIDE)).as_vec2();
    if wanted.cmpgt(2.0 * largest).any() {
        warnings
            .add("a texture loses detail, because it repeats far more often than the others of its material");
    }
    wanted.map(|side| side.round().max(MIN_SIDE)).min(largest).as_uvec2()
}

/// A texel of a normal map, along other axes. Green points against v.
fn turn_normal(texel: Vec4, new_from_old: Mat2) -> Vec4 {
    let [along_u, along_v] = [new_from_old.x_axis, new_from_old.y_axis].map(Vec2::normalize_or_zero);
    let turned = (texel.x - 0.5) * along_u - (texel.y - 0.5) * along_v;
    Vec4::new(0.5 + turned.x, 0.5 - turned.y, texel.z, texel.w)
}
