//! The layers that reach a pixel, clipped and blended: the twin of `shaders/stack.wgsl`.

use std::sync::OnceLock;

use glam::{Mat2, Vec2};

use super::Stack;
use super::bounds::BoundsTable;
use super::mask::Mask;
use crate::map::decode::field::{FAR, TINY, saturate, span};
use crate::map::decode::relief::{Levels, MapDecoder, add_reliefs};
use crate::map::decode::slopes::{Params, Slopes, share_slopes};
use crate::map::decode::sweep::transform_slopes;
use crate::map::decode::{Pixel, Relief};
use crate::map::pyramid::{DISTANT_FROM, Pyramid};
use crate::relief::Blend;

/// A pixel on a label's own page, and the turn from that page's axes to the scene's, both with y down.
#[derive(Clone, Copy)]
pub(crate) struct OtherPage {
    pub page: u32,
    pub pixel: Pixel,
    pub turn: Mat2,
}

/// What [`Decoder::visit`] tells of a pixel as it goes. Layers are counted as in the stack.
pub(crate) enum Visit<'a> {
    /// One of a layer's own maps, in that map's units, and the share of the pixel that the layer's clips leave.
    Cut { layer: usize, map: usize, relief: &'a Relief, pixel: &'a Pixel, clip: f32 },
    /// A layer is done, and its blend keeps these shares of what was below it and of itself.
    Blended { layer: usize, kept: Vec2 },
}

/// A stack of layers, ready to be sampled.
pub(crate) struct Decoder<'a> {
    pub stack: Stack<'a>,
    filter_edges: bool,
    filter_distant: bool,
    blends: bool,
    /// For each map: its depth in units of the deepest, and the rise of a slope of 1 over a texel.
    scales: Vec<Vec2>,
    /// For each map, or none.
    levels: Vec<Levels>,
    pub(super) mask: Option<Mask>,
    pub(super) bounds: OnceLock<BoundsTable>,
}

impl<'a> Decoder<'a> {
    /// `filtered_pixel_texels` is the longest pixel to be filtered, or `None` for point samples.
    pub fn new(stack: Stack<'a>, filtered_pixel_texels: Option<f32>) -> Self {
        let mut decoder = Self {
            filter_edges: filtered_pixel_texels.is_some(),
            filter_distant: filtered_pixel_texels.is_some_and(|length| length > DISTANT_FROM),
            blends: stack.blends(),
            scales: stack.scales(),
            levels: Vec::new(),
            bounds: OnceLock::new(),
            mask: (!stack.is_single()).then(|| Mask::new(&stack)),
            stack,
        };
        if filtered_pixel_texels.is_some_and(|length| decoder.stack.needs_levels(length, length)) {
            let texels = decoder.stack.level_texels();
            let side = decoder.stack.level_squares().map(|squares| squares.side);
            decoder.levels =
                (0..decoder.stack.maps.len()).map(|map| decoder.map(map).prefilter(texels, side)).collect();
        }
        decoder
    }

    /// Those of the first map, which lies on the scene's page.
    pub fn params(&self) -> &Params {
        &self.stack.maps[0].section.params
    }

    /// Each map's prefiltered levels, if some pixel may read them.
    pub fn levels(&self) -> impl Iterator<Item = &[Pyramid; 2]> {
        self.levels.iter().map(|levels| &levels.pyramids)
    }

