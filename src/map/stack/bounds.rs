//! What a ray knows of the whole relief before it starts.

use glam::Vec3;

use super::mask::{Mask, heights_px};
use super::{CutMap, MAX_LAYERS, Stack, StackLayer};
use crate::map::decode::slopes::STEEPEST;
use crate::relief::PROFILE_STEPS;

/// `GraverBounds` of `shaders/march.wgsl`: no height is outside these, in the first map's texels, and no slope is steeper.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    pub low: f32,
    pub high: f32,
    pub steepest: f32,
}

/// Those of each layer by its bit, and then those of the whole relief.
#[derive(Clone, Copy)]
pub(crate) struct BoundsTable(pub [Bounds; MAX_LAYERS + 1]);

impl BoundsTable {
    /// Without a mask, all layers are taken to overlap.
    pub fn new(stack: &Stack, mask: Option<&Mask>) -> Self {
        let mut table = Self([Bounds::default(); MAX_LAYERS + 1]);
        table
            .0
            .iter_mut()
            .zip(&stack.layers)
            .for_each(|(bounds, layer)| *bounds = Bounds::of_layer(stack, layer));
        let meetings = mask.map_or(vec![u32::MAX], |mask| mask.meetings(stack));
        let [low, high] = heights_px(stack, &meetings).map(|px| (px / stack.grid().texel_px) as f32);
        let steepest = meetings.iter().map(|&layers| table.steepest_of(layers)).fold(0.0, f32::max);
        table.0[MAX_LAYERS] = Bounds { low, high, steepest };
        table
    }

    pub fn whole(&self) -> Bounds {
        self.0[MAX_LAYERS]
    }

    fn steepest_of(&self, layers: u32) -> f32 {
        (0..MAX_LAYERS).filter(|bit| layers >> bit & 1 != 0).map(|bit| self.0[bit].steepest).sum()
    }
}

impl Bounds {
    /// Of one layer by itself.
    fn of_layer(stack: &Stack, layer: &StackLayer) -> Self {
        let cuts = || layer.maps.iter().map(|&map| &stack.maps[map]);
        let [low, high] = [0, 1]
            .map(|end| (cuts().map(|cut| cut.bounds_px()[end]).sum::<f64>() / stack.grid().texel_px) as f32);
        Self {
            low,
            high,
            steepest: if layer.clips.is_empty() { cuts().map(steepest).sum() } else { STEEPEST },
        }
    }

    pub fn to_vec3(self) -> Vec3 {
        Vec3::new(self.low, self.high, self.steepest)
    }
}

fn steepest(cut: &CutMap) -> f32 {
    let walls = cut.section.walls();
    if cut.section.pattern.amount > 0.0 {
        return STEEPEST;
    }
    let of_slice = |slice: usize| {
        let distances =
            (0..=PROFILE_STEPS).map(|step| walls.params.width * step as f32 / PROFILE_STEPS as f32);
        distances.map(|distance| walls.wall(slice, distance).x.abs()).fold(0.0, f32::max)
    };
    // Where the radius varies, the cut also slopes along its curve.
    let flare = if cut.map.settings.sweep.is_some() { 2.0 } else { 1.0 };
    flare * (0..cut.map.slices.len()).map(of_slice).sum::<f32>()
}
