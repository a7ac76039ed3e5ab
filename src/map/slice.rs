//! One distance field, in tiles. All tiles that no curve comes near share one of two, so memory follows the curves.

use std::sync::Arc;

use bytemuck::Zeroable;
use glam::{IVec2, UVec2, Vec2};

use super::layout::{PackedCell, PackedCorner};
use super::{Grid, Settings};

/// Along a tile's side. With the corners that end them they make 16, which suits vector units and GPUs.
pub(crate) const TILE_CELLS: usize = 15;
/// In a swept map, corners are exact up to this many texels beyond a rim, which covers a pixel's filter.
pub(crate) const FAR_BEYOND_RIM: f32 = 3.0;

/// What a slice of a map holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SliceKind {
    /// The boundaries of raised or sunken areas. The decoder expects these in slice 0.
    Areas,
    /// Curves that are cut on both sides.
    Curves,
}

/// Each cell with its top left corner, row by row.
#[derive(Clone, Debug, PartialEq, Zeroable)]
pub(crate) struct PackedTile {
    pub corners: [[PackedCorner; TILE_CELLS]; TILE_CELLS],
    pub cells: [[PackedCell; TILE_CELLS]; TILE_CELLS],
}

impl PackedTile {
    pub fn from_fn(entry: impl Fn(UVec2) -> (PackedCorner, PackedCell)) -> Self {
        let mut tile = Self::zeroed();
        for at in points(UVec2::ZERO, UVec2::splat(TILE_CELLS as u32)) {
            let [x, y] = at.as_usizevec2().into();
            (tile.corners[y][x], tile.cells[y][x]) = entry(at);
        }
        tile
    }
}

/// The points from `low` up to `high`, row by row.
pub(crate) fn points(low: UVec2, high: UVec2) -> impl Iterator<Item = UVec2> + Clone {
    (low.y..high.y).flat_map(move |y| (low.x..high.x).map(move |x| UVec2::new(x, y)))
}

/// Corners are exact up to this distance. Past it they hold it, with no gradient.
pub(crate) fn far_texels(grid: &Grid, settings: &Settings) -> f32 {
    let reach = (settings.reach_px / grid.texel_px) as f32;
    // That takes in every corner of a cell which may hold a point within reach.
    if settings.sweep.is_some() { reach + FAR_BEYOND_RIM } else { reach + 0.75 + 1.5 }
}

/// One set of curves with its own distance field.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slice {
    pub kind: SliceKind,
    /// The last corner of the grid. What tiles hold past it means nothing.
    pub last: UVec2,
    /// Tiles across and down.
    pub size: UVec2,
    tiles: Vec<Arc<PackedTile>>,
    /// The tile that is far from every curve: outside filled areas, and inside.
    bare: [Arc<PackedTile>; 2],
}

impl Slice {
    /// With no curves.
    pub fn new(kind: SliceKind, grid: &Grid, settings: &Settings) -> Self {
        let cell = if settings.sweep.is_some() { PackedCell::WIDEST } else { PackedCell::default() };
        let corner = PackedCorner::new(far_texels(grid, settings), Vec2::ZERO);
        let bare =
            [false, true].map(|inside| Arc::new(PackedTile::from_fn(|_| (corner.with_inside(inside), cell))));
        let size = grid.tiles();
        Self {
            kind,
            last: grid.cells,
            size,
            tiles: vec![bare[0].clone(); size.element_product() as usize],
            bare,
        }
    }

    pub fn bare_tile(&self, inside: bool) -> &Arc<PackedTile> {
        &self.bare[usize::from(inside)]
    }

    /// `tile`, ready to be set.
    pub fn shared(&self, tile: PackedTile) -> Arc<PackedTile> {
        self.bare.iter().find(|bare| ***bare == tile).cloned().unwrap_or_else(|| tile.into())
    }

    pub fn is_bare(&self, tile: &Arc<PackedTile>) -> bool {
        self.bare.iter().any(|bare| Arc::ptr_eq(bare, tile))
    }

