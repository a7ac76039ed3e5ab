//! The feature map: what the encoder writes and the shaders read.

pub(crate) mod decode;
pub(crate) mod gvm;
pub(crate) mod history;
pub(crate) mod layout;
#[cfg(feature = "gpu")]
pub(crate) mod occlusion;
pub(crate) mod pyramid;
pub(crate) mod region;
mod sampler;
mod settings;
pub(crate) mod slice;
pub(crate) mod stack;
mod texels;

use std::sync::OnceLock;

use glam::{DVec2, UVec2};
use kurbo::{Point, Size};

use crate::Setting;
use layout::{CellKind, MAX_POOL_ENTRIES, PackedArc, PackedCell, PackedCorner, PackedSegment};
pub use sampler::{ReliefSample, ReliefSampler};
pub use settings::{Settings, Sweep};
pub(crate) use slice::{Slice, SliceKind};
pub use texels::Texels;

/// Pools are uploaded in rows of this many texels.
pub(crate) const POOL_WIDTH: usize = 2048;

/// How texels with curves are encoded and drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Parilov's method: up to two quadratics a texel, interpolated in curvilinear triangles.
    Classic,
    /// The same with straight segments.
    Linear,
    /// `Classic` where that meets the tolerance, elsewhere a short list of the true curves.
    #[default]
    Hybrid,
    /// Lists wherever the profile reaches.
    Exact,
    /// An ordinary mipmapped normal map, baked from a `Hybrid` map of the same grid.
    NormalMap,
}

named_choices!(Method, "method", {
    Hybrid => "hybrid", Exact => "exact", Classic => "classic", Linear => "linear", NormalMap => "normal-map",
});

impl Method {
    /// Whether curves are snapped to fit the texels, and gradients smoothed.
    pub(crate) fn snaps(self) -> bool {
        matches!(self, Self::Classic | Self::Linear)
    }
}

/// The layout of a `.gvm` file and of the textures in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum MapFormat {
    /// One layer at one width.
    #[default]
    V1,
    /// Also layers, widths that vary, and patterns. It takes less memory, and next to none for bare ground.
    V2,
}

named_choices!(MapFormat, "map format", { V1 => "1", V2 => "2" });

/// Square texels laid over a page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    pub page: Size,
    pub texel_px: f64,
    /// The page's size in texels. The shorter side need not be whole.
    pub extent: DVec2,
    pub cells: UVec2,
}

impl Grid {
    pub fn new(page: Size, texels_along_longer_side: u32) -> Self {
        let texel_px = page.max_side() / f64::from(texels_along_longer_side);
        // Shaders get the extent as f32 and round it up themselves, and must count the same cells.
        let extent = (DVec2::new(page.width, page.height) / texel_px).as_vec2().max(glam::Vec2::splat(1e-6));
        Self { page, texel_px, extent: extent.as_dvec2(), cells: extent.ceil().as_uvec2() }
    }

    pub fn corner_count(&self) -> usize {
        (self.cells + 1).as_usizevec2().element_product()
    }

    /// Across and down. The last corner has its tile too.
    pub fn tiles(&self) -> UVec2 {
        self.cells / slice::TILE_CELLS as u32 + 1
    }

    /// The shift of each copy of the page, in texels: nine if it tiles, and otherwise one.
    pub fn copies(&self, tile: bool) -> impl Iterator<Item = DVec2> + use<> {
        let (extent, most) = (self.extent, i32::from(tile));
        (-most..=most).flat_map(move |row| {
            (-most..=most).map(move |column| extent * DVec2::new(column.into(), row.into()))
        })
    }

    /// The size of the finest prefiltered level, whose texels are `level_texels` of the map's wide.
    pub fn level_size(&self, level_texels: u32) -> UVec2 {
        self.cells.map(|cells| cells.div_ceil(level_texels))
    }
}

/// What the cells of every slice point into.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pools {
    pub arcs: Vec<PackedArc>,
    pub entries: Vec<u32>,
    pub segments: Vec<PackedSegment>,
}

impl Pools {
    /// Whether a cell's offset can reach every entry.
    pub fn are_addressable(&self) -> bool {
        self.arcs.len().max(self.entries.len()).max(2 * self.segments.len()) <= MAX_POOL_ENTRIES
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.arcs[..]) + size_of_val(&self.entries[..]) + size_of_val(&self.segments[..])
    }
}

