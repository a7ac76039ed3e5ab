//! One slice of one map, as carving needs it: a distance to follow, and where to look for it.

use glam::{DVec2, UVec2, Vec2};
use kurbo::{ParamCurve, ParamCurveDeriv};
use rstar::{AABB, RTree};

use super::contours::Contours;
use super::tolerances::Tolerances;
use crate::curves::{Network, paths};
use crate::map::decode::relief::MapDecoder;
use crate::map::decode::{Pixel, field};
use crate::map::stack::CutMap;
use crate::relief::PROFILE_STEPS;

/// The table of cells that a cut reaches has at most this many each way.
const MAX_TABLE_SIDE: u32 = 1024;
/// A joint that turns more than this is a corner.
const CORNER_RADIANS: f64 = 0.03;

pub(super) struct Field<'a> {
    pub cut: &'a CutMap<'a>,
    slice: usize,
    /// Whether it bounds areas, so that its distance is negative outside them.
    pub is_signed: bool,
    /// `None` for the areas that clip a layer, which have no wall.
    pub contours: Option<Contours>,
    /// In the base mesh's units: the height that the profile calls 1.
    depth: f64,
    /// The scale of its features, in texels.
    pub width: f64,
    /// Samples this many texels apart miss nothing.
    pub step: f64,
    /// The distances past the rim, in texels, between which the relief depends on it or soon will.
    pub band: [f64; 2],
    reached: SummedArea,
    /// The curves' ends and corners, in texels.
    corners: RTree<[f64; 2]>,
}

impl<'a> Field<'a> {
    /// `curves` is `None` for the areas that clip a layer.
    pub fn new(
        cut: &'a CutMap<'a>,
        slice: usize,
        curves: Option<&Network>,
        units_per_px: f64,
        tolerances: &Tolerances,
    ) -> Self {
        let (section, is_swept) = (&cut.section, cut.map.settings.sweep.is_some());
        let (radius, is_signed) = (f64::from(section.params.width), section.walls().is_bevel(slice));
        let width = if curves.is_some() { radius } else { 1.0 };
        // Past its rim a swept map is exact for less than a texel, and its strokes may be of any thinness.
        let (step, margin) = if is_swept {
            ((0.5 * width).min(1.0), (0.25 * width).min(0.5))
        } else {
            (0.5 * width, 0.1 * width)
        };
        let mut field = Self {
            cut,
            slice,
            is_signed,
            contours: None,
            depth: section.depth_px * cut.scale * units_per_px,
            width,
            step,
            band: [if is_signed { -radius - 0.3 * width } else { f64::NEG_INFINITY }, margin],
            reached: SummedArea::new(cut, slice),
            corners: RTree::bulk_load(
                curves.map_or(Vec::new(), |curves| corners(curves, cut.map.grid.texel_px)),
            ),
        };
        let heights =
            (0..=PROFILE_STEPS).map(|step| field.height(step as f64 / PROFILE_STEPS as f64, radius));
        let (heights, width) = (Vec::from_iter(heights), section.width_px * cut.scale * units_per_px);
        field.contours = curves.map(|_| Contours::new(section, &heights, width, tolerances.chord));
        field
    }

    /// The distance and the radius at a pixel, in texels. `None` is far from all curves.
    #[inline]
    pub fn read(&self, pixel: Option<&Pixel>) -> DVec2 {
        let (map, section, far) = (self.cut.map, &self.cut.section, 2.0 * self.width);
        let Some(pixel) = pixel else {
            return DVec2::new(if self.is_signed { -far } else { far }, section.params.width.into());
        };
        let decoder = MapDecoder {
            map,
            section,
            filter_edges: false,
            filter_distant: false,
            blends: false,
            levels: None,
        };
        let reading = decoder.distance_and_radius(pixel, self.slice).as_dvec2();
        reading.with_x(reading.x.clamp(-far, far))
    }

