//! Which layers reach each part of the scene's page, so that a pixel decodes no others.

use glam::{IVec2, UVec2, Vec2};
use rayon::prelude::*;

use super::{CutMap, Stack};
use crate::relief::Blend;

/// Cells each way in the finest level.
const SIDE: u32 = 128;
/// A pixel's filter sees a rim from this many texels away, and corners are exact that far.
const FILTER_TEXELS: f32 = 2.0;

/// A word for each cell, with a bit for each layer. `graver_layers_at` in `shaders/stack.wgsl` reads it.
pub(crate) struct Mask {
    /// The levels one after another, from the coarsest.
    pub words: Vec<u32>,
    shorter_side_texels: f32,
}

impl Mask {
    pub fn new(stack: &Stack) -> Self {
        let reached: Vec<_> = stack.maps.par_iter().map(reached_cells).collect();
        let word = |cell: usize| {
            let reaches = |map: usize| reached[map][cell / SIDE as usize] >> (cell % SIDE as usize) & 1 != 0;
            let bits = stack.layers.iter().enumerate().map(|(bit, layer)| {
                let is_left = |&(map, is_within): &(usize, bool)| {
                    !is_within || stack.maps[map].page != 0 || reaches(map)
                };
                u32::from(layer.maps.iter().any(|&map| reaches(map)) && layer.clips.iter().all(is_left))
                    << bit
            });
            bits.sum()
        };
        let mut exact: Vec<u32> = (0..(SIDE * SIDE) as usize).map(word).collect();
        let mut levels = vec![exact.clone()];
        for side in (0..SIDE.ilog2()).rev().map(|power| 1 << power) {
            let cells = || (0..side * side).map(move |cell| IVec2::new(cell % side, cell / side));
            let union = |words: &[u32], side: i32, first: IVec2, count: i32| {
                let at =
                    |tap: i32| (first + IVec2::new(tap % count, tap / count)).rem_euclid(IVec2::splat(side));
                (0..count * count).map(at).fold(0, |union, at| union | words[(at.y * side + at.x) as usize])
            };
            exact = cells().map(|cell| union(&exact, 2 * side, 2 * cell, 2)).collect();
            levels.push(cells().map(|cell| union(&exact, side, cell - 1, 3)).collect());
        }
        let bounds = layer_bounds_px(stack);
        let words = levels.into_iter().rev().flatten().map(|word| blended(stack, &bounds, word).0).collect();
        Self { words, shorter_side_texels: stack.grid().extent.min_element() as f32 }
    }

    /// The layers that come within `reach` texels of a point.
    pub fn near(&self, uv: Vec2, reach: f32) -> u32 {
        let cells = 1.5 * reach * SIDE as f32 / self.shorter_side_texels;
        let side = SIDE >> if reach > 0.0 { cells.log2().ceil().clamp(1.0, 7.0) as u32 } else { 0 };
        let cell = (uv * side as f32).as_uvec2().min(UVec2::splat(side - 1));
        self.words[((side * side - 1) / 3 + cell.y * side + cell.x) as usize]
    }

    /// The least reach that [`Self::near`] takes in, for any above zero.
    pub fn least_reach(&self) -> f32 {
        2.0 * self.shorter_side_texels / SIDE as f32
    }

    /// Each set of layers that meet somewhere. Layers on other pages may lie anywhere.
    pub(super) fn meetings(&self, stack: &Stack) -> Vec<u32> {
        let mut words = self.words[self.words.len() - (SIDE * SIDE) as usize..].to_vec();
        words.sort_unstable();
        words.dedup();
        words.into_iter().map(|word| word | stack.layers_on(!1)).collect()
    }

    /// No point is higher or lower than this.
    pub fn height_range_px(&self, stack: &Stack) -> f64 {
        let [low, high] = heights_px(stack, &self.meetings(stack));
        high.max(-low)
    }
}

/// The least and the greatest height where any of these sets of layers meet.
pub(super) fn heights_px(stack: &Stack, meetings: &[u32]) -> [f64; 2] {
    let bounds = layer_bounds_px(stack);
    let ranges = meetings.iter().map(|&layers| blended(stack, &bounds, layers).1);
    ranges.fold([0.0; 2], |[least, most], [low, high]| [least.min(low), most.max(high)])
}

fn layer_bounds_px(stack: &Stack) -> Vec<[f64; 2]> {
    let sum =
        |maps: &[usize]| [0, 1].map(|end| maps.iter().map(|&map| stack.maps[map].bounds_px()[end]).sum());
    stack.layers.iter().map(|layer| sum(&layer.maps)).collect()
}

/// `layers` with those whose blend levels what lies below them, and the least and greatest height that they give.
fn blended(stack: &Stack, bounds: &[[f64; 2]], mut layers: u32) -> (u32, [f64; 2]) {
    let [mut low, mut high] = [0.0_f64; 2];
    for (bit, (layer, bounds)) in stack.layers.iter().zip(bounds).enumerate() {
        let [own_low, own_high] = if layers >> bit & 1 != 0 { *bounds } else { [0.0; 2] };
        let levels =
            (layer.blend == Blend::Lowest && high > 0.0) || (layer.blend == Blend::Highest && low < 0.0);
        layers |= u32::from(levels) << bit;
        [low, high] = match layer.blend {
            Blend::Add => [low + own_low, high + own_high],
            Blend::Lowest => [low.min(own_low), high.min(own_high)],
            Blend::Highest => [low.max(own_low), high.max(own_high)],
        };
    }
    (layers, [low, high])
}

/// For each row of the finest level, a bit for each cell in which the map is anything but bare.
fn reached_cells(cut: &CutMap) -> [u128; SIDE as usize] {
    // A profile that does not end at zero lifts the whole page.
    let is_everywhere = cut.section.walls().profile(1.0).x.abs() > 1e-6
        && cut.map.slices.len() > usize::from(cut.map.settings.areas);
    let mut reached = [if is_everywhere && cut.page == 0 { u128::MAX } else { 0 }; SIDE as usize];
    let (grid, width) = (&cut.map.grid, cut.section.params.width * cut.max_stretch);
    // A ridge hides the sky from the ground beside it too.
    let foot = if cut.bounds_px()[1] > 0.0 { cut.foot_share() * width } else { 0.0 };
    let reach = width + foot + FILTER_TEXELS;
    let cells_around = |corner: u32, extent: f64| {
        let [first, last] = [-1.0, 1.0].map(|step| {
            (((f64::from(corner) + step) / extent * f64::from(SIDE)) as usize).min(SIDE as usize - 1)
        });
        first..last + 1
    };
    let columns = (0..=grid.cells.x).map(|x| cells_around(x, grid.extent.x));
    let columns = Vec::from_iter(columns.map(|cells| u128::MAX >> (128 - cells.len()) << cells.start));
    let rows = Vec::from_iter((0..=grid.cells.y).map(|y| cells_around(y, grid.extent.y)));
    for slice in cut.map.slices.iter().filter(|_| cut.page == 0) {
        slice.corners_where(|corner| corner.distance() < reach || corner.inside()).for_each(|at| {
            reached[rows[at.y as usize].clone()].iter_mut().for_each(|row| *row |= columns[at.x as usize]);
        });
    }
    reached
}
