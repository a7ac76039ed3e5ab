//! How a stack is laid out in the decoder's textures. `shaders/map.wgsl` reads it, and `docs/gvm.md` specifies it.
//!
//! ```text
//! profile texture   row 0 the first map's profile | row 1 steps | row 2 maps, bounds | a row for each other map's profile
//! each pool         the maps' runs in turn, each from the start of a row
//! list entries      those | the records of tiles | the mask, if there are several maps
//! ```
//! Format 1 is row 0 and one map's pools alone.

use bytemuck::cast_slice;
use glam::{Vec2, Vec4};

use super::bounds::BoundsTable;
use super::{MAX_LAYERS, Stack};
use crate::map::layout::MAX_POOL_ENTRIES;
use crate::map::{FeatureMap, MapFormat, POOL_WIDTH};
use crate::relief::{Blend, PROFILE_STEPS};
use crate::{Error, Result, Setting};

pub(crate) const MAP_TEXELS: usize = 9;
/// The row of maps ends with the bounds of each layer, and then of all.
pub(crate) const FIRST_BOUNDS_TEXEL: usize = PROFILE_STEPS - MAX_LAYERS - 1;
pub(crate) const MASK_ROWS: usize = 11;
/// The index of the list entries among the pools.
pub(crate) const ENTRIES: usize = 1;
/// In a texel of the arcs, the list entries and the segments.
pub(crate) const TEXEL_BYTES: [usize; 3] = [16, 4, 16];

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Within,
    Outside,
    Carry,
    Add,
    Lowest,
    Highest,
}

/// The arcs, the list entries and the segments.
pub(crate) fn pool_bytes(map: &FeatureMap) -> [&[u8]; 3] {
    [cast_slice(&map.pools.arcs), cast_slice(&map.pools.entries), cast_slice(&map.pools.segments)]
}

/// Where each map's runs lie in the three pools, in texels.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PoolLayout {
    /// One more than there are maps: the last is where their runs end.
    pub starts: Vec<[usize; 3]>,
    /// The room for the records of tiles, in whole rows.
    pub record_texels: usize,
    pub has_mask: bool,
}

impl PoolLayout {
    /// Each run gets room to grow by a `spare` share.
    pub fn new(stack: &Stack, spare: f64) -> Result<Self> {
        let mut starts = vec![[0; 3]];
        for cut in &stack.maps {
            let (bytes, last) = (pool_bytes(cut.map), starts[starts.len() - 1]);
            starts.push([0, 1, 2].map(|pool| {
                let texels = ((bytes[pool].len() / TEXEL_BYTES[pool]) as f64 * (1.0 + spare)) as usize;
                let is_padded = stack.format() == MapFormat::V2 || spare > 0.0;
                last[pool] + if is_padded { texels.next_multiple_of(POOL_WIDTH) } else { texels }
            }));
        }
        match starts[starts.len() - 1].iter().any(|&end| end > MAX_POOL_ENTRIES) {
            true if spare > 0.0 => Self::new(stack, 0.0),
            true => Err(Error::Invalid(format!(
                "the layers need more than {MAX_POOL_ENTRIES} list entries or segments; hide some, or use a smaller {}",
                Setting::Grid
            ))),
            false => Ok(Self { starts, record_texels: 0, has_mask: stack.maps.len() > 1 }),
        }
    }

    pub fn first_record(&self) -> usize {
        self.starts[self.starts.len() - 1][ENTRIES]
    }

    pub fn set_records(&mut self, texels: usize) {
        self.record_texels = texels.next_multiple_of(POOL_WIDTH);
    }

    pub fn mask_start(&self) -> usize {
        self.first_record() + self.record_texels
    }

    /// Of a whole pool.
    pub fn texels(&self, pool: usize) -> usize {
        if pool == ENTRIES {
            self.mask_start() + usize::from(self.has_mask) * MASK_ROWS * POOL_WIDTH
        } else {
            self.starts[self.starts.len() - 1][pool]
        }
    }
}

