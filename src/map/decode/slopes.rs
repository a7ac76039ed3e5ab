//! The twin of `shaders/slopes.wgsl`, which explains the fields and the formulas.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec2Swizzles, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};

use super::field::{Field, TINY, saturate, smoothstep, span, unit};
use super::pattern::Pattern;
use crate::map::FeatureMap;
use crate::relief::PROFILE_STEPS;
use crate::relief::{CutPx, Fills};

pub(crate) const STEEPEST: f32 = 240.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Params {
    pub extent: Vec2,
    pub wrap: Vec2,
    pub width: f32,
    pub core: f32,
    pub steepness: f32,
    pub fills: f32,
    pub bevel_floor: f32,
    pub bevel_scale: f32,
    pub bevel_ramp: f32,
    pub unit_gradient: f32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slopes {
    pub mean: Vec2,
    pub coverage: f32,
    /// How far the slope replaces the base normal: the coverage, less the fade past the core.
    pub override_weight: f32,
    pub square: Vec3,
    pub filled: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Facets {
    /// Bare, first and second.
    pub normals: [Vec3; 3],
    pub weights: Vec3,
    pub variance: f32,
}

/// Everything about one map's relief that can change without encoding again.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Section {
    pub params: Params,
    pub table: Vec<Vec4>,
    pub pattern: Pattern,
    /// What a height of 1 is, with its sign. In a swept map it is the depth at the largest radius.
    pub depth_px: f64,
    pub width_px: f64,
    /// Whether the profile only falls toward the curve, or only rises.
    pub is_monotone: bool,
    /// Of what the profile covers.
    pub mean_height: f32,
    /// The least and the greatest height.
    pub bounds: Vec2,
}

impl Section {
    /// The page wraps around if it `repeats` or the map tiles.
    pub fn new(map: &FeatureMap, cut: &CutPx, repeats: bool) -> Self {
        let settings = &map.settings;
        let scale = settings.sweep.map_or(1.0, |_| settings.reach_px / cut.width_px);
        // A width past the reach is drawn at the reach until its map is ready.
        let texels = |px: f64| ((px * scale).min(settings.reach_px) / map.grid.texel_px).max(1e-12) as f32;
        let (floor, rim) = (cut.profile.height(0.0), cut.profile.height(1.0));
        // A bevel is the profile rescaled to rise by 1. A profile that hardly rises is added to a ramp instead.
        let bevel_scale = if (rim - floor).abs() > 0.2 { (rim - floor).recip() } else { 0.5 };
        let params = Params {
            extent: map.grid.extent.as_vec2(),
            wrap: Vec2::splat((repeats || settings.tile).into()),
            width: texels(cut.width_px),
            core: texels(cut.core_px),
            steepness: (cut.depth_px / cut.width_px).clamp(-1e9, 1e9) as f32,
            fills: f32::from(settings.areas) * if cut.fills == Fills::Sink { -1.0 } else { 1.0 },
            bevel_floor: floor as f32,
            bevel_scale: bevel_scale as f32,
            bevel_ramp: (1.0 - bevel_scale * (rim - floor)) as f32,
            unit_gradient: f32::from(!settings.method.snaps()),
        };
        let shape = cut.pattern.filter(|_| settings.sweep.is_some_and(|sweep| sweep.arc_lengths));
        let pattern = shape.map_or(Pattern::default(), |shape| Pattern {
            pitch: (cut.pitch_px / map.grid.texel_px).clamp(1e-4, 1e6) as f32,
            amount: cut.amount as f32,
            shape: shape.shape(),
        });
        let table = cut.profile.table();
        let is_monotone =
            table.iter().all(|step| step.z.abs() <= step.x.abs() + 1e-6 && step.x * step.z > -1e-9);
        let (depth_px, width_px) = (cut.depth_px * scale, cut.width_px * scale);
        let mut section = Self {
            params,
            table,
            pattern,
            depth_px,
            width_px,
            is_monotone,
            mean_height: 0.0,
            bounds: Vec2::ZERO,
        };
        for slice in 0..map.slices.len() {
            let heights = (0..=PROFILE_STEPS).map(|step| {
                let distance = params.width * step as f32 / PROFILE_STEPS as f32;
                section.height(slice, &Field::new(distance, Vec2::X, true))
            });
            let (sum, bounds) = heights.fold((0.0, Vec2::ZERO), |(sum, bounds), height| {
                (sum + height, Vec2::new(bounds.x.min(height), bounds.y.max(height)))
            });
            section.mean_height += sum / ((PROFILE_STEPS + 1) * map.slices.len()) as f32;
            section.bounds += bounds;
        }
        section
    }

    /// The same with the cut narrowed or widened to `radius`.
    pub fn at_radius(&self, radius: f32) -> Walls<'_> {
        let core = self.params.core * radius / self.params.width;
        Walls { params: Params { width: radius, core, ..self.params }, table: &self.table }
    }

    pub fn walls(&self) -> Walls<'_> {
        Walls { params: self.params, table: &self.table }
    }

    fn height(&self, slice: usize, field: &Field) -> f32 {
        self.walls().height(slice, field)
    }
}

