//! The textures of an export: baked maps, and a model's own images where those are not yet in the document.

use std::sync::Arc;

use glam::{Affine2, UVec2};
use image::RgbaImage;
use serde_json::{Value, json};

use super::document::Document;
use crate::base::message::Warnings;
use crate::engraving::Engraving;
use crate::export::bake::sampler::TILE;
use crate::export::model::{Factors, Layout, Painter};
use crate::export::{Bake, BakedMap, Export, ModelBake};
use crate::map::stack::Stack;
use crate::mesh::{OwnMaterial, Wrap, texels};
use crate::{Error, Progress, Result, Setting};

/// To keep the detail of a model's own image, a map grows up to this size or the image's.
const MAX_GROWN_SIDE: u32 = 4096;

/// An image of a model's, and all that decides how it shows in a map.
type Underlay = (*const RgbaImage, [Wrap; 2], Affine2, f32);

type ImageKey = (Option<BakedMap>, Option<Underlay>);

pub(super) struct Textures<'a> {
    pub engraving: &'a Engraving,
    pub warnings: Warnings,
    like: Bake,
    factors: Factors,
    /// Of the narrowest cut.
    width_px: f64,
    progress: &'a Progress,
    painters: Vec<(BakedMap, Painter<'a>)>,
    /// Images that other materials may share: baked sheets, and with no map the model's own.
    shared: Vec<(ImageKey, usize)>,
}

impl<'a> Textures<'a> {
    pub fn new(
        engraving: &'a Engraving,
        export: &Export,
        layout_count: usize,
        progress: &'a Progress,
    ) -> Self {
        let (page, stack) = (engraving.page().to_rect(), engraving.model_stack());
        let like =
            Bake { samples: export.samples, srgb: true, ..Bake::new(BakedMap::Normal, page, export.size) };
        // Up to three maps for each layout, and occlusion on the page.
        progress.expect((3 * layout_count + 1) * export.size.div_ceil(TILE.y) as usize);
        Self {
            engraving,
            warnings: Warnings::default(),
            like,
            factors: if has_inlays(engraving, &stack) { Factors::Applied } else { Factors::LeftOut },
            width_px: stack.cuts().map(|cut| cut.section.width_px * cut.scale).fold(f64::INFINITY, f64::min),
            progress,
            painters: Vec::new(),
            shared: Vec::new(),
        }
    }

    /// Bakes a map, and returns its texture, which stands in for an `original` one.
    pub fn baked(
        &mut self,
        map: BakedMap,
        layout: &Layout,
        original: Option<usize>,
        document: &mut Document,
    ) -> Result<usize> {
        let known = self.painters.iter().position(|known| known.0 == map);
        if known.is_none() {
            let painter =
                Painter::new(self.engraving, Bake { map, ..self.like }, self.factors, self.progress)?;
            self.painters.push((map, painter));
        }
        let painter = &self.painters[known.unwrap_or(self.painters.len() - 1)].1;
        let own = layout.set.own().and_then(|own| Some((own, painter.own_image(own)?)));
        let key = (Some(map), own.map(|(own, image)| underlay(own, image)));
        // Baked factors differ from one material to the next.
        let is_shared = layout.is_sheet()
            && (self.factors == Factors::LeftOut
                || !self.engraving.scene().material.appearance().keeps_own_finish);
        let image = match self.shared.iter().find(|known| is_shared && known.0 == key) {
            Some(known) => known.1,
            None => {
                let size = self.size(layout, own.map(|(_, image)| image.as_ref()));
                let painter = &self.painters[known.unwrap_or(self.painters.len() - 1)].1;
                let mut pixels = Vec::with_capacity(size.element_product() as usize);
                for strip in Painter::strips(painter, layout, size, ModelBake::DEFAULT_PADDING, self.progress)
                {
                    pixels.extend(strip?.into_iter().map(texels::to_bytes));
                }
                // Only a colour has an alpha.
                if map != BakedMap::Colour {
                    pixels.iter_mut().for_each(|pixel| pixel[3] = u8::MAX);
                }
                let image = add_image(map.name(), &pixels, size, document)?;
                self.shared.extend(is_shared.then_some((key, image)));
                image
            }
        };
        // An image that wrapped at the border of the unit square still does.
        let kept = own.filter(|(own, _)| !layout.has_new_uvs() && own.texture_from_uv == Affine2::IDENTITY);
        let wrap = |axis: usize| match kept {
            _ if layout.repeats.test(axis) => Wrap::Repeat,
            Some((own, _)) => own.wrap[axis],
            None => Wrap::Clamp,
        };
        Ok(add_texture(image, [0, 1].map(wrap), original, document))
    }