    /// At a distance that is this `share` of the `radius`.
    #[inline]
    pub fn height(&self, share: f64, radius: f64) -> f64 {
        let width = self.cut.section.params.width;
        let field = field::Field::new(share.min(2.0) as f32 * width, Vec2::ZERO, share > 0.0);
        let height = self.cut.section.walls().height(self.slice, &field);
        // What is left of zero after rounding would count as touching the model.
        if height.abs() < 1e-6 { 0.0 } else { f64::from(height) * self.depth * radius / f64::from(width) }
    }

    /// Whether its walls may come into a box of texels.
    pub fn reaches(&self, low: DVec2, high: DVec2) -> bool {
        let params = &self.cut.section.params;
        let ranges = |axis: usize| {
            let (extent, low, high) = (f64::from(params.extent[axis]), low[axis], high[axis]);
            let shift = f64::from(params.wrap[axis]) * (low / extent).floor() * extent;
            let shifts = [Some(shift), (params.wrap[axis] > 0.0).then_some(shift + extent)];
            let ranges = shifts.into_iter().flatten().map(move |shift| [low - shift, high - shift]);
            ranges.filter(move |range| range[1] >= 0.0 && range[0] <= extent)
        };
        ranges(0).any(|x| ranges(1).any(|y| self.reached.any(DVec2::new(x[0], y[0]), DVec2::new(x[1], y[1]))))
    }

    pub fn corners_within(&self, low: DVec2, high: DVec2) -> impl Iterator<Item = DVec2> {
        self.corners.locate_in_envelope(AABB::from_corners(low.into(), high.into())).map(|&at| at.into())
    }
}

fn corners(network: &Network, texel_px: f64) -> Vec<[f64; 2]> {
    let mut corners = Vec::new();
    for path in paths(network.strokes()).chain(paths(network.outlines())) {
        corners.extend([path[0].to_quad().p0, path[path.len() - 1].to_quad().p2]);
        for pair in path.windows(2) {
            let [before, after] = [pair[0], pair[1]].map(|segment| segment.to_quad());
            let (arriving, leaving) = (before.deriv().end().to_vec2(), after.deriv().start().to_vec2());
            let turn = arriving.cross(leaving).atan2(arriving.dot(leaving));
            corners.extend((turn.abs() > CORNER_RADIANS).then_some(after.p0));
        }
    }
    corners.into_iter().map(|corner| [corner.x / texel_px, corner.y / texel_px]).collect()
}

/// A summed-area table (Crow 1984) of the grid's corners that lie near a wall, in blocks.
struct SummedArea {
    sums: Vec<u32>,
    size: UVec2,
    block: u32,
}

impl SummedArea {
    fn new(cut: &CutMap, slice: usize) -> Self {
        let (grid, reach) = (&cut.map.grid, cut.section.params.width * cut.max_stretch + 0.75);
        let block = grid.cells.max_element().div_ceil(MAX_TABLE_SIDE);
        let size = grid.cells / block + 2;
        let (stride, mut sums) = (size.x as usize, vec![0; size.element_product() as usize]);
        cut.map.slices[slice].corners_where(|corner| corner.distance() < reach).for_each(|corner| {
            let at = corner.as_uvec2() / block + 1;
            sums[(at.y * size.x + at.x) as usize] = 1;
        });
        for row in (stride..sums.len()).step_by(stride) {
            let mut in_row = 0;
            for at in row..row + stride {
                in_row += sums[at];
                sums[at] = in_row + sums[at - stride];
            }
        }
        Self { sums, size, block }
    }

    /// Whether the corner nearest to some point of a box is marked.
    fn any(&self, low: DVec2, high: DVec2) -> bool {
        let block = |at: DVec2| ((at + 0.5).as_uvec2() / self.block).min(self.size - 2);
        let (low, high) = (block(low), block(high) + 1);
        let sum = |x: u32, y: u32| self.sums[(y * self.size.x + x) as usize];
        sum(high.x, high.y) + sum(low.x, low.y) > sum(low.x, high.y) + sum(high.x, low.y)
    }
}
