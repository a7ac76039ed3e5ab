//! The images of a model: each decoded once, and all within a limit on memory.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{UVec2, Vec2, Vec4};
use image::RgbaImage;
use rayon::prelude::*;

use super::ktx2;
use crate::base::message::{Outcome, Warnings};
use crate::mesh::texels;

const MAX_IMAGES: usize = 4096;
/// Sixty-four images of 4096 a side.
const MAX_TEXELS: usize = 1 << 30;

#[derive(Default)]
pub(super) struct Textures {
    by_name: HashMap<String, Option<Arc<RgbaImage>>>,
    texel_count: usize,
}

impl Textures {
    /// A texture that cannot be read is left out with a warning: the shape is still worth showing.
    pub fn get(
        &mut self,
        name: &str,
        bytes: impl FnOnce() -> Outcome<Vec<u8>>,
        warnings: &mut Warnings,
    ) -> Option<Arc<RgbaImage>> {
        if !self.by_name.contains_key(name) && self.has_room(warnings) {
            let image = bytes()
                .and_then(|bytes| decode(&bytes))
                .inspect(|image| self.spend(image.pixels().len()))
                .inspect_err(|cause| warnings.add(format!("the texture {name} is left out: {cause}")));
            self.by_name.insert(name.to_owned(), image.ok().map(Arc::new));
        }
        self.by_name.get(name).cloned().flatten()
    }

    /// A new image with the value of `texel` at the centre of each texel, given in the unit square.
    pub fn derive(
        &mut self,
        size: UVec2,
        texel: impl Fn(Vec2) -> Vec4 + Sync,
        warnings: &mut Warnings,
    ) -> Option<Arc<RgbaImage>> {
        let mut image = self.has_room(warnings).then(|| RgbaImage::new(size.x, size.y))?;
        self.spend(image.pixels().len());
        image.as_chunks_mut::<4>().0.par_iter_mut().enumerate().for_each(|(index, bytes)| {
            let corner = UVec2::new(index as u32 % size.x, index as u32 / size.x);
            *bytes = texels::to_bytes(texel((corner.as_vec2() + 0.5) / size.as_vec2()));
        });
        Some(Arc::new(image))
    }

    pub fn spend(&mut self, texels: usize) {
        self.texel_count += texels;
    }

    pub fn has_room(&self, warnings: &mut Warnings) -> bool {
        let has_room = self.by_name.len() < MAX_IMAGES && self.texel_count < MAX_TEXELS;
        if !has_room {
            warnings.add(format!(
                "textures past the limit of {MAX_IMAGES} images or {MAX_TEXELS} texels are left out"
            ));
        }
        has_room
    }
}

fn decode(bytes: &[u8]) -> Outcome<RgbaImage> {
    if bytes.starts_with(ktx2::SIGNATURE) {
        return ktx2::decode(bytes);
    }
    Ok(crate::import::image::decode(bytes)?.into_rgba8())
}
