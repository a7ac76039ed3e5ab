//! The height of all layers at any point of a base mesh.

use glam::{BVec2, DAffine2, DVec2, DVec3, IVec2, Vec2};
use rayon::prelude::*;

use super::base::{BaseMesh, PageOnCell};
use super::field::Field;
use super::tolerances::Tolerances;
use super::triangulation::{Barycentric, area_normal, mix};
use crate::curves::grid::floor;
use crate::engraving::Engraving;
use crate::map::decode::Pixel;
use crate::map::stack::Stack;
use crate::mesh::nearest_on;
use crate::relief::Blend;

pub(super) struct Relief<'a> {
    pub base: &'a BaseMesh,
    pub stack: &'a Stack<'a>,
    pub tolerances: Tolerances,
    /// For each map, one for each of its slices. A map that only stands in for hidden layers has none.
    fields: Vec<Vec<Field<'a>>>,
}

impl<'a> Relief<'a> {
    pub fn new(engraving: &Engraving, stack: &'a Stack<'a>, base: &'a BaseMesh, deviation: f64) -> Self {
        let tolerances = Tolerances::new(deviation, base.precision());
        let fields = stack.maps.par_iter().enumerate().map(|(index, cut)| {
            let layer = stack.layers.iter().find(|layer| layer.maps.contains(&index));
            let curves = layer.map(|layer| engraving.layers()[layer.index].network());
            let slices = if cut.section.depth_px == 0.0 { 0 } else { cut.map.slices.len() };
            (0..slices).map(|slice| Field::new(cut, slice, curves, base.units_per_px, &tolerances)).collect()
        });
        Self { base, stack, tolerances, fields: fields.collect() }
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().flatten()
    }

    /// Of the deepest layer.
    pub fn depth(&self) -> f64 {
        self.stack.depth_px() * self.base.units_per_px
    }

    /// The most that the chords across any profile stray from it.
    pub fn chord_error(&self) -> f64 {
        self.fields().flat_map(|field| &field.contours).map(|contours| contours.error).fold(0.0, f64::max)
    }

    /// With no seams.
    pub fn on_cell(&'a self, index: usize) -> CellRelief<'a> {
        let cell = &self.base.cells[index];
        let corners = self.base.positions(cell.corners);
        let chart = |laid: &'a PageOnCell| {
            let cut = self.stack.maps.iter().find(|cut| cut.page == laid.page)?;
            let (page, params) = (&self.base.pages[laid.page as usize], &cut.section.params);
            let texel_from_uv =
                DAffine2::from_scale(DVec2::splat(cut.map.grid.texel_px.recip())) * page.px_from_uv;
            let [a, b, c] = laid.uvs.map(|uv| texel_from_uv.transform_point2(uv));
            let stretch = mix(laid.stretches, DVec3::splat(1.0 / 3.0));
            let stretch = (stretch.x * stretch.z - stretch.y * stretch.y).sqrt();
            let density = ((b - a).perp_dot(c - a).abs() / area_normal(corners).length()).sqrt();
            Some(CellChart {
                laid,
                texel_from_uv,
                copies: page.copies,
                extent: params.extent.as_dvec2(),
                wraps: params.wrap.cmpgt(Vec2::ZERO),
                stretch,
                is_stretched: laid.stretches != [crate::mesh::NO_STRETCH.as_dvec3(); 3],
                // UVs without an area still have a height, which the nominal density judges.
                texels_per_unit: Some(density / stretch)
                    .filter(|density| density.is_normal())
                    .unwrap_or((cut.map.grid.texel_px * cut.scale * self.base.units_per_px).recip()),
            })
        };
        CellRelief {
            relief: self,
            corners,
            frame: Barycentric::new(corners),
            charts: cell.pages.iter().filter_map(chart).collect(),
            seams: Vec::new(),
            snap: self.tolerances.snap,
            constants: Vec::new(),
        }
    }
}

/// How a page's texels lie on a cell.
#[derive(Clone)]
pub(super) struct CellChart<'a> {
    pub laid: &'a PageOnCell,
    texel_from_uv: DAffine2,
    copies: BVec2,
    pub extent: DVec2,
    pub wraps: BVec2,
    /// How many times as wide a cut is on the page, where widths are true on the surface.
    pub stretch: f64,
    is_stretched: bool,
    /// From lengths on the surface to distances as a field gives them.
    pub texels_per_unit: f64,
}

