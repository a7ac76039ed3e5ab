//! Reads a map's corners and cells, and checks that they lead nowhere outside its pools.

use std::io::{Read, Seek};

use glam::UVec2;
use rustc_hash::FxHashMap;

use super::container::{Chunks, misfit};
use super::head::{ATLAS, POOLS, SIZES, Sizes, TILES_TABLE, slice_tags};
use crate::base::message::Outcome;
use crate::map::layout::{CellKind, MAX_LIST_ENTRIES, PackedSweep};
use crate::map::slice::points;
use crate::map::stack::atlas::{ATLAS_CORNERS, StoredAtlas, TableEntry};
use crate::map::stack::table::ENTRIES;
use crate::map::{Grid, Pools, Slice};

/// Fills `slice` from the one with this index in a version 1 file.
pub(super) fn read_dense(
    chunks: &mut Chunks<impl Read + Seek>,
    index: usize,
    grid: &Grid,
    slice: &mut Slice,
) -> Outcome<()> {
    let ([corners, cells], count) = (slice_tags(index), grid.corner_count());
    slice.set_dense(&chunks.exactly(corners, count)?, &chunks.exactly(cells, count)?);
    Ok(())
}

/// The slices of a version 2 file.
pub(super) struct Tiles {
    sizes: Sizes,
    atlas: StoredAtlas,
}

impl Tiles {
    pub fn read(chunks: &mut Chunks<impl Read + Seek>) -> Outcome<Self> {
        const MAX_SIDE: u32 = 16384;
        let sizes: Sizes = chunks.exactly(SIZES, 1)?[0];
        if sizes.atlas.max(sizes.table).max_element() > MAX_SIDE || !(1..=2).contains(&sizes.corner_words) {
            return Err(misfit(SIZES));
        }
        let atlas = StoredAtlas {
            corners: chunks.exactly(ATLAS, (sizes.atlas.element_product() * sizes.corner_words) as usize)?,
            size: sizes.atlas,
            is_narrow: sizes.corner_words == 1,
            entries: chunks.all(POOLS[ENTRIES])?,
        };
        Ok(Self { sizes, atlas })
    }

    /// Fills `slice` from the one with this index.
    pub fn fill(
        &self,
        chunks: &mut Chunks<impl Read + Seek>,
        index: usize,
        slice: &mut Slice,
    ) -> Outcome<()> {
        let Sizes { table: size, atlas, .. } = self.sizes;
        if slice.size.cmpgt(size).any() {
            return Err(misfit(SIZES));
        }
        let area = size.element_product() as usize;
        let table: Vec<TableEntry> = chunks.part(TILES_TABLE, index * area..(index + 1) * area)?;
        // With no more tiles than the atlas has, a small file cannot ask for much memory.
        let (mut known, most) = (FxHashMap::default(), (atlas / ATLAS_CORNERS).element_product() as usize);
        for at in points(UVec2::ZERO, slice.size) {
            let entry = table[(at.y * size.x + at.x) as usize];
            let tile = known.entry(entry).or_insert_with(|| self.atlas.tile(slice, entry)).clone();
            *slice.tile_mut(at) = tile.filter(|_| known.len() <= most).ok_or_else(|| misfit(TILES_TABLE))?;
        }
        Ok(())
    }
}

/// The cells of each kind. `None` if anything would lead a decoder outside a pool or to a number that is not finite.
pub(super) fn count_cells(slices: &[Slice], pools: &Pools, is_swept: bool) -> Option<[usize; 3]> {
    let are_pools_valid = pools.are_addressable()
        && pools.entries.iter().all(|&entry| entry as usize + usize::from(is_swept) < pools.segments.len())
        && match is_swept {
            true => pools.entries.iter().all(|&entry| PackedSweep::at(&pools.segments, entry).is_finite()),
            false => pools.segments.iter().all(|segment| segment.is_finite()),
        };
    let mut counts = [slices.iter().map(|slice| slice.last.element_product() as usize).sum(), 0, 0];
    for slice in slices {
        for at in slice.corners_where(|corner| corner.kind() != CellKind::Plain || !corner.is_valid()) {
            let (corner, cell) = slice.entry(at);
            let (most, pool_length) = match corner.kind() {
                CellKind::Cut => (2, pools.arcs.len()),
                _ => (MAX_LIST_ENTRIES, pools.entries.len()),
            };
            let fits = (1..=most).contains(&cell.range().len()) && cell.range().end <= pool_length;
            (fits && corner.is_valid() && at.as_uvec2().cmplt(slice.last).all()).then_some(())?;
            counts[CellKind::Plain as usize] -= 1;
            counts[corner.kind() as usize] += 1;
        }
    }
    are_pools_valid.then_some(counts)
}