/// A profile at one size.
pub(crate) struct Walls<'a> {
    pub params: Params,
    table: &'a [Vec4],
}

impl Walls<'_> {
    pub fn profile(&self, t: f32) -> Vec2 {
        let position = saturate(t) * PROFILE_STEPS as f32;
        let index = (position as usize).min(PROFILE_STEPS - 1);
        self.table[index].xy().lerp(self.table[index].zw(), position - index as f32)
    }

    pub fn is_bevel(&self, slice: usize) -> bool {
        slice == 0 && self.params.fills != 0.0
    }

    pub fn height(&self, slice: usize, field: &Field) -> f32 {
        let Params { width, fills, bevel_floor, bevel_scale, bevel_ramp, .. } = self.params;
        let t = saturate(field.distance / width);
        let height = self.profile(t).x;
        if self.is_bevel(slice) {
            f32::from(field.inside) * fills * ((height - bevel_floor) * bevel_scale + t * bevel_ramp)
        } else {
            height
        }
    }

    pub fn wall(&self, slice: usize, d: f32) -> Vec2 {
        let Params { width, core, steepness, fills, bevel_scale, bevel_ramp, .. } = self.params;
        let rise = self.profile(d / width).y;
        let rise = if self.is_bevel(slice) { fills * (rise * bevel_scale + bevel_ramp) } else { rise };
        let slope = (steepness * rise).clamp(-STEEPEST, STEEPEST);
        Vec2::new(slope, 1.0 - smoothstep((d - core) / (width - core).max(TINY)))
    }

    pub fn point_slopes(&self, slice: usize, field: &Field) -> Slopes {
        let covered =
            f32::from(field.distance < self.params.width && (field.inside || !self.is_bevel(slice)));
        let wall = self.wall(slice, field.distance) * covered;
        let slope = wall.x * field.gradient;
        Slopes {
            mean: slope,
            coverage: covered,
            override_weight: wall.y,
            square: outer_product(slope),
            filled: f32::from(field.inside && self.is_bevel(slice)),
        }
    }

    pub fn pixel_slopes(&self, slice: usize, field: &Field, dx: Vec2, dy: Vec2) -> Slopes {
        let (d, width) = (field.distance, self.params.width);
        let pixel_span = span(field.gradient, dx, dy);
        let below = (0.5 + Vec3::new(width - d, -d, -width - d) / pixel_span).map(saturate);
        let mut shares = below.xy() - below.yz();
        let mut filled = 0.0;
        if self.is_bevel(slice) {
            filled = if field.inside { 1.0 - below.y } else { below.y };
            shares *= Vec2::new(field.inside.into(), (!field.inside).into());
        }
        let half_span = 0.5 * pixel_span;
        let near = self.wall(slice, 0.5 * ((d - half_span).max(0.0) + (d + half_span).min(width)));
        let across = self.wall(slice, 0.5 * (half_span - d).clamp(0.0, width));
        let slopes = Vec2::new(near.x, -across.x);

        let ridge_span = span(field.gradient - field.rival_gradient, dx, dy);
        let rival = saturate(0.5 - (field.rival_distance - d).min(ridge_span) / ridge_span);
        Slopes {
            mean: shares.dot(slopes) * field.gradient.lerp(field.rival_gradient, rival),
            filled,
            coverage: shares.x + shares.y,
            override_weight: shares.dot(Vec2::new(near.y, across.y)),
            square: shares.dot(slopes * slopes)
                * outer_product(field.gradient).lerp(outer_product(field.rival_gradient), rival),
        }
    }

    pub fn wall_height(&self, slice: usize, field: &Field, dx: Vec2, dy: Vec2) -> f32 {
        let half_span = 0.5 * span(field.gradient, dx, dy);
        let d = if self.is_bevel(slice) && !field.inside { -field.distance } else { field.distance };
        let distance = 0.5 * ((d - half_span).max(0.0) + (d + half_span).min(self.params.width));
        self.height(slice, &Field { distance, inside: d + half_span > 0.0, ..*field })
    }
}

