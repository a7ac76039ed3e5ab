//! The corners and cells of format 2, which `shaders/tiles.wgsl` reads and `docs/gvm.md` specifies.
//!
//! ```text
//! table    for each tile   x  its column (10) | row (10) in the atlas | the step of narrow distances (12), or 0
//!                          y  where its record starts among the list entries (31) | it is bare (1)
//! atlas    for each tile near a curve, 16 x 16 corners; all bare tiles of a slice share one or two
//! record   for each of 15 rows: a bit for each cell that takes the next word (16) | where the word before those lies (16)
//!          and then those words. A cell with no bit has the word before, or needs none.
//! ```

use std::sync::Arc;

use bytemuck::cast;
use glam::UVec2;

use super::{Packing, Stack};
use crate::map::layout::{CellKind, NARROW_DISTANCES, PackedCell, PackedCorner};
use crate::map::slice::{PackedTile, Slice, TILE_CELLS, points};
use crate::{Error, Result, Setting};

/// Along the side of a tile in the atlas.
pub(crate) const ATLAS_CORNERS: u32 = TILE_CELLS as u32 + 1;
const MAX_ATLAS_TILES: u32 = 1024;
const IS_BARE: u32 = 1 << 31;
/// The bits of an f32 below its step's 12.
const STEP_SHIFT: u32 = 19;

pub(crate) type TableEntry = [u32; 2];

impl Stack<'_> {
    /// In format 1 if that holds it and textures of `max_side` could not hold its atlas, as on the finest grids.
    #[cfg(feature = "gpu")]
    pub fn within_textures_of(self, max_side: u32) -> Self {
        // The rest is for bare tiles that end in a neighbour's corners.
        let most = (max_side / ATLAS_CORNERS).min(MAX_ATLAS_TILES).pow(2) as usize * 9 / 10;
        let count = |tiles: fn(&Slice) -> usize| self.slices().map(tiles).sum::<usize>();
        let fits = count(|slice| slice.size.element_product() as usize) <= most
            || count(Slice::stored_tiles) <= most;
        if fits || self.oldest_format() > crate::MapFormat::V1 {
            self
        } else {
            Self { packing: Packing::Dense, ..self }
        }
    }
}

/// Where every tile of a stack lies. The corners themselves are handed on as they are packed.
pub(crate) struct Atlas {
    /// In tiles.
    pub size: UVec2,
    pub is_narrow: bool,
    pub table_size: UVec2,
    /// For each slice, row by row.
    pub tables: Vec<Vec<TableEntry>>,
    pub records: Vec<u32>,
    /// Where they start among the list entries.
    first_record: usize,
    used_slots: u32,
    /// For each slice: that of its bare tile outside areas, and inside.
    bare_slots: Vec<[Option<u32>; 2]>,
}

impl Atlas {
    /// With no tile placed yet, and room for a `spare` share more than the stack has.
    pub fn new(stack: &Stack, first_record: usize, spare: f64) -> Result<Self> {
        let table_size = stack.slices().fold(UVec2::ZERO, |size, slice| size.max(slice.size));
        let of_slice = |slice: &Slice| {
            let stored = points(UVec2::ZERO, slice.size).filter(|&tile| bare_side(slice, tile).is_none());
            stored.count() + 2
        };
        let slots = (stack.slices().map(of_slice).sum::<usize>() as f64 * (1.0 + spare)) as u32;
        // Of the nearly square shapes, the one that wastes least.
        let shapes =
            (slots.isqrt()..slots.isqrt() + 8).map(|columns| UVec2::new(columns, slots.div_ceil(columns)));
        let size = shapes
            .filter(|size| size.max_element() <= MAX_ATLAS_TILES)
            .min_by_key(|size| size.element_product());
        let too_many = || {
            Error::Invalid(format!(
                "the curves cover too many texels for one map; use a smaller {}",
                Setting::Grid
            ))
        };
        let count = stack.slices().count();
        Ok(Self {
            size: size.ok_or_else(too_many)?,
            is_narrow: stack.packing == Packing::NarrowTiles,
            table_size,
            tables: vec![vec![[0, IS_BARE]; table_size.element_product() as usize]; count],
            records: Vec::new(),
            first_record,
            used_slots: 0,
            bare_slots: vec![[None; 2]; count],
        })
    }

