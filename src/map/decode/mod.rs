//! The decoder on the CPU: the twin of `shaders/relief.wgsl`, with the same names in the same order.

pub(crate) mod cut;
pub(crate) mod field;
pub(crate) mod list;
pub(crate) mod slopes;

use glam::{BVec2, IVec2, Vec2, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};

use super::FeatureMap;
use super::layout::CellKind;
use super::pyramid::{Level, Pyramid, box_taps};
use field::{Corners, FAR, Field, TINY, saturate, unit};
use slopes::{Params, Section, Slopes, mix_slopes, smoothstep, stack};

/// Pixel lengths, in texels, between which the prefiltered levels take over.
pub(crate) const DISTANT_FROM: f32 = 2.5;
const DISTANT_FULL: f32 = 5.5;
const MAX_TAPS: f32 = 8.0;
const LEVEL_BIAS: f32 = -1.0;

/// A pixel on the page, with its sides in texels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pixel {
    cell: IVec2,
    p: Vec2,
    dx: Vec2,
    dy: Vec2,
    pub on_page: bool,
    stretch: Option<Vec3>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Relief {
    pub slopes: Slopes,
    /// In units of the depth.
    pub height: f32,
    /// In texels.
    pub distance: f32,
}

impl Pixel {
    pub fn new(params: &Params, origin: Vec2, offset: Vec2, dx: Vec2, dy: Vec2) -> Self {
        let start = origin - params.wrap * ((origin + offset) / params.extent).floor() * params.extent;
        let within = (start - start.floor()) + offset;
        let cell = (start.floor() + within.floor()).clamp(Vec2::ZERO, params.extent.ceil() - 1.0);
        let p = (start.floor() - cell) + within;
        let on_page = (wrap(params) | (p.cmpge(Vec2::ZERO) & p.cmple(params.extent - cell))).all();
        Self { cell: cell.as_ivec2(), p: p.map(saturate), dx, dy, on_page, stretch: None }
    }

    /// With widths measured on the surface. See `stretch` of [`crate::mesh::ChartVertex`].
    pub fn stretched(self, stretch: Vec3) -> Self {
        Self { stretch: Some(stretch), ..self }
    }

    fn page_uv(&self, params: &Params) -> Vec2 {
        (self.cell.as_vec2() + self.p) / params.extent
    }

    fn length(&self) -> f32 {
        self.dx.length().max(self.dy.length())
    }

    /// An ordinary mipmap of the page, sampled as hardware would.
    pub fn sample(&self, params: &Params, image: &Pyramid) -> Vec4 {
        let scale = image.size().as_vec2() / params.extent;
        let level = (self.dx * scale).length().max((self.dy * scale).length()).max(1.0).log2();
        image.sample(self.page_uv(params), level, wrap(params))
    }

    fn on_surface(&self, step: Vec2) -> Vec2 {
        self.stretch.map_or(step, |s| {
            Vec2::new(s.z * step.x - s.y * step.y, s.x * step.y - s.y * step.x) / (s.x * s.z - s.y * s.y)
        })
    }

    fn stretch_field(&self, field: Field) -> Field {
        let Some(stretch) = self.stretch else { return field };
        let stretch_gradient = |gradient: Vec2| {
            let stretched = stretch.xy() * gradient.x + stretch.yz() * gradient.y;
            let rate = ((stretched.length_squared() + TINY) / (gradient.length_squared() + TINY)).sqrt();
            (stretched / rate, rate)
        };
        let ((gradient, rate), (rival_gradient, _)) =
            (stretch_gradient(field.gradient), stretch_gradient(field.rival_gradient));
        Field {
            distance: field.distance / rate,
            gradient,
            rival_distance: field.rival_distance / rate,
            rival_gradient,
            ..field
        }
    }
}

fn wrap(params: &Params) -> BVec2 {
    params.wrap.cmpgt(Vec2::ZERO)
}

/// A feature map with a cross-section, ready to be sampled.
pub(crate) struct Decoder<'a> {
    map: &'a FeatureMap,
    pub section: Section,
    filter_edges: bool,
    /// The means and the squares of the prefiltered slopes.
    levels: Option<[Pyramid; 2]>,
}

impl<'a> Decoder<'a> {
    /// `filtered_pixel_texels` is the longest pixel to be filtered, or `None` for point samples.
    pub fn new(map: &'a FeatureMap, section: Section, filtered_pixel_texels: Option<f32>) -> Self {
        let mut decoder = Self { map, section, filter_edges: filtered_pixel_texels.is_some(), levels: None };
        if filtered_pixel_texels.is_some_and(|length| length > DISTANT_FROM) {
            decoder.levels = Some(decoder.prefilter());
        }
        decoder
    }

