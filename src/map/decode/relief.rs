//! One slice's decoder: the twin of `shaders/relief.wgsl`, with the same names in the same order.

use glam::{Mat2, Vec2, Vec3Swizzles};

use super::field::{self, Corners, FAR, Field, unit};
use super::pixel::Pixel;
use super::slopes::{Section, Slopes, Walls, add_slopes};
use super::sweep::{Sweeps, listed_sweeps, plain_sweep, tilt, transform_slopes, with_facet};
use super::{cut, list};
use crate::map::FeatureMap;
use crate::map::layout::{CellKind, PackedCell};
use crate::map::pyramid::{DISTANT_FROM, Pyramid};

pub(crate) const ARC_PIXEL: f32 = 0.02;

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
    pub is_square: bool,
    /// Of the map's finest level.
    pub size: Vec2,
}

/// A feature map with a cross-section.
pub(crate) struct MapDecoder<'a> {
    pub map: &'a FeatureMap,
    pub section: &'a Section,
    pub filter_edges: bool,
    /// Whether `wall_height` is needed.
    pub blends: bool,
    pub filter_distant: bool,
    /// `None` if no pixel is large enough for them.
    pub levels: Option<&'a Levels>,
}

impl MapDecoder<'_> {
    pub fn point_sampled(self) -> Self {
        Self { filter_edges: false, ..self }
    }

    fn has_triangles(&self) -> bool {
        self.section.params.unit_gradient == 0.0
    }

    fn kind(&self, corners: &Corners, pixel: &Pixel) -> CellKind {
        let max_stretch = pixel.stretch.map_or(1.0, |s| s.x.max(s.z) + s.y.abs());
        let beyond =
            corners.min_distance - 0.71 > max_stretch * self.section.params.width + 0.71 * pixel.length();
        let is_distant = self.filter_edges && self.filter_distant && pixel.length() > DISTANT_FROM;
        let skips_arc = corners.kind == CellKind::Cut && !self.has_triangles() && pixel.length() > ARC_PIXEL;
        if beyond || is_distant || skips_arc { CellKind::Plain } else { corners.kind }
    }

    fn word(&self, pixel: &Pixel, slice: usize) -> PackedCell {
        self.map.slices[slice].entry(pixel.cell).1
    }

    fn field(&self, corners: &Corners, pixel: &Pixel, slice: usize) -> Field {
        let (run, pools) = (|| self.word(pixel, slice).range(), &self.map.pools);
        let mut field = match self.kind(corners, pixel) {
            CellKind::Plain => field::plain(corners, pixel.p),
            CellKind::Cut if self.has_triangles() => cut::cut(corners, &pools.arcs[run()], pixel.p),
            CellKind::Cut => cut::creased(corners, pools.arcs[run().start], pixel.p),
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
        let corners = field::corners(self.map.slices[slice].corners_around(pixel.cell));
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
        let corners = field::corners(self.map.slices[slice].corners_around(pixel.cell));
        if self.map.settings.sweep.is_some() {
            let own = self.sweeps(&corners, pixel, [Vec2::ZERO; 2]).own;
            return Vec2::new(own.distance, own.radius.x);
        }
        let field = self.field(&corners, pixel, slice);
        let is_outside = self.section.walls().is_bevel(slice) && !field.inside;
        Vec2::new(if is_outside { -field.distance } else { field.distance }, self.section.params.width)
    }
}