    /// The texture of one of a material's own images.
    pub fn own(
        &mut self,
        name: &str,
        own: &OwnMaterial,
        image: &Arc<RgbaImage>,
        document: &mut Document,
    ) -> Result<usize> {
        let key = (None, Some(underlay(own, image)));
        let index = match self.shared.iter().find(|known| known.0 == key) {
            Some(known) => known.1,
            None => add_image(name, image.as_chunks().0, texels::size(image), document)?,
        };
        self.shared.push((key, index));
        Ok(add_texture(index, own.wrap, None, document))
    }

    /// The size of a map, with a warning for each thing that it cannot show.
    fn size(&mut self, layout: &Layout, own: Option<&RgbaImage>) -> UVec2 {
        let asked = self.like.size[0].max(self.like.size[1]);
        let largest = own.map_or(0, |image| texels::size(image).max_element()).max(asked).max(MAX_GROWN_SIDE);
        let wanted = layout.size(asked, own);
        let size = wanted.min(UVec2::splat(largest));
        if wanted.max_element() > 2 * largest {
            self.warnings.add("a texture loses detail under the page, because it repeats many times there");
        }
        if !layout.own_textures_repeat() {
            self.warnings
                .add("the model's own textures do not repeat with its UVs, and are exported as if they did");
        }
        if !layout.is_sheet() && layout.pixel_px(size).max_element() > self.width_px {
            self.warnings.add(format!(
                "the cuts are under two pixels across in the model's textures; use a larger {} or {}",
                Setting::Size,
                Setting::Width
            ));
        }
        size
    }
}

/// Whether some layer lays a finish of its own into the surface's.
pub(super) fn has_inlays(engraving: &Engraving, stack: &Stack) -> bool {
    engraving.finishes(stack).iter().any(|finish| finish.inlay.is_some())
}

fn underlay(own: &OwnMaterial, image: &Arc<RgbaImage>) -> Underlay {
    (Arc::as_ptr(image), own.wrap, own.texture_from_uv, own.normal_scale)
}

fn add_texture(image: usize, wrap: [Wrap; 2], original: Option<usize>, document: &mut Document) -> usize {
    const LINEAR: u32 = 9729;
    const TRILINEAR: u32 = 9987;
    let [across, down] = wrap.map(|wrap| match wrap {
        Wrap::Repeat => 10497,
        Wrap::Mirror => 33648,
        Wrap::Clamp => 33071,
    });
    let sampler = json!({ "magFilter": LINEAR, "minFilter": TRILINEAR, "wrapS": across, "wrapT": down });
    let texture: Value = json!({ "source": image, "sampler": document.add_once("samplers", sampler) });
    document.add_for("textures", texture, original)
}

fn add_image(name: &str, pixels: &[[u8; 4]], size: UVec2, document: &mut Document) -> Result<usize> {
    let png =
        to_png(pixels, size).map_err(|cause| Error::Invalid(format!("a map cannot be a PNG: {cause}")))?;
    let view = document.add_view(png, json!({}));
    Ok(document.add("images", json!({ "name": name, "bufferView": view, "mimeType": "image/png" })))
}

/// Without alpha if it is opaque.
fn to_png(pixels: &[[u8; 4]], size: UVec2) -> std::result::Result<Vec<u8>, png::EncodingError> {
    let (is_opaque, mut file) = (pixels.iter().all(|pixel| pixel[3] == u8::MAX), Vec::new());
    let mut encoder = png::Encoder::new(&mut file, size.x, size.y);
    encoder.set_color(if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    let bytes: Vec<u8> =
        pixels.iter().flat_map(|pixel| &pixel[..4 - usize::from(is_opaque)]).copied().collect();
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes)?;
    writer.finish().map(|()| file)
}