    pub fn tile(&self, at: UVec2) -> &Arc<PackedTile> {
        &self.tiles[(at.y * self.size.x + at.x) as usize]
    }

    pub fn tile_mut(&mut self, at: UVec2) -> &mut Arc<PackedTile> {
        &mut self.tiles[(at.y * self.size.x + at.x) as usize]
    }

    /// The number of tiles that are not bare.
    pub fn stored_tiles(&self) -> usize {
        self.tiles.iter().filter(|tile| !self.is_bare(tile)).count()
    }

    /// A corner, and the word of the cell that it starts.
    #[inline]
    pub fn entry(&self, at: IVec2) -> (PackedCorner, PackedCell) {
        let (tile, [x, y]) = locate(at);
        let tile = self.tile(tile);
        (tile.corners[y][x], tile.cells[y][x])
    }

    #[inline]
    pub fn corner(&self, at: IVec2) -> PackedCorner {
        self.entry(at).0
    }

    /// A cell's corners, clockwise from the top left.
    #[inline]
    pub fn corners_around(&self, cell: IVec2) -> [PackedCorner; 4] {
        let (tile, [x, y]) = locate(cell);
        if x.max(y) + 1 < TILE_CELLS {
            let rows = &self.tile(tile).corners;
            return [rows[y][x], rows[y][x + 1], rows[y + 1][x + 1], rows[y + 1][x]];
        }
        [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y].map(|offset| self.corner(cell + offset))
    }

    /// Replaces entries. It is quickest if those of a tile come together.
    pub fn set(&mut self, entries: &[(IVec2, PackedCorner, PackedCell)]) {
        for run in entries.chunk_by(|one, next| locate(one.0).0 == locate(next.0).0) {
            let tile = Arc::make_mut(self.tile_mut(locate(run[0].0).0));
            for &(at, corner, cell) in run {
                let [x, y] = locate(at).1;
                (tile.corners[y][x], tile.cells[y][x]) = (corner, cell);
            }
        }
    }

    /// The corners that pass a test, tile by tile. A bare tile is tested once.
    pub fn corners_where(&self, test: impl Fn(PackedCorner) -> bool + Copy) -> impl Iterator<Item = IVec2> {
        let tiles = points(UVec2::ZERO, self.size).zip(&self.tiles);
        tiles.filter(move |(_, tile)| !self.is_bare(tile) || test(tile.corners[0][0])).flat_map(
            move |(at, tile)| {
                let first = at * TILE_CELLS as u32;
                points(UVec2::ZERO, (self.last + 1 - first).min(UVec2::splat(TILE_CELLS as u32)))
                    .filter(move |within| test(tile.corners[within.y as usize][within.x as usize]))
                    .map(move |within| (first + within).as_ivec2())
            },
        )
    }

    /// The corners and the cells from `low` up to `high`, row by row, as format 1 has them.
    pub fn dense(&self, low: UVec2, high: UVec2) -> (Vec<PackedCorner>, Vec<PackedCell>) {
        let count = (high - low).as_usizevec2().element_product();
        let mut tables = (Vec::with_capacity(count), Vec::with_capacity(count));
        tables.extend(points(low, high).map(|at| self.entry(at.as_ivec2())));
        tables
    }

    /// Fills it from what [`Self::dense`] gives for the whole grid.
    pub fn set_dense(&mut self, corners: &[PackedCorner], cells: &[PackedCell]) {
        for tile in points(UVec2::ZERO, self.size) {
            let packed = PackedTile::from_fn(|within| {
                let at = (tile * TILE_CELLS as u32 + within).min(self.last);
                let index = at.y as usize * (self.last.x as usize + 1) + at.x as usize;
                (corners[index], cells[index])
            });
            *self.tile_mut(tile) = self.shared(packed);
        }
    }
}

/// A corner's tile, and its x and y there.
#[inline]
fn locate(corner: IVec2) -> (UVec2, [usize; 2]) {
    let (corner, side) = (corner.as_uvec2(), TILE_CELLS as u32);
    (corner / side, (corner % side).as_usizevec2().into())
}
