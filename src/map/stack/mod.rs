//! Feature maps with their cuts, in layers: all that the decoder reads.

pub(crate) mod bounds;
pub(crate) mod decoder;
pub(crate) mod march;
pub(crate) mod mask;
pub(crate) mod probe;
pub(crate) mod table;

use glam::{UVec2, Vec2};

use super::decode::slopes::Section;
use super::{FeatureMap, Grid, MapFormat};
use crate::relief::Blend;

/// Each has a bit of a word.
pub(crate) const MAX_LAYERS: usize = 32;

#[derive(Clone)]
pub(crate) struct CutMap<'a> {
    pub map: &'a FeatureMap,
    pub section: Section,
    /// 0 for the scene's page. A label of its own has another.
    pub page: u32,
    /// The px of the scene's page in one of this map's, on the model.
    pub scale: f64,
    /// How many widths its cuts may reach on the page.
    pub max_stretch: f32,
}

impl<'a> CutMap<'a> {
    /// On the scene's page, unstretched.
    pub fn new(map: &'a FeatureMap, section: Section) -> Self {
        Self { map, section, page: 0, scale: 1.0, max_stretch: 1.0 }
    }

    /// How far past the rim its distances hold, in widths and up to 1.
    pub fn foot_share(&self) -> f32 {
        let reach = (self.map.settings.reach_px / self.map.grid.texel_px) as f32;
        (reach / (self.section.params.width * self.max_stretch) - 1.0).clamp(0.0, 1.0)
    }

    /// The least and the greatest height, in px of the scene's page.
    pub fn bounds_px(&self) -> [f64; 2] {
        let [one, other] = self
            .section
            .bounds
            .to_array()
            .map(|height| f64::from(height) * self.section.depth_px * self.scale);
        [one.min(other), one.max(other)]
    }
}

/// Maps are named by their indices in the stack.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct StackLayer {
    /// In the scene, where hidden layers count too.
    pub index: usize,
    /// Maps of areas, each with whether the layer shows within them or outside.
    pub clips: Vec<(usize, bool)>,
    /// At least one. Their heights add.
    pub maps: Vec<usize>,
    pub blend: Blend,
}

/// There is at least one layer, and the first map lies on the scene's page. All maps of a page share its grid.
#[derive(Clone)]
pub(crate) struct Stack<'a> {
    pub maps: Vec<CutMap<'a>>,
    pub layers: Vec<StackLayer>,
}

/// How several maps share the textures of prefiltered levels: each has a square, row by row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LevelSquares {
    /// A power of two, so that no level mixes two squares.
    pub side: u32,
    pub count: UVec2,
}

impl LevelSquares {
    pub fn corner(&self, map: usize) -> UVec2 {
        UVec2::new(map as u32 % self.count.x, map as u32 / self.count.x) * self.side
    }
}

impl<'a> Stack<'a> {
    pub fn of_map(map: &'a FeatureMap, section: Section) -> Self {
        Self {
            maps: vec![CutMap::new(map, section)],
            layers: vec![StackLayer { maps: vec![0], ..Default::default() }],
        }
    }

    /// Swaps two maps if need be.
    pub fn with_first_map_on_the_page(mut self) -> Self {
        let first = self.maps.iter().position(|cut| cut.page == 0).unwrap_or(0);
        self.maps.swap(0, first);
        for StackLayer { clips, maps, .. } in &mut self.layers {
            for map in maps.iter_mut().chain(clips.iter_mut().map(|clip| &mut clip.0)) {
                *map = if *map == 0 {
                    first
                } else if *map == first {
                    0
                } else {
                    *map
                };
            }
        }
        self
    }

    /// That of the scene's page.
    pub fn grid(&self) -> &'a Grid {
        &self.maps[0].map.grid
    }

    /// Whether one map's relief is the whole of it.
    pub fn is_single(&self) -> bool {
        self.maps.len() == 1 && self.layers[0].index == 0 && !self.blends()
    }

    /// The oldest that holds it.
    pub fn format(&self) -> MapFormat {
        if self.is_single() && self.maps[0].map.settings.sweep.is_none() {
            MapFormat::V1
        } else {
            MapFormat::V2
        }
    }

    pub fn blends(&self) -> bool {
        self.layers.iter().any(|layer| layer.blend != Blend::Add)
    }

    /// The maps that cut, as opposed to clip.
    pub fn cuts(&self) -> impl Iterator<Item = &CutMap<'a>> + Clone {
        self.layers.iter().flat_map(|layer| &layer.maps).map(|&map| &self.maps[map])
    }

    /// The size of the deepest map's depth, which is the unit of decoded heights.
    pub fn depth_px(&self) -> f64 {
        self.cuts().map(|cut| (cut.section.depth_px * cut.scale).abs()).fold(0.0, f64::max)
    }

    /// For each map: its depth in that unit, and the rise in that unit of a slope of 1 over a texel.
    pub fn scales(&self) -> Vec<Vec2> {
        let unit_px = Some(self.depth_px()).filter(|&px| px > 0.0).unwrap_or(1.0);
        let scales = |cut: &CutMap| {
            [cut.section.depth_px, cut.map.grid.texel_px].map(|px| (px * cut.scale / unit_px) as f32)
        };
        self.maps.iter().map(|cut| scales(cut).into()).collect()
    }

    /// A bit for each layer that may show where the other pages with these bits lie.
    pub fn layers_on(&self, pages: u32) -> u32 {
        let shows =
            |layer: &StackLayer| pages >> self.maps[layer.maps[0]].page & 1 != 0 || layer.blend != Blend::Add;
        let bits = self.layers.iter().enumerate().map(|(bit, layer)| u32::from(shows(layer)) << bit);
        if pages == 0 { 0 } else { bits.sum() }
    }

    /// `None` if one map has the levels to itself.
    pub fn level_squares(&self) -> Option<LevelSquares> {
        let side =
            self.maps.iter().map(|cut| cut.map.grid.level_size().max_element()).max()?.next_power_of_two();
        let count = self.maps.len() as u32;
        let columns = (count - 1).isqrt() + 1;
        (count > 1).then(|| LevelSquares { side, count: UVec2::new(columns, count.div_ceil(columns)) })
    }
}
