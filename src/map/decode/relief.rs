//! One map's decoder: the twin of `shaders/relief.wgsl` and `shaders/levels.wgsl`, with the same names in the same order.

use glam::{BVec2, IVec2, Mat2, UVec2, Vec2, Vec3Swizzles, Vec4, Vec4Swizzles};

use super::field::{self, Corners, FAR, Field, TINY, saturate, unit};
use super::pixel::{Pixel, wrap};
use super::slopes::{Section, Slopes, Walls, add_slopes, share_slopes};
use super::sweep::{Sweeps, listed_sweeps, plain_sweep, tilt, transform_slopes, with_facet};
use super::{cut, list};
use crate::map::FeatureMap;
use crate::map::layout::{CellKind, PackedCell};
use crate::map::pyramid::{Level, Pyramid, box_taps};

const MAX_TAPS: f32 = 8.0;
const LEVEL_BIAS: f32 = -1.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Relief {
    pub slopes: Slopes,
    pub height: f32,
    pub wall_height: f32,
    /// In texels.
    pub distance: f32,
    pub gradient: Vec2,
    pub along: f32,
    pub layer: Option<usize>,
}

impl Relief {
    pub fn bare() -> Self {
        let slopes = Slopes::default();
        Self {
            slopes,
            height: 0.0,
            wall_height: 0.0,
            distance: FAR,
            gradient: Vec2::ZERO,
            along: 0.0,
            layer: None,
        }
    }
}

pub(crate) fn add_reliefs(below: Relief, above: Relief) -> Relief {
    Relief {
        slopes: add_slopes(below.slopes, above.slopes),
        height: below.height + above.height,
        wall_height: below.wall_height + above.wall_height,
        distance: below.distance.min(above.distance),
        gradient: if above.distance < below.distance { above.gradient } else { below.gradient },
        along: if above.layer.is_some() { above.along } else { below.along },
        layer: below.layer.max(above.layer),
    }
}

/// The means and the squares of the prefiltered slopes.
pub(crate) struct Levels {
    pub pyramids: [Pyramid; 2],
    /// Whether they are the map's square of levels that several share.
    is_square: bool,
}

/// A feature map with a cross-section.
pub(crate) struct MapDecoder<'a> {
    pub map: &'a FeatureMap,
    pub section: &'a Section,
    pub filter_edges: bool,
    /// Whether `wall_height` is needed.
    pub blends: bool,
    pub levels: Option<&'a Levels>,
}

