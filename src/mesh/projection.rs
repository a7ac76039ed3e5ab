//! UVs for a model that has none. The page keeps its proportions and faces +z.

use std::f32::consts::{FRAC_PI_2, TAU};

use glam::{BVec2, Quat, Vec2, Vec3, Vec3Swizzles};

use super::Vertex;

/// A model is a slab if its thinnest side is below this share of its middle one.
const SLAB: f32 = 0.4;
/// A model is a ball if its shortest side is above this share of its longest.
const BALL: f32 = 0.85;

/// Where a model from a file gets its UVs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// Its own, or failing that the projection that suits its proportions.
    #[default]
    Auto,
    /// From the front, or onto the face of a slab.
    Planar,
    /// Around the upright axis.
    Cylindrical,
    /// Around the upright axis and over the poles.
    Spherical,
}

named_choices!(Projection, "projection", {
    Auto => "auto", Planar => "planar", Cylindrical => "cylindrical", Spherical => "spherical",
});

pub(super) struct Projector {
    projection: Projection,
    /// Brings a slab's face to the front.
    pub turn: Quat,
    half_size: Vec3,
    /// The page's width over its height.
    aspect: f32,
}

impl Projector {
    /// For a model that is centred on the origin. It is turned only if it `may_turn` as a whole.
    pub fn new(asked: Projection, half_size: Vec3, aspect: f32, may_turn: bool) -> Self {
        let (least, most) = (half_size.min_element(), half_size.max_element());
        let is_slab = least < SLAB * (half_size.element_sum() - least - most);
        let projection = match asked {
            Projection::Auto if is_slab => Projection::Planar,
            Projection::Auto if least > BALL * most => Projection::Spherical,
            Projection::Auto => Projection::Cylindrical,
            asked => asked,
        };
        let turn = match half_size.min_position() {
            _ if !(may_turn && is_slab && projection == Projection::Planar) => Quat::IDENTITY,
            0 => Quat::from_rotation_y(-FRAC_PI_2),
            1 => Quat::from_rotation_x(FRAC_PI_2),
            _ => Quat::IDENTITY,
        };
        Self { projection, turn, half_size: (turn * half_size).abs().max(Vec3::splat(1e-6)), aspect }
    }

    pub fn repeats(&self) -> BVec2 {
        BVec2::new(self.projection != Projection::Planar, false)
    }

    pub fn project(&self, triangle: &mut [Vertex; 3]) {
        for vertex in triangle.iter_mut() {
            (vertex.position, vertex.normal) = (self.turn * vertex.position, self.turn * vertex.normal);
        }
        if self.projection == Projection::Planar {
            let height = 2.0 * self.half_size.y.min(self.half_size.x / self.aspect);
            let place = |vertex: &mut Vertex| {
                vertex.uv = 0.5 + vertex.position.xy() / (height * Vec2::new(self.aspect, -1.0))
            };
            return triangle.iter_mut().for_each(place);
        }
        let (is_round, radius) =
            (self.projection == Projection::Spherical, 0.5 * (self.half_size.x + self.half_size.z));
        // The page's height, as an angle around the axis.
        let wanted_height = if is_round { TAU / 3.0 } else { 2.0 * self.half_size.y / radius };
        let copies = (TAU / (wanted_height * self.aspect) - 0.25).ceil().clamp(1.0, 64.0);
        let middle: Vec3 = triangle.iter().map(|vertex| vertex.position).sum();
        let middle_angle = middle.x.atan2(middle.z);
        for vertex in triangle {
            let Vec3 { x, y, z } = vertex.position;
            // Measured from the triangle's middle, so that none straddles the seam or spins at a pole.
            let from_axis = x.hypot(z);
            let own_angle = if from_axis > 1e-6 { x.atan2(z) } else { middle_angle };
            let angle = own_angle + TAU * ((middle_angle - own_angle) / TAU).round();
            let rise = if is_round { (y / from_axis.max(1e-3)).asinh() } else { y / radius };
            vertex.uv = 0.5 + copies / TAU * Vec2::new(angle, -rise * self.aspect);
        }
    }
}