    fn kind(&self, corners: &Corners, pixel: &Pixel) -> CellKind {
        let max_stretch = pixel.stretch.map_or(1.0, |s| s.x.max(s.z) + s.y.abs());
        let beyond =
            corners.min_distance - 0.71 > max_stretch * self.section.params.width + 0.71 * pixel.length();
        if beyond { CellKind::Plain } else { corners.kind }
    }

    pub fn field(&self, pixel: &Pixel, layer: usize) -> Field {
        let corners = field::corners(self.map.layers[layer].corners_around(&self.map.grid, pixel.cell));
        let run = || self.map.layers[layer].cells[self.map.grid.index(pixel.cell)].range();
        let pools = &self.map.pools;
        let mut field = match self.kind(&corners, pixel) {
            CellKind::Plain => field::plain(&corners, pixel.p),
            CellKind::Cut => cut::cut(&corners, &pools.arcs[run()], pixel.p),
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

    fn layer_relief(&self, pixel: &Pixel, layer: usize) -> Relief {
        let field = self.field(pixel, layer);
        let slopes = if self.filter_edges {
            self.section.pixel_slopes(layer, &field, pixel.on_surface(pixel.dx), pixel.on_surface(pixel.dy))
        } else {
            self.section.point_slopes(layer, &field)
        };
        Relief { slopes, height: self.section.height(layer, &field), distance: field.distance }
    }

    fn distant_slopes(&self, levels: &[Pyramid; 2], pixel: &Pixel) -> Slopes {
        let params = &self.section.params;
        let major = if pixel.dx.length_squared() > pixel.dy.length_squared() { pixel.dx } else { pixel.dy };
        let major_length = major.length().max(TINY);
        let minor_length = pixel.dx.perp_dot(pixel.dy).abs() / major_length;
        let tap_length = minor_length.max(2.0).max(major_length / MAX_TAPS);
        let level = ((0.5 * tap_length).log2() + LEVEL_BIAS).max(0.0);
        let taps = (1.5 * major_length / tap_length).ceil().clamp(2.0, MAX_TAPS);
        let spread = (1.0 - (tap_length / major_length).powi(2)).max(0.0).sqrt();
        let stride = major * spread / (params.extent * taps);
        let [means, squares] = levels.each_ref().map(|pyramid| {
            let uv = |tap: u32| pixel.page_uv(params) + stride * (tap as f32 + 0.5 - 0.5 * taps);
            (0..taps as u32).map(|tap| pyramid.sample(uv(tap), level, wrap(params))).sum::<Vec4>() / taps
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
        let mut relief = self.layer_relief(pixel, 0);
        for layer in 1..self.map.layers.len() {
            let above = self.layer_relief(pixel, layer);
            relief.slopes = stack(relief.slopes, above.slopes);
            relief.height += above.height;
            relief.distance = relief.distance.min(above.distance);
        }
        let distant_share = smoothstep((pixel.length() - DISTANT_FROM) / (DISTANT_FULL - DISTANT_FROM));
        if let Some(levels) = self.levels.as_ref().filter(|_| pixel.on_page && distant_share > 0.0) {
            relief.slopes = mix_slopes(relief.slopes, self.distant_slopes(levels, pixel), distant_share);
        }
        relief
    }

    /// The twin of `prefilter` in `shaders/levels.wgsl`.
    pub fn prefilter(&self) -> [Pyramid; 2] {
        let grid = &self.map.grid;
        let corner_slopes = |corner: IVec2| {
            let index = grid.index(corner.min(grid.cells.as_ivec2()));
            let layers = self.map.layers.iter().enumerate().map(|(layer, words)| {
                let word = words.corners[index];
                let field = Field::new(word.distance(), word.gradient(), word.inside());
                self.section.pixel_slopes(layer, &field, Vec2::X, Vec2::Y)
            });
            layers.fold(Slopes::default(), stack)
        };
        let ratio = self.section.params.extent / grid.level_size().as_vec2();
        let pyramid = |channels: fn(Slopes) -> Vec4| {
            Pyramid::new(Level::from_fn(grid.level_size(), |at| {
                let taps = box_taps(at.as_vec2() * ratio + 0.5, ratio);
                taps.map(|(corner, weight)| weight * channels(corner_slopes(corner))).sum()
            }))
        };
        [pyramid(|s| (s.mean, s.coverage, s.override_weight).into()), pyramid(|s| s.square.extend(s.filled))]
    }
}