/// What the encoder did, counted over all slices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Cells that are interpolated from their corners.
    pub plain_cells: usize,
    /// Cells that hold one or two arcs.
    pub cut_cells: usize,
    /// Cells that hold a list of the true curves.
    pub list_cells: usize,
    /// The most segments in any list.
    pub longest_list: usize,
    /// Cells whose invalid signature the thin-plate optimisation repaired.
    pub optimised_cells: usize,
    /// Arcs that were made straight because it could not.
    pub straightened_arcs: usize,
    /// Cells with more curves than they can hold, which show only some of them.
    pub overfull_cells: usize,
    /// A grid at which no list would be overfull, if lists are and there is one.
    pub mending_grid: Option<u32>,
}

/// Curves encoded for drawing. The profile, width and depth are still free, within the reach.
#[derive(Clone, Debug)]
pub struct FeatureMap {
    pub(crate) grid: Grid,
    /// `areas` is set only if there is a slice of areas.
    pub(crate) settings: Settings,
    /// Their heights add up.
    pub(crate) slices: Vec<Slice>,
    pub(crate) pools: Pools,
    /// The pools' size before any edit.
    pub(crate) fresh_pool_bytes: usize,
    pub(crate) statistics: Statistics,
    pub(crate) history: history::History,
    pub(crate) derived: Derived,
}

/// What is worked out from a map when it is first asked for. An edit clears it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Derived {
    dense_slices: OnceLock<Vec<(Vec<PackedCorner>, Vec<PackedCell>)>>,
    gpu_bytes: [OnceLock<usize>; 2],
}

impl FeatureMap {
    pub(crate) fn new(
        grid: Grid,
        settings: Settings,
        slices: Vec<Slice>,
        pools: Pools,
        statistics: Statistics,
    ) -> Self {
        let (fresh_pool_bytes, history) = (pools.bytes(), history::History::new());
        Self {
            grid,
            settings,
            slices,
            pools,
            fresh_pool_bytes,
            statistics,
            history,
            derived: Derived::default(),
        }
    }

    /// What it was encoded with.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// The page's size in px.
    pub fn page(&self) -> Size {
        self.grid.page
    }

    /// Cells across and down.
    pub fn grid(&self) -> [u32; 2] {
        self.grid.cells.to_array()
    }

    /// The widest profile that the map serves, in px.
    pub fn reach_px(&self) -> f64 {
        self.settings.reach_px
    }

    /// Cell counts and what the encoder had to do.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// The kind of the cell at a point of the page, or `None` off the page.
    /// Of the slices' cells there, it is the one that costs most to decode.
    pub fn cell_kind(&self, point: Point) -> Option<CellKind> {
        let cell = (DVec2::new(point.x, point.y) / self.grid.texel_px)
            .as_ivec2()
            .min(self.grid.cells.as_ivec2() - 1);
        let kinds = self.slices.iter().map(|slice| slice.corner(cell).kind());
        self.grid.page.to_rect().contains(point).then(|| kinds.max_by_key(|&kind| kind as u8))?
    }

    /// A warning if the drawing is too dense for its grid. It names a [`Setting`].
    pub fn density_warning(&self) -> Option<String> {
        let Statistics { overfull_cells, mending_grid, .. } = self.statistics;
        let (limit, remedy) = match mending_grid {
            _ if self.settings.sweep.is_some() => (
                layout::MAX_LIST_ENTRIES,
                format!("use a smaller {}, or simplify the drawing there", Setting::Width),
            ),
            _ if self.settings.method.snaps() => (2, format!("{} hybrid keeps them all", Setting::Method)),
            Some(grid) => (layout::MAX_LIST_ENTRIES, format!("{} {grid} would fit them", Setting::Grid)),
            None => (
                layout::MAX_LIST_ENTRIES,
                format!(
                    "they lie so close that no {} would fit them; simplify the drawing there",
                    Setting::Grid
                ),
            ),
        };
        let cells = if overfull_cells == 1 { "cell needs" } else { "cells need" };
        (overfull_cells > 0).then(|| {
            format!("{overfull_cells} {cells} more than {limit} segments, and some are not drawn; {remedy}")
        })
    }
}

/// The size of the texture that holds a pool.
pub(crate) fn pool_size(texels: usize) -> UVec2 {
    UVec2::new(texels.clamp(1, POOL_WIDTH) as u32, texels.div_ceil(POOL_WIDTH).max(1) as u32)
}