    pub(super) fn map(&self, index: usize) -> MapDecoder<'_> {
        let (cut, &Self { filter_edges, filter_distant, blends, .. }) = (&self.stack.maps[index], self);
        MapDecoder {
            map: cut.map,
            section: &cut.section,
            filter_edges,
            filter_distant,
            blends,
            levels: self.levels.get(index),
        }
    }

    fn lowest_shares(
        &self,
        below: &Relief,
        own: &Relief,
        sign: f32,
        pixel: &Pixel,
        height_per_texel: f32,
    ) -> Vec2 {
        let (heights, [dx, dy]) =
            (sign * Vec2::new(below.wall_height, own.wall_height), pixel.surface_sides());
        let rise = span(below.slopes.mean - own.slopes.mean, dx, dy) * height_per_texel;
        let share = saturate(0.5 + (heights.x - heights.y) / if self.filter_edges { rise } else { TINY });
        let shares = Vec2::new(1.0 - share, share);
        let room = |other: &Relief| saturate(1.0 - other.slopes.coverage.max(other.slopes.filled));
        let rooms = Vec2::select(heights.cmplt(Vec2::ZERO), Vec2::new(room(own), room(below)), Vec2::ZERO);
        shares + (1.0 - shares) * rooms * if self.filter_distant { pixel.distant_share() } else { 0.0 }
    }

    /// Heights are in units of [`Stack::depth_px`], and distances are scaled to the first map's width.
    pub fn relief(&self, pixel: &Pixel, others: &[OtherPage]) -> Relief {
        self.visit(pixel, others, |_| {})
    }

    /// As [`Self::relief`], and tells `visit` of each step.
    pub fn visit(&self, pixel: &Pixel, others: &[OtherPage], mut visit: impl FnMut(Visit)) -> Relief {
        let Some(mask) = &self.mask else {
            let relief = self.map(0).relief(pixel);
            visit(Visit::Cut { layer: 0, map: 0, relief: &relief, pixel, clip: 1.0 });
            visit(Visit::Blended { layer: 0, kept: Vec2::ONE });
            return Relief { height: relief.height * self.scales[0].x, ..relief };
        };
        // The taps of a distant pixel see past its own cell.
        let reach = if self.filter_distant && pixel.length() > DISTANT_FROM { pixel.length() } else { 0.0 };
        let pages = others.iter().fold(0, |pages, other| pages | 1 << other.page);
        let layers = mask.near(pixel.page_uv(self.params()), reach) | self.stack.layers_on(pages);
        let decode = |map: usize| match self.stack.maps[map].page {
            0 => (self.map(map).relief(pixel), *pixel, Mat2::IDENTITY),
            page => match others.iter().find(|other| other.page == page) {
                Some(other) => (self.map(map).relief(&other.pixel), other.pixel, other.turn),
                None => (Relief::bare(), *pixel, Mat2::IDENTITY),
            },
        };
        let mut below = Relief::bare();
        for (index, layer) in
            self.stack.layers.iter().enumerate().filter(|(index, _)| layers >> index & 1 != 0)
        {
            let left_by = |&(map, is_within): &(usize, bool)| {
                let relief = decode(map).0;
                let inside = Vec2::new(relief.slopes.filled, relief.layer.is_some().into());
                if is_within { inside } else { 1.0 - inside }
            };
            let clip: Vec2 = layer.clips.iter().map(left_by).product();
            let (mut own, mut last) = (Relief::bare(), (*pixel, 0.0));
            for &map in &layer.maps {
                let (relief, pixel, turn) = decode(map);
                visit(Visit::Cut { layer: index, map, relief: &relief, pixel: &pixel, clip: clip.x });
                let depth = self.scales[map].x;
                let scale = self.params().width / self.stack.maps[map].section.params.width;
                let slopes = transform_slopes(relief.slopes, turn);
                let cut = Relief {
                    slopes: share_slopes(slopes, Slopes::default(), Vec2::X * clip.x),
                    height: relief.height * depth * clip.y,
                    wall_height: relief.wall_height * depth * f32::from(clip.x > 0.0),
                    distance: if clip.y > 0.0 { relief.distance * scale } else { FAR },
                    gradient: relief.gradient * scale,
                    along: relief.along,
                    layer: relief.layer.filter(|_| clip.y > 0.0).map(|_| layer.index),
                };
                own = add_reliefs(own, cut);
                last = (Pixel { dx: turn * pixel.dx, dy: turn * pixel.dy, ..pixel }, self.scales[map].y);
            }
            let (mut blended, mut kept) = (add_reliefs(below, own), Vec2::ONE);
            if layer.blend != Blend::Add {
                let sign = if layer.blend == Blend::Lowest { 1.0 } else { -1.0 };
                let winner = if sign * own.height < sign * below.height { own } else { below };
                kept = self.lowest_shares(&below, &own, sign, &last.0, last.1);
                blended.slopes = share_slopes(below.slopes, own.slopes, kept);
                blended.wall_height = sign * (sign * below.wall_height).min(sign * own.wall_height);
                (blended.height, blended.along, blended.layer) = (winner.height, winner.along, winner.layer);
            }
            visit(Visit::Blended { layer: index, kept });
            below = blended;
        }
        below
    }
}