    /// The words of a corner.
    pub fn corner_words(&self) -> usize {
        if self.is_narrow { 1 } else { 2 }
    }

    /// Places every tile, and returns the atlas row by row.
    pub fn place_all(&mut self, stack: &Stack) -> Vec<u32> {
        let [width, height] = (self.size * ATLAS_CORNERS).as_usizevec2().into();
        let (words, mut atlas) = (self.corner_words(), vec![0; self.corner_words() * width * height]);
        for (index, slice) in stack.slices().enumerate() {
            let has_room = self.place(index, slice, [UVec2::ZERO, slice.size], |first, corners| {
                for (y, row) in (first.y as usize..).zip(corners.chunks(words * ATLAS_CORNERS as usize)) {
                    atlas[words * (y * width + first.x as usize)..][..row.len()].copy_from_slice(row);
                }
            });
            debug_assert!(has_room, "the atlas was made for this stack");
        }
        atlas
    }

    /// Places a rectangle of tiles of the slice with this `index`, anew if they were placed before. `write` gets the
    /// first corner of each in the atlas, and its corners. Returns false if the atlas is full.
    pub fn place(
        &mut self,
        index: usize,
        slice: &Slice,
        [low, high]: [UVec2; 2],
        mut write: impl FnMut(UVec2, &[u32]),
    ) -> bool {
        let far = slice.bare_tile(false).corners[0][0].distance();
        let step_bits = ((far / NARROW_DISTANCES as f32).to_bits() >> STEP_SHIFT) + 1;
        let step_bits = step_bits * u32::from(self.is_narrow);
        for tile in points(low, high) {
            let (side, in_table) = (bare_side(slice, tile), (tile.y * self.table_size.x + tile.x) as usize);
            let [old, old_record] = self.tables[index][in_table];
            let kept = match side {
                Some(inside) => self.bare_slots[index][usize::from(inside)],
                None => (old_record & IS_BARE == 0).then_some(old & 0xfffff),
            };
            if kept.is_none() && self.used_slots == self.size.element_product() {
                return false;
            }
            let slot = kept.unwrap_or_else(|| {
                self.used_slots += 1;
                ((self.used_slots - 1) % self.size.x) | ((self.used_slots - 1) / self.size.x) << 10
            });
            if kept.is_none() || side.is_none() {
                write(first_corner(slot), &pack_corners(slice, tile, step(step_bits << 20)));
            }
            let record = if let Some(inside) = side {
                self.bare_slots[index][usize::from(inside)] = Some(slot);
                IS_BARE
            } else {
                (self.first_record + self.add_record(slice, slice.tile(tile))) as u32
            };
            self.tables[index][in_table] = [slot | step_bits << 20, record];
        }
        true
    }

    /// The length that the records would have with every tile placed. No tile may be placed afterwards.
    pub fn count_records(&mut self, stack: &Stack) -> usize {
        for slice in stack.slices() {
            for tile in points(UVec2::ZERO, slice.size).filter(|&tile| bare_side(slice, tile).is_none()) {
                self.add_record(slice, slice.tile(tile));
            }
        }
        self.records.len()
    }

    /// Returns where it starts. A tile that needs no words has none.
    fn add_record(&mut self, slice: &Slice, tile: &PackedTile) -> usize {
        let (start, mut before) = (self.records.len(), None);
        self.records.extend([0; TILE_CELLS]);
        for (y, (corners, cells)) in tile.corners.iter().zip(&tile.cells).enumerate() {
            self.records[start + y] = ((self.records.len() - start - 1) as u32) << 16;
            for (x, (&corner, &cell)) in corners.iter().zip(cells).enumerate() {
                if has_word(slice, corner) && before.replace(cell) != Some(cell) {
                    self.records[start + y] |= 1 << x;
                    self.records.push(cast(cell));
                }
            }
        }
        if before.is_none() {
            self.records.truncate(start);
        }
        start
    }
}