pub(super) fn outer_product(v: Vec2) -> Vec3 {
    v.xxy() * v.xyy()
}

pub(crate) fn add_slopes(a: Slopes, b: Slopes) -> Slopes {
    Slopes {
        mean: a.mean + b.mean,
        filled: a.filled + b.filled - a.filled * b.filled,
        coverage: a.coverage + b.coverage - a.coverage * b.coverage,
        override_weight: a.override_weight + b.override_weight - a.override_weight * b.override_weight,
        square: a.square + b.square + a.mean.xxy() * b.mean.xyy() + b.mean.xxy() * a.mean.xyy(),
    }
}

pub(crate) fn share_slopes(a: Slopes, b: Slopes, shares: Vec2) -> Slopes {
    let sum = |a: f32, b: f32| a * shares.x + b * shares.y;
    Slopes {
        mean: a.mean * shares.x + b.mean * shares.y,
        filled: sum(a.filled, b.filled),
        coverage: sum(a.coverage, b.coverage),
        override_weight: sum(a.override_weight, b.override_weight),
        square: a.square * shares.x + b.square * shares.y,
    }
}

fn blend(slope: Vec2, override_weight: f32, base: Vec3) -> Vec3 {
    base.lerp(Vec3::new(-slope.x, slope.y, 1.0).normalize(), override_weight).normalize_or(Vec3::Z)
}

pub(crate) fn facets(slopes: Slopes, base: Vec3) -> Facets {
    let coverage = saturate(slopes.coverage);
    let scale = 1.0 / coverage.max(1e-4);
    let mean = slopes.mean * scale;
    let covariance = slopes.square * scale - outer_product(mean);
    let half_difference = 0.5 * (covariance.x - covariance.z);
    let half_gap = Vec2::new(half_difference, covariance.y).length();
    let axis = Vec2::new(half_gap + half_difference.abs(), covariance.y);
    let axis = unit(if half_difference >= 0.0 { axis } else { axis.yx() });
    let along = mean.dot(axis);
    let reach = (along * along + 2.0 * half_gap).sqrt();
    let first_share = 0.5 + 0.5 * along / reach.max(TINY);
    let override_weight = saturate(slopes.override_weight * scale);
    Facets {
        normals: [
            base,
            blend(mean + (reach - along) * axis, override_weight, base),
            blend(mean - (reach + along) * axis, override_weight, base),
        ],
        weights: Vec3::new(1.0 - coverage, coverage * first_share, coverage * (1.0 - first_share)),
        variance: (0.5 * (covariance.x + covariance.z) - half_gap).max(0.0)
            * override_weight
            * override_weight,
    }
}

impl Facets {
    fn mean(&self) -> Vec3 {
        glam::Mat3::from_cols(self.normals[0], self.normals[1], self.normals[2]) * self.weights
    }
}

pub(crate) fn mean_normal(facets: Facets) -> Vec3 {
    facets.mean().normalize_or(Vec3::Z)
}

/// `variance` of `graver_sample`.
pub(crate) fn normal_variance(facets: Facets) -> f32 {
    saturate(1.0 - facets.mean().length_squared() + (1.0 - facets.weights.x) * facets.variance)
}
