//! A map's packed words, for programs that upload them themselves.

use bytemuck::cast_slice;
use glam::UVec2;

use super::FeatureMap;

/// The contents of a map's integer textures in format 1, in the byte order of this machine. `docs/gvm.md` gives the bits
/// of each texel. Parameters, the profile and the prefiltered levels depend on a cut, and are not here.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Texels<'a> {
    /// The width and height of `corners` and `cells`: one more each way than the map has cells.
    pub size: [u32; 2],
    /// For each slice, row by row: two u32 a texel.
    pub corners: Vec<&'a [u8]>,
    /// For each slice, row by row: one u32 a texel.
    pub cells: Vec<&'a [u8]>,
    /// Four u32 an arc.
    pub arcs: &'a [u8],
    /// One u32 a list entry.
    pub entries: &'a [u8],
    /// Eight u32 a segment.
    pub segments: &'a [u8],
}

impl FeatureMap {
    /// The texels as the shaders read them. The first call lays the corners and cells out in rows, which the map then keeps.
    pub fn texels(&self) -> Texels<'_> {
        let size = self.grid.cells + 1;
        let dense = || self.slices.iter().map(|slice| slice.dense(UVec2::ZERO, size)).collect();
        let slices = self.derived.dense_slices.get_or_init(dense);
        Texels {
            size: size.to_array(),
            corners: slices.iter().map(|(corners, _)| cast_slice(corners)).collect(),
            cells: slices.iter().map(|(_, cells)| cast_slice(cells)).collect(),
            arcs: cast_slice(&self.pools.arcs),
            entries: cast_slice(&self.pools.entries),
            segments: cast_slice(&self.pools.segments),
        }
    }
}