/// Only in a swept map does a plain cell need one.
fn has_word(slice: &Slice, corner: PackedCorner) -> bool {
    corner.kind() != CellKind::Plain || slice.bare_tile(false).cells[0][0] == PackedCell::WIDEST
}

fn first_corner(slot: u32) -> UVec2 {
    UVec2::new(slot & 1023, slot >> 10 & 1023) * ATLAS_CORNERS
}

/// That of narrow distances in the first word of a table's entry.
fn step(word: u32) -> Option<f32> {
    (word >> 20 != 0).then(|| f32::from_bits(word >> 20 << STEP_SHIFT))
}

/// Whether a tile lies inside an area, if it is bare up to its last corners, which belong to its neighbours.
fn bare_side(slice: &Slice, tile: UVec2) -> Option<bool> {
    let (own, first) = (slice.tile(tile), tile * TILE_CELLS as u32);
    let corner = slice.is_bare(own).then(|| own.corners[0][0])?;
    let is_like = |other: UVec2| Arc::ptr_eq(own, slice.tile(other.min(slice.size - 1)));
    let mut last_corners = (0..ATLAS_CORNERS)
        .flat_map(|at| [UVec2::new(at, ATLAS_CORNERS - 1), UVec2::new(ATLAS_CORNERS - 1, at)]);
    let is_bare = points(tile, tile + 2).all(is_like)
        || last_corners.all(|within| slice.corner((first + within).min(slice.last).as_ivec2()) == corner);
    is_bare.then_some(corner.inside())
}

fn pack_corners(slice: &Slice, tile: UVec2, step: Option<f32>) -> Vec<u32> {
    let (first, mut words) =
        (tile * TILE_CELLS as u32, Vec::with_capacity(2 * ATLAS_CORNERS.pow(2) as usize));
    points(first, first + ATLAS_CORNERS).for_each(|at| {
        let corner = slice.corner(at.min(slice.last).as_ivec2());
        match step {
            Some(step) => words.push(corner.narrowed(step)),
            None => words.extend(cast::<_, [u32; 2]>(corner)),
        }
    });
    words
}

/// An atlas as a file has it.
pub(crate) struct StoredAtlas {
    pub corners: Vec<u32>,
    /// In corners.
    pub size: UVec2,
    pub is_narrow: bool,
    /// All list entries, with the records among them.
    pub entries: Vec<u32>,
}

impl StoredAtlas {
    /// The tile that an entry of `slice`'s table names. `None` if that leads outside the atlas or the records.
    pub fn tile(&self, slice: &Slice, [slot, record]: TableEntry) -> Option<Arc<PackedTile>> {
        let (first, step) = (first_corner(slot), step(slot));
        if (first + ATLAS_CORNERS).cmpgt(self.size).any() || step.is_some() != self.is_narrow {
            return None;
        }
        let corner = |within: UVec2| {
            let index = ((first.y + within.y) * self.size.x + first.x + within.x) as usize;
            step.map_or_else(
                || cast([self.corners[2 * index], self.corners[2 * index + 1]]),
                |step| PackedCorner::of_narrow(self.corners[index], step),
            )
        };
        if record & IS_BARE != 0 {
            return Some(slice.bare_tile(corner(UVec2::ZERO).inside()).clone());
        }
        let mut tile = PackedTile::from_fn(|within| (corner(within), PackedCell::default()));
        let record = self.entries.get(record as usize..)?;
        for (y, (corners, cells)) in tile.corners.iter().zip(&mut tile.cells).enumerate() {
            for (x, cell) in cells.iter_mut().enumerate().filter(|&(x, _)| has_word(slice, corners[x])) {
                let row = *record.get(y)?;
                *cell = cast(*record.get(((row >> 16) + (row & ((2 << x) - 1)).count_ones()) as usize)?);
            }
        }
        Some(slice.shared(tile))
    }
}