impl CellChart<'_> {
    /// The texel at `weights`, in the copy of the page that lies at `within`.
    #[inline]
    pub fn texel(&self, weights: DVec3, within: DVec3) -> DVec2 {
        let mut uv = mix(self.laid.uvs, weights);
        if self.copies.any() {
            // A point on the cell's side belongs to the copy that the cell is in.
            uv -= DVec2::from(self.copies)
                * mix(self.laid.uvs, within.lerp(DVec3::splat(1.0 / 3.0), 1e-4)).floor();
        }
        self.texel_from_uv.transform_point2(uv)
    }

    fn is_within_page(&self) -> bool {
        let texels = DVec3::AXES.map(|weights| self.texel(weights, DVec3::splat(1.0 / 3.0)));
        texels.iter().all(|texel| texel.clamp(DVec2::ZERO, self.extent).abs_diff_eq(*texel, 1e-6))
    }

    /// `None` farther than `slack` off the page.
    #[inline]
    fn pixel(&self, weights: DVec3, slack: f64) -> Option<Pixel> {
        let mut texel = self.texel(weights, weights);
        if self.wraps.any() {
            texel -= DVec2::from(self.wraps) * (texel / self.extent).floor() * self.extent;
        }
        let on_page = texel.clamp(DVec2::ZERO, self.extent * (1.0 - 1e-12));
        let cell = IVec2::new(floor(on_page.x) as i32, floor(on_page.y) as i32);
        on_page.abs_diff_eq(texel, slack * self.texels_per_unit * self.stretch).then(|| Pixel {
            overhang: Vec2::ZERO,
            cell,
            p: (on_page - cell.as_dvec2()).as_vec2(),
            dx: Vec2::ZERO,
            dy: Vec2::ZERO,
            on_page: true,
            stretch: self.is_stretched.then(|| mix(self.laid.stretches, weights).as_vec3()),
        })
    }
}

/// The relief on one cell. Past the cell's sides it goes on in the cell's plane.
#[derive(Clone)]
pub(super) struct CellRelief<'a> {
    pub relief: &'a Relief<'a>,
    pub corners: [DVec3; 3],
    pub frame: Barycentric,
    pub charts: Vec<CellChart<'a>>,
    pub seams: Vec<&'a Seam>,
    /// See [`Tolerances::snap`].
    pub snap: f64,
    /// For each map, its height if that is the same all over the cell. It may be empty.
    pub constants: Vec<Option<f64>>,
}

