//! What a bake reads at one pixel of the page: the twin of `shaders/bake.wgsl`.

use glam::{IVec2, Mat2, Vec2, Vec3, Vec4};

use crate::Method;
use crate::engraving::Engraving;
use crate::map::decode::Pixel;
use crate::map::decode::slopes::{Params, facets, mean_normal};
use crate::map::pyramid::{Level, Pyramid};
use crate::map::region::Region;
use crate::map::stack::Stack;
use crate::map::stack::decoder::{Decoder, OtherPage};

pub(crate) struct Twin<'a> {
    pub decoder: Decoder<'a>,
    /// With the map whose page it lies on.
    base_normal: Option<(&'a Pyramid, usize)>,
    /// Under [`Method::NormalMap`], the image that stands in for the decoder's normals.
    normal_map: Option<Pyramid>,
}

impl<'a> Twin<'a> {
    /// If slopes are to be read, `normal_texels` is the length of the longest sample.
    pub fn new(engraving: &'a Engraving, stack: Stack<'a>, normal_texels: Option<f32>) -> Self {
        let (grid, is_one_page) = (stack.grid(), stack.maps.iter().all(|cut| cut.page == 0));
        let is_image =
            normal_texels.is_some() && engraving.scene().method == Method::NormalMap && is_one_page;
        // Only slopes have prefiltered levels.
        let filtered = engraving.scene().antialias.then_some(normal_texels.unwrap_or(0.0));
        let base_normal = engraving.base_normal_in(&stack).map(|(image, map)| (&**image, map));
        let mut twin = Self {
            decoder: Decoder::new(stack, if is_image { Some(1.0) } else { filtered }),
            base_normal,
            normal_map: None,
        };
        if is_image {
            let page = Region::of_cells(grid);
            let stored = |at| (0.5 + 0.5 * twin.normal(&twin.pixel(&page, at), &[], None)).extend(1.0);
            let eight_bits = |at| (stored(at) * 255.0).round() / 255.0;
            twin.normal_map = Some(Pyramid::new(Level::from_fn(grid.cells, eight_bits)));
        }
        twin
    }

    pub fn params(&self) -> &Params {
        self.decoder.params()
    }

    pub fn pixel(&self, region: &Region, at: IVec2) -> Pixel {
        let position = at.as_vec2() + 0.5;
        let offset = region.offset + position.x * region.across + position.y * region.down;
        let [across, down] = [region.across, region.down].map(|side| region.footprint * side);
        Pixel::new(self.params(), region.origin, offset, across, down)
    }

    /// In the page's frame, as is a model's `own` normal, which lies under the cuts.
    pub fn normal(&self, pixel: &Pixel, others: &[OtherPage], own: Option<Vec3>) -> Vec3 {
        let stored = |(image, map): (&Pyramid, usize)| {
            let cut = &self.decoder.stack.maps[map];
            let other =
                || others.iter().find(|other| other.page == cut.page).map(|other| (&other.pixel, other.turn));
            let (pixel, turn) = if cut.page == 0 { (pixel, Mat2::IDENTITY) } else { other()? };
            let normal =
                (2.0 * pixel.sample(&cut.section.params, image).truncate() - 1.0).normalize_or(Vec3::Z);
            // The turn is for y down.
            let flip = Vec2::new(1.0, -1.0);
            pixel.on_page.then(|| (flip * (turn * (flip * normal.truncate()))).extend(normal.z))
        };
        let image = self.normal_map.as_ref().map(|image| (image, 0)).or(self.base_normal);
        let base = image.and_then(stored).unwrap_or(Vec3::Z);
        // The slopes of two normal maps add, as in `shaders/images.wgsl`.
        let base = own.map_or(base, |own| {
            let slope = own.truncate() * base.z + base.truncate() * own.z;
            slope.extend((own.z * base.z).max(1e-4)).normalize()
        });
        if self.normal_map.is_some() {
            return base;
        }
        mean_normal(facets(self.decoder.relief(pixel, others).slopes, base))
    }

    /// Height in units of the stack's depth, distance in units of the width, and the shares of the pixel that are
    /// inside filled areas and under the profile.
    pub fn scalars(&self, pixel: &Pixel, others: &[OtherPage]) -> Vec4 {
        let relief = self.decoder.relief(pixel, others);
        let distance = relief.distance / self.params().width;
        Vec4::new(relief.height, distance, relief.slopes.filled, relief.slopes.coverage)
    }
}
