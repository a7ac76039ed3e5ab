//! Feature maps with their cuts, in layers: all that the decoder reads.

pub(crate) mod atlas;
pub(crate) mod bounds;
mod bytes;
pub(crate) mod decoder;
pub(crate) mod march;
pub(crate) mod mask;
pub(crate) mod probe;
pub(crate) mod table;

use glam::{UVec2, Vec2};

use super::decode::distant::NARROWEST_PIXEL;
use super::decode::slopes::Section;
use super::layout::{NARROW_DISTANCES, NARROW_QUARTER_TURN};
use super::pyramid::{DISTANT_FROM, LEVELS_FROM};
use super::slice::{TILE_CELLS, far_texels};
use super::{FeatureMap, Grid, MapFormat, Slice};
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
    pub packing: Packing,
}

/// How corners and cells lie in textures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Packing {
    /// Format 1: one of each for every texel.
    Dense,
    /// Format 2 with the encoder's own corners. Bakes take it, and so round nothing.
    #[default]
    WideTiles,
    /// Format 2 with corners of one word.
    NarrowTiles,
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
            packing: Packing::default(),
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

    /// The slices of all maps in turn.
    pub fn slices(&self) -> impl Iterator<Item = &'a Slice> {
        self.maps.iter().flat_map(|cut| &cut.map.slices)
    }

    /// In the least memory that `format` allows. Corners are narrow if that costs at most a quarter of the tolerance.
    pub fn packed_as(self, format: MapFormat) -> Self {
        let can_narrow = |CutMap { map, .. }: &CutMap| {
            let settings = &map.settings;
            let distance_error = 0.5 * far_texels(&map.grid, settings) / NARROW_DISTANCES as f32;
            let error = distance_error.max(NARROW_QUARTER_TURN.recip());
            !settings.method.snaps()
                && settings.sweep.is_none()
                && f64::from(error) <= 0.25 * settings.tolerance_degrees.to_radians()
        };
        let packing = match format {
            MapFormat::V1 => Packing::Dense,
            _ if self.maps.iter().all(can_narrow) => Packing::NarrowTiles,
            _ => Packing::WideTiles,
        };
        Self { packing, ..self }
    }

    pub fn format(&self) -> MapFormat {
        if self.packing == Packing::Dense { MapFormat::V1 } else { MapFormat::V2 }
    }

    /// The oldest that holds it.
    pub fn oldest_format(&self) -> MapFormat {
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

    /// The width of a texel of the finest prefiltered level, in a map's texels. Corners stand in for finer levels,
    /// which those of a swept map cannot.
    pub fn level_texels(&self) -> u32 {
        /// Levels of up to this side are small beside any picture.
        const SMALL_SIDE: u32 = 768;
        /// The box of a level's texel must not span three tiles.
        const MOST: u32 = 12;
        if self.packing == Packing::Dense || self.maps.iter().any(|cut| cut.map.settings.sweep.is_some()) {
            return 2;
        }
        let small = self.grid().cells.max_element().div_ceil(SMALL_SIDE);
        if small <= 4 {
            return 4;
        }
        // Where curves are few, the levels get no more texels than half of the cells near curves.
        let tiles = self.slices().map(Slice::stored_tiles).max().unwrap_or(0);
        let sparse = (2 * self.grid().corner_count() / (tiles.max(1) * TILE_CELLS * TILE_CELLS)).isqrt() + 1;
        small.min(sparse as u32).clamp(4, MOST)
    }

    /// Whether pixels up to this long and this wide, in texels, may read the prefiltered levels.
    pub fn needs_levels(&self, length: f32, width: f32) -> bool {
        let is_swept = self.maps.iter().any(|cut| cut.map.settings.sweep.is_some());
        length > DISTANT_FROM && (is_swept || width.max(NARROWEST_PIXEL * length) > 4.0 * LEVELS_FROM)
    }

    /// The size of the textures of prefiltered levels, and their number of levels.
    pub fn levels_shape(&self) -> (UVec2, u32) {
        let own = self.grid().level_size(self.level_texels());
        let (size, side) =
            self.level_squares().map_or((own, own.max_element()), |it| (it.side * it.count, it.side));
        (size, side.ilog2() + 1)
    }

    /// `None` if one map has the levels to itself.
    pub fn level_squares(&self) -> Option<LevelSquares> {
        let texels = self.level_texels();
        let side = self
            .maps
            .iter()
            .map(|cut| cut.map.grid.level_size(texels).max_element())
            .max()?
            .next_power_of_two();
        let count = self.maps.len() as u32;
        let columns = (count - 1).isqrt() + 1;
        (count > 1).then(|| LevelSquares { side, count: UVec2::new(columns, count.div_ceil(columns)) })
    }
}
