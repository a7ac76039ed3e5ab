//! Materials and their textures.

use std::collections::BTreeMap;

use glam::{Affine2, Vec2, Vec3, Vec4};

use super::buffers::Buffers;
use super::schema::{Material, Root, TextureUse, Whole};
use super::specular;
use crate::base::message::{Outcome, Warnings, listed};
use crate::import::mesh::alignment::{self, Texture};
use crate::import::mesh::textures::Textures;
use crate::import::mesh::{EMISSION, TRANSPARENCY, damaged};
use crate::mesh::{OwnMaterial, Wrap};

const CLAMP_TO_EDGE: usize = 33071;
const MIRRORED_REPEAT: usize = 33648;

/// The UVs of the corners that a material covers, by set. All lists are equally long.
pub(super) type UvSets = BTreeMap<usize, Vec<Vec2>>;

impl TextureUse {
    pub fn uv_set(&self) -> usize {
        self.extensions.transform.tex_coord.unwrap_or(self.tex_coord).0
    }

    pub fn texture_from_uv(&self) -> Affine2 {
        let transform = &self.extensions.transform;
        let scale = transform.scale.map_or(Vec2::ONE, Vec2::from);
        Affine2::from_scale_angle_translation(scale, -transform.rotation, transform.offset.into())
    }
}

impl Material {
    /// Those of colour, normals and finish.
    pub fn textures(&self) -> [Option<&TextureUse>; 3] {
        let pbr = &self.pbr_metallic_roughness;
        let [colour, finish] = match &self.extensions.specular_glossiness {
            Some(specular) => [&specular.diffuse_texture, &specular.specular_glossiness_texture],
            None => [&pbr.base_color_texture, &pbr.metallic_roughness_texture],
        };
        [colour, &self.normal_texture, finish].map(Option::as_deref)
    }

    /// The set of UVs on which the page lies.
    pub fn uv_set(&self) -> usize {
        let [colour, normal, _] = self.textures();
        colour.or(normal).map_or(0, TextureUse::uv_set)
    }

    /// KHR_mesh_quantization shrinks UVs and restores them in the texture transform. The page needs
    /// them restored too.
    pub fn uv_from_quantised(&self) -> Affine2 {
        let first = self.textures().into_iter().flatten().find(|used| used.uv_set() == self.uv_set());
        let transform = first.map(TextureUse::texture_from_uv);
        transform.filter(|transform| transform.inverse().is_finite()).unwrap_or(Affine2::IDENTITY)
    }
}

/// How the primitives of a material use it.
#[derive(Default)]
pub(super) struct Coverage {
    pub uv_sets: UvSets,
    pub has_quantised_uvs: bool,
    pub has_tangents: bool,
}

pub(super) struct Materials<'a, 'b> {
    pub root: &'a Root,
    pub buffers: &'b mut Buffers<'a>,
    pub textures: Textures,
    pub warnings: &'b mut Warnings,
}

impl Materials<'_, '_> {
    pub fn read(&mut self, material: &Material, coverage: &Coverage) -> OwnMaterial {
        let uses = material.textures();
        let mut slots = uses.map(|used| {
            let used = used?;
            let mut texture = self.texture(used).unwrap_or_else(|cause| {
                self.warnings.add(format!("a texture is left out: {cause}"));
                None
            })?;
            if used.uv_set() != material.uv_set() {
                texture.other_uvs = Some(coverage.uv_sets.get(&used.uv_set())?);
            } else if coverage.has_quantised_uvs {
                texture.texture_from_uv *= material.uv_from_quantised().inverse();
            }
            Some(texture)
        });
        if let Some(normal) = &mut slots[1] {
            normal.holds_directions = !coverage.has_tangents;
        }
        let uvs = coverage.uv_sets.get(&material.uv_set()).map_or(&[][..], Vec::as_slice);
        let ([colour_image, normal_image, finish_image], wrap, texture_from_uv) =
            alignment::align(slots, uvs, &mut self.textures, self.warnings);
        if material.emissive_factor != [0.0; 3] {
            self.warnings.add(EMISSION);
        }
        if material.alpha_mode == "BLEND" {
            self.warnings.add(TRANSPARENCY);
        }
        let pbr = &material.pbr_metallic_roughness;
        let own = OwnMaterial {
            colour: pbr.base_color_factor.map_or(Vec3::ONE, |factor| Vec4::from(factor).truncate()),
            metalness: pbr.metallic_factor.unwrap_or(1.0),
            roughness: pbr.roughness_factor.unwrap_or(1.0),
            normal_scale: uses[1].and_then(|normal| normal.scale).unwrap_or(1.0),
            alpha_cutoff: (material.alpha_mode == "MASK")
                .then(|| material.alpha_cutoff.unwrap_or(0.5).max(0.0)),
            is_glass: material.extensions.transmission.transmission_factor > 0.5,
            colour_image,
            normal_image,
            finish_image,
            wrap,
            texture_from_uv,
        };
        match &material.extensions.specular_glossiness {
            Some(factors) => specular::convert(factors, own, &mut self.textures, self.warnings),
            None => own,
        }
    }

    fn texture<'uvs>(&mut self, used: &TextureUse) -> Outcome<Option<Texture<'uvs>>> {
        let texture = used.index.of(&self.root.textures, "texture")?;
        let index = (texture.source.or(texture.extensions.webp.source).or(texture.extensions.basisu.source))
            .ok_or("it has no image of a known format; export it with PNG, JPEG, WebP or KTX2 textures")?;
        let source = index.of(&self.root.images, "image")?;
        let name = match &source.uri {
            Some(uri) if !uri.starts_with("data:") => uri.clone(),
            _ => format!("number {}", index.0),
        };
        let bytes = || match (&source.uri, source.buffer_view) {
            (Some(uri), _) => self.buffers.read_uri(uri),
            (None, Some(view)) => Ok(self.buffers.view(view)?.to_vec()),
            (None, None) => Err(damaged("it has no data")),
        };
        let wrap = |code: Whole| match code.0 {
            CLAMP_TO_EDGE => Wrap::Clamp,
            MIRRORED_REPEAT => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        let sampler = texture.sampler.and_then(|index| self.root.samplers.get(index.0));
        let wrap = sampler.map_or([Wrap::Repeat; 2], |sampler| [sampler.wrap_s, sampler.wrap_t].map(wrap));
        let image = self.textures.get(&name, bytes, self.warnings);
        Ok(image.map(|image| Texture::new(image, wrap, used.texture_from_uv())))
    }
}

/// Names the extensions of `materials` that are not read.
pub(super) fn warn_of_extensions<'a>(materials: impl Iterator<Item = &'a Material>, warnings: &mut Warnings) {
    let names: std::collections::BTreeSet<_> =
        materials.flat_map(|material| material.extensions.others.keys()).collect();
    if !names.is_empty() {
        warnings.add(format!("its materials are shown without {}", listed(names)));
    }
}
