//! Pixels that span several texels: the twin of `shaders/distant.wgsl` and `shaders/levels.wgsl`.

use glam::{BVec2, IVec2, UVec2, Vec2, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::field::{CORNER_POINTS, Field, TINY, saturate, smoothstep, unit};
use super::pixel::{Pixel, wrap};
use super::relief::{Levels, MapDecoder, Relief, add_reliefs};
use super::slopes::{Slopes, add_slopes, share_slopes};
use crate::map::pyramid::{DISTANT_FROM, LEVELS_FROM, Level, Pyramid, box_taps};
use crate::map::slice::{Slice, TILE_CELLS, points};

pub(crate) const MAX_TAPS: f32 = 8.0;
pub(crate) const LEVELS_FULL: f32 = 2.0;
pub(crate) const NARROWEST_PIXEL: f32 = 0.25;
const LEVEL_BIAS: f32 = -1.0;

impl MapDecoder<'_> {
    fn sample_levels(&self, levels: &Levels, channels: usize, uv: Vec2, level: f32) -> Vec4 {
        let (params, pyramid) = (&self.section.params, &levels.pyramids[channels]);
        if !levels.is_square {
            return pyramid.sample(uv, level, wrap(params));
        }
        let side = pyramid.size().x as f32;
        let within = (uv - params.wrap * uv.floor()) * levels.size;
        let margin = 0.5 * level.ceil().exp2().min(side);
        pyramid.sample(
            within.clamp(Vec2::splat(margin), Vec2::splat(side - margin)) / side,
            level,
            BVec2::FALSE,
        )
    }

    fn level_slopes(
        &self,
        levels: &Levels,
        pixel: &Pixel,
        major: Vec2,
        minor_length: f32,
        level_texels: f32,
    ) -> Slopes {
        let (params, major_length) = (&self.section.params, major.length().max(TINY));
        let tap_length = minor_length.max(level_texels).max(major_length / MAX_TAPS);
        let level = ((tap_length / level_texels).log2() + LEVEL_BIAS).max(0.0);
        let taps = (1.5 * major_length / tap_length).ceil().clamp(2.0, MAX_TAPS);
        let spread = (1.0 - (tap_length / major_length).powi(2)).max(0.0).sqrt();
        let stride = major * spread / (params.extent * taps);
        let [means, squares] = [0, 1].map(|channels| {
            let uv = |tap: u32| pixel.page_uv(params) + stride * (tap as f32 + 0.5 - 0.5 * taps);
            (0..taps as u32).map(|tap| self.sample_levels(levels, channels, uv(tap), level)).sum::<Vec4>()
                / taps
        });
        Slopes {
            mean: means.xy(),
            coverage: means.z,
            override_weight: means.w,
            square: squares.xyz(),
            filled: squares.w,
        }
    }

    fn tap_slopes(&self, slice: usize, tap: &Pixel) -> Slopes {
        let corners = self.map.slices[slice].corners_around(tap.cell).into_iter().zip(CORNER_POINTS);
        let field = corners.fold(Field::NONE, |field, (corner, at)| {
            let gradient = unit(corner.gradient());
            let d = corner.distance() + gradient.dot(tap.p - at);
            field.with_curve(
                d.abs(),
                if d < 0.0 { -gradient } else { gradient },
                corner.inside() != (d < 0.0),
            )
        });
        let [dx, dy] = tap.surface_sides();
        self.section.walls().pixel_slopes(slice, &tap.stretch_field(field), dx, dy)
    }

    fn add_taps(&self, pixel: &Pixel, distance: f32, slopes: Slopes, weight: f32) -> Slopes {
        let [dx, dy] = pixel.surface_sides();
        let is_level =
            distance > self.section.params.width + 0.5 * (dx + dy).length().max((dx - dy).length());
        let lengths = Vec2::new(pixel.dx.length(), pixel.dy.length()) * f32::from(!is_level);
        let step =
            (DISTANT_FROM / lengths.max(Vec2::splat(TINY))).clamp(Vec2::splat(1.0 / MAX_TAPS), Vec2::ONE);
        points(UVec2::ZERO, (0.9999 / step).ceil().as_uvec2()).fold(slopes, |sum, at| {
            let start = at.as_vec2() * step;
            let size = step.min(1.0 - start);
            let middle = start + 0.5 * size - 0.5;
            let offset = pixel.p + middle.x * pixel.dx + middle.y * pixel.dy;
            let tap = Pixel::new(
                &self.section.params,
                pixel.cell.as_vec2(),
                offset,
                size.x * pixel.dx,
                size.y * pixel.dy,
            );
            let own =
                self.of_slices(|slice| self.tap_slopes(slice, &Pixel { stretch: pixel.stretch, ..tap }));
            share_slopes(sum, own, Vec2::new(1.0, weight * size.x * size.y))
        })
    }

    fn of_slices(&self, slopes: impl Fn(usize) -> Slopes) -> Slopes {
        (1..self.map.slices.len()).map(&slopes).fold(slopes(0), add_slopes)
    }

    fn distant_slopes(&self, pixel: &Pixel, distance: f32) -> Slopes {
        let (mut slopes, mut share) = (Slopes::default(), 0.0);
        if let Some(levels) = self.levels {
            let major =
                if pixel.dx.length_squared() > pixel.dy.length_squared() { pixel.dx } else { pixel.dy };
            let minor_length = pixel.dx.perp_dot(pixel.dy).abs() / major.length().max(TINY);
            let level_texels = (self.section.params.extent / levels.size).max_element().max(2.0);
            let width = minor_length.max(NARROWEST_PIXEL * major.length()) / level_texels.max(4.0);
            share =
                smoothstep((width - LEVELS_FROM) / (LEVELS_FULL - LEVELS_FROM)).max(self.is_swept().into());
            if share > 0.0 {
                slopes = self.level_slopes(levels, pixel, major, minor_length, level_texels);
                share = share.max((slopes.coverage == 0.0).into());
                slopes = share_slopes(slopes, Slopes::default(), Vec2::X * share);
            }
        }
        if share < 1.0 { self.add_taps(pixel, distance, slopes, 1.0 - share) } else { slopes }
    }

    fn is_swept(&self) -> bool {
        self.map.settings.sweep.is_some()
    }

    pub fn relief(&self, pixel: &Pixel) -> Relief {
        let mut relief = self.slice_relief(pixel, 0);
        if self.map.slices.len() > 1 {
            relief = add_reliefs(relief, self.slice_relief(pixel, 1));
        }
        if self.filter_distant && pixel.on_page && pixel.length() > DISTANT_FROM {
            let (distant, share) = (self.distant_slopes(pixel, relief.distance), pixel.distant_share());
            let shares = Vec2::new(1.0 - share, share);
            relief.slopes =
                if self.is_swept() { share_slopes(relief.slopes, distant, shares) } else { distant };
            let plateau = saturate(distant.filled - distant.coverage) * self.section.params.fills;
            let mean_height = distant.coverage * self.section.mean_height + plateau;
            relief.wall_height = shares.dot(Vec2::new(relief.wall_height, mean_height));
        }
        relief
    }

    fn corner_slopes(&self, corner: IVec2, slice: usize) -> Slopes {
        let (grid, params) = (&self.map.grid, &self.section.params);
        if self.is_swept() {
            let at = corner.as_vec2().min(params.extent);
            return self
                .slice_relief(&Pixel::new(params, at.floor(), at.fract_gl(), Vec2::X, Vec2::Y), 0)
                .slopes;
        }
        let word = self.map.slices[slice].corner(corner.min(grid.cells.as_ivec2()));
        let field = Field::new(word.distance(), word.gradient(), word.inside());
        self.section.walls().pixel_slopes(slice, &field, Vec2::X, Vec2::Y)
    }

    /// `square_side` is that of the map's square, if it shares its levels with others.
    pub fn prefilter(&self, level_texels: u32, square_side: Option<u32>) -> Levels {
        let (own, params) = (self.map.grid.level_size(level_texels), &self.section.params);
        let (size, ratio) = (square_side.map_or(own, UVec2::splat), params.extent / own.as_vec2());
        let filtered = Self { filter_edges: true, ..*self };
        let channels = |corner: IVec2| {
            let slopes = self.of_slices(|slice| filtered.corner_slopes(corner, slice));
            [
                (slopes.mean, slopes.coverage, slopes.override_weight).into(),
                slopes.square.extend(slopes.filled),
            ]
        };
        let texel = |index: u32| -> [Vec4; 2] {
            let at = UVec2::new(index % size.x, index / size.x);
            let start = UVec2::select(wrap(params), at % own, at.min(own - 1)).as_vec2() * ratio + 0.5;
            let is_bare = |slice: &Slice| {
                let [low, high] =
                    [start, start + ratio].map(|at| at.as_uvec2().min(slice.last) / TILE_CELLS as u32);
                points(low, high + 1).all(|tile| slice.is_bare(slice.tile(tile)))
            };
            if self.map.slices.iter().all(is_bare) {
                return channels(start.as_ivec2());
            }
            box_taps(start, ratio).fold([Vec4::ZERO; 2], |[means, squares], (corner, weight)| {
                let own = channels(corner);
                [means + weight * own[0], squares + weight * own[1]]
            })
        };
        let (means, squares) =
            (0..size.element_product()).into_par_iter().map(|index| texel(index).into()).unzip();
        let pyramids = [means, squares].map(|texels| Pyramid::new(Level { size, texels }));
        Levels { pyramids, is_square: square_side.is_some(), size: own.as_vec2() }
    }
}