impl<'a> CellRelief<'a> {
    #[inline]
    pub fn chart(&self, field: &Field) -> Option<&CellChart<'a>> {
        self.charts.iter().find(|chart| chart.laid.page == field.cut.page)
    }

    /// A field's distance and radius, in texels.
    #[inline]
    pub fn read(&self, field: &Field, chart: &CellChart, point: DVec3) -> DVec2 {
        field.read(chart.pixel(self.frame.weights(point), 0.25 * self.relief.tolerances.wall).as_ref())
    }

    /// The same, but quicker to sample within the cell: maps that have no wall there are not decoded again.
    pub fn with_constants(self) -> Self {
        let constant = |map: usize| {
            let is_walled =
                self.fields_of(map).any(|(field, chart)| self.reaches(field, chart, &self.corners, 0.0));
            // A level area may still end at the page's edge, which then crosses the cell.
            (!is_walled && self.charts.iter().all(CellChart::is_within_page))
                .then(|| self.map_height(map, self.corners[0]))
        };
        Self { constants: (0..self.relief.fields.len()).map(constant).collect(), ..self }
    }

    fn fields_of(&self, map: usize) -> impl Iterator<Item = (&'a Field<'a>, &CellChart<'a>)> {
        self.relief.fields[map].iter().filter_map(|field| Some((field, self.chart(field)?)))
    }

    /// That of a clip's areas is 1 within them.
    fn map_height(&self, map: usize, point: DVec3) -> f64 {
        let height = |(field, chart): (&Field, _)| match field.contours {
            Some(_) => self.wall(field, chart, point),
            None => f64::from(self.read(field, chart, point).x > 0.0),
        };
        self.constants.get(map).copied().flatten().unwrap_or_else(|| self.fields_of(map).map(height).sum())
    }

    /// The fields whose walls may come onto the cell.
    pub fn walled_fields(&self) -> impl Iterator<Item = (&'a Field<'a>, &CellChart<'a>)> {
        let charted = (0..self.relief.fields.len()).flat_map(|map| self.fields_of(map));
        charted.filter(|(field, chart)| self.reaches(field, chart, &self.corners, 0.0))
    }

    /// Whether a field's walls may come within `margin` texels of the box around some points.
    pub fn reaches(&self, field: &Field, chart: &CellChart, points: &[DVec3], margin: f64) -> bool {
        let weights = points.iter().map(|&point| self.frame.weights(point));
        let uvs = weights.clone().map(|weights| mix(chart.laid.uvs, weights));
        let (low, high) = uvs.fold((DVec2::MAX, DVec2::MIN), |(low, high), uv| (low.min(uv), high.max(uv)));
        let reaches_copy = |within: DVec3| {
            let texels = weights.clone().map(|weights| chart.texel(weights, within));
            let (low, high) =
                texels.fold((DVec2::MAX, DVec2::MIN), |(low, high), at| (low.min(at), high.max(at)));
            field.reaches(low - margin, high + margin)
        };
        // Whole copies may lie between the points' own.
        (chart.copies & (high - low).cmpgt(DVec2::splat(0.5))).any()
            || weights.clone().take(if chart.copies.any() { 3 } else { 1 }).any(reaches_copy)
    }

    pub fn height(&self, point: DVec3) -> f64 {
        self.height_without(point, 0)
    }

    /// With a bit in `hidden` for each layer of the stack that is left out.
    pub fn height_without(&self, point: DVec3, hidden: u32) -> f64 {
        let (stack, mut height) = (self.relief.stack, 0.0_f64);
        for (_, layer) in stack.layers.iter().enumerate().filter(|(bit, _)| hidden >> bit & 1 == 0) {
            let is_left =
                |&(map, is_within): &(usize, bool)| (self.map_height(map, point) > 0.0) == is_within;
            let own = layer.maps.iter().map(|&map| self.map_height(map, point)).sum();
            let own = if own != 0.0 && layer.clips.iter().all(is_left) { own } else { 0.0 };
            height = match layer.blend {
                Blend::Add => height + own,
                Blend::Lowest => height.min(own),
                Blend::Highest => height.max(own),
            };
        }
        let size =
            self.seams.iter().fold(height.abs(), |size, seam| seam.limit(self.relief, point, size, hidden));
        // Adding zero turns -0 into 0.
        size.copysign(if self.relief.base.is_negative { -height } else { height }) + 0.0
    }

    fn wall(&self, field: &Field, chart: &CellChart, point: DVec3) -> f64 {
        let DVec2 { x: distance, y: radius } = self.read(field, chart, point);
        let (share, slack) = (distance / radius, self.snap * chart.texels_per_unit / radius);
        let shares = field.contours.as_ref().map_or(&[][..], |contours| &contours.shares);
        let next = shares.partition_point(|&contour| contour < share);
        let around = shares[next.saturating_sub(1)..].iter().copied().take(2);
        let nearest = around.min_by(|one, other| (one - share).abs().total_cmp(&(other - share).abs()));
        let height =
            field.height(nearest.filter(|contour| (contour - share).abs() < slack).unwrap_or(share), radius);
        if height.abs() < 0.25 * self.snap { 0.0 } else { height }
    }
}

/// An edge on whose two sides the heights disagree. Beside it the relief ramps down to the lesser.
pub(super) struct Seam {
    pub ends: [DVec3; 2],
    pub cells: Vec<u32>,
    pub slope: f64,
}

impl Seam {
    /// The `size` of a height at `point`, or as much of it as the ramp leaves.
    fn limit(&self, relief: &Relief, point: DVec3, size: f64, hidden: u32) -> f64 {
        let nearest = nearest_on(self.ends, point);
        // The ramp stops short of the edge, so a bare neighbour is not touched at all.
        let ramp = self.slope * (point.distance(nearest) - relief.tolerances.deviation);
        if ramp >= size {
            return size;
        }
        let heights =
            self.cells.iter().map(|&cell| relief.on_cell(cell as usize).height_without(nearest, hidden));
        let common =
            heights.reduce(
                |one, other| if one * other > 0.0 { one.abs().min(other.abs()).copysign(one) } else { 0.0 },
            );
        let ramp = if ramp < self.slope * relief.tolerances.snap { 0.0 } else { ramp };
        size.min(common.unwrap_or(0.0).abs() + ramp)
    }
}