impl MapDecoder<'_> {
    pub fn point_sampled(self) -> Self {
        Self { filter_edges: false, ..self }
    }

    fn kind(&self, corners: &Corners, pixel: &Pixel) -> CellKind {
        let max_stretch = pixel.stretch.map_or(1.0, |s| s.x.max(s.z) + s.y.abs());
        let beyond =
            corners.min_distance - 0.71 > max_stretch * self.section.params.width + 0.71 * pixel.length();
        if beyond { CellKind::Plain } else { corners.kind }
    }

    fn word(&self, pixel: &Pixel, slice: usize) -> PackedCell {
        self.map.slices[slice].cells[self.map.grid.index(pixel.cell)]
    }

    fn field(&self, corners: &Corners, pixel: &Pixel, slice: usize) -> Field {
        let (run, pools) = (|| self.word(pixel, slice).range(), &self.map.pools);
        let mut field = match self.kind(corners, pixel) {
            CellKind::Plain => field::plain(corners, pixel.p),
            CellKind::Cut => cut::cut(corners, &pools.arcs[run()], pixel.p),
            CellKind::List => {
                let field = list::list(&pools.segments, &pools.entries[run()], pixel.cell, pixel.p);
                Field {
                    inside: if corners.min_distance > 0.71 { corners.first_inside } else { field.inside },
                    ..field
                }
            }
        };
        if self.section.params.unit_gradient > 0.0 {
            field.gradient = unit(field.gradient);
        }
        field = pixel.stretch_field(field);
        if !pixel.on_page {
            (field.distance, field.inside) = (FAR, false);
        }
        field
    }

    fn field_relief(&self, walls: &Walls, slice: usize, field: &Field, [dx, dy]: [Vec2; 2]) -> Relief {
        let height = walls.height(slice, field);
        let is_cut = if walls.is_bevel(slice) { field.inside } else { field.distance < walls.params.width };
        Relief {
            slopes: if self.filter_edges {
                walls.pixel_slopes(slice, field, dx, dy)
            } else {
                walls.point_slopes(slice, field)
            },
            height,
            wall_height: if self.filter_edges && self.blends {
                walls.wall_height(slice, field, dx, dy)
            } else {
                height
            },
            distance: field.distance,
            gradient: field.gradient,
            along: 0.0,
            layer: is_cut.then_some(0),
        }
    }

    fn sweeps(&self, corners: &Corners, pixel: &Pixel, sides: [Vec2; 2]) -> Sweeps {
        let (word, pools) = (self.word(pixel, 0), &self.map.pools);
        if corners.kind == CellKind::List {
            let entries = &pools.entries[word.range()];
            return listed_sweeps(self.section, &pools.segments, entries, pixel.cell, pixel.p, sides);
        }
        let own = plain_sweep(self.section.params.width, &field::plain(corners, pixel.p), word, pixel.p);
        Sweeps { own, rival_slope: Vec2::ZERO, rival_share: 0.0 }
    }

    fn swept_relief(&self, corners: &Corners, pixel: &Pixel) -> Relief {
        let params = &self.section.params;
        let sides = if self.filter_edges { [pixel.dx, pixel.dy] } else { [Vec2::ZERO; 2] };
        let Sweeps { own, rival_slope, rival_share } = self.sweeps(corners, pixel, sides);
        let (scale, walls) = (own.radius.x / params.width, self.section.at_radius(own.radius.x));
        let distance = if pixel.on_page { own.distance } else { FAR };
        let relief = self.field_relief(&walls, 0, &Field::new(distance, own.gradient, false), sides);
        let mut slopes = relief.slopes;
        if self.filter_edges {
            slopes = with_facet(slopes, walls.wall(0, distance).x * own.other_gradient, own.other_share);
        }
        slopes = tilt(slopes, params.steepness * relief.height * own.radius.yz());
        if self.filter_edges {
            slopes = with_facet(slopes, params.steepness * rival_slope, rival_share);
        }
        Relief {
            slopes: pixel
                .stretch
                .map_or(slopes, |s| transform_slopes(slopes, Mat2::from_cols(s.xy(), s.yz()))),
            height: relief.height * scale,
            wall_height: relief.wall_height * scale,
            distance: distance / scale,
            gradient: own.gradient / scale,
            along: own.along,
            layer: relief.layer,
        }
    }

    pub fn slice_relief(&self, pixel: &Pixel, slice: usize) -> Relief {
        let corners = field::corners(self.map.slices[slice].corners_around(&self.map.grid, pixel.cell));
        if self.map.settings.sweep.is_some() {
            return self.swept_relief(&corners, pixel);
        }
        self.field_relief(
            &self.section.walls(),
            slice,
            &self.field(&corners, pixel, slice),
            pixel.surface_sides(),
        )
    }

    /// The distance to a slice's curves, negative outside areas, and the radius of the cut there, both in texels.
    pub fn distance_and_radius(&self, pixel: &Pixel, slice: usize) -> Vec2 {
        let corners = field::corners(self.map.slices[slice].corners_around(&self.map.grid, pixel.cell));
        if self.map.settings.sweep.is_some() {
            let own = self.sweeps(&corners, pixel, [Vec2::ZERO; 2]).own;
            return Vec2::new(own.distance, own.radius.x);
        }
        let field = self.field(&corners, pixel, slice);
        let is_outside = self.section.walls().is_bevel(slice) && !field.inside;
        Vec2::new(if is_outside { -field.distance } else { field.distance }, self.section.params.width)
    }

    fn sample_levels(&self, levels: &Levels, channels: usize, uv: Vec2, level: f32) -> Vec4 {
        let (params, pyramid) = (&self.section.params, &levels.pyramids[channels]);
        if !levels.is_square {
            return pyramid.sample(uv, level, wrap(params));
        }
        let side = pyramid.size().x as f32;
        let within = (uv - params.wrap * uv.floor()) * self.map.grid.level_size().as_vec2();
        let margin = 0.5 * level.ceil().exp2().min(side);
        pyramid.sample(
            within.clamp(Vec2::splat(margin), Vec2::splat(side - margin)) / side,
            level,
            BVec2::FALSE,
        )
    }

    fn distant_slopes(&self, levels: &Levels, pixel: &Pixel) -> Slopes {
        let params = &self.section.params;
        let major = if pixel.dx.length_squared() > pixel.dy.length_squared() { pixel.dx } else { pixel.dy };
        let major_length = major.length().max(TINY);
        let minor_length = pixel.dx.perp_dot(pixel.dy).abs() / major_length;
        let tap_length = minor_length.max(2.0).max(major_length / MAX_TAPS);
        let level = ((0.5 * tap_length).log2() + LEVEL_BIAS).max(0.0);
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

    pub fn relief(&self, pixel: &Pixel) -> Relief {
        let mut relief = self.slice_relief(pixel, 0);
        if self.map.slices.len() > 1 {
            relief = add_reliefs(relief, self.slice_relief(pixel, 1));
        }
        if let Some((levels, share)) =
            self.levels.map(|levels| (levels, pixel.distant_share())).filter(|pair| pair.1 > 0.0)
        {
            let (distant, shares) = (self.distant_slopes(levels, pixel), Vec2::new(1.0 - share, share));
            relief.slopes = share_slopes(relief.slopes, distant, shares);
            let plateau = saturate(distant.filled - distant.coverage) * self.section.params.fills;
            let mean_height = distant.coverage * self.section.mean_height + plateau;
            relief.wall_height = shares.dot(Vec2::new(relief.wall_height, mean_height));
        }
        relief
    }

    fn corner_slopes(&self, corner: IVec2, slice: usize) -> Slopes {
        let (grid, params) = (&self.map.grid, &self.section.params);
        if self.map.settings.sweep.is_some() {
            let at = corner.as_vec2().min(params.extent);
            return self
                .slice_relief(&Pixel::new(params, at.floor(), at.fract_gl(), Vec2::X, Vec2::Y), 0)
                .slopes;
        }
        let word = self.map.slices[slice].corners[grid.index(corner.min(grid.cells.as_ivec2()))];
        let field = Field::new(word.distance(), word.gradient(), word.inside());
        self.section.walls().pixel_slopes(slice, &field, Vec2::X, Vec2::Y)
    }

    /// `square_side` is that of the map's square, if it shares its levels with others.
    pub fn prefilter(&self, square_side: Option<u32>) -> Levels {
        let (grid, filtered) = (&self.map.grid, Self { filter_edges: true, ..*self });
        let (size, params) = (grid.level_size().as_ivec2(), &self.section.params);
        let ratio = params.extent / size.as_vec2();
        let slopes = |corner: IVec2| {
            (0..self.map.slices.len())
                .map(|slice| filtered.corner_slopes(corner, slice))
                .fold(Slopes::default(), add_slopes)
        };
        let pyramid = |channels: fn(Slopes) -> Vec4| {
            Pyramid::new(Level::from_fn(square_side.map_or(grid.level_size(), UVec2::splat), |at| {
                let texel = IVec2::select(wrap(params), at % size, at.min(size - 1));
                let taps = box_taps(texel.as_vec2() * ratio + 0.5, ratio);
                taps.map(|(corner, weight)| weight * channels(slopes(corner))).sum()
            }))
        };
        let pyramids = [
            pyramid(|s| (s.mean, s.coverage, s.override_weight).into()),
            pyramid(|s| s.square.extend(s.filled)),
        ];
        Levels { pyramids, is_square: square_side.is_some() }
    }
}
