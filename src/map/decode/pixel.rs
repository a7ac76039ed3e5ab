//! The twin of `GraverPixel` in `shaders/relief.wgsl`.

use glam::{BVec2, DVec2, IVec2, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::field::{Field, TINY, saturate, smoothstep};
use super::slopes::Params;
use crate::map::pyramid::Pyramid;
use crate::map::pyramid::{DISTANT_FROM, DISTANT_FULL};

/// A pixel on the page, with its sides in texels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pixel {
    pub cell: IVec2,
    pub p: Vec2,
    pub dx: Vec2,
    pub dy: Vec2,
    pub on_page: bool,
    pub overhang: Vec2,
    pub stretch: Option<Vec3>,
}

impl Pixel {
    pub fn new(params: &Params, origin: Vec2, offset: Vec2, dx: Vec2, dy: Vec2) -> Self {
        let start = origin - params.wrap * ((origin + offset) / params.extent).floor() * params.extent;
        let within = (start - start.floor()) + offset;
        let cell = (start.floor() + within.floor()).clamp(Vec2::ZERO, params.extent.ceil() - 1.0);
        let p = (start.floor() - cell) + within;
        let on_page = (wrap(params) | (p.cmpge(Vec2::ZERO) & p.cmple(params.extent - cell))).all();
        let nearest = p.map(saturate).min(params.extent - cell);
        Self { cell: cell.as_ivec2(), p: nearest, dx, dy, on_page, overhang: p - nearest, stretch: None }
    }

    /// A point, in texels. The whole part is kept apart, so that f32 holds the fraction on any grid.
    pub fn at(params: &Params, texel: DVec2) -> Self {
        Self::new(params, texel.floor().as_vec2(), texel.fract_gl().as_vec2(), Vec2::ZERO, Vec2::ZERO)
    }

    /// The pixel that is a `step` away on the page.
    pub fn moved(&self, params: &Params, step: Vec2) -> Self {
        let moved = Self::new(params, self.cell.as_vec2(), self.p + self.overhang + step, self.dx, self.dy);
        Self { stretch: self.stretch, ..moved }
    }

    /// With widths measured on the surface. See `stretch` of [`crate::mesh::ChartVertex`].
    pub fn stretched(self, stretch: Vec3) -> Self {
        Self { stretch: Some(stretch), ..self }
    }

    pub fn page_uv(&self, params: &Params) -> Vec2 {
        (self.cell.as_vec2() + self.p) / params.extent
    }

    pub fn length(&self) -> f32 {
        self.dx.length().max(self.dy.length())
    }

    /// An ordinary mipmap of the page, sampled as hardware would.
    pub fn sample(&self, params: &Params, image: &Pyramid) -> Vec4 {
        let scale = image.size().as_vec2() / params.extent;
        let level = (self.dx * scale).length().max((self.dy * scale).length()).max(1.0).log2();
        image.sample(self.page_uv(params), level, wrap(params))
    }

    pub(crate) fn distant_share(&self) -> f32 {
        f32::from(self.on_page) * smoothstep((self.length() - DISTANT_FROM) / (DISTANT_FULL - DISTANT_FROM))
    }

    /// Its sides on the surface.
    pub(crate) fn surface_sides(&self) -> [Vec2; 2] {
        [self.dx, self.dy].map(|side| self.on_surface(side))
    }

    fn on_surface(&self, step: Vec2) -> Vec2 {
        self.stretch.map_or(step, |s| {
            Vec2::new(s.z * step.x - s.y * step.y, s.x * step.y - s.y * step.x) / (s.x * s.z - s.y * s.y)
        })
    }

    pub(super) fn stretch_field(&self, field: Field) -> Field {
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

pub(super) fn wrap(params: &Params) -> BVec2 {
    params.wrap.cmpgt(Vec2::ZERO)
}