/// Each map's first slice among those of the stack, and then their number.
pub(crate) fn first_slices(stack: &Stack) -> Vec<usize> {
    let counts = stack.maps.iter().map(|cut| cut.map.slices.len());
    counts.chain([0]).scan(0, |sum, count| Some(std::mem::replace(sum, *sum + count))).collect()
}

pub(crate) fn profile_rows(stack: &Stack) -> usize {
    if stack.format() == MapFormat::V2 { 2 + stack.maps.len() } else { 1 }
}

/// The texels of the profile texture, row by row.
pub(crate) fn profile_texels(stack: &Stack, pools: &PoolLayout, bounds: &BoundsTable) -> Vec<Vec4> {
    let mut texels = stack.maps[0].section.table.clone();
    if stack.format() == MapFormat::V2 {
        for mut row in [steps(stack), maps(stack, pools)] {
            row.resize(PROFILE_STEPS, Vec4::ZERO);
            texels.extend(row);
        }
        texels.splice(2 * PROFILE_STEPS + FIRST_BOUNDS_TEXEL.., bounds.0.map(|it| it.to_vec3().extend(0.0)));
        texels.extend(stack.maps[1..].iter().flat_map(|cut| &cut.section.table));
    }
    texels
}

/// A layer's first step has the layer's own number, and its others come after all of those.
fn steps(stack: &Stack) -> Vec<Vec4> {
    let mut steps = vec![Vec4::ZERO; stack.layers.len()];
    for (first, layer) in stack.layers.iter().enumerate() {
        let clips = layer
            .clips
            .iter()
            .map(|&(map, is_within)| (map, if is_within { Action::Within } else { Action::Outside }));
        let mut chain: Vec<_> = clips.chain(layer.maps.iter().map(|&map| (map, Action::Carry))).collect();
        let last = chain.len() - 1;
        chain[last].1 = match layer.blend {
            Blend::Add => Action::Add,
            Blend::Lowest => Action::Lowest,
            Blend::Highest => Action::Highest,
        };
        for (position, (map, action)) in chain.into_iter().enumerate() {
            let next = steps.len() + usize::from(position > 0);
            let step = Vec4::from([map, action as usize, next, layer.index].map(|number| number as f32));
            if position == 0 { steps[first] = step } else { steps.push(step) }
        }
    }
    steps
}

fn maps(stack: &Stack, pools: &PoolLayout) -> Vec<Vec4> {
    let (first_slices, scales, squares) = (first_slices(stack), stack.scales(), stack.level_squares());
    let level_texels = stack.level_texels();
    let record = |index: usize| -> [Vec4; MAP_TEXELS] {
        let (cut, [arcs, entries, segment_texels]) = (&stack.maps[index], pools.starts[index]);
        let (section, params, shape) = (&cut.section, cut.section.params, cut.section.pattern.shape);
        let level_size = cut.map.grid.level_size(level_texels).as_vec2();
        let slices = if cut.map.settings.sweep.is_some() { 0 } else { cut.map.slices.len() };
        [
            Vec4::new(params.width, params.core, params.steepness, params.fills),
            Vec4::new(params.bevel_floor, params.bevel_scale, params.bevel_ramp, section.mean_height),
            (Vec2::new(first_slices[index] as f32, slices as f32), scales[index]).into(),
            Vec4::new(arcs as f32, entries as f32, (segment_texels / 2) as f32, cut.page as f32),
            squares.map_or(Vec4::ZERO, |squares| {
                squares.corner(index).extend(squares.side).extend(squares.count.x).as_vec4()
            }),
            (params.extent, params.wrap).into(),
            Vec4::new(section.pattern.pitch, section.pattern.amount, shape.shear, shape.bow),
            Vec4::new(shape.end, shape.cap_range[0], shape.cap_range[1], shape.peak),
            Vec4::new(shape.is_crossed.into(), section.is_monotone.into(), level_size.x, level_size.y),
        ]
    };
    (0..stack.maps.len()).flat_map(record).collect()
}
